// A field of mean zero at some points, given its noisy values at others, by nearest neighbours. The
// points follow the data in the order, and are conditioned on each other too: in a wide gap, a
// point's nearest data all lie on one side.
#ifndef TWS_HOST_SPATIAL_CONDITIONING_H
#define TWS_HOST_SPATIAL_CONDITIONING_H

#include "host/fields/plan.h"
#include "vecchia.h"

typedef struct {
  tws_vecchia vecchia;
  tws_view values; // a few rows at a time
  double *on_host;
} tws_conditioning;

// `data` may be NULL. `rows` is the most that a later call will bring.
tws_status tws_conditioning_open(tws_call *call, const tws_points *data, const tws_points *points,
                                 int64_t neighbours, int64_t rows, tws_conditioning *conditioning);
// The same for a call of field.h, with its data less its mean, or NULL.
tws_status tws_conditioning_for(const tws_field_request *request, int64_t rows,
                                tws_conditioning *conditioning, double **residuals);

// The means for each row of values at the data. The variances go by the nearest data alone, so they
// err upwards.
tws_status tws_conditional_means(tws_conditioning *conditioning, const tws_matern *set,
                                 const double *data, int64_t rows, double *means,
                                 double *variances);

// Finds each point's regression on those before it.
tws_status tws_conditioning_weigh(tws_conditioning *conditioning, const tws_matern *set);

// With those regressions, replaces rows of normals with draws, or rows of zeros with means. Row r
// of the data starts at r * data_pitch; NULL data are zero.
tws_status tws_conditioning_apply(tws_conditioning *conditioning, const tws_matern *set,
                                  const double *data, int64_t data_pitch, int64_t rows,
                                  double *values);

#endif
