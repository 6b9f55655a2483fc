// The audit of a reading of a table of counts. A reading must account for the whole file: each
// number is a count, a label or a total that adds up, and no label holds counts. A reading that
// fails is refused, with the place and what helps.
#ifndef TWS_CLI_INPUT_AUDIT_H
#define TWS_CLI_INPUT_AUDIT_H

#include "selection.h"

// A console prints a wide table in several blocks, and a three-way one in slices.
void audit_blocks(const input *from);

// A paper's cells hold a count and its percentage, and would pass for levels.
void audit_percentages(const input *from);

// The lines above and below the table must not be rows of it, with this many counts.
void audit_skipped_lines(const input *from, int32_t counts);

// Where spaces divide the cells, labels with spaces can make a header look like a title.
void audit_header(const input *from, bool in_table_form);

// No label may hold counts, or be cut short.
void audit_labels(const input *from, const char *const *labels, int64_t count);

// With a row for each case, a variable's levels must not be the ends of rows of counts, nor
// include the variable's name.
void audit_cases(const input *from, int32_t column, const char *const *levels, int32_t count,
                 int32_t cases);

// In table form, the labels must tell the rows apart, and no column of counts may hold fractions.
void audit_row_labels(const input *from, const char *const *labels, int32_t count);
void audit_count_columns(const input *from, column_list columns);

#endif
