// Errors and warnings as data, and the reviews that send them. tests/fronts holds the command and
// the packages to the same messages.
#include "testing.h"

// The messages of the latest review, without their texts.
static tws_message heard[8];
static int64_t heard_count;

static void hear(const tws_message *message, void *user) {
  EXPECT(heard_count < LENGTH(heard), "too many messages");
  EXPECT(strncmp(message->text, message->finding, strlen(message->finding)) == 0 &&
             strstr(message->text, message->advice),
         "'%s' is not its finding and its advice", message->text);
  heard[heard_count++] = *message;
}

static tws_listener listener(void) {
  heard_count = 0;
  return (tws_listener){hear, NULL};
}

static double detail_of_only(tws_message_kind kind, const char *name) {
  assert_int_equal(heard_count, 1);
  assert_int_equal(heard[0].kind, kind);
  return tws_message_detail(&heard[0], name);
}

TEST(an_error_has_a_kind_and_details) {
  tws_array *a = new_array(tws_batch(TWS_F64, 2, 2, 2), LIST(1, 0, 0, 1, 1, 2, 2, 1));
  assert_int_equal(tws_cholesky(a, NULL, a, NULL), TWS_ERROR_NOT_POSITIVE_DEFINITE);
  const tws_message *error = tws_error();
  assert_string_equal(tws_message_kind_name(error->kind), "singular_matrix");
  assert_string_equal(error->text, tws_error_message());
  assert_true(tws_message_detail(error, "matrix") == 1 && tws_message_detail(error, "pivot") == 2);
  assert_true(isnan(tws_message_detail(error, "jitter")));

  // The next error keeps nothing of that one.
  assert_int_equal(tws_cholesky(NULL, NULL, a, NULL), TWS_ERROR_ARGUMENT);
  assert_int_equal(tws_error()->kind, TWS_MESSAGE_OTHER);
  assert_true(isnan(tws_message_detail(tws_error(), "pivot")));
}

// Without a nugget, the covariance of a very smooth field is singular to rounding.
TEST(singular_data_are_refused_by_every_method) {
  enum { COUNT = 40 };
  const double *u = draw(new_streams(2), tws_uniform(0, 1), TWS_F64, 3LL * COUNT);
  const tws_observations data = {tws_point_list(u, u + COUNT, COUNT), u + 2LL * COUNT};
  const tws_matern sets[] = {{0.5, 1, 1, 0, 1, 0}, {HUGE_VAL, 100, 1, 0, 1, 0}};
  double logliks[2];
  for (int64_t neighbours = 0; neighbours <= 30; neighbours += 30) {
    assert_int_equal(tws_field_loglik(context, &data, sets, 2,
                                      &(tws_field_options){.neighbours = neighbours}, logliks),
                     TWS_ERROR_NOT_POSITIVE_DEFINITE);
    assert_int_equal(tws_error()->kind, TWS_MESSAGE_SINGULAR_DATA);
    assert_true(tws_message_detail(tws_error(), "set") == 2);
  }
  const tws_fit_options fixed = {.fixed =
                                     1 << TWS_FIT_SHAPE | 1 << TWS_FIT_RANGE | 1 << TWS_FIT_NUGGET,
                                 .values = {HUGE_VAL, 100}};
  tws_fit fit;
  assert_int_equal(tws_field_fit(context, &(tws_survey){data.points, .values = data.values}, &fixed,
                                 &fit, NULL, NULL),
                   TWS_ERROR_NOT_POSITIVE_DEFINITE);
  assert_int_equal(tws_error()->kind, TWS_MESSAGE_SINGULAR_DATA);
}

TEST(every_kind_has_its_own_name) {
  for (int64_t kind = -1; kind <= TWS_MESSAGE_NOTE + 1; kind++) {
    const char *name = tws_message_kind_name(kind);
    const bool exists = (kind >= 0 && kind <= TWS_MESSAGE_FACTOR_TOO_LARGE) ||
                        (kind >= TWS_MESSAGE_FLAT_MAP && kind <= TWS_MESSAGE_ZERO_NEIGHBOUR) ||
                        kind == TWS_MESSAGE_NOTE;
    assert_int_equal(name != NULL, exists);
    for (int64_t earlier = 0; name && earlier < kind; earlier++)
      if (tws_message_kind_name(earlier))
        assert_string_not_equal(tws_message_kind_name(earlier), name);
  }
}

TEST(labels) {
  const struct {
    const char *text;
    tws_label meaning;
  } table[] = {{" TOTAL ", TWS_LABEL_TOTAL},
               {"Totally agree", TWS_LABEL_OTHER},
               {"x (m)", TWS_LABEL_X},
               {"Northing", TWS_LABEL_Y},
               {"decimalLongitude", TWS_LABEL_LONGITUDE},
               {"lat_dd", TWS_LABEL_LATITUDE},
               {"lateral", TWS_LABEL_OTHER},
               {"longevity", TWS_LABEL_OTHER},
               {"", TWS_LABEL_OTHER},
               {NULL, TWS_LABEL_OTHER}};
  for (int64_t i = 0; i < LENGTH(table); i++)
    EXPECT(tws_label_meaning(table[i].text) == table[i].meaning, "'%s'", table[i].text);
}

TEST(totals_in_a_table) {
  const tws_counts table = {(const int64_t[]){5, 7, 1, 2, 4, 5}, 3, 2};
  const char *names[] = {"All", "a", "b"};
  tws_total total;
  OK(tws_counts_find_total(table, TWS_TABLE_ROWS, NULL, &total));
  assert_int_equal(total.line, -1);
  OK(tws_counts_find_total(table, TWS_TABLE_ROWS, names, &total));
  assert_true(total.line == 0 && total.labelled && !total.mislabelled_last);
  OK(tws_counts_find_total(table, TWS_TABLE_COLUMNS, (const char *const[]){"a", "Sum"}, &total));
  assert_true(total.line == -1 && total.mislabelled_last);

  OK(tws_counts_review(table, &(tws_counts_labels){.names = {names}}, listener()));
  assert_true(detail_of_only(TWS_MESSAGE_TOTALS, "row") == 1);
  OK(tws_counts_review(table, &(tws_counts_labels){.names = {names}, .no_total = {1}}, listener()));
  assert_int_equal(heard_count, 0);
  OK(tws_counts_review(table, &(tws_counts_labels){.names = {names}}, (tws_listener){0}));
}

// Kriging from the corners of a square of 4,000 m onto a grid inside it.
static tws_field_job kriging_job(const tws_matern *set) {
  static const double x[] = {0, 4000, 0, 4000}, y[] = {0, 0, 4000, 4000};
  static tws_grid grid;
  grid = tws_grid_of(1, 40, 40, 100);
  return (tws_field_job){TWS_TASK_KRIGE, .points = {2, .grid = &grid},
                         .data = {2, .points = tws_point_list(x, y, 4)}, .sets = set,
                         .set_count = 1};
}

TEST(a_field_job) {
  tws_matern set = {1.5, 900, 1, 0, 1, 0};
  tws_field_job job = kriging_job(&set);
  OK(tws_field_review(&job, listener(), NULL));
  assert_int_equal(heard_count, 0);
  job.values_without_mean = LIST(70, 80, 90, 100);
  OK(tws_field_review(&job, listener(), NULL));
  assert_true(detail_of_only(TWS_MESSAGE_DEFAULT_MEAN, "mean") == 85);

  job = kriging_job(&set);
  set.range = 0.9;
  OK(tws_field_review(&job, listener(), NULL));
  assert_true(detail_of_only(TWS_MESSAGE_FLAT_MAP, "width") == 4000);
  job.vertical_ratio = 2;
  assert_int_equal(tws_field_review(&job, listener(), NULL), TWS_ERROR_ARGUMENT);
  assert_int_equal(tws_error()->kind, TWS_MESSAGE_NEEDS_THREE_AXES);
}

// Dense work grows as the cube of the points. The FFT and nearest neighbours grow about in
// proportion to them.
TEST(the_cost_of_a_field_follows_its_method) {
  const tws_matern set = {1.5, 9, 1, 0, 1, 0};
  for (int32_t way = 0; way < 3; way++) {
    tws_cost costs[2];
    for (int64_t i = 0; i < 2; i++) {
      const tws_grid grid = tws_grid_of(1, 100, 200 * (i + 1), 1);
      OK(tws_field_review(&(tws_field_job){TWS_TASK_SAMPLE, .points = {2, .grid = &grid},
                                           .sets = &set, .set_count = 1, .draws = 1,
                                           .method = way == 1 ? TWS_FIELD_FFT : 0,
                                           .neighbours = way == 2 ? 30 : 0},
                          listener(), &costs[i]));
    }
    NEAR(costs[1].seconds / costs[0].seconds, way == 0 ? 8 : 2, way == 0 ? 0.5 : 0.2);
    if (way == 0) assert_true(detail_of_only(TWS_MESSAGE_SLOW_DENSE, "points") == 40000);
    assert_int_equal(heard_count, way == 0);
  }
}

static const tws_fit held_shape = {.estimates = {1.5, 300, 2, 0, 1, 0, 1, (double)NAN},
                                   .std_errors = {(double)NAN, 45, (double)NAN, (double)NAN},
                                   .fitted = 1 << TWS_FIT_RANGE | 1 << TWS_FIT_VARIANCE |
                                             1 << TWS_FIT_NUGGET,
                                   .on_bound = 1 << TWS_FIT_NUGGET,
                                   .loglik = -12.5,
                                   .converged = 1,
                                   .iterations = 7};

TEST(a_fit_s_summary) {
  const tws_survey data = {tws_point_lonlat(LIST(1, 2), LIST(3, 4), 2), NULL, LIST(0, 1), 1, NULL};
  char *text;
  OK(tws_fit_summarise(&data, &held_shape, LIST(6.25, -1), LIST(0.5, 0.125),
                       &(tws_summary_options){"zinc", .ascii = 1}, &text));
  assert_string_equal(text, "Matern fit of zinc at 2 points, by maximum likelihood, dense\n"
                            "log-likelihood -12.5000; converged in 7 iterations\n\n"
                            "                      estimate    std error\n"
                            "shape                      1.5        fixed\n"
                            "range (km)                 300           45\n"
                            "variance                     2      unknown\n"
                            "nugget                       0   on a bound\n\n"
                            "(intercept)               6.25          0.5\n"
                            "covariate 1                 -1        0.125\n");
  tws_text_destroy(text);
  REFUSED(tws_fit_summarise(&data, &held_shape, LIST(1, 2), NULL, NULL, &text), TWS_ERROR_ARGUMENT,
          "go together");
  assert_null(text);
}

// The list of texts is the older form of a review, and leaves the notes out.
TEST(a_fit_s_warnings_as_a_list) {
  tws_fit fit = held_shape;
  tws_warnings warnings;
  fit.converged = 0;
  fit.std_errors[TWS_FIT_VARIANCE] = 1;
  OK(tws_fit_review(&fit, listener()));
  assert_true(heard_count == 2 && heard[0].kind == TWS_MESSAGE_NOT_CONVERGED &&
              heard[1].kind == TWS_MESSAGE_NOTE);
  OK(tws_field_fit_warnings(&fit, &warnings));
  assert_int_equal(warnings.count, 1);
}

MAIN(CASE(an_error_has_a_kind_and_details), CASE(singular_data_are_refused_by_every_method),
     CASE(every_kind_has_its_own_name), CASE(labels), CASE(totals_in_a_table), CASE(a_field_job),
     CASE(the_cost_of_a_field_follows_its_method), CASE(a_fit_s_summary),
     CASE(a_fit_s_warnings_as_a_list))
