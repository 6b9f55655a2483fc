#include "factor.h"

tws_status tws_factor_check_size(const tws_call *call, int64_t points) {
  const tws_device_info *device = &call->backend->info;
  const double bytes = 8 * (double)points * (double)points,
               limit = (double)tws_imin(device->memory, device->largest_buffer);
  if (bytes <= limit) return TWS_OK;
  return TWS_REFUSE(TWS_ERROR_MEMORY, DENSE_TOO_LARGE,
                    TWS_TEXT("%" PRId64 " data points need %.4g GB of memory in one buffer, and %s "
                             "allows %.4g GB",
                             points, bytes / 1e9, device->backend, limit / 1e9),
                    TWS_NEIGHBOURS_ADVICE, {"points", (double)points}, {"bytes", bytes});
}

tws_status tws_factor_reserve(tws_call *call, tws_type type, int64_t max_sets, int64_t points,
                              bool exact, tws_factor *factor) {
  *factor = (tws_factor){.exact = exact};
  TWS_TRY(tws_new_view(call, type, max_sets, points, points, &factor->l));
  TWS_TRY(tws_new_view(call, type, max_sets, 1, points, &factor->diagonals));
  TWS_TEMPORARY(call, factor->failed_pivots, max_sets);
  return tws_call_buffer(call, 4 * (double)max_sets, &factor->failures);
}

tws_status tws_factor_reserve_for(tws_call *call, tws_type type, int64_t max_sets,
                                  const tws_stations *stations, bool exact, tws_factor *factor) {
  TWS_TRY(tws_factor_reserve(call, type, max_sets, stations->count, exact, factor));
  factor->noise_shares = stations->noise_shares;
  if (factor->noise_shares) TWS_TEMPORARY(call, factor->noise, max_sets * stations->count);
  return TWS_OK;
}

static tws_status add_shares_of_nugget(tws_call *call, const tws_factor *factor,
                                       const tws_matern *sets) {
  const tws_view noise = tws_matrices(factor->diagonals, 0, factor->l.batch),
                 diagonal = tws_diagonal(factor->l);
  for (int64_t i = 0; i < noise.batch * noise.columns; i++)
    factor->noise[i] = sets[i / noise.columns].nugget * factor->noise_shares[i % noise.columns];
  TWS_TRY(tws_view_write(call, noise, factor->noise));
  return tws_map_views(call->backend, diagonal, TWS_WHOLE, TWS_MAP_SUM, diagonal, noise);
}

tws_status tws_factor_data(tws_call *call, tws_factor *factor, const tws_covariance *covariance,
                           int32_t group, const tws_matern *sets, int64_t count) {
  const tws_covariance_block block = {group, group, .lower_only = true,
                                      .with_nugget = !factor->noise_shares};
  factor->l.batch = count;
  TWS_TRY(tws_covariance_fill(call, covariance, block, factor->l));
  if (factor->noise_shares) TWS_TRY(add_shares_of_nugget(call, factor, sets));
  return tws_dense_cholesky(call, factor->exact, factor->l, factor->failures,
                            factor->failed_pivots);
}

tws_status tws_factor_whiten(tws_call *call, const tws_factor *factor, tws_view rows,
                             tws_view whitened) {
  TWS_TRY(tws_copy(call->backend, whitened, tws_repeated_matrix(rows, whitened.batch)));
  return tws_dense_solve(call, factor->exact, whitened, factor->l, TWS_FORWARD);
}

tws_status tws_factor_whiten_cross(tws_call *call, const tws_factor *factor,
                                   const tws_covariance *covariance, int64_t first_point,
                                   tws_view cross) {
  TWS_TRY(tws_covariance_fill(call, covariance,
                              (tws_covariance_block){0, 1, .first_row = first_point}, cross));
  return tws_dense_solve(call, factor->exact, cross, factor->l, TWS_FORWARD_FACTOR);
}

tws_status tws_factor_diagonals(tws_call *call, const tws_factor *factor, double *diagonals) {
  const tws_view room = tws_matrices(factor->diagonals, 0, factor->l.batch);
  TWS_TRY(tws_copy(call->backend, room, tws_diagonal(factor->l)));
  return tws_view_read(call, room, diagonals);
}
