// The list of all cases.
#include "cases.h"

int32_t crossval_cases(crossval_case *cases) {
  crossval_case *next = crossval_add_algebra(crossval_add_draws(cases));
  next = crossval_add_models(crossval_add_grids(crossval_add_spatial(next)));
  return (int32_t)(crossval_add_generators(cases, next) - cases);
}
