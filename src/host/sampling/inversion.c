#include "inversion.h"

#include "host/inversion/table.h"
#include "kernels/sampling/inversion.h"

TWS_ONE_KERNEL(plain_kernel, tws_fill_inversion, 64);
TWS_ONE_KERNEL(general_kernel, tws_fill_any_inversion, 64);

// Below this, nearly every draw is beyond the range of doubles, or rounds to 1.
#define SMALLEST_SHAPE 1e-6

enum { LOCATION, SCALE, REST, ENTRIES };

struct tws_inversion {
  tws_density_kind density;
  int32_t shapes; // how many of the first parameters decide the table
  double factor; // of the first parameter, to give the density's; without shapes, the density's own
  int32_t link;  // for a table of d, or for any table if `always_links`
  bool always_links;
  tws_packer *pack; // NULL if the parameters are the location and the scale
};

static bool is_linked(const tws_fill *fill) {
  return fill->arguments.sizes[0] != TWS_LINK_NONE;
}

// The entries for a positive variable that is the standard one over `rate`, times `mean`. One of
// the two is 1.
static void scale_positive(const tws_fill *fill, double mean, double rate, double *entries) {
  const tws_density *density = &fill->density;
  const double centre = density->centre * mean / rate;
  entries[LOCATION] = entries[REST] = 0;
  entries[SCALE] = centre;
  if (is_linked(fill)) {
    entries[LOCATION] = tws_log(density->centre) + tws_log(mean) - tws_log(rate);
    entries[SCALE] = 1;
  } else if (density->is_narrow && isinf(centre)) {
    entries[LOCATION] = centre;
    entries[SCALE] = 0;
  } else if (density->is_narrow) {
    entries[LOCATION] = centre;
    entries[REST] = tws_fma_f64(-centre, rate, density->centre * mean) / rate;
  }
}

// The rate follows any shape. Without one, the variable is chi-squared.
static tws_status pack_gamma(tws_call *call, const tws_given *given, const tws_fill *fill,
                             double *entries) {
  const int32_t shapes = fill->family->inversion->shapes;
  const bool has_rate = tws_parameter_count(&fill->family->info) > shapes;
  scale_positive(fill, 1, has_rate ? given[shapes].values[0] : 0.5, entries);
  return TWS_OK;
}

static tws_status pack_invgauss(tws_call *call, const tws_given *given, const tws_fill *fill,
                                double *entries) {
  scale_positive(fill, given[0].values[0], 1, entries);
  return TWS_OK;
}

static tws_status pack_beta(tws_call *call, const tws_given *given, const tws_fill *fill,
                            double *entries) {
  const tws_density *density = &fill->density;
  const double a = density->shapes[0], b = density->shapes[1], centre = density->centre;
  entries[LOCATION] = entries[REST] = 0;
  entries[SCALE] = centre;
  if (is_linked(fill)) {
    entries[LOCATION] = tws_log(a) - tws_log(b);
    entries[SCALE] = 1;
  } else if (density->is_narrow) {
    // The rest is what rounding took from a / (a + b).
    const double sum = a + b, lost = fmin(a, b) - (sum - fmax(a, b));
    entries[LOCATION] = centre;
    entries[SCALE] = centre * density->complement;
    entries[REST] = tws_fma_f64(-centre, lost, tws_fma_f64(-centre, sum, a)) / sum;
  }
  return TWS_OK;
}

static tws_status pack_t(tws_call *call, const tws_given *given, const tws_fill *fill,
                         double *entries) {
  entries[LOCATION] = is_linked(fill) ? tws_log(fill->density.centre / 2) : 0;
  entries[SCALE] = 1;
  entries[REST] = is_linked(fill) ? fill->density.shapes[0] / 4 : 0;
  return TWS_OK;
}

// clang-format off
const tws_inversion
  tws_normal_inversion      = {TWS_NORMAL_DENSITY,   0, 0,   TWS_LINK_NONE,     false, NULL},
  tws_lognormal_inversion   = {TWS_NORMAL_DENSITY,   0, 0,   TWS_LINK_EXP,      true,  NULL},
  tws_exponential_inversion = {TWS_GAMMA_DENSITY,    0, 1,   TWS_LINK_EXP,      false, pack_gamma},
  tws_gamma_inversion       = {TWS_GAMMA_DENSITY,    1, 1,   TWS_LINK_EXP,      false, pack_gamma},
  tws_chisq_inversion       = {TWS_GAMMA_DENSITY,    1, 0.5, TWS_LINK_EXP,      false, pack_gamma},
  tws_beta_inversion        = {TWS_BETA_DENSITY,     2, 1,   TWS_LINK_LOGISTIC, false, pack_beta},
  tws_t_inversion           = {TWS_T_DENSITY,        1, 1,   TWS_LINK_SINH,     false, pack_t},
  tws_cauchy_inversion      = {TWS_T_DENSITY,        0, 1,   TWS_LINK_NONE,     false, NULL},
  tws_invgauss_inversion    = {TWS_INVGAUSS_DENSITY, 2, 1,   TWS_LINK_EXP,      false, pack_invgauss};
// clang-format on

void tws_fill_by_inversion(tws_fill *fill) {
  fill->inverts = true;
  fill->paired = false;
  fill->kernel = &general_kernel;
  fill->pack = fill->family->inversion->pack;
  if (fill->pack) fill->entries = ENTRIES;
  fill->cost = 1.5;
  fill->arguments.sizes[2] = fill->type == TWS_F32;
}

int32_t tws_inversion_shapes(const tws_fill *fill) {
  return fill->family->inversion->shapes;
}

static tws_status refuse(const tws_fill *fill, const tws_given *given) {
  const char *second = tws_inversion_shapes(fill) == 2
                           ? TWS_TEXT(" and %s = %g", fill->names[1], given[1].values[0])
                           : "";
  return TWS_FAIL(TWS_ERROR_ARGUMENT,
                  "%s: with %s = %g%s, the quantiles are too steep for the method 'inversion'; use "
                  "the method 'standard'",
                  fill->family->info.name, fill->names[0], given[0].values[0], second);
}

tws_status tws_inversion_load(tws_call *call, const tws_given *given, tws_fill *fill) {
  const tws_inversion *how = fill->family->inversion;
  double first = how->shapes ? how->factor * given[0].values[0] : how->factor,
         second = how->shapes == 2 ? given[1].values[0] : 0;
  if (how->density == TWS_INVGAUSS_DENSITY) {
    first = fmin(second / first, 1e300);
    second = 0;
  } else if (how->shapes && (how->shapes == 2 ? fmin(first, second) : first) < SMALLEST_SHAPE) {
    return refuse(fill, given);
  }
  const tws_quantile_table *table;
  fill->density = tws_density_of(how->density, first, second);
  TWS_TRY(tws_quantile_table_for(call, &fill->density, fill->generator, &table));
  if (!table) return refuse(fill, given);
  fill->tables[TWS_FILL_CUBICS - TWS_FILL_TABLE] = tws_start_of(table->cubics);
  fill->arguments.sizes[0] = table->is_linked || how->always_links ? how->link : TWS_LINK_NONE;
  fill->arguments.sizes[1] = table->bits;
  if (!is_linked(fill) && fill->type == TWS_F64) fill->kernel = &plain_kernel;
  return TWS_OK;
}
