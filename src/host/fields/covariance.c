// Fitting each parameter set's polynomials, and launching the Matérn kernel.
#include "covariance.h"

#include "kernels/fields/matern.h"
#include "kernels/math/sincos.h"

TWS_REAL_KERNELS(entry_kernels, tws_matern_entries);
TWS_ONE_KERNEL(fit_kernel, tws_matern_fit, 64);

// Octaves of distance over range. Below the lowest, one power of it gives the correlation.
enum {
  NODES = TWS_MATERN_NODES,
  LOWEST_F64 = -28,
  LOWEST_F32 = -14,
  HIGHEST = 8,
  OCTAVES = HIGHEST - LOWEST_F64
};

_Static_assert(OCTAVES + 16 <= TWS_MATERN_ROW, "a window must fit after the last octave");

static tws_status check_value(int64_t set, const char *name, double value, double low,
                              double high) {
  TWS_REQUIRE(value >= low && value <= high,
              "parameter set %" PRId64 ": %s is %g; it must be from %g to %g", set, name, value,
              low, high);
  return TWS_OK;
}

tws_status tws_sets_check(const tws_matern *sets, int64_t count, int64_t sets_before,
                          tws_type type) {
  if (count > 0) TWS_GIVEN(sets);
  const double reach = type == TWS_F64 ? 1e100 : 1e15;
  for (int64_t i = 0; i < count; i++) {
    const tws_matern *set = &sets[i];
    const int64_t number = sets_before + i + 1;
    TWS_REQUIRE((set->shape >= 0.05 && set->shape <= 1000) || set->shape == HUGE_VAL,
                "parameter set %" PRId64 ": shape is %g; it must be from 0.05 to 1000, or inf",
                number, set->shape);
    TWS_TRY(check_value(number, "range", set->range, 1e-300, 1e300));
    TWS_TRY(check_value(number, "variance", set->variance, 1 / reach, reach));
    TWS_TRY(check_value(number, "nugget", set->nugget, 0, reach));
    TWS_TRY(check_value(number, "aniso_ratio", set->aniso_ratio, 1 / reach, reach));
    TWS_TRY(check_value(number, "aniso_angle", set->aniso_angle, -1e6, 1e6));
  }
  return TWS_OK;
}

tws_status tws_matern_check(const tws_matern *sets, int64_t count, tws_type type) {
  return tws_sets_check(sets, count, 0, type);
}

static int64_t term_count(tws_type type) {
  return type == TWS_F64 ? TWS_MATERN_TERMS_F64 : TWS_MATERN_TERMS_F32;
}

tws_status tws_covariance_reserve(tws_call *call, tws_covariance *covariance, int64_t count) {
  covariance->record = TWS_MATERN_HEADER + TWS_MATERN_ROW * term_count(covariance->type);
  TWS_TEMPORARY(call, covariance->host_records, count * covariance->record);
  TWS_TEMPORARY(call, covariance->nodes, count * OCTAVES * NODES);
  TWS_TEMPORARY(call, covariance->shapes, count * OCTAVES);
  TWS_TEMPORARY(call, covariance->fits, count * OCTAVES);
  return tws_call_buffer(call, (double)(count * covariance->record * tws_size_of(covariance->type)),
                         &covariance->records);
}

// The k with 2^k <= x < 2^(k + 1), within limits.
static int octave_of(double x, int lowest, int highest) {
  return ilogb(fmin(fmax(x, ldexp(1, lowest)), ldexp(1, highest)));
}

// Writes a record's header, which spans the octaves that these points can reach.
static void describe(const tws_covariance *covariance, const tws_matern *set, double *record) {
  const double reach = covariance->type == TWS_F64 ? 1e150 : 1e18;
  const double along = fmin(covariance->unit / set->range, reach),
               aside = fmin(covariance->unit / set->range * set->aniso_ratio, reach);
  double sine, cosine;
  tws_sincos_turns(set->aniso_angle * TWS_TURNS_PER_RADIAN, &sine, &cosine);
  const double turn[4] = {along * cosine, -along * sine, aside * sine, aside * cosine};
  const double up = covariance->axes == 3 ? fmin(along * covariance->vertical_ratio, reach) : along;
  memcpy(record + TWS_MATERN_TURN, turn, sizeof turn);
  record[TWS_MATERN_VERTICAL] = up;

  // Beyond this the correlation is below exp(-100), whatever the shape.
  const double end = 7.5 + 110 / sqrt(8 * set->shape);
  const int bottom = covariance->type == TWS_F64 ? LOWEST_F64 : LOWEST_F32,
            top = octave_of(end, bottom, HIGHEST - 1);
  const int lowest =
      octave_of(0.99 * covariance->nearest * fmin(fmin(along, aside), up), bottom, top);
  const int highest =
      octave_of(1.01 * covariance->farthest * fmax(fmax(along, aside), up), lowest, top);
  record[TWS_MATERN_VARIANCE] = set->variance;
  record[TWS_MATERN_NUGGET] = set->nugget;
  record[TWS_MATERN_LOWEST] = ldexp(1, lowest);
  record[TWS_MATERN_HIGHEST] = fmin(ldexp(2, highest), end);
  record[TWS_MATERN_POWER] = fmin(set->shape, 1);
}

static void tabulate(tws_chebyshev *table) {
  memset(table, 0, sizeof *table);
  for (int32_t k = 0; k < NODES; k++) {
    for (int32_t j = 0; j < NODES; j++) {
      double sine;
      tws_sincos_turns(k * (j + 0.5) / (2 * NODES), &sine, &table->at_node[j][k]);
      if (k >= 2)
        table->powers[k][j] =
            (j > 0 ? 2 * table->powers[k - 1][j - 1] : 0) - table->powers[k - 2][j];
    }
    if (k < 2) table->powers[k][k] = 1;
  }
}

static int64_t octave_count(const double *record) {
  return ilogb(nextafter(record[TWS_MATERN_HIGHEST], 0)) - ilogb(record[TWS_MATERN_LOWEST]) + 1;
}

// 1 - correlation at the foot of the first octave.
static double drop_of(const double *polynomial, int64_t terms) {
  double logarithm = 0, whole;
  for (int64_t power = terms - 1; power >= 0; power--)
    logarithm = polynomial[power * TWS_MATERN_ROW] - logarithm;
  return fmax(-tws_expm1(fmax(logarithm, -700), &whole), 0);
}

// Lists the polynomials to fit, and returns their number. One depends only on the shape and the
// octave, so the sets of a grid of parameters share them.
static int32_t list_fits(tws_covariance *covariance, const tws_chebyshev *table,
                         const tws_matern *sets, int64_t count) {
  int32_t listed = 0;
  for (int64_t i = 0; i < count; i++) {
    const double *record = covariance->host_records + i * covariance->record;
    int32_t *fits = covariance->fits + i * OCTAVES;
    int64_t alike = i - 1;
    while (alike >= 0 && sets[alike].shape != sets[i].shape)
      alike--;
    for (int octave = 0; octave < OCTAVES; octave++)
      fits[octave] = alike < 0 ? -1 : covariance->fits[alike * OCTAVES + octave];
    const tws_matern_shape shape = {sets[i].shape, tws_factorial_rest(fmin(sets[i].shape, 1e300))};
    fits += ilogb(record[TWS_MATERN_LOWEST]) - LOWEST_F64;
    double half = record[TWS_MATERN_LOWEST] / 2;
    for (int64_t octave = 0, own = octave_count(record); octave < own; octave++, half *= 2) {
      if (fits[octave] >= 0) continue;
      covariance->shapes[listed] = shape;
      for (int32_t j = 0; j < NODES; j++)
        covariance->nodes[(int64_t)listed * NODES + j] = (table->at_node[j][1] + 3) * half;
      fits[octave] = listed++;
    }
  }
  return listed;
}

tws_status tws_covariance_sets(tws_call *call, tws_covariance *covariance, const tws_matern *sets,
                               int64_t count) {
  tws_chebyshev table;
  tabulate(&table);
  const int64_t terms = term_count(covariance->type);
  for (int64_t i = 0; i < count; i++) {
    TWS_REQUIRE(!covariance->lonlat || sets[i].aniso_ratio == 1,
                "aniso_ratio is %g; with longitudes and latitudes it must be 1",
                sets[i].aniso_ratio);
    describe(covariance, &sets[i], covariance->host_records + i * covariance->record);
  }
  // This set-up needs f64, which the device may lack, so it always runs on the CPU.
  const tws_matern_fit_arguments args = {terms};
  TWS_TRY(tws_launch_on(
      call->context->host,
      &(tws_launch){.kernel = &fit_kernel,
                    TWS_ARGUMENTS(args),
                    .buffers = {{covariance->nodes, 0}, {covariance->shapes, 0}, {&table, 0}},
                    .items = list_fits(covariance, &table, sets, count),
                    .cost = 3000}));
  for (int64_t i = 0; i < count; i++) {
    double *record = covariance->host_records + i * covariance->record;
    const int32_t *fits =
        covariance->fits + i * OCTAVES + ilogb(record[TWS_MATERN_LOWEST]) - LOWEST_F64;
    for (int64_t octave = 0, own = octave_count(record); octave < own; octave++)
      for (int64_t power = 0; power < terms; power++)
        record[TWS_MATERN_HEADER + power * TWS_MATERN_ROW + octave] =
            covariance->nodes[(int64_t)fits[octave] * NODES + power];
    record[TWS_MATERN_DROP] = drop_of(record + TWS_MATERN_HEADER, terms);
  }
  return tws_view_write(
      call, tws_dense_view(covariance->records, covariance->type, count, 1, covariance->record),
      covariance->host_records);
}

tws_status tws_covariance_of_lags(tws_call *call, const tws_matern *set, double nearest,
                                  tws_covariance *covariance) {
  *covariance = (tws_covariance){TWS_F64,   .axes = 3,          .vertical_ratio = 1,
                                 .unit = 1, .nearest = nearest, .farthest = HUGE_VAL};
  TWS_TRY(tws_covariance_reserve(call, covariance, 1));
  return tws_covariance_sets(call, covariance, set, 1);
}

tws_status tws_covariance_fill(tws_call *call, const tws_covariance *covariance, int32_t rows,
                               int32_t columns, int32_t flags, tws_view out) {
  return tws_covariance_fill_from(call, covariance, rows, 0, columns, flags, out);
}

tws_status tws_covariance_fill_from(tws_call *call, const tws_covariance *covariance, int32_t rows,
                                    int64_t first, int32_t columns, int32_t flags, tws_view out) {
  const tws_matern_arguments args = {out.rows,
                                     out.columns,
                                     covariance->sites[rows].count,
                                     covariance->axes,
                                     tws_imin(tws_span(call->backend, 8192), out.columns),
                                     flags & TWS_LOWER_ONLY,
                                     flags & TWS_WITH_NUGGET,
                                     covariance->record,
                                     out.strides};
  return tws_call_launch_part(
      call, &(tws_launch){.kernel = &entry_kernels[out.type],
                          TWS_ARGUMENTS(args),
                          .buffers = {out.at,
                                      tws_after(covariance->sites[rows].on_backend,
                                                first * tws_size_of(out.type)),
                                      covariance->sites[columns].on_backend, covariance->records},
                          .items = out.batch * out.rows * tws_pieces(out.columns, args.span),
                          .cost = 30 + 3 * (double)args.span});
}

enum { MAX_SETS_IN_BATCH = 256 };

static tws_status covariances(tws_call *call, const tws_points *points, const tws_points *others,
                              const tws_matern *sets, tws_array *out) {
  tws_shape shape = out->shape;
  tws_view view;
  tws_covariance covariance = {.type = shape.type};
  TWS_TRY(tws_points_count(points, "points", &shape.rows));
  TWS_TRY(tws_points_count(others ? others : points, "other points", &shape.columns));
  TWS_TRY(tws_real_view(call, out, "out", shape, TWS_WRITE, &view));
  TWS_TRY(tws_sets_check(sets, shape.batch, 0, shape.type));
  TWS_TRY(tws_covariance_points(call, points, others, &covariance));
  TWS_TRY(tws_covariance_reserve(call, &covariance, tws_imin(shape.batch, MAX_SETS_IN_BATCH)));
  for (int64_t first = 0; first < shape.batch; first += MAX_SETS_IN_BATCH) {
    const int64_t count = tws_imin(MAX_SETS_IN_BATCH, shape.batch - first);
    TWS_TRY(tws_covariance_sets(call, &covariance, sets + first, count));
    TWS_TRY(tws_covariance_fill(call, &covariance, 0, others ? 1 : 0, others ? 0 : TWS_WITH_NUGGET,
                                tws_matrices(view, first, count)));
    TWS_TRY(tws_call_report(call, (double)(first + count) / (double)shape.batch));
  }
  return TWS_OK;
}

tws_status tws_matern_covariance(const tws_points *points, const tws_points *others,
                                 const tws_matern *sets, tws_array *out) {
  TWS_GIVEN(out);
  tws_call call;
  tws_call_begin(&call, out->context);
  return tws_call_end(&call, covariances(&call, points, others, sets, out));
}
