// The exact means. They are the user's mean, plus a shift that the linear term, the data and the
// constraints make. Without those three, the means are the user's in every bit.
#include "field.h"

#include <math.h>

// The linear term of the shift in one set, in the factor's order. `mean` is the user's, on all
// nodes.
static void find_linear_term(const tws_gmrf *field, const tws_csr *precision,
                             const tws_gmrf_values *values, int64_t set, const double *mean,
                             double *linear) {
  const int32_t *positions = field->analysis.positions;
  const tws_csr *design = &field->data.design;
  const tws_plane *plane = &field->plane;
  for (int32_t node = 0; values->linear.sets && node < field->prior.visible; node++)
    linear[positions[node]] = tws_number_of(values->linear, set, node, 0);
  for (int32_t row = 0; field->has_noise && row < design->rows; row++) {
    const double pull = (field->data.values[row] - tws_row_times(design, 0, row, mean)) /
                        tws_nugget_of(values, set);
    TWS_FOR_ENTRIES (entry, design, row)
      linear[positions[design->indices[entry]]] += design->values[entry] * pull;
  }
  for (int32_t node = 0; plane->fixed_count && node < precision->rows; node++) {
    if (plane->roles[node] != TWS_FIXED_NODE) continue;
    const double shift = plane->fixed_values[node] - mean[node];
    TWS_FOR_ENTRIES (entry, precision, node)
      linear[positions[precision->indices[entry]]] -= tws_values_of(precision, set)[entry] * shift;
  }
}

static bool is_zero(const double *values, int64_t count) {
  bool is_so = true;
  for (int64_t i = 0; i < count; i++)
    is_so &= values[i] == 0;
  return is_so;
}

// A walk without constraints has the same precision around any level. Starting from the data's
// level keeps the shift small, and its rounding errors with it.
static void move_to_level(const tws_gmrf *field, double *mean) {
  const tws_csr *design = &field->data.design;
  const tws_gmrf_model model = field->prior.model;
  if ((model != TWS_GMRF_RW1 && model != TWS_GMRF_RW2) || field->plane.basis.rows.rows > 0) return;
  double products = 0, squares = 0;
  for (int32_t row = 0; row < design->rows; row++) {
    double weight = 0;
    TWS_FOR_ENTRIES (entry, design, row)
      weight += design->values[entry];
    products += weight * (field->data.values[row] - tws_row_times(design, 0, row, mean));
    squares += weight * weight;
  }
  for (int32_t node = 0; squares > 0 && node < field->prior.visible; node++)
    mean[node] += products / squares;
}

static tws_status shift_means(tws_call *call, const tws_gmrf *field,
                              const tws_factor_part *factored, tws_mean_part *part) {
  const tws_correction_plan *kriging = field->plans + TWS_KRIGING;
  const tws_equations *basis = &field->plane.basis;
  const int64_t sets = factored->precision.sets, nodes = field->prior.nodes,
                visible = field->prior.visible, rows = kriging->b.rows;
  double *shifts, *targets;
  TWS_TEMPORARY(call, shifts, sets * nodes);
  TWS_TEMPORARY(call, targets, sets * rows);
  for (int64_t set = 0; set < sets; set++) {
    double *mean = part->means + set * visible;
    move_to_level(field, mean);
    find_linear_term(field, &factored->precision, &part->values, set, mean, shifts + set * nodes);
    for (int64_t row = 0; row < rows; row++)
      targets[set * rows + row] = basis->targets[kriging->sources[row]] -
                                  tws_row_times(&basis->rows, 0, kriging->sources[row], mean);
  }
  if (!is_zero(shifts, sets * nodes) || !is_zero(targets, sets * rows)) {
    tws_view sides;
    TWS_TRY(tws_new_sides(call, &field->factor, 1, &sides));
    TWS_TRY(tws_view_write(call, sides, shifts));
    TWS_TRY(tws_supernodal_solve(call, &field->factor, TWS_SOLVE_BOTH, sides));
    TWS_TRY(tws_correct(call, &factored->corrections, TWS_CORRECT_MEANS, targets, sides));
    TWS_TRY(tws_view_read(call, sides, shifts));
  }
  for (int64_t set = 0; set < sets; set++) {
    for (int32_t node = 0; node < visible; node++) {
      double *mean = part->means + set * visible + node;
      *mean = field->plane.roles[node] == TWS_FIXED_NODE
                  ? field->plane.fixed_values[node]
                  : *mean + shifts[set * nodes + field->analysis.positions[node]];
      TWS_REQUIRE(isfinite(*mean), "the mean of node %s%s is too large for a double",
                  TWS_NODE(&field->prior.names, node),
                  tws_in_set(&field->prior.names, set, sets).text);
    }
  }
  return TWS_OK;
}

tws_status tws_gmrf_find_means(tws_call *call, const tws_gmrf *field,
                               const tws_factor_part *factored, tws_mean_part *part) {
  const int64_t sets = factored->precision.sets, visible = field->prior.visible;
  TWS_TEMPORARY(call, part->means, sets * visible);
  for (int64_t set = 0; part->values.mean.sets && set < sets; set++)
    for (int64_t node = 0; node < visible; node++)
      part->means[set * visible + node] = tws_number_of(part->values.mean, set, node, 0);
  if (part->values.linear.sets || field->has_noise || !field->plane.is_plain) {
    tws_call scratch;
    tws_call_nest(call, &scratch);
    TWS_TRY(tws_call_end(&scratch, shift_means(&scratch, field, factored, part)));
  }
  tws_address at;
  TWS_TRY(tws_call_upload(call, part->means, 8 * sets * visible, &at));
  part->device_means = tws_dense_view(at, TWS_F64, sets, visible, 1);
  return TWS_OK;
}
