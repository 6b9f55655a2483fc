// The public calls of linalg.h: their arguments, and what they are made of.
#include "dense.h"

typedef struct {
  const tws_array *a, *b, *c;
  tws_array *out, *second_out;
  int64_t *pivots;
  const tws_linalg_options *options;
  bool exact;
} request;

static tws_status serve(tws_status (*work)(tws_call *, const request *), request given) {
  TWS_REQUIRE(given.out, "the output is NULL");
  TWS_REQUIRE(given.a, "the first input is NULL");
  TWS_OPTIONS(tws_linalg_options, given.options);
  given.exact = given.options->exact != 0;
  tws_call call;
  tws_call_begin(&call, given.out->context);
  return tws_call_end(&call, work(&call, &given));
}

static tws_shape resized(tws_shape shape, int64_t rows, int64_t columns) {
  return tws_batch(shape.type, shape.batch, rows, columns);
}

static tws_status require_apart(const request *given) {
  const tws_array *inputs[] = {given->a, given->b, given->c};
  for (int32_t i = 0; i < 3; i++)
    TWS_REQUIRE(!inputs[i] || inputs[i]->memory != given->out->memory ||
                    tws_value_count(given->out->shape) == 0,
                "the output must not be one of the inputs");
  return TWS_OK;
}

// The view of `out`, holding a copy of `in`.
static tws_status start_from(tws_call *call, const tws_array *in, const char *name, tws_array *out,
                             tws_shape shape, tws_view *view) {
  if (in == out) return tws_real_view(call, out, name, shape, TWS_READ_WRITE, view);
  tws_view from;
  TWS_TRY(tws_real_view(call, in, name, shape, TWS_READ, &from));
  TWS_TRY(tws_real_view(call, out, "the output", shape, TWS_WRITE, view));
  return tws_copy(call->backend, *view, from);
}

// Refuses the first entry of a row for each matrix that would bring NaN or infinity.
static tws_status check_row(tws_call *call, tws_view row, const char *name, bool may_be_zero,
                            bool may_be_negative) {
  tws_view dense;
  double *values;
  TWS_TRY(tws_new_view(call, row.type, row.batch, 1, row.columns, &dense));
  TWS_TEMPORARY(call, values, row.batch * row.columns);
  TWS_TRY(tws_copy(call->backend, dense, row));
  TWS_TRY(tws_view_read(call, dense, values));
  for (int64_t i = 0; i < row.batch * row.columns; i++)
    TWS_REQUIRE(isfinite(values[i]) && (may_be_zero || values[i] != 0) &&
                    (may_be_negative || values[i] >= 0),
                "entry %" PRId64 " of %s of matrix %" PRId64 " is %g", i % row.columns, name,
                i / row.columns, values[i]);
  return TWS_OK;
}

// L D L' from L L': D is the square of the diagonal, by which the columns are divided.
static tws_status split_diagonal(tws_backend *backend, tws_view l, tws_view d) {
  const tws_view diagonal = tws_diagonal(l);
  TWS_TRY(
      tws_map_views(backend, tws_transposed(d), TWS_WHOLE, TWS_MAP_PRODUCT, diagonal, diagonal));
  TWS_TRY(tws_map_views(backend, l, TWS_BELOW_DIAGONAL, TWS_MAP_QUOTIENT, l,
                        tws_repeated_row(diagonal, l.rows)));
  return tws_set_all(backend, diagonal, TWS_WHOLE, 1);
}

static tws_status factorise(tws_call *call, const request *given) {
  const tws_shape shape = resized(given->out->shape, given->a->shape.rows, given->a->shape.rows);
  tws_view l, d;
  tws_address failures;
  uint32_t *pivots;
  if (given->second_out)
    TWS_TRY(
        tws_real_view(call, given->second_out, "d", resized(shape, shape.rows, 1), TWS_WRITE, &d));
  TWS_TRY(tws_call_buffer(call, 4 * (double)shape.batch, &failures));
  TWS_TEMPORARY(call, pivots, shape.batch);
  TWS_TRY(start_from(call, given->a, "a", given->out, shape, &l));
  TWS_TRY(tws_dense_cholesky(call, given->exact, l, failures, pivots));
  TWS_TRY(tws_set_all(call->backend, l, TWS_ABOVE_DIAGONAL, 0));
  if (given->second_out) TWS_TRY(split_diagonal(call->backend, l, d));
  tws_status status = TWS_OK;
  for (int64_t i = shape.batch - 1; i >= 0; i--) {
    if (given->pivots) given->pivots[i] = pivots[i];
    if (!pivots[i]) continue;
    TWS_TRY(tws_set_all(call->backend, tws_matrices(l, i, 1), TWS_WHOLE, 0));
    if (given->second_out) TWS_TRY(tws_set_all(call->backend, tws_matrices(d, i, 1), TWS_WHOLE, 0));
    status =
        TWS_REFUSE(TWS_ERROR_NOT_POSITIVE_DEFINITE, SINGULAR_MATRIX,
                   TWS_TEXT("matrix %" PRId64
                            " (from 0) is not positive definite: pivot %u (from 1) is not positive",
                            i, pivots[i]),
                   "", {"matrix", (double)i}, {"pivot", pivots[i]});
  }
  return status;
}

tws_status tws_cholesky(const tws_array *a, const tws_linalg_options *options, tws_array *l,
                        int64_t *pivots) {
  return serve(factorise, (request){.a = a, .options = options, .out = l, .pivots = pivots});
}

tws_status tws_ldl(const tws_array *a, const tws_linalg_options *options, tws_array *l,
                   tws_array *d, int64_t *pivots) {
  TWS_GIVEN(d);
  return serve(factorise,
               (request){.a = a, .options = options, .out = l, .second_out = d, .pivots = pivots});
}

// A temporary that holds f(x, d), where row i of x meets entry i of the diagonal.
static tws_status scale_rows(tws_call *call, tws_view x, const tws_array *diagonal,
                             tws_map_function f, tws_view *scaled) {
  tws_view d;
  TWS_TRY(tws_real_view(call, diagonal, "d", tws_batch(x.type, x.batch, x.rows, 1), TWS_READ, &d));
  TWS_TRY(check_row(call, tws_transposed(d), "the diagonal", f != TWS_MAP_QUOTIENT,
                    f != TWS_MAP_ROOT_PRODUCT));
  TWS_TRY(tws_new_view(call, x.type, x.batch, x.rows, x.columns, scaled));
  return tws_map_views(call->backend, *scaled, TWS_WHOLE, f, x,
                       tws_transposed(tws_repeated_row(tws_transposed(d), x.columns)));
}

static tws_status ldl_multiply(tws_call *call, const request *given) {
  const tws_shape shape = given->out->shape;
  tws_view l, z, scaled, out;
  TWS_TRY(require_apart(given));
  TWS_TRY(tws_real_view(call, given->a, "l", resized(shape, shape.rows, shape.rows), TWS_READ, &l));
  TWS_TRY(tws_real_view(call, given->c, "z", shape, TWS_READ, &z));
  TWS_TRY(scale_rows(call, z, given->b, TWS_MAP_ROOT_PRODUCT, &scaled));
  TWS_TRY(tws_real_view(call, given->out, "out", shape, TWS_WRITE, &out));
  return tws_dense_times_factor(call, given->exact, tws_transposed(out), tws_transposed(scaled), l);
}

tws_status tws_ldl_multiply(const tws_array *l, const tws_array *d, const tws_array *z,
                            const tws_linalg_options *options, tws_array *out) {
  return serve(ldl_multiply, (request){.a = l, .b = d, .c = z, .options = options, .out = out});
}

static tws_status solve(tws_call *call, const request *given) {
  const tws_shape shape = given->out->shape;
  tws_view l, x;
  TWS_REQUIRE(given->a != given->out, "x must not be l");
  TWS_TRY(tws_real_view(call, given->a, "l", resized(shape, shape.rows, shape.rows), TWS_READ, &l));
  TWS_TRY(check_row(call, tws_diagonal(l), "the diagonal", false, true));
  TWS_TRY(start_from(call, given->b, "b", given->out, shape, &x));
  return tws_dense_solve(call, given->exact, tws_transposed(x), l,
                         given->options->transpose_a ? TWS_BACKWARD : TWS_FORWARD);
}

tws_status tws_solve(const tws_array *l, const tws_array *b, const tws_linalg_options *options,
                     tws_array *x) {
  return serve(solve, (request){.a = l, .b = b, .options = options, .out = x});
}

static tws_status crossproduct(tws_call *call, const request *given) {
  const tws_shape shape =
      resized(given->out->shape, given->a->shape.columns, given->a->shape.columns);
  tws_view a, scaled, out;
  TWS_TRY(require_apart(given));
  TWS_TRY(tws_real_view(call, given->a, "a", resized(shape, given->a->shape.rows, shape.columns),
                        TWS_READ, &a));
  scaled = a;
  if (given->b)
    TWS_TRY(scale_rows(call, a, given->b,
                       given->options->invert_diagonal ? TWS_MAP_QUOTIENT : TWS_MAP_PRODUCT,
                       &scaled));
  TWS_TRY(tws_real_view(call, given->out, "out", shape, TWS_WRITE, &out));
  TWS_TRY(tws_dense_multiply(call, given->exact, out, tws_transposed(a), tws_transposed(scaled),
                             (tws_product){.lower = true}));
  return tws_map_views(call->backend, out, TWS_ABOVE_DIAGONAL, TWS_MAP_COPY, out,
                       tws_transposed(out));
}

tws_status tws_crossproduct(const tws_array *a, const tws_array *d,
                            const tws_linalg_options *options, tws_array *out) {
  return serve(crossproduct, (request){.a = a, .b = d, .options = options, .out = out});
}

static tws_status multiply(tws_call *call, const request *given) {
  const tws_shape shape = given->out->shape;
  const bool turn_a = given->options->transpose_a != 0, turn_b = given->options->transpose_b != 0;
  const int64_t depth = turn_a ? given->a->shape.rows : given->a->shape.columns;
  tws_view a, b, out;
  TWS_TRY(require_apart(given));
  TWS_TRY(
      tws_real_view(call, given->a, "a",
                    turn_a ? resized(shape, depth, shape.rows) : resized(shape, shape.rows, depth),
                    TWS_READ, &a));
  TWS_TRY(tws_real_view(call, given->b, "b",
                        turn_b ? resized(shape, shape.columns, depth)
                               : resized(shape, depth, shape.columns),
                        TWS_READ, &b));
  TWS_TRY(tws_real_view(call, given->out, "out", shape, TWS_WRITE, &out));
  return tws_dense_multiply(call, given->exact, out, turn_a ? tws_transposed(a) : a,
                            turn_b ? b : tws_transposed(b), (tws_product){0});
}

tws_status tws_multiply(const tws_array *a, const tws_array *b, const tws_linalg_options *options,
                        tws_array *out) {
  return serve(multiply, (request){.a = a, .b = b, .options = options, .out = out});
}

tws_cost tws_dense_cost(double matrices, double order, double vectors) {
  // An entry takes 2 ns to make, and a multiplication with its addition takes 0.03 ns.
  return tws_cost_of(matrices * (order + vectors) * order,
                     matrices * order * order * (2e-9 + 3e-11 * (order / 3 + vectors)));
}
