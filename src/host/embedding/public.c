// The calls of <twinstream/embedding.h>.
#include "embedding.h"

static tws_status create(tws_call *call, const tws_grid *grid, const tws_matern *set,
                         const tws_embedding_options *options, tws_embedding *embedding) {
  TWS_TRY(tws_embedding_begin(call, grid, set, options, NULL, embedding));
  TWS_TRY(tws_embedding_complete(call, options, embedding));
  tws_call_keep(call, &embedding->resources);
  return TWS_OK;
}

tws_status tws_embedding_create(tws_context *context, const tws_grid *grid, const tws_matern *set,
                                const tws_embedding_options *options, tws_embedding **embedding) {
  TWS_GIVEN(embedding);
  *embedding = NULL;
  TWS_GIVEN(context);
  TWS_GIVEN(grid);
  TWS_GIVEN(set);
  TWS_OPTIONS(tws_embedding_options, options);
  tws_embedding *made;
  TWS_ALLOCATE(made, 1);
  made->context = context;
  context->users++;
  tws_call call;
  tws_call_begin(&call, context);
  const tws_status status = tws_call_end(&call, create(&call, grid, set, options, made));
  if (status == TWS_OK)
    *embedding = made;
  else
    tws_embedding_destroy(made);
  return status;
}

void tws_embedding_destroy(tws_embedding *embedding) {
  if (!embedding) return;
  tws_resources_release(embedding->context, embedding->resources);
  tws_context_destroy(embedding->context);
  free(embedding);
}

const tws_embedding_info *tws_embedding_describe(const tws_embedding *embedding) {
  return embedding ? &embedding->info : NULL;
}

static tws_status eigenvalues(tws_call *call, const tws_embedding *embedding, tws_array *out) {
  const int64_t *torus = embedding->info.torus;
  const tws_type type = embedding->field.type;
  const tws_view amplitudes =
      tws_dense_view(embedding->amplitudes, type, torus[0], torus[1], torus[2]);
  tws_view view;
  TWS_TRY(tws_real_view(call, out, "out", tws_batch(type, torus[0], torus[1], torus[2]), TWS_WRITE,
                        &view));
  TWS_TRY(tws_map_with(call->backend, view, TWS_MAP_PRODUCT, amplitudes,
                       (double)tws_cell_count(torus)));
  return tws_map_views(call->backend, view, TWS_WHOLE, TWS_MAP_PRODUCT, view, amplitudes);
}

tws_status tws_embedding_eigenvalues(const tws_embedding *embedding, tws_array *out) {
  TWS_GIVEN(embedding);
  tws_call call;
  tws_call_begin(&call, embedding->context);
  return tws_call_end(&call, eigenvalues(&call, embedding, out));
}

static tws_status sample(tws_call *call, const tws_embedding *embedding, tws_streams *streams,
                         tws_array *out) {
  tws_view view;
  TWS_TRY(tws_real_view(call, out, "out",
                        tws_matrix(embedding->field.type, out->shape.rows, embedding->cells),
                        TWS_WRITE, &view));
  return tws_embedding_draw(call, embedding, streams, view);
}

tws_status tws_embedding_sample(tws_embedding *embedding, tws_streams *streams, tws_array *out) {
  TWS_GIVEN(embedding);
  TWS_GIVEN(streams);
  TWS_GIVEN(out);
  tws_call call;
  tws_call_begin(&call, embedding->context);
  return tws_call_end(&call, sample(&call, embedding, streams, out));
}
