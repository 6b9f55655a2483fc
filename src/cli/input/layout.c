// Telling a sheet's values from its titles, header, row names and footnotes.
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "check.h"
#include "numbers.h"
#include "sheet.h"

typedef struct {
  int32_t numbers, words, missing;
} census;

bool is_total(const char *label) {
  static const char *const totals[] = {"total",       "totals",    "sum",         "all",
                                       "grand total", "row total", "column total"};
  for (int64_t i = 0; label && i < TWS_LENGTH(totals); i++)
    if (strcasecmp(label, totals[i]) == 0) return true;
  return false;
}

// A total is left out, as it stands beside labels of any kind.
static void count_cell(census *seen, const char *text) {
  if (is_total(text)) return;
  ++*(looks_like_number(text) ? &seen->numbers : is_missing(text) ? &seen->missing : &seen->words);
}

static census census_of_row(const cells *table, int32_t row, int32_t from) {
  census seen = {0};
  for (int32_t column = from; column < table->rows[row].length; column++)
    count_cell(&seen, cell_at(table, row, column));
  return seen;
}

static int32_t first_filled(const cells *table, int32_t row) {
  int32_t column = 0;
  while (!*cell_at(table, row, column))
    column++;
  return column;
}

// The commonest length among rows that hold numbers; the greater, if two are as common.
static tws_status find_width(const cells *table, int32_t *width) {
  int32_t *tally = calloc(MOST_COLUMNS + 1, sizeof *tally);
  if (!tally) return TWS_FAIL(TWS_ERROR_MEMORY, "there is no memory to read it");
  *width = 0;
  for (int32_t row = 0; row < table->row_count && row < 1000; row++) {
    const int32_t length = table->rows[row].length;
    tally[length] += census_of_row(table, row, 0).numbers > 0;
    if (tally[length] > tally[*width] ||
        (tally[length] > 0 && tally[length] == tally[*width] && length > *width))
      *width = length;
  }
  free(tally);
  TWS_REQUIRE(*width > 0, "it holds no numbers");
  return TWS_OK;
}

static bool is_comment(const cells *table, int32_t row) {
  // Spreadsheets write their errors as #N/A, #DIV/0! and the like.
  const char *text = cell_at(table, row, 0);
  return *text == '#' && !is_missing(text) &&
         (strchr(text, ' ') || !strchr("!?", text[strlen(text) - 1]));
}

// A line of text, as opposed to a row of the table, even a faulty one.
static bool is_prose(const cells *table, int32_t row, int32_t width) {
  const census seen = census_of_row(table, row, 0);
  const bool fits = table->rows[row].length == width;
  if (is_comment(table, row)) return !fits || seen.numbers < width - 1 || width == 1;
  return seen.words > 0 && (seen.numbers == 0 || (table->delimiter == ' ' && seen.words > 1 &&
                                                  seen.words >= seen.numbers && !fits));
}

// Sets first_row to the header, or to the first values if there is none, and `rows` to how many
// follow.
static void find_body(sheet *table, int32_t width) {
  const cells *all = &table->cells;
  int32_t first = 0, end = all->row_count;
  while (first + 1 < end) {
    const cell_row *row = &all->rows[first], *next = row + 1;
    const bool fits = row->length == width ||
                      (row->length == width - 1 && (width > 2 || row->starts_quoted)) ||
                      (row->length > width && all->delimiter != ' ' && !next->after_gap &&
                       !is_comment(all, first) && !is_prose(all, first + 1, width));
    // A title with a comma before a year looks like a short row, but a header or a gap follows it.
    const bool heads = next->after_gap ||
                       (next->length >= width - 1 && census_of_row(all, first + 1, 0).numbers == 0);
    const bool prose = is_prose(all, first, width) ||
                       (row->length != width && heads && census_of_row(all, first, 0).words > 0);
    const bool lone = row->length - first_filled(all, first) == 1 && row->length < width - 1;
    const bool before_header =
        is_prose(all, first + 1, width) &&
        (next->after_gap || is_comment(all, first) || row->length < next->length ||
         (width == 1 && strchr(cell_at(all, first, 0), ' ') &&
          isalpha((unsigned char)*cell_at(all, first + 1, 0))));
    if (!prose || (fits && !lone && !before_header)) break;
    first++;
  }
  int32_t foot = end;
  while (foot - 1 > first && is_prose(all, foot - 1, width)) {
    foot--;
    if (all->rows[foot].after_gap || is_comment(all, foot)) end = foot;
  }
  if (first > 0) sheet_note(table, "skipped the title before line %d\n", all->rows[first].line);
  if (end < all->row_count)
    sheet_note(table, "skipped the notes from line %d on\n", all->rows[end].line);
  // In a single column, an empty line could be a missing value.
  int32_t gaps = 0;
  for (int32_t row = first + 1; row < end && width == 1; row++)
    gaps += all->rows[row].after_gap;
  if (gaps) sheet_note(table, "skipped empty lines among the values, in %d places\n", gaps);
  table->first_row = first;
  table->rows = end - first;
}

// Whether numbers look like labels: years in rising order, or 0, 1, 2, ... or 1, 2, 3, ...
static bool counts_up(const cells *table, int32_t row, int32_t column, int32_t count, bool across) {
  bool years = count >= 2, steps = count >= (across ? 3 : 4);
  double last = 0;
  for (int32_t i = 0; i < count; i++) {
    const char *text = cell_at(table, across ? row : row + i, across ? column + i : column);
    double value;
    if (strspn(text, "0123456789") != strlen(text) || !number_from_text(text, '.', &value))
      return false;
    years = years && value >= 1800 && value <= 2100 && value > last;
    steps = steps && (i == 0 ? value <= (across ? 0 : 1) : value == last + 1);
    last = value;
  }
  return years || steps;
}

static tws_status find_header(sheet *table, int32_t width) {
  const cells *all = &table->cells;
  const int32_t top = table->first_row, left = table->first_column, line = all->rows[top].line;
  const char *corner = cell_at(all, top, left);
  const census rest = census_of_row(all, top, left + 1);
  verdict header = table->options.header;
  const bool one_short = table->rows > 1 && all->rows[top].length == width - 1 && *corner;
  if (header == UNSURE) {
    census own = {0}, below = {0};
    count_cell(&own, corner);
    if (table->rows > 1) count_cell(&below, cell_at(all, top + 1, left));
    const bool quoted = all->rows[top].ends_quoted && table->rows > 1 &&
                        !all->rows[top + 1].ends_quoted &&
                        !strchr(cell_at(all, top, all->rows[top].length - 1), ',');
    const bool words = rest.words > 0
                           ? rest.numbers == 0 && (own.numbers == 0 || quoted)
                           : own.words > 0 && rest.numbers == 0 && (width - left == 1 || one_short);
    header = !*corner || words || quoted ? YES : NO;
    if (!*corner && rest.numbers > 0)
      sheet_note(table,
                 "the corner cell is empty, so the numbers in line %d and column %d are labels\n",
                 line, left + 1);
    const bool mixed = rest.words > 0 || (own.words > 0 && below.numbers > 0);
    const bool text_below = table->options.by_name && table->rows > 1 &&
                            census_of_row(all, top + 1, left + 1).words > 0;
    TWS_REQUIRE(
        header == YES || !mixed || text_below,
        "line %d mixes numbers and text; if it is labels pass --header, and otherwise mend it",
        line);
    const int32_t skip = own.words > 0,
                  count = all->rows[top].length - left - skip -
                          is_total(cell_at(all, top, all->rows[top].length - 1));
    TWS_REQUIRE(header == YES || !table->options.counts ||
                    !counts_up(all, top, left + skip, count, true),
                "line %d may be labels or counts; pass --header or --no-header", line);
  }
  table->header_row = header == YES ? top : -1;
  table->header_shift = header == YES && one_short;
  table->first_row += header == YES;
  table->rows -= header == YES;
  TWS_REQUIRE(table->rows > 0, "it has a header and no values");
  return TWS_OK;
}

static bool names_an_index(const char *name) {
  static const char *const names[] = {"id",  "index", "idx",   "row",   "year", "dose",
                                      "age", "group", "level", "month", "week", "day"};
  for (int64_t i = 0; i < TWS_LENGTH(names); i++)
    if (strcasecmp(name, names[i]) == 0) return true;
  return false;
}

static tws_status find_row_names(sheet *table, int32_t width) {
  const cells *all = &table->cells;
  const int32_t left = table->first_column;
  const char *corner = table->header_row < 0 ? NULL : cell_at(all, table->header_row, left);
  verdict names = table->options.row_names;
  TWS_REQUIRE(!table->header_shift || names != NO,
              "line %d: the header is one cell shorter than the rows",
              all->rows[table->header_row].line);
  if (names == UNSURE && corner &&
      (!*corner || table->header_shift || strcmp(corner, "Unnamed: 0") == 0))
    names = YES;
  if (names == UNSURE) {
    census seen = {0};
    for (int32_t row = 0; row < table->rows; row++)
      count_cell(&seen, cell_at(all, table->first_row + row, left));
    const bool total_last = is_total(cell_at(all, table->first_row + table->rows - 1, left));
    // A column that mixes the two stays values, so that its text is refused by its place.
    names = width - left > 1 && ((seen.words > 0 && seen.numbers == 0) || total_last) ? YES : NO;
    const bool named = corner && names_an_index(corner) &&
                       (table->options.counts || strncasecmp(corner, "i", 1) == 0);
    const bool doubtful = named || (table->options.counts && corner &&
                                    counts_up(all, table->first_row, left, table->rows, false));
    TWS_REQUIRE(names == YES || table->options.by_name || width - left == 1 ||
                    !(doubtful || (seen.words > 1 && seen.numbers > 0)),
                "column %d may be labels or values; pass --row-names or --no-row-names", left + 1);
  }
  table->has_row_names = names == YES;
  table->first_column += table->has_row_names;
  table->columns = width - table->first_column;
  TWS_REQUIRE(table->columns > 0, "it has row names and no values");
  return TWS_OK;
}

tws_status sheet_find_layout(sheet *table) {
  const cells *all = &table->cells;
  TWS_REQUIRE(all->row_count > 0, "it is empty");
  int32_t width;
  TWS_TRY(find_width(all, &width));
  find_body(table, width);
  table->first_column = width - 1;
  for (int32_t row = table->first_row; row < table->first_row + table->rows; row++)
    if (first_filled(all, row) < table->first_column) table->first_column = first_filled(all, row);
  TWS_TRY(find_header(table, width));
  if (table->header_row >= 0 && all->rows[table->header_row].length > width)
    width = all->rows[table->header_row].length;
  for (const cell_row *row = all->rows + table->first_row - (table->header_row >= 0);
       row < all->rows + table->first_row + table->rows; row++) {
    const bool is_header = row - all->rows == table->header_row;
    const int32_t length = row->length + (is_header ? table->header_shift : 0);
    // Columns that the caller does not use may end a row early.
    TWS_REQUIRE(length == width || (length < width && !is_header && table->options.by_name),
                "line %d, column %d: the row is ragged or its last cell is empty: it has %d cells, "
                "and the table has %d",
                row->line, (length < width ? length : width) + 1, length, width);
  }
  return find_row_names(table, width);
}
