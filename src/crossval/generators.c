// Cases for the generators after the first. A device compiles each kernel anew for each generator,
// so only the commonest draws are repeated in full. The other kernels take turns.
#include <stdio.h>
#include <string.h>

#include "cases.h"

static bool starts_with(const crossval_case *spec, const char *start) {
  return strncmp(spec->name, start, strlen(start)) == 0;
}

static bool is_for_every_generator(const crossval_case *spec) {
  static const char *const starts[] = {
      "jumps",   "bits-1/flat", "uniform-1/flat", "normal-1/",        "gamma-1/flat",
      "integer", "subset",      "fisher-dense",   "inversion/gamma/", NULL};
  for (const char *const *start = starts; *start; start++)
    if (starts_with(spec, *start) && spec->layout < LAYOUT_PADDED) return true;
  return strstr(spec->name, "-fine/") != NULL;
}

static bool takes_turns(const crossval_case *spec) {
  return strstr(spec->name, "-1/flat/") || starts_with(spec, "tempering/") ||
         starts_with(spec, "mixture/f64") || (starts_with(spec, "field/") && spec->bound == 0);
}

crossval_case *crossval_add_generators(const crossval_case *first, crossval_case *next) {
  const crossval_case *end = next;
  uint32_t others = 1;
  while (tws_generator_at(others + 1))
    others++;
  for (uint32_t generator = 1; generator <= others; generator++) {
    for (const crossval_case *spec = first; spec < end; spec++) {
      // By the name, so that a new case does not change whose turn the others are.
      uint32_t turn = 0;
      for (const char *at = spec->name; *at; at++)
        turn += (uint8_t)*at;
      if (!is_for_every_generator(spec) && !(takes_turns(spec) && turn % others + 1 == generator))
        continue;
      *next = *spec;
      next->generator = (tws_generator)generator;
      next->quick = false;
      snprintf(next->name, sizeof next->name, "%.15s/%.47s", tws_generator_at(generator)->name,
               spec->name);
      next++;
    }
  }
  return next;
}
