#include "survey.h"

#include "host/geometry/longitudes.h"
#include "host/geometry/stations.h"
#include "missing_codes.h"

const char *tws_covariate_label(const tws_survey *survey, int64_t column, char *text) {
  return survey->covariate_names
             ? tws_format_text(text, "the covariate '%.60s'", survey->covariate_names[column])
             : tws_format_text(text, "covariate %" PRId64, column + 1);
}

tws_status tws_survey_check(const tws_survey *survey, const char *name, int64_t *count) {
  const int64_t columns = survey->covariate_count;
  char label[TWS_TEXT_SIZE];
  TWS_TRY(tws_points_count(&survey->points, name, count));
  TWS_REQUIRE(columns >= 0 && columns <= TWS_MAX_COVARIATES,
              "there are %" PRId64 " covariates; the limit is %d", columns, TWS_MAX_COVARIATES);
  TWS_REQUIRE(columns == 0 || survey->covariates, "the covariates of the %s are NULL", name);
  for (int64_t i = 0; i < *count * columns; i++)
    TWS_REQUIRE(fabs(survey->covariates[i]) < 1e100,
                "%s is %g at number %" PRId64 " of the %s; it must be finite",
                tws_covariate_label(survey, i % columns, label), survey->covariates[i],
                i / columns + 1, name);
  return TWS_OK;
}

static bool is_longitude(const tws_survey *data, int64_t column) {
  for (int64_t i = 0; i < data->points.count; i++)
    if (data->covariates[i * data->covariate_count + column] != data->points.x[i]) return false;
  return true;
}

tws_status tws_survey_unwrap(tws_call *call, const tws_survey *data, tws_survey *survey) {
  const int64_t columns = data->covariate_count, count = survey->points.count;
  if (tws_points_kind(&data->points) != TWS_POINTS_LONLAT) return TWS_OK;
  const tws_extent extent = tws_longitude_extent(data->points.x, data->points.count);
  double *covariates;
  TWS_TEMPORARY(call, covariates, count * columns);
  for (int64_t column = 0; column < columns; column++) {
    const bool wraps = is_longitude(data, column);
    for (int64_t i = column; i < count * columns; i += columns)
      covariates[i] =
          wraps ? tws_longitude_near(extent, survey->covariates[i]) : survey->covariates[i];
  }
  survey->covariates = covariates;
  return TWS_OK;
}

tws_status tws_survey_review(const tws_survey *data, tws_listener listener) {
  TWS_GIVEN(data);
  const int64_t rows = tws_unpooled(data->points).count;
  for (int64_t i = 0; i < 2 * (data->covariate_count + 1); i++) {
    const int64_t column = i / 2;
    if (!(column ? data->covariates : data->values)) continue;
    char label[TWS_TEXT_SIZE];
    double code;
    const int64_t count =
        count_missing_code(column ? data->covariates + column - 1 : data->values, rows,
                           column ? data->covariate_count : 1, i % 2 ? 1 : -1, &code);
    if (count > 0)
      TWS_WARN(listener, MISSING_CODE,
               TWS_TEXT("%s is %.15g in %" PRId64 " rows, which is taken as data",
                        column ? tws_covariate_label(data, column - 1, label) : "the value", code,
                        count),
               "if it marks a missing value, drop those rows", {"code", code},
               {"rows", (double)count}, {"covariate", (double)column});
  }
  return TWS_OK;
}
