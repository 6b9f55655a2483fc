// Quantiles from a density alone, by integrating it numerically, as Derflinger, Hörmann and Leydold
// (2010) do. Each tail is summed from its far end, so a small chance keeps about twelve digits.
#ifndef TWS_HOST_INVERSION_QUANTILES_H
#define TWS_HOST_INVERSION_QUANTILES_H

#include "densities.h"

enum { TWS_DENSITY_TERMS = 13, TWS_MOST_INTERVALS = 200 };

// An interval of |d|, which s spans from -1 to 1. The density is a polynomial in s there.
typedef struct {
  double middle, radius;
  double density[TWS_DENSITY_TERMS];
  double mass[TWS_DENSITY_TERMS + 1]; // the polynomial for all the mass beyond s
  double beyond_start, beyond_end;    // its values at -1 and at 1
} tws_interval;

// Side 0 has the negative d, and side 1 the positive. Their intervals go outwards.
typedef struct {
  tws_interval intervals[2][TWS_MOST_INTERVALS];
  int32_t counts[2];
  double total; // mass
} tws_integrated_density;

// False if the density needs too many intervals.
bool tws_integrate_density(const tws_density *density, tws_integrated_density *integrated);

// The d that has this chance of being passed towards the side. `*density` gets the density there.
double tws_tail_quantile(const tws_integrated_density *integrated, int32_t side, double chance,
                         double *density);

#endif
