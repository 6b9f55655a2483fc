#include "counts.h"

#include "cli/arguments.h"
#include "factors.h"
#include "forms.h"
#include "labels.h"

enum { ROWS, COLUMNS };

// A table whose rows and columns can be dropped alike.
typedef struct {
  const double *values;
  struct {
    int32_t count;
    int64_t *offsets; // of each line into the values
    const char **labels;
  } sides[2];
} crosstab;

static crosstab crosstab_of(const double *values, int32_t rows, int32_t columns,
                            const char **row_labels, const char **column_labels) {
  const crosstab table = {
      values,
      {{rows, NEW(int64_t, rows), row_labels}, {columns, NEW(int64_t, columns), column_labels}}};
  for (int32_t side = ROWS; side <= COLUMNS; side++)
    for (int32_t line = 0; line < table.sides[side].count; line++)
      table.sides[side].offsets[line] = (int64_t)line * (side == ROWS ? columns : 1);
  return table;
}

static double cell_of(const crosstab *table, int32_t side, int32_t line, int32_t place) {
  return table->values[table->sides[side].offsets[line] + table->sides[!side].offsets[place]];
}

// A console prints a wide table in several blocks, and a three-way one in slices. Each has the same
// row labels, under a short line of its own.
static void refuse_several_blocks(const input *from) {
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

static crosstab read_table_form(const input *from) {
  report_layout(from, WITH_BOTH);
  const column_list columns =
      flag("--columns") ? columns_from_flag(from, "--columns") : numeric_columns(from, true);
  if (columns.count == 0)
    refuse("%s: it holds no numbers; to count its rows by two columns, pass --tabulate A,B",
           from->name);
  double value;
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
  const selection read = select_values(from, columns, COUNT);
  // The labels are the row names, or else the first column of text.
  int32_t stub = from->data_frame.has_row_names ? 0 : -1;
  for (int32_t column = 0; stub < 0 && column < from->data_frame.columns; column++) {
    const census seen = frame_census(&from->data_frame, column);
    if (is_text(seen) && seen.missing == 0 && !names_remarks(column_name(from, column)))
      stub = column;
  }
  const char **labels = stub < 0 ? NULL : NEW(const char *, read.rows);
  for (int32_t row = 0; labels && row < read.rows; row++)
    labels[row] = frame_text(&from->data_frame, read.source.at[row], stub);
  return crosstab_of(read.values, read.rows, read.columns, labels,
                     from->data_frame.header_row < 0 ? NULL : read.names);
}

static crosstab tabulate(input *from, table_form plan) {
  report_layout(from, WITH_HEADER);
  const bool weighted = plan.form == FREQUENCY_FORM;
  const int32_t last = from->data_frame.rows - 1;
  // In frequency form, a row that lacks a level of one variable is a grand total. A margin has
  // levels of both, and is dropped once the table is made.
  if (!*frame_text(&from->data_frame, last, plan.variables[0]) ||
      !*frame_text(&from->data_frame, last, plan.variables[1]))
    drop_summary_row(from);
  int32_t used[3] = {plan.variables[0], plan.variables[1], plan.count};
  const row_list rows = complete_rows(from, (column_list){used, 2 + weighted});
  factor variables[2];
  for (int32_t side = ROWS; side <= COLUMNS; side++) {
    variables[side] = factor_of(from, used[side], rows);
    warn_of_twin_levels(from, used[side], &variables[side]);
    if (!weighted && variables[side].count > 20 && 2 * variables[side].count > rows.count)
      warn("%s: '%s' has %d different values in %d rows, so it may be no categorical variable",
           from->name, column_name(from, used[side]), variables[side].count, rows.count);
  }
  const int64_t width = variables[COLUMNS].count, size = variables[ROWS].count * width;
  if (size > MAX_CELLS)
    refuse("%s: the table would have more cells than the limit of %d", from->name, MAX_CELLS);
  double *values = NEW(double, size);
  for (int32_t i = 0; i < rows.count; i++)
    values[variables[ROWS].codes[i] * width + variables[COLUMNS].codes[i]] +=
        weighted ? input_value(from, rows.at[i], plan.count, COUNT) : 1;
  note("%s: crossed '%s' with '%s', %s", from->name, column_name(from, used[ROWS]),
       column_name(from, used[COLUMNS]),
       weighted ? text_of("with the counts in '%s'", column_name(from, plan.count))
                : text_of("counting each of %d rows once", rows.count));
  return crosstab_of(values, variables[ROWS].count, variables[COLUMNS].count,
                     variables[ROWS].levels, variables[COLUMNS].levels);
}

static bool is_sum_of_others(const crosstab *table, int32_t side, int32_t line) {
  double total = 0;
  for (int32_t place = 0; place < table->sides[!side].count; place++) {
    double sum = 0;
    for (int32_t other = 0; other < table->sides[side].count; other++)
      sum += cell_of(table, side, other, place);
    if (sum != 2 * cell_of(table, side, line, place)) return false;
    total += sum;
  }
  return total > 0;
}

static void drop_line(crosstab *table, int32_t side, int32_t line) {
  const size_t after = (size_t)(--table->sides[side].count - line);
  int64_t *offsets = table->sides[side].offsets + line;
  memmove(offsets, offsets + 1, after * sizeof *offsets);
  const char **labels = table->sides[side].labels;
  if (labels) memmove(labels + line, labels + line + 1, after * sizeof *labels);
}

// `strict` refuses a last line that is labelled as a total and is none.
static void drop_totals(const input *from, crosstab *table, int32_t side, bool strict) {
  const char *kind = side == ROWS ? "row" : "column", **labels = table->sides[side].labels;
  const int32_t last = table->sides[side].count - 1;
  for (int32_t line = last; line >= 0 && labels; line--) {
    if (!is_total(labels[line])) continue;
    if (is_sum_of_others(table, side, line)) {
      note("%s: dropped the %s '%s', which is the sum of the others", from->name, kind,
           labels[line]);
      drop_line(table, side, line);
      return;
    }
    if (strict && line == last)
      refuse("%s: the last %s is labelled '%s' but is not the sum of the others; mend it, drop it "
             "or rename it",
             from->name, kind, labels[line]);
  }
  if (last < 2 || !strict || !is_sum_of_others(table, side, last)) return;
  if (flag("--totals")) {
    note("%s: dropped the last %s, which is the sum of the others", from->name, kind);
    drop_line(table, side, last);
  } else {
    warn("%s: the last %s is the sum of the others, but is read as counts; if it is a total, pass "
         "--totals",
         from->name, kind);
  }
}

static void warn_if_nothing_to_test(const input *from, const crosstab *table, int32_t side) {
  int32_t filled = 0;
  for (int32_t line = 0; line < table->sides[side].count; line++) {
    double sum = 0;
    for (int32_t place = 0; place < table->sides[!side].count; place++)
      sum += cell_of(table, side, line, place);
    filled += sum > 0;
  }
  if (filled < 2)
    warn("%s: the table has fewer than two %s with counts, so p is 1 whatever they are; to count "
         "the file's rows by two columns, pass --tabulate A,B",
         from->name, side == ROWS ? "rows" : "columns");
}

count_table read_counts(const char *path) {
  input *from = read_input(path, COUNTS);
  if (!flag("--tabulate") && !flag("--drop-missing")) refuse_several_blocks(from);
  const table_form plan = find_form(from);
  crosstab table = plan.form == TABLE_FORM ? read_table_form(from) : tabulate(from, plan);
  for (int32_t side = ROWS; side <= COLUMNS && plan.form != CASE_FORM; side++)
    drop_totals(from, &table, side, plan.form == TABLE_FORM);
  for (int32_t side = ROWS; side <= COLUMNS; side++)
    warn_if_nothing_to_test(from, &table, side);
  const int32_t rows = table.sides[ROWS].count, columns = table.sides[COLUMNS].count;
  int64_t *counts = NEW(int64_t, (int64_t)rows * columns);
  count_table found = {
      {counts, rows, columns}, 0, table.sides[ROWS].labels, table.sides[COLUMNS].labels};
  for (int32_t row = 0; row < rows; row++) {
    for (int32_t column = 0; column < columns; column++) {
      const double count = cell_of(&table, ROWS, row, column);
      if ((double)found.total + count > INT32_MAX)
        refuse("%s: the table's total exceeds the limit of 2147483647", from->name);
      found.total += *counts++ = (int64_t)count;
    }
  }
  return found;
}
