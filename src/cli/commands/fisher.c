#include "cli/input/counts.h"
#include "cli/output/charts.h"
#include "cli/output/crosstab.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "cli/progress.h"
#include "cli/ranks.h"
#include "commands.h"

enum { PIECE = 1 << 20 }; // statistics kept at a time

typedef struct {
  tws_counts table;
  tws_fisher_options options;
  tws_streams *slice; // this rank's streams
  int64_t set_size;
  double *own, *all; // statistics: this rank's, and all in order; NULL if none are wanted
  tws_fisher_result result;
  tws_fisher_exact_result exact;
} simulation;

// How many of `count` replicates a rank draws. Replicate i comes from stream i mod S.
static int64_t replicates_of(const simulation *run, int rank, int64_t count) {
  const share streams = share_of(rank, run->set_size);
  return count / run->set_size * streams.count +
         imax(imin(count % run->set_size - streams.first, streams.count), 0);
}

static void simulate(simulation *run, int64_t count) {
  const int64_t own = replicates_of(run, own_rank(), count);
  if (own == 0) return;
  tws_fisher_options options = run->options;
  tws_fisher_result part;
  options.statistics = run->own ? wrap(tws_vector(TWS_F64, own), run->own) : NULL;
  must(tws_fisher_test(run->slice, run->table, own, &options, &part));
  tws_array_destroy(options.statistics);
  run->result.count += part.count;
  run->result.statistic = part.statistic;
}

static void gather_statistics(const simulation *run, int64_t count, double *room) {
  for (int rank = 0; rank < rank_count(); rank++) {
    const share streams = share_of(rank, run->set_size);
    const int64_t own = replicates_of(run, rank, count);
    double *values = rank == own_rank() ? run->own : room;
    ranks_broadcast(values, 8 * own, rank);
    for (int64_t i = 0; i < own; i++)
      run->all[i / streams.count * run->set_size + streams.first + i % streams.count] = values[i];
  }
}

static void add_up_ranks(simulation *run) {
  tws_fisher_result *parts = NEW(tws_fisher_result, rank_count());
  parts[own_rank()] = run->result;
  ranks_allgather(parts, rank_count(), sizeof *parts);
  run->result.count = 0;
  for (int rank = rank_count() - 1; rank >= 0; rank--) {
    run->result.count += parts[rank].count;
    if (replicates_of(run, rank, run->result.replicates) > 0)
      run->result.statistic = parts[rank].statistic;
  }
}

static const char *exact_text(double p) {
  return p < 1e-300 ? "< 1e-300" : text_of("%.6g", p);
}

static void report(const simulation *run, const count_table *table, const char *statistic,
                   double started) {
  const tws_fisher_result *result = &run->result;
  const double seconds = seconds_now() - started;
  const char *read = text_of("%" PRId64 " × %" PRId64 " counts, total %" PRId64, table->counts.rows,
                             table->counts.columns, table->total);
  json_t *object =
      json_pack("{sf sf so sI sI sf ss sI sI sI so so}", "p_value", result->p_value, "std_error",
                result->std_error, "conf_int", json_numbers(result->conf_int, 2), "replicates",
                (json_int_t)result->replicates, "count", (json_int_t)result->count, "statistic",
                result->statistic, "read", read, "rows", (json_int_t)table->counts.rows, "columns",
                (json_int_t)table->counts.columns, "total", (json_int_t)table->total, "row_labels",
                json_labels(table->row_names, table->counts.rows), "column_labels",
                json_labels(table->column_names, table->counts.columns));
  json_object_update_new(object, json_pack("{sb so so so}", "p_value_is_bound", result->count == 0,
                                           "exact_p_value", json_number(run->exact.p_value),
                                           "exact_less", json_number(run->exact.less),
                                           "exact_greater", json_number(run->exact.greater)));
  json_object_set_new(object, "counts", json_counts(table->counts));
  if (print_json(with_timing(object, started))) return;
  const tws_device_info *device = tws_context_device(the_context());
  FILE *to = report_file();
  fprintf(to, "table       %s\n", read);
  print_crosstab(to, "            ", table);
  fprintf(to,
          "statistic   %.15g (%s)\nreplicates  %" PRId64 "\ncount       %" PRId64
          " at least as extreme\n",
          result->statistic, statistic, result->replicates, result->count);
  if (result->count == 0)
    fprintf(to, "p-value     < %.3g (a bound, as no simulated table was as extreme)\n",
            1 / (double)result->replicates);
  else
    fprintf(to, "p-value     %.6g (standard error %.2g)\n", result->p_value, result->std_error);
  fprintf(to, "%-11s %.6g to %.6g\n", text_of("%g%% CI", 100 * run->options.confidence),
          result->conf_int[0], result->conf_int[1]);
  if (!isnan(run->exact.p_value)) fprintf(to, "exact p     %s\n", exact_text(run->exact.p_value));
  if (!isnan(run->exact.less))
    fprintf(to, "one-sided   %s for an odds ratio below 1, %s for one above\n",
            exact_text(run->exact.less), exact_text(run->exact.greater));
  fprintf(to, "backend     %s (%s)\nseconds     %.3f\n", device->backend, device->name, seconds);
}

static int run(void) {
  const char *path = plain_words(1, "a file of counts")[0];
  const int64_t replicates = count_flag("--replicates", 1000000, 1);
  simulation run = {.result = {.replicates = replicates}};
  run.options.statistic =
      choice_flag("--statistic", (const char *const[]){"fisher", "chisq", NULL}, 0);
  run.options.confidence =
      flag("--confidence") ? parse_real(flag("--confidence"), "--confidence") : 0.95;
  if (!(run.options.confidence > 0 && run.options.confidence < 1))
    refuse("--confidence is %s; it must lie between 0 and 1", flag("--confidence"));
  const count_table table = read_counts(path);
  expect_cost(tws_fisher_cost(expected_streams(), table.counts, replicates));
  const figure plot = figure_open();
  value_writer writer = writer_open(flag("-o"), TWS_F64, (dimensions){1, {replicates}}, 1);
  run.table = table.counts;
  must(tws_fisher_exact(run.table, &run.options, &run.exact));
  run.set_size = tws_streams_count(the_streams());
  run.slice = streams_divide(run.set_size);

  const bool keep = flag("-o") || flag("--plot");
  const int64_t piece =
      keep ? imin(imax(PIECE / run.set_size, 1) * run.set_size, replicates) : replicates;
  double *room = keep ? NEW(double, 3 * piece) : NULL;
  run.own = keep ? room + piece : NULL;
  run.all = keep ? room + 2 * piece : NULL;
  histogram bars = {0};
  const double started = seconds_now();
  for (int64_t first = 0; first < replicates; first += piece) {
    const int64_t count = imin(piece, replicates - first);
    progress_stage(first, first + count, replicates);
    simulate(&run, count);
    if (!keep) continue;
    gather_statistics(&run, count, room);
    writer_put(&writer, run.all, count);
    bars.mark = run.result.statistic;
    if (plot.file) histogram_add(&bars, TWS_F64, run.all, count);
  }
  add_up_ranks(&run);
  streams_join(run.slice, run.set_size);
  must(tws_fisher_summarise(&run.result, &run.options));
  const char *statistic = run.options.statistic ? "chi-squared" : "-sum of log n!";
  report(&run, &table, statistic, started);
  bars.mark = run.result.statistic;
  if (plot.file)
    draw_histogram(
        plot, &bars, text_of("%" PRId64 " tables with the margins of %s", replicates, path),
        statistic,
        text_of("observed: p %s %.4g", run.result.count ? "=" : "<", run.result.p_value));
  return EXIT_DONE;
}

const command fisher_command = {"fisher",
                                "Test a table of counts for independence, exactly or by simulation",
                                "TABLE [FLAGS]",
                                "fisher month.csv --replicates 1e6 --plot statistics.png",
                                BACKEND_FLAGS STREAM_FLAGS OUTPUT_FLAGS INPUT_FLAGS MISSING_FLAGS
                                "--tabulate --count --columns --totals "
                                "--replicates --statistic --confidence --plot --json ",
                                .divides = true,
                                .run = run};
