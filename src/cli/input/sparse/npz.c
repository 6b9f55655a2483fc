// The files of scipy.sparse.save_npz: a ZIP archive of .npy files.
#include <zip.h>

#include "cli/input/arrays.h"
#include "stated.h"

// Deflate packs no more than about a thousand bytes into one.
enum { MOST_COMPRESSION = 1100 };

static zip_t *open_archive(contents file) {
  zip_source_t *source = zip_source_buffer_create(file.bytes, (zip_uint64_t)file.size, 0, NULL);
  zip_t *archive = source ? zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
  if (archive) return archive;
  zip_source_free(source);
  refuse("%s is a damaged ZIP archive", file.name);
}

// It has no bytes if the archive lacks it. No refusal leaves the archive open.
static contents member_of(contents file, const char *name) {
  const char *path = text_of("%s.npy", name);
  contents member = {.name = text_of("%s, %s", file.name, path)};
  zip_t *archive = open_archive(file);
  zip_stat_t facts;
  const bool exists = zip_stat(archive, path, 0, &facts) == 0;
  zip_discard(archive);
  if (!exists) return member;
  if (facts.size / MOST_COMPRESSION > (uint64_t)file.size) refuse("%s is damaged", member.name);
  member.bytes = NEW(char, (int64_t)facts.size + 1);
  archive = open_archive(file);
  zip_file_t *stream = zip_fopen(archive, path, 0);
  // The checksum is tested only at the end, which the second read reaches.
  member.size = stream ? zip_fread(stream, member.bytes, facts.size) : -1;
  const bool is_whole =
      member.size == (int64_t)facts.size && zip_fread(stream, member.bytes + member.size, 1) == 0;
  if (stream) zip_fclose(stream);
  zip_discard(archive);
  if (!is_whole) refuse("%s is damaged", member.name);
  return member;
}

static contents needed(contents file, const char *name) {
  const contents member = member_of(file, name);
  if (!member.bytes)
    refuse("%s has no array '%s', so scipy.sparse.save_npz did not write it; save a spreadsheet as "
           "CSV, and a dense "
           "array as .npy",
           file.name, name);
  return member;
}

typedef struct {
  const int64_t *at;
  int64_t count;
} index_list;

static index_list indices_of(contents member) {
  const npy_array array = read_npy(member);
  if (array.kind == 'f') refuse("%s must hold whole numbers", member.name);
  return (index_list){npy_values(&array, TWS_I64), array.count};
}

static void add_within(stated_matrix *matrix, int64_t row, int64_t column, double value) {
  if (row < 0 || row >= matrix->entries.rows || column < 0 || column >= matrix->entries.columns)
    refuse("%s has an entry outside its shape", matrix->name);
  add_entry(matrix, row, column, value);
}

static _Noreturn void refuse_sizes(contents file) {
  refuse("%s: the sizes of its arrays do not fit together", file.name);
}

// CSR and CSC, and BSR, whose entries are blocks.
static void read_compressed(contents file, const npy_array *data, bool by_rows,
                            stated_matrix *matrix) {
  const index_list starts = indices_of(needed(file, "indptr")),
                   indices = indices_of(needed(file, "indices"));
  const int64_t high = data->dimensions == 3 ? data->sizes[1] : 1,
                wide = data->dimensions == 3 ? data->sizes[2] : 1;
  const int64_t lines = by_rows ? matrix->entries.rows : matrix->entries.columns;
  if (data->dimensions < 1 || data->sizes[0] != indices.count || high < 1 || wide < 1 ||
      high > INT32_MAX || wide > INT32_MAX ||
      (double)indices.count * (double)high * (double)wide != (double)data->count ||
      starts.count != lines / high + 1 || starts.at[0] != 0)
    refuse_sizes(file);
  const double *values = npy_doubles(data);
  for (int64_t line = 0; line + 1 < starts.count; line++) {
    if (starts.at[line + 1] < starts.at[line] || starts.at[line + 1] > indices.count)
      refuse_sizes(file);
    for (int64_t i = starts.at[line] * high * wide; i < starts.at[line + 1] * high * wide; i++) {
      const int64_t index = imin(imax(indices.at[i / (high * wide)], -1), INT32_MAX);
      const int64_t major = line * high + i / wide % high, minor = index * wide + i % wide;
      if (values[i] != 0 || data->dimensions < 3)
        add_within(matrix, by_rows ? major : minor, by_rows ? minor : major, values[i]);
    }
  }
}

static void read_coordinates(contents file, const npy_array *data, stated_matrix *matrix) {
  const contents both = member_of(file, "coords");
  const index_list rows = indices_of(both.bytes ? both : needed(file, "row"));
  if (rows.count != (both.bytes ? 2 : 1) * data->count) refuse_sizes(file);
  const index_list columns = both.bytes ? (index_list){rows.at + data->count, data->count}
                                        : indices_of(needed(file, "col"));
  if (columns.count != data->count) refuse_sizes(file);
  const double *values = npy_doubles(data);
  for (int64_t i = 0; i < data->count; i++)
    add_within(matrix, rows.at[i], columns.at[i], values[i]);
}

// A row of the data is a diagonal, with each entry in its own column.
static void read_diagonals(contents file, const npy_array *data, stated_matrix *matrix) {
  const index_list offsets = indices_of(needed(file, "offsets"));
  if (data->dimensions != 2 || data->sizes[0] != offsets.count) refuse_sizes(file);
  const double *values = npy_doubles(data);
  for (int64_t i = 0; i < data->count; i++) {
    const int64_t column = i % data->sizes[1],
                  row = column - imax(offsets.at[i / data->sizes[1]], -INT32_MAX);
    if (values[i] != 0 && row >= 0 && row < matrix->entries.rows &&
        column < matrix->entries.columns)
      add_entry(matrix, row, column, values[i]);
  }
}

stated_matrix parse_npz(contents file) {
  // The format is an array of three letters, which follow the header.
  const contents format = needed(file, "format");
  char letters[4] = "";
  for (int64_t at = format.size - 1, left = 3; at >= 0 && left > 0; at--)
    if (format.bytes[at]) letters[--left] = format.bytes[at];
  const index_list shape = indices_of(needed(file, "shape"));
  if (shape.count != 2)
    refuse("%s has %" PRId64 " dimensions, and a matrix has 2", file.name, shape.count);
  stated_matrix matrix = new_matrix(file.name, shape.at[0], shape.at[1]);
  const npy_array data = read_npy(needed(file, "data"));
  if (strcmp(letters, "csr") == 0 || strcmp(letters, "csc") == 0 || strcmp(letters, "bsr") == 0)
    read_compressed(file, &data, letters[2] == 'r', &matrix);
  else if (strcmp(letters, "coo") == 0)
    read_coordinates(file, &data, &matrix);
  else if (strcmp(letters, "dia") == 0)
    read_diagonals(file, &data, &matrix);
  else
    refuse("%s is in none of SciPy's sparse formats", file.name);
  return matrix;
}
