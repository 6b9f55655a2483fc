// What the routines share. Each takes one named list, which the package's R code has checked.
// Arrays are doubles in the library's order, in which the last axis runs fastest.
#ifndef TWS_R_GLUE_H
#define TWS_R_GLUE_H

#define R_NO_REMAP
#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>
#include <stdbool.h>
#include <string.h>
#include <twinstream/models.h>

#include "check.h"

// clang-format off
#define ROUTINES(X) \
  X(devices) X(context_open) X(context_device) X(compare) X(crossval_names) X(crossval_run_case) \
  X(generators) X(seed_state) X(seed_hash) X(default_seed_review) X(children_creator) \
  X(keep_defaults_in) X(streams_new) X(streams_fill) X(streams_are_open) \
  X(streams_describe) X(streams_save) X(streams_export) X(streams_move) X(families) \
  X(sample_values) X(sample_weighted) X(split_tables) X(normal_quantile) X(frame_read) X(fisher_test) \
  X(grid_cover) X(grid_cells) X(field_review) X(field_run) X(embedding_create) X(embedding_sample) \
  X(fit_parameters) X(field_fit) X(fit_summary) X(fit_simulate) X(field_profile) X(field_variogram) \
  X(field_predict) X(ldl_factor) X(ldl_multiply) X(mixture_fit) X(shrink_fit) \
  X(edges_review) X(sparse_tidy) X(sparse_multiply) X(sparse_order) X(factor_fill) X(factor_review) X(factor_solve) \
  X(factor_export) X(gmrf_fill) X(gmrf_review) X(gmrf_draw) X(gmrf_variances) X(gmrf_logpdf) \
  X(gmrf_precision)
// clang-format on
#define DECLARE_ROUTINE(name) SEXP name(SEXP arguments);
ROUTINES(DECLARE_ROUTINE)
// This one takes its arguments one by one, since a small draw would notice the time of a list.
SEXP draw_items(SEXP name, SEXP n, SEXP parameters, SEXP streams, SEXP type, SEXP method,
                SEXP width);

// A list's entry by its name; R's NULL if there is none, which counts as 0.
SEXP entry(SEXP list, const char *name);
double number(SEXP list, const char *name);
int64_t whole(SEXP list, const char *name);
const char *text(SEXP list, const char *name);
double *doubles(SEXP list, const char *name);
int32_t *integers(SEXP list, const char *name);
const char **texts(SEXP list, const char *name);
tws_points points_of(SEXP points);
const tws_grid *grid_of(SEXP list); // its entry `grid`, or NULL
tws_fit fit_of(SEXP arguments);     // their entry `fit`

// Results are built as a pairlist, newest first: add(&result, "name", value). It protects itself
// until named_list ends it.
typedef struct {
  SEXP pairs;
  PROTECT_INDEX place;
} builder;
builder new_list(void);
SEXP add(builder *list, const char *name, SEXP value);
double *add_room(builder *list, const char *name, double count);
void add_number(builder *list, const char *name, double value);
void add_numbers(builder *list, const char *name, const double *values, int64_t count);
void add_embedding(builder *list, const tws_embedding_info *info);
SEXP named_list(builder *list);

// Room for results of any type, which widen makes doubles where they lie. Words are unsigned.
SEXP new_doubles(double count);
SEXP widen(SEXP values, tws_type type);
// The same for TWS_I64. As with R's own draws, the results are integers unless they are too large.
SEXP whole_numbers(SEXP values);
// The values in `type`, until the routine returns.
void *narrow(SEXP values, tws_type type);

// A call of the library runs between begin_call and end_call. R's errors and interrupts jump, so
// they are held back while the library runs, and end_call raises them. It also ends the arrays of
// `wrap`.
tws_context *begin_call(tws_context *context);
// For a call that may be large enough for a GPU. It must use the context and the streams of the
// job.
const tws_job *begin_job(SEXP arguments, tws_cost cost);
const tws_job *begin_streams_job(tws_streams *streams, tws_cost cost);
tws_array *wrap(tws_shape shape, void *values);
void end_call(tws_status status);
// Ends a call that has failed, without an error.
void abandon_call(void);
// Raises the library's error, or the warnings that `listener` has collected, and gives their texts.
SEXP must(tws_status status);
extern const tws_listener listener;
// Evaluates a call in the package's namespace.
SEXP evaluate(SEXP expression);
void require_idle(void);
void prepare_calls(void);

tws_context *context_of(SEXP arguments);
tws_streams *streams_of(SEXP arguments);
// The streams of a user's argument `streams`, or NULL unless streams_or_default would only return
// them.
tws_streams *ready_streams(SEXP streams);
// R's collector does not see the library's memory, so this runs it now and then.
void expect_memory(double bytes);
// An external pointer that is still NULL.
SEXP new_pointer(R_CFinalizer_t finalizer);
// The parts of a sparse matrix, and the matrix once make_sparse has made it. Without parts there is
// no matrix.
typedef struct {
  tws_sparse_entries *parts;
  int64_t count;
  tws_sparse *matrix;
} sparse_parts;

sparse_parts parts_of(SEXP list, const char *name);
tws_status make_sparse(tws_context *context, sparse_parts *given);
// A pointer for a matrix that the library makes. matrix_result copies that matrix, and destroys it.
SEXP new_matrix_pointer(void);
SEXP matrix_result(SEXP pointer);

void prepare_streams(DllInfo *library);

#endif
