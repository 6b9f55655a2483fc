#include "cli/input/files.h"
#include "cli/input/saved_fit.h"
#include "cli/input/sites.h"
#include "cli/output/charts.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "cli/progress.h"
#include "commands.h"
#include "neighbours.h"

// Values drawn in one call. It decides which normals a draw gets, so it must not change.
enum { DRAWS_PIECE = 1 << 24, LARGEST_FIT = 1 << 24 };

static const char *joined(const json_t *names) {
  const char *text = NULL;
  for (size_t i = 0; i < json_array_size(names); i++)
    text = text_of("%s%s%s", text ? text : "", text ? "," : "",
                   json_string_value(json_array_get(names, i)));
  return text;
}

// The data are read as they were for the fit, unless flags say otherwise.
static tws_fit read_fit(double **coefficients) {
  if (!flag("--fit")) refuse("predict needs --fit FILE, which `twinstream fit DATA -o FILE` saves");
  const contents file = read_contents(flag("--fit"), LARGEST_FIT);
  saved_fit saved;
  if (saved_fit_parse(file.bytes, (size_t)file.size, &saved) != TWS_OK)
    refuse("%s: %s", file.name, tws_error_message());
  if (flag("--lonlat") && !saved.lonlat)
    refuse("%s was fitted without --lonlat; fit it again with that flag", file.name);
  if (!saved.fit.converged)
    warn("the fit in %s did not converge, so its parameters may be poor", file.name);
  imply_flag("--lonlat", saved.lonlat ? "" : NULL);
  imply_flag("--column", saved.column ? text_of("%s", saved.column) : NULL);
  imply_flag("--coordinates", joined(saved.coordinates));
  imply_flag("--covariates", joined(saved.covariates));
  *coefficients = NEW(double, (int64_t)json_array_size(saved.coefficients));
  for (size_t i = 0; i < json_array_size(saved.coefficients); i++)
    (*coefficients)[i] = json_number_value(json_array_get(saved.coefficients, i));
  json_decref(saved.report);
  return saved.fit;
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
  if (data->axes == 1) {
    double *x = NEW(double, sites->count);
    for (int64_t i = 0; i < sites->count; i++)
      x[i] = coordinate_at(&sites->grid, i, 0);
    draw_curve(plot, (series){x, mean, sd, sites->count},
               (series){measured.points.x, measured.values, NULL, measured.points.count}, false,
               "Predicted mean ± 1.96 sd, and the data", data->coordinates[0], data->name);
    return;
  }
  const int64_t layer = sites->layers / 2, start = layer * (sites->count / sites->layers);
  const char *where = sites->layers > 1 ? text_of(" at %s = %.4g", data->coordinates[2],
                                                  coordinate_at(&sites->all.data.points, start, 2))
                                        : "";
  draw_prediction(plot, &sites->grid, (panel){text_of("predicted mean%s", where), mean + start},
                  (panel){text_of("standard deviation%s", where), sd + start}, &measured,
                  data->name);
}

static void warn_of_other_data(const double *saved, const double *found, int64_t count) {
  for (int64_t i = 0; i < count && !flag("--neighbours"); i++) {
    if (fabs(saved[i] - found[i]) <= 0.02 * fabs(saved[i])) continue;
    note("these data give other coefficients than the fit's, such as %.4g for %.4g; the prediction "
         "uses theirs",
         found[i], saved[i]);
    return;
  }
}

static int run(void) {
  const char *path = plain_words(1, "the file of the data")[0];
  double *saved;
  const tws_fit fit = read_fit(&saved);
  const survey data = read_survey(path);
  const site_set sites = sites_from_flags(&data);
  if (sites.all.axes != data.axes)
    refuse("the data have %d coordinates, and the %s %d", data.axes,
           is_grid(&sites) ? "grid" : "new points", sites.all.axes);
  warn_if_apart(&sites.grid, &data.data.points, fit.estimates[TWS_FIT_RANGE]);
  const int64_t draws = count_flag("--draws", 0, 0), count = sites.count,
                terms = data.data.covariate_count + 1;
  if ((double)draws * (double)count > 1e15) refuse("--draws is too large");
  double *layers = NEW(double, (2 + draws) * count);
  const bool table = !names_a_geotiff(main_output()) &&
                     (!is_grid(&sites) || format_for(main_output()) == FORMAT_CSV);
  value_writer writer =
      table ? writer_open(main_output(), TWS_F64, (dimensions){2, {count, data.axes + 2 + draws}},
                          data.axes + 2 + draws)
            : site_writer_open(main_output(), TWS_F64, (dimensions){1, {2 + draws}}, &sites,
                               (const char *const[]){"mean", "sd", NULL});
  const figure plot = figure_open();
  tws_predict_options options = {.latent = flag("--latent") != NULL,
                                 .neighbours = neighbours_option(fit.neighbours),
                                 .exact = flag("--exact") != NULL};
  expect_spatial_job(1, (double)(data.data.points.count + (options.neighbours < 0 ? 0 : count)),
                     options.neighbours < 0 ? (double)count : 1, options.neighbours < 0 ? 0 : 30);
  options.streams = draws > 0 ? the_streams() : NULL;
  tws_prediction result = {layers, layers + count, .coefficients = NEW(double, terms)};
  tws_context *context = the_context();
  const double started = seconds_now();
  for (int64_t done = 0; done < most(draws, 1); done += most(options.draws, 1)) {
    options.draws = least(draws - done, most(DRAWS_PIECE / count, 1));
    result.draws = layers + (2 + done) * count;
    progress_stage(done, done + most(options.draws, 1), most(draws, 1));
    must_fit(tws_field_predict(context, &data.data, &fit, &sites.all.data, &options, &result));
  }
  note("predicted %s at %" PRId64 " points, %s%s",
       flag("--latent") ? "the field without its nugget" : "a new measurement", count,
       method_words(result.neighbours),
       result.draw_neighbours != result.neighbours && draws
           ? text_of("; the draws are %s", method_words(result.draw_neighbours))
           : "");
  warn_of_other_data(saved, result.coefficients, terms);
  if (result.capped)
    warn("a negative Box-Cox power has no finite mean, so values stop at 100 times the largest "
         "datum, and at %" PRId64 " points the results depend on that; fit with box_cox=0",
         result.capped);
  if (table)
    write_table(&writer, &data, &sites, layers, 2 + draws);
  else
    writer_put(&writer, layers, (2 + draws) * count);
  print_json(with_timing(
      with_grid(json_pack("{sI sI sI sI sb so}", "points", (json_int_t)count, "draws",
                          (json_int_t)draws, "neighbours", (json_int_t)result.neighbours,
                          "draw_neighbours", (json_int_t)result.draw_neighbours, "latent",
                          (int)options.latent, "coefficients",
                          json_numbers(result.coefficients, terms)),
                &sites),
      started));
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
    "--lonlat --neighbours --exact --plot --json ",
    .run = run};
