// Fisher's test.
#include "glue.h"

// Takes the columns' `kinds`, their `names`, and a matrix of their `values`.
SEXP frame_read(SEXP arguments) {
  SEXP values = entry(arguments, "values");
  const char **names = texts(arguments, "names");
  tws_column *columns = (tws_column *)R_alloc((size_t)Rf_ncols(values), sizeof *columns);
  const tws_frame frame = {columns, Rf_ncols(values), Rf_nrows(values)};
  for (int64_t i = 0; i < frame.column_count; i++)
    columns[i] = (tws_column){
        (int64_t)doubles(arguments, "kinds")[i], names[i], REAL(values) + i * frame.rows, {0}};
  tws_frame_reading reading;
  must(tws_frame_read(frame, -1, &reading));
  must(tws_frame_review(frame, &reading, listener));
  builder result = new_list();
  add_number(&result, "form", (double)reading.form);
  add_numbers(&result, "variables",
              (const double[]){(double)reading.variables[0] + 1, (double)reading.variables[1] + 1},
              2);
  add_number(&result, "count", (double)reading.count + 1);
  add_number(&result, "has_number_labels", (double)reading.has_number_labels);
  return named_list(&result);
}

// `table` is transposed, so that its memory is in the library's order.
SEXP fisher_test(SEXP arguments) {
  SEXP counts = entry(arguments, "table");
  int64_t *values = narrow(counts, TWS_I64);
  tws_counts table = {values, Rf_ncols(counts), Rf_nrows(counts)};
  const int64_t replicates = whole(arguments, "replicates"),
                kept = whole(arguments, "keep") ? replicates : 0;
  tws_fisher_options options = {.statistic = whole(arguments, "statistic"),
                                .confidence = number(arguments, "confidence")};
  tws_fisher_exact_result exact;
  tws_fisher_result found = {0};
  tws_counts_labels labels = {.names = {texts(arguments, "rows"), texts(arguments, "columns")},
                              .form = whole(arguments, "form"),
                              .form_is_judged = whole(arguments, "form_is_judged")};
  builder result = new_list();
  must(tws_counts_drop_totals(&table, values, &labels, listener));
  must(tws_counts_review(table, &labels, listener));
  SEXP statistics = add(&result, "statistics", new_doubles((double)kept));
  must(tws_fisher_exact(table, &options, &exact));
  const tws_job *job = begin_job(
      arguments, tws_fisher_cost(tws_streams_count(streams_of(arguments)), table, replicates));
  if (kept) options.statistics = wrap(tws_vector(TWS_F64, kept), REAL(statistics));
  end_call(tws_fisher_test(job->streams, table, replicates, &options, &found));
  add_number(&result, "p_value", found.p_value);
  add_number(&result, "std_error", found.std_error);
  add_numbers(&result, "conf_int", found.conf_int, 2);
  add_number(&result, "statistic", found.statistic);
  add_number(&result, "count", (double)found.count);
  add_numbers(&result, "exact", (const double[]){exact.p_value, exact.less, exact.greater}, 3);
  return named_list(&result);
}
