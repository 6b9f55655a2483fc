#include "quantiles.h"

#include "interpolation.h"
#include "kernels/math/exp.h"

// A log-concave density has no mass to speak of beyond where its logarithm has fallen this far.
#define NEGLIGIBLE_LOG_DENSITY (-50)
// The error allowed in the density, as a share of its largest value in the interval.
#define TOLERANCE 5e-13

enum { TERMS = TWS_DENSITY_TERMS, MOST_TRIALS = 4 * TWS_MOST_INTERVALS };

// Returns the error that the last two Chebyshev terms suggest, as a multiple of the tolerance.
static double fit_density(const tws_density *density, double sign, const double *nodes,
                          tws_interval *interval) {
  double *terms = interval->density;
  for (int32_t i = 0; i < TERMS; i++)
    terms[i] =
        tws_exp(tws_log_density(density, sign * (interval->middle + interval->radius * nodes[i])));
  const double largest = fmax(terms[0], terms[TERMS - 1]);
  tws_interpolate(nodes, TERMS, terms);
  const double last_terms = ldexp(fabs(terms[TERMS - 1]) + 2 * fabs(terms[TERMS - 2]), 2 - TERMS);
  return last_terms / (TOLERANCE * largest);
}

// Returns the number of intervals, or 0 if there would be too many.
static int32_t cover_side(const tws_density *density, double sign, tws_interval *intervals) {
  double nodes[TERMS], start = 0, radius = density->width / 4;
  for (int32_t i = 0; i < TERMS; i++)
    nodes[i] = tws_chebyshev_node((double)i / (TERMS - 1));
  for (int32_t count = 0, trial = 0; count < TWS_MOST_INTERVALS && trial < MOST_TRIALS; trial++) {
    intervals[count] = (tws_interval){.middle = start + radius, .radius = radius};
    const double error = fit_density(density, sign, nodes, &intervals[count]);
    if (!(error <= 1)) {
      radius /= 2;
      continue;
    }
    count++;
    start += 2 * radius;
    if (tws_log_density(density, sign * start) < NEGLIGIBLE_LOG_DENSITY) return count;
    if (error < 1.0 / 16) radius *= 1.5;
  }
  return 0;
}

// Returns the side's mass.
static double sum_inwards(tws_interval *intervals, int32_t count) {
  double beyond = 0;
  for (int32_t at = count - 1; at >= 0; at--) {
    tws_interval *interval = &intervals[at];
    double *mass = interval->mass;
    for (int32_t i = 0; i < TERMS; i++)
      mass[i + 1] = -interval->radius * interval->density[i] / (i + 1);
    mass[0] = beyond - tws_value_of_polynomial(mass + 1, TERMS, 1);
    interval->beyond_end = beyond;
    interval->beyond_start = beyond = tws_value_of_polynomial(mass, TERMS + 1, -1);
  }
  return beyond;
}

bool tws_integrate_density(const tws_density *density, tws_integrated_density *integrated) {
  integrated->total = 0;
  for (int32_t side = 0; side < 2; side++) {
    const int32_t count = cover_side(density, side ? 1 : -1, integrated->intervals[side]);
    if (count == 0) return false;
    integrated->counts[side] = count;
    integrated->total += sum_inwards(integrated->intervals[side], count);
  }
  return true;
}

static const tws_interval *interval_with(const tws_interval *intervals, int32_t count,
                                         double beyond) {
  int32_t low = 0, high = count - 1;
  while (low < high) {
    const int32_t middle = (low + high) / 2;
    if (intervals[middle].beyond_end > beyond)
      low = middle + 1;
    else
      high = middle;
  }
  return &intervals[low];
}

double tws_tail_quantile(const tws_integrated_density *integrated, int32_t side, double chance,
                         double *density) {
  double beyond = chance * integrated->total;
  if (beyond > integrated->intervals[side][0].beyond_start) {
    beyond = integrated->total - beyond;
    side = !side;
  }
  const tws_interval *own =
      interval_with(integrated->intervals[side], integrated->counts[side], beyond);
  // Newton's method, from the straight line between the interval's ends. It doubles the digits at
  // each step, so a small step is the last.
  double s = 1 - 2 * (beyond - own->beyond_end) / (own->beyond_start - own->beyond_end), step = 1,
         height = 1;
  for (int32_t i = 0; i < 20 && fabs(step) > 1e-7; i++) {
    height = tws_value_of_polynomial(own->density, TERMS, s);
    step = (tws_value_of_polynomial(own->mass, TERMS + 1, s) - beyond) / (height * own->radius);
    s = fmin(fmax(s + step, -1), 1);
  }
  *density = height / integrated->total;
  return (side ? 1 : -1) * (own->middle + own->radius * s);
}
