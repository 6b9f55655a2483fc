#include <strings.h>

#include "cli/input/npy.h"
#include "cli/input/selection.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "commands.h"

static npy_array read_array(const char *path) {
  const contents file = read_contents(path, INT64_MAX);
  const tws_type type = real_type();
  npy_array array;
  if ((file.size >= 6 && memcmp(file.bytes, NPY_MAGIC, 6) == 0) || format_for(path) == FORMAT_NPY) {
    if (npy_parse(file.bytes, (size_t)file.size, &array) != TWS_OK)
      refuse("%s: %s", file.name, tws_error_message());
    return array;
  }
  if (format_for(path) == FORMAT_RAW) {
    const int64_t count = file.size / (int64_t)tws_type_size(type);
    if (file.size % (int64_t)tws_type_size(type))
      refuse("%s has %" PRId64 " bytes, which is no whole number of %s values", file.name,
             file.size, type_name(type));
    return (npy_array){type, 0, {0}, count, file.bytes};
  }
  const selection read = select_matrix(parse_input(file, MATRIX), ANY_NUMBER);
  const int64_t count = (int64_t)read.rows * read.columns;
  char *values = allocate(count, tws_type_size(type));
  for (int64_t i = 0; i < count; i++) {
    const double value = read.values[i];
    const float narrow = (float)value;
    memcpy(values + (size_t)i * tws_type_size(type),
           type == TWS_F64 ? (const void *)&value : &narrow, tws_type_size(type));
  }
  return (npy_array){type, 0, {0}, count, values};
}

static const char *describe(const npy_array *array) {
  const char *sizes = text_of("%" PRId64, array->dimensions ? array->sizes[0] : array->count);
  for (int32_t i = 1; i < array->dimensions; i++)
    sizes = text_of("%s × %" PRId64, sizes, array->sizes[i]);
  return text_of("%s %s values", sizes, type_name(array->type));
}

static int run(void) {
  const char *const *paths = plain_words(2, "two files");
  const npy_array a = read_array(paths[0]), b = read_array(paths[1]);
  // Only .npy files have a shape to compare.
  if (a.type != b.type || a.count != b.count ||
      (a.dimensions && b.dimensions && strcmp(describe(&a), describe(&b)) != 0)) {
    const char *reason =
        text_of("%s has %s, and %s has %s", paths[0], describe(&a), paths[1], describe(&b));
    if (!print_json(json_pack("{sb so}", "equal", 0, "reason", json_text(reason))))
      printf("different: %s\n", reason);
    return EXIT_FAILED;
  }
  tws_array *left = wrap(tws_vector(a.type, a.count), (void *)a.values),
            *right = wrap(tws_vector(b.type, b.count), (void *)b.values);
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
