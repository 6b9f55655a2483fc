// tws_field_review: which options go together, and what makes a job doubtful.
#include "review.h"

#include "host/matern/model.h"
#include "label_words.h"

static tws_status refuse_conflict(const char *finding, const char *advice) {
  return TWS_REFUSE(TWS_ERROR_ARGUMENT, OPTION_CONFLICT, finding, advice, {0});
}

static tws_status check_method(const tws_field_job *job) {
  const bool samples = job->task == TWS_TASK_SAMPLE;
  TWS_REQUIRE((uint64_t)job->method <= TWS_FIELD_FFT,
              "method is %" PRId64 ", which is no tws_field_method", job->method);
  // A prediction may choose the FFT by itself, so it takes a tolerance with any method.
  if (job->method != TWS_FIELD_FFT)
    return samples && job->tolerance != 0
               ? refuse_conflict("`tolerance` goes with `method` fft", "")
               : TWS_OK;
  // A prediction's method is that of its draws.
  if (job->task == TWS_TASK_PREDICT && job->draws == 0) return TWS_OK;
  if (!job->points.grid)
    return TWS_REFUSE(TWS_ERROR_ARGUMENT, NEEDS_GRID, "`method` fft needs points that are a `grid`",
                      "for many scattered points pass `neighbours` 30", {0});
  if (job->lonlat)
    return refuse_conflict("`method` fft needs cells of one size, and those of `lonlat` differ",
                           "project the coordinates, or pass `neighbours` 30");
  if (job->jitter != 0)
    return refuse_conflict("`method` fft needs no `jitter`, and takes none", "");
  if (samples && job->neighbours && job->data.axes == 0)
    return refuse_conflict(
        "with `method` fft, `neighbours` serves only to krige the data of `given`",
        "without data, leave out `neighbours`");
  return TWS_OK;
}

// This also knows names with any ending after the word, such as Latitude_N and lat_1984.
static bool names_a_latitude(const char *name) {
  char key[TWS_KEY_SIZE];
  tws_label_key(name, key);
  return tws_label_meaning(name) == TWS_LABEL_LATITUDE || strncmp(key, "latitud", 7) == 0 ||
         (strncmp(key, "lat", 3) == 0 && strchr("_. 0123456789", name[3]));
}

static tws_status check_coordinates(const tws_field_job *job, const tws_locations *locations) {
  const char *const *names = locations->names;
  if (locations->axes == 0) return TWS_OK;
  TWS_REQUIRE(locations->axes > 0 && locations->axes <= 3, "axes is %" PRId64, locations->axes);
  TWS_REQUIRE(locations->grid || (locations->points.x && locations->points.y),
              "locations need a list of points or a grid");
  TWS_REQUIRE(tws_location_count(locations) < 1e18, "the grid has more than 1e18 cells");
  TWS_TRY(tws_vertical_ratio_check(job->vertical_ratio, locations->axes));
  if (job->lonlat && locations->axes != 2)
    return refuse_conflict(TWS_TEXT("`lonlat` needs two coordinates, longitude and latitude, and "
                                    "there are %" PRId64,
                                    locations->axes),
                           "");
  if (job->lonlat && names &&
      (names_a_latitude(names[0]) || tws_label_meaning(names[0]) == TWS_LABEL_Y))
    return TWS_REFUSE(
        TWS_ERROR_ARGUMENT, LATITUDE_FIRST,
        TWS_TEXT("with `lonlat` the longitude comes first, and the coordinates are %.60s,%.60s",
                 names[0], names[1]),
        "", {0});
  return TWS_OK;
}

// Coordinates are degrees if their names say so and their values allow it.
static bool are_degrees(const tws_locations *locations) {
  if (locations->axes < 2 || !locations->names || locations->grid) return false;
  bool named = false;
  for (int32_t axis = 0; axis < 2; axis++) {
    const bool is_latitude = names_a_latitude(locations->names[axis]);
    const tws_extent extent =
        tws_extent_of(axis ? locations->points.y : locations->points.x, locations->points.count);
    if (fmax(-extent.low, extent.high) > (is_latitude ? 90 : 360)) return false;
    named =
        named || is_latitude || tws_label_meaning(locations->names[axis]) == TWS_LABEL_LONGITUDE;
  }
  return named;
}

static void review_degrees(const tws_field_job *job, tws_listener listener) {
  const tws_locations *locations = are_degrees(&job->data)     ? &job->data
                                   : are_degrees(&job->points) ? &job->points
                                                               : NULL;
  if (job->lonlat || !locations) return;
  TWS_WARN(
      listener, DEGREES,
      TWS_TEXT("%.60s,%.60s are degrees, but are taken as a plane. A degree east then counts as "
               "much as a degree north, and the range is in degrees",
               locations->names[0], locations->names[1]),
      locations->axes == 3 ? "for true distances, project them to metres"
      : names_a_latitude(locations->names[0])
          ? "for true distances put the longitude first, and use `lonlat`"
      : job->task == TWS_TASK_PREDICT ? "for true distances fit again with `lonlat`"
                                      : "for true distances pass `lonlat`",
      {0});
}

// Far from the data a field returns to its mean, so a forgotten mean drags the whole map to 0.
static void review_default_mean(const tws_field_job *job, tws_listener listener) {
  const int64_t count = (int64_t)tws_location_count(&job->data);
  const double *values = job->values_without_mean;
  double mean = 0, variance = 0;
  bool same_sign = true;
  for (int64_t i = 0; i < count; i++)
    mean += values[i] / (double)count;
  for (int64_t i = 0; i < count; i++)
    same_sign = same_sign && values[i] * mean > 0;
  for (const tws_matern *set = job->sets; set < job->sets + job->set_count; set++)
    variance = fmax(variance, set->variance + set->nugget);
  // Many values of one sign are evidence by themselves, so one standard deviation is enough for
  // them.
  if (fabs(mean) > (same_sign && count >= 30 ? 1 : 3) * sqrt(variance))
    TWS_WARN(listener, DEFAULT_MEAN,
             TWS_TEXT("the field's mean is 0 by default, and the map falls to that away from the "
                      "data, whose own mean is %.4g",
                      mean),
             TWS_TEXT("pass mean=%.4g, or mean=0 to keep it", mean), {"mean", mean});
}

bool tws_review_angle(double angle, tws_listener listener) {
  if (!(fabs(angle) > 2 * TWS_PI + 0.01)) return false;
  TWS_WARN(listener, ANGLE_IN_DEGREES,
           TWS_TEXT("aniso_angle is in radians, and %g is more than a full turn", angle),
           TWS_TEXT("for %g degrees, pass aniso_angle=%.6g", angle, angle * TWS_PI / 180),
           {"angle", angle});
  return true;
}

// With an anisotropy ratio below 1, the longest range lies across the angle.
static double longest_range(double range, double aniso_ratio) {
  return range / fmin(aniso_ratio, 1);
}

static tws_status review_prediction(tws_call *call, const tws_field_job *job,
                                    tws_listener listener) {
  TWS_GIVEN(job->fit);
  const double *estimates = job->fit->estimates;
  if (!job->fit->converged)
    TWS_WARN(listener, NOT_CONVERGED, "the fit did not converge, so its parameters may be poor", "",
             {0});
  return tws_review_coverage(
      call, job, longest_range(estimates[TWS_FIT_RANGE], estimates[TWS_FIT_ANISO_RATIO]),
      estimates[TWS_FIT_VERTICAL_RATIO], listener);
}

static tws_status review_conditioning(tws_call *call, const tws_field_job *job,
                                      tws_listener listener) {
  double range = 0;
  for (const tws_matern *set = job->sets; set < job->sets + job->set_count; set++)
    range = fmax(range, longest_range(set->range, set->aniso_ratio));
  TWS_TRY(tws_review_coverage(call, job, range, job->vertical_ratio, listener));
  if (job->values_without_mean) review_default_mean(job, listener);
  return TWS_OK;
}

static tws_status review(tws_call *call, const tws_field_job *job, tws_listener listener,
                         tws_cost *cost) {
  TWS_REQUIRE((uint64_t)job->task <= TWS_TASK_PREDICT, "task is %" PRId64, job->task);
  TWS_REQUIRE(tws_all_zero(job->reserved, sizeof job->reserved) &&
                  tws_all_zero(job->points.reserved, sizeof job->points.reserved) &&
                  tws_all_zero(job->data.reserved, sizeof job->data.reserved),
              "job.reserved is not zero");
  TWS_TRY(check_method(job));
  TWS_TRY(check_coordinates(job, &job->data));
  TWS_TRY(check_coordinates(job, &job->points));
  TWS_TRY(tws_matern_check(job->sets, job->set_count, TWS_F64));
  review_degrees(job, listener);
  // A job without locations only checks the parameters, and the real job will follow.
  for (int64_t i = 0; i < job->set_count && job->points.axes + job->data.axes > 0; i++)
    if (tws_review_angle(job->sets[i].aniso_angle, listener)) break;
  if (job->task == TWS_TASK_PREDICT) TWS_TRY(review_prediction(call, job, listener));
  if ((job->task == TWS_TASK_SAMPLE || job->task == TWS_TASK_KRIGE) && job->set_count > 0)
    TWS_TRY(review_conditioning(call, job, listener));
  return tws_review_cost(job, listener, cost ? cost : &(tws_cost){0});
}

tws_status tws_field_review(const tws_field_job *job, tws_listener listener, tws_cost *cost) {
  TWS_GIVEN(job);
  tws_call call;
  tws_call_begin(&call, NULL);
  return tws_call_end(&call, review(&call, job, listener, cost));
}
