// Cases for the sparse ordering, the sparse factor, and Markov fields.
#include <string.h>

#include "cases.h"
#include "check.h"

typedef enum {
  LATTICE,   // each cell is joined to those within `reach` steps along the axes
  THINNED,   // the same, without a third of the edges, which leaves islands and loose ends
  SCATTERED, // edges between random nodes
  PATCHES    // separate lattices of two rows, and a last node that is joined to all
} graph_form;

typedef enum { ORDERING, FACTOR, FIELD } case_subject;

typedef struct {
  const char *name;
  crossval_size size;
  case_subject subject;
  graph_form form;
  int32_t layers, rows, columns, reach;
  tws_gmrf_model model;
} markov_case;

// clang-format off
static const markov_case markov_cases[] = {
    {"sparse-order-map", CROSSVAL_MEDIUM, ORDERING, THINNED, 1, 40, 50, 2, 0},
    {"sparse-order-square", CROSSVAL_MEDIUM, ORDERING, LATTICE, 1, 56, 56, 1, 0},
    {"sparse-order-hub", CROSSVAL_MEDIUM, ORDERING, PATCHES, 1, 60, 20, 1, 0},
    {"sparse-order-large-square", CROSSVAL_LARGE, ORDERING, LATTICE, 1, 300, 410, 1, 0},
    {"sparse-order-large-stencil", CROSSVAL_LARGE, ORDERING, LATTICE, 1, 210, 200, 2, 0},
    {"sparse-order-large-cube", CROSSVAL_LARGE, ORDERING, LATTICE, 28, 30, 33, 1, 0},
    {"sparse-order-large-map", CROSSVAL_LARGE, ORDERING, THINNED, 1, 250, 270, 2, 0},
    {"sparse-order-large-sponge", CROSSVAL_LARGE, ORDERING, THINNED, 30, 30, 30, 1, 0},
    {"sparse-order-large-chain", CROSSVAL_LARGE, ORDERING, LATTICE, 1, 1, 50000, 2, 0},
    {"sparse-order-large-random", CROSSVAL_LARGE, ORDERING, SCATTERED, 1, 1, 8000, 2, 0},
    {"sparse-factor", CROSSVAL_SMALL, FACTOR, LATTICE, 1, 5, 6, 1, 0},
    {"sparse-factor-cube", CROSSVAL_MEDIUM, FACTOR, LATTICE, 7, 8, 9, 2, 0},
    {"sparse-factor-random", CROSSVAL_LARGE, FACTOR, SCATTERED, 1, 1, 900, 12, 0},
    {"gmrf-besag", CROSSVAL_MEDIUM, FIELD, THINNED, 1, 9, 11, 1, TWS_GMRF_BESAG},
    {"gmrf-car", CROSSVAL_MEDIUM, FIELD, THINNED, 1, 9, 11, 1, TWS_GMRF_CAR},
    {"gmrf-leroux", CROSSVAL_MEDIUM, FIELD, THINNED, 1, 9, 11, 1, TWS_GMRF_LEROUX},
    {"gmrf-sar", CROSSVAL_MEDIUM, FIELD, THINNED, 1, 9, 11, 1, TWS_GMRF_SAR},
    {"gmrf-rw1", CROSSVAL_MEDIUM, FIELD, LATTICE, 1, 1, 50, 1, TWS_GMRF_RW1},
    {"gmrf-rw2", CROSSVAL_MEDIUM, FIELD, LATTICE, 1, 1, 50, 1, TWS_GMRF_RW2},
    {"gmrf-ar1", CROSSVAL_MEDIUM, FIELD, LATTICE, 1, 1, 50, 1, TWS_GMRF_AR1},
    {"gmrf-matern-line", CROSSVAL_MEDIUM, FIELD, LATTICE, 1, 1, 50, 1, TWS_GMRF_MATERN},
    {"gmrf-matern", CROSSVAL_MEDIUM, FIELD, LATTICE, 1, 6, 7, 1, TWS_GMRF_MATERN},
    {"gmrf-matern-space", CROSSVAL_LARGE, FIELD, LATTICE, 2, 3, 4, 1, TWS_GMRF_MATERN},
    {"gmrf-intercept", CROSSVAL_MEDIUM, FIELD, PATCHES, 1, 20, 3, 1, TWS_GMRF_PRECISION}};
// clang-format on

// A factor has enough sets to put them in lanes, if it is small.
enum { SETS = 2, FACTOR_SETS = 5, DRAWS = 5, DATA = 3 };

// What a case makes, and the numbers that it has found so far.
typedef struct {
  const markov_case *spec;
  int32_t nodes, count;
  int32_t *rows, *columns;
  double *values, *found;
  int64_t found_count;
  tws_sparse *matrices[3];
  tws_sparse_factor *factor;
  tws_gmrf *field;
} workbench;

static uint32_t scramble(int32_t a, int32_t b) {
  const int32_t pair[2] = {a, b};
  return (uint32_t)(crossval_hash(1, pair, sizeof pair) * 0x9e3779b97f4a7c15U >> 33);
}

static void add_edge(workbench *w, int32_t node, int32_t other) {
  w->rows[w->count] = node;
  w->columns[w->count++] = other;
}

static void add_lattice_edges(workbench *w, int32_t node) {
  const markov_case *c = w->spec;
  const int32_t x = node % c->columns, y = node / c->columns % c->rows,
                z = node / c->columns / c->rows, r = c->reach;
  for (int32_t dz = 0; dz <= r && dz <= z; dz++) {
    for (int32_t dy = dz - r; dy <= r - dz; dy++) {
      const int32_t left = r - dz - (dy < 0 ? -dy : dy);
      for (int32_t dx = -left; dx <= left; dx++) {
        const int32_t other = node + (dy - dz * c->rows) * c->columns + dx;
        if (other >= node || x + dx < 0 || x + dx >= c->columns || y + dy < 0 || y + dy >= c->rows)
          continue;
        if (c->form == THINNED ? scramble(node, other) % 3
                               : c->form != PATCHES || (y + dy) / 2 == y / 2)
          add_edge(w, node, other);
      }
    }
  }
}

// A graph, or else a matrix whose diagonal outweighs the rest of its row.
static tws_status make_matrix(crossval_result *result, workbench *w, bool is_graph) {
  const markov_case *c = w->spec;
  const int32_t cells = c->layers * c->rows * c->columns;
  const int32_t sets = c->subject == FACTOR ? FACTOR_SETS : SETS;
  const int64_t room = 15 * ((int64_t)cells + 1);
  w->nodes = cells + (c->form == PATCHES);
  TWS_TRY(crossval_allocate(result, room, (void **)&w->rows));
  TWS_TRY(crossval_allocate(result, sets * room, (void **)&w->values));
  w->columns = w->rows + room;
  for (int32_t node = 0; node < cells; node++) {
    if (c->form != SCATTERED) add_lattice_edges(w, node);
    for (int32_t i = 0; c->form == SCATTERED && node > 0 && i < c->reach; i++)
      add_edge(w, node, (int32_t)(scramble(node, i) % (uint32_t)node));
    if (c->form == PATCHES) add_edge(w, cells, node);
  }
  const int32_t edges = w->count;
  for (int32_t node = 0; !is_graph && node < w->nodes; node++)
    add_edge(w, node, node);
  for (int32_t set = 0; !is_graph && set < sets; set++) {
    double *own = w->values + (int64_t)set * w->count;
    for (int32_t node = 0; node < w->nodes; node++)
      own[edges + node] = 0.125;
    for (int32_t i = 0; i < edges; i++) {
      own[i] = -(double)(1 + scramble(i, set) % 64) / 64;
      own[edges + w->rows[i]] -= own[i];
      own[edges + w->columns[i]] -= own[i];
    }
  }
  const tws_sparse_entries entries = {w->nodes,
                                      w->nodes,
                                      w->count,
                                      TWS_TRIPLETS,
                                      TWS_TRIANGLE,
                                      w->rows,
                                      w->columns,
                                      is_graph ? NULL : w->values,
                                      .sets = is_graph ? 1 : sets};
  return tws_sparse_create(result->context, &entries, 1, &w->matrices[0]);
}

static double *room_for(workbench *w, int64_t count) {
  w->found_count += count;
  return w->found + w->found_count - count;
}

static void note_values(workbench *w, const double *values, int64_t count) {
  memcpy(room_for(w, count), values, (size_t)count * sizeof *values);
}

static tws_status run_ordering(crossval_result *result, workbench *w) {
  TWS_TRY(make_matrix(result, w, true));
  TWS_TRY(tws_sparse_order(w->matrices[0], w->rows));
  TWS_TRY(crossval_array(result, tws_vector(TWS_I32, w->nodes), &result->output));
  return tws_array_write(result->output, w->rows);
}

static tws_status run_factor(crossval_result *result, workbench *w) {
  TWS_TRY(make_matrix(result, w, false));
  TWS_TRY(tws_sparse_factor_create(w->matrices[0], NULL, &w->factor));
  TWS_TRY(tws_sparse_factor_lower(w->factor, &w->matrices[1]));
  TWS_TRY(tws_sparse_factor_inverse(w->factor, &w->matrices[2]));
  const tws_sparse_info *lower = tws_sparse_describe(w->matrices[1]),
                        *inverse = tws_sparse_describe(w->matrices[2]);
  const int64_t dense = (int64_t)FACTOR_SETS * w->nodes * DRAWS;
  TWS_TRY(crossval_allocate(result,
                            FACTOR_SETS * (1 + lower->nonzeros + inverse->nonzeros) + 2 * dense,
                            (void **)&w->found));
  note_values(w, tws_sparse_factor_describe(w->factor)->logdets, FACTOR_SETS);
  note_values(w, lower->values, FACTOR_SETS * lower->nonzeros);
  note_values(w, inverse->values, FACTOR_SETS * inverse->nonzeros);
  tws_array *b, *x;
  TWS_TRY(crossval_array(result, tws_batch(TWS_F64, FACTOR_SETS, w->nodes, DRAWS), &b));
  TWS_TRY(crossval_array(result, tws_batch(TWS_F64, FACTOR_SETS, w->nodes, DRAWS), &x));
  TWS_TRY(tws_sample(result->streams, tws_normal(0, 1), NULL, b));
  TWS_TRY(tws_sparse_factor_solve(w->factor, b, x));
  TWS_TRY(tws_array_read(x, room_for(w, dense)));
  TWS_TRY(tws_sparse_multiply(w->matrices[1], b, 1, x));
  TWS_TRY(tws_array_read(x, room_for(w, dense)));
  return crossval_keep(result, w->found, w->found_count);
}

// The models take turns to have data with noise, exact data, and none.
static tws_status make_field(crossval_result *result, workbench *w) {
  static const double taus[SETS] = {0.75, 3}, rhos[SETS] = {0.3, 0.95},
                      data[DATA] = {0.5, -1.25, 2}, nugget = 0.3, mean = 0.25;
  static const int32_t nodes[DATA] = {1, 7, 20};
  const markov_case *c = w->spec;
  const tws_gmrf_model model = c->model;
  const bool has_graph = model >= TWS_GMRF_BESAG && model <= TWS_GMRF_SAR,
             has_data = model % 3 != 1;
  const bool is_intrinsic =
      model == TWS_GMRF_BESAG || model == TWS_GMRF_RW1 || model == TWS_GMRF_RW2;
  const double shape = c->rows > 1 && c->layers == 1 ? 1 : 0.5;
  const tws_matern matern[SETS] = {{shape, 9, 2, nugget, 1, 0},
                                   {shape + (c->layers == 1), 12, 1, nugget, 1.5, 0.4}};
  TWS_TRY(make_matrix(result, w, model != TWS_GMRF_PRECISION));
  tws_gmrf_values values = {.mean = {&mean, 1, 1}};
  tws_gmrf_options options = {.model = model,
                              .graph = has_graph ? w->matrices[0] : NULL,
                              .scale = is_intrinsic,
                              .given = {has_data ? DATA : 0, data, .nodes = nodes}};
  if (model == TWS_GMRF_PRECISION) {
    values.precision = w->matrices[0];
    options.sum_to_zero = 1;
    options.sum_count = w->nodes - 1;
  } else if (!has_graph) {
    options.grid = tws_grid_of(c->layers, c->rows, c->columns, 1);
  }
  if (model == TWS_GMRF_MATERN) {
    values.matern = matern;
    values.matern_sets = SETS;
  } else if (model != TWS_GMRF_PRECISION) {
    values.tau = (tws_by_set){taus, SETS, 1};
    values.rho = (tws_by_set){rhos, is_intrinsic ? 0 : SETS, 1};
    values.nugget = (tws_by_set){&nugget, model % 3 == 2, 1};
  }
  return tws_gmrf_create(result->context, &values, &options, &w->field);
}

static tws_status run_field(crossval_result *result, workbench *w) {
  TWS_TRY(make_field(result, w));
  const tws_gmrf_info *info = tws_gmrf_describe(w->field);
  const int64_t each = SETS * info->nodes;
  tws_array *draws;
  TWS_TRY(crossval_allocate(result, (DRAWS + 2) * (each + SETS), (void **)&w->found));
  TWS_TRY(crossval_array(result, tws_batch(TWS_F64, SETS, DRAWS, info->nodes), &draws));
  note_values(w, info->logdets, SETS);
  note_values(w, info->means, each);
  TWS_TRY(tws_gmrf_variances(w->field, room_for(w, each)));
  TWS_TRY(tws_gmrf_sample(w->field, result->streams, draws));
  TWS_TRY(tws_array_read(draws, room_for(w, DRAWS * each)));
  TWS_TRY(tws_gmrf_logpdf(w->field, draws, room_for(w, (int64_t)SETS * DRAWS)));
  return crossval_keep(result, w->found, w->found_count);
}

static tws_status run_markov(const crossval_case *spec, crossval_result *result) {
  workbench w = {.spec = &markov_cases[spec->variant]};
  const case_subject subject = w.spec->subject;
  const tws_status status = (subject == ORDERING ? run_ordering
                             : subject == FACTOR ? run_factor
                                                 : run_field)(result, &w);
  tws_gmrf_destroy(w.field);
  tws_sparse_factor_destroy(w.factor);
  for (int64_t i = 0; i < TWS_LENGTH(w.matrices); i++)
    tws_sparse_destroy(w.matrices[i]);
  return status;
}

crossval_case *crossval_add_markov(crossval_case *next) {
  for (int32_t i = 0; i < TWS_LENGTH(markov_cases); i++) {
    const markov_case *chosen = &markov_cases[i];
    next = crossval_add(next, chosen->name,
                        (crossval_case){.run = run_markov,
                                        .type = chosen->subject == ORDERING ? TWS_I32 : TWS_F64,
                                        .variant = i,
                                        .size = chosen->size});
  }
  return next;
}
