#include "pins.h"

#include <math.h>

// A node is vague if the constraints divide its variance by this much.
#define VAGUE 1e3

// Estimates each pivot's variance on the plane, as if the other nodes were independent.
static tws_status pin_vague_nodes(tws_call *call, const tws_symmetric *pattern,
                                  const double *values, const tws_csr *basis, double least,
                                  double most, double *weights) {
  double *spreads;
  TWS_TEMPORARY(call, spreads, basis->columns);
  for (int32_t entry = 0; entry < tws_nonzeros(basis); entry++) {
    const double diagonal = values[pattern->diagonal[basis->indices[entry]]];
    spreads[basis->indices[entry]] = diagonal > 0 ? 1 / sqrt(diagonal) : 1e8 / sqrt(least);
  }
  tws_echelon echelon;
  TWS_TRY(tws_eliminate(call, basis, spreads, &echelon));
  for (int32_t row = basis->rows - 1; row >= 0; row--) {
    const int32_t pivot = echelon.pivots[row];
    double variance = 0;
    TWS_FOR_ENTRIES (entry, &echelon.rows, row) {
      const double term = echelon.rows.values[entry] * spreads[echelon.rows.indices[entry]];
      if (echelon.rows.indices[entry] != pivot) variance += term * term;
    }
    const double firmness = variance > 0 ? 1 / variance : most;
    if (firmness > VAGUE * values[pattern->diagonal[pivot]]) weights[pivot] = firmness;
    spreads[pivot] = sqrt(variance);
  }
  return TWS_OK;
}

static tws_status weigh_set(tws_call *call, const tws_symmetric *pattern, const double *values,
                            tws_plane *plane, double *weights) {
  const tws_csr *basis = &plane->basis.rows;
  double least = HUGE_VAL, most = 0;
  bool has_flat_node = false;
  for (int32_t entry = 0; entry < tws_nonzeros(basis); entry++) {
    const double diagonal = values[pattern->diagonal[basis->indices[entry]]];
    has_flat_node |= diagonal <= 0;
    least = diagonal > 0 && diagonal < least ? diagonal : least;
    most = diagonal > most ? diagonal : most;
  }
  if (most == 0) least = most = 1;
  if (has_flat_node || most > TWS_EVEN_DIAGONALS * least) {
    tws_call scratch;
    tws_call_nest(call, &scratch);
    TWS_TRY(tws_call_end(&scratch,
                         pin_vague_nodes(&scratch, pattern, values, basis, least, most, weights)));
  }
  for (int32_t node = 0; node < pattern->rows.rows; node++) {
    if (plane->roles[node] == TWS_FREE_NODE && weights[node] > 0)
      plane->roles[node] = TWS_VAGUE_NODE;
    if (plane->roles[node] != TWS_PINNED_NODE || weights[node] > 0) continue;
    const double diagonal = values[pattern->diagonal[node]];
    weights[node] = diagonal > 0 ? diagonal : least;
  }
  return TWS_OK;
}

tws_status tws_weigh_pins(tws_call *call, const tws_symmetric *pattern, const tws_csr *precision,
                          tws_plane *plane, double **weights) {
  TWS_TEMPORARY(call, *weights, precision->sets * precision->rows);
  for (int64_t set = 0; set < precision->sets; set++)
    TWS_TRY(weigh_set(call, pattern, tws_values_of(precision, set), plane,
                      *weights + set * precision->rows));
  return TWS_OK;
}
