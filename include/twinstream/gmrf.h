// Gaussian Markov random fields: normal vectors with a sparse precision matrix (Rue and Held,
// 2005). The work is in f64, and the bits are the same on every backend. See docs/markov.md.
#ifndef TWINSTREAM_GMRF_H
#define TWINSTREAM_GMRF_H

#include "embedding.h"
#include "sparse.h"

TWS_BEGIN

typedef enum tws_gmrf_model {
  TWS_GMRF_PRECISION = 0, // your own matrix
  // These need a graph.
  TWS_GMRF_BESAG = 1,
  TWS_GMRF_CAR = 2,
  TWS_GMRF_LEROUX = 3,
  TWS_GMRF_SAR = 4,
  // These need a grid.
  TWS_GMRF_RW1 = 5,
  TWS_GMRF_RW2 = 6,
  TWS_GMRF_AR1 = 7,
  TWS_GMRF_MATERN = 8
} tws_gmrf_model;

// The model's name in lower case, such as "besag". It is NULL for a number that is no model.
TWS_API const char *tws_gmrf_model_name(int64_t model);

// `length` numbers for each set. One set serves all sets, and none means that nothing is given.
typedef struct tws_by_set {
  const double *values;
  int64_t sets, length;
} tws_by_set;

// All that an update can change.
typedef struct tws_gmrf_values {
  const tws_sparse *precision;
  tws_by_set tau, rho;      // one number each; tau is 1 by default
  const tws_matern *matern; // its nugget is the noise of the data
  int64_t matern_sets;
  tws_by_set mean;   // a number for each node, or one for all
  tws_by_set linear; // in place of the mean: b, where the mean is Q^-1 b
  tws_by_set nugget; // the variance of the data's noise; 0 by default
  int64_t reserved[6];
} tws_gmrf_values;

// Data measure the field at nodes, at points of the grid, or through a design matrix. With none of
// the three there is a value for each node. A NaN there means that the node was not measured.
typedef struct tws_gmrf_data {
  int64_t count;
  const double *values;
  const int32_t *nodes;
  const double *x, *y, *z; // y and z may be NULL if the grid has one row, or one layer
  const tws_sparse *design;
} tws_gmrf_data;

typedef struct tws_gmrf_options {
  int64_t model; // a tws_gmrf_model
  const tws_sparse *graph;
  tws_grid grid;
  int64_t scale;         // gives an intrinsic model's variances a geometric mean of 1 / tau
  int64_t unconstrained; // leaves out the constraints that a model or a null space implies

  // Constrains each connected component of two or more nodes. If `sum_count` is not 0, only so many
  // nodes from `sum_first` take part.
  int64_t sum_to_zero, sum_first, sum_count;
  const tws_sparse *constraints; // A, for A x = e
  tws_by_set targets;            // e, in one set; 0 by default
  // Its columns, or its rows, span the null space of a singular precision. Without `constraints`
  // the field is made orthogonal to them.
  const tws_sparse *null_space;
  tws_gmrf_data given;

  const int32_t *order; // your own order of elimination, or NULL
  int64_t first_number; // messages number the nodes of a grid from this
  // If `set_count` is not 0, only so many sets from `first_set` are kept. They have the values that
  // they would have among all the sets.
  int64_t first_set, set_count;
  int64_t reserved[8];
} tws_gmrf_options;

typedef struct tws_gmrf tws_gmrf;

typedef struct tws_gmrf_info {
  int64_t nodes, sets;
  int64_t normals;                   // that one draw takes: the nodes, and a grid's padding
  int64_t nonzeros, factor_nonzeros; // of the precision, and of its Cholesky factor
  int64_t components;                // connected ones
  int64_t rank;                      // the dimension of the plane that the constraints leave
  const double *logdets;             // for each set: of the precision on that plane, after any data
  const double *means;               // for each set and node
  const double *scales;              // for each component, or NULL without `scale`
  const char *const *labels;         // or NULL
  int64_t reserved[6];
} tws_gmrf_info;

// The field copies all that it needs. A precision that is not positive definite on the constraints'
// plane is TWS_ERROR_NOT_POSITIVE_DEFINITE.
TWS_API tws_status tws_gmrf_create(tws_context *context, const tws_gmrf_values *values,
                                   const tws_gmrf_options *options, tws_gmrf **field);
TWS_API void tws_gmrf_destroy(tws_gmrf *field);

// Replaces the values that are given, and keeps the analysis of the pattern. A new mean or linear
// term keeps the factor too. After an error the field is as it was.
TWS_API tws_status tws_gmrf_update(tws_gmrf *field, const tws_gmrf_values *changes);

// Valid until the next update.
TWS_API const tws_gmrf_info *tws_gmrf_describe(const tws_gmrf *field);

// Sends the warnings about the field's present values.
TWS_API tws_status tws_gmrf_review(const tws_gmrf *field, tws_listener listener);

// Draws of shape (sets, draws, nodes). They move the streams as one flat fill of normals of shape
// (sets, draws, normals) does, and each node takes the normal at its own place. The streams may
// live on another context.
TWS_API tws_status tws_gmrf_sample(tws_gmrf *field, tws_streams *streams, tws_array *out);

// The same from your own standard normals, of shape (sets, draws, normals).
TWS_API tws_status tws_gmrf_transform(tws_gmrf *field, const tws_array *normals, tws_array *out);

// The exact variance of each node in each set.
TWS_API tws_status tws_gmrf_variances(tws_gmrf *field, double *variances);

// The log density of each draw in each set. `x` has shape (sets, draws, nodes), or one matrix for
// all sets. It is the density on the constraints' plane, and minus infinity off that plane.
TWS_API tws_status tws_gmrf_logpdf(tws_gmrf *field, const tws_array *x, double *logpdfs);

// The precision before any data, as a new matrix. The padding of a grid follows the nodes.
TWS_API tws_status tws_gmrf_precision(const tws_gmrf *field, tws_sparse **precision);

TWS_END

#endif
