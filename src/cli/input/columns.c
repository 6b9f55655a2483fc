#include "columns.h"

#include <ctype.h>

#include "cli/arguments.h"
#include "labels.h"
#include "cli/numbers.h"

column_list no_columns(const input *from) {
  return (column_list){NEW(int32_t, from->data_frame.columns + 1), 0};
}

bool is_listed(column_list list, int32_t column) {
  for (int32_t i = 0; i < list.count; i++)
    if (list.at[i] == column) return true;
  return false;
}

// As in R and pandas, row names are a column only if the header names them.
static int32_t first_numbered(const input *from) {
  const data_frame *table = &from->data_frame;
  return table->has_row_names && table->header_row >= 0 && !*frame_column_name(table, 0);
}

const char *column_name(const input *from, int32_t column) {
  const char *name = frame_column_name(&from->data_frame, column);
  return *name ? name : text_of("column %d", column + 1 - first_numbered(from));
}

static const char *for_the_shell(const char *word) {
  for (const char *at = word; *at; at++)
    if (!isalnum((unsigned char)*at) && !strchr("_.,-", *at) && !(*at & 0x80))
      return text_of("'%s'", word);
  return word;
}

static const char *name_or_number(const input *from, int32_t column) {
  const char *name = frame_column_name(&from->data_frame, column);
  return *name && !strpbrk(name, ",'") ? name : text_of("%d", column + 1 - first_numbered(from));
}

const char *column_argument(const input *from, int32_t column) {
  return for_the_shell(name_or_number(from, column));
}

const char *column_arguments(const input *from, column_list list) {
  const char *all = "";
  for (int32_t i = 0; i < list.count && i < 100; i++)
    all = text_of("%s%s%s", all, i ? "," : "", name_or_number(from, list.at[i]));
  return for_the_shell(list.count > 100 ? text_of("%s,...", all) : all);
}

static int fold(char character) {
  return character == ' ' || character == '.' ? '_' : tolower((unsigned char)character);
}

// Compares names without regard to case, and with spaces, dots and underscores alike.
static int compare_loosely(const char *label, const char *name) {
  while (*name && fold(*label) == fold(*name)) {
    label++;
    name++;
  }
  return *label || *name;
}

int32_t find_column(const input *from, const char *name) {
  // A match in the same case wins, so that y and Y can be told apart.
  for (int32_t any_case = 0; any_case < 2 && *name; any_case++) {
    int32_t found = -1;
    for (int32_t column = 0; column < from->data_frame.columns; column++) {
      if ((any_case ? compare_loosely : strcmp)(frame_column_name(&from->data_frame, column),
                                                name) != 0)
        continue;
      if (found >= 0) refuse("%s: two columns are named '%s'", from->name, name);
      found = column;
    }
    if (found >= 0) return found;
  }
  return -1;
}

// Number 1 is the column `first`.
static int32_t column_called(const input *from, const char *wanted, const char *flag_name,
                             int32_t first) {
  const int32_t named = find_column(from, wanted), count = from->data_frame.columns - first;
  if (named >= 0) return named;
  const bool numbered = *wanted && strspn(wanted, "0123456789") == strlen(wanted);
  const int64_t number = numbered ? parse_whole(wanted, flag_name, 1) : 0;
  if (numbered && number <= count) return first + (int32_t)number - 1;
  if (numbered || from->data_frame.header_row < 0)
    refuse("%s has no column '%s'; give %s a number from 1 to %d", from->name, wanted, flag_name,
           count);
  const char **names = NEW(const char *, count + 1);
  for (int32_t i = 0; i < count; i++)
    names[i] = column_name(from, first + i);
  refuse("%s has no column '%s'%s", from->name, wanted, suggestion(wanted, names));
}

// --column and --response have always counted from after the row names, even named ones. Beside a
// flag that lists columns they count as it does, and so they do for the file's last column.
int32_t column_from_flag(const input *from, const char *name) {
  const char *wanted = flag(name);
  const data_frame *table = &from->data_frame;
  const bool skips = table->has_row_names && !first_numbered(from) && !flag("--columns") &&
                     !flag("--coordinates") && !flag("--tabulate") &&
                     strtol(wanted, NULL, 10) != table->columns;
  const int32_t column = column_called(from, wanted, name, skips || first_numbered(from));
  if (skips && find_column(from, wanted) < 0 && column > 1 && table->header_row >= 0)
    warn("%s: %s %s is '%s', as the row names are not counted; for the file's column %s pass %s %s",
         from->name, name, wanted, column_name(from, column), wanted, name,
         column_argument(from, column - 1));
  return column;
}

column_list columns_from_flag(const input *from, const char *name) {
  column_list list = no_columns(from);
  for (const char *const *item = flag_items(name); *item; item++) {
    const int32_t column = column_called(from, *item, name, first_numbered(from));
    if (is_listed(list, column)) refuse("%s names '%s' twice", name, column_name(from, column));
    list.at[list.count++] = column;
  }
  return list;
}

// Such as 12%, $5, <0.1 or 3 kg.
static bool is_number_with_unit(const char *text) {
  while (*text && (strchr("<>~$ ", *text) || *text & 0x80))
    text++;
  const size_t digits = strspn(text, "0123456789.,-");
  return looks_like_number(text_of("%.*s", (int)digits, text)) &&
         !strpbrk(text + digits, "0123456789");
}

static void tell_left_out(const input *from, int32_t column, census seen) {
  const char *name = column_name(from, column), *example = frame_text(&from->data_frame, 0, column);
  for (int32_t row = 0;
       row < from->data_frame.rows && (is_missing(example) || looks_like_number(example)); row++)
    example = frame_text(&from->data_frame, row, column);
  if (seen.words == 0 && *frame_column_name(&from->data_frame, column) && !names_remarks(name))
    warn("%s: the column '%s' has no values, and is left out", from->name, name);
  else if (seen.words > 0 && !names_remarks(name) &&
           (seen.numbers > 0 || is_number_with_unit(example)))
    warn(
        "%s: the column '%s' is left out, as it holds text such as '%s'; if it is a variable, make "
        "its cells plain numbers",
        from->name, name, example);
  else if (seen.words > 0)
    note("%s: the column '%s' holds text, and is left out", from->name, name);
}

column_list numeric_columns(const input *from, bool tell) {
  column_list list = no_columns(from);
  for (int32_t column = from->data_frame.has_row_names; column < from->data_frame.columns;
       column++) {
    const census seen = frame_census(&from->data_frame, column);
    if (is_numeric(seen)) list.at[list.count++] = column;
    // Text before the first counts labels their rows.
    else if (tell && (list.count > 0 || from->data_frame.holds != COUNTS || seen.numbers > 0))
      tell_left_out(from, column, seen);
  }
  return list;
}

bool is_identifier(const input *from, int32_t column) {
  const census seen = frame_census(&from->data_frame, column);
  return names_an_identifier(frame_column_name(&from->data_frame, column)) ||
         numbers_the_rows(seen.run);
}

static column_list without(const input *from, column_list list, int32_t except) {
  column_list rest = no_columns(from);
  for (int32_t i = 0; i < list.count; i++)
    if (list.at[i] != except) rest.at[rest.count++] = list.at[i];
  return rest;
}

column_list model_columns(const input *from, int32_t except) {
  if (flag("--columns")) return without(from, columns_from_flag(from, "--columns"), except);
  if (from->data_frame.has_row_names && !first_numbered(from))
    tell_left_out(from, 0, (census){.words = frame_census(&from->data_frame, 0).words});
  const column_list all = without(from, numeric_columns(from, true), except);
  column_list kept = no_columns(from), suspects = no_columns(from);
  for (int32_t i = 0; i < all.count; i++) {
    column_list *side = is_identifier(from, all.at[i]) ? &suspects : &kept;
    side->at[side->count++] = all.at[i];
  }
  if (suspects.count == 0 || kept.count == 0) return all;
  // A first column with a name such as id is taken as the row names. A later one only gets a
  // warning.
  if (suspects.count == 1 && suspects.at[0] == 0 && names_an_index(column_name(from, 0)) &&
      !flag("--no-row-names")) {
    warn("%s: the column '%s' looks like an identifier, and is left out; to use it pass "
         "--no-row-names, and to keep it out, --columns %s",
         from->name, column_name(from, 0), column_arguments(from, kept));
    return kept;
  }
  warn("%s: %s looks like an identifier, but is used as a variable; to leave it out pass --columns "
       "%s",
       from->name, column_arguments(from, suspects), column_arguments(from, kept));
  return all;
}

double input_value(const input *from, int32_t row, int32_t column, number_kind kind) {
  double value = 0;
  if (frame_value(&from->data_frame, row, column, kind, &value) != TWS_OK)
    refuse("%s: %s", from->name, tws_error_message());
  return value;
}
