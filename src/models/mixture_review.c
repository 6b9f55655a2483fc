// What should make a user doubt the fit of a mixture.
#include <math.h>

#include "messages.h"
#include "mixture.h"

typedef struct {
  tws_data data;
  int64_t groups;
  const tws_mixture_options *options;
  const tws_chain_summary *weights; // and after them the covariances and the means
} posterior;

typedef struct {
  double mean, variance;
} moments;

static moments moments_of(tws_data data, int64_t column) {
  moments found = {0};
  for (int64_t row = 0; row < data.rows; row++)
    found.mean += data.values[row * data.columns + column] / (double)data.rows;
  for (int64_t row = 0; row < data.rows; row++) {
    const double deviation = data.values[row * data.columns + column] - found.mean;
    found.variance += deviation * deviation / (double)data.rows;
  }
  return found;
}

// The rows that a group has on average: its weight's posterior mean is (rows + a) / (n + a groups),
// where a is the concentration.
static double rows_in(const posterior *found, int64_t group) {
  const double a = found->options->concentration > 0 ? found->options->concentration : 1;
  return found->weights[group].mean * ((double)found->data.rows + a * (double)found->groups) - a;
}

// A group's posterior variance is (prior + sum of squares) / (rows - 1). The prior's part is 1, and
// the mean's weight times its square, in the units that the sampler works in.
static bool prior_rules(const posterior *found, int64_t column) {
  const int64_t d = found->data.columns;
  const tws_mixture_options *options = found->options;
  const tws_chain_summary *covariances = found->weights + found->groups,
                          *centres = covariances + found->groups * d * d;
  const moments own = moments_of(found->data, column);
  const double squares = own.variance + (options->means ? 0 : own.mean * own.mean);
  const double unit = options->scale ? squares : 1, origin = options->scale ? own.mean : 0,
               weight = options->mean_weight > 0 ? options->mean_weight : 0.01;
  bool rules = (double)found->data.rows * squares < unit;
  for (int64_t group = 0; group < found->groups; group++) {
    const double rows = rows_in(found, group),
                 variance = covariances[(group * d + column) * d + column].mean,
                 offset = options->means ? centres[group * d + column].mean - origin : 0;
    rules = rules || (rows > 3 && unit + weight * offset * offset > 0.5 * (rows - 1) * variance);
  }
  return rules;
}

static bool is_off_centre(const posterior *found, int64_t column) {
  const moments own = moments_of(found->data, column);
  return !found->options->means &&
         own.mean * own.mean > own.variance * fmax(0.25, 25 / (double)found->data.rows);
}

// Finds the first column that has a fault, and writes its label. Returns its number from 1, or 0.
static int64_t find_column(const posterior *found, bool (*has_fault)(const posterior *, int64_t),
                           const char *const *names, char label[80]) {
  int64_t column = 0;
  while (column < found->data.columns && !has_fault(found, column))
    column++;
  if (column == found->data.columns) return 0;
  if (names)
    snprintf(label, 80, "'%.70s'", names[column]);
  else
    snprintf(label, 80, "column %" PRId64, column + 1);
  return column + 1;
}

static void review_groups(const posterior *found, tws_listener listener) {
  // A tws_warnings has room for this many, and for the three other warnings.
  enum { MAX_REPORTED = 13 };
  for (int64_t group = 0, reported = 0; group < found->groups && reported < MAX_REPORTED; group++) {
    const double rows = fmax(rows_in(found, group), 0);
    if (rows >= 2) continue;
    reported++;
    TWS_WARN(listener, EMPTY_GROUP,
             TWS_TEXT("group %" PRId64
                      " is empty or nearly so, with %.2g rows on average, and what "
                      "is reported for it comes from the prior",
                      group + 1, rows),
             TWS_TEXT("try `groups` %" PRId64, found->groups > 1 ? found->groups - 1 : 1),
             {"group", (double)(group + 1)}, {"rows", rows});
  }
}

tws_status tws_mixture_review(tws_data data, const char *const *names, int64_t groups,
                              const tws_mixture_options *options,
                              const tws_chain_summary *summaries, tws_listener listener) {
  TWS_GIVEN(summaries);
  TWS_OPTIONS(tws_mixture_options, options);
  TWS_TRY(tws_data_check(data, "data", HUGE_VAL));
  const posterior found = {data, groups, options, summaries};
  char label[80];
  review_groups(&found, listener);
  int64_t column = find_column(&found, prior_rules, names, label);
  if (column)
    TWS_WARN(listener, STRONG_PRIOR,
             TWS_TEXT("the prior outweighs the data in a variance of %s, which comes out too large",
                      label),
             options->scale ? "the groups are narrow or small, so use larger units without `scale`"
                            : "pass `scale` to fit standardised columns",
             {"column", (double)column});
  column = find_column(&found, is_off_centre, names, label);
  if (column)
    TWS_WARN(listener, OFF_CENTRE, TWS_TEXT("the groups are centred on zero, and %s is not", label),
             "pass `means` to give them means", {"column", (double)column});
  double rhat = 0;
  for (int64_t i = 0; i < tws_mixture_parameters(data.columns, groups, options); i++)
    rhat = fmax(rhat, summaries[i].rhat);
  if (rhat > 1.05)
    TWS_WARN(listener, CHAINS_DISAGREE, TWS_TEXT("R-hat is %.3g, so the chains disagree", rhat),
             "raise `warmup` and `iterations`, or lower `groups`", {"rhat", rhat});
  return TWS_OK;
}

tws_status tws_mixture_warnings(tws_data data, const char *const *names, int64_t groups,
                                const tws_mixture_options *options,
                                const tws_chain_summary *summaries, tws_warnings *warnings) {
  TWS_GIVEN(warnings);
  return tws_mixture_review(data, names, groups, options, summaries,
                            tws_listing_listener(warnings));
}
