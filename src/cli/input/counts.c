#include "counts.h"

#include "cli/arguments.h"
#include "factors.h"
#include "forms.h"
#include "labels.h"

enum { ROWS = TWS_TABLE_ROWS, COLUMNS = TWS_TABLE_COLUMNS };

// A table from which rows and columns can be dropped. Both arrays go by side.
typedef struct {
  int64_t *values;
  int64_t sizes[2];
  const char **labels[2];
} crosstab;

static crosstab crosstab_of(const double *values, int64_t rows, int64_t columns,
                            const char **row_labels, const char **column_labels) {
  const crosstab table = {
      NEW(int64_t, rows * columns), {rows, columns}, {row_labels, column_labels}};
  // A larger count is refused later, once any totals have been dropped.
  for (int64_t i = 0; i < rows * columns; i++)
    table.values[i] = (int64_t)fmin(values[i], 0x1p62);
  return table;
}

static tws_counts counts_of(const crosstab *table) {
  return (tws_counts){table->values, table->sizes[ROWS], table->sizes[COLUMNS]};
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

static void drop_line(crosstab *table, tws_table_side side, int64_t line) {
  const int64_t columns = table->sizes[COLUMNS];
  for (int64_t i = 0, kept = 0; i < table->sizes[ROWS] * columns; i++)
    if ((side == TWS_TABLE_ROWS ? i / columns : i % columns) != line)
      table->values[kept++] = table->values[i];
  const size_t after = (size_t)(--table->sizes[side] - line);
  const char **labels = table->labels[side];
  if (labels) memmove(labels + line, labels + line + 1, after * sizeof *labels);
}

// Drops a line of totals that is labelled as such, or that --totals vouches for. Returns whether it
// dropped one. Only a file in table form can have an unlabelled total, or a wrong one.
static bool drop_totals(const input *from, crosstab *table, tws_table_side side,
                        bool in_table_form) {
  const char *noun = side == TWS_TABLE_ROWS ? "row" : "column", **labels = table->labels[side];
  tws_total total;
  must(tws_counts_find_total(counts_of(table), side, labels, &total));
  if (labels && in_table_form && total.mislabelled_last)
    refuse("%s: the last %s is labelled '%s' but is not the sum of the others; mend it, drop it or "
           "rename it",
           from->name, noun, labels[table->sizes[side] - 1]);
  if (total.line < 0 || !(total.labelled || (in_table_form && flag("--totals")))) return false;
  note("%s: dropped the %s, which is the sum of the others", from->name,
       labels && total.labelled ? text_of("%s '%s'", noun, labels[total.line])
                                : text_of("last %s", noun));
  drop_line(table, side, total.line);
  return true;
}

count_table read_counts(const char *path) {
  input *from = read_input(path, COUNTS);
  if (!flag("--tabulate") && !flag("--drop-missing")) refuse_several_blocks(from);
  const table_form plan = find_form(from);
  crosstab table = plan.form == TABLE_FORM ? read_table_form(from) : tabulate(from, plan);
  tws_counts_labels labels = {.names = {table.labels[ROWS], table.labels[COLUMNS]}};
  for (tws_table_side side = TWS_TABLE_ROWS; side <= TWS_TABLE_COLUMNS; side++) {
    const bool dropped =
        plan.form != CASE_FORM && drop_totals(from, &table, side, plan.form == TABLE_FORM);
    labels.no_total[side] = dropped || plan.form != TABLE_FORM;
  }
  count_table found = {counts_of(&table), 0, table.labels[ROWS], table.labels[COLUMNS]};
  if (tws_counts_review(found.counts, &labels, warnings_about(from->name)) != TWS_OK)
    refuse("%s: %s", from->name, tws_error_message());
  for (int64_t i = 0; i < found.counts.rows * found.counts.columns; i++)
    found.total += found.counts.values[i];
  return found;
}
