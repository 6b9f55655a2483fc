// The checked arguments of a call of <twinstream/field.h>.
#ifndef TWS_HOST_FIELDS_REQUEST_H
#define TWS_HOST_FIELDS_REQUEST_H

#include "host/matern/model.h"
#include "host/vecchia/conditional.h"

typedef struct {
  tws_type type;
  tws_set_list list;
  const tws_field_options *options;
  // Any vertical ratio has been applied to both. A count of 0 means that the call has no such
  // points.
  tws_points points;
  tws_stations data; // pooled for nearest-neighbour work
  int64_t point_count;
  double *residuals; // (stations): the stations' means less the field's; NULL without data
} tws_field_request;

// `points` or `data` may be NULL.
tws_status tws_request_open(tws_call *call, tws_type type, const tws_points *points,
                            const tws_observations *data, const tws_matern *sets, int64_t set_count,
                            const tws_field_options *options, tws_field_request *request);

// Gives a request without data some stations whose values are all 0. The field is then the error of
// simple kriging.
tws_status tws_request_zero_data(tws_call *call, const tws_stations *stations,
                                 tws_field_request *request);

// Opens the nearest-neighbour field at the request's points, given its data, for `max_rows` rows at
// a time.
tws_status tws_request_conditional(tws_call *call, const tws_field_request *request,
                                   int64_t max_rows, tws_conditional *conditional);

// The number, from 1, by which messages name a set.
static inline int64_t tws_set_number(const tws_field_request *request, int64_t set) {
  return request->list.before + set + 1;
}

// Makes the work on these sets the present stage of the call's progress.
static inline void tws_enter_sets(tws_call *call, const tws_field_request *request, int64_t first,
                                  int64_t count) {
  tws_call_stage(call, (double)first / (double)request->list.count,
                 (double)(first + count) / (double)request->list.count);
}

#endif
