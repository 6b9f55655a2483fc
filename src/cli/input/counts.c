#include "counts.h"

#include "audit.h"
#include "cli/arguments.h"
#include "factors.h"
#include "forms.h"
#include "labels.h"

enum { ROWS = TWS_TABLE_ROWS, COLUMNS = TWS_TABLE_COLUMNS };

typedef struct {
  int64_t *values;
  tws_counts counts; // of those values
  tws_counts_labels labels;
} crosstab;

static crosstab crosstab_of(const double *values, int64_t rows, int64_t columns,
                            const char **row_labels, const char **column_labels) {
  int64_t *counts = NEW(int64_t, rows * columns);
  // A larger count is refused later, once any totals have been dropped.
  for (int64_t i = 0; i < rows * columns; i++)
    counts[i] = (int64_t)fmin(values[i], 0x1p62);
  return (crosstab){counts, {counts, rows, columns}, {.names = {row_labels, column_labels}}};
}

static bool holds_labels(const input *from, int32_t column) {
  const census seen = frame_census(&from->data_frame, column);
  return !is_numeric(seen) && seen.words > 0 && !names_remarks(column_name(from, column));
}

// The columns of numbers, without those that are labels. Numbers to the left of a column of labels
// number the rows or belong to the labels, if there are counts to its right.
static column_list count_columns(const input *from, table_form plan) {
  const column_list numeric = numeric_columns(from, true);
  column_list counts = no_columns(from);
  int32_t stub = (int32_t)imax(from->data_frame.label_columns - 1, plan.labels);
  for (int32_t column = 0; numeric.count > 2 && column < numeric.at[numeric.count - 2]; column++)
    if (holds_labels(from, column) && frame_census(&from->data_frame, column).missing == 0 &&
        (numeric.at[1] > column || column < numeric.at[0]))
      stub = column;
  for (int32_t i = 0; i < numeric.count; i++)
    if (numeric.at[i] > stub) counts.at[counts.count++] = numeric.at[i];
  const int32_t first = numeric.at[0];
  if (counts.count < numeric.count && first != plan.labels &&
      first >= from->data_frame.label_columns)
    (counts_up(frame_census(&from->data_frame, first).run, 2) ? note : warn)(
        "%s: the numbers in '%s' stand before the labels, so they are not counted; to choose the "
        "counts, pass --columns %s",
        from->name, column_name(from, first), column_arguments(from, counts));
  return counts;
}

// A row's label is made of all the columns before the counts, without mere row numbers. If there
// are none, it is a later column of text.
static const char **row_labels_of(const input *from, const selection *read, column_list counts) {
  const data_frame *table = &from->data_frame;
  column_list stub = no_columns(from);
  for (int32_t column = 0; column < table->columns; column++) {
    const bool is_before = column < counts.at[0];
    if (is_before ? !flag("--columns") || holds_labels(from, column) ||
                        (column == 0 && table->has_row_names)
                  : stub.count == 0 && holds_labels(from, column) &&
                        frame_census(table, column).missing == 0)
      stub.at[stub.count++] = column;
  }
  if (stub.count > 1 && counts_up(frame_census(table, stub.at[0]).run, 2) &&
      !*frame_column_name(table, stub.at[0]) && table->header_row >= 0)
    stub = (column_list){stub.at + 1, stub.count - 1};
  const char **labels = stub.count ? NEW(const char *, read->rows) : NULL;
  for (int32_t row = 0; labels && row < read->rows; row++) {
    labels[row] = frame_text(table, read->source.at[row], stub.at[0]);
    for (int32_t i = 1; i < stub.count; i++) {
      const char *part = frame_text(table, read->source.at[row], stub.at[i]);
      if (*part && !is_total(labels[row]))
        labels[row] =
            is_total(part) && row + 1 == read->rows ? part : text_of("%s %s", labels[row], part);
    }
  }
  return labels;
}

static crosstab read_table_form(const input *from, table_form plan) {
  report_layout(from, WITH_BOTH);
  if (from->data_frame.label_columns > 1 && !flag("--columns"))
    refuse("%s: its rows are labelled by %d variables, so it is no two-way table; print one, or to "
           "take each row as a group pass --columns %s",
           from->name, from->data_frame.label_columns,
           column_arguments(from, count_columns(from, plan)));
  const column_list columns =
      flag("--columns") ? columns_from_flag(from, "--columns") : count_columns(from, plan);
  if (columns.count == 0)
    refuse("%s: it holds no numbers; to count its rows by two columns, pass --tabulate A,B",
           from->name);
  audit_count_columns(from, columns);
  const selection read = select_values(from, columns, COUNT);
  const char **labels = row_labels_of(from, &read, columns);
  audit_row_labels(from, labels, read.rows);
  audit_skipped_lines(from, read.columns);
  return crosstab_of(read.values, read.rows, read.columns, labels,
                     from->data_frame.header_row < 0 ? NULL : read.names);
}

static crosstab tabulate(input *from, table_form plan) {
  report_layout(from, WITH_HEADER);
  const bool weighted = plan.form == TWS_FREQUENCY_FORM;
  const int32_t last = from->data_frame.rows - 1;
  // In frequency form, a row that lacks a level of one variable is a grand total. A margin has
  // levels of both, and is dropped once the table is made.
  if (!*frame_text(&from->data_frame, last, plan.variables[0]) ||
      !*frame_text(&from->data_frame, last, plan.variables[1]))
    drop_summary_row(from);
  int32_t used[3] = {plan.variables[0], plan.variables[1], plan.count};
  const row_list rows = complete_rows(from, (column_list){used, 2 + weighted});
  factor variables[2];
  for (int32_t side = ROWS; side <= COLUMNS; side++) {
    variables[side] = factor_of(from, used[side], rows);
    warn_of_twin_levels(from, used[side], &variables[side]);
    if (!weighted)
      audit_cases(from, used[side], variables[side].levels, variables[side].count, rows.count);
    if (!weighted && variables[side].count > 20 && 2 * variables[side].count > rows.count)
      warn("%s: '%s' has %d different values in %d rows, so it may be no categorical variable",
           from->name, column_name(from, used[side]), variables[side].count, rows.count);
  }
  if (weighted) audit_skipped_lines(from, 1);
  const int64_t width = variables[COLUMNS].count, size = variables[ROWS].count * width;
  if (size > MAX_CELLS)
    refuse("%s: the table would have more cells than the limit of %d", from->name, MAX_CELLS);
  double *values = NEW(double, size);
  for (int32_t i = 0; i < rows.count; i++)
    values[variables[ROWS].codes[i] * width + variables[COLUMNS].codes[i]] +=
        weighted ? input_value(from, rows.at[i], plan.count, COUNT) : 1;
  note("%s: crossed '%s' with '%s', %s", from->name, column_name(from, used[ROWS]),
       column_name(from, used[COLUMNS]),
       weighted ? text_of("with the counts in '%s'", column_name(from, plan.count))
                : text_of("counting each of %d rows once", rows.count));
  return crosstab_of(values, variables[ROWS].count, variables[COLUMNS].count,
                     variables[ROWS].levels, variables[COLUMNS].levels);
}

// Only a file in table form can have a wrong total.
static void refuse_wrong_totals(const input *from, const crosstab *table) {
  for (tws_table_side side = TWS_TABLE_ROWS; side <= TWS_TABLE_COLUMNS; side++) {
    const char **labels = table->labels.names[side];
    const bool by_rows = side == TWS_TABLE_ROWS;
    tws_total total;
    must(tws_counts_find_total(table->counts, side, labels, &total));
    if (labels && total.mislabelled_last)
      refuse(
          "%s: the last %s is labelled '%s' but is not the sum of the others; %s", from->name,
          by_rows ? "row" : "column",
          labels[(by_rows ? table->counts.rows : table->counts.columns) - 1],
          (by_rows ? table->counts.rows : table->counts.columns) == 2
              ? "if it holds the sizes of the groups, put the counts without the event in its place"
              : "mend it, drop it or rename it");
  }
}

count_table read_counts(const char *path) {
  input *from = read_input(path, COUNTS);
  if (!flag("--tabulate") && !flag("--drop-missing")) audit_blocks(from);
  if (!flag("--tabulate") && !flag("--columns")) audit_percentages(from);
  const table_form plan = find_form(from);
  const bool in_table_form = plan.form == TWS_TABLE_FORM;
  audit_header(from, in_table_form);
  crosstab table = in_table_form ? read_table_form(from, plan) : tabulate(from, plan);
  tws_counts_labels *labels = &table.labels;
  audit_labels(from, labels->names[ROWS], table.counts.rows);
  audit_labels(from, labels->names[COLUMNS], table.counts.columns);
  if (in_table_form) refuse_wrong_totals(from, &table);
  labels->last_is_total = in_table_form && flag("--totals");
  labels->form = plan.form;
  labels->form_is_judged = plan.is_judged;
  labels->lines_are_chosen = flag("--columns") != NULL;
  if (tws_counts_drop_totals(&table.counts, table.values, labels, warnings_about(from->name)) !=
      TWS_OK)
    refuse("%s: %s", from->name, tws_error_message());
  count_table found = {table.counts, 0, labels->names[ROWS], labels->names[COLUMNS]};
  if (tws_counts_review(found.counts, labels, warnings_about(from->name)) != TWS_OK)
    refuse("%s: %s", from->name, tws_error_message());
  for (int64_t i = 0; i < found.counts.rows * found.counts.columns; i++)
    found.total += found.counts.values[i];
  return found;
}
