#include "cells.h"

#include <csv.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "cli/numbers.h"

enum { TRIAL_LINES = 200 };

typedef struct {
  cells *table;
  size_t pool_used;
  cell_row row; // the one being read
  int32_t width;
  const char *problem;
} reader;

static void take_cell(void *bytes, size_t size, void *state) {
  reader *from = state;
  cells *table = from->table;
  const unsigned char *text = bytes;
  while (size > 0 && text[size - 1] <= ' ')
    size--;
  for (; size > 0 && *text <= ' '; size--)
    text++;
  // Several spaces in a row are one delimiter.
  if (from->problem || (table->delimiter == ' ' && !bytes)) return;
  if (size > LONGEST_CELL) from->problem = "a cell is longer than the limit of 65536 bytes";
  if (from->width == MAX_COLUMNS) from->problem = "there are more columns than the limit of 65536";
  if (table->cell_count == MAX_CELLS)
    from->problem = "there are more cells than the limit of 16777216";
  if (from->problem) return;
  table->offsets[table->cell_count++] = (uint32_t)from->pool_used;
  // Control characters would reach terminals and figures through labels.
  for (size_t i = 0; i < size; i++)
    table->pool[from->pool_used++] = (char)(text[i] < ' ' || text[i] == 127 ? ' ' : text[i]);
  table->pool[from->pool_used++] = 0;
  from->width++;
  if (size > 0) from->row.length = from->width;
}

static void end_row(int terminator, void *state) {
  reader *from = state;
  cells *table = from->table;
  const bool empty = from->row.length == 0;
  if (!empty) table->rows[table->row_count++] = from->row;
  table->cell_count = from->row.first + from->row.length;
  from->row = (cell_row){.first = table->cell_count, .after_gap = empty};
  from->width = 0;
}

static int is_padding(unsigned char c) {
  return c == ' ';
}

// Where spaces divide the cells, so do tabs.
static bool feed_line(struct csv_parser *parser, reader *from, const char *line, size_t length) {
  for (const char *end = line + length; line < end;) {
    const char *tab =
        from->table->delimiter == ' ' ? memchr(line, '\t', (size_t)(end - line)) : NULL;
    const size_t run = (size_t)((tab ? tab : end) - line);
    if (csv_parse(parser, line, run, take_cell, end_row, from) != run) return false;
    if (tab) csv_parse(parser, " ", 1, take_cell, end_row, from);
    line += run + 1;
  }
  return csv_parse(parser, "\n", 1, take_cell, end_row, from) == 1;
}

static uint64_t quoted_cells(const char *line, char delimiter) {
  uint64_t found = 0;
  bool inside = false;
  for (int32_t column = 0; *line && *line != '\n' && column < 64; line++) {
    inside ^= *line == '"';
    found |= (uint64_t)inside << column;
    column += !inside && *line == delimiter && (delimiter != ' ' || line[1] != ' ');
  }
  return found;
}

static tws_status read_lines(struct csv_parser *parser, reader *from, const char *text,
                             const char *end, int32_t line) {
  const char *last = "";
  for (; text < end; line++) {
    const size_t length = strcspn(text, "\n");
    if (memchr(text, from->table->delimiter, length)) last = text + strspn(text, " ");
    if (!from->row.line) {
      from->row.line = line;
      from->row.starts_quoted = text[strspn(text, " ")] == '"';
    }
    from->row.ends_quoted = length > 0 && text[length - 1] == '"';
    TWS_REQUIRE(feed_line(parser, from, text, length),
                "line %d, column %d: a quote is out of place; inside a quoted cell, write it twice",
                line, from->width + 1);
    TWS_REQUIRE(!from->problem, "line %d: %s", line, from->problem);
    text += length + 1;
  }
  from->table->quoted = quoted_cells(last, from->table->delimiter);
  const int32_t opened = from->row.line;
  TWS_REQUIRE(csv_fini(parser, take_cell, end_row, from) == 0, "line %d: a quote is never closed",
              opened);
  return TWS_OK;
}

static tws_status split(const char *text, const char *end, int32_t first_line, char delimiter,
                        bool strict, cells *table) {
  size_t lines = 2, capacity = 2;
  for (const char *at = text; at < end; at++) {
    lines += *at == '\n';
    capacity += *at == '\n' || *at == delimiter || *at == '\t';
  }
  TWS_REQUIRE(lines <= MAX_CELLS + 2, "there are more lines than the limit of %d", MAX_CELLS);
  *table = (cells){.delimiter = delimiter,
                   .pool = malloc((size_t)(end - text) + 2),
                   .offsets = calloc(capacity < MAX_CELLS ? capacity : MAX_CELLS, 4),
                   .rows = calloc(lines, sizeof(cell_row))};
  if (!table->pool || !table->offsets || !table->rows)
    return TWS_FAIL(TWS_ERROR_MEMORY, "there is no memory to read it");
  struct csv_parser parser;
  csv_init(&parser,
           CSV_REPALL_NL | CSV_EMPTY_IS_NULL | (strict ? CSV_STRICT | CSV_STRICT_FINI : 0));
  csv_set_delim(&parser, (unsigned char)delimiter);
  csv_set_space_func(&parser, is_padding);
  csv_set_blk_size(&parser, 1 << 20);
  const tws_status status = read_lines(&parser, &(reader){.table = table}, text, end, first_line);
  csv_free(&parser);
  return status;
}

// Commas also stand in numbers and in prose. One that does neither shows that they divide cells, if
// its line has as many as the next.
static bool commas_divide(const cells *trial) {
  for (int32_t row = 0; row + 1 < trial->row_count; row++) {
    const int32_t length = trial->rows[row].length;
    if (length < 2 || length != trial->rows[row + 1].length) continue;
    const char *before = cell_at(trial, row, length - 2), *after = cell_at(trial, row, length - 1);
    if (isalpha((unsigned char)*after) && !strchr(after, ' ') && !strchr(before, ' ')) return true;
  }
  return false;
}

// The right delimiter yields numbers, and leaves no digits stuck to other text.
static int64_t merit_of(const char *text, const char *end, char delimiter) {
  cells trial = {0};
  int64_t merit = 0;
  split(text, end, 1, delimiter, false, &trial);
  const bool deliberate = delimiter == ',' ? commas_divide(&trial) : delimiter != ' ';
  for (int32_t row = 0; row < trial.row_count; row++) {
    for (int32_t column = 0; column < trial.rows[row].length; column++) {
      const char *cell = cell_at(&trial, row, column);
      // Spaces group thousands only where another delimiter is plain to see.
      const bool number =
          looks_like_number(cell) && (trial.rows[row].length > 1 || !strchr(cell, ' '));
      merit += number ? 2 : strpbrk(cell, "0123456789") ? -2 : 0;
      merit -= number && delimiter == ',' && strchr(cell, ' ') ? 3 : 0;
    }
    // A delimiter that was put there on purpose beats spaces, which labels hold too.
    merit += deliberate && trial.rows[row].length > 1 ? 2 * trial.rows[row].length : 0;
  }
  cells_release(&trial);
  // Where there are neither commas nor numbers, it is the spaces that divide the words.
  return merit - (delimiter == ',' && merit <= 0 && !memchr(text, ',', (size_t)(end - text)));
}

static const char *end_of_trial(const char *text) {
  const char *end = text;
  for (int32_t line = 0; line < TRIAL_LINES && *end && end - text < 1 << 20; line++)
    end += strcspn(end, "\n") + (strchr(end, '\n') != NULL);
  return end;
}

// Whether the delimiter between these cells stands on purpose. A comma may also stand in a number,
// in an interval such as (0,10], or in a phrase.
static bool divides(char delimiter, const char *before, const char *after) {
  const size_t length = strlen(before);
  if (delimiter != ',') return true;
  return length == 0 || !isdigit((unsigned char)before[length - 1]) ||
         !isdigit((unsigned char)*after);
}

static bool is_evident(const char *text, const char *end, char delimiter) {
  cells trial = {0};
  bool divided = false, padded = false;
  int32_t alike = 0, counted = 0;
  const bool is_cut = split(text, end, 1, delimiter, true, &trial) == TWS_OK && trial.row_count > 1;
  const int32_t length = is_cut ? trial.rows[trial.row_count / 2].length : 0;
  for (int32_t row = 0; row < trial.row_count && length > 1; row++) {
    // A row is shorter if its last cells are empty.
    const int32_t own = trial.rows[row].length;
    counted += *cell_at(&trial, row, 0) != '#' || own == length;
    alike += own == length || (own > 1 && own == length - 1 && alike > 0);
    for (int32_t column = 0; column < length && trial.rows[row].length == length; column++) {
      const char *cell = cell_at(&trial, row, column);
      padded = padded || strstr(cell, "  ");
      divided =
          divided || (column > 0 && divides(delimiter, cell_at(&trial, row, column - 1), cell));
    }
  }
  // A short table has no lines to spare for a title.
  const bool evident = divided && !padded && 5 * alike > 4 * counted;
  cells_release(&trial);
  return evident;
}

char cells_evident_delimiter(const char *text) {
  const char *end = end_of_trial(text);
  const char likeliest = cells_find_delimiter(text);
  if (likeliest != ' ') return (char)(is_evident(text, end, likeliest) ? likeliest : 0);
  for (const char *delimiter = ";|,"; *delimiter; delimiter++)
    if (memchr(text, *delimiter, (size_t)(end - text)) && is_evident(text, end, *delimiter))
      return *delimiter;
  return (char)(memchr(text, '\t', (size_t)(end - text)) && is_evident(text, end, '\t') ? '\t' : 0);
}

char cells_find_delimiter(const char *text) {
  const char *end = end_of_trial(text);
  char best = 0;
  int64_t best_merit = INT64_MIN;
  for (const char *delimiter = "\t;|, "; *delimiter; delimiter++) {
    const int64_t merit = memchr(text, *delimiter, (size_t)(end - text)) || *delimiter == ','
                              ? merit_of(text, end, *delimiter)
                              : INT64_MIN;
    if (merit <= best_merit) continue;
    best = *delimiter;
    best_merit = merit;
  }
  return best;
}

tws_status cells_split(const char *text, int32_t first_line, char delimiter, cells *table) {
  *table = (cells){0};
  return split(text, text + strlen(text), first_line, delimiter, true, table);
}

void cells_release(cells *table) {
  free(table->pool);
  free(table->offsets);
  free(table->rows);
  *table = (cells){0};
}
