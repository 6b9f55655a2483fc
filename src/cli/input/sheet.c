// Reading a sheet, and its numbers.
#include "sheet.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "decode.h"
#include "numbers.h"

void sheet_note(sheet *table, const char *format, ...) {
  const size_t used = strlen(table->notes);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(table->notes + used, sizeof table->notes - used, format, arguments);
  va_end(arguments);
}

static const char *text_at(const sheet *table, int32_t row, int32_t column) {
  return cell_at(&table->cells, table->first_row + row, table->first_column + column);
}

// The first number that only one mark can read decides for the file.
static char find_decimal(const sheet *table) {
  for (int32_t row = 0; row < table->rows; row++) {
    for (int32_t column = 0; column < table->columns; column++) {
      const char *text = text_at(table, row, column);
      if (!strpbrk(text, ".,")) continue;
      const bool point = number_from_text(text, '.', NULL),
                 comma = number_from_text(text, ',', NULL);
      if (point != comma) return point ? '.' : ',';
    }
  }
  return 0;
}

tws_status sheet_parse(const char *bytes, size_t size, sheet_options options, sheet *table) {
  *table = (sheet){.options = options};
  char *text;
  const char *guess;
  tws_status status = decode_text(bytes, size, &text, &guess);
  if (status == TWS_OK) status = cells_split(text, options.delimiter, &table->cells);
  free(text);
  TWS_TRY(status);
  if (guess) sheet_note(table, "it is not UTF-8, so its labels are read as %s\n", guess);
  TWS_TRY(sheet_find_layout(table));
  table->decimal = (char)(options.decimal ? options.decimal : find_decimal(table));
  return TWS_OK;
}

void sheet_release(sheet *table) {
  cells_release(&table->cells);
}

const char *sheet_column_name(const sheet *table, int32_t column) {
  if (table->header_row < 0) return NULL;
  const char *name =
      cell_at(&table->cells, table->header_row, table->first_column + column - table->header_shift);
  return strncmp(name, "# ", 2) == 0 ? name + 2 : name; // NumPy writes its header as a comment
}

const char *sheet_row_name(const sheet *table, int32_t row) {
  return table->has_row_names ? text_at(table, row, -1) : NULL;
}

bool sheet_is_text(const sheet *table, int32_t column) {
  for (int32_t row = 0; row < table->rows; row++)
    if (looks_like_number(text_at(table, row, column))) return false;
  return true;
}

static const char *fault_of(const sheet *table, const char *text, bool infinite, double *value) {
  if (is_missing(text)) return "is missing; every cell needs a number";
  // With nothing else to go by, 1.234 is a fraction and "1,234" a count. Semicolons suggest a
  // country where it is the other way round.
  const bool doubtful = table->cells.delimiter == ';' ? strpbrk(text, ".,") != NULL
                                                      : strchr(text, ',') && !table->options.counts;
  if (!table->decimal && doubtful && looks_like_number(text))
    return "is ambiguous: its mark may be decimal or for thousands; pass --decimal point or "
           "--decimal comma";
  if (!number_from_text(text, (char)(table->decimal ? table->decimal : '.'), value))
    return looks_like_number(text) ? "has another decimal mark than the rest of the file"
                                   : "is not a number";
  if (!isfinite(*value) && !infinite) return "is not finite";
  if (!table->options.counts) return NULL;
  if (*value < 0) return "is negative; counts cannot be";
  if (*value != floor(*value)) return "is not a whole number, as counts must be";
  return *value > 0x1p53 ? "is too large a count" : NULL;
}

tws_status sheet_value(const sheet *table, int32_t row, int32_t column, bool infinite,
                       double *value) {
  const char *text = text_at(table, row, column), *fault = fault_of(table, text, infinite, value);
  if (!fault) return TWS_OK;
  const int32_t line = table->cells.rows[table->first_row + row].line,
                place = table->first_column + column + 1;
  if (!*text)
    return TWS_FAIL(TWS_ERROR_ARGUMENT,
                    "line %d, column %d: the cell is empty; every cell needs a number", line,
                    place);
  return TWS_FAIL(TWS_ERROR_ARGUMENT, "line %d, column %d: '%.60s' %s", line, place, text, fault);
}
