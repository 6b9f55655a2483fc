// A circulant embedding, for calls that use one as a stage of their own work.
//
// With the spectrum's amplitudes a and complex normals z, the real and the imaginary part of the
// Fourier transform of a z are two independent fields.
//
// Conditioning is by kriging. We draw an unconditional field, simulate noisy data from it, krige
// the difference between the real and the simulated data, and add that to the field.
#ifndef TWS_HOST_EMBEDDING_EMBEDDING_H
#define TWS_HOST_EMBEDDING_EMBEDDING_H

#include "host/fft/plan.h"
#include "kriging.h"
#include "simulated_data.h"

typedef struct {
  tws_grid_field field;  // on the caller's grid; its nugget is the data's noise
  tws_stations stations; // each of which is one datum for the rest of the work
  tws_padded_grid padded;
  int64_t batch;       // how many fields are conditioned at once
  double *residuals;   // (data): the data less the mean
  double *differences; // (batch, data): the residuals less the simulated data
  tws_planes pair;     // two unconditional fields on the padded grid
  tws_simulated_data simulated;
  tws_grid_kriger kriging;
} tws_grid_conditioning;

struct tws_embedding {
  tws_context *context;
  tws_resource *resources; // all its memory, if it outlives the call that made it
  tws_embedding_info info;
  tws_grid_field field; // what is embedded: the caller's grid, or with data the padded grid
  int64_t cells;        // of the caller's grid
  double tolerance, mean;
  tws_address amplitudes;
  tws_fft_plan plan;
  tws_planes normals; // on the torus
  bool has_data;
  tws_grid_conditioning conditioning;
};

// The first part of the set-up, which takes little time or memory. It checks the arguments, and
// sets `field`, `cells` and `tolerance`. If `stations` is not NULL, the fields are given data of 0
// at those stations, and options->given must be NULL.
tws_status tws_embedding_begin(tws_call *call, const tws_grid *grid, const tws_matern *set,
                               const tws_embedding_options *options, const tws_stations *stations,
                               tws_embedding *embedding);

// The rest of the set-up. What it makes lasts as long as the call.
tws_status tws_embedding_complete(tws_call *call, const tws_embedding_options *options,
                                  tws_embedding *embedding);

// Fills each row of `out` with a field.
tws_status tws_embedding_draw(tws_call *call, const tws_embedding *embedding, tws_streams *streams,
                              tws_view out);

#endif
