// Simple kriging from the data onto every cell of a grid, for a batch of fields. It uses all the
// data, or each cell's nearest neighbours.
#ifndef TWS_HOST_EMBEDDING_KRIGING_H
#define TWS_HOST_EMBEDDING_KRIGING_H

#include "host/matern/factor.h"
#include "host/vecchia/conditional.h"
#include "padded_grid.h"

typedef struct {
  tws_grid_field field; // its nugget is the data's noise
  int64_t data;
  int64_t neighbours; // 0 if all the data are used

  // From all the data. The factor and the record are for a variance of 1.
  tws_factor factor;
  tws_address record, data_xyz;
  tws_view weights; // (fields, data)

  // By nearest neighbours.
  tws_conditional cells;
  tws_view kriged; // (fields, cells)
  double *host_kriged;
} tws_grid_kriger;

// Prepares for `fields` fields at a time.
tws_status tws_grid_kriging_open(tws_call *call, const tws_grid_field *field,
                                 const tws_padded_grid *padded, int64_t neighbours, int64_t fields,
                                 tws_grid_kriger *kriging);

// Kriges each row of `values`, of shape (fields, data), and adds the map to that row of `fields`.
tws_status tws_grid_kriging_add(tws_call *call, const tws_grid_kriger *kriging,
                                const double *values, tws_view fields);

#endif
