#include "spectrum.h"

#include "host/fft/plan.h"
#include "host/matern/table.h"

TWS_ONE_KERNEL(correlation_kernel, tws_torus_correlations, 64);
TWS_ONE_KERNEL(amplitude_kernel, tws_torus_amplitudes, 64);

// On such an axis, a cell has two lags only if they tie.
static bool has_no_taper(tws_torus_axis axis) {
  return axis.size == 1 || (axis.alpha == 1 && axis.beta == 1 && axis.taper_rate == 2);
}

// Writes the tapered correlation between the torus's first cell and each of its cells.
static tws_status write_correlations(tws_call *call, const tws_grid_field *field,
                                     const tws_torus_axis axes[3], tws_address out) {
  tws_address record;
  TWS_TRY(tws_record_for_lags(call, &field->set, fmin(field->thickness, 1), &record));
  const tws_torus_arguments args = {
      axes[0], axes[1], axes[2], tws_imin(tws_span(call->backend, 2048), axes[2].size),
      has_no_taper(axes[0]) && has_no_taper(axes[1]) && has_no_taper(axes[2])};
  return tws_call_launch(call, &(tws_launch){.kernel = &correlation_kernel,
                                             TWS_ARGUMENTS(args),
                                             .buffers = {out, record},
                                             .items = axes[0].size * axes[1].size *
                                                      tws_pieces(axes[2].size, args.span),
                                             .cost = 100 + 8 * (double)args.span});
}

// Turns eigenvalues into amplitudes, and adds up the negative eigenvalues.
static tws_status write_amplitudes(tws_call *call, const tws_grid_field *field, int64_t count,
                                   tws_address eigenvalues, tws_address amplitudes,
                                   double *clipped) {
  const int64_t columns = tws_pieces(count, TWS_AMPLITUDE_TILE) * TWS_AMPLITUDE_COLUMNS;
  const tws_amplitude_arguments args = {
      count, tws_span(call->backend, TWS_AMPLITUDE_COLUMNS), field->type == TWS_F32,
      field->set.nugget / field->set.variance, field->set.variance / (double)count};
  tws_view sums;
  double *on_host;
  TWS_TRY(tws_new_view(call, TWS_F64, 1, 1, columns, &sums));
  TWS_TEMPORARY(call, on_host, columns);
  TWS_TRY(tws_call_launch(call, &(tws_launch){.kernel = &amplitude_kernel,
                                              TWS_ARGUMENTS(args),
                                              .buffers = {eigenvalues, amplitudes, sums.at},
                                              .items = columns / args.span,
                                              .cost = 200 * (double)args.span}));
  TWS_TRY(tws_view_read(call, sums, on_host));
  *clipped = 0;
  for (int64_t i = 0; i < columns; i++)
    *clipped += on_host[i] / (double)count;
  return TWS_OK;
}

// In f32 the eigenvalues would be mostly rounding error, so the transform is always in f64. If
// *amplitudes has no memory, it is pointed at a temporary.
static tws_status compute(tws_call *call, const tws_grid_field *field, const tws_torus_axis axes[3],
                          tws_address *amplitudes, double *clipped) {
  const int64_t sizes[3] = {axes[0].size, axes[1].size, axes[2].size},
                count = tws_cell_count(sizes);
  tws_planes in;
  tws_fft_plan plan;
  // Amplitudes in f64 can take the place of the correlations, which spares a buffer.
  in.real = field->type == TWS_F64 ? *amplitudes : (tws_address){0};
  if (!in.real.memory) TWS_TRY(tws_call_buffer(call, 8 * (double)count, &in.real));
  TWS_TRY(tws_call_buffer(call, 8 * (double)count, &in.imaginary));
  TWS_TRY(tws_fft_plan_open(call, TWS_F64, sizes, sizes, &plan));
  if (plan.count == 1) TWS_TRY(tws_planes_reserve(call, TWS_F64, count, &plan.spare));
  const tws_planes out = tws_fft_ends_in_place(&plan) ? in : plan.spare;
  if (!amplitudes->memory) *amplitudes = out.imaginary;
  TWS_TRY(write_correlations(call, field, axes, in.real));
  TWS_TRY(tws_fft_run(call, &plan, (tws_fft_form){.real_in = true, .real_out = true}, in, out));
  return write_amplitudes(call, field, count, out.real, *amplitudes, clipped);
}

// The CPU serves for an estimate, which needs no amplitudes, and for a device without fp64.
static tws_status compute_on_host(tws_call *call, tws_backend *device, const tws_grid_field *field,
                                  const tws_torus_axis axes[3], tws_address amplitudes,
                                  double *clipped) {
  tws_address found = {0};
  TWS_TRY(compute(call, field, axes, &found, clipped));
  if (!amplitudes.memory) return TWS_OK;
  return device->calls->write(
      device, amplitudes, found.memory,
      tws_whole(axes[0].size * axes[1].size * axes[2].size * tws_size_of(field->type)));
}

tws_status tws_spectrum(tws_call *call, const tws_grid_field *field, const tws_torus_axis axes[3],
                        tws_address amplitudes, double *clipped) {
  const tws_context *context = call->context;
  tws_context host = {context->host, context->host, .progress = context->progress,
                      .progress_user = context->progress_user};
  const bool on_host = !amplitudes.memory || !call->backend->info.has_f64;
  tws_call inner;
  tws_call_nest(call, &inner);
  if (!on_host) return tws_call_end(&inner, compute(&inner, field, axes, &amplitudes, clipped));
  inner.context = &host;
  inner.backend = host.backend;
  const tws_status status = tws_call_end(
      &inner, compute_on_host(&inner, call->backend, field, axes, amplitudes, clipped));
  tws_pool_empty(&host);
  return status;
}
