#include "census.h"

#include <string.h>
#include <strings.h>

#include "labels.h"
#include "cli/numbers.h"

typedef struct {
  census seen;
  const char *last_word;
} tally;

static tally tally_begin(void) {
  return (tally){.seen = {.sorted = true}, .last_word = ""};
}

static void add_cell(tally *run, const char *text) {
  double value;
  if (number_from_text(text, '.', &value) || number_from_text(text, ',', &value)) {
    run->seen.numbers++;
    run_add(&run->seen.run, value);
    run->seen.fractions |= strpbrk(text, ".-") != NULL;
  } else if (is_missing(text)) {
    run->seen.missing++;
  } else if (is_total(text)) {
    run->seen.totals++;
  } else {
    run->seen.words++;
    run->seen.sorted &= strcasecmp(run->last_word, text) < 0;
    run->last_word = text;
  }
}

census census_of_row(const cells *table, int32_t row, int32_t from) {
  tally run = tally_begin();
  for (int32_t column = from; column < table->rows[row].length; column++)
    add_cell(&run, cell_at(table, row, column));
  return run.seen;
}

census census_of_column(const cells *table, int32_t column, int32_t from, int32_t end) {
  tally run = tally_begin();
  for (int32_t row = from; row < end; row++)
    add_cell(&run, cell_at(table, row, column));
  return run.seen;
}
