// Maximising a smooth function of a few coordinates by Newton's method. The derivatives are central
// differences, and all their points are evaluated as one batch.
#ifndef TWS_HOST_OPTIMISE_NEWTON_H
#define TWS_HOST_OPTIMISE_NEWTON_H

#include "host/core/call.h"

enum { TWS_COORDINATES = 8 };
// The most points in a batch.
enum { TWS_MAX_TRIALS = TWS_COORDINATES * (TWS_COORDINATES + 1) + 1 };

// A point, and the function's value there. The caller scales the coordinates so that a step of 1 is
// a large one.
typedef struct {
  double at[TWS_COORDINATES];
  double value; // -infinity where the function is not defined
} tws_trial;

typedef struct {
  // Sets the value of each trial.
  tws_status (*evaluate)(tws_call *call, void *user, tws_trial *trials, int32_t count);
  void *user;
  int64_t free; // a bit for each coordinate that may move
  // The bounds of the search. The differences also evaluate the function a little beyond them.
  double low[TWS_COORDINATES], high[TWS_COORDINATES];
} tws_objective;

// The derivatives with respect to the free coordinates alone.
typedef struct {
  int32_t count, coordinates[TWS_COORDINATES]; // which coordinates those are
  bool finite;
  double gradient[TWS_COORDINATES];
  // Minus the Hessian: its lower triangle, with rows TWS_COORDINATES apart.
  double curvature[TWS_COORDINATES * TWS_COORDINATES];
} tws_derivatives;

// If the `earlier` derivatives show two coordinates to be almost uncoupled, their mixed derivative
// is taken as 0, which saves two evaluations. `earlier` may be NULL.
tws_status tws_differentiate(tws_call *call, const tws_objective *objective,
                             const tws_trial *centre, const tws_derivatives *earlier,
                             tws_derivatives *found);

typedef struct {
  double tolerance;       // converged means that another step promises a smaller gain than this
  int64_t max_iterations; // in one call
  int64_t iterations;     // so far; each call adds its own
  bool converged;
} tws_ascent;

// Moves `best` uphill, and sets its value.
tws_status tws_maximise(tws_call *call, const tws_objective *objective, tws_trial *best,
                        tws_ascent *ascent);

#endif
