#include "audit.h"

#include <ctype.h>

#include "cli/arguments.h"
#include "column_names.h"
#include "cli/numbers.h"

#define SAVE_AS_CSV "save the table as CSV, with write.csv or to_csv"

// Each block has the same row labels, under a short line of its own.
void audit_blocks(const input *from) {
  const data_frame *table = &from->data_frame;
  for (int32_t row = 2; row < table->rows && table->cells.delimiter == ' '; row++) {
    const cell_row *above = &table->cells.rows[table->first_row + row - 1];
    const bool short_line = above[0].length < above[1].length || above[-1].length < above[1].length;
    if (short_line &&
        strcmp(frame_text(table, row, 0), frame_text(table, table->header_row < 0, 0)) == 0)
      refuse("%s: line %d starts the rows again, so the table was printed in several blocks; save "
             "one two-way table, with write.csv or to_csv",
             from->name, frame_line(table, row));
  }
}

// Such as "29 (49.2)" or "29 (49%)". Where spaces divide the cells, the bracket is a cell itself.
static bool has_bracketed_percentage(const char *cell) {
  const char *bracket = cell + strspn(cell, "0123456789, ");
  if (*bracket != '(' || !isdigit((unsigned char)bracket[1])) return false;
  const char *end = bracket + 1 + strspn(bracket + 1, "0123456789. %");
  return strcmp(end, ")") == 0;
}

void audit_percentages(const input *from) {
  const data_frame *table = &from->data_frame;
  for (int32_t column = 1; column < table->columns; column++) {
    const char *cell = frame_text(table, table->rows - 1, column);
    if (has_bracketed_percentage(cell))
      refuse("%s: line %d has '%s', which looks like a percentage in brackets; delete the brackets "
             "and what they hold, and give the count of each outcome",
             from->name, frame_line(table, table->rows - 1), cell);
  }
}

// How many numbers a row of cells ends with.
static int32_t last_numbers(const cells *table, int32_t row) {
  int32_t count = 0;
  while (count < table->rows[row].length &&
         looks_like_number(cell_at(table, row, table->rows[row].length - 1 - count)))
    count++;
  return count;
}

void audit_skipped_lines(const input *from, int32_t counts) {
  const data_frame *table = &from->data_frame;
  const cells *all = &table->cells;
  const int32_t top = table->header_row < 0 ? table->first_row : table->header_row;
  const bool worded = table->header_row >= 0 && census_of_row(all, top, 1).numbers == 0;
  for (int32_t row = 0; row < all->row_count; row++) {
    const cell_row *own = &all->rows[row];
    if ((row >= top && row < table->end_row) || *cell_at(all, row, 0) == '#') continue;
    if (last_numbers(all, row) >= counts && own->length >= (counts > 1 ? counts : table->columns)) {
      if (row > top || !worded)
        refuse("%s: line %d has counts, but does not fit the table; if it is no part of it, delete "
               "it, and otherwise " SAVE_AS_CSV,
               from->name, own->line);
      warn("%s: line %d is skipped as a title, though it ends in numbers; if it is one, start it "
           "with #",
           from->name, own->line);
    }
  }
}

void audit_header(const input *from, bool in_table_form) {
  const data_frame *table = &from->data_frame;
  const cell_row *first = &table->cells.rows[table->first_row];
  int32_t texts = 0;
  if (table->header_row >= 0 || table->first_row == 0 || table->cells.delimiter != ' ' ||
      first->after_gap || first[-1].length < 2 || flag("--no-header") ||
      *cell_at(&table->cells, table->first_row - 1, 0) == '#')
    return;
  for (int32_t column = 0; column < table->columns; column++)
    texts += !is_numeric(frame_census(table, column));
  const bool may_be_title = in_table_form && texts <= table->has_row_names;
  const char *doubt =
      text_of("%s: line %d does not fit the rows, so it may be a header whose labels "
              "hold spaces; if it is a title, pass --no-header, and otherwise " SAVE_AS_CSV,
              from->name, first[-1].line);
  if (!may_be_title) refuse("%s", doubt);
  warn("%s", doubt);
}

// Whether a label ends in two numbers that stand apart, as in "drug  18  4".
static bool holds_counts(const char *label, char delimiter) {
  const char *end = label + strlen(label), *at = end;
  while (at > label && isdigit((unsigned char)at[-1]))
    at--;
  const char *gap = at;
  while (gap > label && strchr(delimiter == ' ' ? ",;|" : " |;", gap[-1]))
    gap--;
  const char *first = gap;
  while (first > label && isdigit((unsigned char)first[-1]))
    first--;
  // In prose a space follows a comma, so this one divides two cells.
  for (const char *comma = label; delimiter == ' ' && *comma; comma++)
    if (isalpha((unsigned char)*comma) && comma[1] == ',' && isalnum((unsigned char)comma[2]))
      return true;
  if (at == end || gap == at || looks_like_number(label)) return false;
  return first < gap && (delimiter == ' ' || *gap != ' ' || at - gap > 1 || first == label);
}

void audit_labels(const input *from, const char *const *labels, int64_t count) {
  for (int64_t i = 0; labels && i < count; i++) {
    if (from->data_frame.cells.delimiter == ' ' && strstr(labels[i], "…"))
      refuse("%s: the printout cuts the label '%s' short; " SAVE_AS_CSV, from->name, labels[i]);
    if (holds_counts(labels[i], from->data_frame.cells.delimiter) && !flag("--delimiter"))
      refuse("%s: the label '%s' seems to hold counts or other cells; pass the right --delimiter, "
             "or " SAVE_AS_CSV,
             from->name, labels[i]);
  }
}

static int compare_texts(const void *left, const void *right) {
  return strcmp(*(const char *const *)left, *(const char *const *)right);
}

void audit_row_labels(const input *from, const char *const *labels, int32_t count) {
  const char **sorted = NEW(const char *, count);
  if (!labels || flag("--columns")) return;
  memcpy(sorted, labels, (size_t)count * sizeof *sorted);
  qsort(sorted, (size_t)count, sizeof *sorted, compare_texts);
  for (int32_t i = 1; i < count; i++) {
    if (strcmp(sorted[i - 1], sorted[i]) != 0) continue;
    const char *columns = column_arguments(from, numeric_columns(from, false));
    if (from->data_frame.cells.delimiter == ' ')
      refuse("%s: several rows have the label '%s', so a number may be part of a label; put commas "
             "between the cells, or " SAVE_AS_CSV,
             from->name, sorted[i]);
    warn("%s: several rows have the label '%s', and are counted apart; to keep this reading, pass "
         "--columns %s",
         from->name, sorted[i], columns);
    return;
  }
}

void audit_cases(const input *from, int32_t column, const char *const *levels, int32_t count,
                 int32_t cases) {
  int32_t end_in_numbers = 0;
  for (int32_t i = 0; i < count; i++)
    end_in_numbers += strchr(levels[i], ' ') && looks_like_number(strrchr(levels[i], ' ') + 1);
  for (int32_t i = 0; i < count && from->data_frame.header_row > 0; i++)
    if (from->data_frame.cells.delimiter == ' ' && !flag("--header") &&
        strcmp(levels[i], column_name(from, column)) == 0)
      refuse("%s: '%s' is both a heading and a level, so the line above may be a header whose "
             "labels hold spaces; " SAVE_AS_CSV,
             from->name, levels[i]);
  if (end_in_numbers == cases && !flag("--tabulate"))
    refuse("%s: each row has a label of its own that ends in a number, such as '%s', so the labels "
           "seem to hold counts; pass the right --delimiter, or " SAVE_AS_CSV,
           from->name, levels[0]);
}

// Where spaces divide the cells, a word among the counts shows that the cells have slid.
static void refuse_stray_words(const input *from, column_list columns) {
  const data_frame *table = &from->data_frame;
  if (table->cells.delimiter != ' ' || flag("--columns")) return;
  for (int32_t column = 1; column < table->columns; column++) {
    const char *cell = frame_text(table, 0, column), *name = frame_column_name(table, column);
    const bool is_among = column < columns.at[0]
                              ? looks_like_number(name)
                              : column < columns.at[columns.count - 1] ||
                                    (*name && (strpbrk(cell, "0123456789") || names_a_count(name)));
    if (is_among && is_text(frame_census(table, column)) && !names_remarks(name))
      refuse("%s: '%s' stands among the counts, so labels may hold spaces; name the counts with "
             "--columns A,B,..., or " SAVE_AS_CSV,
             from->name, cell);
  }
}

// R leaves the row numbers without a heading, and a space in one label makes up for that.
static void warn_of_slid_header(const input *from, column_list columns) {
  const data_frame *table = &from->data_frame;
  const number_run first = frame_census(table, 0).run, second = frame_census(table, 1).run;
  if (table->cells.delimiter == ' ' && table->label_columns == 0 && !flag("--columns") &&
      columns.at[0] == 1 && columns.count > 2 && *frame_column_name(table, 0) && first.first == 1 &&
      counts_up(first, table->rows) && (looks_like_levels(second) || second.round))
    warn("%s: '%s' is read as counts, but it looks like labels after row numbers; to keep this "
         "reading, pass --columns %s",
         from->name, column_name(from, 1), column_arguments(from, columns));
}

void audit_count_columns(const input *from, column_list columns) {
  double value;
  refuse_stray_words(from, columns);
  const census first = frame_census(&from->data_frame, 0);
  if (columns.at[0] > 1 && first.words > 1 && first.missing > 0 && !flag("--columns"))
    warn("%s: '%s' divides the rows into groups, which may be several tables of the same cases; to "
         "test all the rows as one table, pass --columns %s",
         from->name, column_name(from, 0), column_arguments(from, columns));
  warn_of_slid_header(from, columns);
  // Fractions all down a column are no slip, but measurements or percentages.
  for (int32_t i = 0; i < columns.count && from->data_frame.rows > 3; i++) {
    int32_t fractions = 0;
    for (int32_t row = 0; row < from->data_frame.rows; row++)
      fractions +=
          frame_value(&from->data_frame, row, columns.at[i], FINITE_NUMBER, &value) == TWS_OK &&
          value != floor(value);
    if (fractions > 2)
      refuse("%s: '%s' is not a whole number in %d rows, so it is no column of counts; name those "
             "with --columns A,B,..., or count the rows by two columns with --tabulate A,B",
             from->name, column_name(from, columns.at[i]), fractions);
  }
}
