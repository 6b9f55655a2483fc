#include "batch.h"

enum { MAX_SETS_IN_BATCH = 1 << 16 };
enum { CPU_BATCH = 4 << 20 }; // bytes for each of a CPU's threads, which its cache can hold

static tws_status choose_batch_size(const tws_backend *backend, int64_t draws,
                                    tws_field_batch *batch) {
  const tws_field_request *request = batch->request;
  const tws_device_info *device = &backend->info;
  const double size = (double)tws_type_size(request->type), n = (double)request->point_count,
               m = (double)request->data.count;
  const double square = draws == TWS_NO_DRAWS ? 0 : n * n, rows = (double)tws_imax(draws, 0);
  // The bytes for one set: in all, and in the largest buffer.
  const double total = size * (square + m * m + n * m + n * (rows + 2) + m),
               largest = size * fmax(fmax(square, m * m), n * fmax(m, rows));
  const bool fft_may_serve =
      draws != TWS_NO_DRAWS && tws_points_kind(&request->points) != TWS_POINTS_LONLAT;
  if (total > (double)device->memory || largest > (double)device->largest_buffer)
    return TWS_REFUSE(
        TWS_ERROR_MEMORY, DENSE_TOO_LARGE,
        TWS_TEXT("%.0f points need %.4g GB of memory, %.4g GB of it in one buffer; %s has %.4g GB, "
                 "and allows %.4g GB in a buffer",
                 n + m, total / 1e9, largest / 1e9, device->backend, (double)device->memory / 1e9,
                 (double)device->largest_buffer / 1e9),
        fft_may_serve ? TWS_NEIGHBOURS_ADVICE ", as it does on a grid with `method` fft"
                      : TWS_NEIGHBOURS_ADVICE,
        {"points", n + m}, {"bytes", total});
  // A GPU needs as many launches for one matrix as for many, so it takes all the sets that fit in
  // half of its memory. Each set also has a record of some 5,000 bytes in the Matérn table.
  const double budget =
      backend->group_side ? (double)device->memory / 2 : (double)CPU_BATCH * device->units;
  const double fitting =
      fmin(budget / (total + 5000), (double)device->largest_buffer / (largest + 5000));
  batch->max_sets =
      tws_imax(tws_imin((int64_t)fmin(fitting, MAX_SETS_IN_BATCH), request->list.count), 1);
  return TWS_OK;
}

static tws_status reserve_for_data(tws_call *call, tws_field_batch *batch) {
  const tws_field_request *request = batch->request;
  const tws_coordinates *groups = batch->covariance.groups;
  const tws_type type = request->type;
  const int64_t sets = batch->max_sets, points = request->point_count, data = request->data.count;
  TWS_TRY(tws_new_view(call, type, 1, 1, data, &batch->residuals));
  TWS_TRY(tws_view_write(call, batch->residuals, request->residuals));
  TWS_TRY(tws_factor_reserve_for(call, type, sets, &request->data, batch->exact, &batch->factor));
  TWS_TRY(tws_new_view(call, type, sets, 1, data, &batch->whitened));
  if (points == 0) return TWS_OK;
  TWS_TRY(tws_find_equal_points(call, &groups[TWS_POINTS], &groups[TWS_DATA], &batch->datum_at));
  TWS_TRY(tws_new_view(call, type, sets, points, data, &batch->cross));
  return tws_new_view(call, type, sets, 1, points, &batch->means);
}

tws_status tws_batch_open(tws_call *call, const tws_field_request *request, int64_t draws,
                          tws_field_batch *batch) {
  const tws_points *data = request->data.count ? &request->data.points : NULL;
  // A likelihood has no points, and uses two values of the row for each set.
  const int64_t row_size = tws_imax(request->point_count, 2);
  *batch = (tws_field_batch){request, .exact = request->options->exact != 0};
  TWS_TRY(choose_batch_size(call->backend, draws, batch));
  if (request->list.count == 0) return TWS_OK;
  TWS_TRY(tws_covariance_open(call, request->type, request->point_count ? &request->points : data,
                              data, batch->max_sets, &batch->covariance));
  TWS_TEMPORARY(call, batch->host_row, batch->max_sets * row_size);
  TWS_TRY(tws_new_view(call, request->type, batch->max_sets, 1, row_size, &batch->row));
  return data ? reserve_for_data(call, batch) : TWS_OK;
}

static tws_status refuse_singular_data(const tws_field_batch *batch) {
  for (int64_t i = 0; i < batch->sets; i++) {
    const int64_t number = tws_set_number(batch->request, batch->first + i);
    const uint32_t pivot = batch->factor.failed_pivots[i];
    if (pivot)
      return TWS_REFUSE(TWS_ERROR_NOT_POSITIVE_DEFINITE, SINGULAR_DATA,
                        TWS_TEXT("parameter set %" PRId64 ": the covariance of the data is not "
                                 "positive definite in %s, at pivot %u",
                                 number, tws_type_name(batch->request->type), pivot),
                        TWS_NUGGET_ADVICE, {"set", (double)number}, {"pivot", pivot});
  }
  return TWS_OK;
}

static tws_status condition(tws_call *call, tws_field_batch *batch) {
  const tws_view whitened = tws_loaded(batch, batch->whitened);
  TWS_TRY(tws_factor_data(call, &batch->factor, &batch->covariance, TWS_DATA,
                          batch->request->list.sets + batch->first, batch->sets));
  TWS_TRY(refuse_singular_data(batch));
  TWS_TRY(tws_factor_whiten(call, &batch->factor, batch->residuals, whitened));
  if (batch->request->point_count == 0) return TWS_OK;
  const tws_view cross = tws_loaded(batch, batch->cross), means = tws_loaded(batch, batch->means);
  TWS_TRY(tws_factor_whiten_cross(call, &batch->factor, &batch->covariance, 0, cross));
  TWS_TRY(tws_dense_multiply(call, batch->exact, means, whitened, cross, (tws_product){0}));
  return tws_map_with(call->backend, means, TWS_MAP_SUM, means, batch->request->options->mean);
}

tws_status tws_batch_next(tws_call *call, tws_field_batch *batch) {
  const tws_field_request *request = batch->request;
  batch->first += batch->sets;
  batch->sets = tws_imin(batch->max_sets, request->list.count - batch->first);
  tws_enter_sets(call, request, batch->first, batch->sets);
  TWS_TRY(tws_covariance_load(call, &batch->covariance, request->list.sets + batch->first,
                              batch->sets, 1));
  return request->data.count ? condition(call, batch) : TWS_OK;
}
