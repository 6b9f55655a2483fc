#include "node_values.h"

#include "cli/numbers.h"

static bool only_count(const tws_sparse_entries *nodes) {
  int64_t first, number;
  if (!whole_from_text(nodes->labels[0], &first) || first < 0 || first > 1) return false;
  for (int64_t node = 0; node < nodes->rows; node++)
    if (!whole_from_text(nodes->labels[node], &number) || number != first + node) return false;
  return true;
}

value_writer node_writer_open(const char *path, dimensions shape, const stated_matrix *nodes) {
  const tws_sparse_entries *entries = &nodes->entries;
  if (names_a_geotiff(path)) refuse("a GeoTIFF needs --grid; name a .csv or .npy file");
  shape.sizes[shape.count++] = entries->rows;
  const value_writer writer = writer_open(path, TWS_F64, shape, entries->rows);
  if (!writer.file || writer.format != FORMAT_CSV || !entries->labels || only_count(entries))
    return writer;
  for (int64_t node = 0; node < entries->rows; node++) {
    write_label(writer.file, entries->labels[node]);
    fputc(node + 1 < entries->rows ? ',' : '\n', writer.file);
  }
  return writer;
}

void write_matrix_market(FILE *file, const tws_sparse *matrix) {
  const tws_sparse_info *info = tws_sparse_describe(matrix);
  fprintf(file,
          "%%%%MatrixMarket matrix coordinate real general\n%" PRId64 " %" PRId64 " %" PRId64 "\n",
          info->rows, info->columns, info->nonzeros);
  for (int64_t row = 0; row < info->rows; row++)
    for (int32_t entry = info->starts[row]; entry < info->starts[row + 1]; entry++)
      fprintf(file, "%" PRId64 " %d %.17g\n", row + 1, info->indices[entry] + 1,
              info->values[entry]);
}
