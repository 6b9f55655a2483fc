// tws_fft and tws_fft_length.
#include "host/dense/dense.h"
#include "plan.h"

int64_t tws_fft_length(int64_t length) {
  int64_t best = INT64_MAX;
  length = tws_imin(length, (int64_t)1 << 58);
  for (int64_t fives = 1; fives < 5 * tws_imax(length, 1); fives *= 5) {
    for (int64_t odd = fives; odd < 5 * tws_imax(length, 1); odd *= 3) {
      int64_t trial = odd;
      while (trial < length)
        trial *= 2;
      best = tws_imin(best, trial);
    }
  }
  return best;
}

static tws_status transform(tws_call *call, tws_array *real, tws_array *imaginary) {
  const tws_shape shape = real->shape;
  const int64_t sizes[3] = {shape.batch, shape.rows, shape.columns}, count = tws_value_count(shape);
  tws_view parts[2];
  TWS_REQUIRE(tws_is_dense(shape) && tws_is_dense(imaginary->shape),
              "the arrays of a Fourier transform must have no padding");
  TWS_REQUIRE(count == 0 || real->memory != imaginary->memory,
              "the real and the imaginary parts are the same array");
  for (int32_t axis = 0; axis < 3 && count > 0; axis++)
    TWS_REQUIRE(tws_fft_length(sizes[axis]) == sizes[axis],
                "an axis has %" PRId64
                " values, which is no product of 2, 3 and 5; the next is %" PRId64,
                sizes[axis], tws_fft_length(sizes[axis]));
  TWS_TRY(tws_real_view(call, real, "real", shape, TWS_READ_WRITE, &parts[0]));
  TWS_TRY(tws_real_view(call, imaginary, "imaginary", shape, TWS_READ_WRITE, &parts[1]));
  if (count <= 1) return TWS_OK;
  tws_fft_plan plan;
  const tws_planes in = {parts[0].at, parts[1].at};
  TWS_TRY(tws_fft_plan_open(call, shape.type, sizes, sizes, &plan));
  if (tws_fft_ends_in_place(&plan)) return tws_fft_run(call, &plan, (tws_fft_form){0}, in, in);
  if (plan.count == 1) TWS_TRY(tws_planes_reserve(call, shape.type, count, &plan.spare));
  TWS_TRY(tws_fft_run(call, &plan, (tws_fft_form){0}, in, plan.spare));
  TWS_TRY(tws_copy(call->backend, tws_dense_view(in.real, shape.type, 1, 1, count),
                   tws_dense_view(plan.spare.real, shape.type, 1, 1, count)));
  return tws_copy(call->backend, tws_dense_view(in.imaginary, shape.type, 1, 1, count),
                  tws_dense_view(plan.spare.imaginary, shape.type, 1, 1, count));
}

tws_status tws_fft(tws_array *real, tws_array *imaginary) {
  TWS_GIVEN(real);
  TWS_GIVEN(imaginary);
  tws_call call;
  tws_call_begin(&call, real->context);
  return tws_call_end(&call, transform(&call, real, imaginary));
}
