// The mixture and the shrinkage regression.
#include "glue.h"

// The matrix is transposed, so that its memory is in the library's order.
static tws_data data_of(SEXP matrix) {
  return (tws_data){REAL(matrix), Rf_ncols(matrix), Rf_nrows(matrix)};
}

_Static_assert(sizeof(tws_chain_summary) == 4 * sizeof(double),
               "`summaries` has four numbers for each parameter");

SEXP mixture_fit(SEXP arguments) {
  const tws_data data = data_of(entry(arguments, "data"));
  const tws_mixture_options options = {.warmup = whole(arguments, "warmup"),
                                       .thin = whole(arguments, "thin"),
                                       .means = whole(arguments, "means"),
                                       .scale = whole(arguments, "scale")};
  const int64_t groups = whole(arguments, "groups");
  const tws_shape shape =
      tws_batch((tws_type)whole(arguments, "type"), whole(arguments, "chains"),
                whole(arguments, "kept"), tws_mixture_parameters(data.columns, groups, &options));
  builder result = new_list();
  SEXP draws = add(&result, "draws",
                   new_doubles((double)shape.batch * (double)shape.rows * (double)shape.columns));
  tws_chain_summary *summaries =
      (tws_chain_summary *)add_room(&result, "summaries", 4 * (double)shape.columns);
  const double sweeps = (double)options.warmup + (double)shape.rows * (double)options.thin;
  const tws_job *job = begin_job(arguments, tws_mixture_cost(data, groups, shape.batch, sweeps));
  end_call(
      tws_mixture_fit(job->streams, data, groups, &options, wrap(shape, REAL(draws)), summaries));
  widen(draws, shape.type);
  add(&result, "warnings",
      must(tws_mixture_review(data, texts(arguments, "names"), groups, &options, summaries,
                              listener)));
  return named_list(&result);
}

// `penalties` has lambda, alpha and eta for each.
SEXP shrink_fit(SEXP arguments) {
  const tws_data x = data_of(entry(arguments, "x"));
  const int64_t count = XLENGTH(entry(arguments, "penalties")) / 3;
  tws_shrink_options options = {.scale = whole(arguments, "scale"),
                                .most_iterations = whole(arguments, "iterations"),
                                .tolerance = number(arguments, "tolerance")};
  tws_penalty *penalties = (tws_penalty *)R_alloc((size_t)count, sizeof *penalties);
  tws_shrink_fit *fits = (tws_shrink_fit *)R_alloc((size_t)count, sizeof *fits);
  for (int64_t i = 0; i < count; i++) {
    const double *row = doubles(arguments, "penalties") + 3 * i;
    penalties[i] = (tws_penalty){(tws_prior)whole(arguments, "prior"), row[0], row[1], row[2]};
  }
  builder result = new_list();
  double *coefficients = add_room(&result, "coefficients", (double)(count * x.columns)),
         *outcomes = add_room(&result, "outcomes", 5 * (double)count);
  options.log_posterior =
      add_room(&result, "log_posterior", (double)count * (double)options.most_iterations);
  end_call(tws_shrink(begin_job(arguments, tws_shrink_cost(x, count))->context, x,
                      doubles(arguments, "y"), penalties, count, &options, coefficients, fits));
  must(tws_shrink_review(penalties, fits, count, listener));
  for (int64_t i = 0; i < count; i++) {
    const double outcome[5] = {fits[i].intercept, fits[i].precision, (double)fits[i].iterations,
                               fits[i].converged, fits[i].interpolates};
    memcpy(outcomes + 5 * i, outcome, sizeof outcome);
  }
  return named_list(&result);
}
