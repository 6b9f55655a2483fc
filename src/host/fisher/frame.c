// tws_frame_read: which form of a contingency table a data frame has.
#include "column_names.h"
#include "evidence.h"
#include "host/core/call.h"
#include "number_labels.h"
#include "number_runs.h"

// A wider frame is searched for variables in its first MAX_SEARCHED columns alone. A column of
// numbers may be a variable if it has at most FEW_LEVELS values.
enum { MAX_SEARCHED = 256, FEW_LEVELS = 12 };

typedef struct {
  int64_t at[MAX_SEARCHED], count;
} column_list;

typedef struct {
  column_list numeric; // could be the counts of a table
  column_list words;   // variables with text for levels
  column_list codes;   // numeric columns with few values, which repeat
  int64_t levels[MAX_SEARCHED];
  bool has_row_labels; // some text column tells all the rows apart
  int64_t named_count; // the column called Freq, n or the like, or -1
} survey_of_columns;

static void append(column_list *list, int64_t column) {
  list->at[list->count++] = column;
}

typedef struct {
  double first, second;
} pair;

static int compare_pairs(const void *left, const void *right) {
  const pair *a = left, *b = right;
  if (a->first != b->first) return a->first < b->first ? -1 : 1;
  return (a->second > b->second) - (a->second < b->second);
}

// How many different pairs of values two columns have. `room` has a pair for each row.
static int64_t count_pairs(tws_frame frame, int64_t first, int64_t second, pair *room) {
  int64_t different = 1;
  // All that is missing is one level.
  for (int64_t row = 0; row < frame.rows; row++)
    room[row] = (pair){fmin(frame.columns[first].values[row], HUGE_VAL),
                       fmin(frame.columns[second].values[row], HUGE_VAL)};
  qsort(room, (size_t)frame.rows, sizeof *room, compare_pairs);
  for (int64_t row = 1; row < frame.rows; row++)
    different += compare_pairs(&room[row - 1], &room[row]) != 0;
  return different;
}

static bool is_identifier(const tws_column *column, int64_t rows) {
  number_run run = {0};
  for (int64_t row = 0; row < rows; row++)
    if (!isnan(column->values[row])) run_add(&run, column->values[row]);
  return names_an_identifier(column->name) || numbers_the_rows(run);
}

static void survey_columns(tws_frame frame, pair *room, survey_of_columns *seen) {
  column_list texts = {0};
  seen->named_count = -1;
  for (int64_t i = 0; i < frame.column_count && i < MAX_SEARCHED; i++) {
    const tws_column *column = &frame.columns[i];
    seen->has_row_labels |= column->kind == TWS_COLUMN_ROW_NAMES;
    if (column->kind > TWS_COLUMN_LEVELS || names_remarks(column->name)) continue;
    const int64_t levels = seen->levels[i] = count_pairs(frame, i, i, room);
    const bool repeats = levels >= 2 && levels < frame.rows;
    if (column->kind == TWS_COLUMN_LEVELS) {
      seen->has_row_labels |= levels == frame.rows && !names_an_identifier(column->name);
      append(&texts, i);
      if (repeats) append(&seen->words, i);
      continue;
    }
    if (!repeats && is_identifier(column, frame.rows)) continue;
    append(&seen->numeric, i);
    // pandas calls a column without a name 0.
    const bool is_series = i >= 2 && i == frame.column_count - 1 &&
                           strcmp(column->name, "0") == 0 &&
                           !strpbrk(column[-1].name, "0123456789");
    if ((names_a_count(column->name) || is_series) && seen->named_count < 0)
      seen->named_count = i;
    else if (repeats && levels <= FEW_LEVELS)
      append(&seen->codes, i);
  }
  // In a sparse table, no level need come twice.
  if (texts.count == 2 && seen->numeric.count <= 1) seen->words = texts;
}

// The likeliest two variables and counts: text before numbers, and otherwise from the left.
static bool propose(const survey_of_columns *seen, tws_frame_reading *reading) {
  column_list found = seen->words;
  for (int64_t i = 0; i < seen->codes.count; i++)
    if (seen->codes.at[i] != seen->named_count) append(&found, seen->codes.at[i]);
  if (found.count < 2) return false;
  reading->variables[0] = tws_imin(found.at[0], found.at[1]);
  reading->variables[1] = tws_imax(found.at[0], found.at[1]);
  int64_t spare = 0, last = -1;
  for (const int64_t *at = seen->numeric.at; at < seen->numeric.at + seen->numeric.count; at++) {
    if (*at == found.at[0] || *at == found.at[1]) continue;
    spare++;
    last = *at;
  }
  reading->count = seen->named_count < 0 && spare == 1 ? last : seen->named_count;
  return true;
}

// Whether the rows rise by the first column, and within each of its levels by the second.
static bool is_sorted_by(tws_frame frame, int64_t first, int64_t second) {
  const double *major = frame.columns[first].values, *minor = frame.columns[second].values;
  for (int64_t row = 1; row < frame.rows; row++)
    if (!(compare_pairs(&(pair){major[row - 1], minor[row - 1]}, &(pair){major[row], minor[row]}) <
          0))
      return false;
  return true;
}

static bool is_binary(const tws_column *column, int64_t rows) {
  for (int64_t row = 0; row < rows; row++)
    if (column->values[row] < 0 || column->values[row] > 1) return false;
  return true;
}

static judgement judge(tws_frame frame, const survey_of_columns *seen,
                       const tws_frame_reading *plan, pair *room) {
  const int64_t rows = frame.rows, *variables = plan->variables;
  const bool distinct = count_pairs(frame, variables[0], variables[1], room) == rows,
             counted = plan->count >= 0 && tws_holds_counts(&frame.columns[plan->count], rows);
  const bool worded = seen->words.count >= 2, labelled = seen->has_row_labels;
  const int64_t pairs = seen->levels[variables[0]] * seen->levels[variables[1]];
  const bool long_and_narrow =
      (rows >= 8 && rows >= 2 * frame.column_count) || (seen->numeric.count == 2 && pairs < rows);
  const bool every_pair_once = distinct && pairs == rows;
  const bool sorted = is_sorted_by(frame, variables[0], variables[1]) ||
                      is_sorted_by(frame, variables[1], variables[0]);
  const bool binary = rows >= 8 && seen->numeric.count == 2 && seen->words.count == 0 &&
                      is_binary(&frame.columns[variables[0]], rows) &&
                      is_binary(&frame.columns[variables[1]], rows);

  // clang-format off
  const clue clues[] = {
    {"its columns are numbers", true, {0, -4, -4}},
    {"as a table it would have one column", seen->numeric.count < 2, {-30, 0, 0}},
    {"it has two columns of text", worded && !labelled && !distinct, {0, 9, 12}},
    {"it has one more column, of whole numbers", worded && !labelled && !distinct && counted, {0, 1, 0}},
    {"a column is named as counts", counted && plan->count == seen->named_count && !labelled && (distinct || worded || seen->numeric.count <= 3), {0, 10, 0}},
    {"no pair of levels comes twice", counted && distinct && worded, {0, 10, 0}},
    {"two columns list each combination of their values once", counted && every_pair_once && !labelled, {0, 3, 0}},
    {"two columns list each combination of their values once", counted && every_pair_once && seen->words.count == 1, {0, 6, 0}},
    {"a label and a code tell the rows apart", counted && distinct && !every_pair_once && seen->words.count == 1 && !labelled, {0, 6, 0}},
    {"two columns list combinations of their values in order", counted && sorted && !every_pair_once && !labelled && seen->words.count == 0 && seen->numeric.count == 3, {0, 2, 0}},
    {"it has many rows, and only the values 0 and 1", binary && !labelled, {0, 0, 3}},
    {"labels come more than once", seen->words.count == 1 && !labelled && !distinct, {0, 0, 2}},
    {"it has many rows, with few different values", long_and_narrow && !distinct && !labelled && seen->words.count == 0, {0, 0, 2}},
  };
  // clang-format on
  return weigh(clues, TWS_LENGTH(clues), (const bool[MAX_READINGS]){true, counted, true});
}

static int64_t third_variable(const survey_of_columns *seen, const tws_frame_reading *reading) {
  column_list variables = seen->words;
  for (int64_t i = 0; i < seen->codes.count && seen->words.count < 2; i++)
    if (reading->form != TWS_FREQUENCY_FORM || seen->codes.at[i] != reading->count)
      append(&variables, seen->codes.at[i]);
  return variables.count > 2 ? variables.at[2] : -1;
}

// A column of codes that tells apart rows with the same two levels, or -1. Cases often have further
// columns, so there it counts only if the first variable's level decides the second's.
static int64_t summed_variable(tws_frame frame, const survey_of_columns *seen,
                               const tws_frame_reading *reading, pair *room) {
  const int64_t *variables = reading->variables;
  const int64_t pairs = count_pairs(frame, variables[0], variables[1], room);
  if (pairs == frame.rows || (reading->form == TWS_CASE_FORM && pairs > seen->levels[variables[0]]))
    return -1;
  for (const int64_t *at = seen->codes.at; at < seen->codes.at + seen->codes.count; at++)
    if (*at != variables[0] && *at != variables[1] && *at != reading->count) return *at;
  return -1;
}

static tws_status check_frame(tws_frame frame) {
  TWS_GIVEN(frame.columns);
  TWS_REQUIRE(frame.rows > 0 && frame.column_count > 0, "the frame is empty");
  for (const tws_column *at = frame.columns; at < frame.columns + frame.column_count; at++)
    TWS_REQUIRE((uint64_t)at->kind <= TWS_COLUMN_UNUSED && at->name &&
                    (at->values || at->kind > TWS_COLUMN_LEVELS),
                "column %" PRId64 " needs a kind, a name and values",
                (int64_t)(at - frame.columns) + 1);
  return TWS_OK;
}

tws_status tws_frame_read(tws_frame frame, int64_t count, tws_frame_reading *reading) {
  TWS_GIVEN(reading);
  TWS_TRY(check_frame(frame));
  TWS_REQUIRE(count >= -1 && count < frame.column_count, "count is %" PRId64, count);
  survey_of_columns seen = {0};
  pair *room;
  TWS_ALLOCATE(room, frame.rows);
  *reading = (tws_frame_reading){TWS_TABLE_FORM,      -1,          "", {-1, -1}, -1, -1,
                                 .first_numbers = -1, .summed = -1};
  survey_columns(frame, room, &seen);
  if (count >= 0) seen.named_count = count;
  if ((count < 0 || seen.words.count == 2) && propose(&seen, reading)) {
    const judgement found =
        count >= 0 ? (judgement){TWS_FREQUENCY_FORM, -1, ""} : judge(frame, &seen, reading, room);
    reading->form = found.best;
    reading->rival = found.rival;
    reading->rival_reason = found.rival_reason;
  }
  if (reading->form != TWS_TABLE_FORM)
    reading->summed = summed_variable(frame, &seen, reading, room);
  free(room);
  if (reading->form == TWS_TABLE_FORM)
    tws_judge_number_labels(frame, reading);
  else
    reading->third_variable = third_variable(&seen, reading);
  return TWS_OK;
}

const char *tws_table_form_name(int64_t form) {
  static const char *const names[] = {"a table of counts", "a row for each cell",
                                      "a row for each case"};
  return form >= 0 && form < TWS_LENGTH(names) ? names[form] : NULL;
}

static const char *name_of(tws_frame frame, int64_t column) {
  return column >= 0 && column < frame.column_count ? frame.columns[column].name : "";
}

tws_status tws_frame_review(tws_frame frame, const tws_frame_reading *reading,
                            tws_listener listener) {
  TWS_GIVEN(reading);
  TWS_TRY(check_frame(frame));
  TWS_REQUIRE(tws_table_form_name(reading->form) &&
                  (reading->rival < 0 || tws_table_form_name(reading->rival)),
              "the reading is not one from tws_frame_read");
  if (reading->third_variable >= 0)
    return TWS_REFUSE(TWS_ERROR_ARGUMENT, THIRD_VARIABLE,
                      TWS_TEXT("it has 3 variables or more, such as '%.60s', '%.60s' and '%.60s'",
                               name_of(frame, reading->variables[0]),
                               name_of(frame, reading->variables[1]),
                               name_of(frame, reading->third_variable)),
                      "choose two to cross", {"column", (double)reading->third_variable + 1});
  if (reading->rival >= 0)
    TWS_WARN(listener, DOUBTFUL_FORM,
             TWS_TEXT("read as %s, but it may be %s, as %s", tws_table_form_name(reading->form),
                      tws_table_form_name(reading->rival), reading->rival_reason),
             "to settle it, make the two-way table of counts yourself, and pass that",
             {"form", (double)reading->form}, {"rival", (double)reading->rival});
  if (reading->summed >= 0)
    TWS_WARN(listener, THIRD_VARIABLE,
             TWS_TEXT("the counts are summed over '%.60s', which looks like a third variable",
                      name_of(frame, reading->summed)),
             "if that is meant, drop the column", {"column", (double)reading->summed + 1});
  if (reading->label_doubt)
    TWS_WARN(listener, NUMBER_LABELS,
             TWS_TEXT("the column '%.60s' is read as %s, but it may be %s, as %s",
                      name_of(frame, reading->first_numbers),
                      reading->has_number_labels ? "the rows' labels" : "counts",
                      reading->has_number_labels ? "counts" : "the rows' labels",
                      reading->label_doubt),
             "to settle it, pass a matrix that holds the counts alone",
             {"column", (double)reading->first_numbers + 1});
  return TWS_OK;
}
