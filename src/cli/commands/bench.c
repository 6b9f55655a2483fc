#include "check.h"
#include "cli/output/charts.h"
#include "cli/output/report.h"
#include "cli/progress.h"
#include "commands.h"
#include "sorting.h"

enum { MAX_BACKENDS = 16, RUNS = 5 };

typedef struct {
  tws_streams *streams;
  tws_array *out;
  int64_t size;
  const char *family;
} load;

static tws_status draws(const load *on) {
  const tws_distribution distribution = strcmp(on->family, "subset") == 0  ? tws_subset(49, 6)
                                        : strcmp(on->family, "gamma") == 0 ? tws_gamma(2.5, 1)
                                        : strcmp(on->family, "exponential") == 0
                                            ? tws_exponential(1)
                                            : tws_distribution_of(on->family, 0, 1);
  return tws_sample(on->streams, distribution, NULL, on->out);
}

// A table of the size and the total of the monthly births.
static tws_status fisher(const load *on) {
  int64_t counts[144];
  for (int64_t i = 0; i < 144; i++)
    counts[i] = 30 + i % 12 * 10 + i * 7 % 11;
  tws_fisher_result result;
  return tws_fisher_test(on->streams, (tws_counts){counts, 12, 12}, on->size,
                         &(tws_fisher_options){.statistics = on->out}, &result);
}

static tws_status matern(const load *on) {
  const tws_points grid = tws_point_grid(on->size / 32, 32, 1);
  const tws_matern set = tws_matern_set(1.25, 12);
  return tws_matern_covariance(&grid, NULL, &set, on->out);
}

static tws_status field(const load *on) {
  const tws_points grid = tws_point_grid(on->size / 32, 32, 1);
  const tws_matern set = tws_matern_set(0.6, 12);
  return tws_field_sample(on->streams, &grid, &set, NULL, on->out);
}

static const struct {
  const char *name, *unit;
  tws_status (*run)(const load *on);
  int64_t size, quick_size;
} jobs[] = {{"uniform", "values", draws, 1 << 24, 1 << 21},
            {"normal", "values", draws, 1 << 24, 1 << 21},
            {"exponential", "values", draws, 1 << 24, 1 << 21},
            {"gamma", "values", draws, 1 << 24, 1 << 21},
            {"subset", "lotteries", draws, 1 << 22, 1 << 19},
            {"fisher", "tables", fisher, 1 << 18, 1 << 15},
            {"matern", "entries", matern, 4096, 1024},
            {"field", "fields", field, 4096, 1024}};

typedef struct {
  double rate, seconds, compile, transfer;
} timing;

static tws_status time_runs(int32_t job, const load *on, void *host, timing *found) {
  double times[RUNS + 1];
  for (int32_t i = 0; i <= RUNS; i++) {
    const double start = seconds_now();
    TWS_TRY(jobs[job].run(on));
    times[i] = seconds_now() - start;
  }
  qsort(times + 1, RUNS, sizeof *times, tws_rising_doubles);
  found->seconds = times[1 + RUNS / 2];
  found->compile = fmax(times[0] - found->seconds, 0);
  // The first copy would also pay for the host's fresh pages.
  TWS_TRY(tws_array_read(on->out, host));
  const double start = seconds_now();
  TWS_TRY(tws_array_read(on->out, host));
  found->transfer = seconds_now() - start;
  return TWS_OK;
}

// False if the device lacks fp64 for the job.
static bool time_job(tws_context *context, int32_t job, timing *found) {
  load on = {.size = flag("--quick") ? jobs[job].quick_size : jobs[job].size,
             .family = jobs[job].name};
  tws_shape shape = tws_matrix(jobs[job].run == fisher ? TWS_F64 : real_type(),
                               jobs[job].run == matern ? on.size : 1, on.size);
  if (strcmp(on.family, "subset") == 0) shape = tws_matrix(TWS_I64, on.size, 6);
  void *host = malloc((size_t)(shape.rows * shape.columns) * 8);
  if (!host) fail(EXIT_FAILED, "there is no memory for the benchmark");
  must(tws_streams_create(context, NULL, TWS_DEFAULT_STREAMS, &on.streams));
  must(tws_array_create(context, shape, &on.out));
  const tws_status status = time_runs(job, &on, host, found);
  free(host);
  tws_array_destroy(on.out);
  tws_streams_destroy(on.streams);
  if (status == TWS_ERROR_UNAVAILABLE) return false;
  must(status);
  found->rate = (double)(jobs[job].run == field    ? 1
                         : jobs[job].run == matern ? on.size * on.size
                                                   : on.size) /
                found->seconds;
  return true;
}

typedef struct {
  double cpu_rates[TWS_LENGTH(jobs)];
  const char *labels[MAX_BACKENDS * TWS_LENGTH(jobs)];
  double speed_ups[MAX_BACKENDS * TWS_LENGTH(jobs)];
  int32_t count;
  json_t *rows, *backends;
} results;

static void time_backend(const char *name, int64_t number, int64_t backends, results *all) {
  const double start = seconds_now();
  tws_context *context = open_backend(name, context_options());
  const double opening = seconds_now() - start;
  const tws_device_info *device = tws_context_device(context);
  json_array_append_new(all->backends,
                        json_pack("{ss so ss so sf}", "backend", device->backend, "name",
                                  json_text(device->name), "kind", device->kind, "platform",
                                  json_text(device->platform), "open_seconds", opening));
  progress_clear();
  if (!flag("--json"))
    printf("%s: %s (%s; %s; %s), opened in %.2f s\n  %-12s %22s %9s %10s %11s %11s\n",
           device->backend, device->name, device->kind, device->driver, device->platform, opening,
           "job", "throughput", "speed-up", "run (ms)", "first (ms)", "copy (ms)");
  for (int32_t job = 0; job < TWS_LENGTH(jobs); job++) {
    timing found = {0};
    progress_stage(number * TWS_LENGTH(jobs) + job, 0, backends * TWS_LENGTH(jobs));
    const bool ran = time_job(context, job, &found);
    progress_clear();
    if (!ran && !flag("--json"))
      printf("  %-12s skipped: the device has no fp64\n", jobs[job].name);
    if (!ran) continue;
    if (number == 0) all->cpu_rates[job] = found.rate;
    const double speed_up = all->speed_ups[all->count] = found.rate / all->cpu_rates[job];
    all->labels[all->count++] = text_of("%s on %s (%s): %.3g %s/s", jobs[job].name, device->backend,
                                        device->kind, found.rate, jobs[job].unit);
    json_array_append_new(all->rows, json_pack("{ss ss ss sf sf sf sf sf}", "job", jobs[job].name,
                                               "backend", device->backend, "unit", jobs[job].unit,
                                               "per_second", found.rate, "speed_up", speed_up,
                                               "seconds", found.seconds, "compile_seconds",
                                               found.compile, "transfer_seconds", found.transfer));
    if (!flag("--json"))
      printf("  %-12s %22s %8.2fx %10.2f %11.1f %11.2f\n", jobs[job].name,
             text_of("%.3g %s/s", found.rate, jobs[job].unit), speed_up, 1e3 * found.seconds,
             1e3 * found.compile, 1e3 * found.transfer);
  }
  tws_context_destroy(context);
}

static int run(void) {
  plain_words(0, "");
  const figure plot = figure_open();
  const char *only =
      flag("--backend") && strcmp(flag("--backend"), "auto") != 0 ? flag("--backend") : NULL;
  int64_t backends = only && strcmp(only, "cpu") == 0 ? 1 : 2;
  if (!only) must(tws_device_list(0, NULL, &backends));
  backends = imin(backends, MAX_BACKENDS);
  results *all = NEW(results, 1);
  all->rows = json_array();
  all->backends = json_array();
  progress_attach(NULL);
  for (int64_t i = 0; i < backends; i++)
    time_backend(i == 0 ? "cpu"
                 : only ? only
                        : text_of("opencl:%" PRId64, i - 1),
                 i, backends, all);
  if (!print_json(json_pack("{ss so so}", "type", type_name(real_type()), "backends", all->backends,
                            "rows", all->rows)))
    printf("\nrun: the median of %d, with results left on the backend. first: what the first run "
           "took beyond that,\n"
           "which on a device is compiling its kernels. copy: bringing the results to the host.\n",
           RUNS);
  if (plot.file)
    draw_bars(plot, all->labels, all->speed_ups, all->count,
              text_of("Throughput in %s", type_name(real_type())), "speed-up over the CPU backend");
  return EXIT_DONE;
}

const command bench_command = {"bench",
                               "Time each job on each backend",
                               "[--quick] [FLAGS]",
                               "bench --quick --plot speed.png",
                               BACKEND_FLAGS "--quick --type --plot --json ",
                               .run = run};
