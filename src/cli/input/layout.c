#include "layout.h"

#include <string.h>
#include <strings.h>

#include "census.h"
#include "check.h"
#include "labels.h"

enum { ROWS_SEEN = 200 };

// What can be seen of a table. The corner is its top left cell, the top is the rest of that row,
// and the stub is the rest of that column.
typedef struct {
  const char *corner;
  census corner_cell, top, stub, last_column;
  int32_t rows, columns;     // under the top, and right of the stub
  int32_t headings;          // words in the top row that stand above numbers
  int32_t recurring;         // words in the top row that come again below
  int32_t strangers;         // those that do not, in a column whose other words do
  bool has_numbers;          // below the top row
  bool ends_in_zero;         // the top row does
  bool one_short;            // the top row has one cell fewer than the table
  bool top_quoted;           // and the numbers below are not
  bool corner_sorts_late;    // it would follow the first label of the top or the stub, if they sort
  bool top_is_light;         // its sum is far below that of every other row
  bool top_is_tiny;          // and below a fiftieth of it
  bool adds_up_without_stub; // the last column is the sum of the others, but for the stub
  bool plain_counts;         // the last row has no fractions
  bool long_fractions;       // the second row is all measurements, such as 0.274153
} profile;

static bool recurs(const cells *table, int32_t column, int32_t top, int32_t end) {
  for (int32_t row = top + 1; row < end; row++)
    if (strcmp(cell_at(table, row, column), cell_at(table, top, column)) == 0) return true;
  return false;
}

static void look_down_columns(const cells *table, body block, profile *seen) {
  const int32_t end = block.end - block.second > ROWS_SEEN ? block.second + ROWS_SEEN : block.end;
  seen->long_fractions = seen->rows > 0;
  for (int32_t column = block.left; column < block.right; column++) {
    const census head = census_of_column(table, column, block.top, block.top + 1),
                 below = census_of_column(table, column, block.second, end);
    seen->headings += head.words + head.totals > 0 && is_numeric(below);
    const bool again = head.words > 0 && recurs(table, column, block.top, end);
    seen->recurring += again;
    seen->strangers +=
        head.words > 0 && !again && is_text(below) && recurs(table, column, block.second, end);
    seen->has_numbers |= is_numeric(below);
    seen->last_column = below;
    const char *point = seen->rows > 0 ? strchr(cell_at(table, block.second, column), '.') : NULL;
    seen->long_fractions &= point && strlen(point) > 4;
  }
}

static void look_along_rows(const cells *table, body block, profile *seen) {
  seen->top_is_light = seen->top_is_tiny = seen->adds_up_without_stub = seen->rows > 0;
  for (int32_t row = block.second; row < block.end && row - block.second < ROWS_SEEN; row++) {
    const census values = census_of_row(table, row, block.left + 1),
                 last = census_of_row(table, row, block.right - 1);
    seen->top_is_light &= values.run.sum > 4 * seen->top.run.sum;
    seen->top_is_tiny &= values.run.sum > 50 * seen->top.run.sum;
    seen->adds_up_without_stub &= values.numbers > 2 && values.run.sum == 2 * last.run.sum;
    seen->plain_counts = !values.fractions;
  }
}

static profile profile_of(const cells *table, body block) {
  const cell_row *top = &table->rows[block.top];
  profile seen = {.corner = cell_at(table, block.top, block.left),
                  .corner_cell = census_of_column(table, block.left, block.top, block.top + 1),
                  .top = census_of_row(table, block.top, block.left + 1),
                  .stub = census_of_column(table, block.left, block.second, block.end),
                  .rows = block.end - block.second,
                  .columns = block.right - block.left - 1};
  look_down_columns(table, block, &seen);
  look_along_rows(table, block, &seen);
  if (seen.rows == 0) return seen;
  seen.ends_in_zero = strcmp(cell_at(table, block.top, top->length - 1), "0") == 0;
  seen.one_short = top->length == block.right - 1 && *seen.corner;
  // A comma between the quotes groups thousands.
  seen.top_quoted = top->ends_quoted && !table->rows[block.second].ends_quoted &&
                    !is_text(seen.last_column) &&
                    !strchr(cell_at(table, block.top, top->length - 1), ',');
  const bool by_stub = is_text(seen.stub);
  seen.corner_sorts_late =
      (by_stub ? seen.stub.sorted : seen.top.sorted) &&
      strcasecmp(seen.corner, by_stub ? cell_at(table, block.second, block.left)
                                      : cell_at(table, block.top, block.left + 1)) > 0;
  return seen;
}

// clang-format off
#define TOP(weight)  {0, weight, 0, weight}
#define STUB(weight) {0, 0, weight, weight}
#define BOTH(weight) {0, 0, 0, weight}
// clang-format on

static judgement judge(const profile *seen, census top_row, const dialect *form, content holds,
                       const bool *possible) {
  const census top = seen->top, stub = seen->stub;
  const bool counts = holds == COUNTS, named_corner = seen->corner_cell.words > 0;
  const bool worded = top_row.numbers == 0 && top_row.words + top_row.totals > 0 &&
                      (seen->headings > 0 || !seen->has_numbers);
  const bool text_stub = is_text(stub) && seen->columns > 0;
  const bool empty_corner = !*seen->corner;
  // The three ways in which numbers can be the labels of counts.
  const bool bare_top = counts && !named_corner && !empty_corner && !seen->one_short;
  const bool named_top = counts && named_corner && top.numbers > 0;
  const bool named_stub = counts && named_corner && seen->headings > 0 && stub.numbers > 0;

  // clang-format off
  const clue clues[] = {
    {"nothing clearly marks the numbers as labels", true, {0, -4, -4, -8}},
    {"the format marks the header", form->header_line > 0, TOP(40)},
    {"the format marks the row names", form->label_columns > 0, STUB(40)},

    {"the first row is words", worded, TOP(20)},
    {"the first row is mostly words", !worded && seen->headings > top_row.numbers, TOP(10)},
    {"the first row is quoted, and the numbers are not", seen->top_quoted, TOP(20)},
    {"the first row ends in a total", top.totals > 0 && seen->headings > 0, TOP(20)},
    {"the first row is a name and numbers in order", !worded && named_corner && seen->headings > 0 && top.run.monotone, TOP(7)},
    {"the first row's words are not among the levels below", !worded && counts && seen->strangers >= 2 && seen->recurring == 0, TOP(10)},
    {"pandas calls a column without a name 0", counts && seen->ends_in_zero && top_row.numbers == 1 && top_row.words == 2 && seen->recurring == 0 && seen->rows > 2, TOP(14)},
    {"a word of the first row comes again below", !seen->has_numbers && seen->recurring > 0, TOP(-14)},
    {"the words of the first row come again below", !seen->has_numbers && seen->recurring > seen->columns, TOP(-14)},
    {"pandas numbers unnamed columns from 0", seen->long_fractions && top_row.run.first == 0 && !top_row.fractions && (counts_up(top_row.run, 2) || (seen->columns == 0 && top_row.numbers == 1)), TOP(2)},
    {"pandas numbers unnamed columns from 0", seen->long_fractions && top_row.run.first == 0 && !top_row.fractions && counts_up(top_row.run, 3), TOP(4)},

    {"the first column is words", text_stub, STUB(20)},
    {"the first column is pandas' index", strcmp(seen->corner, "Unnamed: 0") == 0, STUB(20)},
    {"the first column is named as an index", holds == MATRIX && names_an_index(seen->corner), STUB(6)},
    {"the first column holds words and numbers", holds != DATA_FRAME && stub.words > 1 && stub.numbers > 0, STUB(6)},

    {"the corner names the rows and the columns", counts && (strchr(seen->corner, '\\') || strstr(seen->corner, " | ")), BOTH(20)},
    {"the corner is empty", empty_corner, BOTH(10)},
    {"the corner is empty, beside numbers in order", empty_corner && top.run.monotone, BOTH(10)},
    {"the header is one cell short, as R writes it", seen->one_short && (worded || seen->top_quoted), BOTH(10)},
    {"the header is one cell short, as R writes it", seen->one_short && top_row.words == 0 && (text_stub || (looks_like_levels(top_row.run) && stub.run.monotone)) && !is_text(seen->last_column), BOTH(14)},
    {"the last column may be remarks without a name", seen->one_short && is_text(seen->last_column) && !text_stub && !counts_up(stub.run, 2) && !seen->top_quoted, BOTH(-8)},

    {"the first row looks like levels", bare_top && ((counts_up(top_row.run, 2) && (top_row.run.first == 0 || seen->top_is_light)) || counts_up(top_row.run, 4)), TOP(2)},
    {"the first row looks like years or levels", bare_top && top_row.run.rises && (top_row.run.years || (counts_up(top_row.run, 3) && top_row.run.first == 0 && seen->top_is_light)), TOP(5)},
    {"the numbers of the first row look like levels", named_top && (looks_like_levels(top.run) || top.run.round), TOP(2)},
    {"the first row counts up", named_top && ((top.run.consecutive && top.numbers >= 4) || top.run.years), TOP(6)},
    {"the first row's numbers are far below the others", named_top && counts_up(top.run, 2) && seen->top_is_light, TOP(3)},
    {"the first row's numbers are far below the others", named_top && top.run.rises && seen->top_is_tiny, TOP(2)},
    {"the first row's numbers are no counts", named_top && top.run.monotone && top.fractions && seen->plain_counts, TOP(10)},
    {"the corner names a variable", named_top && top.run.monotone && names_a_factor(seen->corner), TOP(6)},
    {"pandas sorts labels, and the corner is out of order", named_top && top.run.rises && text_stub && seen->corner_sorts_late, TOP(1)},
    {"pandas writes a crosstab so", named_top && named_stub && top.words == 0, BOTH(6)},
    {"pandas writes a crosstab so", named_top && named_stub && top.run.monotone && stub.run.monotone, BOTH(6)},

    {"the first column looks like years or row numbers", counts && !named_corner && (stub.run.years || (stub.run.consecutive && stub.numbers >= 4)), STUB(2)},
    {"the first column is levels in order, and a word", named_stub && stub.run.rises && stub.words == 1, STUB(5)},
    {"the first column ends in a total", counts && stub.totals > 0 && seen->columns > 0, STUB(20)},
    {"the totals add up only without the first column", counts && stub.numbers > 0 && seen->adds_up_without_stub && top.totals > 0, STUB(20)},

    {"one row of counts would be left", counts && seen->rows < 2 && !worded && seen->headings == 0 && !empty_corner, TOP(-30)},
    {"one column of counts would be left", counts && seen->columns < 2 && stub.words == 0 && !empty_corner && !seen->one_short, STUB(-30)},
  };
  // clang-format on
  return weigh(clues, TWS_LENGTH(clues), possible);
}

static bool agrees(verdict said, bool has) {
  return said == UNSURE || (said == YES) == has;
}

tws_status layout_find(const cells *table, body block, const dialect *form, layout_options options,
                       layout *found) {
  const profile seen = profile_of(table, block);
  const census top_row = census_of_row(table, block.top, block.left);
  const int32_t line = table->rows[block.top].line;
  bool possible[MAX_READINGS];
  for (int32_t reading = 0; reading < MAX_READINGS; reading++)
    possible[reading] = agrees(options.header, reading & WITH_HEADER) &&
                        agrees(options.row_names, reading & WITH_ROW_NAMES);
  // A header that is one cell short leaves a column without a name: row names, or else remarks.
  if (seen.one_short && !is_text(seen.last_column) && possible[WITH_BOTH])
    possible[WITH_HEADER] = false;
  const judgement reading = judge(&seen, top_row, form, options.holds, possible);
  const bool header = reading.best & WITH_HEADER, row_names = reading.best & WITH_ROW_NAMES;
  TWS_REQUIRE(
      header || seen.headings == 0 || options.header == NO,
      "line %d mixes numbers and text; if it is labels pass --header, and otherwise mend it", line);
  TWS_REQUIRE(!header || row_names || !seen.one_short || is_text(seen.last_column),
              "line %d: the header is one cell shorter than the rows", line);
  TWS_REQUIRE(!header || seen.rows > 0, "it has a header and no numbers");
  TWS_REQUIRE(!row_names || seen.columns > 0, "it has row names and no values");
  *found =
      (layout){.reading = reading,
               .short_header = seen.one_short && reading.best == WITH_BOTH,
               .numeric_labels = (header && top_row.numbers > 0) ||
                                 (row_names && seen.stub.numbers > 0 && options.holds == COUNTS)};
  return TWS_OK;
}

const char *reading_name(int32_t reading) {
  return (const char *const[]){"no labels", "a header and no row names", "row names and no header",
                               "a header and row names"}[reading];
}

const char *reading_flags(int32_t reading) {
  return (const char *const[]){"--no-header --no-row-names", "--header --no-row-names",
                               "--no-header --row-names", "--header --row-names"}[reading];
}
