// The kernels that serve the library alone. The distributions are in <twinstream/draw.h>.
#ifdef TWS_CORE_KERNELS

#include "fft/stage_cpu.h"
#include "fft/stage_gpu.h"
#include "embedding/grid_kriging.h"
#include "matern/matern.h"
#include "matern/polynomials.h"
#include "embedding/torus.h"
#include "vecchia/vecchia.h"
#include "dense/map.h"
#include "dense/multiply.h"
#include "dense/reduce.h"
#include "dense/triangle.h"
#include "sampling/inversion.h"
#include "sampling/place.h"
#include "sampling/small_factor.h"
#include "fisher/tally.h"
#include "sampling/transpose.h"

// Sparse matrices are in f64 alone.
#if TWS_REAL_BITS == 64
#include "sparse/factor.h"
#include "sparse/factor_sets.h"
#include "sparse/inverse.h"
#include "sparse/permute.h"
#include "sparse/product.h"
#include "sparse/solve.h"
#endif

#endif
