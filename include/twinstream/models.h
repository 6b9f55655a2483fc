// Monte Carlo applications, in the library twinstream_models. docs/models.md has the formulas.
#ifndef TWINSTREAM_MODELS_H
#define TWINSTREAM_MODELS_H

#include "twinstream.h"

TWS_BEGIN

// Row-major numbers on the host. A value that is not finite is refused, with its place.
typedef struct tws_data {
  const double *values;
  int64_t rows, columns;
} tws_data;

typedef struct tws_chain_summary {
  double mean, sd;
  double rhat; // split R-hat
  double ess;  // effective sample size over all chains
} tws_chain_summary;

// Summarises real draws of shape (chains, iterations, parameters), one entry a parameter. R-hat
// and the effective sample size are NaN with fewer than 4 iterations.
TWS_API tws_status tws_chains_summarise(const tws_array *draws, tws_chain_summary *summaries);

typedef struct tws_mixture_options {
  int64_t warmup;       // sweeps that are not kept
  int64_t thin;         // keep every thin-th sweep; 0 means 1
  int64_t means;        // if not 0, groups have conjugate means; by default they are centred on 0
  double concentration; // of the weights' Dirichlet prior; 0 means 1
  double mean_weight;   // the means' prior counts as this many rows at 0; 0 means 0.01
  int64_t
      scale; // if not 0, the priors apply to standardised columns; draws are in the data's units
  int64_t reserved[4];
} tws_mixture_options;

// The parameters in one draw: the weights, then the covariances, then the means if there are any.
TWS_API int64_t tws_mixture_parameters(int64_t columns, int64_t groups,
                                       const tws_mixture_options *options);

// Gibbs sampling of a Gaussian mixture, with at most 16 columns and 64 groups. `draws` is real,
// without padding, of shape (chains, iterations, parameters); each draw has its groups in the
// order of their covariances' traces. Chain i draws from stream i alone.
TWS_API tws_status tws_mixture_sample(tws_streams *streams, tws_data data, int64_t groups,
                                      const tws_mixture_options *options, tws_array *draws);

// Reorders the groups within each draw so that a label means the same group in all of them, by
// Stephens's method (2000). Call it before any summary: groups of like spread trade places in the
// sampler's order. The arguments are those that made the draws. It draws nothing.
TWS_API tws_status tws_mixture_relabel(tws_data data, int64_t groups,
                                       const tws_mixture_options *options, tws_array *draws);

// Samples, relabels and summarises in one call. `summaries` has an entry for each parameter.
TWS_API tws_status tws_mixture_fit(tws_streams *streams, tws_data data, int64_t groups,
                                   const tws_mixture_options *options, tws_array *draws,
                                   tws_chain_summary *summaries);

// Sends what should make a user doubt those summaries: an empty group, a prior that outweighs the
// data, data that are not centred, or chains that disagree. `names` are the columns', or NULL.
TWS_API tws_status tws_mixture_review(tws_data data, const char *const *names, int64_t groups,
                                      const tws_mixture_options *options,
                                      const tws_chain_summary *summaries, tws_listener listener);

// The same warnings as a list of texts.
TWS_API tws_status tws_mixture_warnings(tws_data data, const char *const *names, int64_t groups,
                                        const tws_mixture_options *options,
                                        const tws_chain_summary *summaries, tws_warnings *warnings);

// The cost of so many chains, each of so many sweeps.
TWS_API tws_cost tws_mixture_cost(tws_data data, int64_t groups, int64_t chains, double sweeps);

typedef enum tws_prior { TWS_PRIOR_LASSO = 0, TWS_PRIOR_GDP = 1 } tws_prior;

typedef struct tws_penalty {
  tws_prior prior;
  double lambda;     // lasso
  double alpha, eta; // generalised double Pareto
} tws_penalty;

typedef struct tws_shrink_options {
  int64_t exact; // as in tws_linalg_options
  int64_t
      scale; // if not 0, fit columns of unit standard deviation; results are in the data's units
  int64_t most_iterations; // 0 means TWS_SHRINK_ITERATIONS
  double tolerance;        // on the relative change in an iteration; 0 means 1e-10
  double *log_posterior; // receives each iteration's, in a row of most_iterations for each penalty
  int64_t reserved[5];
} tws_shrink_options;

#define TWS_SHRINK_ITERATIONS 20000

typedef struct tws_shrink_fit {
  double intercept, precision;
  int64_t iterations;
  int32_t converged;
  int32_t interpolates; // it stopped because the fit became exact, and the precision has no mode
  int64_t reserved[4];
} tws_shrink_fit;

// The posterior mode of a regression of y on x under each of `count` penalties, by EM. A constant
// column is refused. `coefficients` gets a row for each penalty. Not converging is no error.
TWS_API tws_status tws_shrink(tws_context *context, tws_data x, const double *y,
                              const tws_penalty *penalties, int64_t count,
                              const tws_shrink_options *options, double *coefficients,
                              tws_shrink_fit *fits);

// Warns of each fit that did not converge, or that became exact.
TWS_API tws_status tws_shrink_review(const tws_penalty *penalties, const tws_shrink_fit *fits,
                                     int64_t count, tws_listener listener);

// The cost of tws_shrink with `count` penalties.
TWS_API tws_cost tws_shrink_cost(tws_data x, int64_t count);

#define TWS_MOST_REPLICAS 64

// A log density, built with <twinstream/tempering.h>.
typedef struct tws_target {
  const tws_kernel *kernel;
  int64_t dimension;
  const double *start; // where every replica starts; the density there must be finite
  tws_array *data;     // handed to the density, in the kernel's type; may be NULL
} tws_target;

typedef struct tws_tempering_options {
  int64_t replicas;   // in a ladder; 0 means 6
  double lowest_beta; // the hottest replica's inverse temperature; 0 means 0.005
  double step;        // the proposal's standard deviation; 0 means 0.1
  int64_t swap_every; // steps between swaps; 0 means 5
  int64_t warmup;     // steps before those that count
  // Receives the coldest replicas, evenly spaced, in the shape (ladders, draws, dimension). It
  // has the kernel's type and no padding, and its number of draws divides the steps.
  tws_array *draws;
  int64_t reserved[6];
} tws_tempering_options;

typedef struct tws_tempering_result {
  double best_log_density;
  double acceptance[TWS_MOST_REPLICAS]; // by replica, coldest first
  double swaps[TWS_MOST_REPLICAS];      // between replicas r and r + 1
  int64_t invalid; // proposals whose log density was NaN or +infinity; they are rejected
  int64_t reserved[4];
} tws_tempering_result;

// Parallel tempering, with a ladder for each stream. `best` receives the best point seen.
TWS_API tws_status tws_tempering_run(tws_streams *streams, const tws_target *target, int64_t steps,
                                     const tws_tempering_options *options, double *best,
                                     tws_tempering_result *result);

TWS_END

#endif
