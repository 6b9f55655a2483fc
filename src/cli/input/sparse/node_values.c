#include "node_values.h"

#include "cli/arguments.h"
#include "cli/input/arrays.h"
#include "cli/numbers.h"
#include "node_data.h"
#include "node_table.h"

static node_vectors vectors_of_npy(contents file, const stated_matrix *nodes,
                                   const tws_grid *grid) {
  const npy_array array = read_npy(file);
  const int64_t count = nodes->entries.rows,
                grid_sizes[3] = {grid->columns, grid->rows, grid->layers};
  int32_t lead = array.dimensions;
  int64_t size = 1;
  bool is_like_grid = true;
  for (; lead > 0 && (size < count || lead == array.dimensions) && array.count > 0;
       size *= array.sizes[--lead])
    is_like_grid &=
        array.dimensions - lead < 3 && array.sizes[lead - 1] == grid_sizes[array.dimensions - lead];
  const bool is_flat = array.dimensions > 0 && array.sizes[lead] == count;
  if (size != count || !(is_flat || is_like_grid) || array.count == 0)
    refuse("%s: the last axes of the array must be the %" PRId64 " nodes", file.name, count);
  while (lead > 2 && array.sizes[lead - 1] == 1)
    lead--;
  if (lead > 2) refuse("%s has too many axes; the most are sets, draws and nodes", file.name);
  warn_of_order(file.name, nodes);
  return (node_vectors){npy_doubles(&array), lead == 2 ? array.sizes[0] : 1,
                        lead ? array.sizes[lead - 1] : 1};
}

static _Noreturn void refuse_labels(const node_table *table, const node_index *index,
                                    bool is_across) {
  const int32_t count = is_across ? table->columns : table->rows;
  for (int32_t i = 0; i < count; i++) {
    const char *label =
        is_across ? table_heading(table, i) : table_text(table, i, -(table->left > 0));
    if (find_node(index, label) < 0)
      refuse("%s has the label '%.60s', which is no node's", table->from->name, label);
  }
  refuse("%s must have each of the %d nodes once, and has %d labels", table->from->name,
         index->count, count);
}

static node_vectors gather(const node_table *table, int64_t count, bool is_across,
                           const int32_t *places) {
  const int64_t size = (int64_t)table->rows * table->columns;
  double *values = NEW(double, size);
  for (int32_t row = 0; row < table->rows; row++) {
    for (int32_t column = 0; column < table->columns; column++) {
      const int64_t node = is_across ? column : row,
                    start = is_across ? (int64_t)row * table->columns : column * count;
      values[start + (places ? places[node] : node)] = table_number(table, row, column);
    }
  }
  return (node_vectors){values, 1, size / count};
}

static bool are_small_numbers(const node_index *index) {
  int64_t number;
  for (int32_t node = 0; node < index->count; node++)
    if (!whole_from_text(index->labels[node], &number) || number > index->count) return false;
  return true;
}

static void warn_of_counting_labels(const char *name, const char *axis, const char *first) {
  warn("%s: the %s names %s and so on are taken as the nodes' labels, which come in another order; "
       "if they only number the %ss, write the file without them",
       name, axis, *first == '0' ? "0, 1, 2" : "1, 2, 3", axis);
}

// R numbers the rows of any table that it writes, and those numbers may be the nodes' labels too.
static void warn_of_row_numbers(const node_table *table, const int32_t *places) {
  bool counts = table->left > 0, moves = false;
  for (int32_t row = 0; counts && row < table->rows; row++) {
    int64_t number;
    counts = whole_from_text(table_row_name(table, row), &number) && number == row + 1;
    moves |= places[row] != row;
  }
  if (counts && moves) warn_of_counting_labels(table->from->name, "row", "1");
}

// A table whose labels or notes stand to the right of its values is read as data are.
static node_vectors vector_of_data(contents file, const stated_matrix *nodes) {
  const tws_gmrf_data data = parse_node_data(file, nodes, NULL);
  double *values = NEW(double, data.count);
  bool *is_seen = NEW(bool, nodes->entries.rows);
  for (int64_t i = 0; i < data.count; i++) {
    if (data.count != nodes->entries.rows || is_seen[data.nodes[i]])
      refuse("%s must have each of the %" PRId64 " nodes once", file.name, nodes->entries.rows);
    is_seen[data.nodes[i]] = true;
    values[data.nodes[i]] = data.values[i];
  }
  if (data.count == 0) refuse("%s has no values", file.name);
  return (node_vectors){values, 1, 1};
}

node_vectors read_vectors(const char *path, const stated_matrix *nodes, const tws_grid *grid) {
  const contents file = read_contents(path, INT64_MAX / 2);
  if (is_npy(file)) return vectors_of_npy(file, nodes, grid);
  const int64_t count = nodes->entries.rows;
  const node_index index = index_of(nodes);
  node_table table = parse_node_table(file);
  const int32_t right = table.columns - 1;
  if (table.rows > 2 && right > 0 && holds_words(&table, table.rows - 1, right) &&
      holds_words(&table, table.rows - 2, right))
    return vector_of_data(file, nodes);
  take_words_as_labels(&table);
  // R and pandas number the rows, beside a column of labels.
  if (table.left && table.columns > 1 && table.rows == count && count != table.columns) {
    node_table inner = table;
    inner.left++;
    inner.columns--;
    if (nodes_down(&inner, &index) || holds_words(&table, 0, 0)) table = inner;
  }
  const int32_t *places = NULL;
  if (table.columns == count) {
    // Small numbers in the first row are labels only if something shows that.
    const bool may_be_labels = settle_counting_row(&table) || !are_small_numbers(&index);
    places =
        may_be_labels ||
                table.from->data_frame.cells.rows[table.from->data_frame.first_row].starts_quoted
            ? nodes_across(&table, &index)
            : NULL;
    if (!places && nodes->entries.labels && !table.top && nodes_across(&table, &index))
      warn("%s: the first row is taken as values, though it has the nodes' labels; if it is a "
           "header, pass --header",
           file.name);
  }
  if (places) {
    take_header(&table);
    return gather(&table, count, true, places);
  }
  if (table.columns == 1 && table.rows == count + 1 && strcmp(table_text(&table, 0, 0), "0") == 0)
    take_header(&table);
  if (table.columns != count && (places = nodes_down(&table, &index))) {
    warn_of_row_numbers(&table, places);
    take_row_names(&table);
    return gather(&table, count, false, places);
  }
  const bool is_map =
      table.columns == grid->columns && ((int64_t)table.rows * table.columns) % count == 0;
  const bool is_across = table.columns == count || is_map;
  if (!is_map && are_foreign(&table, nodes, is_across)) refuse_labels(&table, &index, is_across);
  if (!is_across && table.columns == 2 && !table.left) refuse_labels(&table, &index, false);
  if (!is_across && (table.rows != count || table.columns > 1))
    refuse("%s has %d rows and %d columns; it needs a column for each of the %" PRId64
           " nodes, or one column with a row "
           "for each",
           file.name, table.rows, table.columns, count);
  warn_of_order(file.name, nodes);
  return gather(&table, count, is_across, NULL);
}

// Numbers that count the rows or the columns are labels if the nodes have just those labels.
static const char *const *counts_as_labels(const stated_matrix *matrix, bool is_across,
                                           const stated_matrix *nodes) {
  const char *const *counts = matrix->counts[is_across];
  if (!counts || !nodes->entries.labels) return NULL;
  const node_index index = index_of(nodes);
  bool moves = false;
  for (int32_t i = 0; i < index.count; i++) {
    if (find_node(&index, counts[i]) < 0) return NULL;
    moves |= find_node(&index, counts[i]) != i;
  }
  if (moves) warn_of_counting_labels(matrix->name, is_across ? "column" : "row", counts[0]);
  return counts;
}

// Moves the matrix's rows or columns to the nodes whose labels they have.
static void align(stated_matrix *matrix, bool is_across, const stated_matrix *nodes) {
  const int64_t count = nodes->entries.rows;
  int32_t *indices = is_across ? matrix->columns : matrix->rows;
  const char *const *labels = is_across ? matrix->column_labels : matrix->entries.labels;
  if (!labels) labels = counts_as_labels(matrix, is_across, nodes);
  if (!labels) warn_of_order(matrix->name, nodes);
  if (!labels) return;
  const node_index index = index_of(nodes);
  if (!nodes->entries.labels && find_node(&index, labels[0]) < 0 && strcmp(labels[0], "0") != 0)
    return;
  int32_t *places = NEW(int32_t, count);
  bool *is_taken = NEW(bool, count);
  for (int64_t i = 0; i < count; i++) {
    places[i] = find_node(&index, labels[i]);
    if (places[i] < 0 || is_taken[places[i]])
      refuse("%s has the label '%.60s' %s", matrix->name, labels[i],
             places[i] < 0 ? "where a node's label belongs" : "twice");
    is_taken[places[i]] = true;
  }
  for (int64_t i = 0; i < matrix->entries.count; i++)
    if (indices[i] < count) indices[i] = places[indices[i]];
}

stated_matrix read_node_matrix(const char *path, const stated_matrix *nodes, int32_t extra) {
  stated_matrix matrix = read_matrix(path, PLAIN_FILE);
  const int64_t count = nodes->entries.rows;
  if (matrix.has_open_width) matrix.entries.columns = imax(matrix.entries.columns, count + extra);
  if (matrix.entries.columns != count + extra)
    refuse("%s has %" PRId64 " columns; it needs one for each of the %" PRId64 " nodes%s",
           matrix.name, matrix.entries.columns, count,
           extra ? ", and a last one for the value that each row must have" : "");
  align(&matrix, true, nodes);
  return matrix;
}

stated_matrix read_null_space(const char *path, const stated_matrix *nodes) {
  stated_matrix matrix = read_matrix(path, PLAIN_FILE);
  if (matrix.entries.rows == nodes->entries.rows)
    align(&matrix, false, nodes);
  else if (matrix.entries.columns == nodes->entries.rows)
    align(&matrix, true, nodes);
  return matrix;
}
