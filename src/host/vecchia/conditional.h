// A field of mean zero at some points, given noisy data at others, by Vecchia's approximation.
//
// The points follow the data in the order, and may be each other's neighbours.
// Data alone would serve badly in a wide gap, where a point's nearest data
// all lie on one side of it.
#ifndef TWS_HOST_VECCHIA_CONDITIONAL_H
#define TWS_HOST_VECCHIA_CONDITIONAL_H

#include "vecchia.h"

typedef struct {
  tws_vecchia vecchia;
  tws_view rows; // (a few rows, data and points), in the kernel order
  double *host_rows;
} tws_conditional;

// `data` may be NULL, and the points then have the nugget. No later call may bring more than
// `max_rows` rows.
tws_status tws_conditional_open(tws_call *call, const tws_stations *data, const tws_points *points,
                                int64_t neighbours, int64_t max_rows, tws_conditional *conditional);

// Kriges each row of `data`, of shape (rows, data), into a row of `means`, of shape (rows, points).
// Each variance is conditional on the point's nearest data only, so it is at least the exact
// kriging variance.
tws_status tws_conditional_krige(tws_call *call, tws_conditional *conditional,
                                 const tws_matern *set, const double *data, int64_t rows,
                                 double *means, double *variances);

// Finds each point's regression on the data and the earlier points, for tws_conditional_draw.
tws_status tws_conditional_prepare(tws_call *call, tws_conditional *conditional,
                                   const tws_matern *set);

// Replaces normals, of shape (rows, points), with conditional draws. Zeros become conditional
// means. Row r is conditioned on the values at data + r * data_pitch, or on zeros if `data` is
// NULL.
tws_status tws_conditional_draw(tws_call *call, const tws_conditional *conditional,
                                const tws_matern *set, const double *data, int64_t data_pitch,
                                int64_t rows, double *normals);

#endif
