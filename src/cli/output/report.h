// Reports in JSON.
#ifndef TWS_CLI_OUTPUT_REPORT_H
#define TWS_CLI_OUTPUT_REPORT_H

#include <jansson.h>

#include "cli/input/sites.h"

// JSON has no NaN or infinity, so those become null.
json_t *json_number(double value);
json_t *json_numbers(const double *values, int64_t count);
// null if there are no labels.
json_t *json_labels(const char *const *labels, int64_t count);
// Text from a driver or a command line, which need not be UTF-8.
json_t *json_text(const char *text);

// The first element that differs, its two values and their distance.
json_t *json_difference(const tws_comparison *found);

// Where a report in words goes: standard output, unless the values do.
FILE *report_file(void);

// Adds `backend`, and the `seconds` since `started`.
json_t *with_timing(json_t *report, double started);

// Adds a grid's `origin` and `cell`.
json_t *with_grid(json_t *report, const site_set *sites);
// Adds the `warnings`, and beside them the `warning_details`.
json_t *with_warnings(json_t *report);

// Adds the `warnings`, prints the report if --json was given, and releases it. True if nothing else
// should be printed.
bool print_json(json_t *report);

#endif
