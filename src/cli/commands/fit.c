#include "cli/input/points.h"
#include "cli/input/saved_fit.h"
#include "cli/atomic_files.h"
#include "cli/output/report.h"
#include "cli/output/variogram.h"
#include "cli/progress.h"
#include "cli/synonyms.h"
#include "cli/ranks.h"
#include "commands.h"
#include "methods.h"

typedef struct {
  survey data;
  tws_fit fit;
  int64_t terms;
  double *coefficients, *errors;
  double confidence, intervals[2 * TWS_FIT_PARAMETERS];
} outcome;

static bool has(int64_t bits, int32_t parameter) {
  return bits >> parameter & 1;
}

static tws_fit_options options_from_flags(void) {
  const char *names[TWS_FIT_PARAMETERS + 1] = {0};
  tws_fit_options options = {.anisotropy = flag("--anisotropy") != NULL,
                             .box_cox = flag("--box-cox") != NULL,
                             .reml = flag("--reml") != NULL,
                             .neighbours = neighbours_option(0),
                             .exact = flag("--exact") != NULL,
                             .most_iterations = count_flag("--iterations", 0, 1)};
  for (int32_t i = 0; i < TWS_FIT_PARAMETERS; i++) {
    names[i] = tws_fit_parameter_name(i);
    if (!setting(names[i])) continue;
    options.fixed |= 1 << i;
    options.values[i] = parse_real(setting(names[i]), names[i]);
    if (isnan(options.values[i]))
      refuse("%s is '%s'; it must be a number", names[i], setting(names[i]));
  }
  allow_parameters("matern", names);
  return options;
}

// The ranks share the ends of the intervals, each of which takes many batches of parameter sets.
static void find_intervals(outcome *all) {
  tws_fit_parameter fitted[TWS_FIT_PARAMETERS];
  double limits[2 * TWS_FIT_PARAMETERS];
  int64_t count = 0;
  for (tws_fit_parameter i = 0; i < TWS_FIT_PARAMETERS; i++)
    if (has(all->fit.fitted, (int32_t)i)) fitted[count++] = i;
  const share own = share_of(own_rank(), 2 * count);
  for (int64_t end = own.first; end < own.first + own.count; end++) {
    progress_stage(1 + end - own.first, 2 + end - own.first, 1 + own.count);
    must(tws_field_profile(the_context(), &all->data.data, &all->fit, fitted[end / 2],
                           (1 + (end % 2 ? all->confidence : -all->confidence)) / 2, &limits[end]));
  }
  ranks_allgather(limits, 2 * count, sizeof *limits);
  for (int64_t end = 0; end < 2 * count; end++)
    all->intervals[2LL * fitted[end / 2] + end % 2] = limits[end];
}

static json_t *report_of(const outcome *all) {
  const tws_fit *fit = &all->fit;
  const tws_survey *data = &all->data.data;
  json_t *report = json_pack("{si sf}", "version", FIT_VERSION, "loglik", fit->loglik),
         *errors = json_object(), *fitted = json_array(), *bounded = json_array();
  json_t *intervals = flag("--profile") ? json_object() : json_null();
  for (int32_t i = 0; i < TWS_FIT_PARAMETERS; i++) {
    const char *name = tws_fit_parameter_name(i);
    json_object_set_new(report, name, json_number(fit->estimates[i]));
    if (!has(fit->fitted, i)) continue;
    json_array_append_new(fitted, json_string(name));
    json_object_set_new(errors, name, json_number(fit->std_errors[i]));
    if (has(fit->on_bound, i)) json_array_append_new(bounded, json_string(name));
    if (flag("--profile"))
      json_object_set_new(intervals, name, json_numbers(all->intervals + 2LL * i, 2));
  }
  json_object_set_new(errors, "coefficients", json_numbers(all->errors, all->terms));
  json_object_update_new(
      report,
      json_pack("{so so so sf so so sb sI sI sb sI so so so sb}", "coefficients",
                json_numbers(all->coefficients, all->terms), "std_errors", errors, "intervals",
                intervals, "confidence", all->confidence, "fitted", fitted, "on_bound", bounded,
                "converged", (int)fit->converged, "iterations", (json_int_t)fit->iterations,
                "neighbours", (json_int_t)fit->neighbours, "reml", (int)fit->reml, "points",
                (json_int_t)data->points.count, "column", json_text(all->data.column),
                "coordinates", json_labels(all->data.coordinates, all->data.axes), "covariates",
                json_labels(data->covariate_names, data->covariate_count), "lonlat",
                flag("--lonlat") != NULL));
  json_object_set_new(report, "stations", json_integer(fit->stations));
  json_t *reading = json_object();
  for (const char *const *name = kept_flags; name < kept_flags + KEPT_FLAGS; name++)
    if (flag(*name)) json_object_set_new(reading, *name, json_text(flag(*name)));
  json_object_set_new(report, "reading", reading);
  return with_warnings(report);
}

static void print_report(const outcome *all, FILE *to) {
  const tws_summary_options options = {all->data.name, flag("--profile") ? all->intervals : NULL,
                                       .confidence = all->confidence};
  char *text;
  must(tws_fit_summarise(&all->data.data, &all->fit, all->coefficients, all->errors, &options,
                         &text));
  fputs(text, to);
  tws_text_destroy(text);
}

static int run(void) {
  const char *path = plain_words(1, "a file of coordinates and values")[0];
  const tws_fit_options options = options_from_flags();
  outcome all = {
      .data = read_survey(path),
      .confidence = flag("--confidence") ? parse_real(flag("--confidence"), "--confidence") : 0.95};
  if (!(all.confidence > 0 && all.confidence < 1))
    refuse("--confidence is %g; it must lie between 0 and 1", all.confidence);
  all.terms = all.data.data.covariate_count + 1;
  all.coefficients = NEW(double, all.terms);
  all.errors = NEW(double, all.terms);
  FILE *saved = flag("-o") && own_rank() == 0 ? output_open(flag("-o")) : NULL;
  const figure plot = figure_open();
  review_job((tws_field_job){TWS_TASK_FIT, .data = survey_locations(&all.data),
                             .neighbours = options.neighbours});
  tws_context *context = the_context();
  const double started = seconds_now();
  progress_stage(0, 1, flag("--profile") ? 9 : 1);
  if (own_rank() == 0)
    must(tws_field_fit(context, &all.data.data, &options, &all.fit, all.coefficients, all.errors));
  ranks_broadcast(&all.fit, sizeof all.fit, 0);
  if (flag("--profile")) find_intervals(&all);
  must(tws_fit_review(&all.fit, warnings_about(NULL)));
  json_t *report = report_of(&all);
  if (saved && !(saved == stdout && flag("--json"))) {
    json_dumpf(report, saved, JSON_INDENT(2));
    fputc('\n', saved);
  }
  if (!print_json(with_timing(report, started))) print_report(&all, report_file());
  if (plot.file) draw_variogram(plot, &all.data, &all.fit, all.coefficients);
  return EXIT_DONE;
}

static void print_parameters(void) {
  puts("It fits shape, range, variance and nugget. name=value fixes one of those, or aniso_ratio,\n"
       "aniso_angle (radians), vertical_ratio or box_cox (0 is the logarithm).\n");
}

const command fit_command = {
    "fit",
    "Fit a Matérn field to measurements",
    "DATA [name=value ...] [FLAGS]",
    "fit rain.csv --column rain --covariates elevation --profile --plot variogram.png -o fit.json",
    BACKEND_FLAGS INPUT_FLAGS MISSING_FLAGS
    "--column --coordinates --lonlat --covariates --anisotropy --box-cox --reml --neighbours "
    "--profile --confidence --iterations --exact -o --plot --json ",
    .takes_settings = true,
    .divides = true,
    .run = run,
    .more_help = print_parameters};
