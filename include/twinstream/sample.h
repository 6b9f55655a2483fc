// Drawing random variates.
#ifndef TWINSTREAM_SAMPLE_H
#define TWINSTREAM_SAMPLE_H

#include "distributions.h"
#include "streams.h"

TWS_BEGIN

typedef struct tws_sample_options {
  // clrng's layout: element (r, c) comes from stream (r mod grid_rows) * grid_columns + c mod
  // grid_columns, and the matrix is padded to whole grids. For items of one value.
  int64_t grid_rows, grid_columns;
  // The names by which errors call the distribution's parameters, if not the family's own.
  const char *const *parameter_names;
  int64_t reserved[5];
} tws_sample_options;

// Fills `out`, in row-major order, with whole items: numbers, vectors, matrices or tables.
//
// By default item i comes from stream i mod S, and each stream moves only as far as its items
// need. So n1 items and then n2 equal n1 + n2 at once whenever S divides n1. Normals come from
// pairs of streams, which step together: S must be even.
//
// Invalid parameters are TWS_ERROR_ARGUMENT. A device without fp64 gives TWS_ERROR_UNAVAILABLE
// for TWS_F64 and for poisson, binomial, categorical and table.
TWS_API tws_status tws_sample(tws_streams *streams, tws_distribution distribution,
                              const tws_sample_options *options, tws_array *out);

// The same into plain memory, for `count` values.
TWS_API tws_status tws_sample_f64(tws_streams *streams, tws_distribution distribution,
                                  int64_t count, double *out);
TWS_API tws_status tws_sample_f32(tws_streams *streams, tws_distribution distribution,
                                  int64_t count, float *out);
TWS_API tws_status tws_sample_i64(tws_streams *streams, tws_distribution distribution,
                                  int64_t count, int64_t *out);

// Weighted sampling without replacement. Each of the `samples` rows of `out` gets k different
// numbers from 1 to `count`, in the order drawn. At each draw, the chance of a number that is left
// is in proportion to its weight. A row moves the streams as a flat fill of `count` exponentials
// does, with TWS_METHOD_FINE. It needs fp64.
TWS_API tws_status tws_sample_weighted(tws_streams *streams, const double *weights, int64_t count,
                                       int64_t k, int64_t samples, int64_t *out);

// The cost of drawing so many items from so many streams.
TWS_API tws_cost tws_sample_cost(int64_t streams, int64_t items, int64_t values_per_item);
// The same for an output of so many values. A distribution that has no item yet counts as numbers.
TWS_API tws_cost tws_values_cost(const tws_streams *streams, tws_distribution distribution,
                                 int64_t values);

// The shape of one item, with the family's type: 1 x 1, 1 x d or rows x columns.
TWS_API tws_status tws_distribution_item(tws_distribution distribution, tws_shape *item);

typedef struct tws_quantile_options {
  int64_t upper_tail; // if not 0, p is P(Z > x)
  int64_t reserved[7];
} tws_quantile_options;

// The standard normal quantile of each p in [0, 1], within 5 ulp. `out` may be `p`.
TWS_API tws_status tws_normal_quantile(const tws_array *p, const tws_quantile_options *options,
                                       tws_array *out);

TWS_END

#endif
