// Gaussian random fields with Matérn covariance. docs/fields.md has the formulas.
#ifndef TWINSTREAM_FIELD_H
#define TWINSTREAM_FIELD_H

#include "array.h"
#include "streams.h"

TWS_BEGIN

// Points: a list, or, if x is NULL, a plane grid in row-major order whose row 0 is north.
typedef struct tws_points {
  const double *x, *y;
  int64_t count;
  int64_t rows, columns;
  double cell;
  double west, south; // where the first point of the last row lies
} tws_points;

static inline tws_points tws_point_list(const double *x, const double *y, int64_t count) {
  const tws_points points = {x, y, count, 0, 0, 0, 0, 0};
  return points;
}

// In a list, these values of `rows` mark points that do not lie in a plane.
enum { TWS_POINTS_LONLAT = -0x4c4c4c4c, TWS_POINTS_3D = -0x33333333 };

// `xyz` holds all x, then all y, then all z.
static inline tws_points tws_point_list_3d(const double *xyz, int64_t count) {
  const tws_points points = {xyz, xyz + count, count, TWS_POINTS_3D, 0, 0, 0, 0};
  return points;
}

// Degrees. Distances are chords through a sphere of the Earth's size, in km, with no anisotropy.
static inline tws_points tws_point_lonlat(const double *longitude, const double *latitude,
                                          int64_t count) {
  const tws_points points = {longitude, latitude, count, TWS_POINTS_LONLAT, 0, 0, 0, 0};
  return points;
}

static inline tws_points tws_point_grid(int64_t rows, int64_t columns, double cell) {
  const tws_points points = {NULL, NULL, 0, rows, columns, cell, 0, 0};
  return points;
}

// One parameter set. Start from tws_matern_set, as zero is no default here.
typedef struct tws_matern {
  double shape; // 0.05 to 1000, or INFINITY
  double range, variance, nugget;
  double aniso_ratio, aniso_angle; // radians
} tws_matern;

static inline tws_matern tws_matern_set(double shape, double range) {
  const tws_matern set = {shape, range, 1, 0, 1, 0};
  return set;
}

typedef struct tws_observations {
  tws_points points;
  const double *values;
} tws_observations;

typedef struct tws_field_options {
  int64_t exact; // as in tws_linalg_options
  double mean;
  const tws_observations *given; // condition on these; the nugget is then their noise
  int64_t shared_normals;        // tws_field_sample: if not 0, all sets use the same z
  int64_t type;                  // tws_field_loglik: the tws_type to compute in
  int64_t sets_before;           // added to set numbers in messages, if you divide a job
  double jitter; // this times the variance is added to the points' diagonal before factoring
  // If not 0, each point is conditioned on this many near ones alone (Vecchia, 1988). That takes
  // time and memory in step with the points, is always exact, and is for f64 only.
  int64_t neighbours;
  double vertical_ratio; // multiplies every third coordinate; 0 means 1
  int64_t reserved[3];
} tws_field_options;

// Refuses the first invalid parameter, naming its set from 1. The calls below do so too.
TWS_API tws_status tws_matern_check(const tws_matern *sets, int64_t count, tws_type type);

// In the calls below, `sets` has one entry for each matrix of the output's batch. An invalid
// parameter is TWS_ERROR_ARGUMENT, a job too large is TWS_ERROR_MEMORY, and equal points without a
// nugget are TWS_ERROR_NOT_POSITIVE_DEFINITE; all three come before any work.

// Covariances of shape (sets, points, others). NULL `others` are the points themselves, and only
// then is the nugget added to the diagonal. The bits are the same on every backend.
TWS_API tws_status tws_matern_covariance(const tws_points *points, const tws_points *others,
                                         const tws_matern *sets, tws_array *out);

// The same with options, of which only `vertical_ratio` applies.
TWS_API tws_status tws_field_covariance(const tws_points *points, const tws_points *others,
                                        const tws_matern *sets, const tws_field_options *options,
                                        tws_array *out);

// Fields of shape (sets, draws, points). The streams move as for one flat normal fill of that
// shape, or of (draws, points) with shared normals.
TWS_API tws_status tws_field_sample(tws_streams *streams, const tws_points *points,
                                    const tws_matern *sets, const tws_field_options *options,
                                    tws_array *out);

// The same from normals of your own, which it replaces with the fields.
TWS_API tws_status tws_field_transform(const tws_points *points, const tws_matern *sets,
                                       const tws_field_options *options, tws_array *values);

// The mean and variance at the points given options->given, each of shape (sets, 1, points).
TWS_API tws_status tws_field_krige(const tws_points *points, const tws_matern *sets,
                                   const tws_field_options *options, tws_array *mean,
                                   tws_array *variance);

// The log-likelihood of the data under each of `count` sets.
TWS_API tws_status tws_field_loglik(tws_context *context, const tws_observations *data,
                                    const tws_matern *sets, int64_t count,
                                    const tws_field_options *options, double *loglik);

TWS_END

#endif
