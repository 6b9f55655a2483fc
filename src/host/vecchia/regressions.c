// Computing each point's regression on its neighbours, and applying the regressions to values.
#include "kernels/vecchia/vecchia.h"
#include "vecchia.h"

TWS_ONE_KERNEL(weights_kernel, tws_vecchia_weights, 64);
TWS_ONE_KERNEL(apply_kernel, tws_vecchia_apply, 64);

tws_status tws_vecchia_regress(tws_call *call, tws_vecchia *vecchia, const tws_matern *set,
                               double vertical_ratio, bool strict, double *deviations) {
  const int64_t lanes = call->backend->lanes, order = vecchia->neighbours + 1,
                entries = order * (order + 1) / 2;
  const tws_vecchia_weights_arguments args = {vecchia->regressions, vecchia->neighbours,
                                              vecchia->points, vecchia->covariance.axes, strict};
  TWS_TRY(tws_covariance_load(call, &vecchia->covariance, set, 1, vertical_ratio));
  // The launch can be cancelled, but its progress is not that of the caller's stage.
  const double start = call->progress_from, end = call->progress_to;
  tws_call_stage(call, start, start);
  TWS_TRY(tws_call_launch(
      call, &(tws_launch){.kernel = &weights_kernel,
                          TWS_ARGUMENTS(args),
                          .buffers = {vecchia->weights, vecchia->table, vecchia->coordinates,
                                      vecchia->covariance.table.records},
                          .items = tws_pieces(vecchia->regressions, lanes),
                          .scratch = 8 * lanes * (entries + 3 * order),
                          .cost = (double)(lanes * entries) * (4 + (double)order / 25)}));
  tws_call_stage(call, start, end);
  if (!deviations) return TWS_OK;
  const tws_view rows = tws_dense_view(vecchia->weights, TWS_F64, order, 1, vecchia->regressions);
  return tws_view_read(call, tws_matrices(rows, vecchia->neighbours, 1), deviations);
}

// Applies the regressions from `first` up to `end` to each row of values.
static tws_status apply(tws_backend *backend, const tws_vecchia *vecchia, tws_view values,
                        int64_t first, int64_t end, bool whiten, tws_address results) {
  const tws_vecchia_apply_arguments args = {
      vecchia->regressions, vecchia->neighbours, vecchia->points, values.rows, first, end, whiten};
  return tws_launch_on(
      backend, &(tws_launch){.kernel = &apply_kernel,
                             TWS_ARGUMENTS(args),
                             .buffers = {values.at, vecchia->table, vecchia->weights, results},
                             .items = values.rows * tws_pieces(end - first, backend->lanes),
                             .cost = (double)(backend->lanes * (vecchia->neighbours + 1))});
}

tws_status tws_vecchia_whiten(tws_call *call, const tws_vecchia *vecchia, tws_view values,
                              tws_view residuals) {
  return apply(call->backend, vecchia, values, 0, vecchia->regressions, true, residuals.at);
}

tws_status tws_vecchia_unwhiten(tws_call *call, const tws_vecchia *vecchia, tws_view values) {
  for (const int32_t *level = vecchia->level_starts; *level < vecchia->regressions; level++)
    TWS_TRY(apply(call->backend, vecchia, values, level[0], level[1], false,
                  tws_after(values.at, 8 * vecchia->data)));
  return TWS_OK;
}
