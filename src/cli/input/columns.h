// Choosing a data frame's columns: by name, by number, or by what they hold.
#ifndef TWS_CLI_INPUT_COLUMNS_H
#define TWS_CLI_INPUT_COLUMNS_H

#include "files.h"

typedef struct {
  int32_t *at;
  int32_t count;
} column_list;

// An empty list with room for every column.
column_list no_columns(const input *from);
bool is_listed(column_list list, int32_t column);

// Its name, or else "column 3", by the number that --columns takes.
const char *column_name(const input *from, int32_t column);
// The same for a flag's value: quoted for the shell if need be.
const char *column_argument(const input *from, int32_t column);
const char *column_arguments(const input *from, column_list list);

// The column with this name, in any case, or -1.
int32_t find_column(const input *from, const char *name);
// What --column or --response names or numbers from 1.
int32_t column_from_flag(const input *from, const char *name);
// The columns of a flag such as --columns a,b,3.
column_list columns_from_flag(const input *from, const char *name);

// The columns that hold numbers, apart from row names. The others are left out, and if `tell`, a
// note says so.
column_list numeric_columns(const input *from, bool tell);
// Whether its name or its values, 1, 2, 3 and so on, suggest that it only numbers the rows.
bool is_identifier(const input *from, int32_t column);
// The variables of a model: those of --columns, or else the numeric ones. `except` may be -1.
column_list model_columns(const input *from, int32_t except);

double input_value(const input *from, int32_t row, int32_t column, number_kind kind);

#endif
