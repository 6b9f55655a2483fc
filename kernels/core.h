// The kernels that serve the library alone. The distributions are in <twinstream/draw.h>.
#ifdef TWS_CORE_KERNELS

#include "fft/stage_cpu.h"
#include "fft/stage_gpu.h"
#include "fields/grid_kriging.h"
#include "fields/matern.h"
#include "fields/matern_fit.h"
#include "fields/torus.h"
#include "fields/vecchia.h"
#include "linalg/map.h"
#include "linalg/multiply.h"
#include "linalg/reduce.h"
#include "linalg/triangle.h"
#include "place.h"
#include "tally.h"
#include "transpose.h"

#endif
