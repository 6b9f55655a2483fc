#include "selection.h"

#include "cli/arguments.h"
#include "cli/numbers.h"
#include "missing_codes.h"

// An item of --missing, as in -999 or depth=0. Numbers match by value, so -999 is -999.0.
typedef struct {
  const char *text; // NULL after the last
  int32_t column;   // or -1 for any
  bool is_number;
  bool is_ordinary; // a number, such as 0, that a covariate may well have as a value
  double number;
} missing_code;

static const missing_code *missing_codes(const input *from) {
  const char *const *items = flag_items("--missing");
  int32_t count = 0;
  while (items[count])
    count++;
  missing_code *codes = NEW(missing_code, count + 2);
  for (int32_t i = 0; i < count; i++) {
    const char *sign = strrchr(items[i], '=');
    const int32_t column =
        sign ? find_column(from, text_of("%.*s", (int)(sign - items[i]), items[i])) : -1;
    char *end;
    missing_code *code = &codes[i];
    *code = (missing_code){.text = column < 0 ? items[i] : sign + 1, .column = column};
    code->number = strtod(code->text, &end);
    code->is_number = *code->text && !*end;
    code->is_ordinary =
        code->is_number && column < 0 && !(is_customary_code(code->number) && code->number != 99);
  }
  // The whole flag may be one code with a decimal comma.
  if (count > 1) codes[count] = (missing_code){.text = flag("--missing"), .column = -1};
  return codes;
}

static const missing_code *code_in(const input *from, int32_t row, int32_t column,
                                   const missing_code *code) {
  const char *text = frame_text(&from->data_frame, row, column);
  const missing_code *found = NULL;
  double value;
  const bool numeric =
      code->text && frame_value(&from->data_frame, row, column, ANY_NUMBER, &value) == TWS_OK;
  for (; code->text; code++)
    if ((code->column < 0 || code->column == column) && (!found || found->is_ordinary) &&
        (code->is_number ? numeric && code->number == value : strcmp(text, code->text) == 0))
      found = code;
  return found;
}

_Noreturn static void refuse_missing(const input *from, int32_t row, int32_t column) {
  const char *text = frame_text(&from->data_frame, row, column);
  refuse("%s: line %d, column %d: %s%s", from->name, frame_line(&from->data_frame, row),
         from->data_frame.first_column + column + 1,
         *text ? text_of("'%s' is missing", text) : "the cell is empty",
         from->data_frame.holds == MATRIX || !takes_flag("--drop-missing")
             ? "; every cell needs a number"
         : from->data_frame.holds == COUNTS
             ? "; write 0 for a count of none, or pass --drop-missing to leave out the whole row"
             : "; fill it in, or pass --drop-missing to leave out such rows");
}

// The columns start with `axes` coordinates, and then `covariates`.
static row_list rows_without_codes(const input *from, column_list columns, int32_t axes,
                                   int32_t covariates) {
  const bool may_drop = from->data_frame.holds != MATRIX;
  const missing_code *codes = may_drop ? missing_codes(from) : &(missing_code){0};
  const bool drops = codes->text || (may_drop && flag("--drop-missing"));
  row_list rows = {NEW(int32_t, from->data_frame.rows), 0};
  int32_t lost_to_coordinates = 0;
  for (int32_t row = 0; row < from->data_frame.rows; row++) {
    bool complete = true;
    for (int32_t i = columns.count - 1; i >= 0 && (complete || !drops); i--) {
      const missing_code *code = code_in(from, row, columns.at[i], codes);
      if (code && code->is_ordinary && i >= axes && i < axes + covariates) code = NULL;
      lost_to_coordinates += code && code->is_ordinary && i < axes;
      complete =
          complete && !code && !is_missing(frame_text(&from->data_frame, row, columns.at[i]));
    }
    for (int32_t i = 0; i < columns.count && !complete && !drops; i++)
      if (is_missing(frame_text(&from->data_frame, row, columns.at[i])))
        refuse_missing(from, row, columns.at[i]);
    if (complete) rows.at[rows.count++] = row;
  }
  if (rows.count == 0) refuse("%s: every row has a missing value", from->name);
  if (drops)
    note("%s: left out %d of %d rows for missing values", from->name,
         from->data_frame.rows - rows.count, from->data_frame.rows);
  if (lost_to_coordinates)
    warn("%s: %d rows are left out only because a coordinate is a code of --missing; to apply a "
         "code to one column, pass --missing NAME=CODE",
         from->name, lost_to_coordinates);
  return rows;
}

row_list complete_rows(const input *from, column_list columns) {
  return rows_without_codes(from, columns, 0, 0);
}

static void warn_of_code(const input *from, const selection *chosen, int32_t column, double sign) {
  double code;
  const int64_t count =
      count_missing_code(chosen->values + column, chosen->rows, chosen->columns, sign, &code);
  if (count == 0) return;
  warn("%s: '%s' is %.15g in %" PRId64
       " of its rows, which is taken as data; if it marks a missing value, "
       "pass --missing %s%s%s%.15g",
       from->name, chosen->names[column], code, count, flag("--missing") ? flag("--missing") : "",
       flag("--missing") ? "," : "", code == 99 ? text_of("%s=", chosen->names[column]) : "", code);
}

static selection select_rows(const input *from, row_list rows, column_list columns,
                             number_kind kind) {
  const selection chosen = {NEW(double, (int64_t)rows.count *columns.count), rows.count,
                            columns.count, NEW(const char *, columns.count + 1), rows};
  double *next = chosen.values;
  for (int32_t row = 0; row < rows.count; row++)
    for (int32_t i = 0; i < columns.count; i++)
      *next++ = input_value(from, rows.at[row], columns.at[i], kind);
  for (int32_t i = 0; i < columns.count; i++) {
    chosen.names[i] = column_name(from, columns.at[i]);
    if (from->data_frame.holds != DATA_FRAME) continue;
    warn_of_code(from, &chosen, i, -1);
    warn_of_code(from, &chosen, i, 1);
  }
  return chosen;
}

selection select_values(const input *from, column_list columns, number_kind kind) {
  return select_rows(from, complete_rows(from, columns), columns, kind);
}

selection select_measurements(const input *from, column_list columns, int32_t axes,
                              int32_t covariates) {
  return select_rows(from, rows_without_codes(from, columns, axes, covariates), columns,
                     FINITE_NUMBER);
}

selection select_matrix(const input *from, number_kind kind) {
  const column_list columns = numeric_columns(from, true);
  if (columns.count == 0) refuse("%s: it holds no numbers", from->name);
  return select_values(from, columns, kind);
}

double *selected_column(const selection *chosen, int32_t column) {
  double *values = NEW(double, chosen->rows);
  for (int32_t row = 0; row < chosen->rows; row++)
    values[row] = chosen->values[(int64_t)row * chosen->columns + column];
  return values;
}
