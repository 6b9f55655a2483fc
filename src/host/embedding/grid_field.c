#include "grid_field.h"

#include "kernels/matern/polynomials.h"
#include "kernels/math/sincos.h"

double tws_range_along(const tws_grid_field *field, int32_t axis) {
  const tws_matern *set = &field->set;
  if (axis == 0) return set->range / field->thickness;
  double sine, cosine;
  tws_sincos_turns(set->aniso_angle * TWS_TURNS_PER_RADIAN, &sine, &cosine);
  const double along = axis == 2 ? cosine : sine, across = axis == 2 ? sine : cosine;
  // The points at a distance of one range form an ellipse. A grid of one line sees only the
  // ellipse's chord along the axis, and a plane sees its whole width.
  if (field->sizes[3 - axis] == 1)
    return set->range / sqrt(along * along + across * set->aniso_ratio * across * set->aniso_ratio);
  return set->range * sqrt(along * along + across / set->aniso_ratio * across / set->aniso_ratio);
}

double tws_correlation_at(const tws_grid_field *field, double ranges) {
  const double shape = field->set.shape;
  const tws_matern_shape terms = {shape, tws_factorial_rest(fmin(shape, 1e300))};
  return ranges < 1e-6 ? 1 : tws_exp(tws_matern_log_correlation(fmin(ranges, 200), terms));
}
