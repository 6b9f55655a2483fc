// A Matérn field on a grid, with all distances in cells.
#ifndef TWS_HOST_EMBEDDING_GRID_FIELD_H
#define TWS_HOST_EMBEDDING_GRID_FIELD_H

#include "host/core/call.h"

// In every array of three in this folder, the axes run layers, rows, columns.
typedef struct {
  int64_t sizes[3];
  double thickness; // of a layer
  tws_matern set;
  tws_type type; // of the draws
} tws_grid_field;

static inline int64_t tws_cell_count(const int64_t sizes[3]) {
  return sizes[0] * sizes[1] * sizes[2];
}

// How many cells one range spans along an axis, at most.
double tws_range_along(const tws_grid_field *field, int32_t axis);

// The correlation at a distance that is given in ranges.
double tws_correlation_at(const tws_grid_field *field, double ranges);

#endif
