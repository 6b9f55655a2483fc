#include "cli/arguments.h"
#include "cli/input/sets.h"
#include "cli/input/sparse/node_data.h"
#include "cli/input/sparse/node_values.h"
#include "cli/run.h"
#include "cli/synonyms.h"
#include "gmrf.h"

static const tws_sparse *sparse_of(gmrf_job *job, const stated_matrix *stated) {
  tws_sparse **made = &job->matrices[job->matrix_count++];
  if (tws_sparse_create(the_context(), &stated->entries, 1, made) != TWS_OK)
    refuse("%s: %s", stated->name, tws_error_message());
  return *made;
}

static int64_t read_model(void) {
  const char *names[TWS_GMRF_MATERN + 1] = {0};
  for (int64_t model = 1; tws_gmrf_model_name(model); model++)
    names[model - 1] = tws_gmrf_model_name(model);
  if (flag("--precision") && plain_word_count() == 0) return TWS_GMRF_PRECISION;
  const char *word = plain_words(
      1, "--precision FILE, or a model: besag, car, leroux, sar, rw1, rw2, ar1 or matern")[0];
  for (int64_t model = 1; tws_gmrf_model_name(model); model++)
    if (strcmp(word, tws_gmrf_model_name(model)) == 0) return model;
  refuse("there is no model '%s'%s", word,
         strcmp(word, "icar") == 0 ? "; did you mean 'besag'?" : suggestion(word, names));
}

static tws_by_set list_setting(const char *name) {
  tws_by_set list = {.length = 1};
  if (setting(name)) list.values = parse_list(setting(name), name, &list.sets);
  return list;
}

static void read_parameters(gmrf_job *job) {
  tws_gmrf_values *values = &job->values;
  values->mean = list_setting("mean");
  if (job->options.model == TWS_GMRF_MATERN) {
    values->matern = read_listed_sets("mean", &values->matern_sets);
    return;
  }
  if (flag("--params"))
    refuse("--params is for the model matern; list other parameters as in rho=0.2,0.5");
  allow_parameters("gmrf", (const char *const[]){"tau", "rho", "nugget", "mean", NULL});
  values->tau = list_setting("tau");
  values->rho = list_setting("rho");
  values->nugget = list_setting("nugget");
}

static void read_nodes(gmrf_job *job, const survey *data) {
  if (flag("--grid")) {
    job->sites = unlisted_sites_from_flags(data);
    job->options.grid = job->sites.grid;
    job->options.grid.thickness *= vertical_ratio();
    job->options.grid.bottom *= vertical_ratio();
    job->nodes = new_matrix("--grid", job->sites.count, job->sites.count);
  } else if (flag("--cell") || flag("--origin") || flag("--cover") || flag("--plot")) {
    refuse("--cell, --origin, --cover and --plot go with --grid");
  }
  if (flag("--graph")) {
    job->nodes = read_matrix(flag("--graph"), GRAPH_FILE);
    job->options.graph = sparse_of(job, &job->nodes);
  } else if (flag("--precision")) {
    job->nodes = read_matrix(flag("--precision"), PRECISION_FILE);
    job->values.precision = sparse_of(job, &job->nodes);
  }
  if (flag("--graph") && flag("--precision")) refuse("give --graph or --precision, and not both");
  if (job->nodes.entries.rows == 0 && !job->nodes.name)
    refuse("the model %s needs %s", tws_gmrf_model_name(job->options.model),
           job->options.model <= TWS_GMRF_SAR ? "--graph FILE" : "--grid");
  if (job->nodes.entries.rows == 0) refuse("%s has no rows", job->nodes.name);
}

static tws_by_set vectors_from(const gmrf_job *job, const char *name) {
  const node_vectors read = read_vectors(flag(name), &job->nodes, &job->sites.grid);
  return (tws_by_set){read.values, read.sets * read.rows, job->nodes.entries.rows};
}

static void read_sum_range(gmrf_job *job) {
  const char *range = flag("--sum-to-zero"), *colon = range ? strchr(range, ':') : NULL;
  job->options.sum_to_zero = range != NULL;
  if (!range || !*range) return;
  if (!colon) refuse("--sum-to-zero is '%s'; it takes a range of nodes, such as 2:3108", range);
  const int64_t first =
      parse_whole(text_of("%.*s", (int)(colon - range), range), "the start of --sum-to-zero", 1);
  const int64_t last = parse_whole(colon + 1, "the end of --sum-to-zero", first);
  if (last > job->nodes.entries.rows)
    refuse("--sum-to-zero ends at node %" PRId64 ", but there are %" PRId64, last,
           job->nodes.entries.rows);
  job->options.sum_first = first - 1;
  job->options.sum_count = last - first + 1;
}

// The last column holds e.
static void read_constraints(gmrf_job *job) {
  const stated_matrix both = read_node_matrix(flag("--constraints"), &job->nodes, 1);
  const int64_t nodes = job->nodes.entries.rows;
  if (both.entries.meaning != TWS_ENTRIES) refuse("%s must not be a symmetric matrix", both.name);
  stated_matrix a = new_matrix(both.name, both.entries.rows, nodes);
  double *targets = NEW(double, both.entries.rows);
  for (int64_t i = 0; i < both.entries.count; i++) {
    if (both.columns[i] == nodes)
      targets[both.rows[i]] += both.values[i];
    else
      add_entry(&a, both.rows[i], both.columns[i], both.values[i]);
  }
  job->options.constraints = sparse_of(job, &a);
  job->options.targets = (tws_by_set){targets, 1, both.entries.rows};
}

static void take_coordinates(gmrf_job *job) {
  const tws_survey *data = &job->given.data;
  const int64_t count = data->points.count;
  double *xyz = NEW(double, 3 * count);
  for (int64_t i = 0; i < job->given.axes * count; i++)
    xyz[i] = coordinate_at(&data->points, i % count, (int32_t)(i / count)) *
             (i / count == 2 ? vertical_ratio() : 1);
  if (job->given.axes == 1 && !flag("--origin") && !flag("--cover"))
    note("%s: the first cell lies at %s = 0; for node numbers from 1, name the column node",
         flag("--given"), job->given.coordinates[0]);
  job->options.given =
      (tws_gmrf_data){count, data->values, .x = xyz, .y = job->given.axes > 1 ? xyz + count : NULL,
                      .z = job->given.axes > 2 ? xyz + 2 * count : NULL};
}

static int32_t grid_axes(void) {
  int32_t axes = flag("--grid") != NULL;
  for (const char *at = flag("--grid"); at && *at; at++)
    axes += *at == 'x' || *at == 'X';
  return axes;
}

void read_gmrf_job(gmrf_job *job) {
  job->options = (tws_gmrf_options){.model = read_model(),
                                    .scale = flag("--scale") != NULL,
                                    .unconstrained = flag("--unconstrained") != NULL,
                                    .first_number = 1};
  read_parameters(job);
  if (flag("--design") && !flag("--given")) refuse("--design needs the data, as --given FILE");
  const contents data =
      flag("--given") ? read_contents(flag("--given"), INT64_MAX / 2) : (contents){0};
  const bool has_coordinates = data.bytes && !flag("--design") && !names_nodes(data, grid_axes());
  if (has_coordinates && grid_axes() == 1) imply_one_coordinate(data);
  if (has_coordinates) job->given = parse_survey(data);
  read_nodes(job, has_coordinates ? &job->given : NULL);
  if (has_coordinates) {
    take_coordinates(job);
  } else if (flag("--design")) {
    const stated_matrix design = read_node_matrix(flag("--design"), &job->nodes, 0);
    job->options.given = parse_node_data(data, &job->nodes, &design);
    job->options.given.design = sparse_of(job, &design);
  } else if (data.bytes) {
    job->options.given = parse_node_data(data, &job->nodes, NULL);
  }
  if (flag("--mean") && setting("mean"))
    refuse("give the mean either as --mean FILE or as mean=VALUE");
  if (flag("--mean")) job->values.mean = vectors_from(job, "--mean");
  if (flag("--linear")) job->values.linear = vectors_from(job, "--linear");
  read_sum_range(job);
  if (flag("--constraints")) read_constraints(job);
  if (flag("--null-space")) {
    const stated_matrix vectors = read_null_space(flag("--null-space"), &job->nodes);
    job->options.null_space = sparse_of(job, &vectors);
  }
  const tws_gmrf_values *v = &job->values;
  const int64_t counts[] = {
      1, v->tau.sets, v->rho.sets, v->nugget.sets, v->matern_sets, v->mean.sets, v->linear.sets};
  for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
    job->sets = imax(job->sets, counts[i]);
}
