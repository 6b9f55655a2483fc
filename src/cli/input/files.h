// The files that commands read: tables, points, data and parameter sets.
#ifndef TWS_CLI_INPUT_FILES_H
#define TWS_CLI_INPUT_FILES_H

#include "cli/cli.h"
#include "sheet.h"

typedef struct {
  const char *name;
  char *bytes;
  int64_t size;
} contents;

// A whole file, or standard input for "-". Every rank gets rank 0's.
contents read_contents(const char *path, int64_t limit);

typedef struct {
  const char *name;
  sheet sheet;
} input;

// The flags about input apply. `wanted` says what the file holds.
input *read_input(const char *path, sheet_options wanted);
input *parse_input(contents file, sheet_options wanted);

double input_value(const input *from, int32_t row, int32_t column, bool infinite);
double *input_column(const input *from, int32_t column);
// Row-major, without the column `skipped`, which may be -1.
double *input_matrix(const input *from, int32_t skipped);

// The column with this name, in any case, or -1.
int32_t find_column(const input *from, const char *name);
// The column that a flag names or numbers from 1.
int32_t column_from_flag(const input *from, const char *name);
// The columns' names, or "column 1" and so on, ending with NULL.
const char **column_names(const input *from);

typedef struct {
  tws_counts counts;
  int64_t total;
  const char **row_names, **column_names; // NULL if the file has none
} count_table;

count_table read_counts(const char *path);

// The points of --grid and --cell, or of --points.
tws_points points_from_flags(void);
tws_points read_points(const char *path);
tws_observations read_observations(const char *path);
int64_t point_count(const tws_points *points);

// The sets of --params, or the one that name=value settings give. `extra` is a further setting that
// the command takes, or NULL.
tws_matern *read_sets(const char *extra, int64_t *count);
void print_matern_help(void);

#endif
