// The list of all cases.
#include "cases.h"

int32_t crossval_cases(crossval_size largest, crossval_case *cases) {
  crossval_case *end = crossval_add_algebra(crossval_add_draws(cases));
  end = crossval_add_models(crossval_add_grids(crossval_add_spatial(end)));
  end = crossval_add_generators(cases, end);
  end = crossval_add_embeddings(crossval_add_predictions(crossval_add_fits(end)));
  end = crossval_add_markov(end);
  int32_t count = 0;
  for (const crossval_case *spec = cases; spec < end; spec++)
    if (spec->size <= largest) cases[count++] = *spec;
  return count;
}
