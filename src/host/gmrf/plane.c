#include "plane.h"

#include "host/sparse/matrix.h"

#include <math.h>
#include <string.h>

// The sources of constraints, in the order of their rows.
enum { OWN, DATA, SUMS, NULL_SPACE, SOURCES };

static int32_t entries_of(const tws_csr *rows) {
  return rows->rows ? tws_nonzeros(rows) : 0;
}

static tws_status fix_nodes(tws_call *call, const tws_prior *prior, const tws_measurements *exact,
                            tws_plane *plane) {
  const tws_csr *design = &exact->design;
  for (int32_t row = 0; row < design->rows; row++) {
    if (tws_row_length(design, row) != 1) continue;
    if (!plane->fixed_values) TWS_TEMPORARY(call, plane->fixed_values, prior->nodes);
    const int32_t entry = design->starts[row], node = design->indices[entry];
    const double value = exact->values[row] / design->values[entry],
                 earlier = plane->fixed_values[node];
    if (plane->roles[node] == TWS_FIXED_NODE) {
      TWS_REQUIRE(fabs(value - earlier) <= 1e-12 * fabs(value),
                  "node %s has two data, %.12g and %.12g; give a nugget above 0 for their noise",
                  TWS_NODE(&prior->names, node), earlier, value);
      continue;
    }
    plane->roles[node] = TWS_FIXED_NODE;
    plane->fixed_values[node] = value;
    plane->fixed_count++;
  }
  return TWS_OK;
}

static tws_status find_sums(tws_call *call, const tws_prior *prior, const tws_gmrf_options *options,
                            tws_csr *sums) {
  const int64_t first = options->sum_first,
                count = options->sum_count ? options->sum_count : prior->visible - first;
  const int64_t shift = prior->names.first_number;
  TWS_REQUIRE(first >= 0 && count > 0 && count <= prior->visible - first,
              "`sum_to_zero` covers nodes %lld to %lld, but the nodes run from %lld to %lld",
              (long long)(first + shift), (long long)(first + shift + count - 1), (long long)shift,
              (long long)(shift + prior->visible - 1));
  tws_components components = prior->components;
  if (count < prior->visible)
    TWS_TRY(tws_find_components(call, &prior->matrix, (int32_t)first, (int32_t)(first + count),
                                &components));
  return tws_component_sums(call, &components, prior->visible, sums);
}

// Refuses vectors that the user's precision does not turn into 0.
static tws_status check_null_space(tws_call *call, const tws_prior *prior, const tws_csr *vectors) {
  const tws_csr *q = &prior->matrix;
  double *product, *size;
  TWS_TEMPORARY(call, product, q->rows);
  TWS_TEMPORARY(call, size, q->rows);
  for (int64_t set = 0; set < q->sets; set++) {
    for (int32_t row = 0; row < vectors->rows; row++) {
      double largest = 0;
      TWS_FOR_ENTRIES (at, vectors, row)
        largest = fmax(largest, fabs(vectors->values[at]));
      TWS_FOR_ENTRIES (at, vectors, row) {
        TWS_FOR_ENTRIES (entry, q, vectors->indices[at]) {
          product[q->indices[entry]] += tws_values_of(q, set)[entry] * vectors->values[at];
          size[q->indices[entry]] += fabs(tws_values_of(q, set)[entry]) * largest;
        }
      }
      TWS_FOR_ENTRIES (at, vectors, row) {
        TWS_FOR_ENTRIES (entry, q, vectors->indices[at]) {
          const int32_t node = q->indices[entry];
          TWS_REQUIRE(!(fabs(product[node]) > 1e-5 * size[node]),
                      "vector %d of the `null_space` is not in the null space%s: the precision "
                      "times it is %.3g at node "
                      "%s; to constrain the field along it, give it among the `constraints`",
                      (int)row + 1, tws_in_set(&prior->names, set, q->sets).text, product[node],
                      TWS_NODE(&prior->names, node));
          product[node] = size[node] = 0;
        }
      }
    }
  }
  return TWS_OK;
}

static tws_status find_null_space(tws_call *call, const tws_prior *prior,
                                  const tws_gmrf_options *options, tws_csr *vectors) {
  *vectors = prior->null_space;
  if (!options->null_space) return TWS_OK;
  TWS_REQUIRE(prior->model == TWS_GMRF_PRECISION, "a model knows its own `null_space`");
  *vectors = options->null_space->csr;
  if (vectors->rows == prior->visible)
    TWS_TRY(tws_csr_transpose(call, &options->null_space->csr, vectors));
  TWS_TRY(tws_check_rows(prior, vectors, "the `null_space`"));
  return check_null_space(call, prior, vectors);
}

static tws_status own_constraints(const tws_prior *prior, const tws_gmrf_options *options,
                                  tws_equations *own) {
  const tws_by_set targets = options->targets;
  TWS_REQUIRE(options->constraints || targets.sets == 0, "there are targets, but no `constraints`");
  if (!options->constraints) return TWS_OK;
  own->rows = options->constraints->csr;
  TWS_TRY(tws_check_rows(prior, &own->rows, "the matrix of `constraints`"));
  if (targets.sets == 0) return TWS_OK;
  TWS_REQUIRE(targets.values && targets.sets == 1 && targets.length == own->rows.rows,
              "there are %d `constraints`, but %lld values for them", (int)own->rows.rows,
              (long long)(targets.sets * targets.length));
  for (int64_t row = 0; row < targets.length; row++)
    TWS_REQUIRE(isfinite(targets.values[row]),
                "the value of constraint %lld is not a finite number", (long long)row + 1);
  own->targets = (double *)targets.values;
  return TWS_OK;
}

// Stacks the sources, moves the fixed nodes to the targets, and makes the rows orthonormal.
static tws_status find_basis(tws_call *call, const tws_prior *prior, const tws_plane *plane,
                             const tws_equations *sources, int count, tws_equations *basis,
                             int32_t *clash) {
  double rows = 0, room = 0, *sizes;
  for (int at = 0; at < count; at++) {
    rows += sources[at].rows.rows;
    room += entries_of(&sources[at].rows);
  }
  tws_triplets list;
  tws_equations all;
  TWS_TRY(tws_check_entry_count(rows));
  TWS_TRY(tws_triplets_make(call, 0, prior->nodes, room, &list));
  TWS_TEMPORARY(call, all.targets, (int64_t)rows);
  TWS_TEMPORARY(call, sizes, (int64_t)rows);
  for (const tws_equations *source = sources; source < sources + count; source++) {
    for (int32_t row = 0; row < source->rows.rows; row++) {
      const int32_t to = list.row_count++;
      all.targets[to] = source->targets ? source->targets[row] : 0;
      sizes[to] = fabs(all.targets[to]);
      TWS_FOR_ENTRIES (entry, &source->rows, row) {
        const int32_t node = source->rows.indices[entry];
        const double value = source->rows.values[entry];
        if (plane->roles[node] == TWS_FIXED_NODE) {
          all.targets[to] -= value * plane->fixed_values[node];
          sizes[to] += fabs(value * plane->fixed_values[node]);
        } else if (value != 0) {
          tws_triplets_add(&list, to, node, value);
        }
      }
    }
  }
  TWS_TRY(tws_csr_from_triplets(call, &list, &all.rows));
  return tws_orthonormalise(call, &all, sizes, basis, clash);
}

static tws_status refuse_clash(const tws_prior *prior, const tws_equations *sources, int32_t row) {
  int source = OWN;
  while (row >= sources[source].rows.rows)
    row -= sources[source++].rows.rows;
  const tws_csr *rows = &sources[source].rows;
  if (source == OWN)
    return TWS_FAIL(TWS_ERROR_ARGUMENT,
                    "no field can meet constraint %d together with the other constraints and any "
                    "exact data",
                    (int)row + 1);
  if (source == DATA)
    return TWS_FAIL(TWS_ERROR_ARGUMENT,
                    "no field can meet datum %d exactly, together with the other data and any "
                    "constraints; give a nugget above 0",
                    (int)row + 1);
  return TWS_FAIL(
      TWS_ERROR_ARGUMENT,
      "the constraint that the model or `sum_to_zero` puts on node %s and those connected to "
      "it contradicts the exact data or the other constraints; give a nugget above 0, or leave the "
      "field "
      "`unconstrained`",
      TWS_NODE(&prior->names, rows->indices[rows->starts[row]]));
}

// A hub is an unconstrained node, such as an intercept, that joins many components with sums of
// their own. Hubs are set apart only if they are far fewer than the sums.
static tws_status mark_hubs(tws_call *call, const tws_symmetric *pattern, const tws_csr *sums,
                            tws_plane *plane) {
  enum { SUMS_PER_HUB = 4 };
  if (sums->rows < 2 * SUMS_PER_HUB) return TWS_OK;
  const tws_csr *rows = &pattern->rows;
  int32_t *sum_of, *last_seen_by;
  bool *is_constrained;
  TWS_TEMPORARY(call, sum_of, rows->rows);
  TWS_TEMPORARY(call, last_seen_by, (int64_t)sums->rows + 1);
  TWS_TEMPORARY(call, is_constrained, rows->rows);
  for (int32_t row = 0; row < sums->rows; row++) {
    TWS_FOR_ENTRIES (entry, sums, row)
      sum_of[sums->indices[entry]] = row + 1;
  }
  for (int32_t entry = 0; entry < tws_nonzeros(&plane->basis.rows); entry++)
    is_constrained[plane->basis.rows.indices[entry]] = true;
  for (int32_t node = 0; node < rows->rows; node++) {
    if (is_constrained[node] || plane->roles[node] != TWS_FREE_NODE) continue;
    int32_t joined = 0;
    TWS_FOR_ENTRIES (entry, rows, node) {
      const int32_t sum = sum_of[rows->indices[entry]];
      joined += sum > 0 && last_seen_by[sum] != node + 1;
      last_seen_by[sum] = node + 1;
    }
    if (joined < SUMS_PER_HUB) continue;
    plane->roles[node] = TWS_HUB_NODE;
    plane->hub_count++;
  }
  if ((int64_t)plane->hub_count * SUMS_PER_HUB <= sums->rows) return TWS_OK;
  for (int32_t node = 0; node < rows->rows; node++)
    if (plane->roles[node] == TWS_HUB_NODE) plane->roles[node] = TWS_FREE_NODE;
  plane->hub_count = 0;
  return TWS_OK;
}

static tws_status pin_pivots(tws_call *call, const tws_csr *basis, tws_plane *plane) {
  tws_echelon echelon;
  TWS_TRY(tws_eliminate(call, basis, NULL, &echelon));
  for (int32_t row = 0; row < basis->rows; row++)
    if (plane->roles[echelon.pivots[row]] == TWS_FREE_NODE)
      plane->roles[echelon.pivots[row]] = TWS_PINNED_NODE;
  return TWS_OK;
}

// Pins the pivots of the constraints, and those of a null space that is not among the constraints.
static tws_status mark_pins(tws_call *call, const tws_prior *prior, const tws_csr *null_space,
                            tws_plane *plane) {
  TWS_TRY(pin_pivots(call, &plane->basis.rows, plane));
  if (null_space->rows == 0) return TWS_OK;
  const tws_equations vectors = {*null_space, NULL};
  tws_plane unfixed = {0};
  tws_equations basis;
  int32_t clash;
  TWS_TEMPORARY(call, unfixed.roles, prior->nodes);
  TWS_TRY(find_basis(call, prior, &unfixed, &vectors, 1, &basis, &clash));
  return pin_pivots(call, &basis.rows, plane);
}

tws_status tws_find_plane(tws_call *call, tws_call *scratch, const tws_prior *prior,
                          const tws_gmrf_options *options, const tws_measurements *exact,
                          const tws_symmetric *pattern, tws_plane *plane) {
  *plane = (tws_plane){0};
  TWS_TEMPORARY(call, plane->roles, prior->nodes);
  tws_equations sources[SOURCES] = {0}, basis;
  tws_csr null_space;
  TWS_TRY(own_constraints(prior, options, &sources[OWN]));
  if (exact) {
    TWS_TRY(fix_nodes(call, prior, exact, plane));
    sources[DATA] = (tws_equations){exact->design, exact->values};
  }
  if (options->sum_to_zero) TWS_TRY(find_sums(scratch, prior, options, &sources[SUMS].rows));
  plane->has_idle_sum = options->sum_to_zero && sources[SUMS].rows.rows == 0;
  TWS_TRY(find_null_space(scratch, prior, options, &null_space));
  plane->has_implied =
      null_space.rows && !options->unconstrained && !(options->null_space && options->constraints);
  if (plane->has_implied) {
    sources[NULL_SPACE].rows = null_space;
    null_space.rows = 0;
  }
  int32_t clash;
  TWS_TRY(find_basis(scratch, prior, plane, sources, SOURCES, &basis, &clash));
  if (clash >= 0) return refuse_clash(prior, sources, clash);
  TWS_TRY(tws_csr_copy(call, &basis.rows, &plane->basis.rows));
  TWS_TEMPORARY(call, plane->basis.targets, basis.rows.rows);
  memcpy(plane->basis.targets, basis.targets, (size_t)basis.rows.rows * sizeof *basis.targets);
  TWS_TRY(mark_pins(scratch, prior, &null_space, plane));
  TWS_TRY(mark_hubs(scratch, pattern, &sources[SUMS].rows, plane));
  plane->is_plain = tws_all_zero(plane->roles, (size_t)prior->nodes);
  return TWS_OK;
}
