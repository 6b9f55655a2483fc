#include "field.h"

#include "cli/input/sets.h"
#include "cli/output/report.h"
#include "cli/ranks.h"
#include "commands.h"
#include "methods.h"

// (sets, draws, the sites' dimensions); a kriging map has no draws.
static value_writer open_output(const field_run *job, const char *path, bool with_draws) {
  dimensions shape = {1, {job->set_count}};
  if (with_draws) shape.sizes[shape.count++] = job->draws;
  return site_writer_open(path, job->type, shape, &job->sites, NULL);
}

static void krige(field_run *job) {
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

static void read_job(field_run *job, bool grid_alone) {
  if (flag("--given")) job->given = read_survey(flag("--given"));
  job->data = (tws_observations){job->given.data.points, job->given.data.values};
  job->sites = (grid_alone ? unlisted_sites_from_flags
                           : sites_from_flags)(flag("--given") ? &job->given : NULL);
  job->sets = read_sets("mean", &job->set_count);
  if ((double)job->set_count * (double)job->draws * (double)job->sites.count > 1e18)
    refuse("--draws is too large");
  job->options =
      (tws_field_options){.exact = flag("--exact") != NULL,
                          .mean = setting("mean") ? parse_real(setting("mean"), "mean") : 0,
                          .given = flag("--given") ? &job->data : NULL,
                          .neighbours = count_flag("--neighbours", 0, 0),
                          .jitter = flag("--jitter") ? parse_real(flag("--jitter"), "--jitter") : 0,
                          .vertical_ratio = vertical_ratio()};
  must(tws_matern_check(job->sets, job->set_count, job->type));
}

static void review(const field_run *job) {
  review_job((tws_field_job){.task = TWS_TASK_SAMPLE,
                             .points = site_locations(&job->sites),
                             .data = survey_locations(&job->given),
                             .sets = job->sets,
                             .set_count = job->set_count,
                             .draws = job->draws,
                             .method = field_method(),
                             .neighbours = job->options.neighbours,
                             .jitter = job->options.jitter,
                             .tolerance = tolerance_option(),
                             .vertical_ratio = job->options.vertical_ratio,
                             .values_without_mean = setting("mean") ? NULL : job->data.values});
}

static int run(void) {
  plain_words(0, "");
  field_run job = {.type = real_type(), .draws = count_flag("--draws", 1, 0)};
  const bool by_fft = field_method() == TWS_FIELD_FFT, kriges = flag("--kriging-mean") ||
                                                                flag("--kriging-variance") ||
                                                                (job.draws == 0 && flag("--plot"));
  read_job(&job, by_fft && !kriges);
  review(&job);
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
