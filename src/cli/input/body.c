#include "body.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "census.h"
#include "check.h"
#include "labels.h"
#include "cli/numbers.h"

enum { ROWS_SEEN = 1000, LONGEST_PREAMBLE = 40 };

typedef struct {
  const cells *table;
  int32_t width;
  bool has_numbers;
} page;

static int32_t first_filled(const cells *table, int32_t row) {
  int32_t column = 0;
  while (!*cell_at(table, row, column))
    column++;
  return column;
}

// The commonest length among the rows that count; the greater, if two are as common.
static int32_t commonest_length(const cells *table, bool need_numbers, int32_t *tally) {
  int32_t width = 0;
  for (int32_t row = 0; row < table->row_count && row < ROWS_SEEN; row++) {
    const int32_t length = table->rows[row].length;
    if (need_numbers && census_of_row(table, row, 0).numbers == 0) continue;
    tally[length]++;
    if (tally[length] > tally[width] || (tally[length] == tally[width] && length > width))
      width = length;
  }
  return width;
}

// Rows with numbers set the width, unless they are a few lines of a title above rows of words.
static tws_status measure(page *data_frame) {
  int32_t *tally = calloc(2 * ((size_t)MAX_COLUMNS + 1), sizeof *tally);
  if (!tally) return TWS_FAIL(TWS_ERROR_MEMORY, "there is no memory to read it");
  const cells *table = data_frame->table;
  int32_t *numeric_tally = tally + MAX_COLUMNS + 1;
  const int32_t any = commonest_length(table, false, tally),
                numeric = commonest_length(table, true, numeric_tally);
  int32_t last = (table->row_count < ROWS_SEEN ? table->row_count : ROWS_SEEN) - 1;
  while (last > 0 && table->rows[last].length != any)
    last--;
  const bool words_follow = any > 1 && census_of_row(table, last, 0).numbers == 0 &&
                            tally[any] > 2 * numeric_tally[numeric] + 2;
  data_frame->has_numbers = numeric > 0 && !words_follow;
  data_frame->width = data_frame->has_numbers ? numeric : any;
  free(tally);
  return TWS_OK;
}

static bool is_comment(const page *data_frame, int32_t row) {
  // Spreadsheets write their errors as #N/A, #DIV/0! and the like, and "#1" may be a row's name.
  const char *text = cell_at(data_frame->table, row, 0);
  const bool is_record = data_frame->width > 1 &&
                         data_frame->table->rows[row].length == data_frame->width &&
                         census_of_row(data_frame->table, row, 0).numbers >= data_frame->width - 1;
  return *text == '#' && !is_missing(text) && !is_record &&
         (strchr(text, ' ') || !strchr("!?", text[strlen(text) - 1]));
}

// Words, as opposed to a record of the table, even a faulty one.
static bool is_wording(const page *data_frame, int32_t row) {
  const census seen = census_of_row(data_frame->table, row, 0);
  const bool fits = data_frame->table->rows[row].length == data_frame->width;
  const bool sentence =
      data_frame->table->delimiter == ' ' && seen.words > 1 && seen.words >= seen.numbers && !fits;
  return is_comment(data_frame, row) || sentence ||
         (is_text(seen) && (data_frame->has_numbers || !fits));
}

// Whether a row has about a cell for each column. R's header has none for the row names, and a
// header may name a last column that is mostly empty.
static bool spans_the_table(const page *data_frame, int32_t row) {
  const cell_row *own = &data_frame->table->rows[row];
  const int32_t width = data_frame->width,
                filled = own->length - first_filled(data_frame->table, row);
  if (own->length > width)
    return data_frame->table->delimiter != ' ' && !own[1].after_gap && !is_comment(data_frame, row);
  if (own->length == width - 1) return width > 2 || own->starts_quoted;
  return own->length == width && (filled > 1 || width <= 2);
}

// Names over groups of columns leave gaps or repeat.
static bool names_groups(const cells *table, int32_t row) {
  for (int32_t column = first_filled(table, row) + 1; column < table->rows[row].length; column++)
    if (!*cell_at(table, row, column) ||
        strcmp(cell_at(table, row, column), cell_at(table, row, column - 1)) == 0)
      return true;
  return false;
}

static bool is_units(const page *data_frame, int32_t row) {
  int32_t units = 0;
  for (int32_t column = 0; column < data_frame->table->rows[row].length; column++)
    units += is_unit(cell_at(data_frame->table, row, column));
  const census seen = census_of_row(data_frame->table, row, 0);
  return data_frame->has_numbers && seen.numbers == 0 && units > 0 &&
         2 * units >= seen.words + seen.missing;
}

// Of two rows of words, whether the lower is the header.
static bool yields_to_next(const page *data_frame, int32_t row) {
  const cells *table = data_frame->table;
  const cell_row *own = &table->rows[row], *next = own + 1;
  if (!is_text(census_of_row(table, row + 1, 0)) || is_units(data_frame, row + 1)) return false;
  const bool is_phrase = data_frame->width == 1 && strchr(cell_at(table, row, 0), ' ') &&
                         isalpha((unsigned char)*cell_at(table, row + 1, 0));
  const bool wider = own->length > data_frame->width;
  return is_comment(data_frame, row) || names_groups(table, row) ||
         (data_frame->has_numbers &&
          (next->after_gap || own->length < next->length || is_phrase || wider));
}

static bool is_title(const page *data_frame, int32_t row) {
  const cells *table = data_frame->table;
  const census seen = census_of_row(table, row, 0);
  if (is_text(seen) || is_wording(data_frame, row))
    return !spans_the_table(data_frame, row) || yields_to_next(data_frame, row);
  // "Births, 2018" looks like a short record, but a gap or a header follows it.
  const cell_row *next = &table->rows[row + 1];
  const bool heads = next->after_gap || (next->length >= data_frame->width - 1 &&
                                         census_of_row(table, row + 1, 0).numbers == 0);
  return seen.words > 0 && table->rows[row].length != data_frame->width && heads;
}

// Exports may open with lines of "name, value", then a gap and the header. Returns that row, or 0.
static int32_t after_metadata(const page *data_frame) {
  const cells *table = data_frame->table;
  for (int32_t row = 1; row + 1 < table->row_count && row < LONGEST_PREAMBLE; row++) {
    const bool is_pair = table->rows[row - 1].length <= 2 || table->delimiter == ' ';
    if (!is_pair || !is_text(census_of_column(table, 0, row - 1, row))) break;
    if (!table->rows[row].after_gap) continue;
    const bool below_is_table =
        data_frame->has_numbers ? !is_wording(data_frame, row + 1) : data_frame->width > 2;
    return is_text(census_of_row(table, row, 0)) && spans_the_table(data_frame, row) &&
                   below_is_table && table->delimiter != ' '
               ? row
               : 0;
  }
  return 0;
}

// Footnotes are words at the end, from a gap or a comment on.
static int32_t find_end(const page *data_frame, int32_t top) {
  int32_t end = data_frame->table->row_count;
  for (int32_t row = end - 1; row > top && is_wording(data_frame, row); row--)
    if (data_frame->table->rows[row].after_gap || is_comment(data_frame, row)) end = row;
  return end;
}

static int32_t find_top(const page *data_frame, int32_t header_line) {
  const cells *table = data_frame->table;
  int32_t top = header_line ? 0 : after_metadata(data_frame);
  while (top + 1 < table->row_count &&
         (header_line ? table->rows[top].line < header_line : is_title(data_frame, top)))
    top++;
  return top;
}

tws_status body_find(const cells *table, int32_t header_line, body *found) {
  TWS_REQUIRE(table->row_count > 0, "it is empty");
  page data_frame = {.table = table};
  TWS_TRY(measure(&data_frame));
  const int32_t top = find_top(&data_frame, header_line), end = find_end(&data_frame, top);
  const bool worded = is_text(census_of_row(table, top, 0));
  *found = (body){top, end, data_frame.width - 1, data_frame.width,
                  top + 1 + (worded && top + 2 < end && is_units(&data_frame, top + 1))};
  if (worded && table->rows[top].length > found->right) found->right = table->rows[top].length;
  for (int32_t row = top; row < end; row++) {
    if (first_filled(table, row) < found->left) found->left = first_filled(table, row);
    const int32_t length = table->rows[row].length;
    if (length <= found->right) continue;
    // Without a header, a remark may follow a record. A further number means that cells have slid.
    TWS_REQUIRE(!worded && census_of_row(table, row, found->right).numbers == 0,
                "line %d, column %d: the row is ragged: it has %d cells, and the table has %d",
                table->rows[row].line, found->right + 1, length, found->right);
    found->right = length;
  }
  return TWS_OK;
}
