// Matérn covariances between one or two groups of points, for a few parameter sets at a time.
#ifndef TWS_HOST_FIELDS_COVARIANCE_H
#define TWS_HOST_FIELDS_COVARIANCE_H

#include "kernels/fields/matern_fit.h"
#include "host/linalg/dense.h"

// Ends the refusal of a dense matrix that is too large.
#define TWS_NEIGHBOURS_ADVICE "With `neighbours` 30, memory grows only in step with the points"

typedef struct {
  double *x, *y, *z; // on the host, one after another; z is 0 in a plane
  int64_t count;
  tws_address on_backend;
} tws_sites;

typedef struct {
  tws_type type;
  tws_sites sites[2]; // the second may be empty
  int64_t axes;       // 2 or 3
  bool lonlat;
  double vertical_ratio; // for the sets that are loaded next
  double unit;           // the backend's coordinates are in this power of two
  double nearest;        // no two different points are closer, and
  double farthest;       // none are further apart, in that unit
  int64_t record;        // values for each set
  tws_address records;
  double *host_records, *nodes;
  tws_matern_shape *shapes; // of each polynomial to fit
  int32_t *fits;            // which of those serves each set and octave
} tws_covariance;

// The number of points. `name` is for the message.
tws_status tws_points_count(const tws_points *points, const char *name, int64_t *count);

// The coordinates alone. Longitudes and latitudes become points in space.
tws_status tws_sites_list(tws_call *call, const tws_points *points, tws_sites *sites);
// Refuses two groups whose coordinates are of different kinds.
tws_status tws_points_agree(const tws_points *first, const tws_points *second);

static inline int64_t tws_points_kind(const tws_points *points) {
  return points->x && (points->rows == TWS_POINTS_3D || points->rows == TWS_POINTS_LONLAT)
             ? points->rows
             : 0;
}

// Loads the points; `second` may be NULL.
tws_status tws_covariance_points(tws_call *call, const tws_points *first, const tws_points *second,
                                 tws_covariance *covariance);

// For each point of `sites`, the first equal one of `among`, or -1. Within one group, the first
// equal one that comes earlier.
tws_status tws_sites_match(tws_call *call, const tws_sites *sites, const tws_sites *among,
                           int64_t **matches);

tws_status tws_sets_check(const tws_matern *sets, int64_t count, int64_t sets_before,
                          tws_type type);

// Makes room for `count` sets at a time, after the points are loaded.
tws_status tws_covariance_reserve(tws_call *call, tws_covariance *covariance, int64_t count);
tws_status tws_covariance_sets(tws_call *call, tws_covariance *covariance, const tws_matern *sets,
                               int64_t count);

// Loads one set in f64, for kernels that find the lags themselves. No lag of theirs may be shorter
// than `nearest`, unless it is 0.
tws_status tws_covariance_of_lags(tws_call *call, const tws_matern *set, double nearest,
                                  tws_covariance *covariance);

enum { TWS_LOWER_ONLY = 1, TWS_WITH_NUGGET = 2 };

// Fills a matrix for each loaded set. `rows` and `columns` say which group of points each side has.
tws_status tws_covariance_fill(tws_call *call, const tws_covariance *covariance, int32_t rows,
                               int32_t columns, int32_t flags, tws_view out);
// The same for the rows from point `first` on.
tws_status tws_covariance_fill_from(tws_call *call, const tws_covariance *covariance, int32_t rows,
                                    int64_t first, int32_t columns, int32_t flags, tws_view out);

typedef struct {
  double low, high;
} tws_extent;

tws_extent tws_extent_of(const double *values, int64_t count);

#endif
