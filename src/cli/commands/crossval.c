#include "cli/output/report.h"
#include "cli/progress.h"
#include "commands.h"
#include "crossval/verdict.h"

typedef struct {
  tws_context *cpu, *device; // no device: the CPU is checked alone
  int32_t compared, mismatches, skipped;
  json_t *rows;
} trial;

static json_t *json_verdict(const crossval_case *spec, const crossval_verdict *outcome) {
  json_t *row = json_pack("{ss ss so}", "case", spec->name, "status", outcome->status, "detail",
                          json_text(with_flags(outcome->detail)));
  if (outcome->difference.mismatches)
    json_object_update_new(row, json_difference(&outcome->difference));
  if (outcome->difference.mismatches || outcome->stream >= 0)
    json_object_set_new(row, "stream",
                        outcome->stream < 0 ? json_null() : json_integer(outcome->stream));
  if (outcome->has_error)
    json_object_update_new(
        row, json_pack("{so sf}", "error", json_number(outcome->error), "bound", spec->bound));
  return row;
}

static void check_case(trial *all, const crossval_case *spec) {
  crossval_verdict outcome;
  must(crossval_check(spec, all->cpu, all->device, flag("--quick") != NULL, &outcome));
  json_t *row = json_verdict(spec, &outcome);
  const char *repeat = text_of("twinstream crossval --backend %s%s%s --case %s",
                               tws_context_device(all->device ? all->device : all->cpu)->backend,
                               flag("--isa") ? text_of(" --isa %s", flag("--isa")) : "",
                               flag("--gpu-kernels") ? " --gpu-kernels" : "", spec->name);
  if (outcome.failed) json_object_set_new(row, "repeat", json_string(repeat));
  json_array_append_new(all->rows, row);
  all->compared += outcome.compared;
  all->skipped += strcmp(outcome.status, "skipped") == 0;
  all->mismatches += outcome.failed;
  // The summary explains what --quick leaves out.
  if (flag("--json") || (flag("--quick") && !spec->quick && !outcome.failed)) return;
  progress_clear();
  printf("%-34s %-9s %s\n", spec->name, outcome.failed ? "MISMATCH" : outcome.status,
         outcome.detail);
  if (outcome.failed) printf("%-44s repeat with: %s\n", "", repeat);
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
  crossval_case *cases = NEW(crossval_case, CROSSVAL_MAX_CASES);
  const int32_t count = crossval_cases(CROSSVAL_MEDIUM, cases);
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
