// Every public call, with each of its allocations and OpenCL calls failing in turn, and cancelled
// at each of its reports. It must say so, leak nothing and leave its streams as they were.
#include "../../examples/tempering/targets.h"
#include "host/core/handles.h"
#include "injection.h"
#include "testing.h"

enum { STREAMS = 6, N = 18 };

static tws_streams *streams, *few;
static tws_array *square, *factor, *padded, *diagonal, *row, *other_row, *draws;
static double values[4096], numbers[N * N];
static int64_t wholes[600];
static const char *path;
static tws_embedding *embedding;
static const tws_matern set = {0.5, 2, 1, 0.1, 1, 0};
static const tws_points grid = {.rows = 3, .columns = 6, .cell = 1};
static const tws_observations data = {{numbers, numbers + 5, 4, 0, 0, 0, 0, 0}, numbers + 9};
static const tws_survey survey = {.points = {numbers, numbers + 9, .count = 9},
                                  .values = numbers + 18};
static tws_fit fitted;

// Makes call number `which`, and sets its name; NULL past the last.
#define ATTEMPT(call)                                                                              \
  if (which-- == 0) return *name = #call, (call)

static tws_status embed(void) {
  const tws_grid line = tws_grid_of(1, 1, N, 0.25);
  const tws_observations on_line = {tws_point_list(numbers, LIST(0, 0), 2), numbers + 9};
  tws_embedding *made;
  const tws_status status = tws_embedding_create(
      context, &line, &set, &(tws_embedding_options){.given = &on_line}, &made);
  inject.countdown = 0;
  if (status == TWS_OK && !embedding)
    embedding = made;
  else
    tws_embedding_destroy(made);
  return status;
}

// Each of these makes its objects anew, so that every step can fail.
static tws_status new_chain(tws_sparse **matrix) {
  static const int32_t rows[] = {0, 1, 1, 2, 2}, columns[] = {0, 0, 1, 1, 2};
  const tws_sparse_entries entries = {3,
                                      3,
                                      5,
                                      TWS_TRIPLETS,
                                      TWS_TRIANGLE,
                                      rows,
                                      columns,
                                      LIST(1, -1, 2, -1, 2),
                                      .labels = (const char *const[]){"a", "b", "c"}};
  return tws_sparse_create(context, &entries, 1, matrix);
}

static tws_status use_sparse_factor(void) {
  tws_sparse *matrix = NULL, *lower = NULL, *inverse = NULL;
  tws_sparse_factor *made = NULL;
  tws_array *b = NULL, *x = NULL;
  tws_status status;
  (void)((status = new_chain(&matrix)) || (status = tws_sparse_order(matrix, (int32_t *)wholes)) ||
         (status = tws_sparse_factor_create(matrix, NULL, &made)) ||
         (status = tws_sparse_factor_refill(made, matrix)) ||
         (status = tws_sparse_factor_lower(made, &lower)) ||
         (status = tws_sparse_factor_inverse(made, &inverse)) ||
         (status = tws_array_wrap(context, tws_matrix(TWS_F64, 3, 1), numbers, &b)) ||
         (status = tws_array_wrap(context, tws_matrix(TWS_F64, 3, 1), values, &x)) ||
         (status = tws_sparse_factor_solve(made, b, x)) ||
         (status = tws_sparse_multiply(lower, b, 1, x)));
  inject.countdown = 0;
  tws_array_destroy(b);
  tws_array_destroy(x);
  tws_sparse_destroy(inverse);
  tws_sparse_destroy(lower);
  tws_sparse_factor_destroy(made);
  tws_sparse_destroy(matrix);
  return status;
}

// The draw comes last, since it moves the streams.
static tws_status use_markov_field(tws_gmrf_model model) {
  const bool is_walk = model == TWS_GMRF_RW1;
  const tws_gmrf_values start = {.matern = &set, .matern_sets = !is_walk};
  const tws_gmrf_options options = {.model = model,
                                    .grid = tws_grid_of(1, 1, N, 1),
                                    .scale = is_walk,
                                    .given = {1, numbers, .x = LIST(is_walk ? 2 : 2.5)}};
  tws_gmrf *field = NULL;
  tws_sparse *precision = NULL;
  tws_status status;
  (void)((status = tws_gmrf_create(context, &start, &options, &field)) ||
         (status = tws_gmrf_update(field, &(tws_gmrf_values){.linear = {numbers, 1, N}})) ||
         (status = tws_gmrf_precision(field, &precision)) ||
         (status = is_walk ? tws_gmrf_variances(field, values)
                           : tws_gmrf_logpdf(field, other_row, values)) ||
         (status = tws_gmrf_sample(field, streams, row)));
  inject.countdown = 0;
  tws_sparse_destroy(precision);
  tws_gmrf_destroy(field);
  return status;
}

static tws_status summarise(void) {
  char *text;
  const tws_status status = tws_fit_summarise(&survey, &fitted, NULL, NULL, NULL, &text);
  tws_text_destroy(text);
  return status;
}

static tws_status make(int32_t which, const char **name, tws_streams **set_made, tws_array **array,
                       tws_creator **creator) {
  const tws_linalg_options exact = {.exact = 1};
  const tws_field_options given = {.exact = 1, .given = &data};
  const tws_points in_space = tws_point_list_3d(numbers, N);
  const tws_field_options stretched = {.exact = 1, .neighbours = 2, .vertical_ratio = 2};
  const tws_fit_options only_variance = {.exact = 1,
                                         .fixed = 1 << TWS_FIT_SHAPE | 1 << TWS_FIT_RANGE |
                                                  1 << TWS_FIT_NUGGET,
                                         .values = {0.5, 2}};
  tws_fisher_result fisher;
  tws_comparison comparison;
  tws_shrink_fit fit;
  tws_tempering_result tempering;
  tws_device_info devices[4];
  ATTEMPT(tws_device_list(4, devices, wholes));
  ATTEMPT(tws_creator_create(NULL, NULL, creator));
  ATTEMPT(tws_streams_create(context, NULL, 5, set_made));
  ATTEMPT(tws_streams_split_seed(streams, "key", (tws_state *)wholes));
  ATTEMPT(tws_creator_for_children(streams, NULL, creator));
  ATTEMPT(tws_streams_advance(streams, 5));
  ATTEMPT(tws_streams_jump(streams, -1, 9));
  ATTEMPT(tws_streams_seek_substream(streams, 3));
  ATTEMPT(tws_streams_next_substream(streams));
  ATTEMPT(tws_streams_rewind_substream(streams));
  ATTEMPT(tws_streams_rewind(streams));
  ATTEMPT(tws_streams_slice(streams, 1, 2, context, set_made));
  ATTEMPT(tws_streams_assign(streams, 3, few));
  ATTEMPT(tws_streams_read(streams, (tws_state *)wholes));
  ATTEMPT(tws_streams_write(streams, (const tws_state *)wholes));
  ATTEMPT(tws_streams_export(streams, (uint32_t *)wholes));
  ATTEMPT(tws_streams_import(context, (const uint32_t *)wholes, STREAMS, set_made));
  ATTEMPT(tws_streams_save(streams, NULL, path));
  ATTEMPT(tws_streams_load(context, path, set_made, creator));
  ATTEMPT(tws_array_create(context, tws_vector(TWS_F32, 9), array));
  ATTEMPT(tws_array_wrap(context, tws_vector(TWS_F64, 9), values, array));
  ATTEMPT(tws_array_write(diagonal, numbers));
  ATTEMPT(tws_array_read(diagonal, values));
  ATTEMPT(tws_array_compare(square, padded, &comparison));
  ATTEMPT(tws_sample(streams, tws_uniform(0, 1), NULL, row));
  ATTEMPT(tws_normal_quantile(row, NULL, other_row));
  ATTEMPT(tws_sample(streams, tws_normal(0, 1),
                     &(tws_sample_options){.grid_rows = 2, .grid_columns = 2}, padded));
  ATTEMPT(tws_sample_f64(streams, tws_per_item(tws_normal(0, 1), 0, row), N, values));
  ATTEMPT(tws_sample_f32(streams, tws_normal(0, 1), 99, (float *)values));
  ATTEMPT(tws_sample_i64(streams, tws_subset(60, 60), 600, wholes));
  ATTEMPT(tws_sample_weighted(streams, numbers, 9, 3, 2, wholes));
  ATTEMPT(tws_fisher_test(streams, (tws_counts){(const int64_t[]){3, 1, 1, 3}, 2, 2}, N,
                          &(tws_fisher_options){.statistics = row}, &fisher));
  ATTEMPT(tws_fisher_exact((tws_counts){(const int64_t[]){3, 1, 2, 1, 3, 2}, 2, 3}, NULL,
                           (tws_fisher_exact_result *)values));
  ATTEMPT(tws_matern_covariance(&grid, NULL, &set, square));
  ATTEMPT(tws_ldl(square, &exact, padded, diagonal, NULL));
  ATTEMPT(tws_cholesky(square, &exact, factor, NULL));
  ATTEMPT(tws_ldl_multiply(factor, diagonal, square, &exact, padded));
  ATTEMPT(tws_solve(factor, padded, &exact, padded));
  ATTEMPT(tws_crossproduct(square, diagonal, &exact, padded));
  ATTEMPT(tws_multiply(square, factor, &exact, padded));
  ATTEMPT(tws_cholesky_sample(streams, factor, &exact, row));
  ATTEMPT(tws_field_sample(streams, &grid, &set, &given, row));
  ATTEMPT(tws_field_transform(&grid, &set, NULL, row));
  ATTEMPT(tws_field_krige(&grid, &set, &given, row, other_row));
  ATTEMPT(tws_field_loglik(context, &data, &set, 1, NULL, values));
  ATTEMPT(tws_field_covariance(&in_space, NULL, &set, &stretched, square));
  ATTEMPT(tws_field_sample(streams, &in_space, &set, &stretched, row));
  ATTEMPT(tws_field_review(&(tws_field_job){TWS_TASK_KRIGE,
                                            {3, .points = in_space},
                                            {3, .points = tws_point_list_3d(numbers + 99, 4)},
                                            .sets = &set,
                                            .set_count = 1},
                           (tws_listener){0}, NULL));
  ATTEMPT(tws_field_fit(context, &survey, &only_variance, &fitted, values, values + 1));
  ATTEMPT(tws_field_predict(context, &survey, &fitted, &(tws_survey){.points = grid},
                            &(tws_predict_options){.exact = 1, .draws = 1, .streams = streams},
                            &(tws_prediction){values, values + N, .draws = values + 2LL * N}));
  ATTEMPT(tws_fit_simulate(streams, &survey, &fitted, numbers, 2, (tws_listener){0}, values));
  ATTEMPT(summarise());
  ATTEMPT(tws_fft(row, other_row));
  ATTEMPT(embed());
  ATTEMPT(tws_embedding_sample(embedding, streams, row));
  ATTEMPT(use_sparse_factor());
  ATTEMPT(use_markov_field(TWS_GMRF_RW1));
  ATTEMPT(use_markov_field(TWS_GMRF_MATERN));
  ATTEMPT(tws_mixture_sample(streams, (tws_data){numbers, 9, 1}, 2,
                             &(tws_mixture_options){.warmup = 1}, draws));
  ATTEMPT(tws_mixture_fit(streams, (tws_data){numbers, 9, 1}, 2,
                          &(tws_mixture_options){.warmup = 1}, draws, (tws_chain_summary *)values));
  ATTEMPT(tws_mixture_relabel((tws_data){numbers, 9, 1}, 2, NULL, draws));
  ATTEMPT(tws_chains_summarise(draws, (tws_chain_summary *)values));
  ATTEMPT(tws_shrink(context, (tws_data){numbers, 4, 5}, numbers + 30,
                     &(tws_penalty){TWS_PRIOR_LASSO, 1, 0, 0}, 1,
                     &(tws_shrink_options){.most_iterations = 1}, values, &fit));
  ATTEMPT(tws_tempering_run(streams, &(tws_target){&ripples_kernel, 1, numbers, NULL}, 3, NULL,
                            values, &tempering));
  *name = NULL;
  return TWS_OK;
}

static tws_status attempt(int32_t which, const char **name) {
  tws_streams *set_made = NULL;
  tws_array *array = NULL;
  tws_creator *creator = NULL;
  const tws_status status = make(which, name, &set_made, &array, &creator);
  inject.countdown = 0;
  EXPECT(status == TWS_OK || !(set_made || array || creator), "%s failed, and yet made something",
         *name);
  tws_streams_destroy(set_made);
  tws_array_destroy(array);
  tws_creator_destroy(creator);
  return status;
}

static void set_up(void) {
  streams = new_streams(STREAMS);
  few = new_streams(2);
  path = temporary_path("state");
  OK(tws_sample_f64(streams, tws_uniform(0, 1), (int64_t)N * N, numbers));
  square = new_array(tws_matrix(TWS_F64, N, N), numbers);
  factor = new_array(tws_matrix(TWS_F64, N, N), numbers);
  padded = wrapped(context, (tws_shape){TWS_F64, 1, N, N, N + 2}, NEW(double, (N + 2LL) * N));
  diagonal = new_array(tws_vector(TWS_F64, N), numbers);
  row = new_array(tws_matrix(TWS_F64, 1, N), numbers);
  other_row = new_array(tws_matrix(TWS_F64, 1, N), numbers);
  draws = new_array(tws_batch(TWS_F64, 3, 4, 4), NULL);
}

static int cancel_in_turn(double fraction, void *reports_left) {
  EXPECT(fraction >= 0 && fraction <= 1, "the progress is %g", fraction);
  if (--*(int64_t *)reports_left != 0) return 0;
  inject.failed = "the caller";
  return 1;
}

// Returns how many failures there were.
static int64_t disturb_each(int64_t *countdown) {
  int64_t failures = 0;
  const char *name;
  // A first run makes what the context keeps: programs, scratch memory and spare states.
  for (int32_t which = 0; attempt(which, &name) == TWS_OK && name; which++) {
    for (int64_t turn = 1;; turn++, failures++) {
      uint32_t before[12 * STREAMS], after[12 * STREAMS];
      OK(tws_streams_export(streams, before));
      // The buffers that a context keeps for its next call are no leak.
      tws_pool_empty(context);
      const int64_t held = inject.held;
      tws_error_set(TWS_OK, "%s", "");
      inject.failed = NULL;
      *countdown = turn;
      const tws_status status = attempt(which, &name);
      *countdown = 0;
      tws_pool_empty(context);
      EXPECT(inject.held == held, "%s leaks when %s fails", name, inject.failed);
      if (!inject.failed) OK(status);
      if (!inject.failed) break;
      // A platform that cannot list its devices is passed over.
      if (strcmp(inject.failed, "clGetDeviceIDs") == 0) continue;
      // So is a device that cannot describe itself, in the calls that list the devices.
      const bool lists = strstr(name, "tws_device_list") || strstr(name, "tws_context_create"),
                 describes = strcmp(inject.failed, "clGetDeviceInfo") == 0 ||
                             strcmp(inject.failed, "clGetPlatformInfo") == 0;
      if (lists && describes && status == TWS_OK) continue;
      EXPECT(status != TWS_OK && *tws_error_message(), "%s hides that %s failed", name,
             inject.failed);
      EXPECT((status == TWS_ERROR_CANCELLED) == (countdown != &inject.countdown),
             "%s has the wrong status", name);
      OK(tws_streams_export(streams, after));
      EXPECT(memcmp(before, after, sizeof before) == 0, "%s moves the streams when %s fails", name,
             inject.failed);
    }
  }
  tws_embedding_destroy(embedding);
  embedding = NULL;
  EXPECT(!name, "%s: %s", name, tws_error_message());
  return failures;
}

TEST(each_call_fails_in_turn) {
  set_up();
  assert_true(disturb_each(&inject.countdown) > 200);
}

TEST(each_report_cancels_in_turn) {
  int64_t reports_left = 0;
  set_up();
  tws_context_set_progress(context, cancel_in_turn, &reports_left);
  // Twelve of the calls report progress.
  assert_true(disturb_each(&reports_left) >= 12);
}

MAIN(CASE(each_call_fails_in_turn), CASE(each_report_cancels_in_turn))
