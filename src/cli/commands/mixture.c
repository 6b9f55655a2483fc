#include "cli/input/selection.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "cli/progress.h"
#include "cli/ranks.h"
#include "commands.h"

typedef struct {
  int64_t groups, d, parameters;
  const char **names;
  double *means, *rhat, *ess; // by parameter
  double worst_rhat, min_ess;
  tws_chain_summary *summaries;
} posterior;

static void summarise(const tws_array *draws, posterior *found) {
  tws_chain_summary *summaries = found->summaries = NEW(tws_chain_summary, found->parameters);
  must(tws_chains_summarise(draws, summaries));
  found->means = NEW(double, 3 * found->parameters);
  found->rhat = found->means + found->parameters;
  found->ess = found->rhat + found->parameters;
  found->worst_rhat = found->min_ess = (double)NAN;
  for (int64_t i = 0; i < found->parameters; i++) {
    found->means[i] = summaries[i].mean;
    found->worst_rhat = fmax(found->worst_rhat, found->rhat[i] = summaries[i].rhat);
    found->min_ess = fmin(found->min_ess, found->ess[i] = summaries[i].ess);
  }
}

static json_t *json_rows(const double *values, int64_t rows, int64_t columns) {
  json_t *list = json_array();
  for (int64_t row = 0; row < rows; row++)
    json_array_append_new(list, json_numbers(values + row * columns, columns));
  return list;
}

static void report(const posterior *found, double started) {
  const int64_t groups = found->groups, d = found->d;
  const double *covariances = found->means + groups, *centres = covariances + groups * d * d;
  json_t *matrices = json_array();
  for (int64_t group = 0; group < groups; group++)
    json_array_append_new(matrices, json_rows(covariances + group * d * d, d, d));
  json_t *object = json_pack(
      "{so so so so so so so}", "weights", json_numbers(found->means, groups), "covariances",
      matrices, "rhat", json_number(found->worst_rhat), "ess", json_number(found->min_ess),
      "rhat_by_parameter", json_numbers(found->rhat, found->parameters), "ess_by_parameter",
      json_numbers(found->ess, found->parameters), "columns", json_labels(found->names, d));
  if (flag("--means")) json_object_set_new(object, "means", json_rows(centres, groups, d));
  if (print_json(with_timing(object, started))) return;
  FILE *to = report_file();
  for (int64_t group = 0; group < groups; group++) {
    fprintf(to, "group %" PRId64 ": weight %.4f; %scovariance\n", group + 1, found->means[group],
            flag("--means") ? "mean | " : "");
    for (int64_t i = 0; i < d; i++) {
      fprintf(to, "  %-12s", found->names[i]);
      if (flag("--means")) fprintf(to, " %11.5g |", centres[group * d + i]);
      for (int64_t j = 0; j < d; j++)
        fprintf(to, " %11.5g", covariances[(group * d + i) * d + j]);
      fputc('\n', to);
    }
  }
  fprintf(to, "largest R-hat %.4f, smallest effective sample size %.0f\n", found->worst_rhat,
          found->min_ess);
}

static int run(void) {
  const input *from = read_input(plain_words(1, "a file of data")[0], DATA_FRAME);
  const column_list columns = model_columns(from, -1);
  if (columns.count == 0) refuse("%s: it holds no numbers", from->name);
  const selection read = select_values(from, columns, FINITE_NUMBER);
  const tws_data data = {read.values, read.rows, read.columns};
  note("%s: read %" PRId64 " rows of %" PRId64 " columns", from->name, data.rows, data.columns);
  if (!flag("--groups")) refuse("mixture needs --groups");
  const tws_mixture_options options = {.warmup = count_flag("--warmup", 1000, 0),
                                       .thin = count_flag("--thin", 1, 1),
                                       .means = flag("--means") != NULL,
                                       .scale = flag("--scale") != NULL};
  const int64_t chains = count_flag("--chains", 16, 1),
                kept = count_flag("--iterations", 2000, options.thin) / options.thin;
  posterior found = {
      .groups = count_flag("--groups", 0, 1), .d = data.columns, .names = read.names};
  if (found.groups > data.rows)
    refuse("there are more groups, %" PRId64 ", than rows, %" PRId64, found.groups, data.rows);
  const double sweeps = (double)options.warmup + (double)kept * (double)options.thin;
  expect_cost(tws_mixture_cost(data, found.groups, chains, sweeps));
  if (chains > tws_streams_count(the_streams()))
    refuse("too few streams: %" PRId64 " chains need as many, and there are %" PRId64, chains,
           tws_streams_count(the_streams()));
  found.parameters = tws_mixture_parameters(data.columns, found.groups, &options);
  const tws_shape shape = tws_batch(real_type(), chains, kept, found.parameters);
  const int64_t draw_bytes = found.parameters * (int64_t)tws_type_size(shape.type);
  const double needed = (double)chains * (double)kept * (double)(draw_bytes + 8 * found.parameters);
  if (needed > (double)tws_context_device(the_context())->memory)
    refuse("the draws need %.4g GB of memory; keep fewer with --thin", needed / 1e9);
  value_writer writer = writer_open(
      flag("-o"), shape.type, (dimensions){3, {chains, kept, found.parameters}}, found.parameters);
  char *draws = allocate(chains * kept, (size_t)draw_bytes);

  const share own = share_of(own_rank(), chains);
  tws_streams *slice = streams_divide(chains);
  const double started = seconds_now();
  if (slice) {
    tws_array *array;
    must(tws_array_create(the_context(), tws_batch(shape.type, own.count, kept, found.parameters),
                          &array));
    must(tws_mixture_sample(slice, data, found.groups, &options, array));
    must(tws_array_read(array, draws + own.first * kept * draw_bytes));
    tws_array_destroy(array);
  }
  ranks_allgather(draws, chains, kept * draw_bytes);
  streams_join(slice, chains);
  if (own_rank() != 0) return EXIT_DONE;
  tws_array *all = wrap(shape, draws);
  if (!flag("--relabel")) writer_put(&writer, draws, chains * kept * found.parameters);
  must(tws_mixture_relabel(data, found.groups, &options, all));
  if (flag("--relabel")) writer_put(&writer, draws, chains * kept * found.parameters);
  summarise(all, &found);
  tws_array_destroy(all);
  must(tws_mixture_review(data, found.names, found.groups, &options, found.summaries,
                          warnings_about(NULL)));
  report(&found, started);
  return EXIT_DONE;
}

const command mixture_command = {
    "mixture",
    "Fit a Gaussian mixture by Gibbs sampling; -o saves the draws",
    "DATA --groups G [FLAGS]",
    "mixture data.csv --groups 6 --chains 16 --warmup 4000 --iterations 10000",
    BACKEND_FLAGS STREAM_FLAGS OUTPUT_FLAGS INPUT_FLAGS MISSING_FLAGS
    "--columns --scale --relabel --groups --chains --warmup --iterations --thin --means --type "
    "--json ",
    .divides = true,
    .run = run};
