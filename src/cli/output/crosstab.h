// A table of counts as it was read, for the report. A reader sees at once if a file was misread.
#ifndef TWS_CLI_OUTPUT_CROSSTAB_H
#define TWS_CLI_OUTPUT_CROSSTAB_H

#include <jansson.h>

#include "cli/input/counts.h"

// Prints the table with its labels, behind `indent`. Of a large table it prints the first rows and
// columns.
void print_crosstab(FILE *to, const char *indent, const count_table *table);

// A list of the rows' counts, or null for a large table.
json_t *json_counts(tws_counts counts);

#endif
