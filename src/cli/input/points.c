#include "points.h"

#include <twinstream/fma.h>

#include <ctype.h>

#include "cli/arguments.h"
#include "factors.h"
#include "labels.h"
#include "selection.h"

static column_list pair_of(const input *from, int32_t x, int32_t y) {
  column_list pair = no_columns(from);
  pair.at[0] = x;
  pair.at[1] = y;
  pair.count = x >= 0 && y >= 0 ? 2 : 0;
  return pair;
}

static int32_t column_for(const input *from, tws_label meaning) {
  int32_t found = -1;
  for (int32_t column = from->data_frame.has_row_names; column < from->data_frame.columns;
       column++) {
    if (tws_label_meaning(frame_column_name(&from->data_frame, column)) != meaning) continue;
    if (found >= 0)
      refuse("%s: both '%s' and '%s' look like the same coordinate; name the two with "
             "--coordinates A,B",
             from->name, column_name(from, found), column_name(from, column));
    found = column;
  }
  return found;
}

static column_list degrees_by_name(const input *from) {
  return pair_of(from, column_for(from, TWS_LABEL_LONGITUDE), column_for(from, TWS_LABEL_LATITUDE));
}

// x and y come first, then other names of planar coordinates, and degrees last, or first with
// --lonlat.
static column_list coordinates_by_name(const input *from) {
  column_list pair = flag("--lonlat") ? degrees_by_name(from) : no_columns(from);
  if (pair.count == 0) pair = pair_of(from, find_column(from, "x"), find_column(from, "y"));
  if (pair.count == 0)
    pair = pair_of(from, column_for(from, TWS_LABEL_X), column_for(from, TWS_LABEL_Y));
  if (pair.count == 0) pair = degrees_by_name(from);
  return pair;
}

static column_list coordinates_by_place(const input *from, int32_t value, int32_t wanted) {
  const column_list numeric = numeric_columns(from, false);
  if (numeric.count < wanted || numeric.count > 3)
    refuse("%s has %d columns of numbers; without a header they must be x, y%s, or else pass "
           "--coordinates%s",
           from->name, numeric.count, wanted == 3 ? " and a value" : "",
           wanted == 3 ? " and --column" : "");
  if (from->data_frame.header_is_comment)
    note("%s: the comment names no coordinates, so the columns go by their order", from->name);
  const int32_t first = numeric.at[0] == value, second = 1 + (first || numeric.at[1] == value);
  return pair_of(from, numeric.at[first], numeric.at[second]);
}

// Whether the flags, or the data that these points go with, call for three coordinates.
static bool wants_depth(const survey *like) {
  const char *grid = flag("--grid"), *cross = grid ? strpbrk(grid, "xX") : NULL;
  return like ? like->axes == 3 : setting("vertical_ratio") || (cross && strpbrk(cross + 1, "xX"));
}

// `value` is the column that --column names, or -1.
static column_list find_coordinates(const input *from, int32_t value, int32_t wanted,
                                    const survey *like) {
  const char *given = flag("--coordinates");
  const column_list numeric = numeric_columns(from, false);
  const bool numbered = given && flag("--given") && isdigit((unsigned char)*given);
  if (like && !numbered && from->data_frame.header_row < 0 && numeric.count == like->axes)
    return numeric;
  // The flag may be meant for the data, beside a file of points that has the usual names.
  const bool meant_for_data = given && like && coordinates_by_name(from).count > 0 &&
                              find_column(from, flag_items("--coordinates")[0]) < 0;
  if (given && !meant_for_data) {
    const column_list named = columns_from_flag(from, "--coordinates");
    if (named.count > 3)
      refuse("--coordinates names %d columns; it takes one, two or three", named.count);
    return named;
  }
  column_list pair = coordinates_by_name(from);
  const int32_t z = find_column(from, "z");
  if (pair.count > 0 && wants_depth(like) && z >= 0 && z != value) pair.at[pair.count++] = z;
  if (pair.count > 0) return pair;
  if (from->data_frame.header_row < 0 || from->data_frame.header_is_comment)
    return coordinates_by_place(from, value, wanted);
  refuse("%s has no column '%s', nor a pair such as Easting and Northing; name the coordinates "
         "with --coordinates A,B, from: %s",
         from->name, find_column(from, "x") < 0 ? "x" : "y",
         column_arguments(from, numeric_columns(from, false)));
}

static int32_t find_values(const input *from, column_list coordinates, column_list taken) {
  const column_list numeric = numeric_columns(from, false);
  column_list others = no_columns(from), variables = no_columns(from);
  for (const int32_t *column = numeric.at; column < numeric.at + numeric.count; column++) {
    if (is_listed(taken, *column)) continue;
    others.at[others.count++] = *column;
    const char *name = frame_column_name(&from->data_frame, *column);
    const tws_label meaning = tws_label_meaning(name);
    if (!names_an_identifier(name) && meaning != TWS_LABEL_LONGITUDE &&
        meaning != TWS_LABEL_LATITUDE)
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

double vertical_ratio(void) {
  const char *ratio = setting("vertical_ratio");
  const double value = ratio ? parse_real(ratio, "vertical_ratio") : 1;
  if (!(value > 0 && isfinite(value))) refuse("vertical_ratio is %s; it must be positive", ratio);
  return value;
}

tws_points points_from(double *coordinates, int64_t count, int32_t axes) {
  if (axes == 3) return tws_point_list_3d(coordinates, count);
  return (flag("--lonlat") ? tws_point_lonlat : tws_point_list)(coordinates, coordinates + count,
                                                                count);
}

double coordinate_at(const tws_points *points, int64_t index, int32_t axis) {
  if (axis == 2) return points->rows == TWS_POINTS_3D ? points->y[points->count + index] : 0;
  if (points->x) return (axis ? points->y : points->x)[index];
  const int64_t steps = axis ? points->rows - 1 - index / points->columns : index % points->columns;
  return tws_fma_f64((double)steps, points->cell, axis ? points->south : points->west);
}

int32_t axis_of_covariate(const survey *data, int64_t covariate) {
  int32_t axis = data->axes - 1;
  while (axis >= 0 && strcmp(data->coordinates[axis], data->data.covariate_names[covariate]) != 0)
    axis--;
  return axis;
}

static const char *flag_word(const input *from, int32_t column) {
  return find_column(from, column_name(from, column)) == column ? column_name(from, column)
                                                                : column_argument(from, column);
}

static column_list find_covariates(const input *from, column_list coordinates, const survey *like) {
  if (!like)
    return flag("--covariates") ? columns_from_flag(from, "--covariates") : no_columns(from);
  column_list found = {NEW(int32_t, like->data.covariate_count),
                       (int32_t)like->data.covariate_count};
  for (int32_t i = 0; i < found.count; i++) {
    const int32_t axis = axis_of_covariate(like, i);
    found.at[i] = axis >= 0 && axis < coordinates.count
                      ? coordinates.at[axis]
                      : find_column(from, like->data.covariate_names[i]);
    if (found.at[i] < 0)
      refuse("%s has no column for the covariate '%s', which the fit needs at every new point",
             from->name, like->data.covariate_names[i]);
  }
  return found;
}

static void check_unused_depth(const input *from, column_list coordinates, column_list used) {
  const char *place = column_arguments(from, coordinates);
  // A fit would take an unused third coordinate for noise, so there it is a warning.
  const int32_t z = find_column(from, "z");
  if (z >= 0 && !is_listed(used, z) && is_listed(numeric_columns(from, false), z) &&
      !flag("--coordinates") && !flag("--lonlat"))
    (takes_flag("--anisotropy") ? warn : note)(
        "%s: the column '%s' is not used; for three dimensions pass --coordinates %s,%s, or else "
        "--coordinates %s",
        from->name, column_name(from, z), place, column_name(from, z), place);
}

// R writes a factor's codes in quotes, and its numbers without.
static void warn_of_factors(const input *from, column_list covariates, int32_t value,
                            row_list rows) {
  for (const int32_t *at = covariates.at; at < covariates.at + covariates.count; at++) {
    if (!frame_is_quoted(&from->data_frame, *at) || frame_is_quoted(&from->data_frame, value))
      continue;
    const int32_t levels = factor_of(from, *at, rows).count;
    if (levels > 2)
      warn("%s: '%s' is in quotes, as the codes of a factor are, but its %d levels are fitted as "
           "one slope; give a factor as a column of 0 and 1 for each level but one, or drop the "
           "quotes",
           from->name, column_name(from, *at), levels);
  }
}

// `wanted` is 3 for a file with values, else 2.
static survey read_located(const input *from, int32_t wanted, const survey *like) {
  int32_t value = wanted == 3 && flag("--column") ? column_from_flag(from, "--column") : -1;
  const column_list coordinates = find_coordinates(from, value, wanted, like),
                    covariates = find_covariates(from, coordinates, like);
  const int32_t axes = coordinates.count;
  if (is_listed(coordinates, value))
    refuse("%s: '%s' cannot be both a coordinate and the values; %s", from->name,
           column_name(from, value),
           axes == 1 ? "name another with --column"
                     : text_of("for data along a line, pass --coordinates %s",
                               column_argument(from, coordinates.at[coordinates.at[0] == value])));
  if (is_listed(covariates, value))
    refuse("%s: '%s' cannot be both a covariate and the values", from->name,
           column_name(from, value));
  column_list columns = {NEW(int32_t, axes + covariates.count + 1), axes + covariates.count};
  for (int32_t i = 0; i < columns.count; i++)
    columns.at[i] = i < axes ? coordinates.at[i] : covariates.at[i - axes];
  if (wanted == 3 && value < 0) value = find_values(from, coordinates, columns);
  if (wanted == 3) columns.at[columns.count++] = value;
  check_unused_depth(from, coordinates, columns);
  const selection read = select_measurements(from, columns, axes, covariates.count);
  if (wanted == 3 && takes_flag("--covariates"))
    warn_of_factors(from, covariates, value, read.source);
  const char *place = column_arguments(from, coordinates),
             **names = NEW(const char *, covariates.count);
  note("%s: read %d points%s%s", from->name, read.rows,
       strcmp(place, "x,y") == 0 || from->data_frame.header_row < 0 ? "" : text_of(" at %s", place),
       wanted == 3 ? text_of(", with values from '%s'", read.names[columns.count - 1]) : "");
  double *xyz = NEW(double, 3LL * read.rows),
         *table = NEW(double, (int64_t)read.rows *covariates.count);
  for (int64_t row = 0; row < read.rows; row++) {
    for (int64_t axis = 0; axis < axes; axis++)
      xyz[axis * read.rows + row] = read.values[row * read.columns + axis];
    memcpy(table + row * covariates.count, read.values + row * read.columns + axes,
           (size_t)covariates.count * sizeof *table);
  }
  survey found = {{points_from(xyz, read.rows, axes), NULL, table, covariates.count, names},
                  .axes = axes};
  for (int32_t i = 0; i < axes + covariates.count; i++)
    *(i < axes ? &found.coordinates[i] : &names[i - axes]) = flag_word(from, columns.at[i]);
  if (wanted == 2) return found;
  found.data.values = selected_column(&read, columns.count - 1);
  found.column = flag_word(from, value);
  found.name = read.names[columns.count - 1];
  return found;
}

survey read_points(const char *path, const survey *like) {
  return read_located(read_input(path, DATA_FRAME), 2, like);
}

survey read_survey(const char *path) {
  return read_located(read_input(path, DATA_FRAME), 3, NULL);
}

survey parse_survey(contents file) {
  return read_located(parse_input(file, DATA_FRAME), 3, NULL);
}

tws_locations survey_locations(const survey *points) {
  return (tws_locations){points->axes, points->data.points, .names = points->coordinates};
}
