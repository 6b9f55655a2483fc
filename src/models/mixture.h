// What the mixture's public calls share.
#ifndef TWS_MODELS_MIXTURE_H
#define TWS_MODELS_MIXTURE_H

#include "arena.h"
#include "mixture_layout.h"

enum { MIXTURE_MAX_COLUMNS = 16, MIXTURE_MAX_GROUPS = 64 };

// Checks the data, and that `draws` has the shape for this model.
tws_status tws_mixture_check(tws_data data, int64_t groups, const tws_mixture_options *options,
                             tws_shape draws);

// tws_mixture_relabel, which can be cancelled if there is a context.
tws_status tws_mixture_relabel_on(tws_context *context, tws_data data, int64_t groups,
                                  const tws_mixture_options *options, tws_array *draws);

#endif
