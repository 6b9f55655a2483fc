#include "host/dense/dense.h"

static tws_status quantile(tws_call *call, const tws_array *p, bool upper, tws_array *out) {
  const tws_shape shape = out->shape;
  tws_view from, to;
  TWS_TRY(tws_real_view(call, p, "p", shape, TWS_READ, &from));
  void *values;
  TWS_TRY(tws_call_download(call, p, &values));
  for (int64_t i = 0; i < tws_value_count(p->shape); i++) {
    const double value = tws_value_at(shape.type, values, i);
    TWS_REQUIRE(value >= 0 && value <= 1, "p[%" PRId64 "] is %g; it must be from 0 to 1", i, value);
    TWS_REQUIRE(shape.type == TWS_F64 || value == 0 || value >= 0x1p-126,
                "p[%" PRId64 "] is %g, which is subnormal in f32", i, value);
  }
  TWS_TRY(tws_real_view(call, out, "out", shape, TWS_WRITE, &to));
  return tws_map_with(call->backend, to, TWS_MAP_QUANTILE, from, upper ? -1 : 1);
}

tws_status tws_normal_quantile(const tws_array *p, const tws_quantile_options *options,
                               tws_array *out) {
  TWS_GIVEN(out);
  TWS_OPTIONS(tws_quantile_options, options);
  tws_call call;
  tws_call_begin(&call, out->context);
  return tws_call_end(&call, quantile(&call, p, options->upper_tail != 0, out));
}
