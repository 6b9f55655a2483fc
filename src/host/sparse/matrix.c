#include "matrix.h"

#include "entries.h"

tws_status tws_sparse_adopt(tws_call *call, const tws_csr *rows, const tws_names *names,
                            tws_sparse **matrix) {
  tws_sparse *made;
  TWS_TEMPORARY(call, made, 1);
  TWS_TRY(tws_names_copy(call, names, &made->names));
  made->context = call->context;
  made->csr = *rows;
  made->info = (tws_sparse_info){.rows = rows->rows,
                                 .columns = rows->columns,
                                 .nonzeros = tws_nonzeros(rows),
                                 .sets = rows->sets,
                                 .starts = rows->starts,
                                 .indices = rows->indices,
                                 .values = rows->values,
                                 .labels = made->names.labels};
  tws_call_keep(call, &made->resources);
  made->context->users++;
  *matrix = made;
  return TWS_OK;
}

static tws_status create(tws_call *call, const tws_sparse_entries *parts, int64_t count,
                         tws_sparse **matrix) {
  tws_csr rows;
  tws_names names;
  TWS_TRY(tws_csr_from_entries(call, parts, count, &rows, &names));
  return tws_sparse_adopt(call, &rows, &names, matrix);
}

tws_status tws_sparse_create(tws_context *context, const tws_sparse_entries *parts, int64_t count,
                             tws_sparse **matrix) {
  TWS_GIVEN(matrix);
  *matrix = NULL;
  TWS_GIVEN(context);
  TWS_GIVEN(parts);
  tws_call call;
  tws_call_begin(&call, context);
  return tws_call_end(&call, create(&call, parts, count, matrix));
}

void tws_sparse_destroy(tws_sparse *matrix) {
  if (!matrix) return;
  tws_context *context = matrix->context;
  tws_resources_release(context, matrix->resources);
  tws_context_destroy(context);
}

const tws_sparse_info *tws_sparse_describe(const tws_sparse *matrix) {
  return matrix ? &matrix->info : NULL;
}

static tws_status upload(tws_call *call, tws_sparse *matrix, bool transposed) {
  if (matrix->uploaded[transposed].sets) return TWS_OK;
  tws_csr rows = matrix->csr;
  tws_device_csr uploaded;
  if (transposed) TWS_TRY(tws_csr_transpose(call, &matrix->csr, &rows));
  TWS_TRY(tws_csr_upload(call, &rows, &uploaded));
  matrix->uploaded[transposed] = uploaded;
  tws_call_keep(call, &matrix->resources);
  return TWS_OK;
}

static tws_status multiply(tws_call *call, tws_sparse *matrix, const tws_array *x, bool transposed,
                           tws_array *y) {
  TWS_REQUIRE(x != y, "the product cannot overwrite x");
  TWS_TRY(upload(call, matrix, transposed));
  const tws_csr *a = &matrix->csr;
  const int64_t columns = tws_array_shape(x).columns;
  tws_view from, to;
  TWS_TRY(tws_real_view(call, x, "x",
                        tws_batch(TWS_F64, a->sets, transposed ? a->rows : a->columns, columns),
                        TWS_READ, &from));
  TWS_TRY(tws_real_view(call, y, "y",
                        tws_batch(TWS_F64, a->sets, transposed ? a->columns : a->rows, columns),
                        TWS_WRITE, &to));
  return tws_sparse_times(call, &matrix->uploaded[transposed], from, TWS_ASSIGN, to);
}

tws_status tws_sparse_multiply(tws_sparse *matrix, const tws_array *x, int64_t transposed,
                               tws_array *y) {
  TWS_GIVEN(matrix);
  TWS_GIVEN(x);
  TWS_GIVEN(y);
  tws_call call;
  tws_call_begin(&call, matrix->context);
  return tws_call_end(&call, multiply(&call, matrix, x, transposed != 0, y));
}
