// Drawing fields by the Cholesky method, as a stage of a larger call.
#ifndef TWS_HOST_FIELDS_SAMPLE_H
#define TWS_HOST_FIELDS_SAMPLE_H

#include "request.h"

// Replaces normals, of shape (sets, draws, points), with fields. If `streams` is not NULL, the
// normals are first drawn from it. The options are those of tws_field_sample.
tws_status tws_cholesky_fields(tws_call *call, tws_streams *streams, const tws_points *points,
                               const tws_matern *sets, const tws_field_options *options,
                               tws_view normals);

// The same for a request that is open, by the dense method.
tws_status tws_dense_fields(tws_call *call, const tws_field_request *request, tws_streams *streams,
                            tws_view z);

#endif
