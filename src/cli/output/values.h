// Writing an array, a piece at a time, as CSV, NumPy's .npy or bare little-endian values.
#ifndef TWS_CLI_OUTPUT_VALUES_H
#define TWS_CLI_OUTPUT_VALUES_H

#include "cli/input/sites.h"
#include "geotiff.h"

typedef enum { FORMAT_CSV, FORMAT_NPY, FORMAT_RAW } value_format;

typedef struct {
  FILE *file; // NULL if the values are not wanted
  value_format format;
  tws_type type;
  int64_t line, column; // values in a line of CSV, and how many the present one has
  geotiff *image;       // if the file is one
} value_writer;

typedef struct {
  int32_t count;
  int64_t sizes[5];
} dimensions;

value_format format_for(const char *path);

// Writes nothing for a NULL path, or on other ranks than 0.
value_writer writer_open(const char *path, tws_type type, dimensions shape, int64_t line);

// For maps of the sites, whose own dimensions follow those of `shape`. A grid may go to a GeoTIFF,
// whose first bands get the `labels`.
value_writer site_writer_open(const char *path, tws_type type, dimensions shape,
                              const site_set *sites, const char *const *labels);

// Where a command's main results go: -o, else standard output, unless the report or, on a
// terminal, a figure takes their place.
const char *main_output(void);

void writer_put(value_writer *writer, const void *values, int64_t count);

// A CSV field that spreadsheets take as text, even if it looks like a formula.
void write_label(FILE *file, const char *label);

#endif
