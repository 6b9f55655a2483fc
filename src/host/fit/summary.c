// A fit's summary in words, which the command and both packages print.
#include "host/geometry/points.h"
#include "parameters.h"

// A text that is being written. `length` also counts what did not fit.
typedef struct {
  char *text;
  int64_t capacity, length;
  int name_width; // of the table's first column, in characters
} writer;

TWS_PRINTF_LIKE(2) static void append(writer *out, const char *format, ...) {
  const int64_t room = tws_imax(out->capacity - out->length, 0);
  va_list arguments;
  va_start(arguments, format);
  out->length += vsnprintf(room ? out->text + out->length : NULL, (size_t)room, format, arguments);
  va_end(arguments);
}

const char *tws_fit_parameter_status(const tws_fit *fit, int64_t parameter) {
  if (!fit || !tws_fit_parameter_name(parameter)) return NULL;
  const double estimate = fit->estimates[parameter];
  if (fit->on_bound & TWS_BIT(parameter)) return "on a bound";
  if (fit->fitted & TWS_BIT(parameter)) return isnan(fit->std_errors[parameter]) ? "unknown" : "";
  const bool is_ratio = parameter == TWS_FIT_ANISO_RATIO || parameter == TWS_FIT_VERTICAL_RATIO;
  const bool has_no_effect = isnan(estimate) || (is_ratio && estimate == 1) ||
                             (parameter == TWS_FIT_ANISO_ANGLE && estimate == 0);
  return has_no_effect ? NULL : "fixed";
}

// The characters in UTF-8 text.
static int width_of(const char *text) {
  int width = 0;
  for (; *text; text++)
    width += (*text & 0xC0) != 0x80;
  return width;
}

static void append_heading(writer *out, const tws_fit *fit, int64_t points,
                           const tws_summary_options *options) {
  append(out, "%s fit%s%s at %" PRId64 " points%s, by %s, ", options->ascii ? "Matern" : "Matérn",
         options->response ? " of " : "", options->response ? options->response : "", points,
         fit->stations ? TWS_TEXT(", pooled into %" PRId64 " stations", fit->stations) : "",
         fit->reml ? "REML" : "maximum likelihood");
  if (fit->neighbours)
    append(out, "with %" PRId64 " nearest neighbours", fit->neighbours);
  else
    append(out, "dense");
  append(out, "\nlog-likelihood %.4f; %s %" PRId64 " iteration%s\n\n%*s %13s %12s", fit->loglik,
         fit->converged ? "converged in" : "NOT CONVERGED after", fit->iterations,
         fit->iterations == 1 ? "" : "s", out->name_width, "", "estimate", "std error");
  if (options->intervals) append(out, "   %g%% profile interval", 100 * options->confidence);
  append(out, "\n");
}

// `status` takes the place of the standard error, unless it is empty.
static void append_row(writer *out, const tws_summary_options *options, const char *name,
                       double estimate, double error, const char *status) {
  // Up to six digits before the point are all shown, since 601 reads better than 6e+02.
  const int whole_digits = fabs(estimate) < 1e6 ? snprintf(NULL, 0, "%.0f", fabs(estimate)) : 0,
            digits = (int)tws_imax(options->digits ? options->digits : 6, whole_digits);
  append(out, "%s%*s %13.*g %12s", name, out->name_width - width_of(name), "", digits, estimate,
         *status ? status : TWS_TEXT("%.3g", error));
}

static void append_parameters(writer *out, const tws_survey *data, const tws_fit *fit,
                              const tws_summary_options *options) {
  for (int64_t i = 0; i < TWS_FIT_PARAMETERS; i++) {
    const char *status = tws_fit_parameter_status(fit, i);
    const bool in_km = i == TWS_FIT_RANGE && tws_points_kind(&data->points) == TWS_POINTS_LONLAT;
    if (!status) continue;
    append_row(out, options, in_km ? "range (km)" : tws_fit_parameter_name(i), fit->estimates[i],
               fit->std_errors[i], status);
    if (options->intervals && (fit->fitted & TWS_BIT(i)))
      append(out, "   %.4g to %.4g", options->intervals[2 * i], options->intervals[2 * i + 1]);
    append(out, "\n");
  }
}

static void append_summary(writer *out, const tws_survey *data, int64_t points, const tws_fit *fit,
                           const double *coefficients, const double *std_errors,
                           const tws_summary_options *options) {
  const double *estimates = fit->estimates;
  append_heading(out, fit, points, options);
  append_parameters(out, data, fit, options);
  for (int64_t i = 0; coefficients && i <= data->covariate_count; i++) {
    if (i == 0) append(out, "\n");
    append_row(out, options,
               i == 0                  ? "(intercept)"
               : data->covariate_names ? data->covariate_names[i - 1]
                                       : TWS_TEXT("covariate %" PRId64, i),
               coefficients[i], std_errors[i], "");
    append(out, "\n");
  }
  if (estimates[TWS_FIT_ANISO_RATIO] != 1)
    append(out,
           "\nThe range is %.4g along the line %.0f%s clockwise from east, and %.4g across it.\n",
           estimates[TWS_FIT_RANGE], estimates[TWS_FIT_ANISO_ANGLE] * 180 / TWS_PI,
           options->ascii ? " degrees" : "°",
           estimates[TWS_FIT_RANGE] / estimates[TWS_FIT_ANISO_RATIO]);
}

tws_status tws_fit_summarise(const tws_survey *data, const tws_fit *fit, const double *coefficients,
                             const double *std_errors, const tws_summary_options *options,
                             char **text) {
  TWS_GIVEN(text);
  *text = NULL;
  TWS_GIVEN(data);
  TWS_GIVEN(fit);
  TWS_OPTIONS(tws_summary_options, options);
  TWS_REQUIRE(!coefficients == !std_errors, "coefficients and std_errors go together");
  TWS_REQUIRE(options->digits >= 0 && options->digits <= 22,
              "digits is %" PRId64 "; it must be at most 22", options->digits);
  int64_t points;
  TWS_TRY(tws_points_count(&data->points, "data points", &points));
  // The first pass only measures the text.
  writer measured = {.name_width = 16};
  for (int64_t i = 0; coefficients && data->covariate_names && i < data->covariate_count; i++)
    measured.name_width = (int)tws_imax(measured.name_width, width_of(data->covariate_names[i]));
  append_summary(&measured, data, points, fit, coefficients, std_errors, options);
  TWS_ALLOCATE(*text, measured.length + 1);
  append_summary(&(writer){*text, measured.length + 1, 0, measured.name_width}, data, points, fit,
                 coefficients, std_errors, options);
  return TWS_OK;
}

void tws_text_destroy(char *text) {
  free(text);
}
