// Cases for streams, each row of the table of distributions, and Fisher's test.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cases.h"
#include "check.h"

// Nine whole rounds and an odd part of one; as a matrix, no whole number of grids either way.
enum {
  ROWS = 17,
  COLUMNS = 39,
  ITEMS = ROWS * COLUMNS,
  VECTOR_ITEMS = 83,
  GRID_ROWS = 5,
  GRID_COLUMNS = 12
};

static tws_status wrap_output(crossval_result *result, tws_shape shape) {
  result->wrapped = calloc((size_t)(shape.rows * shape.row_stride), 8);
  if (!result->wrapped) return TWS_FAIL(TWS_ERROR_MEMORY, "cannot allocate the output");
  TWS_TRY(tws_array_wrap(result->context, shape, result->wrapped, &result->output));
  result->arrays[result->array_count++] = result->output;
  return TWS_OK;
}

static const tws_family *family_named(const char *name) {
  int64_t index = 0;
  while (strcmp(tws_family_at(index)->name, name) != 0)
    index++;
  return tws_family_at(index);
}

// Mixes the examples' first parameters, so that neighbouring lanes take different methods.
static tws_status vary_first_parameter(crossval_result *result, tws_distribution *distribution) {
  const tws_family *family = family_named(distribution->family);
  double values[ITEMS];
  for (int64_t i = 0; i < ITEMS; i++) {
    const tws_parameter *example = &family->examples[i % family->example_count].parameters[0];
    values[i] = family->parameters[0].kind == TWS_PARAMETER_INTEGER
                    ? (double)(example->integer - i % 3)
                    : example->value * (double)(8 + i % 5) / 8;
  }
  tws_array *array;
  TWS_TRY(crossval_array(result, tws_vector(TWS_F64, ITEMS), &array));
  *distribution = tws_per_item(*distribution, 0, array);
  return tws_array_write(array, values);
}

static tws_status sample(const crossval_case *spec, crossval_result *result) {
  tws_distribution distribution = spec->distribution;
  tws_sample_options options = {0};
  tws_shape shape = spec->width == 1 ? tws_matrix(spec->type, ROWS, COLUMNS)
                                     : tws_matrix(spec->type, VECTOR_ITEMS, spec->width);
  if (spec->layout == LAYOUT_GRID)
    options = (tws_sample_options){.grid_rows = GRID_ROWS, .grid_columns = GRID_COLUMNS};
  if (spec->layout == LAYOUT_PER_ITEM) TWS_TRY(vary_first_parameter(result, &distribution));
  shape.row_stride = shape.columns + (spec->layout == LAYOUT_PADDED ? 3 : 0);
  TWS_TRY(spec->layout == LAYOUT_PADDED ? wrap_output(result, shape)
                                        : crossval_array(result, shape, &result->output));
  return tws_sample(result->streams, distribution, &options, result->output);
}

int64_t crossval_stream_of(const crossval_case *spec, int64_t index) {
  if (spec->layout == LAYOUT_NONE) return -1;
  if (spec->layout == LAYOUT_GRID)
    return index / COLUMNS % GRID_ROWS * GRID_COLUMNS + index % COLUMNS % GRID_COLUMNS;
  return index / spec->width % CROSSVAL_STREAMS;
}

static tws_status moves(const crossval_case *spec, crossval_result *result) {
  TWS_TRY(tws_streams_seek_substream(result->streams, 1000));
  TWS_TRY(tws_streams_jump(result->streams, -3, 40));
  return sample(spec, result);
}

static tws_status fisher(const crossval_case *spec, crossval_result *result) {
  int64_t counts[12] = {29, 55, 172, 0, 25, 45, 175, 3, 1, 0, 12, 41};
  // Past the table of log-factorials.
  if (spec->variant == 2) counts[6] = 90000;
  // Cells of moderate and of huge variance, which are mostly decided without a walk.
  for (int32_t i = 0; i < 12 && spec->variant > 2 && spec->variant < 5; i++)
    counts[i] = (counts[i] + 40) * (spec->variant == 3 ? 11 : 100003);
  // Rare events in huge groups, whose tables nearly tie.
  for (int32_t i = 0; i < 12 && spec->variant == 5; i++)
    counts[i] = i % 4 ? i % 4 == 1 ? i / 2 : 0 : 10000000 - i / 4;
  tws_fisher_result test;
  TWS_TRY(crossval_array(result, tws_vector(TWS_F64, VECTOR_ITEMS), &result->output));
  const tws_fisher_options options = {.statistic = spec->variant == 1,
                                      .statistics = result->output};
  TWS_TRY(
      tws_fisher_test(result->streams, (tws_counts){counts, 3, 4}, VECTOR_ITEMS, &options, &test));
  // The count enters the digest through the states.
  return tws_streams_advance(result->streams, test.count);
}

static crossval_case *add_family(crossval_case *next, const tws_family *family, tws_type type) {
  static const char *const layouts[] = {"", "flat", "grid", "padded", "per-item"};
  // Compiling takes the time, so the quick run keeps to a kernel of each kind.
  const bool quick = strcmp(family->name, "normal") == 0 || strcmp(family->name, "table") == 0;
  for (int32_t example = 0; example < family->example_count; example++) {
    crossval_case spec = {
        .run = sample, .type = type, .quick = quick, .distribution = family->examples[example]};
    tws_shape item = {0};
    spec.distribution.family = family->name;
    tws_distribution_item(spec.distribution, &item);
    spec.width = item.rows * item.columns;
    for (spec.layout = LAYOUT_FLAT; spec.layout <= (example == 0 ? LAYOUT_PER_ITEM : LAYOUT_FLAT);
         spec.layout++) {
      const bool plain = spec.width == 1 && family->parameters[0].name &&
                         family->parameters[0].kind <= TWS_PARAMETER_INTEGER;
      if ((spec.layout == LAYOUT_GRID && spec.width > 1) ||
          (spec.layout == LAYOUT_PER_ITEM && !plain))
        continue;
      char name[40];
      snprintf(name, sizeof name, "%s-%d/%s", family->name, example + 1, layouts[spec.layout]);
      next = crossval_add(next, name, spec);
    }
  }
  return next;
}

// Each density, each link, and a narrow distribution of each kind.
static crossval_case *add_inversions(crossval_case *next) {
  const struct {
    const char *name;
    tws_distribution distribution;
  } cases[] = {{"normal", tws_normal(0.1, 3)},
               {"lognormal", tws_lognormal(0.5, 2)},
               {"exponential", tws_exponential(0.7)},
               {"gamma", tws_gamma(2.5, 3)},
               {"gamma-steep", tws_gamma(0.02, 3)},
               {"gamma-narrow", tws_gamma(64, 3)},
               {"chisq", tws_chisq(127.9)},
               {"beta", tws_beta(2, 5)},
               {"beta-steep", tws_beta(0.01, 0.003)},
               {"beta-narrow", tws_beta(3e9, 700)},
               {"t", tws_t(5)},
               {"t-steep", tws_t(0.05)},
               {"cauchy", tws_cauchy(1, 0.3)},
               {"invgauss", tws_invgauss(1.5, 2.25)},
               {"invgauss-narrow", tws_invgauss(1.5, 1e4)}};
  for (int32_t i = 0; i < TWS_LENGTH(cases); i++) {
    char name[40];
    snprintf(name, sizeof name, "inversion/%s", cases[i].name);
    next = crossval_add(next, name,
                        (crossval_case){.run = sample,
                                        .layout = LAYOUT_FLAT,
                                        .width = 1,
                                        .distribution = tws_with_method(cases[i].distribution,
                                                                        TWS_METHOD_INVERSION)});
  }
  crossval_case normal = {.run = sample,
                          .layout = LAYOUT_PER_ITEM,
                          .width = 1,
                          .distribution =
                              tws_with_method(cases[0].distribution, TWS_METHOD_INVERSION)};
  next = crossval_add(next, "inversion/per-item", normal);
  normal.layout = LAYOUT_GRID;
  normal.type = TWS_F32;
  return crossval_add(next, "inversion/rounded", normal);
}

crossval_case *crossval_add_draws(crossval_case *next) {
  next = crossval_add(next, "jumps",
                      (crossval_case){.run = moves,
                                      .type = TWS_I32,
                                      .layout = LAYOUT_FLAT,
                                      .distribution = tws_bits(),
                                      .width = 1});
  const tws_family *family;
  for (int64_t i = 0; (family = tws_family_at(i)) != NULL; i++) {
    next = add_family(next, family, family->type);
    if (family->type == TWS_F64) next = add_family(next, family, TWS_F32);
  }
  static const char *const fine[] = {"uniform", "normal", "exponential"};
  for (int32_t i = 0; i < TWS_LENGTH(fine); i++) {
    crossval_case spec = {.run = sample,
                          .layout = LAYOUT_FLAT,
                          .distribution = family_named(fine[i])->examples[0],
                          .width = 1};
    char name[40];
    snprintf(name, sizeof name, "%s-fine", fine[i]);
    spec.distribution.family = fine[i];
    spec.distribution.method = TWS_METHOD_FINE;
    next = crossval_add(next, name, spec);
  }
  next = add_inversions(next);
  static const char *const tests[] = {"fisher",       "fisher-chisq", "fisher-large",
                                      "fisher-dense", "fisher-huge",  "fisher-near-ties"};
  for (int32_t i = 0; i < TWS_LENGTH(tests); i++)
    next = crossval_add(
        next, tests[i],
        (crossval_case){
            .run = fisher, .variant = i, .quick = true, .layout = LAYOUT_FLAT, .width = 1});
  return next;
}
