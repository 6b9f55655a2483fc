#include "forms.h"

#include "check.h"
#include "cli/arguments.h"
#include "factors.h"
#include "labels.h"

static tws_column_kind kind_of(const data_frame *table, int32_t column, int32_t levels) {
  const census seen = frame_census(table, column);
  const bool is_marked = column < table->label_columns && table->label_columns > 1;
  const bool unnamed_labels = column == 0 && table->has_row_names && table->header_row >= 0 &&
                              !*frame_column_name(table, 0) && levels == table->rows;
  // A data.table puts a colon after each row's number.
  if (unnamed_labels)
    return is_numeric(seen) || strcmp(frame_text(table, 0, 0), "1:") == 0 ? TWS_COLUMN_UNUSED
                                                                          : TWS_COLUMN_ROW_NAMES;
  if (2 * seen.missing > table->rows) return TWS_COLUMN_UNUSED;
  return is_numeric(seen) && !is_marked ? TWS_COLUMN_NUMBERS : TWS_COLUMN_LEVELS;
}

static tws_frame frame_of(const input *from) {
  const data_frame *table = &from->data_frame;
  tws_column *columns = NEW(tws_column, table->columns);
  row_list rows = {NEW(int32_t, table->rows), table->rows};
  for (int32_t row = 0; row < rows.count; row++)
    rows.at[row] = row;
  for (int32_t column = 0; column < table->columns; column++) {
    const bool has_levels =
        column == 0 || column < table->label_columns || !is_numeric(frame_census(table, column));
    const factor levels = has_levels ? factor_of(from, column, rows) : (factor){0};
    const tws_column_kind kind = kind_of(table, column, levels.count);
    double *values = NEW(double, rows.count);
    for (int32_t row = 0; row < rows.count; row++) {
      if (kind == TWS_COLUMN_LEVELS && levels.codes)
        values[row] = levels.codes[row];
      else if (frame_value(table, row, column, FINITE_NUMBER, &values[row]) != TWS_OK)
        values[row] = (double)NAN;
    }
    columns[column] = (tws_column){kind, frame_column_name(table, column), values, {0}};
  }
  return (tws_frame){columns, table->columns, table->rows};
}

static bool holds_counts(const input *from, int32_t column) {
  double value;
  for (int32_t row = 0; row < from->data_frame.rows; row++)
    if (frame_value(&from->data_frame, row, column, FINITE_NUMBER, &value) == TWS_OK &&
        frame_value(&from->data_frame, row, column, COUNT, &value) != TWS_OK)
      return false;
  return true;
}

static const char *flags_for(const input *from, table_form plan, int32_t form) {
  if (form == TWS_TABLE_FORM)
    return text_of("--columns %s", column_arguments(from, numeric_columns(from, false)));
  return text_of("--tabulate %s%s", column_arguments(from, (column_list){plan.variables, 2}),
                 form == TWS_CASE_FORM ? ""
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
  return (table_form){
      count < 0 ? TWS_CASE_FORM : TWS_FREQUENCY_FORM, {pair.at[0], pair.at[1]}, count, -1, true};
}

// Which two of several variables to cross is not ours to guess.
_Noreturn static void refuse_third_variable(const input *from, tws_frame frame, table_form plan,
                                            int32_t third) {
  column_list variables = no_columns(from);
  for (int32_t column = 0; column < frame.column_count; column++)
    if (column == third || is_listed((column_list){plan.variables, 2}, column) ||
        (column > third && frame.columns[column].kind == TWS_COLUMN_LEVELS))
      variables.at[variables.count++] = column;
  refuse("%s has %d variables or more, such as %s; choose two to cross, as in %s", from->name,
         variables.count, column_arguments(from, variables), flags_for(from, plan, plan.form));
}

// The column of numbers that labels the rows, or -1.
static int32_t find_number_labels(const input *from, const tws_frame_reading *reading) {
  const data_frame *table = &from->data_frame;
  const int32_t column = (int32_t)reading->first_numbers;
  const bool after_row_numbers = column == 1 && counts_up(frame_census(table, 0).run, 2);
  if (column < 0 || (table->has_row_names ? !after_row_numbers : flag("--no-row-names") != NULL))
    return -1;
  column_list others = numeric_columns(from, false);
  const char *flags[2] = {reading_flags(WITH_HEADER), reading_flags(WITH_BOTH)};
  if (column > 0) {
    flags[0] = text_of("--columns %s", column_arguments(from, others));
    flags[1] = text_of("--columns %s",
                       column_arguments(from, (column_list){others.at + 1, others.count - 1}));
  }
  const bool as_labels = reading->has_number_labels;
  if (reading->label_doubt)
    warn("%s: the column '%s' is read as %s, but it may be %s, as %s; for that reading pass %s, "
         "and to keep this one, %s",
         from->name, column_name(from, column), as_labels ? "the rows' labels" : "counts",
         as_labels ? "counts" : "the rows' labels", reading->label_doubt, flags[!as_labels],
         flags[as_labels]);
  else
    note("%s: the numbers in '%s' are read as the rows' labels", from->name,
         column_name(from, column));
  return as_labels ? column : -1;
}

table_form find_form(const input *from) {
  if (flag("--tabulate")) return form_from_flags(from);
  if (flag("--columns") && flag("--count")) refuse("--count goes with --tabulate, not --columns");
  if (flag("--columns"))
    return (table_form){.form = TWS_TABLE_FORM, .labels = -1, .is_judged = true};
  const tws_frame frame = frame_of(from);
  tws_frame_reading reading;
  must(tws_frame_read(frame, flag("--count") ? column_from_flag(from, "--count") : -1, &reading));
  if (flag("--count") && reading.form != TWS_FREQUENCY_FORM)
    refuse("--count needs the two columns to cross: pass --tabulate A,B");
  table_form plan = {(int32_t)reading.form,
                     {(int32_t)reading.variables[0], (int32_t)reading.variables[1]},
                     (int32_t)reading.count,
                     -1,
                     false};
  if (reading.third_variable >= 0)
    refuse_third_variable(from, frame, plan, (int32_t)reading.third_variable);
  // Where spaces divide the cells, the two variables may be the words of one label.
  if (reading.summed >= 0 && from->data_frame.cells.delimiter == ' ')
    refuse_third_variable(from, frame, plan, (int32_t)reading.summed);
  if (reading.summed >= 0)
    warn(
        "%s: the counts are summed over '%s', which looks like a third variable; if that is meant, "
        "pass %s",
        from->name, column_name(from, (int32_t)reading.summed), flags_for(from, plan, plan.form));
  if (reading.rival >= 0)
    warn("%s: read as %s, but it may be %s, as %s; for that reading pass %s, and to keep this one, "
         "%s",
         from->name, tws_table_form_name(reading.form), tws_table_form_name(reading.rival),
         reading.rival_reason, flags_for(from, plan, (int32_t)reading.rival),
         flags_for(from, plan, plan.form));
  plan.is_judged = reading.rival >= 0;
  plan.labels = find_number_labels(from, &reading);
  return plan;
}
