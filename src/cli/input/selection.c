#include "selection.h"

#include "cli/arguments.h"
#include "cli/numbers.h"

// The codes of --missing, with commas between them. Numbers match by value, so -999 is -999.0.
static bool is_code(const input *from, int32_t row, int32_t column, const char *codes) {
  const char *text = frame_text(&from->data_frame, row, column);
  double value;
  const bool numeric = frame_value(&from->data_frame, row, column, ANY_NUMBER, &value) == TWS_OK;
  if (strcmp(text, codes) == 0) return true;
  for (const char *code = codes; *code; code += *code == ',') {
    const size_t length = strcspn(code, ",");
    char *end;
    const double number = strtod(code, &end);
    if (length > 0 && end == code + length ? numeric && number == value
                                           : strlen(text) == length && !strncmp(text, code, length))
      return true;
    code += length;
  }
  return false;
}

_Noreturn static void refuse_missing(const input *from, int32_t row, int32_t column) {
  const char *text = frame_text(&from->data_frame, row, column);
  refuse("%s: line %d, column %d: %s%s", from->name, frame_line(&from->data_frame, row),
         from->data_frame.first_column + column + 1,
         *text ? text_of("'%s' is missing", text) : "the cell is empty",
         from->data_frame.holds == MATRIX || !takes_flag("--drop-missing")
             ? "; every cell needs a number"
             : "; fill it in, or pass --drop-missing to leave out such rows");
}

row_list complete_rows(const input *from, column_list columns) {
  const bool may_drop = from->data_frame.holds != MATRIX;
  const char *codes = may_drop ? flag("--missing") : NULL;
  const bool drops = codes || (may_drop && flag("--drop-missing"));
  row_list rows = {NEW(int32_t, from->data_frame.rows), 0};
  for (int32_t row = 0; row < from->data_frame.rows; row++) {
    bool complete = true;
    for (const int32_t *column = columns.at; complete && column < columns.at + columns.count;
         column++) {
      complete = !is_missing(frame_text(&from->data_frame, row, *column)) &&
                 !(codes && is_code(from, row, *column, codes));
      if (!complete && !drops) refuse_missing(from, row, *column);
    }
    if (complete) rows.at[rows.count++] = row;
  }
  if (rows.count == 0) refuse("%s: every row has a missing value", from->name);
  if (drops)
    note("%s: left out %d of %d rows for missing values", from->name,
         from->data_frame.rows - rows.count, from->data_frame.rows);
  return rows;
}

// Nines, as in -999 or 9999.9, and the customary codes of well logs, 16-bit rasters and GSLIB.
static bool is_customary_code(double value) {
  const char *digits = text_of("%.10g", fabs(value));
  const bool nines = strspn(digits, "9.") == strlen(digits) && fabs(value) >= 99;
  return nines || value == -999.25 || value == -32768 || value == -32767 || fabs(value) >= 1e20;
}

// A code lies at one end of its column, further from the other values than they spread.
static void warn_of_code(const input *from, const selection *chosen, int32_t column, double sign) {
  double extreme = -HUGE_VAL, next = -HUGE_VAL, lowest = HUGE_VAL;
  int32_t count = 0;
  for (int32_t row = 0; row < chosen->rows; row++)
    extreme = fmax(extreme, sign * chosen->values[(int64_t)row * chosen->columns + column]);
  for (int32_t row = 0; row < chosen->rows; row++) {
    const double value = sign * chosen->values[(int64_t)row * chosen->columns + column];
    count += value == extreme;
    if (value < extreme) next = fmax(next, value);
    lowest = fmin(lowest, value);
  }
  const bool only_negative = sign < 0 && next <= 0;
  const bool apart = (only_negative || extreme - next > next - lowest) &&
                     extreme > 2 * fabs(next) * !only_negative;
  const bool beyond_scale = extreme < 1e20 || extreme > 1e6 * fmax(fabs(next), fabs(lowest));
  if (count == chosen->rows || extreme <= 0 || !apart || !beyond_scale ||
      !is_customary_code(extreme))
    return;
  warn("%s: '%s' is %.15g in %d of its rows, which is taken as data; if it marks a missing value, "
       "pass --missing %s%s%.15g",
       from->name, chosen->names[column], sign * extreme, count,
       flag("--missing") ? flag("--missing") : "", flag("--missing") ? "," : "", sign * extreme);
}

selection select_values(const input *from, column_list columns, number_kind kind) {
  const row_list rows = complete_rows(from, columns);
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
