#include "cli/input/points.h"
#include "cli/input/sets.h"
#include "cli/input/sites.h"
#include "cli/output/charts.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "cli/progress.h"
#include "cli/team.h"
#include "commands.h"
#include "neighbours.h"

// Values in memory at a time: for several sets, and for the draws of one, which is then factored
// again for each piece.
enum { SETS_PIECE = 1 << 21, DRAWS_PIECE = 1 << 24, PLOTTED = 12, PLOTTED_ACROSS = 3 };

typedef struct {
  site_set sites;
  survey given;
  tws_observations data;
  const tws_matern *sets;
  tws_field_options options;
  tws_type type;
  int64_t count, draws, n, size;
  // Normals come in whole rounds, so that the pieces make up one flat fill. Some wait their turn.
  char *normals;
  int64_t waiting, undrawn;
  panel panels[PLOTTED];
  int32_t panel_count;
} job;

static void take_normals(job *work, int64_t count, char *to) {
  const int64_t set_size = tws_streams_count(the_streams());
  const int64_t more =
      least((most(count - work->waiting, 0) + set_size - 1) / set_size * set_size, work->undrawn);
  tws_array *fresh = wrap(tws_vector(work->type, more), work->normals + work->waiting * work->size);
  must(tws_sample(the_streams(), tws_normal(0, 1), NULL, fresh));
  tws_array_destroy(fresh);
  work->undrawn -= more;
  work->waiting += more - count;
  memcpy(to, work->normals, (size_t)(count * work->size));
  memmove(work->normals, work->normals + count * work->size, (size_t)(work->waiting * work->size));
}

static const char *set_title(const tws_matern *set) {
  const char *title = text_of("shape %g, range %g", set->shape, set->range);
  if (set->aniso_ratio == 1) return title;
  return text_of("%s, ratio %g at %.0f°", title, set->aniso_ratio, set->aniso_angle * 180 / M_PI);
}

static void keep_panel(job *work, const char *title, const void *values, int64_t index) {
  if (work->panel_count == PLOTTED) return;
  double *copy = NEW(double, work->n);
  for (int64_t point = 0; point < work->n; point++)
    copy[point] = value_at(work->type, values, index * work->n + point);
  work->panels[work->panel_count++] = (panel){title, copy};
}

static void keep_draws(job *work, int64_t first_set, int64_t sets, int64_t draws,
                       const char *values) {
  for (int64_t i = 0; i < sets * draws && work->panel_count < PLOTTED; i++) {
    if (i % draws >= PLOTTED_ACROSS) continue;
    const char *title = set_title(&work->sets[first_set + i / draws]);
    keep_panel(work, draws > 1 ? text_of("%s: draw %" PRId64, title, i % draws + 1) : title, values,
               i);
  }
}

// The library knows no flags, so the way out is added here.
static void must_factor(const job *work, tws_status status) {
  if (status != TWS_ERROR_NOT_POSITIVE_DEFINITE || !strstr(tws_error_message(), "jitter")) {
    must_fit(status);
    return;
  }
  const double jitter = fmax(work->type == TWS_F64 ? 1e-8 : 1e-3, 100 * work->options.jitter);
  refuse("%s. For the draws pass --jitter %g%s", tws_error_message(), jitter,
         work->options.given ? "; the kriged map alone needs none, with --draws 0" : "");
}

// Every rank draws all the normals, which is cheap, and transforms its share of the sets.
static void transform(job *work, int64_t first, int64_t sets, int64_t draws, char *values) {
  const share own = share_of(team_rank(), sets);
  const int64_t bytes = draws * work->n * work->size;
  tws_array *array =
      wrap(tws_batch(work->type, own.count, draws, work->n), values + own.first * bytes);
  work->options.sets_before = first + own.first;
  if (own.count > 0)
    must_factor(work, tws_field_transform(&work->sites.all.data.points,
                                          work->sets + first + own.first, &work->options, array));
  tws_array_destroy(array);
  team_collect(values, sets, bytes);
}

static void simulate(job *work, value_writer *writer, bool plot) {
  const bool shared = flag("--shared-normals") != NULL;
  const int64_t draws = shared ? work->draws
                               : least(work->draws, most(DRAWS_PIECE / work->n, PLOTTED_ACROSS)),
                each = draws * work->n;
  const int64_t sets =
      draws < work->draws ? 1 : least(most(SETS_PIECE / each, team_size()), work->count);
  char *values = allocate(sets * each, (size_t)work->size),
       *common = shared ? allocate(each, (size_t)work->size) : NULL;
  work->normals = allocate(sets * each + tws_streams_count(the_streams()), (size_t)work->size);
  work->undrawn = (shared ? 1 : work->count) * work->draws * work->n;
  if (shared) take_normals(work, each, common);
  for (int64_t set = 0; set < work->count; set += sets) {
    for (int64_t draw = 0; draw < work->draws; draw += draws) {
      const int64_t set_count = least(sets, work->count - set),
                    draw_count = least(draws, work->draws - draw);
      const int64_t done = set * work->draws + draw;
      progress_stage(done, done, work->count * work->draws);
      if (!shared) take_normals(work, set_count * draw_count * work->n, values);
      for (int64_t i = 0; shared && i < set_count; i++)
        memcpy(values + i * each * work->size, common, (size_t)(each * work->size));
      progress_stage(done, done + set_count * draw_count, work->count * work->draws);
      transform(work, set, set_count, draw_count, values);
      writer_put(writer, values, set_count * draw_count * work->n);
      if (plot && draw == 0) keep_draws(work, set, set_count, draw_count, values);
    }
  }
}

// (sets, draws, the sites' dimensions); a kriging map has no draws.
static value_writer open_output(const job *work, const char *path, bool with_draws) {
  dimensions shape = {1, {work->count}};
  if (with_draws) shape.sizes[shape.count++] = work->draws;
  return site_writer_open(path, work->type, shape, &work->sites, NULL);
}

static void krige(job *work) {
  if (!flag("--given")) refuse("kriging needs data: pass --given FILE");
  value_writer writers[2] = {open_output(work, flag("--kriging-mean"), false),
                             open_output(work, flag("--kriging-variance"), false)};
  const int64_t piece = least(most(SETS_PIECE / work->n, 1), work->count);
  void *maps[2] = {allocate(piece * work->n, (size_t)work->size),
                   allocate(piece * work->n, (size_t)work->size)};
  for (int64_t first = 0; first < work->count && team_rank() == 0; first += piece) {
    const tws_shape shape = tws_batch(work->type, least(piece, work->count - first), 1, work->n);
    tws_array *arrays[2] = {wrap(shape, maps[0]), wrap(shape, maps[1])};
    work->options.sets_before = first;
    must_fit(tws_field_krige(&work->sites.all.data.points, work->sets + first, &work->options,
                             arrays[0], arrays[1]));
    for (int32_t i = 0; i < 2; i++) {
      writer_put(&writers[i], maps[i], shape.batch * work->n);
      tws_array_destroy(arrays[i]);
    }
    for (int64_t i = 0; i < shape.batch && work->draws == 0; i++)
      keep_panel(work, text_of("kriged mean: %s", set_title(&work->sets[first + i])), maps[0], i);
  }
}

// A job of no sets checks that the memory will do, before any is spent here.
static void check_job(job *work) {
  tws_array *none = wrap(tws_batch(work->type, 0, 1, work->n), NULL);
  must_fit(tws_field_transform(&work->sites.all.data.points, work->sets, &work->options, none));
  tws_array_destroy(none);
}

// Far from the data a field returns to its mean, so a forgotten one drags the whole map to 0.
static void warn_of_misfit(const job *work) {
  const tws_observations *data = work->options.given;
  double mean = 0, range = 0, variance = 0;
  for (int64_t i = 0; i < data->points.count; i++)
    mean += data->values[i] / (double)data->points.count;
  for (const tws_matern *set = work->sets; set < work->sets + work->count; set++) {
    range = fmax(range, set->range / fmin(set->aniso_ratio, 1));
    variance = fmax(variance, set->variance + set->nugget);
  }
  warn_if_apart(&work->sites.grid, &data->points, range);
  bool one_sided = true;
  for (int64_t i = 0; i < data->points.count; i++)
    one_sided = one_sided && data->values[i] * mean > 0;
  if (!setting("mean") &&
      fabs(mean) > (one_sided && data->points.count >= 30 ? 1 : 3) * sqrt(variance))
    warn("the field's mean is 0 by default, and the map falls to that away from the data, whose "
         "own mean is %.4g; pass mean=%.4g, or mean=0 to keep it",
         mean, mean);
}

static void read_job(job *work) {
  if (flag("--given")) work->given = read_survey(flag("--given"));
  work->data = (tws_observations){work->given.data.points, work->given.data.values};
  work->sites = sites_from_flags(flag("--given") ? &work->given : NULL);
  work->sets = read_sets("mean", &work->count);
  work->n = work->sites.count;
  work->size = (int64_t)tws_type_size(work->type);
  if ((double)work->count * (double)work->draws * (double)work->n > 1e18)
    refuse("--draws is too large");
  work->options = (tws_field_options){
      .exact = flag("--exact") != NULL,
      .mean = setting("mean") ? parse_real(setting("mean"), "mean") : 0,
      .given = flag("--given") ? &work->data : NULL,
      .neighbours = count_flag("--neighbours", 0, 0),
      .jitter = flag("--jitter") ? parse_real(flag("--jitter"), "--jitter") : 0};
  must(tws_matern_check(work->sets, work->count, work->type));
  const double n = (double)work->n, m = (double)work->given.data.points.count;
  const bool whole = work->draws > 0 || work->options.neighbours;
  expect_spatial_job((double)work->count, whole ? n + m : m, whole ? (double)work->draws : n,
                     work->options.neighbours);
  if (work->options.given) warn_of_misfit(work);
}

static void report(const job *work, double started) {
  json_t *object = json_pack("{sI sI sI sI sb}", "neighbours", (json_int_t)work->options.neighbours,
                             "sets", (json_int_t)work->count, "draws", (json_int_t)work->draws,
                             "points", (json_int_t)work->n, "exact", flag("--exact") != NULL);
  print_json(with_timing(with_grid(object, &work->sites), started));
}

static void plot_fields(const job *work, figure plot) {
  const int64_t across = work->draws > 1          ? work->draws
                         : work->panel_count == 4 ? 2
                                                  : work->panel_count;
  if (work->sites.layers > 1) note("the figure shows the lowest layer");
  draw_panels(plot, &work->sites.grid, work->panels, work->panel_count,
              (int32_t)least(across, PLOTTED_ACROSS), work->options.given,
              work->options.given ? work->given.name : "field value");
  if (work->panel_count < work->count * most(work->draws, 1))
    note("the figure shows the first %d of the fields", work->panel_count);
}

static int run(void) {
  plain_words(0, "");
  job work = {.type = real_type(), .draws = count_flag("--draws", 1, 0)};
  read_job(&work);
  const figure plot = figure_open();
  const bool maps_alone = work.draws == 0 && flag("--plot");
  if (maps_alone && !flag("--given")) refuse("--plot needs at least one draw, or data to krige");
  const double started = seconds_now();
  if (work.draws > 0) check_job(&work);
  value_writer writer = open_output(&work, main_output(), true);
  if (maps_alone || flag("--kriging-mean") || flag("--kriging-variance"))
    krige(&work);
  else if (work.draws == 0)
    warn("--draws 0 makes nothing by itself; for a map add --kriging-mean FILE or --plot FILE");
  if (work.draws > 0) simulate(&work, &writer, plot.file != NULL);
  report(&work, started);
  if (plot.file) plot_fields(&work, plot);
  return EXIT_DONE;
}

const command field_command = {
    "field",
    "Simulate Gaussian random fields with Matérn covariance",
    "--grid RxC|--points FILE --params FILE|name=value ... [FLAGS]",
    "field --grid 57x90 --cell 3870 --params swiss.csv --draws 2 -o fields.npy --plot fields.png",
    BACKEND_FLAGS STREAM_FLAGS OUTPUT_FLAGS INPUT_FLAGS MISSING_FLAGS
    "--grid --cell --origin --cover --points --coordinates --params --draws --given --column "
    "--kriging-mean --kriging-variance --jitter --lonlat --neighbours "
    "--shared-normals --exact --type --plot --json ",
    .takes_settings = true,
    .divides = true,
    .run = run,
    .more_help = print_matern_help};
