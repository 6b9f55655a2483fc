// tws_cholesky_sample: multivariate normals from factors that the caller keeps.
#include "family.h"
#include "host/dense/dense.h"

static tws_status sample(tws_call *call, tws_streams *streams, const tws_array *factors, bool exact,
                         tws_array *out) {
  const tws_shape shape = out->shape;
  tws_view l, normals, draws;
  TWS_REQUIRE(factors->memory != out->memory || tws_value_count(shape) == 0,
              "the output must not be one of the inputs");
  TWS_TRY(tws_real_view(call, factors, "l",
                        tws_batch(shape.type, shape.batch, shape.columns, shape.columns), TWS_READ,
                        &l));
  TWS_TRY(tws_real_view(call, out, "out", shape, TWS_WRITE, &draws));
  TWS_TRY(tws_new_view(call, shape.type, shape.batch, shape.rows, shape.columns, &normals));
  TWS_TRY(tws_sample_normals(call, streams, normals));
  return tws_dense_times_factor(call, exact, draws, normals, l);
}

tws_status tws_cholesky_sample(tws_streams *streams, const tws_array *l,
                               const tws_linalg_options *options, tws_array *out) {
  TWS_GIVEN(streams);
  TWS_GIVEN(l);
  TWS_GIVEN(out);
  TWS_OPTIONS(tws_linalg_options, options);
  tws_call call;
  tws_call_begin(&call, out->context);
  return tws_call_end(&call, sample(&call, streams, l, options->exact != 0, out));
}
