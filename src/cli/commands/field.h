// The job of the `field` command, which each of its two methods carries out in a file of its own.
#ifndef TWS_CLI_COMMANDS_FIELD_H
#define TWS_CLI_COMMANDS_FIELD_H

#include <jansson.h>

#include "cli/output/charts.h"
#include "cli/output/slices.h"
#include "cli/output/values.h"

enum { PLOTTED = 12, PLOTTED_ACROSS = 3 };

// Values in memory at a time: for several sets, and for the draws of one.
enum { SETS_PIECE = 1 << 21, DRAWS_PIECE = 1 << 24 };

typedef struct {
  site_set sites;
  survey given;
  tws_observations data;
  const tws_matern *sets;
  int64_t set_count, draws;
  tws_field_options options;
  tws_type type;
  value_writer writer;
  slice shown; // empty if there is no figure
  panel panels[PLOTTED];
  int32_t panel_count;
} field_run;

// Writes the next draws of a set, from number `first` on, and keeps some for the figure.
void field_deliver(field_run *job, int64_t set, int64_t first, int64_t draws, const char *values);
void field_keep_panel(field_run *job, int64_t set, const char *what, const void *values);
void field_plot(const field_run *job, figure plot);

// These two serve the `gmrf` command too. Each set has `each` panels. `name` is that of the data.
const char *matern_title(const tws_matern *set);
void draw_fields(figure plot, const slice *shown, const panel *panels, int32_t count, int64_t each,
                 const tws_observations *given, const char *name);

// Refuses a job that the memory cannot hold, before any is spent.
void field_check_cholesky(field_run *job);
void field_by_cholesky(field_run *job);
// Returns its part of the report.
json_t *field_by_fft(field_run *job);

#endif
