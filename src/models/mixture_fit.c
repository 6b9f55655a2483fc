// A whole fit of a mixture, and what should make its user doubt it.
#include <math.h>
#include <stdio.h>

#include "mixture.h"

// The chains draw from a copy, so that the streams stay put if a later step fails.
static tws_status fit(tws_arena *arena, tws_streams *streams, tws_data data, int64_t groups,
                      const tws_mixture_options *options, tws_array *draws,
                      tws_chain_summary *summaries) {
  TWS_TRY(
      tws_streams_slice(streams, 0, tws_streams_count(streams), arena->context, &arena->streams));
  TWS_TRY(tws_mixture_sample(arena->streams, data, groups, options, draws));
  TWS_TRY(tws_mixture_relabel_on(arena->context, data, groups, options, draws));
  TWS_TRY(tws_chains_summarise(draws, summaries));
  TWS_TRY(tws_context_report(arena->context, 1));
  return tws_streams_assign(streams, 0, arena->streams);
}

tws_status tws_mixture_fit(tws_streams *streams, tws_data data, int64_t groups,
                           const tws_mixture_options *options, tws_array *draws,
                           tws_chain_summary *summaries) {
  TWS_GIVEN(streams);
  TWS_GIVEN(summaries);
  tws_arena arena = tws_arena_begin(tws_streams_context(streams));
  return tws_arena_end(&arena, fit(&arena, streams, data, groups, options, draws, summaries));
}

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
  for (int64_t row = 0; row < data.rows; row++)
    found.variance +=
        pow(data.values[row * data.columns + column] - found.mean, 2) / (double)data.rows;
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

// Names the first column that has a fault, and says whether there is one.
static bool find_column(const posterior *found, bool (*has_fault)(const posterior *, int64_t),
                        const char *const *names, char label[80]) {
  int64_t column = 0;
  while (column < found->data.columns && !has_fault(found, column))
    column++;
  if (column == found->data.columns) return false;
  if (names)
    snprintf(label, 80, "'%.70s'", names[column]);
  else
    snprintf(label, 80, "column %" PRId64, column + 1);
  return true;
}

tws_status tws_mixture_warnings(tws_data data, const char *const *names, int64_t groups,
                                const tws_mixture_options *options,
                                const tws_chain_summary *summaries, tws_warnings *warnings) {
  TWS_GIVEN(summaries);
  TWS_GIVEN(warnings);
  TWS_OPTIONS(tws_mixture_options, options);
  TWS_TRY(tws_data_check(data, "data", HUGE_VAL));
  const posterior found = {data, groups, options, summaries};
  char label[80];
  warnings->count = 0;
  // Room is left for the three warnings that follow.
  for (int64_t group = 0; group < groups && warnings->count < TWS_LENGTH(warnings->texts) - 3;
       group++)
    if (rows_in(&found, group) < 2)
      tws_warnings_add(warnings,
                       "group %" PRId64
                       " is empty or nearly so, with %.2g rows on average, and what is reported "
                       "for it comes from the prior; try `groups` %" PRId64,
                       group + 1, fmax(rows_in(&found, group), 0), groups > 1 ? groups - 1 : 1);
  if (find_column(&found, prior_rules, names, label))
    tws_warnings_add(
        warnings, "the prior outweighs the data in a variance of %s, which comes out too large; %s",
        label,
        options->scale ? "the groups are narrow or small, so use larger units without `scale`"
                       : "pass `scale` to fit standardised columns");
  if (find_column(&found, is_off_centre, names, label))
    tws_warnings_add(
        warnings, "the groups are centred on zero, and %s is not; pass `means` to give them means",
        label);
  double rhat = 0;
  for (int64_t i = 0; i < tws_mixture_parameters(data.columns, groups, options); i++)
    rhat = fmax(rhat, summaries[i].rhat);
  if (rhat > 1.05)
    tws_warnings_add(
        warnings,
        "R-hat is %.3g, so the chains disagree: raise `warmup` and `iterations`, or lower `groups`",
        rhat);
  return TWS_OK;
}
