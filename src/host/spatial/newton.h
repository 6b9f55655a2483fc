// Maximising a smooth function of a few coordinates by Newton's method. Derivatives are central
// differences, whose points make one batch.
#ifndef TWS_HOST_SPATIAL_NEWTON_H
#define TWS_HOST_SPATIAL_NEWTON_H

#include "host/call.h"

enum {
  TWS_COORDINATES = TWS_FIT_PARAMETERS,
  TWS_MAX_TRIALS = TWS_COORDINATES * (TWS_COORDINATES + 1) + 1
};

// Coordinates are scaled so that a step of 1 is a large one.
typedef struct {
  double at[TWS_COORDINATES];
  double value; // -infinity where the function is not defined
} tws_trial;

typedef struct {
  tws_status (*evaluate)(void *user, tws_trial *trials, int32_t count);
  void *user;
  int64_t moving;                                     // a bit for each coordinate
  double low[TWS_COORDINATES], high[TWS_COORDINATES]; // the function is also tried a little beyond
} tws_objective;

// For the moving coordinates alone, in their order.
typedef struct {
  int32_t count, coordinates[TWS_COORDINATES];
  bool sound;
  double gradient[TWS_COORDINATES];
  double curvature[TWS_COORDINATES * TWS_COORDINATES]; // minus the second derivatives
} tws_derivatives;

// Pairs of coordinates that `earlier`, unless NULL, shows to be all but independent are taken as
// such.
tws_status tws_differentiate(const tws_objective *objective, const tws_trial *centre,
                             const tws_derivatives *earlier, tws_derivatives *found);

typedef struct {
  double tolerance;                    // on the gain that another step would bring
  int64_t most_iterations, iterations; // the second counts on from call to call
  bool converged;
} tws_ascent;

// Moves `best` uphill, and sets its value.
tws_status tws_maximise(const tws_objective *objective, tws_trial *best, tws_ascent *ascent);

#endif
