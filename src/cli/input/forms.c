#include "forms.h"

#include "check.h"
#include "cli/arguments.h"
#include "factors.h"
#include "labels.h"

// A wider file is not searched for variables.
enum { MAX_SEARCHED = 256, FEW_LEVELS = 12 };

typedef struct {
  column_list numeric; // could be the counts of a table
  column_list words;   // variables with text for levels
  column_list codes;   // numeric columns with few values, which repeat
  factor *factors;     // by column
  bool has_row_labels; // some text column tells all the rows apart
  int32_t named_count; // the column called Freq, n or the like, or -1
} survey_of_columns;

static survey_of_columns survey_columns(const input *from) {
  const data_frame *table = &from->data_frame;
  row_list rows = {NEW(int32_t, table->rows), table->rows};
  for (int32_t row = 0; row < rows.count; row++)
    rows.at[row] = row;
  survey_of_columns seen = {
      no_columns(from), no_columns(from), no_columns(from), NEW(factor, table->columns), false, -1};
  column_list texts = no_columns(from);
  for (int32_t column = 0; column < table->columns && column < MAX_SEARCHED; column++) {
    const char *name = frame_column_name(table, column);
    const census cells_seen = frame_census(table, column);
    const int32_t levels = (seen.factors[column] = factor_of(from, column, rows)).count;
    const bool repeats = levels >= 2 && levels < rows.count, numeric = is_numeric(cells_seen);
    const bool unnamed_labels =
        column == 0 && table->has_row_names && table->header_row >= 0 && !*name;
    seen.has_row_labels |=
        !numeric && levels == rows.count && !names_an_identifier(name) && !names_remarks(name);
    if ((unnamed_labels && !repeats) || names_remarks(name) || 2 * cells_seen.missing > rows.count)
      continue;
    if (!numeric) texts.at[texts.count++] = column;
    if (!numeric && repeats) seen.words.at[seen.words.count++] = column;
    if (!numeric || (is_identifier(from, column) && !repeats)) continue;
    seen.numeric.at[seen.numeric.count++] = column;
    if (names_a_count(name) && seen.named_count < 0)
      seen.named_count = column;
    else if (repeats && levels <= FEW_LEVELS)
      seen.codes.at[seen.codes.count++] = column;
  }
  // In a sparse table, no level need come twice.
  if (texts.count == 2 && seen.numeric.count <= 1) seen.words = texts;
  return seen;
}

// The likeliest two variables and counts: text before numbers, and otherwise from the left.
static table_form propose(const survey_of_columns *seen) {
  table_form plan = {TABLE_FORM, {-1, -1}, seen->named_count};
  int32_t found = 0;
  for (int32_t i = 0; i < seen->words.count && found < 2; i++)
    plan.variables[found++] = seen->words.at[i];
  for (int32_t i = 0; i < seen->codes.count && found < 2; i++)
    plan.variables[found++] = seen->codes.at[i];
  if (found < 2) return (table_form){TABLE_FORM, {-1, -1}, -1};
  if (plan.variables[0] > plan.variables[1])
    plan = (table_form){TABLE_FORM, {plan.variables[1], plan.variables[0]}, plan.count};
  int32_t spare = 0, last = -1;
  for (const int32_t *at = seen->numeric.at; at < seen->numeric.at + seen->numeric.count; at++) {
    if (*at == plan.variables[0] || *at == plan.variables[1]) continue;
    spare++;
    last = *at;
  }
  if (plan.count < 0 && spare == 1) plan.count = last;
  return plan;
}

static bool pairs_are_distinct(const factor *a, const factor *b, int32_t rows) {
  if ((int64_t)a->count * b->count > MAX_CELLS) return false;
  bool *taken = NEW(bool, (int64_t)a->count * b->count);
  for (int32_t row = 0; row < rows; row++) {
    bool *cell = &taken[a->codes[row] * b->count + b->codes[row]];
    if (*cell) return false;
    *cell = true;
  }
  return true;
}

static bool holds_counts(const input *from, int32_t column) {
  double value;
  for (int32_t row = 0; column >= 0 && row < from->data_frame.rows; row++)
    if (frame_value(&from->data_frame, row, column, FINITE_NUMBER, &value) == TWS_OK &&
        (value < 0 || value != floor(value)))
      return false;
  return column >= 0;
}

static judgement judge(const input *from, const survey_of_columns *seen, table_form plan) {
  const factor *a = &seen->factors[plan.variables[0]], *b = &seen->factors[plan.variables[1]];
  const int32_t rows = from->data_frame.rows;
  const int64_t combinations = (int64_t)a->count * b->count;
  const bool distinct = pairs_are_distinct(a, b, rows), counted = holds_counts(from, plan.count);
  const bool worded = seen->words.count >= 2, labelled = seen->has_row_labels;
  const bool long_and_narrow = rows >= 8 && rows >= 2 * from->data_frame.columns;
  const bool every_pair_once = distinct && combinations == rows;

  // clang-format off
  const clue clues[] = {
    {"its columns are numbers", true, {0, -4, -4}},
    {"as a table it would have one column", seen->numeric.count < 2, {-30, 0, 0}},
    {"it has two columns of text", worded && !labelled && !distinct, {0, 9, 12}},
    {"it has one more column, of whole numbers", worded && !labelled && !distinct && counted, {0, 1, 0}},
    {"a column is named as counts", counted && plan.count == seen->named_count && !labelled && (distinct || worded || seen->numeric.count <= 3), {0, 10, 0}},
    {"no pair of levels comes twice", counted && distinct && worded, {0, 10, 0}},
    {"two columns hold every pair of their levels once", counted && every_pair_once && !labelled, {0, 3, 0}},
    {"two columns hold every pair of their levels once", counted && every_pair_once && seen->words.count == 1, {0, 6, 0}},
    {"labels come more than once", seen->words.count == 1 && !labelled && !distinct, {0, 0, 2}},
    {"it has many rows, with few different values", long_and_narrow && !distinct && !labelled && seen->words.count == 0, {0, 0, 2}},
  };
  // clang-format on
  return weigh(clues, TWS_LENGTH(clues), (const bool[MAX_READINGS]){true, counted, true});
}

static const char *flags_for(const input *from, table_form plan, int32_t form) {
  if (form == TABLE_FORM)
    return text_of("--columns %s", column_arguments(from, numeric_columns(from, false)));
  return text_of("--tabulate %s%s", column_arguments(from, (column_list){plan.variables, 2}),
                 form == CASE_FORM ? ""
                                   : text_of(" --count %s", column_argument(from, plan.count)));
}

static table_form form_from_flags(const input *from) {
  const column_list pair = columns_from_flag(from, "--tabulate");
  if (pair.count != 2) refuse("--tabulate needs two columns, as in --tabulate exposed,ill");
  if (flag("--columns")) refuse("--tabulate and --columns cannot both be given");
  const int32_t count = flag("--count") ? column_from_flag(from, "--count") : -1;
  if (is_listed(pair, count)) refuse("--count names a column that --tabulate has too");
  for (int32_t column = 0; column < from->data_frame.columns && count < 0; column++) {
    const char *name = frame_column_name(&from->data_frame, column);
    if (names_a_count(name) && !is_listed(pair, column) &&
        is_numeric(frame_census(&from->data_frame, column)) && holds_counts(from, column))
      warn("%s: each row is counted once; if '%s' holds the counts, pass --count %s", from->name,
           name, column_argument(from, column));
  }
  return (table_form){count < 0 ? CASE_FORM : FREQUENCY_FORM, {pair.at[0], pair.at[1]}, count};
}

table_form find_form(const input *from) {
  static const char *const names[] = {"a table of counts", "a row for each cell",
                                      "a row for each case"};
  if (flag("--tabulate")) return form_from_flags(from);
  if (flag("--columns") && flag("--count")) refuse("--count goes with --tabulate, not --columns");
  if (flag("--columns")) return (table_form){.form = TABLE_FORM};
  survey_of_columns seen = survey_columns(from);
  if (flag("--count")) seen.named_count = column_from_flag(from, "--count");
  table_form plan = propose(&seen);
  if (flag("--count") && (seen.words.count != 2 || plan.variables[0] < 0))
    refuse("--count needs the two columns to cross: pass --tabulate A,B");
  if (plan.variables[0] < 0) return plan;
  const judgement found =
      flag("--count") ? (judgement){FREQUENCY_FORM, -1, ""} : judge(from, &seen, plan);
  plan.form = found.best;
  // Which two of several variables to cross is not ours to guess.
  column_list variables = seen.words;
  for (int32_t i = 0; i < seen.codes.count && seen.words.count < 2; i++)
    if (plan.form != FREQUENCY_FORM || seen.codes.at[i] != plan.count)
      variables.at[variables.count++] = seen.codes.at[i];
  if (plan.form != TABLE_FORM && variables.count > 2)
    refuse("%s has %d variables, %s; choose two to cross, as in %s", from->name, variables.count,
           column_arguments(from, variables), flags_for(from, plan, plan.form));
  if (found.rival >= 0)
    warn("%s: read as %s, but it may be %s, as %s; for that reading pass %s, and to keep this one, "
         "%s",
         from->name, names[found.best], names[found.rival], found.rival_reason,
         flags_for(from, plan, found.rival), flags_for(from, plan, found.best));
  return plan;
}
