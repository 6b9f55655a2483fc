// The library's kernels. The build compiles this file for each instruction set and precision.
#define TWS_CORE_KERNELS
#define TWS_GENERATOR TWS_ANY_GENERATOR
#include <twinstream/draw.h>

#include "kernels/library.h"
