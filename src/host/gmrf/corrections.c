#include "corrections.h"

#include "host/dense/dense.h"
#include "host/dense/small.h"
#include "reduction.h"

#include <string.h>

// Kriging misses the constraints by 1e-16 times their condition.
#define WORTH_REFINING 1e4

tws_status tws_matrix_to_factorise(tws_call *call, const tws_symmetric *pattern,
                                   const tws_plane *plane, const tws_csr *precision,
                                   const double *pins, const double **values) {
  tws_csr m = *precision;
  TWS_TRY(tws_csr_new_values(call, &m, precision->sets));
  memcpy(m.values, precision->values, (size_t)(m.sets * tws_nonzeros(&m)) * sizeof *m.values);
  for (int64_t set = 0; set < m.sets; set++) {
    double *own = tws_values_of(&m, set);
    for (int32_t node = 0; node < m.rows; node++) {
      if (plane->roles[node] == TWS_FREE_NODE) continue;
      const double diagonal = own[pattern->diagonal[node]];
      if (tws_is_apart(plane, node)) {
        TWS_FOR_ENTRIES (entry, &m, node)
          own[entry] = own[pattern->mirror[entry]] = 0;
      }
      own[pattern->diagonal[node]] =
          plane->roles[node] == TWS_FIXED_NODE ? 1 : diagonal + pins[set * m.rows + node];
    }
  }
  *values = m.values;
  return TWS_OK;
}

static int32_t first_row_of(const tws_correction_plan *plan, int32_t row) {
  return plan->square.indices[plan->square.starts[row]];
}

// `gain` is G or K.
static tws_status correct_once(tws_call *call, const tws_correction *c, const tws_device_csr *gain,
                               const double *targets, tws_view sides) {
  const int64_t rows = c->plan->b.rows;
  tws_view measured, gained;
  TWS_TRY(tws_new_view(call, TWS_F64, sides.batch, rows, sides.columns, &measured));
  // A block may have fewer rows than U has columns, so rows of zeros follow the last.
  TWS_TRY(tws_new_view(call, TWS_F64, sides.batch, rows + c->plan->width, sides.columns, &gained));
  TWS_TRY(tws_set_all(call->backend, gained, TWS_WHOLE, 0));
  // With targets, the first two products both have their signs changed.
  const tws_product_use use = targets ? TWS_SUBTRACT_FROM : TWS_ASSIGN;
  if (targets) TWS_TRY(tws_view_write(call, measured, targets));
  TWS_TRY(tws_sparse_times(call, &c->b, sides, use, measured));
  TWS_TRY(
      tws_sparse_times(call, gain, measured, use, tws_block(gained, 0, 0, rows, sides.columns)));
  return tws_sparse_times(call, &c->u, gained, TWS_SUBTRACT_FROM, sides);
}

tws_status tws_correct(tws_call *call, const tws_corrections *corrections, tws_correction_use use,
                       const double *targets, tws_view sides) {
  for (int kind = 0; kind < corrections->count; kind++) {
    const tws_correction *c = corrections->all + kind;
    const tws_device_csr *gains[] = {use == TWS_CORRECT_DRAWS ? &c->k : &c->g, &c->refinement};
    for (int pass = 0; pass < 2 && gains[pass]->sets; pass++) {
      tws_call scratch;
      tws_call_nest(call, &scratch);
      TWS_TRY(tws_call_end(&scratch, correct_once(&scratch, c, gains[pass],
                                                  kind == TWS_KRIGING ? targets : NULL, sides)));
    }
  }
  return TWS_OK;
}

// One correction in the making.
typedef struct {
  tws_correction_kind kind;
  tws_correction_job *job;
  const tws_correction_plan *plan;
  const tws_supernodal *factor;
  const tws_csr *precision;
  tws_csr b, g, k;
  tws_view u;
  bool *needs_refinement; // by set
  tws_echelon *reduced;   // by set; see reduction.h
  tws_csr for_variances;  // G, as it goes with U on both sides
} draft;

static tws_status reduce(tws_call *scratch, draft *d) {
  const tws_analysis *analysis = d->factor->analysis;
  double *diagonal;
  TWS_TEMPORARY(scratch, d->reduced, d->factor->sets);
  if (d->kind != TWS_KRIGING || d->plan->width == 1) return TWS_OK;
  TWS_TEMPORARY(scratch, diagonal, analysis->nodes);
  for (int64_t set = 0; set < d->factor->sets; set++) {
    for (int32_t column = 0; column < analysis->nodes; column++) {
      const int32_t node = analysis->order[column];
      diagonal[column] = tws_values_of(d->precision, set)[analysis->pattern.diagonal[node]] +
                         d->job->pins[set * analysis->nodes + node];
    }
    TWS_TRY(tws_reduce_constraints(scratch, &d->b, diagonal, &d->reduced[set]));
  }
  return TWS_OK;
}

// Gives the hubs' rows of B their values.
static tws_status fill_spokes(tws_call *call, draft *d) {
  const tws_analysis *analysis = d->factor->analysis;
  TWS_TRY(tws_csr_new_values(call, &d->b, d->factor->sets));
  for (int32_t row = 0; row < d->b.rows; row++) {
    const int32_t hub = d->plan->sources[row];
    TWS_FOR_ENTRIES (entry, &d->b, row) {
      const int32_t node = analysis->order[d->b.indices[entry]],
                    place = tws_find_entry(d->precision, hub, node);
      for (int64_t set = 0; set < d->b.sets; set++)
        tws_values_of(&d->b, set)[entry] =
            2 * row >= d->b.rows ? 1
                                 : (node == hub ? -1 : 1) * tws_values_of(d->precision, set)[place];
    }
  }
  return TWS_OK;
}

// U is the covariance so far, times B'.
static tws_status solve_for_u(tws_call *scratch, const draft *d, const tws_corrections *earlier) {
  const int64_t width = d->plan->width, nodes = d->u.rows,
                step = tws_columns_at_once(d->factor, width);
  tws_view room;
  double *columns;
  TWS_TRY(tws_new_sides(scratch, d->factor, step, &room));
  TWS_TEMPORARY(scratch, columns, room.batch * room.strides.matrix);
  for (int64_t first = 0; first < width; first += step) {
    const tws_view sides = tws_narrower_sides(scratch, room, tws_imin(step, width - first));
    const int64_t pitch = sides.strides.row;
    if (first > 0) memset(columns, 0, (size_t)(sides.batch * nodes * pitch) * sizeof *columns);
    for (int32_t row = 0; row < d->b.rows; row++) {
      const int64_t column = row - first_row_of(d->plan, row) - first;
      for (int64_t set = 0; column >= 0 && column < sides.columns && set < sides.batch; set++) {
        const int32_t *places = d->reduced[set].places;
        const tws_csr *rows = places ? &d->reduced[set].rows : &d->b;
        TWS_FOR_ENTRIES (entry, rows, (places ? places[row] : row))
          columns[(set * nodes + rows->indices[entry]) * pitch + column] =
              tws_values_of(rows, set)[entry];
      }
    }
    TWS_TRY(tws_view_write(scratch, tws_dense_view(sides.at, TWS_F64, sides.batch, nodes, pitch),
                           columns));
    TWS_TRY(tws_supernodal_solve(scratch, d->factor, TWS_SOLVE_BOTH, sides));
    TWS_TRY(tws_correct(scratch, earlier, TWS_CORRECT_MEANS, NULL, sides));
    TWS_TRY(tws_copy(scratch->backend, tws_block(d->u, 0, first, nodes, sides.columns), sides));
  }
  return TWS_OK;
}

// `extra` has room for a square of the block's order.
static bool find_block_gains(const draft *d, int64_t set, const int32_t *sources,
                             const tws_gains *gains, double *extra) {
  if (d->kind == TWS_KRIGING) return tws_kriging_gains(gains);
  if (d->kind == TWS_UNPINNING) {
    for (int64_t i = 0; i < gains->order; i++)
      extra[i] = d->job->pins[set * d->precision->rows + sources[i]];
    return tws_unpinning_gains(gains, extra);
  }
  const int64_t hubs = gains->order / 2;
  for (int64_t i = 0; i < hubs * hubs; i++) {
    const int32_t entry = tws_find_entry(d->precision, sources[i / hubs], sources[i % hubs]);
    extra[i] = entry < 0 ? 0 : tws_values_of(d->precision, set)[entry];
  }
  return tws_rejoining_gains(gains, extra);
}

static tws_status find_gains(tws_call *scratch, const draft *d, const tws_device_csr *b) {
  const int64_t sets = d->u.batch, rows = d->b.rows, width = d->plan->width;
  tws_view product;
  double *all_t, *extra, *t_diagonal;
  tws_gains gains;
  TWS_TRY(tws_new_view(scratch, TWS_F64, sets, rows, width, &product));
  TWS_TEMPORARY(scratch, all_t, sets * rows * width);
  TWS_TEMPORARY(scratch, gains.t, width * width);
  TWS_TEMPORARY(scratch, extra, width * width);
  TWS_TEMPORARY(scratch, gains.column, width);
  TWS_TEMPORARY(scratch, t_diagonal, width);
  tws_reduced_block block = {.b = &d->b, .e = extra};
  TWS_TRY(tws_sparse_times(scratch, b, d->u, TWS_ASSIGN, product));
  TWS_TRY(tws_view_read(scratch, product, all_t));
  for (int64_t set = 0; set < sets; set++) {
    block.reduced = d->reduced[set].places ? &d->reduced[set] : NULL;
    if (block.reduced && !block.product) {
      TWS_TEMPORARY(scratch, block.by_column, d->b.columns);
      TWS_TEMPORARY(scratch, block.product, width * width);
    }
    for (int32_t first = 0; first < rows; first += (int32_t)gains.order) {
      gains.order = tws_row_length(&d->g, first);
      gains.g = tws_values_of(&d->g, set) + d->g.starts[first];
      gains.k = tws_values_of(&d->k, set) + d->k.starts[first];
      gains.logdet = d->job->logdets + set;
      for (int64_t i = 0; i < gains.order; i++)
        memcpy(gains.t + i * gains.order, all_t + (set * rows + first + i) * width,
               (size_t)gains.order * sizeof *all_t);
      block.first = first;
      if (block.reduced) tws_reduce_covariance(&block, &gains);
      for (int64_t i = 0; i < gains.order; i++)
        t_diagonal[i] = gains.t[i * (gains.order + 1)];
      const tws_breakdown here = {set,
                                  d->factor->analysis->order[d->b.indices[d->b.starts[first]]]};
      if (!find_block_gains(d, set, d->plan->sources + first, &gains, extra)) {
        d->job->breakdown = here;
        return TWS_OK;
      }
      for (int64_t i = 0; d->kind == TWS_KRIGING && i < gains.order; i++) {
        const double condition = t_diagonal[i] * gains.g[i * (gains.order + 1)];
        d->needs_refinement[set] |= condition > WORTH_REFINING || block.reduced;
        if (condition > d->job->constraints.condition)
          d->job->constraints = (tws_conditioning){condition, here};
      }
      memcpy(tws_values_of(&d->for_variances, set) + d->g.starts[first], gains.g,
             (size_t)(gains.order * gains.order) * sizeof *gains.g);
      if (block.reduced) tws_unreduce_gains(&block, &gains);
    }
    TWS_TRY(tws_call_poll(scratch));
  }
  return TWS_OK;
}

static tws_status add_refinement(tws_call *call, const draft *d, tws_correction *made) {
  if (tws_all_zero(d->needs_refinement, (size_t)d->g.sets)) return TWS_OK;
  tws_csr again = d->g;
  TWS_TRY(tws_csr_new_values(call, &again, d->g.sets));
  for (int64_t set = 0; set < again.sets; set++)
    if (d->needs_refinement[set])
      memcpy(tws_values_of(&again, set), tws_values_of(&d->g, set),
             (size_t)tws_nonzeros(&again) * sizeof *again.values);
  return tws_csr_upload(call, &again, &made->refinement);
}

static tws_status make_correction(tws_call *call, tws_call *scratch, draft *d,
                                  tws_corrections *corrections) {
  const int64_t sets = d->factor->sets, nodes = d->factor->analysis->nodes, width = d->plan->width;
  tws_correction *made = corrections->all + d->kind;
  TWS_TRY(tws_check_room(call, "the covariances with the constraints",
                         (double)sets * (double)nodes * (double)width,
                         (double)sets * (double)d->factor->analysis->stored));
  TWS_TRY(tws_new_view(call, TWS_F64, sets, nodes, width, &d->u));
  if (d->kind == TWS_REJOINING) TWS_TRY(fill_spokes(call, d));
  TWS_TRY(tws_csr_upload(call, &d->b, &made->b));
  TWS_TRY(reduce(scratch, d));
  TWS_TRY(solve_for_u(scratch, d, corrections));
  TWS_TRY(tws_csr_new_values(call, &d->g, sets));
  TWS_TRY(tws_csr_new_values(call, &d->k, sets));
  TWS_TRY(tws_csr_new_values(call, &d->for_variances, sets));
  TWS_TEMPORARY(scratch, d->needs_refinement, sets);
  TWS_TRY(find_gains(scratch, d, &made->b));
  TWS_TRY(add_refinement(call, d, made));
  made->plan = d->plan;
  made->host_g = d->for_variances.values;
  made->u = (tws_device_csr){.indices = d->plan->first_rows,
                             .values = d->u.at,
                             .nonzeros = nodes * width,
                             .sets = sets,
                             .run = width};
  TWS_TRY(tws_csr_upload(call, &d->g, &made->g));
  return tws_csr_upload(call, &d->k, &made->k);
}

tws_status tws_make_corrections(tws_call *call, tws_correction_job *job,
                                tws_corrections *corrections) {
  *corrections = (tws_corrections){0};
  job->breakdown.node = -1;
  for (; corrections->count < TWS_CORRECTIONS && job->breakdown.node < 0; corrections->count++) {
    const tws_correction_plan *plan = job->plans + corrections->count;
    if (plan->b.rows == 0) continue;
    draft d = {(tws_correction_kind)corrections->count,
               job,
               plan,
               job->factor,
               job->precision,
               plan->b,
               .g = plan->square,
               .k = plan->square,
               .for_variances = plan->square};
    tws_call scratch;
    tws_call_nest(call, &scratch);
    TWS_TRY(tws_call_end(&scratch, make_correction(call, &scratch, &d, corrections)));
  }
  return TWS_OK;
}

// Takes the diagonal of U G U' from the variances of one set.
static tws_status correct_set(tws_call *call, const tws_correction *c, int64_t set,
                              double *variances) {
  const tws_csr *square = &c->plan->square;
  const int64_t width = c->plan->width, nodes = c->plan->b.columns;
  tws_device_csr u = c->u;
  u.values = tws_after(u.values, 8 * set * nodes * width);
  tws_view g, product;
  double *rows, *left, *right;
  TWS_TRY(tws_new_view(call, TWS_F64, 1, square->rows + width, width, &g));
  TWS_TRY(tws_new_view(call, TWS_F64, 1, nodes, width, &product));
  TWS_TEMPORARY(call, rows, g.rows * width);
  TWS_TEMPORARY(call, left, nodes * width);
  TWS_TEMPORARY(call, right, nodes * width);
  for (int32_t row = 0; row < square->rows; row++)
    memcpy(rows + row * width, c->host_g + set * tws_nonzeros(square) + square->starts[row],
           (size_t)tws_row_length(square, row) * sizeof *rows);
  TWS_TRY(tws_view_write(call, g, rows));
  TWS_TRY(tws_sparse_times(call, &u, g, TWS_ASSIGN, product));
  TWS_TRY(tws_view_read(call, product, left));
  TWS_TRY(tws_view_read(call, tws_dense_view(u.values, TWS_F64, 1, nodes, width), right));
  for (int64_t at = 0; at < nodes; at++)
    variances[at] -= tws_dot(left + at * width, right + at * width, width);
  return TWS_OK;
}

tws_status tws_correct_variances(tws_call *call, const tws_corrections *corrections, int64_t sets,
                                 double *variances) {
  for (const tws_correction *c = corrections->all; c < corrections->all + corrections->count; c++) {
    for (int64_t set = 0; c->plan && set < sets; set++) {
      tws_call scratch;
      tws_call_nest(call, &scratch);
      TWS_TRY(tws_call_end(&scratch,
                           correct_set(&scratch, c, set, variances + set * c->plan->b.columns)));
    }
  }
  return TWS_OK;
}
