#include "neighbours.h"

#include "cli/run.h"

int64_t neighbours_option(int64_t usual) {
  if (!flag("--neighbours")) return usual;
  const int64_t given = count_flag("--neighbours", 0, 0);
  return given ? given : TWS_DENSE;
}

const char *method_words(int64_t neighbours) {
  return neighbours ? text_of("with %" PRId64 " nearest neighbours", neighbours) : "dense";
}

void expect_spatial_job(double sets, double points, double vectors, int64_t neighbours) {
  const double order = (double)neighbours + 1,
               seconds = 2e-11 * sets * points * points * (points / 3 + vectors);
  if (neighbours) {
    expect_job(points, 3e-9 * sets * points * order * (order + vectors));
    return;
  }
  if (seconds > 60 && points > 2000)
    note("dense work on %.0f points takes minutes or more; --neighbours 30 is far faster", points);
  expect_dense_job(sets, points, vectors);
}

void must_fit(tws_status status) {
  if (status == TWS_ERROR_MEMORY && strstr(tws_error_message(), "buffer") &&
      count_flag("--neighbours", 0, 0) == 0)
    refuse("%s. With --neighbours 30, memory grows only in step with the points",
           tws_error_message());
  must(status);
}
