// The warnings about a Markov field.
#include "field.h"
#include "spde.h"

#include <math.h>

// An intrinsic model sums to zero, so it cannot follow data whose level is far from zero. True if
// it warns.
static bool review_level(const tws_gmrf *field, tws_listener listener) {
  const tws_measurements *data = &field->data;
  const tws_gmrf_values *values = &field->mean_part.values;
  double sum = 0, squares = 0, count = 0;
  for (int32_t row = 0; row < data->design.rows; row++) {
    double weight = 0;
    TWS_FOR_ENTRIES (entry, &data->design, row)
      weight += data->design.values[entry];
    if (fabs(weight - 1) > 1e-9) continue;
    sum += data->values[row];
    squares += data->values[row] * data->values[row];
    count++;
  }
  const bool has_data = count >= 3;
  if (!has_data) {
    sum = squares = 0;
    count = (double)(values->mean.sets * values->mean.length);
    for (int64_t i = 0; i < (int64_t)count; i++) {
      sum += values->mean.values[i];
      squares += values->mean.values[i] * values->mean.values[i];
    }
    if (count == 0) return false;
  }
  const double level = sum / count, spread = squares / count - level * level;
  // A sample from a field that sums to zero strays from zero, and a mean has no reason to.
  if (level * level <= (has_data ? (1 + 16 / count) * spread : 1e-6 * spread)) return false;
  TWS_WARN(listener, DATA_OFF_CENTRE,
           TWS_TEXT("the average of the %s is %.4g, but the model is constrained to sum to zero, "
                    "and cannot have that level",
                    has_data ? "data" : "`mean`", level),
           has_data ? "to follow the data, leave the field `unconstrained`"
                    : "add the level to the draws afterwards",
           {"offset", level});
  return true;
}

// The second-order walk has no slope either.
static void review_trend(const tws_gmrf *field, tws_listener listener) {
  const tws_measurements *data = &field->data;
  const double middle = (field->prior.visible - 1) / 2.0;
  double products = 0, places = 0, squares = 0;
  for (int32_t row = 0; row < data->design.rows; row++) {
    double place = 0;
    TWS_FOR_ENTRIES (entry, &data->design, row)
      place += data->design.values[entry] * (data->design.indices[entry] - middle);
    products += place * data->values[row];
    places += place * place;
    squares += data->values[row] * data->values[row];
  }
  // A line through the middle must explain more of the data than chance would.
  if (products * products <= (0.1 + 4.0 / fmax(data->design.rows, 5)) * places * squares ||
      data->design.rows < 5)
    return;
  TWS_WARN(
      listener, DATA_OFF_CENTRE,
      TWS_TEXT("the data rise by %.4g from node to node, but rw2 is constrained to have no slope",
               products / places),
      "to follow the data, leave the field `unconstrained`", {"slope", products / places});
}

tws_status tws_gmrf_review(const tws_gmrf *field, tws_listener listener) {
  TWS_GIVEN(field);
  const tws_gmrf_values *values = &field->mean_part.values;
  tws_review_conditioning(&field->factor_part.conditioning, &field->prior.names, field->info.sets,
                          listener);
  tws_spde_review(&field->prior.grid, values->matern, values->matern_sets, &field->prior.names,
                  listener);
  if (field->plane.has_idle_sum)
    TWS_WARN(
        listener, NOTHING_CONSTRAINED,
        "`sum_to_zero` constrains each connected component of two or more nodes, and there is none",
        "to make separate nodes sum to zero, give a row of ones among the `constraints`", {0});
  if (!field->plane.has_implied || field->prior.model == TWS_GMRF_PRECISION) return TWS_OK;
  if (!review_level(field, listener) && field->prior.model == TWS_GMRF_RW2)
    review_trend(field, listener);
  return TWS_OK;
}
