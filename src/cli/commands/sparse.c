#include "cli/atomic_files.h"
#include "cli/input/sparse/node_values.h"
#include "cli/output/node_values.h"
#include "cli/output/report.h"
#include "cli/run.h"
#include "commands.h"

typedef enum { MULTIPLY, ORDER, CHOLESKY, SOLVE, LOGDET, INVERSE } action;

static action read_action(const char *word) {
  static const char *const names[] = {"multiply", "order",   "cholesky", "solve",
                                      "logdet",   "inverse", NULL};
  for (action at = MULTIPLY; names[at]; at++)
    if (strcmp(word, names[at]) == 0) return at;
  refuse("sparse cannot '%s'%s", word, suggestion(word, names));
}

static double *transposed(const double *values, int64_t rows, int64_t columns) {
  double *made = NEW(double, rows *columns);
  for (int64_t i = 0; i < rows * columns; i++)
    made[i % columns * rows + i / columns] = values[i];
  return made;
}

// Multiplies each of the --vectors by the matrix, or by its inverse if there is a factor.
static void apply(const stated_matrix *stated, tws_sparse *matrix, tws_sparse_factor *factor) {
  const int64_t rows = stated->entries.rows, columns = stated->entries.columns;
  stated_matrix inputs = new_matrix(stated->name, columns, columns);
  inputs.entries.labels = stated->column_labels;
  const node_vectors read =
      read_vectors(flag("--vectors"), factor ? stated : &inputs, &(tws_grid){0});
  const int64_t count = read.sets * read.rows;
  value_writer writer = node_writer_open(main_output(), (dimensions){1, {count}}, stated);
  double *results = NEW(double, rows *count);
  tws_array *from =
      wrap(tws_matrix(TWS_F64, columns, count), transposed(read.values, count, columns));
  tws_array *to = wrap(tws_matrix(TWS_F64, rows, count), results);
  must(factor ? tws_sparse_factor_solve(factor, from, to)
              : tws_sparse_multiply(matrix, from, 0, to));
  tws_array_destroy(from);
  tws_array_destroy(to);
  writer_put(&writer, transposed(results, rows, count), rows * count);
}

static void write_order(const tws_sparse *matrix, int64_t nodes) {
  value_writer writer = writer_open(main_output(), TWS_I32, (dimensions){1, {nodes}}, 1);
  int32_t *order = NEW(int32_t, nodes);
  must(tws_sparse_order(matrix, order));
  for (int64_t i = 0; i < nodes; i++)
    order[i]++;
  writer_put(&writer, order, nodes);
}

static void use_factor(action chosen, const stated_matrix *stated, tws_sparse *matrix,
                       json_t *report) {
  const bool writes_matrix = (chosen == CHOLESKY || chosen == INVERSE) && main_output();
  if (writes_matrix && format_for(main_output()) != FORMAT_CSV)
    refuse("a sparse matrix is written as Matrix Market; name a .mtx file");
  FILE *file = writes_matrix ? output_open(main_output()) : NULL;
  tws_sparse_factor *factor;
  must(tws_sparse_factor_create(matrix, NULL, &factor));
  must(tws_sparse_factor_review(factor, warnings_about(NULL)));
  const tws_sparse_factor_info *info = tws_sparse_factor_describe(factor);
  json_object_update_new(report, json_pack("{sI so}", "factor_nonzeros", (json_int_t)info->nonzeros,
                                           "logdet", json_number(info->logdets[0])));
  if (chosen == SOLVE) apply(stated, matrix, factor);
  if (chosen == LOGDET) {
    value_writer writer = writer_open(main_output(), TWS_F64, (dimensions){1, {1}}, 1);
    writer_put(&writer, info->logdets, 1);
  }
  if (file) {
    tws_sparse *result;
    must((chosen == CHOLESKY ? tws_sparse_factor_lower : tws_sparse_factor_inverse)(factor,
                                                                                    &result));
    write_matrix_market(file, result);
    tws_sparse_destroy(result);
    if (chosen == CHOLESKY)
      note("the factor's rows and columns are in the order that `sparse order` lists");
  }
  tws_sparse_factor_destroy(factor);
}

static int run(void) {
  const char *const *words = plain_words(2, "an action, such as solve, and a matrix's file");
  const action chosen = read_action(words[0]);
  if ((chosen == MULTIPLY || chosen == SOLVE) != (flag("--vectors") != NULL))
    refuse("multiply and solve need --vectors FILE, and only they take it");
  const stated_matrix stated = read_matrix(
      words[1], chosen == MULTIPLY && !flag("--triangle") ? PLAIN_FILE : PRECISION_FILE);
  if (stated.entries.rows == 0 || stated.entries.columns == 0)
    refuse("%s is an empty matrix", stated.name);
  const double started = seconds_now();
  tws_sparse *matrix;
  if (tws_sparse_create(the_context(), &stated.entries, 1, &matrix) != TWS_OK)
    refuse("%s: %s", stated.name, tws_error_message());
  const tws_sparse_info *info = tws_sparse_describe(matrix);
  json_t *report = json_pack("{sI sI sI}", "rows", (json_int_t)info->rows, "columns",
                             (json_int_t)info->columns, "nonzeros", (json_int_t)info->nonzeros);
  if (chosen == MULTIPLY)
    apply(&stated, matrix, NULL);
  else if (chosen == ORDER)
    write_order(matrix, info->rows);
  else
    use_factor(chosen, &stated, matrix, report);
  tws_sparse_destroy(matrix);
  print_json(with_timing(report, started));
  return EXIT_DONE;
}

static void print_actions(void) {
  puts("\nActions:\n"
       "  multiply  the matrix times each of the --vectors\n"
       "  solve     its inverse times each of them\n"
       "  logdet    its log determinant\n"
       "  inverse   its inverse where it has entries itself, as Matrix Market\n"
       "  cholesky  its factor L, as Matrix Market\n"
       "  order     the row of the matrix, from 1, that each row of L belongs to");
}

const command sparse_command = {"sparse",
                                "Multiply by a sparse matrix, or factorise, solve and invert it",
                                "ACTION FILE [FLAGS]",
                                "sparse logdet precision.mtx",
                                BACKEND_FLAGS OUTPUT_FLAGS INPUT_FLAGS
                                "--vectors --triangle --json ",
                                .run = run,
                                .more_help = print_actions};
