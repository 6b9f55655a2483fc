// The empirical variogram of a fit's residuals, with the fitted curve.
#ifndef TWS_CLI_OUTPUT_VARIOGRAM_H
#define TWS_CLI_OUTPUT_VARIOGRAM_H

#include "canvas.h"
#include "cli/input/points.h"

void draw_variogram(figure target, const survey *data, const tws_fit *fit,
                    const double *coefficients);

#endif
