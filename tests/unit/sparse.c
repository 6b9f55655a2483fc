// The sparse factor against the exact dense one, and the rules of the C interface. The Python
// package's tests hold the rest to dense algebra.
#include "testing.h"

typedef enum { DIAGONAL, CHAIN, STAR, FULL, SQUARE, RANDOM } pattern;

static bool is_joined(pattern form, int32_t row, int32_t column, double chance) {
  enum { SIDE = 21 };
  if (form == SQUARE) return row - column == SIDE || (row - column == 1 && row % SIDE);
  return form == FULL || (form == CHAIN && row - column == 1) || (form == STAR && column == 0) ||
         (form == RANDOM && chance < 0.02);
}

// `dense` receives the same matrix.
static tws_sparse *new_matrix(tws_context *where, pattern form, int32_t n, double *dense) {
  const double *uniforms = draw(new_streams(64), tws_uniform(0, 1), TWS_F64, (int64_t)n * n);
  int32_t *rows = NEW(int32_t, (int64_t)n * n), *columns = NEW(int32_t, (int64_t)n * n), count = 0;
  double *values = NEW(double, (int64_t)n *n);
  for (int32_t row = 0; row < n; row++) {
    for (int32_t column = 0; column <= row; column++) {
      if (row != column && !is_joined(form, row, column, uniforms[column * n + row])) continue;
      rows[count] = row;
      columns[count] = column;
      dense[row * n + column] = dense[column * n + row] = values[count++] =
          uniforms[row * n + column] + (row == column ? n : -0.5);
    }
  }
  tws_sparse *matrix;
  OK(tws_sparse_create(where,
                       &(tws_sparse_entries){n, n, count, TWS_TRIPLETS, TWS_TRIANGLE, rows, columns,
                                             .values = values},
                       1, &matrix));
  return matrix;
}

static void check_bits(tws_context *where, pattern form, int32_t n) {
  double *dense = NEW(double, (int64_t)n *n), *ordered = NEW(double, (int64_t)n *n),
         *found = NEW(double, (int64_t)n *n);
  tws_sparse *matrix = new_matrix(where, form, n, dense), *lower;
  tws_sparse_factor *factor;
  OK(tws_sparse_factor_create(matrix, NULL, &factor));
  OK(tws_sparse_factor_lower(factor, &lower));
  const int32_t *order = tws_sparse_factor_describe(factor)->order;
  for (int32_t i = 0; i < n * n; i++)
    ordered[i] = dense[order[i / n] * n + order[i % n]];
  const tws_sparse_info *l = tws_sparse_describe(lower);
  for (int32_t row = 0; row < n; row++)
    for (int32_t entry = l->starts[row]; entry < l->starts[row + 1]; entry++)
      found[row * n + l->indices[entry]] = l->values[entry];
  tws_sparse_destroy(lower);
  tws_sparse_factor_destroy(factor);
  tws_sparse_destroy(matrix);
  tws_array *exact = new_array(tws_matrix(TWS_F64, n, n), NULL);
  OK(tws_cholesky(new_array(tws_matrix(TWS_F64, n, n), ordered), &(tws_linalg_options){.exact = 1},
                  exact, NULL));
  const double *truth = doubles_of(exact);
  for (int32_t i = 0; i < n * n; i++)
    EXPECT(found[i] == truth[i], "pattern %d: entry %d is %a, not %a", (int)form, i, found[i],
           truth[i]);
}

TEST(the_factor_equals_the_exact_dense_one_in_every_bit) {
  const bool is_cpu = strcmp(backend, "cpu") == 0;
  tws_context *other = open_context(backend, is_cpu ? (tws_context_options){.threads = 3}
                                                    : (tws_context_options){.gpu_kernels = 1});
  for (int32_t turn = 0; turn < 2; turn++) {
    check_bits(turn ? other : context, DIAGONAL, 1);
    for (pattern form = DIAGONAL; form <= RANDOM; form++)
      check_bits(turn ? other : context, form, form >= FULL ? 441 : 70);
  }
}

// Many sets of a small matrix go through a kernel of their own.
TEST(a_set_has_the_same_bits_among_many) {
  enum { N = 90, SETS = 19 };
  tws_sparse *one = new_matrix(context, RANDOM, N, NEW(double, (int64_t)N *N)), *many, *lowers[2];
  const tws_sparse_info *a = tws_sparse_describe(one);
  double *values = NEW(double, SETS * a->nonzeros);
  for (int64_t set = 0; set < SETS; set++)
    for (int64_t i = 0; i < a->nonzeros; i++)
      values[set * a->nonzeros + i] = a->values[i] * (double)(SETS - set);
  const tws_sparse_entries entries = {N,         N,          a->nonzeros, TWS_BY_ROWS, TWS_ENTRIES,
                                      a->starts, a->indices, values,      .sets = SETS};
  tws_sparse_factor *factor;
  OK(tws_sparse_create(context, &entries, 1, &many));
  OK(tws_sparse_factor_create(one, NULL, &factor));
  OK(tws_sparse_factor_lower(factor, &lowers[0]));
  OK(tws_sparse_factor_refill(factor, many));
  OK(tws_sparse_factor_lower(factor, &lowers[1]));
  const tws_sparse_info *alone = tws_sparse_describe(lowers[0]),
                        *among = tws_sparse_describe(lowers[1]);
  assert_memory_equal(alone->values, among->values + (SETS - 1) * alone->nonzeros,
                      8 * (size_t)alone->nonzeros);
  tws_sparse_destroy(many);
  values[10 * a->nonzeros] = -1;
  OK(tws_sparse_create(context, &entries, 1, &many));
  REFUSED(tws_sparse_factor_refill(factor, many), TWS_ERROR_NOT_POSITIVE_DEFINITE,
          "in set 11 is not positive definite");
  tws_sparse_factor_destroy(factor);
  tws_sparse *const all[] = {one, many, lowers[0], lowers[1]};
  for (int64_t i = 0; i < LENGTH(all); i++)
    tws_sparse_destroy(all[i]);
}

TEST(entries_are_checked) {
  const int32_t starts[] = {0, 2, 1}, indices[] = {0, 1};
  tws_sparse *matrix;
  tws_sparse_entries parts[2] = {
      {2, 2, 1, TWS_BY_ROWS, TWS_ENTRIES, starts, .column_indices = indices}, {3, .columns = 2}};
  REFUSED(tws_sparse_create(context, parts, 1, &matrix), TWS_ERROR_ARGUMENT, "must rise");
  assert_null(matrix);
  parts[0].format = 7;
  REFUSED(tws_sparse_create(context, parts, 1, &matrix), TWS_ERROR_ARGUMENT,
          "no tws_sparse_format");
  parts[0].format = TWS_TRIPLETS;
  REFUSED(tws_sparse_create(context, parts, 2, &matrix), TWS_ERROR_ARGUMENT,
          "matrix 2 of the batch is 3 x 2");
  REFUSED(tws_sparse_create(context, parts, 0, &matrix), TWS_ERROR_ARGUMENT, "at least one");
  parts[0].row_indices = NULL;
  REFUSED(tws_sparse_create(context, parts, 1, &matrix), TWS_ERROR_ARGUMENT, "NULL");
}

TEST(some_sets_have_the_values_that_they_have_among_all) {
  const double rhos[] = {0.1, 0.5, 0.9};
  const tws_gmrf_values values = {.rho = {rhos, 3, 1}};
  tws_gmrf_options options = {
      .model = TWS_GMRF_AR1, .grid = tws_grid_of(1, 1, 8, 1), .first_set = 1, .set_count = 2};
  tws_gmrf *field;
  double variances[16];
  OK(tws_gmrf_create(context, &values, &options, &field));
  OK(tws_gmrf_variances(field, variances));
  for (int32_t i = 0; i < 16; i++)
    NEAR(variances[i], 1 / (1 - rhos[1 + i / 8] * rhos[1 + i / 8]), 1e-13);
  tws_streams *streams = new_streams(8);
  REFUSED(tws_gmrf_sample(field, streams, new_array(tws_batch(TWS_F64, 2, 1, 9), NULL)),
          TWS_ERROR_ARGUMENT, "out");
  assert_true(unmoved(streams));
  REFUSED(tws_gmrf_update(field, &(tws_gmrf_values){.tau = {LIST(1, -1), 2, 1}}),
          TWS_ERROR_ARGUMENT, "tau is -1 in set 3");
  tws_gmrf_destroy(field);
  options.set_count = 3;
  REFUSED(tws_gmrf_create(context, &values, &options, &field), TWS_ERROR_ARGUMENT,
          "there are 3 sets");
  assert_null(field);
}

MAIN(CASE(the_factor_equals_the_exact_dense_one_in_every_bit),
     CASE(a_set_has_the_same_bits_among_many), CASE(entries_are_checked),
     CASE(some_sets_have_the_values_that_they_have_among_all))
