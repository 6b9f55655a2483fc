#include "methods.h"

#include "cli/run.h"

int64_t neighbours_option(int64_t usual) {
  if (!flag("--neighbours")) return usual;
  const int64_t given = count_flag("--neighbours", 0, 0);
  return given ? given : TWS_DENSE;
}

const char *method_words(int64_t neighbours) {
  return neighbours ? text_of("with %" PRId64 " nearest neighbours", neighbours) : "dense";
}

tws_field_method field_method(void) {
  return (tws_field_method)choice_flag(
      "--method", (const char *const[]){"auto", "cholesky", "fft", NULL}, TWS_FIELD_AUTO);
}

double tolerance_option(void) {
  if (!flag("--tolerance")) return 0;
  const double tolerance = parse_real(flag("--tolerance"), "--tolerance");
  if (!(tolerance > 0 && tolerance < 1))
    refuse("--tolerance is %s; it must be above 0 and below 1", flag("--tolerance"));
  return tolerance;
}

// The first of the torus's axes to report. It has one more than the grid if data lie off the grid's
// line or plane.
static int32_t first_axis(const tws_embedding_info *info, const site_set *sites) {
  return (int32_t)imin(3 - sites->all.axes, info->torus[0] > 1 ? 0 : info->torus[1] > 1 ? 1 : 2);
}

json_t *json_embedding(const tws_embedding_info *info, const site_set *sites) {
  json_t *torus = json_array();
  for (int32_t axis = first_axis(info, sites); axis < 3; axis++)
    json_array_append_new(torus, json_integer(info->torus[axis]));
  return json_pack("{so sf}", "torus", torus, "covariance_error", info->covariance_error);
}

const char *embedding_words(const tws_embedding_info *info, const site_set *sites) {
  const char *sizes = "";
  for (int32_t axis = first_axis(info, sites); axis < 3; axis++)
    sizes = text_of("%s%s%" PRId64, sizes, *sizes ? " x " : "", info->torus[axis]);
  return text_of(
      "by FFT on a torus of %s cells, with covariances off by at most %.2g of the variance", sizes,
      info->covariance_error);
}

void review_job(tws_field_job job) {
  tws_cost cost;
  job.lonlat = flag("--lonlat") != NULL;
  must(tws_field_review(&job, warnings_about(NULL), &cost));
  expect_cost(cost);
}
