#include "points.h"

#include "cli/arguments.h"
#include "labels.h"
#include "selection.h"

static column_list pair_of(const input *from, int32_t x, int32_t y) {
  column_list pair = no_columns(from);
  pair.at[0] = x;
  pair.at[1] = y;
  pair.count = x >= 0 && y >= 0 ? 2 : 0;
  return pair;
}

static int32_t column_for(const input *from, axis_kind axis, bool degrees) {
  int32_t found = -1;
  for (int32_t column = from->sheet.has_row_names; column < from->sheet.columns; column++) {
    const coordinate_name name = coordinate_named(sheet_column_name(&from->sheet, column));
    if (name.axis != axis || name.degrees != degrees) continue;
    if (found >= 0)
      refuse("%s: both '%s' and '%s' look like the same coordinate; name the two with "
             "--coordinates A,B",
             from->name, column_name(from, found), column_name(from, column));
    found = column;
  }
  return found;
}

// x and y come first, then other names of planar coordinates, and degrees last.
static column_list coordinates_by_name(const input *from) {
  column_list pair = pair_of(from, find_column(from, "x"), find_column(from, "y"));
  for (int32_t degrees = 0; degrees < 2 && pair.count == 0; degrees++)
    pair = pair_of(from, column_for(from, AXIS_X, degrees), column_for(from, AXIS_Y, degrees));
  return pair;
}

static column_list coordinates_by_place(const input *from, int32_t value, int32_t wanted) {
  const column_list numeric = numeric_columns(from, false);
  if (numeric.count < wanted || numeric.count > 3)
    refuse("%s has %d columns of numbers; without a header they must be x, y%s, or else pass "
           "--coordinates%s",
           from->name, numeric.count, wanted == 3 ? " and a value" : "",
           wanted == 3 ? " and --column" : "");
  if (from->sheet.header_is_comment)
    note("%s: the comment names no coordinates, so the columns go by their order", from->name);
  const int32_t first = numeric.at[0] == value, second = 1 + (first || numeric.at[1] == value);
  return pair_of(from, numeric.at[first], numeric.at[second]);
}

// `value` is the column that --column names, or -1.
static column_list find_coordinates(const input *from, int32_t value, int32_t wanted) {
  const char *given = flag("--coordinates");
  // The flag may be meant for the data, beside a file of points that has the usual names.
  const bool meant_for_data =
      given && wanted == 2 && flag("--given") && coordinates_by_name(from).count > 0 &&
      find_column(from, text_of("%.*s", (int)strcspn(given, ","), given)) < 0;
  if (given && !meant_for_data) {
    const column_list named = columns_from_flag(from, "--coordinates");
    if (named.count > 2) refuse("--coordinates names %d columns; it takes one or two", named.count);
    return named;
  }
  const column_list pair = coordinates_by_name(from);
  if (pair.count > 0) return pair;
  if (from->sheet.header_row < 0 || from->sheet.header_is_comment)
    return coordinates_by_place(from, value, wanted);
  refuse("%s has no column '%s', nor a pair such as Easting and Northing; name the coordinates "
         "with --coordinates A,B, from: %s",
         from->name, find_column(from, "x") < 0 ? "x" : "y",
         column_arguments(from, numeric_columns(from, false)));
}

static int32_t find_values(const input *from, column_list coordinates) {
  const column_list numeric = numeric_columns(from, false);
  column_list others = no_columns(from), variables = no_columns(from);
  for (const int32_t *column = numeric.at; column < numeric.at + numeric.count; column++) {
    if (is_listed(coordinates, *column)) continue;
    others.at[others.count++] = *column;
    const char *name = sheet_column_name(&from->sheet, *column);
    if (!names_an_identifier(name) && !coordinate_named(name).degrees)
      variables.at[variables.count++] = *column;
  }
  if (others.count == 0)
    refuse("%s has no column of numbers beside the coordinates; add the values%s", from->name,
           coordinates.count == 1 ? ""
                                  : text_of(", or for data along a line pass --coordinates %s",
                                            column_argument(from, coordinates.at[0])));
  if (variables.count == 0)
    warn("%s: the values are taken from '%s', which looks like no measurement; to say that it is, "
         "pass --column %s",
         from->name, column_name(from, others.at[0]), column_argument(from, others.at[0]));
  if (variables.count <= 1) return variables.count ? variables.at[0] : others.at[0];
  const int32_t value = find_column(from, "value"), z = find_column(from, "z");
  if (is_listed(variables, value)) return value;
  if (!is_listed(variables, z))
    refuse("%s has %d columns that could be the values; choose one with --column, from: %s",
           from->name, variables.count, column_arguments(from, variables));
  const int32_t last = variables.at[variables.count - 1 - (variables.at[variables.count - 1] == z)];
  warn("%s: the values are taken from '%s', which may be a height; for '%s' pass --column %s",
       from->name, column_name(from, z), column_name(from, last), column_argument(from, last));
  return z;
}

static survey read_located(const char *path, int32_t wanted) {
  const input *from = read_input(path, DATA_FRAME);
  const int32_t chosen = wanted == 3 && flag("--column") ? column_from_flag(from, "--column") : -1;
  column_list columns = find_coordinates(from, chosen, wanted);
  const int32_t axes = columns.count;
  if (is_listed(columns, chosen))
    refuse("%s: '%s' cannot be both a coordinate and the values; %s", from->name,
           column_name(from, chosen),
           axes == 1 ? "name another with --column"
                     : text_of("for data along a line, pass --coordinates %s",
                               column_argument(from, columns.at[columns.at[0] == chosen])));
  const char *place = column_arguments(from, columns);
  if (axes == 2 && coordinate_named(column_name(from, columns.at[0])).degrees)
    warn("%s: %s are degrees, but are taken as a plane, where a degree east is as long as one "
         "north and the range is in degrees; project them for true distances",
         from->name, place);
  if (wanted == 3) columns.at[axes] = chosen >= 0 ? chosen : find_values(from, columns);
  columns.count += wanted == 3;
  const selection read = select_values(from, columns, FINITE_NUMBER);
  note("%s: read %d points%s%s", from->name, read.rows,
       strcmp(place, "x,y") == 0 || from->sheet.header_row < 0 ? "" : text_of(" at %s", place),
       wanted == 3 ? text_of(", with values from '%s'", read.names[axes]) : "");
  const double *y = axes == 2 ? selected_column(&read, 1) : NEW(double, read.rows);
  return (survey){{tws_point_list(selected_column(&read, 0), y, read.rows),
                   wanted == 3 ? selected_column(&read, axes) : NULL},
                  read.names[axes]};
}

tws_points read_points(const char *path) {
  return read_located(path, 2).data.points;
}

survey read_survey(const char *path) {
  return read_located(path, 3);
}
