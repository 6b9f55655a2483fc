#define _XOPEN_SOURCE 700 // NOLINT(bugprone-reserved-identifier)
#include "testing.h"

#include <float.h>
#include <ftw.h>

tws_context *context;
const char *backend;

typedef enum { MEMORY, CONTEXT, STREAMS, ARRAY } kind;

static struct {
  kind what;
  void *pointer;
} held[1 << 16];
static int32_t held_count;
static char folder[] = "/tmp/twinstream-test-XXXXXX";

static void *hold(kind what, void *pointer) {
  EXPECT(pointer && held_count < LENGTH(held), "out of memory");
  held[held_count].what = what;
  return held[held_count++].pointer = pointer;
}

int release_all(void **state) {
  tws_context_set_progress(context, NULL, NULL);
  while (held_count-- > 0) {
    void *pointer = held[held_count].pointer;
    switch (held[held_count].what) {
    case MEMORY:
      free(pointer);
      break;
    case CONTEXT:
      tws_context_destroy(pointer);
      break;
    case STREAMS:
      tws_streams_destroy(pointer);
      break;
    case ARRAY:
      tws_array_destroy(pointer);
      break;
    }
  }
  held_count = 0;
  return 0;
}

void begin_tests(int count, char **words) {
  backend = count > 1 ? words[1] : "cpu";
  if (count > 2) cmocka_set_test_filter(words[2]);
  // A missing device is a failure, never a skip.
  if (mkdtemp(folder) &&
      tws_context_create(backend, &(tws_context_options){.no_cache_writes = 1}, &context) == TWS_OK)
    return;
  fprintf(stderr, "%s\n", tws_error_message());
  exit(1);
}

static int remove_entry(const char *path, const struct stat *facts, int type, struct FTW *place) {
  return remove(path);
}

int end_tests(int failures) {
  tws_context_destroy(context);
  nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
  return failures != 0;
}

void *scratch(int64_t count, size_t size) {
  return hold(MEMORY, calloc((size_t)count + 1, size));
}

const char *temporary_path(const char *name) {
  char *path = NEW(char, 256);
  snprintf(path, 256, "%s/%s", folder, name);
  return path;
}

tws_context *open_context(const char *name, tws_context_options options) {
  tws_context *opened;
  options.no_cache_writes = 1;
  OK(tws_context_create(name, &options, &opened));
  return hold(CONTEXT, opened);
}

tws_streams *own(tws_streams *streams) {
  return hold(STREAMS, streams);
}

tws_streams *streams_on(tws_context *where, int64_t count) {
  tws_streams *streams;
  OK(tws_streams_create(where, NULL, count, &streams));
  return own(streams);
}

tws_streams *new_streams(int64_t count) {
  return streams_on(context, count);
}

tws_array *array_on(tws_context *where, tws_shape shape, const double *values) {
  tws_array *array;
  OK(tws_array_create(where, shape, &array));
  const int64_t count = values ? shape.batch * shape.rows * shape.columns : 0;
  float *narrow = NEW(float, count);
  for (int64_t i = 0; i < count; i++)
    narrow[i] = (float)values[i];
  if (values) OK(tws_array_write(array, shape.type == TWS_F64 ? (const void *)values : narrow));
  return hold(ARRAY, array);
}

tws_array *new_array(tws_shape shape, const double *values) {
  return array_on(context, shape, values);
}

tws_array *wrapped(tws_context *where, tws_shape shape, void *values) {
  tws_array *array;
  OK(tws_array_wrap(where, shape, values, &array));
  return hold(ARRAY, array);
}

double *doubles_of(const tws_array *array) {
  const tws_shape shape = tws_array_shape(array);
  const int64_t count = shape.batch * shape.rows * shape.columns;
  void *raw = scratch(count, 8);
  OK(tws_array_read(array, raw));
  if (shape.type == TWS_F64) return raw;
  double *values = NEW(double, count);
  for (int64_t i = 0; i < count; i++)
    values[i] = shape.type == TWS_F32   ? (double)((float *)raw)[i]
                : shape.type == TWS_I64 ? (double)((int64_t *)raw)[i]
                                        : ((int32_t *)raw)[i];
  return values;
}

double *draw(tws_streams *streams, tws_distribution distribution, tws_type type, int64_t count) {
  tws_array *array = array_on(tws_streams_context(streams), tws_vector(type, count), NULL);
  OK(tws_sample(streams, distribution, NULL, array));
  return doubles_of(array);
}

tws_state *states_of(const tws_streams *streams) {
  tws_state *states = NEW(tws_state, tws_streams_count(streams));
  OK(tws_streams_read(streams, states));
  return states;
}

bool same_states(const tws_streams *a, const tws_streams *b) {
  return tws_streams_count(a) == tws_streams_count(b) &&
         memcmp(states_of(a), states_of(b), (size_t)tws_streams_count(a) * sizeof(tws_state)) == 0;
}

bool unmoved(const tws_streams *streams) {
  return same_states(streams, new_streams(tws_streams_count(streams)));
}

bool same_bits(const tws_array *a, const tws_array *b) {
  tws_comparison found;
  OK(tws_array_compare(a, b, &found));
  return found.mismatches == 0;
}

double epsilon_of(tws_type type) {
  return type == TWS_F64 ? DBL_EPSILON : (double)FLT_EPSILON;
}

double ulps(double value, long double truth, tws_type type) {
  if (truth == 0) return value == 0 ? 0 : HUGE_VAL;
  return (double)(fabsl((long double)value - truth) /
                  ldexpl((long double)epsilon_of(type), ilogbl(truth)));
}

csv read_csv(const char *path) {
  char line[1024];
  snprintf(line, sizeof line, "%s/%s", PROJECT_ROOT, path);
  FILE *file = fopen(line, "r");
  EXPECT(file, "cannot read %s", line);
  csv table = {NEW(double, 1 << 14), scratch(1024, 64), 0, 0};
  double *next = table.values;
  for (bool first = true; fgets(line, sizeof line, file); first = false) {
    if (first && !strchr("0123456789-", *line)) continue;
    snprintf(table.labels[table.rows++], 64, "%.*s", (int)strcspn(line, ",") % 64, line);
    table.columns = 0;
    for (char *cell = strtok(line, ",\n"), *end; cell;
         cell = strtok(NULL, ",\n"), table.columns++, next++) {
      *next = strtod(cell, &end);
      if (end == cell) *next = (double)NAN;
    }
  }
  fclose(file);
  return table;
}
