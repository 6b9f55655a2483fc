// Points, data at points, and Matérn parameter sets.
#include "check.h"
#include "cli/arguments.h"
#include "files.h"

// Finds x and y, and for data the one column that is neither.
static void find_columns(const input *from, int32_t wanted, int32_t columns[3]) {
  const int32_t count = from->sheet.columns;
  if (from->sheet.header_row < 0) {
    if (count < wanted || count > 3)
      refuse("%s has %d columns; without a header they must be x, y%s", from->name, count,
             wanted == 3 ? " and a value" : "");
    for (int32_t i = 0; i < 3; i++)
      columns[i] = i;
    return;
  }
  for (int32_t i = 0; i < 2; i++)
    if ((columns[i] = find_column(from, i ? "y" : "x")) < 0)
      refuse("%s has no column '%s'; its first is '%s'", from->name, i ? "y" : "x",
             column_names(from)[0]);
  if (wanted == 2) return;
  columns[2] = flag("--column") ? column_from_flag(from, "--column")
               : count == 3     ? 3 - columns[0] - columns[1]
                                : find_column(from, "value");
  if (columns[2] < 0 && !flag("--column")) columns[2] = find_column(from, "z");
  if (columns[2] < 0)
    refuse("%s needs one column of values beside x and y, and has %d; %s", from->name, count - 2,
           count > 3 ? "choose with --column" : "add one");
}

static tws_observations read_located(const char *path, int32_t wanted) {
  const input *from = read_input(path, (sheet_options){.by_name = true});
  int32_t columns[3];
  find_columns(from, wanted, columns);
  const double *x = input_column(from, columns[0]), *y = input_column(from, columns[1]);
  const tws_observations data = {tws_point_list(x, y, from->sheet.rows),
                                 wanted == 3 ? input_column(from, columns[2]) : NULL};
  note("%s: read %d points%s", from->name, from->sheet.rows,
       wanted == 3 ? text_of(", with values from '%s'", column_names(from)[columns[2]]) : "");
  return data;
}

tws_points read_points(const char *path) {
  return read_located(path, 2).points;
}

tws_observations read_observations(const char *path) {
  return read_located(path, 3);
}

tws_points points_from_flags(void) {
  if (!flag("--grid") == !flag("--points"))
    refuse("give the points with either --grid RxC or --points FILE");
  if (flag("--points") && flag("--cell")) refuse("--cell goes with --grid");
  if (flag("--points")) return read_points(flag("--points"));
  int64_t size[2];
  if (parse_size(flag("--grid"), "--grid", 1, size) != 2)
    refuse("--grid is '%s'; it must be rows x columns, as in 57x90", flag("--grid"));
  if (size[0] * size[1] >= INT32_MAX)
    refuse("--grid has %" PRId64 " points, whose covariances need %.4g GB of memory",
           size[0] * size[1], pow((double)(size[0] * size[1]), 2) * 8e-9);
  return tws_point_grid(size[0], size[1],
                        flag("--cell") ? parse_real(flag("--cell"), "--cell") : 1);
}

int64_t point_count(const tws_points *points) {
  return points->x ? points->count : points->rows * points->columns;
}

// The later names are clrng's.
static const struct {
  const char *name;
  size_t offset;
  double factor;
} fields[] = {{"shape", offsetof(tws_matern, shape), 1},
              {"range", offsetof(tws_matern, range), 1},
              {"variance", offsetof(tws_matern, variance), 1},
              {"nugget", offsetof(tws_matern, nugget), 1},
              {"aniso_ratio", offsetof(tws_matern, aniso_ratio), 1},
              {"aniso_angle", offsetof(tws_matern, aniso_angle), 1},
              {"anisoRatio", offsetof(tws_matern, aniso_ratio), 1},
              {"anisoAngleRadians", offsetof(tws_matern, aniso_angle), 1},
              {"anisoAngleDegrees", offsetof(tws_matern, aniso_angle), M_PI / 180}};

// A misspelt column would silently leave its parameter at the default.
static void refuse_unknown_columns(const input *from, const char *const *names) {
  if (from->sheet.header_row < 0)
    refuse("%s needs a header that names its columns, such as shape,range", from->name);
  bool *known = NEW(bool, from->sheet.columns + 1);
  for (int64_t i = 0; i < TWS_LENGTH(fields); i++)
    known[find_column(from, fields[i].name) + 1] = true;
  for (int32_t column = 0; column < from->sheet.columns; column++) {
    const char *name = sheet_column_name(&from->sheet, column);
    if (!known[column + 1] && sheet_is_text(&from->sheet, column))
      note("%s: the column '%s' holds text, and is not used", from->name, name);
    else if (!known[column + 1])
      refuse("%s: the column '%s' is no Matérn parameter%s", from->name, name,
             suggestion(name, names));
  }
}

// One spelling may repeat another, as clrng's two angles do, but must not contradict it.
static void fill_set(const input *from, const int32_t *columns, const double *settings, int32_t row,
                     tws_matern *set) {
  const char *source[sizeof *set / sizeof(double)] = {0};
  *set = tws_matern_set(0, 0);
  for (int64_t i = 0; i < TWS_LENGTH(fields); i++) {
    if (columns[i] < 0 && !setting(fields[i].name)) continue;
    const double value =
        fields[i].factor *
        (columns[i] < 0 ? settings[i] : input_value(from, row, columns[i], i == 0));
    double *field = (double *)((char *)set + fields[i].offset);
    const char **earlier = &source[fields[i].offset / sizeof(double)];
    if (*earlier && !(fabs(*field - value) <= 1e-4 * fabs(value)))
      refuse("parameter set %d: %s and %s disagree", row + 1, *earlier, fields[i].name);
    if (!*earlier) *field = value;
    *earlier = fields[i].name;
  }
  if (!source[0] || !source[1])
    refuse("%s is missing: give it as %s=VALUE, or as a column of --params",
           fields[source[0] != NULL].name, fields[source[0] != NULL].name);
}

tws_matern *read_sets(const char *extra, int64_t *count) {
  const char *names[TWS_LENGTH(fields) + 2] = {0};
  for (int64_t i = 0; i < TWS_LENGTH(fields); i++)
    names[i] = fields[i].name;
  const input *from =
      flag("--params") ? read_input(flag("--params"), (sheet_options){.by_name = true}) : NULL;
  if (from) refuse_unknown_columns(from, names);
  names[TWS_LENGTH(fields)] = extra;
  allow_settings(names);
  int32_t columns[TWS_LENGTH(fields)];
  double settings[TWS_LENGTH(fields)];
  for (int64_t i = 0; i < TWS_LENGTH(fields); i++) {
    columns[i] = from ? find_column(from, names[i]) : -1;
    settings[i] = setting(names[i]) ? parse_real(setting(names[i]), names[i]) : 0;
    if (columns[i] >= 0 && setting(names[i]))
      refuse("%s is given both in %s and on the command line", names[i], flag("--params"));
  }
  *count = from ? from->sheet.rows : 1;
  tws_matern *sets = NEW(tws_matern, *count);
  for (int32_t row = 0; row < *count; row++)
    fill_set(from, columns, settings, row, &sets[row]);
  if (from) note("%s: read %" PRId64 " parameter sets", from->name, *count);
  return sets;
}

void print_matern_help(void) {
  puts("Parameters, as name=value or as the columns of --params:\n"
       "  shape (0.05 to 1000, or inf), range, variance=1, nugget=0, aniso_ratio=1, aniso_angle=0 "
       "(radians)\n"
       "  field and loglik also take mean=0\n");
}
