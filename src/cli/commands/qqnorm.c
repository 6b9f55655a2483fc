#include "cli/input/arrays.h"
#include "cli/input/selection.h"
#include "cli/output/charts.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "commands.h"
#include "sorting.h"

typedef struct {
  double *values;
  int64_t count;
  const char *label;
} sample;

static sample read_binary(contents file) {
  const npy_array array = read_npy(file);
  const void *values = npy_values(&array, npy_type(&array));
  if (array.count == 0) refuse("%s holds no values", file.name);
  const sample all = {NEW(double, array.count), array.count, "value"};
  for (int64_t i = 0; i < all.count; i++) {
    all.values[i] = value_at(npy_type(&array), values, i);
    if (array.kind == 'u' && all.values[i] < 0) all.values[i] += 0x1p64;
    if (!isfinite(all.values[i])) refuse("%s: value %" PRId64 " is not finite", file.name, i + 1);
  }
  return all;
}

static sample read_sample(const char *path) {
  const contents file = read_contents(path, 256 << 20);
  if (is_npy(file)) return read_binary(file);
  const input *from = parse_input(file, DATA_FRAME);
  int32_t chosen = flag("--column") ? column_from_flag(from, "--column") : -1;
  const column_list columns = chosen >= 0 ? (column_list){&chosen, 1} : numeric_columns(from, true);
  const bool named = from->data_frame.header_row >= 0 && !from->data_frame.header_is_comment;
  if (columns.count == 0) refuse("%s: it holds no numbers", from->name);
  // Two columns may be one with decimal commas.
  if (columns.count > 1 && (named || (columns.count == 2 && from->data_frame.rows > 1)))
    refuse("%s has %d columns; choose one with --column, or, if its commas are decimal, pass "
           "--delimiter semicolon",
           from->name, columns.count);
  const selection read = select_values(from, columns, FINITE_NUMBER);
  return (sample){read.values, (int64_t)read.rows * read.columns, named ? read.names[0] : "value"};
}

static int run(void) {
  const char *path = plain_words(1, "a file of values")[0];
  const sample data = read_sample(path);
  const int64_t n = data.count;
  note("%s: read %" PRId64 " values", path, n);
  const figure plot = figure_open();
  value_writer writer = writer_open(main_output(), TWS_F64, (dimensions){2, {n, 2}}, 2);
  qsort(data.values, (size_t)n, sizeof(double), tws_rising_doubles);

  // R's plotting positions. The upper half mirrors the lower, where p keeps all its digits.
  const double shift = n <= 10 ? 0.375 : 0.5;
  double *normal = NEW(double, n), *pairs = NEW(double, 2 * n);
  for (int64_t i = 0; i < n; i++)
    normal[i] = ((double)i + 1 - shift) / ((double)n + 1 - 2 * shift);
  tws_array *array = wrap(tws_vector(TWS_F64, (n + 1) / 2), normal);
  must(tws_normal_quantile(array, NULL, array));
  tws_array_destroy(array);
  for (int64_t i = 0; i < n; i++) {
    pairs[2 * i] = normal[i] = i < (n + 1) / 2 ? normal[i] : -normal[n - 1 - i];
    pairs[2 * i + 1] = data.values[i];
  }
  if (writer.file && writer.format == FORMAT_CSV) fputs("theoretical,sample\n", writer.file);
  writer_put(&writer, pairs, 2 * n);
  if (flag("--json"))
    print_json(json_pack("{so so so}", "label", json_text(data.label), "theoretical",
                         json_numbers(normal, n), "sample", json_numbers(data.values, n)));
  if (plot.file) draw_quantiles(plot, pairs, n, text_of("Normal Q-Q plot of %s", path), data.label);
  return EXIT_DONE;
}

const command qqnorm_command = {"qqnorm",
                                "Set sorted values against the normal's quantiles",
                                "FILE [FLAGS]",
                                "qqnorm values.csv --plot qq.png",
                                BACKEND_FLAGS OUTPUT_FLAGS INPUT_FLAGS MISSING_FLAGS
                                "--column --plot --json ",
                                .run = run};
