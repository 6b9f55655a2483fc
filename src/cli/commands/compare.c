#include "cli/input/arrays.h"
#include "cli/input/selection.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "commands.h"

// Raw and CSV files have no shape, which -1 dimensions stand for.
static npy_array shapeless(tws_type type, int64_t count, const char *values) {
  return (npy_array){.kind = *type_name(type),
                     .size = (int32_t)tws_type_size(type),
                     .dimensions = -1,
                     .count = count,
                     .values = values};
}

static const char *as_words(const double *values, int64_t count, const char *name) {
  uint32_t *words = NEW(uint32_t, count);
  for (int64_t i = 0; i < count; i++) {
    if (!(values[i] >= 0 && values[i] <= UINT32_MAX && values[i] == floor(values[i])))
      refuse("%s holds %.17g, which is not a u32", name, values[i]);
    words[i] = (uint32_t)values[i];
  }
  return (const char *)words;
}

static npy_array read_array(const char *path) {
  const contents file = read_contents(path, INT64_MAX);
  const tws_type type =
      flag("--type") && strcmp(flag("--type"), "u32") == 0 ? TYPE_U32 : real_type();
  const int64_t size = (int64_t)tws_type_size(type);
  if (is_npy(file) || format_for(path) == FORMAT_NPY) return read_npy(file);
  if (format_for(path) == FORMAT_RAW) {
    if (file.size % size)
      refuse("%s has %" PRId64 " bytes, which is no whole number of %s values", file.name,
             file.size, type_name(type));
    return shapeless(type, file.size / size, file.bytes);
  }
  const selection read = select_matrix(parse_input(file, MATRIX), ANY_NUMBER);
  const int64_t count = (int64_t)read.rows * read.columns;
  if (type == TYPE_U32) return shapeless(type, count, as_words(read.values, count, file.name));
  float *narrow = type == TWS_F32 ? NEW(float, count) : NULL;
  for (int64_t i = 0; narrow && i < count; i++)
    narrow[i] = (float)read.values[i];
  return shapeless(type, count, narrow ? (const char *)narrow : (const char *)read.values);
}

static const char *describe(const npy_array *array) {
  const char *type = text_of("%c%d", array->kind, 8 * array->size);
  if (array->dimensions == 0) return text_of("a single %s value of no dimensions", type);
  const char *sizes = text_of("%" PRId64, array->dimensions > 0 ? array->sizes[0] : array->count);
  for (int32_t i = 1; i < array->dimensions; i++)
    sizes = text_of("%s × %" PRId64, sizes, array->sizes[i]);
  return text_of("%s %s values", sizes, type);
}

static bool have_same_shape(const npy_array *a, const npy_array *b) {
  if (a->dimensions < 0 || b->dimensions < 0) return a->count == b->count;
  return a->dimensions == b->dimensions && memcmp(a->sizes, b->sizes, sizeof a->sizes) == 0;
}

// A uint64 from 2^63 on has the bits of a negative int64.
static bool passes_int64(const npy_array *array) {
  const int64_t *values =
      array->kind == 'u' && array->size == 8 ? npy_values(array, TWS_I64) : NULL;
  for (int64_t i = 0; values && i < array->count; i++)
    if (values[i] < 0) return true;
  return false;
}

// Unsigned integers, as other generators' words often are, compare with signed ones by value.
static bool are_comparable(const npy_array *a, const npy_array *b) {
  if (a->kind == b->kind) return a->size == b->size;
  return strchr("iu", a->kind) && strchr("iu", b->kind) && !passes_int64(a) && !passes_int64(b);
}

static int run(void) {
  const char *const *paths = plain_words(2, "two files");
  const npy_array a = read_array(paths[0]), b = read_array(paths[1]);
  if (!are_comparable(&a, &b) || !have_same_shape(&a, &b)) {
    const char *reason =
        text_of("%s has %s, and %s has %s", paths[0], describe(&a), paths[1], describe(&b));
    if (!print_json(json_pack("{sb so}", "equal", 0, "reason", json_text(reason))))
      printf("different: %s\n", reason);
    return EXIT_FAILED;
  }
  const tws_type type = a.kind == b.kind ? npy_type(&a) : TWS_I64;
  tws_array *left = wrap(tws_vector(type, a.count), (void *)npy_values(&a, type)),
            *right = wrap(tws_vector(type, b.count), (void *)npy_values(&b, type));
  tws_comparison found;
  must(tws_array_compare(left, right, &found));
  tws_array_destroy(left);
  tws_array_destroy(right);
  json_t *report = json_pack("{sb sI sI}", "equal", found.mismatches == 0, "count",
                             (json_int_t)found.count, "mismatches", (json_int_t)found.mismatches);
  if (found.mismatches) json_object_update_new(report, json_difference(&found));
  if (print_json(report)) return found.mismatches ? EXIT_FAILED : EXIT_DONE;
  if (found.mismatches == 0)
    printf("equal: %s, bit for bit\n", describe(&a));
  else
    printf("different: %" PRId64 " of %s, by up to %" PRIu64 " ulps\nfirst at element %" PRId64
           " (from 0): %.17g and %.17g, %" PRIu64 " ulps apart\n",
           found.mismatches, describe(&a), found.most_ulps, found.first, found.first_a,
           found.first_b, found.first_ulps);
  return found.mismatches ? EXIT_FAILED : EXIT_DONE;
}

const command compare_command = {"compare",
                                 "Compare two arrays bit for bit: .npy, raw or CSV",
                                 "FILE FILE [FLAGS]",
                                 "compare cpu.npy gpu.npy",
                                 BACKEND_FLAGS INPUT_FLAGS "--type --format --json ",
                                 .run = run};
