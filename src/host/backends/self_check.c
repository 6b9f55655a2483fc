// The check that a device must pass to be opened. Normals exercise the generator, fma, the
// logarithm, division, the square root, sine and cosine.
#include "host/core/handles.h"

enum { STREAMS = 34, VALUES = 3 * STREAMS };

static tws_status draw(tws_context *context, tws_type type, uint64_t *values) {
  tws_streams *streams;
  TWS_TRY(tws_streams_create(context, NULL, STREAMS, &streams));
  const tws_status status =
      type == TWS_F64 ? tws_sample_f64(streams, tws_normal(0.1, 3), VALUES, (double *)values)
                      : tws_sample_f32(streams, tws_normal(0.1, 3), VALUES, (float *)values);
  tws_streams_destroy(streams);
  return status;
}

tws_status tws_self_check(tws_context *context) {
  tws_context reference = {.backend = context->host, .host = context->host, .users = 1};
  const tws_device_info *info = &context->backend->info;
  for (tws_type type = info->has_f64 ? TWS_F64 : TWS_F32; type <= TWS_F32; type++) {
    uint64_t known[VALUES] = {0}, given[VALUES] = {0};
    TWS_TRY(draw(&reference, type, known));
    TWS_TRY(draw(context, type, given));
    if (memcmp(known, given, sizeof known) != 0)
      return TWS_FAIL(
          TWS_ERROR_DEVICE,
          "%s (%s, driver %s) failed the self-check: its %s normals differ from the known answers",
          info->backend, info->name, info->driver, tws_type_name(type));
  }
  return TWS_OK;
}
