#include "saved_fit.h"

#include <math.h>
#include <string.h>

#include "check.h"

const char *const kept_flags[KEPT_FLAGS] = {"--header",       "--no-header", "--row-names",
                                            "--no-row-names", "--delimiter", "--decimal",
                                            "--drop-missing", "--missing"};

static tws_status list_at(json_t *report, const char *key, bool numbers, json_t **list) {
  *list = json_object_get(report, key);
  TWS_REQUIRE(!*list || json_is_array(*list), "its '%s' is not a list", key);
  for (size_t i = 0; i < json_array_size(*list); i++)
    TWS_REQUIRE(numbers ? json_is_number(json_array_get(*list, i))
                        : json_is_string(json_array_get(*list, i)),
                "its '%s' holds something other than %s", key, numbers ? "numbers" : "names");
  return TWS_OK;
}

// JSON has no infinity or NaN, so null stands for an infinite shape, and for no Box-Cox.
static tws_status read_estimates(json_t *report, double *estimates) {
  for (int32_t i = 0; i < TWS_FIT_PARAMETERS; i++) {
    const json_t *value = json_object_get(report, tws_fit_parameter_name(i));
    const bool may_be_null = i == TWS_FIT_SHAPE || i == TWS_FIT_BOX_COX;
    TWS_REQUIRE(json_is_number(value) || (may_be_null && json_is_null(value)),
                "it has no number for '%s'", tws_fit_parameter_name(i));
    estimates[i] = json_is_number(value) ? json_number_value(value)
                   : i == TWS_FIT_SHAPE  ? HUGE_VAL
                                         : (double)NAN;
  }
  return TWS_OK;
}

tws_status saved_fit_parse(const char *bytes, size_t size, saved_fit *saved) {
  json_error_t error;
  const size_t mark = size >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0; // of byte order
  json_t *report = json_loadb(bytes + mark, size - mark, JSON_REJECT_DUPLICATES, &error);
  *saved = (saved_fit){.report = report};
  TWS_REQUIRE(report, "it is not the JSON that `fit -o` saves (line %d: %s)", error.line,
              error.text);
  const double version = json_number_value(json_object_get(report, "version")),
               neighbours = json_number_value(json_object_get(report, "neighbours"));
  TWS_REQUIRE(version > 0, "it has no version, so it is not a saved fit");
  TWS_REQUIRE(version <= FIT_VERSION, "its version is %g, and this twinstream reads up to %d",
              version, FIT_VERSION);
  TWS_TRY(read_estimates(report, saved->fit.estimates));
  TWS_REQUIRE(neighbours >= 0 && neighbours < 1e18, "its 'neighbours' is %g", neighbours);
  saved->fit.neighbours = (int64_t)neighbours;
  saved->fit.stations = json_integer_value(json_object_get(report, "stations"));
  saved->fit.converged = !json_is_false(json_object_get(report, "converged"));
  saved->lonlat = json_is_true(json_object_get(report, "lonlat"));
  saved->column = json_string_value(json_object_get(report, "column"));
  saved->points = json_number_value(json_object_get(report, "points"));
  saved->reading = json_object_get(report, "reading");
  TWS_REQUIRE(!saved->reading || json_is_object(saved->reading), "its 'reading' is not an object");
  TWS_TRY(list_at(report, "coordinates", false, &saved->coordinates));
  TWS_TRY(list_at(report, "covariates", false, &saved->covariates));
  TWS_TRY(list_at(report, "coefficients", true, &saved->coefficients));
  TWS_REQUIRE(json_array_size(saved->coefficients) == json_array_size(saved->covariates) + 1,
              "its 'coefficients' are not one more than its 'covariates'");
  return TWS_OK;
}
