// What makes a table of counts doubtful: totals among its counts, or nothing to test.
#include <math.h>
#include <twinstream/labels.h>

#include "counts.h"
#include "host/core/handles.h"
#include "label_words.h"

// A smaller first line is too often the sum of the others by chance.
enum { LEAST_FIRST_TOTAL = 50 };

// A table seen by its rows, or by its columns. A line is one of those.
typedef struct {
  const int64_t *values;
  int64_t lines, length;
  int64_t line_stride, cell_stride;
} table_side;

static table_side side_of(tws_counts table, tws_table_side side) {
  return side == TWS_TABLE_ROWS
             ? (table_side){table.values, table.rows, table.columns, table.columns, 1}
             : (table_side){table.values, table.columns, table.rows, 1, table.columns};
}

// As a double, so that sums cannot overflow in a table whose counts are not yet checked.
static double cell_of(table_side side, int64_t line, int64_t place) {
  return (double)side.values[line * side.line_stride + place * side.cell_stride];
}

static double line_sum(table_side side, int64_t line) {
  double sum = 0;
  for (int64_t place = 0; place < side.length; place++)
    sum += cell_of(side, line, place);
  return sum;
}

// Whether one of the label's words is in the list. With `first_only`, it must be the first word.
static bool has_word(const char *label, bool first_only, const char *list) {
  while (label && *label) {
    char word[TWS_KEY_SIZE] = "";
    size_t length = 0;
    while (tws_is_key_character(label[length]))
      length++;
    snprintf(word, sizeof word, "%.*s", (int)length, label);
    if (length > 0 && tws_label_is_among(word, list)) return true;
    if (length > 0 && first_only) break;
    label += length ? length : 1;
  }
  return false;
}

// Such as "Overall" or "All women". These count as totals only if they add up.
static bool may_name_a_total(const char *label) {
  return has_word(label, true, " total overall all n sum both combined ");
}

// "Low %" does, and the level "<5%" and the heading "n (%)" do not.
static bool names_percentages(const char *label) {
  return label && !strpbrk(label, "0123456789") && !has_word(label, false, " n no count ") &&
         (strchr(label, '%') || has_word(label, false, " pct percent percentage "));
}

static bool is_sum_of_others(table_side side, int64_t line) {
  double total = 0;
  for (int64_t place = 0; place < side.length; place++) {
    double sum = 0;
    for (int64_t other = 0; other < side.lines; other++)
      sum += cell_of(side, other, place);
    if (sum != 2 * cell_of(side, line, place)) return false;
    total += sum;
  }
  return total > 0;
}

tws_status tws_counts_find_total(tws_counts table, tws_table_side side, const char *const *labels,
                                 tws_total *total) {
  TWS_GIVEN(table.values);
  TWS_GIVEN(total);
  const table_side lines = side_of(table, side);
  const int64_t last = lines.lines - 1;
  *total = (tws_total){-1, .mislabelled_last = 0};
  for (int64_t line = last; labels && line >= 0 && total->line < 0; line--) {
    const bool is_plain = tws_label_meaning(labels[line]) == TWS_LABEL_TOTAL;
    if (!is_plain && !(last >= 2 && may_name_a_total(labels[line]))) continue;
    if (is_sum_of_others(lines, line))
      total->line = line;
    else if (line == last && is_plain)
      total->mislabelled_last = 1;
  }
  total->labelled = total->line >= 0;
  // Of two equal lines, the second is always the sum of the others, so a guess needs three.
  if (total->line < 0 && last >= 2 && is_sum_of_others(lines, last)) total->line = last;
  if (total->line < 0 && last >= 2 && line_sum(lines, 0) >= LEAST_FIRST_TOTAL &&
      is_sum_of_others(lines, 0))
    total->line = 0;
  return TWS_OK;
}

static void drop_line(tws_counts *table, int64_t *values, tws_table_side side, int64_t line,
                      const char **names) {
  for (int64_t i = 0, kept = 0; i < table->rows * table->columns; i++)
    if ((side == TWS_TABLE_ROWS ? i / table->columns : i % table->columns) != line)
      values[kept++] = values[i];
  const int64_t left = side == TWS_TABLE_ROWS ? --table->rows : --table->columns;
  if (names) memmove(names + line, names + line + 1, (size_t)(left - line) * sizeof *names);
}

static tws_status drop_percentages(tws_counts *table, int64_t *values, tws_table_side side,
                                   const char **names, tws_listener listener) {
  for (int64_t line = side_of(*table, side).lines - 1; names && line >= 0; line--) {
    if (!names_percentages(names[line])) continue;
    TWS_REQUIRE(side_of(*table, side).lines > 2,
                "'%.60s' holds percentages, and the test needs counts", names[line]);
    TWS_WARN(listener, NOTE, TWS_TEXT("dropped '%.60s', which holds percentages", names[line]), "",
             {0});
    drop_line(table, values, side, line, names);
  }
  return TWS_OK;
}

tws_status tws_counts_drop_totals(tws_counts *table, int64_t *values, tws_counts_labels *labels,
                                  tws_listener listener) {
  TWS_GIVEN(table);
  TWS_GIVEN(labels);
  TWS_REQUIRE(values == table->values, "values must be the table's own");
  if (labels->form == TWS_CASE_FORM) return TWS_OK;
  for (tws_table_side side = TWS_TABLE_ROWS; side <= TWS_TABLE_COLUMNS; side++)
    if (labels->form == TWS_TABLE_FORM && !labels->lines_are_chosen)
      TWS_TRY(drop_percentages(table, values, side, labels->names[side], listener));
  for (tws_table_side side = TWS_TABLE_ROWS; side <= TWS_TABLE_COLUMNS; side++) {
    const char *noun = side == TWS_TABLE_ROWS ? "row" : "column", **names = labels->names[side];
    tws_total total;
    TWS_TRY(tws_counts_find_total(*table, side, names, &total));
    if (labels->no_total[side] || total.line < 0 || !(total.labelled || labels->last_is_total))
      continue;
    TWS_WARN(listener, NOTE,
             TWS_TEXT("dropped the %s, which is the sum of the others",
                      names && total.labelled
                          ? TWS_TEXT("%s '%.60s'", noun, names[total.line])
                          : TWS_TEXT("%s %s", total.line ? "last" : "first", noun)),
             "", {0});
    drop_line(table, values, side, total.line, names);
    labels->no_total[side] = 1;
  }
  return TWS_OK;
}

static int64_t lines_with_counts(table_side side) {
  int64_t filled = 0;
  for (int64_t line = 0; line < side.lines; line++) {
    int64_t place = 0;
    while (place < side.length && cell_of(side, line, place) == 0)
      place++;
    filled += place < side.length;
  }
  return filled;
}

static tws_status review_totals(tws_counts table, tws_table_side side, const char *const *labels,
                                tws_listener listener) {
  const char *noun = side == TWS_TABLE_ROWS ? "row" : "column";
  tws_total total;
  TWS_TRY(tws_counts_find_total(table, side, labels, &total));
  const int64_t lines = side_of(table, side).lines;
  if (labels && total.mislabelled_last)
    TWS_WARN(listener, TOTALS,
             TWS_TEXT("the last %s is labelled '%.60s', but is not the sum of the others, and is "
                      "read as counts",
                      noun, labels[lines - 1]),
             "if it holds totals, drop it", {noun, (double)lines});
  if (total.line < 0) return TWS_OK;
  TWS_WARN(listener, TOTALS,
           total.labelled
               ? TWS_TEXT("the %s '%.60s' is the sum of the others, but is read as counts", noun,
                          labels[total.line])
               : TWS_TEXT("the %s %s is the sum of the others, but is read as counts",
                          total.line ? "last" : "first", noun),
           "if it holds totals, drop it", {noun, (double)(total.line + 1)});
  return TWS_OK;
}

// Two columns may be the events and the sizes of the groups.
static void review_denominators(tws_counts table, const char *const *labels,
                                tws_listener listener) {
  for (int64_t size = 0; size < 2 && labels && table.columns == 2; size++) {
    bool holds = tws_label_is_among(
        labels[size], " n size patients subjects participants trials atrisk denominator tested ");
    for (int64_t row = 0; row < table.rows; row++)
      holds = holds && table.values[2 * row + size] >= table.values[2 * row + 1 - size];
    // With "Y", the label "N" means no.
    if (holds && !tws_label_is_among(labels[1 - size], " y p e s w n "))
      TWS_WARN(listener, DENOMINATORS,
               TWS_TEXT("the column '%.60s' is read as those without the event, but it may be the "
                        "whole groups",
                        labels[size]),
               "if it is, subtract the events from it", {"column", (double)size + 1});
  }
}

// A long table of two columns with at most three values each is probably a row for each case.
static void review_cases(tws_counts table, tws_listener listener) {
  if (table.columns != 2 || table.rows < 16) return;
  for (int64_t column = 0; column < 2; column++) {
    int64_t levels[3], count = 0;
    for (int64_t row = 0; row < table.rows; row++) {
      int64_t level = 0;
      while (level < count && levels[level] != table.values[2 * row + column])
        level++;
      if (level == TWS_LENGTH(levels)) return;
      if (level == count) levels[count++] = table.values[2 * row + column];
    }
  }
  TWS_WARN(
      listener, DOUBTFUL_FORM,
      TWS_TEXT("read as a table of %" PRId64 " by 2 counts, but it may be a row for each case, "
               "as its columns have few different values",
               table.rows),
      "if it is, cross the two columns first", {"form", TWS_TABLE_FORM}, {"rival", TWS_CASE_FORM});
}

static bool has_one_case_a_line(table_side side) {
  for (int64_t line = 0; line < side.lines; line++)
    if (line_sum(side, line) > 1) return false;
  return true;
}

tws_status tws_counts_review(tws_counts table, const tws_counts_labels *labels,
                             tws_listener listener) {
  TWS_OPTIONS(tws_counts_labels, labels);
  TWS_TRY(tws_counts_check(table));
  const int64_t rows = lines_with_counts(side_of(table, TWS_TABLE_ROWS)),
                columns = lines_with_counts(side_of(table, TWS_TABLE_COLUMNS));
  if (rows < 2 || columns < 2) {
    TWS_WARN(listener, NOTHING_TO_TEST,
             TWS_TEXT("the table has fewer than two %s with counts, so p is always 1",
                      rows < 2 ? "rows" : "columns"),
             "", {"rows", (double)rows}, {"columns", (double)columns});
    return TWS_OK;
  }
  for (tws_table_side side = TWS_TABLE_ROWS; side <= TWS_TABLE_COLUMNS; side++)
    if (!labels->no_total[side] && labels->form == TWS_TABLE_FORM)
      TWS_TRY(review_totals(table, side, labels->names[side], listener));
  if (labels->form == TWS_CASE_FORM && (has_one_case_a_line(side_of(table, TWS_TABLE_ROWS)) ||
                                        has_one_case_a_line(side_of(table, TWS_TABLE_COLUMNS))))
    TWS_WARN(listener, NOTHING_TO_TEST,
             "each row is counted as one case, and has a level of its own, so p is always 1",
             "if the cells hold counts, make them plain numbers", {"rows", (double)rows},
             {"columns", (double)columns});
  if (labels->form != TWS_TABLE_FORM) return TWS_OK;
  if (!labels->lines_are_chosen)
    review_denominators(table, labels->names[TWS_TABLE_COLUMNS], listener);
  if (!labels->form_is_judged) review_cases(table, listener);
  return TWS_OK;
}

tws_cost tws_fisher_cost(int64_t streams, tws_counts table, int64_t replicates) {
  // Each free cell of a simulated table takes about 10 ns.
  const double cells = (double)(table.rows - 1) * (double)(table.columns - 1);
  return tws_cost_of((double)tws_imin(streams, replicates), 1e-8 * cells * (double)replicates);
}
