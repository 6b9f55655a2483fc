#include "sets.h"

#include "check.h"
#include "cli/arguments.h"
#include "cli/synonyms.h"
#include "columns.h"
#include "labels.h"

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
  if (from->data_frame.header_row < 0)
    refuse("%s needs a header that names its columns, such as shape,range", from->name);
  bool *known = NEW(bool, from->data_frame.columns + 1);
  for (int64_t i = 0; i < TWS_LENGTH(fields); i++)
    known[find_column(from, fields[i].name) + 1] = true;
  for (int32_t column = from->data_frame.has_row_names; column < from->data_frame.columns;
       column++) {
    const char *name = column_name(from, column);
    if (known[column + 1]) continue;
    if (frame_census(&from->data_frame, column).numbers > 0 && !names_an_identifier(name))
      refuse("%s: the column '%s' is no Matérn parameter%s", from->name, name,
             parameter_suggestion("matern", name, names));
    note("%s: the column '%s' is not used", from->name, name);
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
        (columns[i] < 0 ? settings[i]
                        : input_value(from, row, columns[i], i == 0 ? ANY_NUMBER : FINITE_NUMBER));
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

static tws_matern *read_any_sets(const char *extra, bool takes_lists, int64_t *count) {
  const char *names[TWS_LENGTH(fields) + 3] = {0};
  for (int64_t i = 0; i < TWS_LENGTH(fields); i++)
    names[i] = fields[i].name;
  const input *from = flag("--params") ? read_input(flag("--params"), DATA_FRAME) : NULL;
  if (from) refuse_unknown_columns(from, names);
  names[TWS_LENGTH(fields)] = "vertical_ratio";
  names[TWS_LENGTH(fields) + 1] = extra;
  allow_parameters("matern", names);
  int32_t columns[TWS_LENGTH(fields)];
  const double *lists[TWS_LENGTH(fields)] = {0};
  int64_t lengths[TWS_LENGTH(fields)];
  *count = from ? from->data_frame.rows : 1;
  for (int64_t i = 0; i < TWS_LENGTH(fields); i++) {
    columns[i] = from ? find_column(from, names[i]) : -1;
    if (!setting(names[i])) continue;
    if (!takes_lists || from) (void)parse_real(setting(names[i]), names[i]);
    lists[i] = parse_list(setting(names[i]), names[i], &lengths[i]);
    if (columns[i] >= 0)
      refuse("%s is given both in %s and on the command line", names[i], flag("--params"));
    if (lengths[i] > 1 && *count > 1 && lengths[i] != *count)
      refuse("%s has %" PRId64 " values; give one, or %" PRId64 " as for the other parameters",
             names[i], lengths[i], *count);
    *count = imax(*count, lengths[i]);
  }
  tws_matern *sets = NEW(tws_matern, *count);
  for (int32_t row = 0; row < *count; row++) {
    double settings[TWS_LENGTH(fields)];
    for (int64_t i = 0; i < TWS_LENGTH(fields); i++)
      settings[i] = lists[i] ? lists[i][row % lengths[i]] : 0;
    fill_set(from, columns, settings, row, &sets[row]);
  }
  if (from) note("%s: read %" PRId64 " parameter sets", from->name, *count);
  return sets;
}

tws_matern *read_sets(const char *extra, int64_t *count) {
  return read_any_sets(extra, false, count);
}

tws_matern *read_listed_sets(const char *extra, int64_t *count) {
  return read_any_sets(extra, true, count);
}

void print_matern_help(void) {
  puts("Parameters, as name=value or as the columns of --params:\n"
       "  shape (0.05 to 1000, or inf), range, variance=1, nugget=0, aniso_ratio=1, aniso_angle=0 "
       "(radians)\n"
       "  in three dimensions, vertical_ratio=1 for all the sets\n"
       "  field and loglik also take mean=0\n");
}
