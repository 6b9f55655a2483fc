// An embedding, for calls that use one as a stage of their own work.
#ifndef TWS_HOST_EMBEDDING_EMBEDDING_H
#define TWS_HOST_EMBEDDING_EMBEDDING_H

#include "given.h"
#include "host/fft/plan.h"

struct tws_embedding {
  tws_context *context;
  tws_resource *resources; // of one that outlives its call
  tws_embedding_info info;
  tws_grid_field field; // what is embedded: the grid, or with data, their frame
  int64_t cells;        // of the grid
  double tolerance, mean;
  tws_address amplitudes;
  tws_fft_plan plan;
  tws_planes noise;
  bool conditional;
  tws_grid_data data;
  tws_planes framed; // a pair of fields on the data's frame
};

// Checks the arguments, and sets `field` and `tolerance`. It takes little time or memory.
tws_status tws_embedding_begin(tws_call *call, const tws_grid *grid, const tws_matern *set,
                               const tws_embedding_options *options, tws_embedding *embedding);
// The rest of the set-up. What it makes lasts as long as the call.
tws_status tws_embedding_complete(tws_call *call, const tws_embedding_options *options,
                                  tws_embedding *embedding);

// Fills each row with a field.
tws_status tws_embedding_draw(tws_call *call, tws_embedding *embedding, tws_streams *streams,
                              tws_view out);

#endif
