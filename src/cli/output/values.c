#include "values.h"

#include <csv.h>
#include <strings.h>

#include "cli/arguments.h"
#include "cli/input/npy.h"
#include "cli/progress.h"
#include "cli/ranks.h"
#include "cli/atomic_files.h"

value_format format_for(const char *path) {
  const char *ending = path && strrchr(path, '.') ? strrchr(path, '.') : "";
  const value_format usual = strcasecmp(ending, ".npy") == 0 ? FORMAT_NPY
                             : strcasecmp(ending, ".raw") == 0 || strcasecmp(ending, ".bin") == 0
                                 ? FORMAT_RAW
                                 : FORMAT_CSV;
  return (value_format)choice_flag("--format", (const char *const[]){"csv", "npy", "raw", NULL},
                                   (int32_t)usual);
}

static void write_npy_header(FILE *file, tws_type type, dimensions shape) {
  const char *sizes = "";
  for (int32_t i = 0; i < shape.count; i++)
    sizes = text_of("%s%s%" PRId64, sizes, i ? ", " : "", shape.sizes[i]);
  const char *facts =
      text_of("{'descr': '<%c%zu', 'fortran_order': False, 'shape': (%s%s), }", *type_name(type),
              tws_type_size(type), sizes, shape.count == 1 ? "," : "");
  // The values must start at a multiple of 64 bytes.
  const int length = ((int)strlen(facts) + 11 + 63) / 64 * 64 - 10;
  fprintf(file, NPY_MAGIC "%c%c%c%c%-*s\n", 1, 0, length % 256, length / 256, length - 1, facts);
}

value_writer writer_open(const char *path, tws_type type, dimensions shape, int64_t line) {
  value_writer writer = {.format = format_for(path), .type = type, .line = line};
  if (!path || own_rank() != 0) return writer;
  writer.file = output_open(path);
  if (strcmp(path, "-") == 0 && flag("--json"))
    refuse("--json and the values cannot both go to standard output; name a file with -o");
  if (writer.format != FORMAT_CSV && reaches_terminal(writer.file))
    refuse("binary output would go to the terminal; name a file with -o");
  if (writer.format == FORMAT_NPY) write_npy_header(writer.file, type, shape);
  return writer;
}

// A GIS takes a raster's first coordinate for east.
static void warn_of_swapped_axes(const site_set *sites) {
  const char *const *names = sites->coordinates;
  if (!names || !names[1]) return;
  const tws_label first = tws_label_meaning(names[0]), second = tws_label_meaning(names[1]);
  if (first == TWS_LABEL_Y || first == TWS_LABEL_LATITUDE || second == TWS_LABEL_X ||
      second == TWS_LABEL_LONGITUDE)
    warn("the GeoTIFF takes '%s' for east and '%s' for north, so a GIS will show the map "
         "transposed and in the wrong place; put east first, with --coordinates %s,%s, also in any "
         "fit",
         names[0], names[1], names[1], names[0]);
}

value_writer site_writer_open(const char *path, tws_type type, dimensions shape,
                              const site_set *sites, const char *const *labels) {
  if (names_a_geotiff(path) && !flag("--format")) {
    if (!is_grid(sites)) refuse("a GeoTIFF needs --grid; for points, name a .csv or .npy file");
    warn_of_swapped_axes(sites);
    int64_t bands = sites->grid.layers;
    for (int32_t i = 0; i < shape.count; i++)
      bands *= shape.sizes[i];
    value_writer writer = {.file = own_rank() == 0 ? output_open(path) : NULL};
    if (writer.file)
      writer.image =
          geotiff_open(writer.file, type, &sites->layer, flag("--lonlat") != NULL, bands,
                       labels && sites->grid.layers == 1 ? labels : (const char *const[]){NULL});
    return writer;
  }
  if (is_grid(sites) && sites->all.axes == 3) shape.sizes[shape.count++] = sites->grid.layers;
  if (is_grid(sites) && sites->all.axes >= 2) shape.sizes[shape.count++] = sites->layer.rows;
  shape.sizes[shape.count++] = is_grid(sites) ? sites->layer.columns : sites->count;
  return writer_open(path, type, shape, shape.sizes[shape.count - 1]);
}

const char *main_output(void) {
  if (flag("-o")) return flag("-o");
  return flag("--json") || (flag("--plot") && reaches_terminal(stdout)) ? NULL : "-";
}

static size_t print_whole(char *text, int64_t value) {
  char digits[20];
  size_t count = 0, length = value < 0;
  text[0] = '-';
  for (uint64_t left = value < 0 ? -(uint64_t)value : (uint64_t)value; left || count == 0;
       left /= 10)
    digits[count++] = (char)('0' + left % 10);
  while (count > 0)
    text[length++] = digits[--count];
  return length;
}

void writer_put(value_writer *writer, const void *values, int64_t count) {
  if (!writer->file) return;
  if (writer->file == stdout) progress_clear();
  if (writer->image) {
    geotiff_put(writer->image, values, count);
    return;
  }
  if (writer->format != FORMAT_CSV) {
    output_write(writer->file, values, (size_t)count * tws_type_size(writer->type));
    return;
  }
  char text[1 << 16];
  size_t used = 0;
  for (int64_t i = 0; i < count; i++) {
    // 17 and 9 digits read back to the same bits.
    if (writer->type <= TWS_F32)
      used += (size_t)snprintf(text + used, 32, "%.*g", writer->type == TWS_F64 ? 17 : 9,
                               value_at(writer->type, values, i));
    else
      used += print_whole(text + used, writer->type == TWS_I64
                                           ? ((const int64_t *)values)[i]
                                           : (int64_t)value_at(writer->type, values, i));
    if (++writer->column == writer->line) writer->column = 0;
    text[used++] = writer->column ? ',' : '\n';
    if (used + 64 < sizeof text && i + 1 < count) continue;
    output_write(writer->file, text, used);
    used = 0;
  }
}

void write_label(FILE *file, const char *label) {
  if (*label && strchr("=+-@", *label)) label = text_of("'%s", label);
  csv_fwrite(file, label, strlen(label));
}
