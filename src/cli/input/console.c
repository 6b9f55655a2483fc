#include "console.h"

#include <ctype.h>
#include <stdio.h>

#include "lines.h"
#include "cli/numbers.h"

enum { WIDEST = 1024, LINES_TRIED = 30 };

// A line by screen columns, which differ from bytes where a character has several.
typedef struct {
  char *text;
  int32_t width;             // without spaces at the end; 0 if the line is blank or too wide
  int32_t bytes[WIDEST + 1]; // where each column starts
} screen_line;

static void measure(char *text, screen_line *line) {
  size_t length = line_length(text);
  while (length > 0 && text[length - 1] == ' ')
    length--;
  line->text = text;
  line->width = 0;
  if (length >= WIDEST || memchr(text, '\t', length)) length = 0;
  for (int32_t i = 0; i < (int32_t)length; i++)
    if ((text[i] & 0xc0) != 0x80) line->bytes[line->width++] = i;
  line->bytes[line->width] = (int32_t)length;
}

static bool is_space(const screen_line *line, int32_t column) {
  return column < 0 || column >= line->width || line->text[line->bytes[column]] == ' ';
}

static bool ends_word(const screen_line *line, int32_t column) {
  return !is_space(line, column - 1) && is_space(line, column);
}

// Where the run of spaces, or of other characters, that ends at `column` starts.
static int32_t run_start(const screen_line *line, int32_t column, bool spaces) {
  while (column > 0 && is_space(line, column - 1) == spaces)
    column--;
  return column;
}

static int32_t next_word(const screen_line *line, int32_t column) {
  while (column < line->width && is_space(line, column))
    column++;
  return column;
}

typedef struct {
  char *header, *rows, *end;
  char *name_above, *name_below; // R names the columns' variable above; pandas the rows' below
  bool edges[WIDEST + 1];        // a word ends here in the header and in every row
  int32_t width, stub;           // the row labels lie left of `stub`
} printout;

static int32_t next_edge(const printout *table, int32_t column) {
  do
    column++;
  while (column < table->width && !table->edges[column]);
  return column;
}

static bool find_edges(printout *table, const screen_line *header) {
  screen_line row;
  table->width = header->width;
  for (int32_t column = 0; column <= table->width; column++)
    table->edges[column] = ends_word(header, column);
  for (table->end = table->rows; !line_is_blank(table->end); table->end = next_line(table->end)) {
    measure(table->end, &row);
    if (row.width != table->width) return false;
    for (int32_t column = 0; column <= table->width; column++)
      table->edges[column] &= ends_word(&row, column);
  }
  return table->end != table->rows;
}

// R indents the name of the columns' variable by the width of the row labels.
static bool stub_from_name_above(printout *table, const screen_line *header, char *above) {
  screen_line row;
  measure(above, &row);
  const int32_t indent = next_word(&row, 0);
  if (indent == 0 || isdigit((unsigned char)*header->text) || !is_space(header, indent) ||
      indent >= table->width)
    return false;
  for (char *line = table->rows; line < table->end; line = next_line(line)) {
    measure(line, &row);
    if (next_word(&row, 0) < 2 || next_word(&row, 0) >= indent || !is_space(&row, indent))
      return false;
  }
  table->name_above = above;
  table->stub = indent;
  return true;
}

// Otherwise the labels are what stands before the first value of each row.
static bool stub_from_rows(printout *table, const screen_line *header) {
  screen_line row;
  int32_t edge = next_edge(table, 0);
  if (table->name_below && run_start(header, edge, false) == 0) edge = next_edge(table, edge);
  if (edge > table->width) return false;
  table->stub = 0;
  for (char *line = table->rows; line < table->end; line = next_line(line)) {
    measure(line, &row);
    const int32_t value = run_start(&row, edge, false),
                  digits = (int32_t)strspn(line, "0123456789");
    // A data frame's rows are numbered, and its first column may be text of several words.
    const bool numbered =
        digits > 0 && line[digits] == ' ' && isalpha((unsigned char)line[row.bytes[value]]);
    const int32_t label_end = numbered ? digits : run_start(&row, value, true);
    if (label_end == 0) return false;
    if (label_end > table->stub) table->stub = label_end;
  }
  if (!table->name_below) return next_word(header, 0) > table->stub;
  // The name of the columns' variable may be wider than the labels. Two spaces or a quote end it.
  for (int32_t column = table->stub; column + 2 < edge; column++)
    if (ends_word(header, column) &&
        (is_space(header, column + 1) || header->text[header->bytes[column] - 1] == '"'))
      table->stub = column;
  return true;
}

// Joins the words between two columns into one cell. Words far apart, or that start with a number,
// are more likely several cells.
static bool join_words(const screen_line *line, int32_t from, int32_t to, bool is_value,
                       bool edit) {
  from = next_word(line, from);
  to = run_start(line, to, true);
  for (int32_t column = from; column < to; column++) {
    if (!is_space(line, column)) continue;
    char start[32];
    snprintf(start, sizeof start, "%.*s", line->bytes[column] - line->bytes[from],
             line->text + line->bytes[from]);
    if (is_space(line, column + 1) || (is_value && looks_like_number(start))) return false;
    if (edit) line->text[line->bytes[column]] = INNER_SPACE;
  }
  return from < to;
}

static bool join_cells(const printout *table, bool edit) {
  screen_line line;
  bool fits = true;
  for (char *text = table->header; fits && text < table->end; text = next_line(text)) {
    if (table->name_below && text == table->name_below) continue;
    measure(text, &line);
    const bool is_row = text != table->header;
    fits =
        is_space(&line, table->stub) && (!is_row || join_words(&line, 0, table->stub, false, edit));
    for (int32_t from = table->stub; fits && from < table->width; from = next_edge(table, from))
      fits = join_words(&line, from, next_edge(table, from), is_row, edit);
  }
  return fits;
}

static bool unfold_from(char *above, char *text) {
  screen_line header, below;
  printout table = {.header = text, .rows = next_line(text)};
  measure(text, &header);
  measure(table.rows, &below);
  if (header.width == 0 || below.width == 0) return false;
  if (below.width < header.width && !isdigit((unsigned char)*below.text) && *below.text != ' ') {
    table.name_below = table.rows;
    table.rows = next_line(table.rows);
  }
  if (!find_edges(&table, &header) ||
      !(stub_from_name_above(&table, &header, above) || stub_from_rows(&table, &header)) ||
      (table.name_below && below.width >= next_edge(&table, table.stub)) ||
      !join_cells(&table, false))
    return false;
  join_cells(&table, true);
  memset(text, ' ', (size_t)header.bytes[table.stub]);
  if (table.name_above) line_erase(table.name_above);
  if (table.name_below) line_erase(table.name_below);
  return true;
}

int32_t console_table_unfold(char *text) {
  char nothing[1] = "", *above = nothing;
  for (int32_t number = 1; *text && number <= LINES_TRIED; number++) {
    if (unfold_from(above, text)) return number;
    // No header comes after a row of numbers.
    if (!line_is_blank(text) && line_has_only(text, " 0123456789.-+eE")) break;
    above = text;
    text = next_line(text);
  }
  return 0;
}
