// What the mixture's host code and its kernel agree on.
#ifndef TWS_MODELS_MIXTURE_LAYOUT_H
#define TWS_MODELS_MIXTURE_LAYOUT_H

#include <twinstream/draw.h>

// A row's features are 1, then y_i y_j for j <= i, then y_i if groups have means. Their sums by
// group are all that a chain must remember, and a group's log density is linear in them.
// Rows come in blocks, and the features after the first in chunks; zeros fill both up.
#define MIXTURE_BLOCK 4
#define MIXTURE_CHUNK 6

typedef struct {
  int64_t chains, rows, d, groups, features, means;
  int64_t first, end; // the sweeps of this launch; warm-up sweeps are negative
  int64_t fresh;      // whether rows are still to be dealt to groups at random
  int64_t thin, iterations, parameters;
  uint64_t concentration, mean_weight;
} mixture_arguments;

enum { MIXTURE_FEATURES = 1, MIXTURE_SUMS, MIXTURE_DRAWS };

// Where things start in a lane's scratch memory.
typedef struct {
  int64_t sums, slopes;                         // groups x features each
  int64_t totals;                               // groups x MIXTURE_BLOCK
  int64_t weights, traces;                      // one for each group
  int64_t covariances, centres;                 // d x d, and d, for each group
  int64_t factor, bartlett, root, inverse_root; // d x d each
  int64_t end;
} mixture_places;

TWS_INLINE mixture_places mixture_places_of(const mixture_arguments *args) {
  const int64_t groups = args->groups, square = args->d * args->d;
  mixture_places at;
  at.sums = 0;
  at.slopes = groups * args->features;
  at.totals = 2 * at.slopes;
  at.weights = at.totals + groups * MIXTURE_BLOCK;
  at.traces = at.weights + groups;
  at.covariances = at.traces + groups;
  at.centres = at.covariances + groups * square;
  at.factor = at.centres + groups * args->d;
  at.bartlett = at.factor + square;
  at.root = at.bartlett + square;
  at.inverse_root = at.root + square;
  at.end = at.inverse_root + square;
  return at;
}

TWS_INLINE int64_t mixture_product_feature(int64_t i, int64_t j) {
  return 1 + i * (i + 1) / 2 + j;
}

#endif
