// Each thread's latest error, and the names of the kinds of message.
#include "status.h"

#include <math.h>
#include <string.h>

#include "check.h"

// Each thread has its own, so that calls without a context can explain themselves too.
static _Thread_local struct {
  tws_message message;
  char finding[TWS_TEXT_SIZE], advice[TWS_TEXT_SIZE], text[TWS_TEXT_SIZE];
} latest;

const tws_message *tws_error(void) {
  latest.message.finding = latest.finding;
  latest.message.advice = latest.advice;
  latest.message.text = latest.text;
  return &latest.message;
}

const char *tws_error_message(void) {
  return latest.text;
}

void tws_error_keep(tws_message message) {
  latest.message = message;
  tws_format_text(latest.finding, "%s", message.finding);
  tws_format_text(latest.advice, "%s", message.advice);
  tws_join_message(latest.text, &message);
}

tws_status tws_error_set(tws_status status, const char *format, ...) {
  char text[TWS_TEXT_SIZE]; // an argument may be the old message
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  return TWS_REFUSE(status, OTHER, text, "", {0});
}

const char *tws_message_kind_name(int64_t kind) {
  static const char *const names[] = {[TWS_MESSAGE_OTHER] = "other",
                                      [TWS_MESSAGE_NO_FP64] = "no_fp64",
                                      [TWS_MESSAGE_OPTION_CONFLICT] = "option_conflict",
                                      [TWS_MESSAGE_NEEDS_GRID] = "needs_grid",
                                      [TWS_MESSAGE_LATITUDE_FIRST] = "latitude_first",
                                      [TWS_MESSAGE_EQUAL_POINTS] = "equal_points",
                                      [TWS_MESSAGE_SINGULAR_MATRIX] = "singular_matrix",
                                      [TWS_MESSAGE_SINGULAR_DATA] = "singular_data",
                                      [TWS_MESSAGE_SINGULAR_POINTS] = "singular_points",
                                      [TWS_MESSAGE_SINGULAR_CONDITIONAL] = "singular_conditional",
                                      [TWS_MESSAGE_DENSE_TOO_LARGE] = "dense_too_large",
                                      [TWS_MESSAGE_TORUS_TOO_LARGE] = "torus_too_large",
                                      [TWS_MESSAGE_TOLERANCE_TOO_SMALL] = "tolerance_too_small",
                                      [TWS_MESSAGE_NEEDS_THREE_AXES] = "needs_three_axes",
                                      [TWS_MESSAGE_THIRD_VARIABLE] = "third_variable",
                                      [TWS_MESSAGE_NOT_SYMMETRIC] = "not_symmetric",
                                      [TWS_MESSAGE_SINGULAR_PRECISION] = "singular_precision",
                                      [TWS_MESSAGE_NEW_PATTERN] = "new_pattern",
                                      [TWS_MESSAGE_FACTOR_TOO_LARGE] = "factor_too_large",
                                      [TWS_MESSAGE_FLAT_MAP] = "flat_map",
                                      [TWS_MESSAGE_POINTS_APART] = "points_apart",
                                      [TWS_MESSAGE_GRID_APART] = "grid_apart",
                                      [TWS_MESSAGE_DEGREES] = "degrees",
                                      [TWS_MESSAGE_DEFAULT_MEAN] = "default_mean",
                                      [TWS_MESSAGE_SLOW_DENSE] = "slow_dense",
                                      [TWS_MESSAGE_NOT_CONVERGED] = "not_converged",
                                      [TWS_MESSAGE_ON_BOUND] = "on_bound",
                                      [TWS_MESSAGE_FLAT_LIKELIHOOD] = "flat_likelihood",
                                      [TWS_MESSAGE_BOX_COX_CAP] = "box_cox_cap",
                                      [TWS_MESSAGE_INFINITE_VALUES] = "infinite_values",
                                      [TWS_MESSAGE_TOTALS] = "totals",
                                      [TWS_MESSAGE_NOTHING_TO_TEST] = "nothing_to_test",
                                      [TWS_MESSAGE_INTERPOLATES] = "interpolates",
                                      [TWS_MESSAGE_EMPTY_GROUP] = "empty_group",
                                      [TWS_MESSAGE_STRONG_PRIOR] = "strong_prior",
                                      [TWS_MESSAGE_OFF_CENTRE] = "off_centre",
                                      [TWS_MESSAGE_CHAINS_DISAGREE] = "chains_disagree",
                                      [TWS_MESSAGE_ZERO_VALUES] = "zero_values",
                                      [TWS_MESSAGE_ANGLE_IN_DEGREES] = "angle_in_degrees",
                                      [TWS_MESSAGE_EXTRAPOLATION] = "extrapolation",
                                      [TWS_MESSAGE_CLUSTERED_POINTS] = "clustered_points",
                                      [TWS_MESSAGE_DOUBTFUL_FORM] = "doubtful_form",
                                      [TWS_MESSAGE_NUMBER_LABELS] = "number_labels",
                                      [TWS_MESSAGE_REPEATED_SEED] = "repeated_seed",
                                      [TWS_MESSAGE_DENOMINATORS] = "denominators",
                                      [TWS_MESSAGE_MISSING_CODE] = "missing_code",
                                      [TWS_MESSAGE_NEARLY_SINGULAR] = "nearly_singular",
                                      [TWS_MESSAGE_COARSE_GRID] = "coarse_grid",
                                      [TWS_MESSAGE_NOTHING_CONSTRAINED] = "nothing_constrained",
                                      [TWS_MESSAGE_DATA_OFF_CENTRE] = "data_off_centre",
                                      [TWS_MESSAGE_ZERO_NEIGHBOUR] = "zero_neighbour",
                                      [TWS_MESSAGE_NOTE] = "note"};
  return kind >= 0 && kind < TWS_LENGTH(names) ? names[kind] : NULL;
}

double tws_message_detail(const tws_message *message, const char *name) {
  for (int32_t i = 0; message && name && i < TWS_MAX_DETAILS && message->details[i].name; i++)
    if (strcmp(message->details[i].name, name) == 0) return message->details[i].value;
  return (double)NAN;
}

void tws_warnings_add(tws_warnings *warnings, const char *format, ...) {
  if (!warnings || (uint64_t)warnings->count >= sizeof warnings->texts / sizeof *warnings->texts)
    return;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(warnings->texts[warnings->count++], sizeof *warnings->texts, format, arguments);
  va_end(arguments);
}

const char *tws_version(void) {
  return TWS_VERSION;
}
