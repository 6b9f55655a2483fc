#include "field.h"

#include "cli/input/sets.h"
#include "cli/output/report.h"
#include "cli/ranks.h"
#include "commands.h"
#include "methods.h"

// (sets, draws, the sites' dimensions); a kriging map has no draws.
static value_writer open_output(const field_job *job, const char *path, bool with_draws) {
  dimensions shape = {1, {job->set_count}};
  if (with_draws) shape.sizes[shape.count++] = job->draws;
  return site_writer_open(path, job->type, shape, &job->sites, NULL);
}

static void krige(field_job *job) {
  if (!flag("--given")) refuse("kriging needs data: pass --given FILE");
  value_writer writers[2] = {open_output(job, flag("--kriging-mean"), false),
                             open_output(job, flag("--kriging-variance"), false)};
  const int64_t piece = imin(imax(SETS_PIECE / job->sites.count, 1), job->set_count);
  char *maps[2] = {allocate(piece * job->sites.count, tws_type_size(job->type)),
                   allocate(piece * job->sites.count, tws_type_size(job->type))};
  for (int64_t first = 0; first < job->set_count && own_rank() == 0; first += piece) {
    const tws_shape shape =
        tws_batch(job->type, imin(piece, job->set_count - first), 1, job->sites.count);
    tws_array *arrays[2] = {wrap(shape, maps[0]), wrap(shape, maps[1])};
    job->options.sets_before = first;
    must(tws_field_krige(&job->sites.all.data.points, job->sets + first, &job->options, arrays[0],
                         arrays[1]));
    for (int32_t i = 0; i < 2; i++) {
      writer_put(&writers[i], maps[i], shape.batch * job->sites.count);
      tws_array_destroy(arrays[i]);
    }
    for (int64_t i = 0; i < shape.batch && job->draws == 0; i++)
      field_keep_panel(job, first + i, ": kriged mean",
                       maps[0] + i * job->sites.count * (int64_t)tws_type_size(job->type));
  }
}

// Far from the data a field returns to its mean, so a forgotten one drags the whole map to 0.
static void warn_of_misfit(const field_job *job) {
  const tws_observations *data = job->options.given;
  double mean = 0, range = 0, variance = 0;
  for (int64_t i = 0; i < data->points.count; i++)
    mean += data->values[i] / (double)data->points.count;
  for (const tws_matern *set = job->sets; set < job->sets + job->set_count; set++) {
    range = fmax(range, set->range / fmin(set->aniso_ratio, 1));
    variance = fmax(variance, set->variance + set->nugget);
  }
  warn_if_apart(&job->sites.grid, &data->points, range);
  bool one_sided = true;
  for (int64_t i = 0; i < data->points.count; i++)
    one_sided = one_sided && data->values[i] * mean > 0;
  if (!setting("mean") &&
      fabs(mean) > (one_sided && data->points.count >= 30 ? 1 : 3) * sqrt(variance))
    warn("the field's mean is 0 by default, and the map falls to that away from the data, whose "
         "own mean is %.4g; pass mean=%.4g, or mean=0 to keep it",
         mean, mean);
}

static void read_job(field_job *job, bool grid_alone) {
  if (flag("--given")) job->given = read_survey(flag("--given"));
  job->data = (tws_observations){job->given.data.points, job->given.data.values};
  job->sites =
      (grid_alone ? grid_from_flags : sites_from_flags)(flag("--given") ? &job->given : NULL);
  job->sets = read_sets("mean", &job->set_count);
  if ((double)job->set_count * (double)job->draws * (double)job->sites.count > 1e18)
    refuse("--draws is too large");
  job->options = (tws_field_options){
      .exact = flag("--exact") != NULL,
      .mean = setting("mean") ? parse_real(setting("mean"), "mean") : 0,
      .given = flag("--given") ? &job->data : NULL,
      .neighbours = count_flag("--neighbours", 0, 0),
      .jitter = flag("--jitter") ? parse_real(flag("--jitter"), "--jitter") : 0};
  must(tws_matern_check(job->sets, job->set_count, job->type));
  if (job->options.given) warn_of_misfit(job);
}

static void expect_field_job(const field_job *job, bool by_fft) {
  const double n = (double)job->sites.count, m = (double)job->given.data.points.count;
  if (by_fft && job->draws > 0) {
    const double draws = (double)job->set_count * (double)job->draws,
                 kriging = job->options.neighbours
                               ? 0
                               : n * m * (2e-9 + 1e-10 * draws) + 1e-11 * m * m * m;
    if (kriging > 60)
      note("kriging from all %.0f data takes minutes or more; --neighbours 30 is far faster", m);
    expect_job(n, 2e-8 * n * (draws + 2) + kriging);
    return;
  }
  const bool whole = job->draws > 0 || job->options.neighbours;
  expect_spatial_job((double)job->set_count, whole ? n + m : m, whole ? (double)job->draws : n,
                     job->options.neighbours);
}

static int run(void) {
  plain_words(0, "");
  field_job job = {.type = real_type(), .draws = count_flag("--draws", 1, 0)};
  const bool by_fft = field_method() == TWS_FIELD_FFT, kriges = flag("--kriging-mean") ||
                                                                flag("--kriging-variance") ||
                                                                (job.draws == 0 && flag("--plot"));
  if (by_fft && flag("--jitter")) refuse("--method fft needs no --jitter, and takes none");
  if (by_fft && flag("--neighbours") && !flag("--given"))
    refuse("with --method fft, --neighbours serves only to krige the data of --given; drop one of "
           "the two");
  if (!by_fft && flag("--tolerance")) refuse("--tolerance goes with --method fft");
  read_job(&job, by_fft && !kriges);
  expect_field_job(&job, by_fft);
  const figure plot = figure_open();
  if (plot.file)
    job.shown = slice_of(&job.sites, job.given.axes == 3 ? job.given.coordinates[2] : "z");
  if (job.draws == 0 && flag("--plot") && !flag("--given"))
    refuse("--plot needs at least one draw, or data to krige");
  const double started = seconds_now();
  if (job.draws > 0 && !by_fft) field_check_cholesky(&job);
  job.writer = open_output(&job, main_output(), true);
  if (kriges)
    krige(&job);
  else if (job.draws == 0)
    warn("--draws 0 makes nothing by itself; for a map add --kriging-mean FILE or --plot FILE");
  json_t *report = json_pack("{ss sI sI sI sI sb}", "method", by_fft ? "fft" : "cholesky",
                             "neighbours", (json_int_t)job.options.neighbours, "sets",
                             (json_int_t)job.set_count, "draws", (json_int_t)job.draws, "points",
                             (json_int_t)job.sites.count, "exact", flag("--exact") != NULL);
  if (job.draws > 0 && by_fft) json_object_update_new(report, field_by_fft(&job));
  if (job.draws > 0 && !by_fft) field_by_cholesky(&job);
  print_json(with_timing(with_grid(report, &job.sites), started));
  if (plot.file) field_plot(&job, plot);
  return EXIT_DONE;
}

const command field_command = {
    "field",
    "Simulate Gaussian random fields with Matérn covariance",
    "--grid RxC|--points FILE --params FILE|name=value ... [FLAGS]",
    "field --grid 57x90 --cell 3870 --params swiss.csv --draws 2 -o fields.npy --plot fields.png",
    BACKEND_FLAGS STREAM_FLAGS OUTPUT_FLAGS INPUT_FLAGS MISSING_FLAGS
    "--grid --cell --origin --cover --points --coordinates --params --draws --given --column "
    "--kriging-mean --kriging-variance --method --tolerance --jitter --lonlat --neighbours "
    "--shared-normals --exact --type --plot --json ",
    .takes_settings = true,
    .divides = true,
    .run = run,
    .more_help = print_matern_help};
