#include "gmrf.h"

#include "cli/input/sparse/node_values.h"
#include "cli/output/node_values.h"
#include "cli/output/report.h"
#include "cli/progress.h"
#include "cli/ranks.h"
#include "cli/run.h"
#include "commands.h"
#include "field.h"

// Each rank has a field of its share of the sets. A rank without a share repeats a neighbour's set,
// so that every rank can describe the field.
typedef struct {
  tws_gmrf *field;
  const tws_gmrf_info *info;
  int64_t first, count, sets;
} field_share;

typedef struct {
  double *draws, *means, *variances, *logdets, *logpdfs;
  int64_t draw_count, logpdf_count; // for each set
} results;

static void review(tws_listener listener, const void *field) {
  must(tws_gmrf_review(field, listener));
}

static field_share make_field(gmrf_job *job) {
  const share own = share_of(own_rank(), job->sets);
  field_share made = {.first = own.first, .count = imax(own.count, 1), .sets = job->sets};
  job->options.first_set = made.first;
  job->options.set_count = made.count;
  must(tws_gmrf_create(the_context(), &job->values, &job->options, &made.field));
  while (job->matrix_count > 0)
    tws_sparse_destroy(job->matrices[--job->matrix_count]);
  made.info = tws_gmrf_describe(made.field);
  review_on_all_ranks(review, made.field);
  return made;
}

// Room for `each` values in every set.
static double *by_set(const field_share *own, int64_t each) {
  if ((double)own->sets * (double)each > 1e18) refuse("--draws is too large");
  return NEW(double, own->sets *each);
}

static double *gathered(const field_share *own, double *all, int64_t each) {
  ranks_allgather(all, own->sets, 8 * each);
  return all;
}

static double *copied(const field_share *own, const double *values, int64_t each) {
  double *all = by_set(own, each);
  memcpy(all + own->first * each, values, (size_t)(own->count * each) * sizeof *all);
  return gathered(own, all, each);
}

static tws_array *own_part(const field_share *own, const double *all, int64_t rows,
                           int64_t columns) {
  return wrap(tws_batch(TWS_F64, own->count, rows, columns),
              (double *)all + own->first * rows * columns);
}

// Under MPI every rank draws all the normals, so that the draws are those of one process.
static double *draw(const field_share *own, int64_t draws) {
  const int64_t nodes = own->info->nodes, each = own->info->normals;
  if ((double)draws * (double)each > 1e18) refuse("--draws is too large");
  double *all = by_set(own, draws * nodes);
  tws_array *out = own_part(own, all, draws, nodes);
  if (own->count == own->sets) {
    must(tws_gmrf_sample(own->field, the_streams(), out));
  } else {
    double *values = by_set(own, draws * each);
    tws_array *whole = wrap(tws_batch(TWS_F64, own->sets, draws, each), values),
              *normals = own_part(own, values, draws, each);
    must(tws_sample(the_streams(), tws_normal(0, 1), NULL, whole));
    must(tws_gmrf_transform(own->field, normals, out));
    tws_array_destroy(whole);
    tws_array_destroy(normals);
  }
  tws_array_destroy(out);
  return gathered(own, all, draws * nodes);
}

static double *densities(const field_share *own, node_vectors x) {
  const int64_t nodes = own->info->nodes;
  if (x.sets != 1 && x.sets != own->sets)
    refuse("%s has draws for %" PRId64 " sets, but there are %" PRId64, flag("--logpdf"), x.sets,
           own->sets);
  double *all = by_set(own, x.rows);
  tws_array *points = x.sets > 1 ? own_part(own, x.values, x.rows, nodes)
                                 : wrap(tws_batch(TWS_F64, 1, x.rows, nodes), (double *)x.values);
  must(tws_gmrf_logpdf(own->field, points, all + own->first * x.rows));
  tws_array_destroy(points);
  gathered(own, all, x.rows);
  int64_t outside = 0;
  for (int64_t i = 0; i < own->sets * x.rows; i++)
    outside += isinf(all[i]) != 0;
  if (outside)
    note("%" PRId64 " of the log densities are minus infinity, which is null in JSON: those draws "
         "miss the constraints, "
         "as they may if they were rounded",
         outside);
  return all;
}

static value_writer open_output(const gmrf_job *job, const char *path, int64_t draws) {
  const dimensions shape = {draws < 0 ? 1 : 2, {job->sets, draws}};
  return job->sites.count ? site_writer_open(path, TWS_F64, shape, &job->sites, NULL)
                          : node_writer_open(path, shape, &job->nodes);
}

// What tells this set from the others.
static const char *set_title(const gmrf_job *job, int64_t set) {
  const tws_gmrf_values *values = &job->values;
  const char *title = job->options.model ? tws_gmrf_model_name(job->options.model) : "field";
  if (values->matern) title = matern_title(values->matern + set % values->matern_sets);
  if (values->tau.sets)
    title = text_of("%s, tau %g", title, values->tau.values[set % values->tau.sets]);
  if (values->rho.sets)
    title = text_of("%s, rho %g", title, values->rho.values[set % values->rho.sets]);
  if (values->nugget.sets > 1) title = text_of("%s, nugget %g", title, values->nugget.values[set]);
  return values->mean.sets > 1 || values->linear.sets > 1
             ? text_of("%s, set %" PRId64, title, set + 1)
             : title;
}

// The means come first if they tell anything, and then the draws.
static void plot_fields(const gmrf_job *job, const results *found, figure plot) {
  const slice shown = slice_of(&job->sites, job->given.axes == 3 ? job->given.coordinates[2] : "z");
  const bool has_mean = found->draw_count == 0 || flag("--given") || flag("--linear");
  const int64_t nodes = job->sites.count, each = imin(has_mean + found->draw_count, PLOTTED_ACROSS);
  panel panels[PLOTTED];
  int32_t count = 0;
  for (; count < imin(job->sets * each, PLOTTED); count++) {
    const int64_t set = count / each, draw = count % each - has_mean;
    const double *values = draw < 0 ? found->means + set * nodes
                                    : found->draws + (set * found->draw_count + draw) * nodes;
    const char *what = draw < 0 ? ": mean" : each > 1 ? text_of(": draw %" PRId64, draw + 1) : "";
    panels[count] = (panel){text_of("%s%s%s", set_title(job, set), what, shown.where),
                            slice_values(&shown, TWS_F64, values)};
  }
  const tws_observations data = {job->given.data.points, job->given.data.values};
  draw_fields(plot, &shown, panels, count, each, job->given.axes ? &data : NULL, job->given.name);
  if (count < job->sets * (has_mean + found->draw_count))
    note("the figure shows the first %d of the fields", count);
}

static json_t *report_of(const gmrf_job *job, const tws_gmrf_info *info, const results *found) {
  json_t *logpdfs = json_array();
  for (int64_t set = 0; found->logpdfs && set < job->sets; set++)
    json_array_append_new(
        logpdfs, json_numbers(found->logpdfs + set * found->logpdf_count, found->logpdf_count));
  json_t *report = json_pack(
      "{ss sI sI sI sI sI sI sI so so so so}", "model", tws_gmrf_model_name(job->options.model),
      "sets", (json_int_t)job->sets, "draws", (json_int_t)found->draw_count, "nodes",
      (json_int_t)info->nodes, "nonzeros", (json_int_t)info->nonzeros, "factor_nonzeros",
      (json_int_t)info->factor_nonzeros, "components", (json_int_t)info->components, "rank",
      (json_int_t)info->rank, "logdet", json_numbers(found->logdets, job->sets), "logpdf", logpdfs,
      "scales", json_numbers(info->scales, info->scales ? info->components : 0), "labels",
      json_labels(info->labels, info->nodes));
  return job->sites.count ? with_grid(report, &job->sites) : report;
}

static int run(void) {
  gmrf_job job = {0};
  read_gmrf_job(&job);
  const bool has_other_use = flag("--logpdf") || flag("--means") || flag("--variances");
  results found = {.draw_count = count_flag(
                       "--draws", has_other_use && !flag("-o") && !flag("--plot") ? 0 : 1, 0)};
  const node_vectors points = flag("--logpdf")
                                  ? read_vectors(flag("--logpdf"), &job.nodes, &job.sites.grid)
                                  : (node_vectors){0};
  const figure plot = figure_open();
  // Without draws, the main output is the log densities.
  const bool writes_logpdfs = points.values && found.draw_count == 0;
  if (points.values && !writes_logpdfs && !flag("--json"))
    refuse("with draws, --logpdf needs --json to show the densities");
  const bool wants_draws = flag("-o") || (found.draw_count && (flag("--draws") || !has_other_use));
  value_writer main = writes_logpdfs
                          ? writer_open(main_output(), TWS_F64,
                                        (dimensions){2, {job.sets, points.rows}}, points.rows)
                          : open_output(&job, wants_draws ? main_output() : NULL, found.draw_count);
  value_writer means = open_output(&job, flag("--means"), -1),
               variances = open_output(&job, flag("--variances"), -1);
  if (found.draw_count == 0 && !has_other_use && !flag("--json") && !plot.file && !flag("--plot"))
    warn("--draws 0 makes nothing by itself; add --means FILE, --variances FILE or --json");

  const double started = seconds_now();
  const int64_t stages = 1 + (flag("--variances") != NULL) + (found.draw_count > 0),
                nodes = job.nodes.entries.rows;
  progress_stage(0, 1, stages);
  const field_share own = make_field(&job);
  found.logdets = copied(&own, own.info->logdets, 1);
  found.means = copied(&own, own.info->means, nodes);
  writer_put(&means, found.means, job.sets * nodes);
  if (flag("--variances")) {
    progress_stage(1, 2, stages);
    found.variances = by_set(&own, nodes);
    must(tws_gmrf_variances(own.field, found.variances + own.first * nodes));
    writer_put(&variances, gathered(&own, found.variances, nodes), job.sets * nodes);
  }
  if (found.draw_count > 0) {
    progress_stage(stages - 1, stages, stages);
    found.draws = draw(&own, found.draw_count);
    writer_put(&main, found.draws, job.sets * found.draw_count * nodes);
  }
  progress_stage(stages, stages, stages);
  found.logpdf_count = points.rows;
  if (points.values) found.logpdfs = densities(&own, points);
  if (writes_logpdfs) writer_put(&main, found.logpdfs, job.sets * points.rows);
  print_json(with_timing(report_of(&job, own.info, &found), started));
  if (plot.file) plot_fields(&job, &found, plot);
  tws_gmrf_destroy(own.field);
  return EXIT_DONE;
}

static void print_models(void) {
  puts("\nModels, with W the graph's weights and D their row sums. Each precision is times tau=1:\n"
       "  besag   D - W, which sums to zero in each connected component\n"
       "  car     D - rho W\n"
       "  leroux  (1 - rho) I + rho (D - W)\n"
       "  sar     (I - rho V)'(I - rho V), where V is W with rows that sum to 1\n"
       "  rw1, rw2, ar1   on --grid N; ar1 takes rho\n"
       "  matern  on a --grid of d dimensions, with field's parameters; shape + d/2 must be whole\n"
       "\nA list, as in rho=0.2,0.5, makes a set for each value. nugget= is the variance of the "
       "data's\n"
       "noise, and mean= is one mean for all nodes.");
}

const command gmrf_command = {
    "gmrf",
    "Draw Gaussian Markov random fields, and find their means, variances and densities",
    "--precision FILE|MODEL --graph FILE|MODEL --grid RxC [name=value ...] [FLAGS]",
    "gmrf matern --grid 60x80 shape=1 range=20 --draws 2 -o fields.npy --plot fields.png",
    BACKEND_FLAGS STREAM_FLAGS OUTPUT_FLAGS INPUT_FLAGS MISSING_FLAGS
    "--precision --graph --triangle --weighted --grid --cell --origin --cover --params --scale "
    "--mean --linear --sum-to-zero "
    "--constraints --null-space --unconstrained --given --design --column --coordinates --draws "
    "--means --variances "
    "--logpdf --plot --json ",
    .takes_settings = true,
    .divides = true,
    .run = run,
    .more_help = print_models};
