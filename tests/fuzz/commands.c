// Any bytes as the file of counts, data, points, parameter sets, a sparse matrix or values
// for its nodes.
//
// These readers end the program on bad input, and never free. So this file stands in for cli.c:
// its fail() jumps back, and its memory is freed after each input.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include <setjmp.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/arguments.h"
#include "cli/input/counts.h"
#include "cli/input/points.h"
#include "cli/input/selection.h"
#include "cli/input/sets.h"
#include "cli/input/sparse/node_data.h"
#include "cli/input/sparse/node_values.h"
#include "fuzzer.h"

static jmp_buf refused;
static void **latest_block;
static data_frame *parsed[2]; // a reader may parse its file twice

void fail(int status, const char *format, ...) {
  HOLDS(status == EXIT_USAGE);
  longjmp(refused, 1);
}

void *allocate(int64_t count, size_t size) {
  HOLDS(count >= 0);
  if ((double)count * (double)size > 1e8) refuse("too large");
  void **block = calloc((size_t)count * size + 2 * sizeof *block, 1);
  HOLDS(block);
  *block = latest_block;
  latest_block = block;
  return block + 2;
}

void must(tws_status status) {
  if (status != TWS_OK) refuse("%s", tws_error_message());
}

void note(const char *format, ...) {}
void warn(const char *format, ...) {}

tws_listener warnings_about(const char *file) {
  return (tws_listener){0};
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names for a wrapped function
tws_status __real_frame_parse(const char *, size_t, frame_options, data_frame *);
tws_status __wrap_frame_parse(const char *, size_t, frame_options, data_frame *);
tws_status __wrap_frame_parse(const char *bytes, size_t size, frame_options options,
                              data_frame *table) {
  HOLDS(!parsed[1]);
  parsed[parsed[0] != NULL] = table;
  return __real_frame_parse(bytes, size, options, table);
}
// NOLINTEND(bugprone-reserved-identifier)

static void check_counts(const char *path) {
  const count_table table = read_counts(path);
  int64_t total = 0;
  for (int64_t i = 0; i < table.counts.rows * table.counts.columns; i++) {
    HOLDS(table.counts.values[i] >= 0);
    total += table.counts.values[i];
  }
  HOLDS(total == table.total);
}

static void check_survey(const char *path) {
  const survey read = read_survey(path);
  for (int64_t i = 0; i < read.data.points.count; i++)
    HOLDS(isfinite(read.data.values[i]) && isfinite(coordinate_at(&read.data.points, i, 0)));
}

static void check_points(const char *path) {
  const survey read = read_points(path, NULL);
  HOLDS(read.data.points.count > 0 && read.axes >= 1 && read.axes <= 3);
}

static void check_sets(const char *path) {
  int64_t count;
  HOLDS(read_sets(NULL, &count)[0].range > 0 && count > 0);
}

static void check_variables(const char *path) {
  const input *from = read_input(path, DATA_FRAME);
  const selection chosen = select_values(from, model_columns(from, -1), FINITE_NUMBER);
  for (int64_t i = 0; i < (int64_t)chosen.rows * chosen.columns; i++)
    HOLDS(isfinite(chosen.values[i]));
}

static void check_matrix(const char *path, matrix_kind kind) {
  const tws_sparse_entries read = read_matrix(path, kind).entries;
  for (int64_t i = 0; i < read.count; i++)
    HOLDS(read.row_indices[i] >= 0 && read.row_indices[i] < read.rows &&
          read.column_indices[i] >= 0 && read.column_indices[i] < read.columns);
  for (int64_t node = 0; read.labels && node < read.rows; node++)
    HOLDS(read.labels[node]);
}

static void check_graph(const char *path) {
  check_matrix(path, GRAPH_FILE);
}

static void check_precision(const char *path) {
  check_matrix(path, PRECISION_FILE);
}

static const stated_matrix nodes = {
    .name = "graph", .entries = {.rows = 3, .labels = (const char *const[]){"a", "2", "c d"}}};

static void check_constraints(const char *path) {
  HOLDS(read_node_matrix(path, &nodes, 1).entries.columns == 4);
}

static void check_null_space(const char *path) {
  HOLDS(read_null_space(path, &nodes).name);
}

static void check_vectors(const char *path) {
  const node_vectors read =
      read_vectors(path, &nodes, &(tws_grid){.layers = 1, .rows = 3, .columns = 1});
  // The sanitizer sees a read beyond the values.
  const volatile double last = read.values[read.sets * read.rows * 3 - 1];
  (void)last;
}

static void check_node_data(const char *path) {
  const tws_gmrf_data read = parse_node_data(read_contents(path, INT32_MAX), &nodes, NULL);
  for (int64_t i = 0; read.nodes && i < read.count; i++)
    HOLDS(read.nodes[i] >= 0 && read.nodes[i] < 3);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  static void (*const checks[])(const char *) = {
      check_counts,     check_survey,  check_points,    check_sets,
      check_variables,  check_graph,   check_precision, check_constraints,
      check_null_space, check_vectors, check_node_data};
  static const command reader = {.name = "fuzz", .flags = INPUT_FLAGS MISSING_FLAGS};
  static char path[32];
  static int file;
  if (!file) {
    file = memfd_create("input", 0);
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    arguments_parse(&reader, 0, NULL);
    imply_flag("--params", path);
    imply_flag("--drop-missing", "");
  }
  HOLDS(ftruncate(file, 0) == 0 && pwrite(file, bytes, size, 0) == (ssize_t)size);
  for (volatile size_t i = 0; i < sizeof checks / sizeof *checks; i++) {
#ifdef GRAPHS_ALONE
    if (checks[i] != check_graph) continue;
#endif
    if (setjmp(refused) == 0) checks[i](path);
    for (int32_t at = 0; at < 2 && parsed[at]; at++)
      frame_release(parsed[at]);
    parsed[0] = parsed[1] = NULL;
    while (latest_block) {
      void **block = latest_block;
      latest_block = *block;
      free(block);
    }
  }
  return 0;
}
