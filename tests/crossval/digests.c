// Holds one backend to the committed digests. It needs no test library, so it also runs under
// emulators.
//
// Usage: digests BACKEND [size=small|medium|large] [isa=NAME] [threads=N] [gpu] [no-f64]
//                [only=PREFIX] [but=PREFIX] [half=0|1] [print] [stop]
//
// `size` names the largest cases to run. It is large for the CPU, and medium for a device.
// `stop` ends the run at the first failure.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "crossval/cases.h"

enum { SKIPPED = 77 };

static char **words;

static const char *setting(const char *name) {
  for (char **word = words + 2; *word; word++)
    if (strncmp(*word, name, strlen(name)) == 0) return *word + strlen(name);
  return NULL;
}

static crossval_size largest_size(void) {
  const char *size = setting("size=");
  if (!size) return strcmp(words[1], "cpu") == 0 ? CROSSVAL_LARGE : CROSSVAL_MEDIUM;
  return strcmp(size, "small") == 0    ? CROSSVAL_SMALL
         : strcmp(size, "medium") == 0 ? CROSSVAL_MEDIUM
                                       : CROSSVAL_LARGE;
}

static bool passes(const crossval_case *spec, tws_context *context, bool *refused) {
  crossval_result result;
  uint64_t digest = 0, known = 0;
  tws_status status = crossval_run(spec, context, &result);
  if (status == TWS_OK) status = crossval_digest(&result, &digest);
  crossval_release(&result);
  // Without fp64, all f32 work must still match, and all f64 work must be refused.
  *refused = status == TWS_ERROR_UNAVAILABLE && tws_error()->kind == TWS_MESSAGE_NO_FP64;
  const bool needs_f64 = spec->type == TWS_F64 || spec->distribution.method == TWS_METHOD_INVERSION;
  if (setting("no-f64") && (needs_f64 || (spec->type == TWS_I64 && *refused))) return *refused;
  if (status != TWS_OK) {
    printf("%s: %s\n", spec->name, tws_error_message());
    return false;
  }
  if (setting("print")) return printf("%s %016" PRIx64 "\n", spec->name, digest) > 0;
  return crossval_known_digest(spec->name, &known) && digest == known;
}

int main(int count, char **arguments) {
  if (count < 2) return 2;
  words = arguments;
  setvbuf(stdout, NULL, _IOLBF, 0);
  static const char *const isas[] = {"auto", "scalar", "avx2", "avx512", "neon"};
  const char *isa = setting("isa="), *only = setting("only="), *but = setting("but=");
  tws_context_options options = {.gpu_kernels = setting("gpu") != NULL, .no_cache_writes = 1};
  if (setting("threads=")) options.threads = (int32_t)strtol(setting("threads="), NULL, 10);
  while (isa && options.isa < TWS_ISA_NEON && strcmp(isas[options.isa], isa) != 0)
    options.isa++;
  tws_context *context;
  const tws_status status = tws_context_create(words[1], &options, &context);
  if (status != TWS_OK) {
    printf("%s\n", tws_error_message());
    return isa && status == TWS_ERROR_UNAVAILABLE ? SKIPPED : 1;
  }
  const tws_device_info *device = tws_context_device(context);
  fprintf(stderr, "%s: %s, %s\n", device->backend, device->name, device->driver);
  int32_t failed = isa && strcmp(device->driver, isa) != 0, passed = 0, refusals = 0;

  static crossval_case cases[CROSSVAL_MAX_CASES];
  const int32_t case_count = crossval_cases(largest_size(), cases);
  for (const crossval_case *spec = cases; spec < cases + case_count; spec++) {
    if (spec->bound > 0 || (only && strncmp(spec->name, only, strlen(only)) != 0)) continue;
    if (but && strncmp(spec->name, but, strlen(but)) == 0) continue;
    // The two halves compile different kernels, so they can run side by side.
    if (setting("half=") && (*setting("half=") == '0') != (spec->type == TWS_F64)) continue;
    bool refused;
    const bool good = passes(spec, context, &refused);
    if (!good) printf("FAILED %s\n", spec->name);
    failed += !good;
    passed += good;
    refusals += refused;
    if (failed && setting("stop")) break;
  }
  tws_context_destroy(context);
  if (refusals) fprintf(stderr, "%d cases were refused for want of fp64\n", refusals);
  fprintf(stderr, "%d passed, %d failed\n", passed, failed);
  return failed > 0 || passed == 0;
}
