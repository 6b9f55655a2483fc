// Reading a file into a sheet, and taking columns from it.
#include "files.h"

#include <ctype.h>
#include <errno.h>
#include <sys/stat.h>

#include "cli/arguments.h"
#include "cli/team.h"

enum { LARGEST_TEXT = 256 << 20 };

static void read_all(FILE *file, int64_t limit, contents *whole) {
  struct stat facts;
  const bool sized = fstat(fileno(file), &facts) == 0 && S_ISREG(facts.st_mode);
  // Untouched pages cost nothing, so a pipe gets room for the limit.
  const int64_t room = sized ? facts.st_size : least(limit, 4LL * LARGEST_TEXT);
  whole->size = room;
  if (room <= limit) {
    whole->bytes = NEW(char, room + 1);
    whole->size = (int64_t)fread(whole->bytes, 1, (size_t)room + 1, file);
  }
  if (ferror(file)) refuse("cannot read %s: %s", whole->name, strerror(errno));
  if (whole->size > least(room, limit))
    refuse("%s is larger than the limit of %" PRId64 " MiB", whole->name, least(room, limit) >> 20);
}

contents read_contents(const char *path, int64_t limit) {
  const bool standard = strcmp(path, "-") == 0;
  contents whole = {.name = standard ? "standard input" : path};
  if (team_rank() == 0) {
    FILE *file = standard ? stdin : fopen(path, "re");
    if (!file) refuse("cannot read %s: %s", path, strerror(errno));
    read_all(file, limit, &whole);
    if (!standard) fclose(file);
  }
  team_broadcast(&whole.size, sizeof whole.size, 0);
  if (team_rank() != 0) whole.bytes = NEW(char, whole.size);
  team_broadcast(whole.bytes, whole.size, 0);
  return whole;
}

static verdict verdict_from(const char *yes, const char *no) {
  if (flag(yes) && flag(no)) refuse("%s and %s cannot both be given", yes, no);
  return flag(yes) ? YES : flag(no) ? NO : UNSURE;
}

static void check(const input *from, tws_status status) {
  if (status != TWS_OK) refuse("%s: %s", from->name, tws_error_message());
}

input *parse_input(contents file, sheet_options wanted) {
  static const char *const delimiters[] = {"comma", "semicolon", "tab", "bar", "space", ",",
                                           ";",     "\t",        "|",   " ",   NULL};
  static const char *const marks[] = {"point", "comma", ".", ",", NULL};
  wanted.header = verdict_from("--header", "--no-header");
  wanted.row_names = verdict_from("--row-names", "--no-row-names");
  wanted.delimiter = ",;\t| ,;\t| "[choice_flag("--delimiter", delimiters, 10)];
  wanted.decimal = ".,.,"[choice_flag("--decimal", marks, 4)];
  if (file.size > LARGEST_TEXT)
    refuse("%s is larger than the limit of 256 MiB for text", file.name);
  input *from = NEW(input, 1);
  from->name = file.name;
  check(from, sheet_parse(file.bytes, (size_t)file.size, wanted, &from->sheet));
  for (const char *line = from->sheet.notes; strchr(line, '\n'); line = strchr(line, '\n') + 1)
    note("%s: %.*s", from->name, (int)strcspn(line, "\n"), line);
  return from;
}

input *read_input(const char *path, sheet_options wanted) {
  return parse_input(read_contents(path, LARGEST_TEXT), wanted);
}

double input_value(const input *from, int32_t row, int32_t column, bool infinite) {
  double value = 0;
  check(from, sheet_value(&from->sheet, row, column, infinite, &value));
  return value;
}

double *input_column(const input *from, int32_t column) {
  double *values = NEW(double, from->sheet.rows);
  for (int32_t row = 0; row < from->sheet.rows; row++)
    values[row] = input_value(from, row, column, false);
  return values;
}

double *input_matrix(const input *from, int32_t skipped) {
  double *values = NEW(double, (int64_t)from->sheet.rows * from->sheet.columns), *next = values;
  for (int32_t row = 0; row < from->sheet.rows; row++)
    for (int32_t column = 0; column < from->sheet.columns; column++)
      if (column != skipped) *next++ = input_value(from, row, column, false);
  return values;
}

// In any case, and with spaces or dots for underscores.
static int compare_loosely(const char *label, const char *name) {
  while (*name && (tolower((unsigned char)*label) == tolower((unsigned char)*name) ||
                   (*name == '_' && (*label == ' ' || *label == '.')))) {
    label++;
    name++;
  }
  return *label || *name;
}

int32_t find_column(const input *from, const char *name) {
  // A match in the same case wins, so that y and Y can be told apart.
  for (int32_t any_case = 0; any_case < 2 && from->sheet.header_row >= 0; any_case++) {
    int32_t found = -1;
    for (int32_t column = 0; column < from->sheet.columns; column++) {
      if ((any_case ? compare_loosely : strcmp)(sheet_column_name(&from->sheet, column), name) != 0)
        continue;
      if (found >= 0) refuse("%s: two columns are named '%s'", from->name, name);
      found = column;
    }
    if (found >= 0) return found;
  }
  return -1;
}

const char **column_names(const input *from) {
  const char **names = NEW(const char *, from->sheet.columns + 1);
  for (int32_t column = 0; column < from->sheet.columns; column++)
    names[column] = from->sheet.header_row >= 0 ? sheet_column_name(&from->sheet, column)
                                                : text_of("column %d", column + 1);
  return names;
}

int32_t column_from_flag(const input *from, const char *name) {
  const char *wanted = flag(name);
  const int32_t named = find_column(from, wanted);
  if (named >= 0) return named;
  const bool numbered = strspn(wanted, "0123456789") == strlen(wanted);
  const int64_t number = numbered ? parse_whole(wanted, name, 1) : 0;
  if (numbered && number <= from->sheet.columns) return (int32_t)number - 1;
  if (numbered || from->sheet.header_row < 0)
    refuse("%s has no column '%s'; give %s a number from 1 to %d", from->name, wanted, name,
           from->sheet.columns);
  refuse("%s has no column '%s'%s", from->name, wanted, suggestion(wanted, column_names(from)));
}
