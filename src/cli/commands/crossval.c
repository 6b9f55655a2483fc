#include "cli/output/report.h"
#include "cli/progress.h"
#include "commands.h"
#include "crossval/cases.h"

typedef struct {
  tws_context *cpu, *device; // no device: the CPU is checked alone
  int32_t compared, mismatches, skipped;
  json_t *rows;
} trial;

static void record(trial *all, const crossval_case *spec, const char *status, const char *detail,
                   json_t *facts) {
  json_t *row =
      json_pack("{ss ss so}", "case", spec->name, "status", status, "detail", json_text(detail));
  if (facts) json_object_update_new(row, facts);
  const bool skipped = strcmp(status, "skipped") == 0,
             failed = !skipped && strcmp(status, "ok") != 0;
  const char *repeat = text_of("twinstream crossval --backend %s%s%s --case %s",
                               tws_context_device(all->device ? all->device : all->cpu)->backend,
                               flag("--isa") ? text_of(" --isa %s", flag("--isa")) : "",
                               flag("--gpu-kernels") ? " --gpu-kernels" : "", spec->name);
  if (failed) json_object_set_new(row, "repeat", json_string(repeat));
  json_array_append_new(all->rows, row);
  all->skipped += skipped;
  all->mismatches += failed;
  // The summary explains what --quick leaves out.
  if (flag("--json") || (flag("--quick") && !spec->quick && !failed)) return;
  progress_clear();
  printf("%-34s %-9s %s\n", spec->name, failed ? "MISMATCH" : status, detail);
  if (failed) printf("%-44s repeat with: %s\n", "", repeat);
}

static double *doubles_of(const tws_array *array, int64_t count) {
  const tws_type type = tws_array_shape(array).type;
  void *raw = allocate(count, 8);
  double *values = NEW(double, count);
  must(tws_array_read(array, raw));
  for (int64_t i = 0; i < count; i++)
    values[i] = value_at(type, raw, i);
  return values;
}

// The largest difference, beside the largest value. A NaN anywhere makes it NaN.
static double error_between(const tws_array *reference, const tws_array *other, int64_t count) {
  const double *a = doubles_of(reference, count), *b = doubles_of(other, count);
  double error = 0, size = 0;
  for (int64_t i = 0; i < count; i++) {
    if (isnan(a[i] - b[i])) return (double)NAN;
    error = fmax(error, fabs(a[i] - b[i]));
    size = fmax(size, fabs(a[i]));
  }
  return error / size;
}

static int32_t first_moved_apart(const crossval_result *a, const crossval_result *b) {
  tws_state states[2][CROSSVAL_STREAMS];
  must(tws_streams_read(a->streams, states[0]));
  must(tws_streams_read(b->streams, states[1]));
  for (int32_t i = 0; i < CROSSVAL_STREAMS; i++)
    if (memcmp(&states[0][i], &states[1][i], sizeof(tws_state)) != 0) return i;
  return -1;
}

static void judge(trial *all, const crossval_case *spec, const crossval_result *reference,
                  const crossval_result *other) {
  tws_comparison found;
  must(tws_array_compare(reference->output, other->output, &found));
  const int32_t apart = first_moved_apart(reference, other);
  if (spec->bound == 0 && found.mismatches) {
    const int64_t stream = crossval_stream_of(spec, found.first);
    json_t *facts = json_difference(&found);
    json_object_set_new(facts, "stream", stream < 0 ? json_null() : json_integer(stream));
    record(all, spec, "mismatch",
           text_of("%" PRId64 " of %" PRId64 " differ; first is element %" PRId64
                   "%s: %.17g on the CPU, %.17g on the device, %" PRIu64 " ulps apart",
                   found.mismatches, found.count, found.first,
                   stream < 0 ? "" : text_of(", from stream %" PRId64, stream), found.first_a,
                   found.first_b, found.first_ulps),
           facts);
  } else if (apart >= 0) {
    record(all, spec, "mismatch", text_of("stream %d ends in another state", apart),
           json_pack("{si}", "stream", apart));
  } else if (spec->bound > 0) {
    const double error = error_between(reference->output, other->output, found.count);
    record(all, spec, error <= spec->bound ? "ok" : "mismatch",
           text_of("error %.2g, bound %.2g", error, spec->bound),
           json_pack("{so sf}", "error", json_number(error), "bound", spec->bound));
  } else {
    record(all, spec, "ok",
           text_of("%" PRId64 " values and the final states are equal", found.count), NULL);
  }
}

static void check_device(trial *all, const crossval_case *spec, const crossval_result *reference) {
  // With no device, LAPACK is still held to our own kernels.
  crossval_case exact = *spec;
  crossval_result other;
  exact.bound = 0;
  const tws_status status = crossval_run(&exact, all->device ? all->device : all->cpu, &other);
  if (status == TWS_ERROR_UNAVAILABLE)
    record(all, spec, "skipped", "the device has no fp64", NULL);
  else if (status != TWS_OK)
    record(all, spec, "error", tws_error_message(), NULL);
  else
    judge(all, spec, reference, &other);
  all->compared += status == TWS_OK;
  crossval_release(&other);
}

static void check_case(trial *all, const crossval_case *spec) {
  crossval_result reference;
  uint64_t digest, known;
  must(crossval_run(spec, all->cpu, &reference));
  must(crossval_digest(&reference, &digest));
  if (spec->bound == 0 && !(crossval_known_digest(spec->name, &known) && known == digest))
    record(all, spec, "mismatch", "the CPU itself does not give the known answer", NULL);
  else if (all->device && flag("--quick") && !spec->quick)
    record(all, spec, "skipped", "--quick leaves it to the CPU's check", NULL);
  else if (all->device || spec->bound > 0)
    check_device(all, spec, &reference);
  else
    record(all, spec, "ok", "the known answer", NULL);
  all->compared += !all->device && spec->bound == 0;
  crossval_release(&reference);
}

static tws_context *open_device(void) {
  const char *variable = getenv("TWINSTREAM_BACKEND"),
             *name = flag("--backend") ? flag("--backend") : variable;
  int64_t devices;
  tws_context_options options = context_options();
  options.no_cache_writes = flag("--quick") != NULL;
  if (name && strcmp(name, "cpu") == 0) return NULL;
  if (name && *name && strcmp(name, "auto") != 0) return open_backend(name, options);
  must(tws_device_list(0, NULL, &devices));
  if (devices == 1) note("There is no OpenCL device, so only the CPU is checked.");
  return devices == 1 ? NULL : open_backend("opencl", options);
}

static int run(void) {
  plain_words(0, "");
  crossval_case *cases = NEW(crossval_case, CROSSVAL_MOST_CASES);
  const int32_t count = crossval_cases(cases);
  const char *only = flag("--case") ? flag("--case") : "";
  trial all = {
      .cpu = open_backend("cpu", context_options()), .device = open_device(), .rows = json_array()};
  const tws_device_info *device = tws_context_device(all.device ? all.device : all.cpu);
  if (!flag("--json"))
    printf("%s (%s), against %s\n\n", device->backend, device->name,
           all.device ? "the CPU, which is held to known answers" : "known answers");
  progress_attach(NULL);
  for (int32_t i = 0; i < count; i++) {
    progress_stage(i, i + 1, count);
    if (strncmp(cases[i].name, only, strlen(only)) == 0) check_case(&all, &cases[i]);
  }
  const int32_t ran = (int32_t)json_array_size(all.rows);
  if (ran == 0) refuse("no case's name starts with '%s'", only);
  if (!print_json(json_pack("{so ss si si si si so}", "device", json_text(device->name), "backend",
                            device->backend, "compared", all.compared, "cases", ran, "mismatches",
                            all.mismatches, "skipped", all.skipped, "rows", all.rows)))
    printf("\n%d compared%s, of %d cases: %d mismatches, %d skipped%s\n", all.compared,
           all.device ? " on the device" : "", ran, all.mismatches, all.skipped,
           flag("--quick") && all.device
               ? " (--quick runs the rest on the CPU alone, to save compiling them)"
               : "");
  tws_context_destroy(all.cpu);
  tws_context_destroy(all.device);
  if (all.compared == 0)
    note("twinstream: no case was compared, so nothing is known of this device");
  return all.mismatches || all.compared == 0 ? EXIT_FAILED : EXIT_DONE;
}

const command crossval_command = {
    "crossval",
    "Check a device against the CPU, and the CPU against known answers",
    "[--backend opencl:N] [--quick] [FLAGS]",
    "crossval --backend opencl:0 --quick",
    BACKEND_FLAGS "--quick --case --json ",
    .run = run};
