#include "number_labels.h"

#include <twinstream/labels.h>

#include "check.h"
#include "column_names.h"
#include "evidence.h"
#include "number_runs.h"

enum { AS_COUNTS, AS_LABELS };

static bool is_binary_level(const char *label) {
  return tws_label_is_among(
      label, " yes no y n true false male female m f pos neg positive negative alive "
             "dead died survived success failure present absent ");
}

// Such as 0, 2.5 or 10-19, or R's X0.
static bool is_numeral(const char *label) {
  label += *label == 'X' || *label == '-';
  return *label >= '0' && *label <= '9';
}

static int compare_names(const char *first, const char *second) {
  char keys[2][TWS_KEY_SIZE];
  tws_label_key(first, keys[0]);
  tws_label_key(second, keys[1]);
  return strcmp(keys[0], keys[1]);
}

static const char *last_word(const char *name) {
  const char *word = name + strlen(name);
  while (word > name && tws_is_key_character(word[-1]))
    word--;
  return word;
}

static size_t common_start(const char *first, const char *second) {
  size_t length = 0;
  while (first[length] && first[length] == second[length])
    length++;
  return length;
}

// The columns of numbers after the first.
typedef struct {
  int64_t count, binary_levels, numerals;
  const char *first_name;
  size_t stem; // how many characters all their names start with alike
  bool sorted, whole;
} other_columns;

bool tws_holds_counts(const tws_column *column, int64_t rows) {
  for (int64_t row = 0; row < rows; row++)
    if (column->values[row] < 0 || column->values[row] > floor(column->values[row])) return false;
  return true;
}

static other_columns look_after(tws_frame frame, const tws_column *first) {
  other_columns seen = {.first_name = "", .stem = SIZE_MAX, .sorted = true, .whole = true};
  const char *previous = "";
  for (const tws_column *at = first + 1; at < frame.columns + frame.column_count; at++) {
    if (at->kind != TWS_COLUMN_NUMBERS || tws_label_meaning(at->name) == TWS_LABEL_TOTAL) continue;
    if (seen.count++ == 0) seen.first_name = at->name;
    seen.binary_levels += is_binary_level(at->name);
    seen.numerals += is_numeral(at->name);
    if (common_start(seen.first_name, at->name) < seen.stem)
      seen.stem = common_start(seen.first_name, at->name);
    seen.sorted = seen.sorted && compare_names(previous, at->name) < 0;
    seen.whole = seen.whole && tws_holds_counts(at, frame.rows);
    previous = at->name;
  }
  return seen;
}

void tws_judge_number_labels(tws_frame frame, tws_frame_reading *reading) {
  const tws_column *first = frame.columns, *end = first + frame.column_count;
  while (first < end && first->kind == TWS_COLUMN_UNUSED)
    first++;
  if (first == end || first->kind != TWS_COLUMN_NUMBERS || !*first->name || is_numeral(first->name))
    return;
  const other_columns others = look_after(frame, first);
  number_run run = {0};
  for (int64_t row = 0; row < frame.rows; row++)
    if (!isnan(first->values[row])) run_add(&run, first->values[row]);
  const bool has_own_stem = others.stem >= 3 && common_start(first->name, others.first_name) < 2;

  // clang-format off
  const clue clues[] = {
    {"nothing clearly marks the numbers as labels", true, {0, -4}},
    {"the first column looks like levels", looks_like_levels(run) || run.round, {0, 2}},
    {"the first column looks like years or row numbers", run.years || counts_up(run, 4), {0, 4}},
    {"the first column's numbers are no counts", run.monotone && !tws_holds_counts(first, frame.rows) && others.whole, {0, 6}},
    {"the first column is named as a variable", names_a_factor(first->name) || (names_a_factor(last_word(first->name)) && !names_a_factor(last_word(others.first_name)) && run.monotone), {0, 6}},
    {"the other columns are the two levels of one variable", others.count == 2 && others.binary_levels == 2 && !is_binary_level(first->name) && run.monotone, {0, 4}},
    {"the other columns are named by numbers", others.numerals == others.count, {0, run.monotone ? 8 : 2}},
    {"the other columns are named alike", has_own_stem && run.monotone, {0, 3}},
    {"pandas sorts labels, and the first column's name is out of order", run.rises && others.sorted && compare_names(first->name, others.first_name) > 0, {0, 1}},
  };
  // clang-format on
  const judgement found =
      weigh(clues, TWS_LENGTH(clues), (const bool[MAX_READINGS]){true, others.count >= 2});
  reading->has_number_labels = found.best == AS_LABELS;
  if (found.rival >= 0) reading->label_doubt = found.rival_reason;
  if (found.rival >= 0 || found.best == AS_LABELS) reading->first_numbers = first - frame.columns;
}
