// Reading a data frame, and its numbers.
#include "data_frame.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "decode.h"
#include "margins.h"
#include "cli/numbers.h"

TWS_PRINTF_LIKE(2) static void add_note(data_frame *table, const char *format, ...) {
  const size_t used = strlen(table->notes);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(table->notes + used, sizeof table->notes - used, format, arguments);
  va_end(arguments);
}

const char *frame_text(const data_frame *table, int32_t row, int32_t column) {
  return cell_at(&table->cells, table->first_row + row, table->first_column + column);
}

int32_t frame_line(const data_frame *table, int32_t row) {
  return table->cells.rows[table->first_row + row].line;
}

// The first number that only one mark can read decides for the file.
static char find_decimal(const data_frame *table) {
  for (int32_t row = 0; row < table->rows; row++) {
    for (int32_t column = table->has_row_names; column < table->columns; column++) {
      const char *text = frame_text(table, row, column);
      if (!strpbrk(text, ".,")) continue;
      const bool point = number_from_text(text, '.', NULL),
                 comma = number_from_text(text, ',', NULL);
      if (point != comma) return point ? '.' : ',';
    }
  }
  return 0;
}

static void note_what_is_skipped(data_frame *table, body block) {
  const cell_row *rows = table->cells.rows;
  if (block.top > 0) add_note(table, "skipped the title before line %d\n", rows[block.top].line);
  if (table->first_row > block.top + 1)
    add_note(table, "skipped the units or names in line %d\n", rows[block.top + 1].line);
  if (block.end < table->cells.row_count)
    add_note(table, "skipped the notes from line %d on\n", rows[block.end].line);
  // In a single column, an empty line could be a missing value.
  int32_t gaps = 0;
  for (int32_t row = table->first_row + 1; row < block.end && table->columns == 1; row++)
    gaps += rows[row].after_gap;
  if (gaps) add_note(table, "skipped empty lines among the values, in %d places\n", gaps);
}

static tws_status arrange(dialect form, frame_options options, data_frame *table) {
  body block;
  TWS_TRY(cells_split(form.text, form.first_line, form.delimiter, &table->cells));
  if (options.layout.holds == COUNTS && options.layout.header != NO &&
      options.layout.row_names != NO && !options.picks_columns)
    TWS_TRY(read_by_margins(&table->cells, &form));
  TWS_TRY(body_find(&table->cells, form.header_line, &block));
  // A crosstab from Jupyter has a line under its header that only names the rows' variable.
  const cell_row *under = &table->cells.rows[block.second];
  if (options.layout.holds == COUNTS && block.second == block.top + 1 &&
      block.end > block.second + 2 && block.right > 2 && under->length == 1 &&
      under[-1].length == block.right && is_text(census_of_row(&table->cells, block.second, 0))) {
    form.header_line = under[-1].line;
    form.label_columns = 1;
    block.second++;
  }
  TWS_TRY(layout_find(&table->cells, block, &form, options.layout, &table->layout));
  const int32_t reading = table->layout.reading.best;
  table->header_row = reading & WITH_HEADER ? block.top : -1;
  table->header_is_comment = form.header_is_comment;
  table->has_row_names = reading & WITH_ROW_NAMES;
  table->first_row = reading & WITH_HEADER ? block.second : block.top;
  table->label_columns = form.label_columns;
  table->end_row = block.end;
  table->first_column = block.left;
  table->rows = block.end - table->first_row;
  table->columns = block.right - block.left;
  table->decimal = (char)(options.decimal ? options.decimal : find_decimal(table));
  if (form.name) add_note(table, "read as %s\n", form.name);
  note_what_is_skipped(table, block);
  return TWS_OK;
}

tws_status frame_parse(const char *bytes, size_t size, frame_options options, data_frame *table) {
  *table = (data_frame){.holds = options.layout.holds};
  char *text;
  const char *guess;
  tws_status status = decode_text(bytes, size, &text, &guess);
  if (guess) add_note(table, "it is not UTF-8, so its labels are read as %s\n", guess);
  dialect form = {0};
  if (status == TWS_OK) status = dialect_of(text, options.delimiter, &form);
  if (status == TWS_OK) status = arrange(form, options, table);
  free(form.own_text);
  free(text);
  return status;
}

void frame_release(data_frame *table) {
  cells_release(&table->cells);
}

const char *frame_column_name(const data_frame *table, int32_t column) {
  column -= table->layout.short_header;
  if (table->header_row < 0 || column < 0) return "";
  const char *name = cell_at(&table->cells, table->header_row, table->first_column + column);
  // A header may be written as a comment.
  return column == 0 && strncmp(name, "# ", 2) == 0 ? name + 2 : name;
}

bool frame_is_quoted(const data_frame *table, int32_t column) {
  column += table->first_column;
  return column < 64 && table->cells.quoted >> column & 1;
}

census frame_census(const data_frame *table, int32_t column) {
  return census_of_column(&table->cells, table->first_column + column, table->first_row,
                          table->first_row + table->rows);
}

static const char *fault_of(const data_frame *table, const char *text, number_kind kind,
                            double *value) {
  if (is_missing(text)) return "is missing; every cell needs a number";
  // With nothing else to go by, 1.234 is a fraction and "1,234" a count. Semicolons suggest a
  // country where it is the other way round.
  const bool doubtful = table->cells.delimiter == ';' ? strpbrk(text, ".,") != NULL
                                                      : strchr(text, ',') && table->holds != COUNTS;
  if (!table->decimal && doubtful && looks_like_number(text))
    return "is ambiguous: its mark may be decimal or for thousands; pass --decimal point or "
           "--decimal comma";
  if (!number_from_text(text, (char)(table->decimal ? table->decimal : '.'), value))
    return looks_like_number(text) ? "has another decimal mark than the rest of the file"
                                   : "is not a number";
  if (!isfinite(*value) && kind != ANY_NUMBER) return "is not finite";
  if (kind != COUNT) return NULL;
  if (*value < 0) return "is negative; counts cannot be";
  if (*value != floor(*value)) return "is not a whole number, as counts must be";
  return *value > 0x1p53 ? "is too large a count" : NULL;
}

tws_status frame_value(const data_frame *table, int32_t row, int32_t column, number_kind kind,
                       double *value) {
  const char *text = frame_text(table, row, column), *fault = fault_of(table, text, kind, value);
  if (!fault) return TWS_OK;
  const int32_t line = frame_line(table, row), place = table->first_column + column + 1;
  if (!*text)
    return TWS_FAIL(TWS_ERROR_ARGUMENT,
                    "line %d, column %d: the cell is empty; every cell needs a number", line,
                    place);
  return TWS_FAIL(TWS_ERROR_ARGUMENT, "line %d, column %d: '%.60s' %s", line, place, text, fault);
}
