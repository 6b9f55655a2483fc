#include "table.h"

#include "kernels/matern/matern.h"
#include "kernels/math/sincos.h"

TWS_ONE_KERNEL(interpolation_kernel, tws_matern_interpolate, 64);

// Octave k holds the distances from 2^k to 2^(k + 1) ranges. Below the lowest octave, 1 -
// correlation is taken as a power of the distance.
enum { LOWEST_OCTAVE_F64 = -28, LOWEST_OCTAVE_F32 = -14, END_OCTAVE = 8 };
enum { OCTAVES = END_OCTAVE - LOWEST_OCTAVE_F64, NODES = TWS_MATERN_NODES };

_Static_assert(OCTAVES + 16 <= TWS_MATERN_ROW, "a window must fit after the last octave");

static int64_t term_count(tws_type type) {
  return type == TWS_F64 ? TWS_MATERN_TERMS_F64 : TWS_MATERN_TERMS_F32;
}

tws_status tws_table_reserve(tws_call *call, tws_type type, int64_t max_sets,
                             tws_matern_table *table) {
  *table = (tws_matern_table){type,
                              .record_size = TWS_MATERN_HEADER + TWS_MATERN_ROW * term_count(type)};
  TWS_TEMPORARY(call, table->host_records, max_sets * table->record_size);
  TWS_TEMPORARY(call, table->polynomials, max_sets * OCTAVES * NODES);
  TWS_TEMPORARY(call, table->shapes, max_sets * OCTAVES);
  TWS_TEMPORARY(call, table->polynomial_of, max_sets * OCTAVES);
  return tws_call_buffer(call, (double)(max_sets * table->record_size * tws_size_of(type)),
                         &table->records);
}

// The k with 2^k <= x < 2^(k + 1), kept within the limits.
static int octave_of(double x, int lowest, int highest) {
  return ilogb(fmin(fmax(x, ldexp(1, lowest)), ldexp(1, highest)));
}

// Writes a record's header: the map from coordinates to ranges, and the span of the octaves.
static void write_header(tws_type type, tws_distances distances, const tws_matern *set,
                         double *record) {
  // The ranges in one unit of the coordinates: along the angle, across it, and upwards.
  const double largest = type == TWS_F64 ? 1e150 : 1e18;
  const double along = fmin(distances.unit / set->range, largest),
               across = fmin(distances.unit / set->range * set->aniso_ratio, largest),
               up = fmin(along * distances.vertical_ratio, largest);
  double sine, cosine;
  tws_sincos_turns(set->aniso_angle * TWS_TURNS_PER_RADIAN, &sine, &cosine);
  const double rotation[4] = {along * cosine, -along * sine, across * sine, across * cosine};
  memcpy(record + TWS_MATERN_ANISOTROPY, rotation, sizeof rotation);
  record[TWS_MATERN_VERTICAL] = up;

  // Beyond `support` ranges the correlation is below exp(-100), whatever the shape.
  const double support = 7.5 + 110 / sqrt(8 * set->shape);
  const int bottom = type == TWS_F64 ? LOWEST_OCTAVE_F64 : LOWEST_OCTAVE_F32,
            top = octave_of(support, bottom, END_OCTAVE - 1);
  const int lowest =
      octave_of(0.99 * distances.nearest * fmin(fmin(along, across), up), bottom, top);
  const int highest =
      octave_of(1.01 * distances.farthest * fmax(fmax(along, across), up), lowest, top);
  record[TWS_MATERN_VARIANCE] = set->variance;
  record[TWS_MATERN_NUGGET] = set->nugget;
  record[TWS_MATERN_LOWEST] = ldexp(1, lowest);
  record[TWS_MATERN_HIGHEST] = fmin(ldexp(2, highest), support);
  record[TWS_MATERN_POWER] = fmin(set->shape, 1);
}

static int64_t octave_count(const double *record) {
  return ilogb(nextafter(record[TWS_MATERN_HIGHEST], 0)) - ilogb(record[TWS_MATERN_LOWEST]) + 1;
}

// The entries of table->polynomial_of for one set, from its record's first octave on.
static int32_t *polynomials_of_set(const tws_matern_table *table, int64_t set) {
  const double *record = table->host_records + set * table->record_size;
  return table->polynomial_of + set * OCTAVES + ilogb(record[TWS_MATERN_LOWEST]) -
         LOWEST_OCTAVE_F64;
}

// The Chebyshev polynomials' values at the Chebyshev nodes, and their coefficients in powers of x.
static void tabulate_chebyshev(tws_chebyshev *basis) {
  memset(basis, 0, sizeof *basis);
  for (int32_t k = 0; k < NODES; k++) {
    for (int32_t j = 0; j < NODES; j++) {
      double sine;
      tws_sincos_turns(k * (j + 0.5) / (2 * NODES), &sine, &basis->at_node[j][k]);
      if (k >= 2)
        basis->powers[k][j] =
            (j > 0 ? 2 * basis->powers[k - 1][j - 1] : 0) - basis->powers[k - 2][j];
    }
    if (k < 2) basis->powers[k][k] = 1;
  }
}

// Lists the polynomials to fit, with their nodes, and returns how many there are. A polynomial
// depends only on the shape and the octave, so sets of equal shape share them.
static int32_t list_polynomials(tws_matern_table *table, const tws_chebyshev *basis,
                                const tws_matern *sets, int64_t count) {
  int32_t listed = 0;
  for (int64_t i = 0; i < count; i++) {
    const double *record = table->host_records + i * table->record_size;
    int64_t same_shape = i - 1;
    while (same_shape >= 0 && sets[same_shape].shape != sets[i].shape)
      same_shape--;
    for (int octave = 0; octave < OCTAVES; octave++)
      table->polynomial_of[i * OCTAVES + octave] =
          same_shape < 0 ? -1 : table->polynomial_of[same_shape * OCTAVES + octave];
    const tws_matern_shape shape = {sets[i].shape, tws_factorial_rest(fmin(sets[i].shape, 1e300))};
    int32_t *rows = polynomials_of_set(table, i);
    double half_width = record[TWS_MATERN_LOWEST] / 2;
    for (int64_t octave = 0, end = octave_count(record); octave < end; octave++, half_width *= 2) {
      if (rows[octave] >= 0) continue;
      table->shapes[listed] = shape;
      // An octave's midpoint is three times its half width.
      for (int32_t j = 0; j < NODES; j++)
        table->polynomials[(int64_t)listed * NODES + j] = (basis->at_node[j][1] + 3) * half_width;
      rows[octave] = listed++;
    }
  }
  return listed;
}

// 1 - correlation at the start of a record's first octave, where its polynomial's variable is -1.
static double first_drop(const double *coefficients, int64_t terms) {
  double logarithm = 0, exponential;
  for (int64_t power = terms - 1; power >= 0; power--)
    logarithm = coefficients[power * TWS_MATERN_ROW] - logarithm;
  return fmax(-tws_expm1(fmax(logarithm, -700), &exponential), 0);
}

tws_status tws_table_load(tws_call *call, tws_matern_table *table, tws_distances distances,
                          const tws_matern *sets, int64_t count) {
  const int64_t terms = term_count(table->type);
  tws_chebyshev basis;
  tabulate_chebyshev(&basis);
  for (int64_t i = 0; i < count; i++)
    write_header(table->type, distances, &sets[i], table->host_records + i * table->record_size);
  // Fitting needs f64, which the device may lack, so it always runs on the CPU.
  const tws_matern_interpolate_arguments args = {terms};
  TWS_TRY(tws_launch_on(
      call->context->host,
      &(tws_launch){.kernel = &interpolation_kernel,
                    TWS_ARGUMENTS(args),
                    .buffers = {{table->polynomials, 0}, {table->shapes, 0}, {&basis, 0}},
                    .items = list_polynomials(table, &basis, sets, count),
                    .cost = 3000}));
  for (int64_t i = 0; i < count; i++) {
    double *record = table->host_records + i * table->record_size;
    const int32_t *rows = polynomials_of_set(table, i);
    for (int64_t octave = 0, end = octave_count(record); octave < end; octave++)
      for (int64_t power = 0; power < terms; power++)
        record[TWS_MATERN_HEADER + power * TWS_MATERN_ROW + octave] =
            table->polynomials[(int64_t)rows[octave] * NODES + power];
    record[TWS_MATERN_DROP] = first_drop(record + TWS_MATERN_HEADER, terms);
  }
  return tws_view_write(call,
                        tws_dense_view(table->records, table->type, count, 1, table->record_size),
                        table->host_records);
}

tws_status tws_record_for_lags(tws_call *call, const tws_matern *set, double nearest,
                               tws_address *record) {
  tws_matern_table table;
  TWS_TRY(tws_table_reserve(call, TWS_F64, 1, &table));
  *record = table.records;
  return tws_table_load(call, &table, (tws_distances){1, nearest, HUGE_VAL, 1}, set, 1);
}
