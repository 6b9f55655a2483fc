// An open context: its device, its progress reports, and its end.
#include "handles.h"

void tws_context_destroy(tws_context *context) {
  if (!context || --context->users > 0) return;
  tws_pool_empty(context);
  for (int32_t i = 0; i < TWS_KEPT_TABLES && context->quantile_tables[i].cubics; i++)
    context->backend->calls->release(context->quantile_tables[i].cubics);
  if (context->backend != context->host) context->backend->calls->close(context->backend);
  if (context->host) context->host->calls->close(context->host);
  free(context->cache);
  free(context);
}

const tws_device_info *tws_context_device(const tws_context *context) {
  return context ? &context->backend->info : NULL;
}

void tws_context_set_progress(tws_context *context, tws_progress progress, void *user) {
  if (!context) return;
  context->progress = progress;
  context->progress_user = user;
}

tws_status tws_context_report(tws_context *context, double fraction) {
  TWS_GIVEN(context);
  if (context->progress && context->progress(fraction, context->progress_user))
    return TWS_FAIL(TWS_ERROR_CANCELLED, "cancelled");
  return TWS_OK;
}
