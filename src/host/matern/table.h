// The table from which kernels evaluate Matérn correlations, without a Bessel function.
//
// The table has a record for each parameter set; kernels/matern/matern.h gives its layout. A record
// holds the set's anisotropy, and a polynomial for the log correlation in each octave of distance.
#ifndef TWS_HOST_MATERN_TABLE_H
#define TWS_HOST_MATERN_TABLE_H

#include "host/dense/dense.h"
#include "kernels/matern/polynomials.h"

// The distances at which a table will be read. Only the octaves that they reach get a polynomial.
typedef struct {
  double unit;              // of the coordinates that kernels see
  double nearest, farthest; // bounds on any distance but 0, in that unit
  double vertical_ratio;    // 1 for points in a plane
} tws_distances;

typedef struct {
  tws_type type;
  int64_t record_size; // values
  tws_address records;
  // Room on the host for making the records.
  double *host_records;
  double *polynomials;      // a row for each: its nodes, which the fit replaces with coefficients
  tws_matern_shape *shapes; // the shape that each polynomial is for
  int32_t *polynomial_of;   // (sets, octaves): the row of `polynomials`, or -1
} tws_matern_table;

tws_status tws_table_reserve(tws_call *call, tws_type type, int64_t max_sets,
                             tws_matern_table *table);

// Replaces the records with those of these sets.
tws_status tws_table_load(tws_call *call, tws_matern_table *table, tws_distances distances,
                          const tws_matern *sets, int64_t count);

// The f64 record of one set, for kernels that compute the lags on a grid themselves. A lag must be
// 0 or at least `nearest`.
tws_status tws_record_for_lags(tws_call *call, const tws_matern *set, double nearest,
                               tws_address *record);

#endif
