// The Gaussian mixture's Gibbs sampler: checking, laying out the data, and launching sweeps.
#include <twinstream/fma.h>

#include "mixture.h"

enum { MAX_F32_ROWS = 1 << 20 };

extern const char tws_mixture_source[];
TWS_DECLARE_KERNEL(tws_mixture_sweeps, 64);
TWS_DECLARE_KERNEL(tws_mixture_sweeps, 32);
static const tws_kernel kernels[2] = {TWS_KERNEL_OF(tws_mixture_sweeps, 64, tws_mixture_source),
                                      TWS_KERNEL_OF(tws_mixture_sweeps, 32, tws_mixture_source)};

int64_t tws_mixture_parameters(int64_t columns, int64_t groups,
                               const tws_mixture_options *options) {
  return groups * (1 + columns * columns + (options && options->means ? columns : 0));
}

tws_status tws_mixture_check(tws_data data, int64_t groups, const tws_mixture_options *options,
                             tws_shape draws) {
  TWS_REQUIRE(draws.type <= TWS_F32 && draws.row_stride == draws.columns,
              "draws must be f64 or f32, without padding");
  TWS_TRY(tws_data_check(data, "the data",
                         draws.type == TWS_F64 ? 1e50
                         : options->scale      ? 1e15
                                               : 1e6));
  TWS_REQUIRE(data.columns <= MIXTURE_MAX_COLUMNS,
              "the data have %" PRId64 " columns; the limit is %d", data.columns,
              MIXTURE_MAX_COLUMNS);
  TWS_REQUIRE(draws.type == TWS_F64 || data.rows <= MAX_F32_ROWS,
              "the data have %" PRId64 " rows; the limit in f32 is %d", data.rows, MAX_F32_ROWS);
  TWS_REQUIRE(groups >= 1 && groups <= MIXTURE_MAX_GROUPS,
              "groups is %" PRId64 "; it must be from 1 to %d", groups, MIXTURE_MAX_GROUPS);
  TWS_REQUIRE(groups <= data.rows, "there are more groups, %" PRId64 ", than rows, %" PRId64,
              groups, data.rows);
  TWS_REQUIRE(draws.columns == tws_mixture_parameters(data.columns, groups, options),
              "draws has %" PRId64 " columns; it must have %" PRId64, draws.columns,
              tws_mixture_parameters(data.columns, groups, options));
  TWS_REQUIRE(options->warmup >= 0 && options->thin >= 0 &&
                  (double)options->warmup + (double)options->thin * (double)draws.rows < 1e15,
              "warmup is %" PRId64 " and thin is %" PRId64, options->warmup, options->thin);
  const double priors[2] = {options->concentration, options->mean_weight};
  for (int32_t i = 0; i < 2; i++)
    TWS_REQUIRE(priors[i] == 0 || (priors[i] >= 1e-6 && priors[i] <= 1e6),
                "%s is %g; it must be from 1e-6 to 1e6", i ? "mean_weight" : "concentration",
                priors[i]);
  return TWS_OK;
}

static tws_status lay_out(tws_arena *arena, tws_data data, const mixture_arguments *args,
                          tws_type type, tws_array **array) {
  const int64_t d = data.columns,
                rows = (data.rows + MIXTURE_BLOCK - 1) / MIXTURE_BLOCK * MIXTURE_BLOCK;
  double *features;
  TWS_ARENA_ALLOCATE(arena, features, rows * args->features);
  for (int64_t row = 0; row < data.rows; row++) {
    const double *y = data.values + row * d;
    double *own = features + (row - row % MIXTURE_BLOCK) * args->features + row % MIXTURE_BLOCK;
    own[0] = 1;
    for (int64_t i = 0; i < d; i++) {
      for (int64_t j = 0; j <= i; j++)
        own[mixture_product_feature(i, j) * MIXTURE_BLOCK] = y[i] * y[j];
      if (args->means) own[mixture_product_feature(d, i) * MIXTURE_BLOCK] = y[i];
    }
  }
  return tws_arena_array(arena, tws_matrix(type, rows, args->features), features, array);
}

typedef struct {
  double centres[MIXTURE_MAX_COLUMNS], scales[MIXTURE_MAX_COLUMNS];
} units;

// Without means the groups are centred on zero, so the columns are scaled but not moved.
static tws_status standardise(tws_arena *arena, tws_data *data, bool centre, units *own) {
  const int64_t d = data->columns, count = data->rows * d;
  double *values;
  TWS_ARENA_ALLOCATE(arena, values, count);
  for (int64_t i = 0; i < count && centre; i++)
    own->centres[i % d] += (data->values[i] - data->values[i % d]) / (double)data->rows;
  for (int64_t j = 0; j < d && centre; j++)
    own->centres[j] += data->values[j];
  for (int64_t i = 0; i < count; i++) {
    values[i] = data->values[i] - own->centres[i % d];
    own->scales[i % d] = tws_fma_f64(values[i], values[i], own->scales[i % d]);
  }
  for (int64_t j = 0; j < d; j++) {
    TWS_REQUIRE(own->scales[j] > 0, "column %" PRId64 " is constant, so it cannot be scaled",
                j + 1);
    own->scales[j] = sqrt(own->scales[j] / fmax((double)(data->rows - centre), 1));
  }
  for (int64_t i = 0; i < count; i++)
    values[i] /= own->scales[i % d];
  data->values = values;
  return TWS_OK;
}

static tws_status restore_units(tws_arena *arena, const units *own, const mixture_arguments *args,
                                tws_array *draws) {
  const int64_t d = args->d, count = args->chains * args->iterations * args->parameters;
  double *values;
  TWS_ARENA_ALLOCATE(arena, values, count);
  TWS_TRY(tws_doubles_read(draws, values));
  for (double *draw = values; draw < values + count; draw += args->parameters) {
    double *covariances = draw + args->groups, *means = covariances + args->groups * d * d;
    for (int64_t i = 0; i < args->groups * d * d; i++)
      covariances[i] *= own->scales[i % d] * own->scales[i / d % d];
    for (int64_t i = 0; i < args->groups * d && args->means; i++)
      means[i] = tws_fma_f64(means[i], own->scales[i % d], own->centres[i % d]);
  }
  return tws_doubles_write(draws, values);
}

static tws_status sample(tws_arena *arena, tws_streams *streams, tws_data data, int64_t groups,
                         const tws_mixture_options *options, tws_array *draws) {
  const tws_shape shape = tws_array_shape(draws);
  TWS_TRY(tws_mixture_check(data, groups, options, shape));
  TWS_REQUIRE(shape.batch >= 1 && shape.batch <= tws_streams_count(streams),
              "%" PRId64 " chains need as many streams, and the set has %" PRId64, shape.batch,
              tws_streams_count(streams));
  units own = {0};
  if (options->scale) TWS_TRY(standardise(arena, &data, options->means, &own));
  const int64_t used = mixture_product_feature(data.columns, options->means ? data.columns : 0) - 1;
  mixture_arguments args = {
      .chains = shape.batch,
      .rows = data.rows,
      .d = data.columns,
      .groups = groups,
      .features = 1 + (used + MIXTURE_CHUNK - 1) / MIXTURE_CHUNK * MIXTURE_CHUNK,
      .means = options->means != 0,
      .first = -options->warmup - 1,
      .end = -options->warmup,
      .fresh = 1,
      .thin = options->thin ? options->thin : 1,
      .iterations = shape.rows,
      .parameters = shape.columns,
      .concentration =
          tws_kernel_number(shape.type, options->concentration > 0 ? options->concentration : 1),
      .mean_weight =
          tws_kernel_number(shape.type, options->mean_weight > 0 ? options->mean_weight : 0.01)};
  // The chains draw from a copy, which takes the streams' place only at the end.
  TWS_TRY(tws_streams_slice(streams, 0, args.chains, arena->context, &arena->streams));
  tws_kernel_job job = {.arguments = &args,
                        .argument_size = sizeof args,
                        .streams = arena->streams,
                        .lanes = args.chains,
                        .scratch = mixture_places_of(&args).end};
  TWS_TRY(lay_out(arena, data, &args, shape.type, &job.arrays[MIXTURE_FEATURES - 1]));
  TWS_TRY(tws_arena_array(arena, tws_matrix(shape.type, groups * args.features, args.chains), NULL,
                          &job.arrays[MIXTURE_SUMS - 1]));
  job.arrays[MIXTURE_DRAWS - 1] = draws;

  const double cost =
      (double)groups * ((double)(data.rows * (8 + args.features)) / 12 + 50 * (double)data.columns);
  const int64_t last = args.iterations * args.thin,
                stride = tws_steps_per_launch(arena->context, args.chains, cost);
  while (args.first < last) {
    job.cost = cost * (double)(args.end - args.first);
    TWS_TRY(tws_kernel_run(arena->context, &kernels[shape.type], &job));
    TWS_TRY(tws_context_report(arena->context, (double)(args.end + options->warmup + 1) /
                                                   (double)(last + options->warmup + 1)));
    args.fresh = 0;
    args.first = args.end;
    args.end = tws_imin(args.first + stride, last);
  }
  if (options->scale) TWS_TRY(restore_units(arena, &own, &args, draws));
  return tws_streams_assign(streams, 0, arena->streams);
}

tws_status tws_mixture_sample(tws_streams *streams, tws_data data, int64_t groups,
                              const tws_mixture_options *options, tws_array *draws) {
  TWS_GIVEN(streams);
  TWS_GIVEN(draws);
  TWS_OPTIONS(tws_mixture_options, options);
  tws_arena arena = tws_arena_begin(tws_streams_context(streams));
  return tws_arena_end(&arena, sample(&arena, streams, data, groups, options, draws));
}
