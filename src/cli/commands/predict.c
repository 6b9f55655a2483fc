#include "cli/input/files.h"
#include "cli/input/saved_fit.h"
#include "cli/input/sites.h"
#include "cli/output/charts.h"
#include "cli/output/report.h"
#include "cli/output/slices.h"
#include "cli/output/values.h"
#include "commands.h"
#include "methods.h"

enum { LARGEST_FIT = 1 << 24 };

static saved_fit read_fit(void) {
  if (!flag("--fit")) refuse("predict needs --fit FILE, which `twinstream fit DATA -o FILE` saves");
  const contents file = read_contents(flag("--fit"), LARGEST_FIT);
  // The command's flags point into the report, so it lasts until the command ends.
  static saved_fit saved;
  if (saved_fit_parse(file.bytes, (size_t)file.size, &saved) != TWS_OK)
    refuse("%s: %s", file.name, tws_error_message());
  if (flag("--lonlat") && !saved.lonlat)
    refuse("%s was fitted without --lonlat; fit it again with that flag", file.name);
  return saved;
}

static const char *const *items_of(const json_t *names) {
  const char **items = NEW(const char *, (int64_t)json_array_size(names) + 1);
  for (size_t i = 0; i < json_array_size(names); i++)
    items[i] = json_string_value(json_array_get(names, i));
  return items;
}

// Whether the command line has the opposite flag, as --no-header is of --header.
static bool is_overruled(const char *name) {
  return flag(strncmp(name, "--no-", 5) == 0 ? text_of("--%s", name + 5)
                                             : text_of("--no-%s", name + 2));
}

// The data are read as they were for the fit, unless flags say otherwise. The fit's delimiter and
// missing codes are those of the data alone, so they do not apply to a file of new points.
static survey read_data(const char *path, const saved_fit *saved) {
  imply_flag("--lonlat", saved->lonlat ? "" : NULL);
  imply_flag("--column", saved->column);
  imply_items("--coordinates", items_of(saved->coordinates));
  imply_items("--covariates", items_of(saved->covariates));
  for (const char *const *name = kept_flags; name < kept_flags + KEPT_FLAGS; name++)
    if (!is_overruled(*name))
      imply_flag(*name, json_string_value(json_object_get(saved->reading, *name)));
  const survey data = read_survey(path);
  for (const char *const *name = kept_flags; name < kept_flags + KEPT_FLAGS; name++)
    forget_implied_flag(*name);
  const int64_t count = data.data.points.count;
  if (saved->points == 0 || saved->points == (double)count) return data;
  if (saved->reading || saved->points > (double)count)
    note("the fit had %.0f data, and %s has %" PRId64, saved->points, path, count);
  else
    warn("the fit had %.0f data, and %s has %" PRId64
         "; if the fit was given --missing, pass it here too",
         saved->points, path, count);
  return data;
}

// A fit that was dense on request predicts densely from as many data, however many those are.
static int64_t usual_neighbours(const saved_fit *saved, const survey *data) {
  const bool dense = saved->fit.neighbours == 0 && (double)data->data.points.count <= saved->points;
  return dense ? TWS_DENSE : saved->fit.neighbours;
}

// A row for each point: its coordinates, and then its value in each layer.
static void write_table(value_writer *writer, const survey *data, const site_set *sites,
                        const double *layers, int64_t count) {
  const int32_t axes = data->axes;
  for (int64_t i = 0; writer->file && writer->format == FORMAT_CSV && i < axes + count; i++) {
    const char *name = i < axes        ? data->coordinates[i]
                       : i == axes     ? "mean"
                       : i == axes + 1 ? "sd"
                                       : text_of("draw_%" PRId64, i - axes - 1);
    if (i < axes && strspn(name, "0123456789") == strlen(name)) name = text_of("%c", "xyz"[i]);
    if (strpbrk(name, ",\"\n") || strchr("=+-@", *name))
      write_label(writer->file, name);
    else
      fputs(name, writer->file);
    fputc(i + 1 < axes + count ? ',' : '\n', writer->file);
  }
  double *row = NEW(double, axes + count);
  for (int64_t point = 0; writer->file && point < sites->count; point++) {
    for (int32_t i = 0; i < axes + count; i++)
      row[i] = i < axes ? coordinate_at(&sites->all.data.points, point, i)
                        : layers[(i - axes) * sites->count + point];
    writer_put(writer, row, axes + count);
  }
}

static void plot_prediction(figure plot, const survey *data, const site_set *sites,
                            const double *mean, const double *sd) {
  const tws_observations measured = {data->data.points, data->data.values};
  const slice shown = slice_of(sites, data->coordinates[2]);
  mean = slice_values(&shown, TWS_F64, mean);
  sd = slice_values(&shown, TWS_F64, sd);
  if (data->axes == 1)
    draw_curve(plot, (series){shown.x, mean, sd, shown.count},
               (series){measured.points.x, measured.values, NULL, measured.points.count}, false,
               "Predicted mean ± 1.96 sd, and the data", data->coordinates[0], data->name);
  else
    draw_prediction(plot, &shown.points, (panel){text_of("predicted mean%s", shown.where), mean},
                    (panel){text_of("standard deviation%s", shown.where), sd}, &measured,
                    data->name);
}

// Maps go to their file as they come: the mean and the deviation, and then each draw.
typedef struct {
  value_writer writer;
  const double *moments; // NULL once they are written
  int64_t points;
} map_output;

static int write_maps(const double *draws, int64_t count, void *user) {
  map_output *out = user;
  if (out->moments) writer_put(&out->writer, out->moments, 2 * out->points);
  out->moments = NULL;
  if (count > 0) writer_put(&out->writer, draws, count * out->points);
  return 0;
}

static const char *draw_words(const tws_prediction *result, const site_set *sites) {
  if (result->embedding.torus[0])
    return text_of("; the draws are %s before conditioning",
                   embedding_words(&result->embedding, sites));
  return result->draw_neighbours == result->neighbours
             ? ""
             : text_of("; the draws are %s", method_words(result->draw_neighbours));
}

static void warn_of_other_data(const json_t *coefficients, const double *found) {
  for (size_t i = 0; i < json_array_size(coefficients) && !flag("--neighbours"); i++) {
    const double saved = json_number_value(json_array_get(coefficients, i));
    if (fabs(saved - found[i]) <= 0.02 * fabs(saved)) continue;
    note("these data give other coefficients than the fit's, such as %.4g for %.4g; the prediction "
         "uses theirs",
         found[i], saved);
    return;
  }
}

static int run(void) {
  const char *path = plain_words(1, "the file of the data")[0];
  const saved_fit saved = read_fit();
  const tws_fit fit = saved.fit;
  const survey data = read_data(path, &saved);
  const site_set sites = sites_from_flags(&data);
  if (sites.all.axes != data.axes)
    refuse("the data have %d coordinates, and the %s %d", data.axes,
           is_grid(&sites) ? "grid" : "new points", sites.all.axes);
  const int64_t draws = count_flag("--draws", 0, 0), count = sites.count,
                terms = data.data.covariate_count + 1;
  if ((double)draws * (double)count > 1e15) refuse("--draws is too large");
  // A table has a row for each point, so it needs all the draws at once.
  const bool table = !names_a_geotiff(main_output()) &&
                     (!is_grid(&sites) || format_for(main_output()) == FORMAT_CSV);
  double *layers = NEW(double, (2 + (table ? draws : 0)) * count);
  map_output out = {table ? writer_open(main_output(), TWS_F64,
                                        (dimensions){2, {count, data.axes + 2 + draws}},
                                        data.axes + 2 + draws)
                          : site_writer_open(main_output(), TWS_F64, (dimensions){1, {2 + draws}},
                                             &sites, (const char *const[]){"mean", "sd", NULL}),
                    layers, count};
  const figure plot = figure_open();
  tws_predict_options options = {.latent = flag("--latent") != NULL,
                                 .neighbours = neighbours_option(usual_neighbours(&saved, &data)),
                                 .exact = flag("--exact") != NULL,
                                 .draws = draws,
                                 .method = field_method(),
                                 .tolerance = tolerance_option(),
                                 .grid = is_grid(&sites) ? &sites.grid : NULL,
                                 .receiver = table ? NULL : write_maps,
                                 .user = &out};
  review_job((tws_field_job){TWS_TASK_PREDICT, site_locations(&sites), survey_locations(&data),
                             .fit = &fit, .draws = draws, .method = options.method,
                             .neighbours = options.neighbours});
  options.streams = draws > 0 ? the_streams() : NULL;
  tws_prediction result = {layers, layers + count, layers + 2 * count,
                           .coefficients = NEW(double, terms)};
  tws_context *context = the_context();
  const double started = seconds_now();
  must(tws_field_predict(context, &data.data, &fit, &sites.all.data, &options, &result));
  note("predicted %s at %" PRId64 " points, %s%s",
       flag("--latent") ? "the field without its nugget" : "a new measurement", count,
       method_words(result.neighbours), draws ? draw_words(&result, &sites) : "");
  warn_of_other_data(saved.coefficients, result.coefficients);
  must(tws_prediction_review(&result, warnings_about(NULL)));
  if (table)
    write_table(&out.writer, &data, &sites, layers, 2 + draws);
  else
    write_maps(NULL, 0, &out);
  json_t *report = json_pack(
      "{sI sI sI sI ss sb so}", "points", (json_int_t)count, "draws", (json_int_t)draws,
      "neighbours", (json_int_t)result.neighbours, "draw_neighbours",
      (json_int_t)result.draw_neighbours, "method", result.embedding.torus[0] ? "fft" : "cholesky",
      "latent", (int)options.latent, "coefficients", json_numbers(result.coefficients, terms));
  if (result.embedding.torus[0])
    json_object_update_new(report, json_embedding(&result.embedding, &sites));
  print_json(with_timing(with_grid(report, &sites), started));
  if (plot.file) plot_prediction(plot, &data, &sites, result.mean, result.sd);
  return EXIT_DONE;
}

const command predict_command = {
    "predict",
    "Predict from a fit, at points or on a grid",
    "DATA --fit FILE --points FILE|--grid RxC [FLAGS]",
    "predict rain.csv --fit fit.json --grid 500x800 --cover -o map.tif --plot map.png",
    BACKEND_FLAGS STREAM_FLAGS OUTPUT_FLAGS INPUT_FLAGS MISSING_FLAGS
    "--fit --points --grid --cell --origin --cover --draws --latent --column --coordinates "
    "--lonlat --neighbours --method --tolerance --exact --plot --json ",
    .run = run};
