// Cases for the models.
#include "cases.h"
#include "check.h"

enum { ROWS = 23, COLUMNS = 3, CHAINS = 19 };

extern const char crossval_ridge_source[];
TWS_DECLARE_KERNEL(crossval_ridge, 64);
TWS_DECLARE_KERNEL(crossval_ridge, 32);
static const tws_kernel ridges[2] = {TWS_KERNEL_OF(crossval_ridge, 64, crossval_ridge_source),
                                     TWS_KERNEL_OF(crossval_ridge, 32, crossval_ridge_source)};

// In f32, so that a device without fp64 can make them.
static tws_status draw_values(crossval_result *result, double *values) {
  float narrow[ROWS * COLUMNS];
  TWS_TRY(tws_sample_f32(result->streams, tws_normal(0.5, 2), (int64_t)ROWS * COLUMNS, narrow));
  for (int32_t i = 0; i < ROWS * COLUMNS; i++)
    values[i] = (double)narrow[i];
  return TWS_OK;
}

static tws_status mixture(const crossval_case *spec, crossval_result *result) {
  double values[ROWS * COLUMNS];
  const tws_mixture_options options = {.warmup = 2, .means = spec->variant};
  TWS_TRY(draw_values(result, values));
  TWS_TRY(crossval_array(
      result, tws_batch(spec->type, CHAINS, 2, tws_mixture_parameters(COLUMNS, 3, &options)),
      &result->output));
  return tws_mixture_sample(result->streams, (tws_data){values, ROWS, COLUMNS}, 3, &options,
                            result->output);
}

static tws_status tempering(const crossval_case *spec, crossval_result *result) {
  double best[2];
  tws_tempering_result summary;
  TWS_TRY(crossval_array(result, tws_batch(spec->type, CROSSVAL_STREAMS, 3, 2), &result->output));
  const tws_tempering_options options = {
      .replicas = 3, .swap_every = 2, .warmup = 2, .draws = result->output};
  return tws_tempering_run(result->streams,
                           &(tws_target){&ridges[spec->type], 2, (const double[]){0.5, 0.25}, NULL},
                           6, &options, best, &summary);
}

static tws_status shrink(const crossval_case *spec, crossval_result *result) {
  double values[ROWS * COLUMNS], coefficients[2 * 10];
  const tws_penalty penalties[2] = {{TWS_PRIOR_LASSO, 2, 0, 0}, {TWS_PRIOR_GDP, 0, 3, 1}};
  const tws_data x = spec->variant ? (tws_data){values, 5, 10} : (tws_data){values, 13, 4};
  tws_shrink_fit fits[2];
  TWS_TRY(draw_values(result, values));
  TWS_TRY(tws_shrink(result->context, x, values + 52, penalties, 2,
                     &(tws_shrink_options){.exact = 1, .most_iterations = 3}, coefficients, fits));
  TWS_TRY(crossval_array(result, tws_matrix(TWS_F64, 2, x.columns), &result->output));
  return tws_array_write(result->output, coefficients);
}

crossval_case *crossval_add_models(crossval_case *next) {
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    next = crossval_add(next, "mixture", (crossval_case){.run = mixture, .type = type});
    next = crossval_add(next, "mixture-means",
                        (crossval_case){.run = mixture, .type = type, .variant = 1});
    next = crossval_add(next, "tempering", (crossval_case){.run = tempering, .type = type});
  }
  next = crossval_add(next, "shrink", (crossval_case){.run = shrink});
  return crossval_add(next, "shrink-wide", (crossval_case){.run = shrink, .variant = 1});
}
