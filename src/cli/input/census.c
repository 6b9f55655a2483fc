#include "census.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "labels.h"
#include "cli/numbers.h"

typedef struct {
  census seen;
  bool falls;
  double last, step;
  const char *last_word;
} tally;

static tally tally_begin(void) {
  return (tally){.seen = {.rises = true,
                          .even = true,
                          .consecutive = true,
                          .round = true,
                          .years = true,
                          .sorted = true},
                 .falls = true,
                 .last_word = ""};
}

static void add_number(tally *run, double value) {
  census *seen = &run->seen;
  const double step = value - run->last;
  if (++seen->numbers == 1) seen->first = value;
  if (seen->numbers > 1) {
    seen->rises &= step > 0;
    run->falls &= step < 0;
    seen->consecutive &= fabs(step) == 1;
    seen->even &= seen->numbers == 2 || step == run->step;
  }
  seen->round &= fmod(value, 5) == 0;
  seen->years &= value >= 1800 && value <= 2100;
  seen->sum += value;
  run->last = value;
  run->step = step;
}

static void add_cell(tally *run, const char *text) {
  double value;
  if (number_from_text(text, '.', &value) || number_from_text(text, ',', &value)) {
    add_number(run, value);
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

static census tally_end(tally run) {
  census seen = run.seen;
  seen.monotone = seen.numbers >= 2 && (seen.rises || run.falls);
  seen.rises &= seen.monotone;
  seen.even &= seen.monotone && seen.numbers >= 3;
  seen.consecutive &= seen.monotone;
  seen.round &= seen.rises;
  seen.years &= seen.monotone;
  return seen;
}

census census_of_row(const cells *table, int32_t row, int32_t from) {
  tally run = tally_begin();
  for (int32_t column = from; column < table->rows[row].length; column++)
    add_cell(&run, cell_at(table, row, column));
  return tally_end(run);
}

census census_of_column(const cells *table, int32_t column, int32_t from, int32_t end) {
  tally run = tally_begin();
  for (int32_t row = from; row < end; row++)
    add_cell(&run, cell_at(table, row, column));
  return tally_end(run);
}
