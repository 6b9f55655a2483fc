// The public Cholesky factor of a sparse matrix.
#include "conditioning.h"
#include "export.h"
#include "host/ordering/ordering.h"
#include "matrix.h"

#include <stdlib.h>

struct tws_sparse_factor {
  tws_context *context;
  tws_resource *resources, *value_resources;
  tws_names names;
  tws_analysis analysis;
  tws_supernodal numbers;
  // A refill that fails has overwritten L. The values are kept, so that L can be made again.
  double *values;
  bool is_stale;
  tws_conditioning conditioning;
  tws_sparse_factor_info info;
};

static tws_status order_rows(tws_call *call, const tws_sparse *matrix, int32_t *order) {
  tws_symmetric pattern;
  TWS_TRY(tws_symmetric_pattern(call, &matrix->csr, NULL, &pattern));
  const tws_graph graph = tws_graph_of(&pattern.rows);
  return tws_order_graph(call, &graph, order);
}

tws_status tws_sparse_order(const tws_sparse *matrix, int32_t *order) {
  TWS_GIVEN(matrix);
  TWS_GIVEN(order);
  tws_call call;
  tws_call_begin(&call, matrix->context);
  return tws_call_end(&call, order_rows(&call, matrix, order));
}

static tws_status factorise(tws_call *call, tws_sparse_factor *factor, const double *values,
                            int64_t sets, double *logdets, tws_conditioning *found) {
  const tws_symmetric *pattern = &factor->analysis.pattern;
  *found = (tws_conditioning){0};
  TWS_TRY(tws_supernodal_factorise(call, &factor->numbers, values, sets, logdets, &found->worst));
  if (found->worst.node < 0) {
    if (tws_is_dominant(pattern, values, sets)) return TWS_OK;
    tws_probe probe;
    TWS_TRY(tws_probe_factor(call, &factor->numbers, values, &probe));
    TWS_TRY(tws_read_probe(call, &factor->analysis, &probe, found));
    if (!tws_is_lost(pattern, found)) return TWS_OK;
  }
  bool sums_to_zero;
  TWS_TRY(tws_rows_sum_to_zero(call, pattern,
                               values + found->worst.set * tws_nonzeros(&pattern->rows),
                               found->worst.node, &sums_to_zero));
  return tws_refuse_breakdown(
      &factor->names, found->worst, sets, found->condition, sums_to_zero,
      sums_to_zero ? "a Markov field can have this precision, with `sum_to_zero`" : "");
}

static tws_status refill(tws_call *call, tws_sparse_factor *factor, const tws_sparse *matrix) {
  const int64_t sets = matrix->csr.sets;
  double *values, *logdets;
  TWS_TEMPORARY(call, values, sets * tws_nonzeros(&factor->analysis.pattern.rows));
  TWS_TEMPORARY(call, logdets, sets);
  TWS_TRY(tws_symmetric_values(&factor->analysis.pattern, &matrix->csr, &factor->names, values));
  tws_conditioning conditioning;
  tws_call scratch;
  tws_call_nest(call, &scratch);
  factor->is_stale = true;
  TWS_TRY(
      tws_call_end(&scratch, factorise(&scratch, factor, values, sets, logdets, &conditioning)));
  tws_resources_release(factor->context, factor->value_resources);
  factor->value_resources = NULL;
  tws_call_keep(call, &factor->value_resources);
  factor->is_stale = false;
  factor->values = values;
  factor->conditioning = conditioning;
  factor->info.sets = sets;
  factor->info.logdets = logdets;
  return TWS_OK;
}

static tws_status freshen(tws_call *call, tws_sparse_factor *factor) {
  if (!factor->is_stale) return TWS_OK;
  double *logdets;
  tws_breakdown none;
  TWS_TEMPORARY(call, logdets, factor->info.sets);
  TWS_TRY(tws_supernodal_factorise(call, &factor->numbers, factor->values, factor->info.sets,
                                   logdets, &none));
  factor->is_stale = false;
  return TWS_OK;
}

static tws_status create(tws_call *call, const tws_sparse *matrix, const int32_t *order,
                         tws_sparse_factor *factor) {
  tws_symmetric pattern;
  TWS_TRY(tws_symmetric_pattern(call, &matrix->csr, NULL, &pattern));
  TWS_TRY(tws_names_copy(call, &matrix->names, &factor->names));
  tws_call_stage(call, 0, 0.5);
  TWS_TRY(tws_analyse(call, &pattern, order, matrix->csr.sets, &factor->analysis));
  tws_call_keep(call, &factor->resources);
  factor->numbers.analysis = &factor->analysis;
  factor->info = (tws_sparse_factor_info){.nodes = factor->analysis.nodes,
                                          .nonzeros = factor->analysis.entries,
                                          .order = factor->analysis.order};
  tws_call_stage(call, 0.5, 1);
  return refill(call, factor, matrix);
}

tws_status tws_sparse_factor_create(const tws_sparse *matrix, const int32_t *order,
                                    tws_sparse_factor **factor) {
  TWS_GIVEN(factor);
  *factor = NULL;
  TWS_GIVEN(matrix);
  tws_sparse_factor *made;
  TWS_ALLOCATE(made, 1);
  made->context = matrix->context;
  made->context->users++;
  tws_call call;
  tws_call_begin(&call, made->context);
  const tws_status status = tws_call_end(&call, create(&call, matrix, order, made));
  if (status == TWS_OK)
    *factor = made;
  else
    tws_sparse_factor_destroy(made);
  return status;
}

void tws_sparse_factor_destroy(tws_sparse_factor *factor) {
  if (!factor) return;
  tws_supernodal_release(factor->context, &factor->numbers);
  tws_resources_release(factor->context, factor->value_resources);
  tws_resources_release(factor->context, factor->resources);
  tws_context_destroy(factor->context);
  free(factor);
}

tws_status tws_sparse_factor_refill(tws_sparse_factor *factor, const tws_sparse *matrix) {
  TWS_GIVEN(factor);
  TWS_GIVEN(matrix);
  TWS_TRY(tws_check_same_nodes(&factor->names, &matrix->names));
  tws_call call;
  tws_call_begin(&call, factor->context);
  return tws_call_end(&call, refill(&call, factor, matrix));
}

const tws_sparse_factor_info *tws_sparse_factor_describe(const tws_sparse_factor *factor) {
  return factor ? &factor->info : NULL;
}

tws_status tws_sparse_factor_review(const tws_sparse_factor *factor, tws_listener listener) {
  TWS_GIVEN(factor);
  tws_review_conditioning(&factor->conditioning, &factor->names, factor->info.sets, listener);
  return TWS_OK;
}

static tws_status solve(tws_call *call, tws_sparse_factor *factor, const tws_array *b,
                        tws_array *x) {
  const int64_t nodes = factor->info.nodes, columns = tws_array_shape(b).columns;
  const tws_shape shape = tws_batch(TWS_F64, factor->info.sets, nodes, columns);
  tws_view from, to, room;
  TWS_TRY(tws_real_view(call, b, "b", shape, TWS_READ, &from));
  TWS_TRY(tws_real_view(call, x, "x", shape, TWS_WRITE, &to));
  TWS_TRY(freshen(call, factor));
  const int64_t step = tws_columns_at_once(&factor->numbers, columns);
  const tws_address positions = factor->analysis.device_positions;
  TWS_TRY(tws_new_sides(call, &factor->numbers, step, &room));
  for (int64_t first = 0; first < columns; first += step) {
    const tws_view sides = tws_narrower_sides(call, room, tws_imin(step, columns - first));
    TWS_TRY(
        tws_enter_sides(call, tws_block(from, 0, first, nodes, sides.columns), positions, sides));
    TWS_TRY(tws_supernodal_solve(call, &factor->numbers, TWS_SOLVE_BOTH, sides));
    TWS_TRY(tws_leave_sides(call, sides, positions, NULL,
                            tws_block(to, 0, first, nodes, sides.columns)));
    TWS_TRY(tws_call_report(call, (double)(first + sides.columns) / (double)columns));
  }
  return TWS_OK;
}

tws_status tws_sparse_factor_solve(tws_sparse_factor *factor, const tws_array *b, tws_array *x) {
  TWS_GIVEN(factor);
  TWS_GIVEN(b);
  TWS_GIVEN(x);
  tws_call call;
  tws_call_begin(&call, factor->context);
  return tws_call_end(&call, solve(&call, factor, b, x));
}

typedef enum { LOWER, INVERSE } export_kind;

static tws_status export_matrix(tws_call *call, tws_sparse_factor *factor, export_kind kind,
                                tws_sparse **matrix) {
  tws_call scratch;
  tws_call_nest(call, &scratch);
  tws_csr rows;
  tws_status status = freshen(&scratch, factor);
  if (status == TWS_OK)
    status = (kind == LOWER ? tws_export_lower : tws_export_inverse)(call, &scratch,
                                                                     &factor->numbers, &rows);
  TWS_TRY(tws_call_end(&scratch, status));
  tws_names names = factor->names;
  if (kind == LOWER) names.labels = NULL;
  return tws_sparse_adopt(call, &rows, &names, matrix);
}

static tws_status begin_export(tws_sparse_factor *factor, export_kind kind, tws_sparse **matrix) {
  TWS_GIVEN(matrix);
  *matrix = NULL;
  TWS_GIVEN(factor);
  tws_call call;
  tws_call_begin(&call, factor->context);
  return tws_call_end(&call, export_matrix(&call, factor, kind, matrix));
}

tws_status tws_sparse_factor_lower(tws_sparse_factor *factor, tws_sparse **lower) {
  return begin_export(factor, LOWER, lower);
}

tws_status tws_sparse_factor_inverse(tws_sparse_factor *factor, tws_sparse **inverse) {
  return begin_export(factor, INVERSE, inverse);
}
