// Checks of a Matérn model and its data, which every method of computing with them shares.
//
// The `shape` is the literature's smoothness, nu. The `range` is sqrt(8 nu) / kappa, where kappa is
// the inverse scale. At one range the correlation is near 0.14, whatever the shape.
#ifndef TWS_HOST_MATERN_MODEL_H
#define TWS_HOST_MATERN_MODEL_H

#include "host/geometry/stations.h"

#define TWS_PI 3.14159265358979323846

// Parameter sets, which may be one part of a larger job.
typedef struct {
  const tws_matern *sets;
  int64_t count;
  int64_t before; // how many sets of the job come before these; messages number the sets by it
} tws_set_list;

// Refuses the first invalid parameter.
tws_status tws_sets_check(tws_set_list list, tws_type type);

// Refuses a mean or a value that is not finite, or too large for the type. `data` may be NULL.
tws_status tws_observations_check(const tws_observations *data, double mean, tws_type type);

// Each station's mean of the values, less the field's mean.
tws_status tws_residuals_of(tws_call *call, const tws_stations *stations, const double *values,
                            double mean, double **residuals);

typedef enum {
  TWS_DATA_POINTS,       // measurements, with the nugget as their noise
  TWS_FIELD_POINTS,      // points of an unconditional field, which has the nugget
  TWS_CONDITIONAL_POINTS // points of a field given data, which has no nugget
} tws_point_role;

// Refuses two equal points, unless every set gives them a nugget. Their covariance matrix is
// singular, though rounding could hide that from the factorisation.
tws_status tws_refuse_equal_points(tws_call *call, const tws_points *points, tws_point_role role,
                                   tws_set_list list);

#endif
