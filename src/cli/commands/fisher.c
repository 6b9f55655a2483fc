#include "cli/input/counts.h"
#include "cli/output/charts.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "cli/progress.h"
#include "cli/team.h"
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
} job;

// Of `count` replicates from the start of a round, those whose streams belong to a rank.
static int64_t replicates_of(const job *work, int rank, int64_t count) {
  const share streams = share_of(rank, work->set_size);
  return count / work->set_size * streams.count +
         most(least(count % work->set_size - streams.first, streams.count), 0);
}

static void simulate(job *work, int64_t count) {
  const int64_t own = replicates_of(work, team_rank(), count);
  if (own == 0) return;
  tws_fisher_options options = work->options;
  tws_fisher_result part;
  options.statistics = work->own ? wrap(tws_vector(TWS_F64, own), work->own) : NULL;
  must(tws_fisher_test(work->slice, work->table, own, &options, &part));
  tws_array_destroy(options.statistics);
  work->result.count += part.count;
  work->result.statistic = part.statistic;
}

static void gather_statistics(const job *work, int64_t count, double *room) {
  for (int rank = 0; rank < team_size(); rank++) {
    const share streams = share_of(rank, work->set_size);
    const int64_t own = replicates_of(work, rank, count);
    double *values = rank == team_rank() ? work->own : room;
    team_broadcast(values, 8 * own, rank);
    for (int64_t i = 0; i < own; i++)
      work->all[i / streams.count * work->set_size + streams.first + i % streams.count] = values[i];
  }
}

static void add_up_ranks(job *work) {
  tws_fisher_result *parts = NEW(tws_fisher_result, team_size());
  parts[team_rank()] = work->result;
  team_collect(parts, team_size(), sizeof *parts);
  work->result.count = 0;
  for (int rank = team_size() - 1; rank >= 0; rank--) {
    work->result.count += parts[rank].count;
    if (replicates_of(work, rank, work->result.replicates) > 0)
      work->result.statistic = parts[rank].statistic;
  }
}

static const char *exact_text(double p) {
  return p < 1e-300 ? "< 1e-300" : text_of("%.6g", p);
}

static void report(const job *work, const count_table *table, const char *statistic,
                   double started) {
  const tws_fisher_result *result = &work->result;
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
                                           "exact_p_value", json_number(work->exact.p_value),
                                           "exact_less", json_number(work->exact.less),
                                           "exact_greater", json_number(work->exact.greater)));
  if (print_json(with_timing(object, started))) return;
  const tws_device_info *device = tws_context_device(the_context());
  FILE *to = report_file();
  fprintf(to,
          "table       %s\nstatistic   %.15g (%s)\nreplicates  %" PRId64 "\ncount       %" PRId64
          " at least as extreme\n",
          read, result->statistic, statistic, result->replicates, result->count);
  if (result->count == 0)
    fprintf(to, "p-value     < %.3g (a bound, as no simulated table was as extreme)\n",
            1 / (double)result->replicates);
  else
    fprintf(to, "p-value     %.6g (standard error %.2g)\n", result->p_value, result->std_error);
  fprintf(to, "%-11s %.6g to %.6g\n", text_of("%g%% CI", 100 * work->options.confidence),
          result->conf_int[0], result->conf_int[1]);
  if (!isnan(work->exact.p_value)) fprintf(to, "exact p     %s\n", exact_text(work->exact.p_value));
  if (!isnan(work->exact.less))
    fprintf(to, "one-sided   %s for an odds ratio below 1, %s for one above\n",
            exact_text(work->exact.less), exact_text(work->exact.greater));
  fprintf(to, "backend     %s (%s)\nseconds     %.3f\n", device->backend, device->name, seconds);
}

static int run(void) {
  const char *path = plain_words(1, "a file of counts")[0];
  const int64_t replicates = count_flag("--replicates", 1000000, 1);
  job work = {.result = {.replicates = replicates}};
  work.options.statistic =
      choice_flag("--statistic", (const char *const[]){"fisher", "chisq", NULL}, 0);
  work.options.confidence =
      flag("--confidence") ? parse_real(flag("--confidence"), "--confidence") : 0.95;
  if (!(work.options.confidence > 0 && work.options.confidence < 1))
    refuse("--confidence is %s; it must lie between 0 and 1", flag("--confidence"));
  const count_table table = read_counts(path);
  const double cells = (double)((table.counts.rows - 1) * (table.counts.columns - 1));
  expect_job(fmin(expected_streams(), (double)replicates), 1e-8 * cells * (double)replicates);
  const figure plot = figure_open();
  value_writer writer = writer_open(flag("-o"), TWS_F64, (dimensions){1, {replicates}}, 1);
  work.table = table.counts;
  must(tws_fisher_exact(work.table, &work.options, &work.exact));
  work.set_size = tws_streams_count(the_streams());
  work.slice = streams_divide(work.set_size);

  const bool keep = flag("-o") || flag("--plot");
  const int64_t piece =
      keep ? least(most(PIECE / work.set_size, 1) * work.set_size, replicates) : replicates;
  double *room = keep ? NEW(double, 3 * piece) : NULL;
  work.own = keep ? room + piece : NULL;
  work.all = keep ? room + 2 * piece : NULL;
  histogram bars = {0};
  const double started = seconds_now();
  for (int64_t first = 0; first < replicates; first += piece) {
    const int64_t count = least(piece, replicates - first);
    progress_stage(first, first + count, replicates);
    simulate(&work, count);
    if (!keep) continue;
    gather_statistics(&work, count, room);
    writer_put(&writer, work.all, count);
    bars.mark = work.result.statistic;
    if (plot.file) histogram_add(&bars, TWS_F64, work.all, count);
  }
  add_up_ranks(&work);
  streams_join(work.slice, work.set_size);
  must(tws_fisher_summarise(&work.result, &work.options));
  const char *statistic = work.options.statistic ? "chi-squared" : "-sum of log n!";
  report(&work, &table, statistic, started);
  bars.mark = work.result.statistic;
  if (plot.file)
    draw_histogram(
        plot, &bars, text_of("%" PRId64 " tables with the margins of %s", replicates, path),
        statistic,
        text_of("observed: p %s %.4g", work.result.count ? "=" : "<", work.result.p_value));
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
