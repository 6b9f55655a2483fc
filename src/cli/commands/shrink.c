#include "cli/input/selection.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "cli/synonyms.h"
#include "commands.h"

typedef struct {
  tws_data x;
  const char **names;
  tws_penalty *penalties;
  int64_t count;
  tws_shrink_options options;
  double *coefficients;
  tws_shrink_fit *fits;
} regression;

// A list of one serves every penalty.
static void read_penalties(const char *prior, regression *model) {
  static const char *const priors[] = {"lasso", "gdp", NULL};
  const bool gdp = strcmp(prior, "gdp") == 0;
  if (!gdp && strcmp(prior, "lasso") != 0)
    refuse("there is no prior '%s'%s", prior, suggestion(prior, priors));
  const char *const names[] = {gdp ? "alpha" : "lambda", gdp ? "eta" : NULL, NULL};
  allow_parameters(prior, names);
  if (!gdp && !setting("lambda"))
    refuse("lasso needs lambda=VALUE, or a list such as lambda=1,10,100");
  int64_t counts[2];
  const double *lists[2];
  for (int32_t i = 0; i < 2; i++)
    lists[i] =
        parse_list(names[i] && setting(names[i]) ? setting(names[i]) : "1", names[i], &counts[i]);
  model->count = imax(counts[0], counts[1]);
  if (imin(counts[0], counts[1]) > 1 && counts[0] != counts[1])
    refuse("alpha has %" PRId64 " values and eta has %" PRId64, counts[0], counts[1]);
  model->penalties = NEW(tws_penalty, model->count);
  for (int64_t k = 0; k < model->count; k++)
    model->penalties[k] =
        gdp ? (tws_penalty){TWS_PRIOR_GDP, 0, lists[0][k % counts[0]], lists[1][k % counts[1]]}
            : (tws_penalty){TWS_PRIOR_LASSO, lists[0][k], 0, 0};
}

static const char *penalty_name(tws_penalty penalty) {
  return penalty.prior == TWS_PRIOR_GDP ? text_of("gdp alpha=%g eta=%g", penalty.alpha, penalty.eta)
                                        : text_of("lasso lambda=%g", penalty.lambda);
}

static json_t *fit_report(const regression *model, int64_t k) {
  const tws_shrink_fit *fit = &model->fits[k];
  return json_pack(
      "{ss so so so so sI sb sb}", "penalty", penalty_name(model->penalties[k]), "coefficients",
      json_numbers(model->coefficients + k * model->x.columns, model->x.columns), "intercept",
      json_number(fit->intercept), "precision", json_number(fit->precision), "log_posterior",
      json_numbers(model->options.log_posterior + k * model->options.most_iterations,
                   fit->iterations),
      "iterations", (json_int_t)fit->iterations, "converged", fit->converged, "interpolates",
      fit->interpolates);
}

static void write_coefficients(const regression *model, value_writer *writer) {
  if (!writer->file || writer->format != FORMAT_CSV) {
    writer_put(writer, model->coefficients, model->count * model->x.columns);
    return;
  }
  fputs("term", writer->file);
  for (int64_t k = 0; k < model->count; k++)
    fprintf(writer->file, ",%s", penalty_name(model->penalties[k]));
  for (int64_t j = -1; j < model->x.columns; j++) {
    fputc('\n', writer->file);
    write_label(writer->file, j < 0 ? "(intercept)" : model->names[j]);
    for (int64_t k = 0; k < model->count; k++)
      fprintf(writer->file, ",%.17g",
              j < 0 ? model->fits[k].intercept : model->coefficients[k * model->x.columns + j]);
  }
  fputc('\n', writer->file);
}

// Sets the predictors, and returns the response.
static const double *read_data(const char *path, regression *model) {
  if (!flag("--response")) refuse("shrink needs --response, the column to predict");
  const input *from = read_input(path, DATA_FRAME);
  const int32_t response = column_from_flag(from, "--response");
  column_list columns = model_columns(from, response);
  const int64_t p = columns.count;
  if (p == 0) refuse("%s has no predictors beside the response", from->name);
  columns.at[columns.count++] = response;
  const selection read = select_values(from, columns, FINITE_NUMBER);
  const double *y = selected_column(&read, columns.count - 1);
  for (int64_t row = 0; row < read.rows; row++)
    memmove(read.values + row * p, read.values + row * (p + 1), (size_t)p * sizeof *read.values);
  model->x = (tws_data){read.values, read.rows, p};
  model->names = read.names;
  note("%s: read %d rows of '%s' and %" PRId64 " predictors", from->name, read.rows, read.names[p],
       p);
  for (int64_t j = 0; j < p && read.rows > 1; j++) {
    int64_t row = 1;
    while (row < read.rows && read.values[row * p + j] == read.values[j])
      row++;
    if (row == read.rows)
      refuse("%s: the column '%s' is constant; leave it out with --columns, as the intercept is "
             "fitted anyway",
             from->name, read.names[j]);
  }
  return y;
}

static int run(void) {
  const char *const *words = plain_words(2, "a file of data, and lasso or gdp");
  regression model = {
      .options = {.exact = flag("--exact") != NULL,
                  .scale = flag("--scale") != NULL,
                  .most_iterations = count_flag("--iterations", TWS_SHRINK_ITERATIONS, 1),
                  .tolerance =
                      flag("--tolerance") ? parse_real(flag("--tolerance"), "--tolerance") : 0}};
  read_penalties(words[1], &model);
  const double *y = read_data(words[0], &model);

  value_writer writer =
      writer_open(main_output(), TWS_F64, (dimensions){2, {model.count, model.x.columns}}, 1);
  model.coefficients = NEW(double, model.count *model.x.columns);
  model.fits = NEW(tws_shrink_fit, model.count);
  model.options.log_posterior =
      allocate(model.options.most_iterations, (size_t)model.count * sizeof(double));
  expect_cost(tws_shrink_cost(model.x, model.count));
  tws_context *context = the_context();
  const double started = seconds_now();
  must(tws_shrink(context, model.x, y, model.penalties, model.count, &model.options,
                  model.coefficients, model.fits));
  for (int64_t k = 0; k < model.count; k++)
    if (model.fits[k].converged)
      note("%s: converged in %" PRId64 " iterations, precision %.6g",
           penalty_name(model.penalties[k]), model.fits[k].iterations, model.fits[k].precision);
  must(tws_shrink_review(model.penalties, model.fits, model.count, warnings_about(NULL)));
  json_t *report = model.count == 1 ? fit_report(&model, 0) : json_pack("{s[]}", "fits");
  for (int64_t k = 0; model.count > 1 && k < model.count; k++)
    json_array_append_new(json_object_get(report, "fits"), fit_report(&model, k));
  json_object_set_new(report, "names", json_labels(model.names, model.x.columns));
  print_json(with_timing(report, started));
  write_coefficients(&model, &writer);
  return EXIT_DONE;
}

const command shrink_command = {
    "shrink",
    "Fit a Bayesian lasso or generalised double Pareto regression",
    "DATA --response NAME (lasso lambda=X[,X...] | gdp [alpha=1] [eta=1]) [FLAGS]",
    "shrink data.csv --response y lasso lambda=100",
    BACKEND_FLAGS OUTPUT_FLAGS INPUT_FLAGS MISSING_FLAGS
    "--response --columns --scale --tolerance --iterations --exact --json ",
    .takes_settings = true,
    .run = run};
