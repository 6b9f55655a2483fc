#include "node_values.h"

#include "cli/arguments.h"
#include "cli/input/arrays.h"
#include "cli/input/selection.h"
#include "cli/numbers.h"
#include "node_table.h"

#define NODE_NAMES " node nodes id region area "

static void warn_of_order(const char *name, const stated_matrix *nodes) {
  if (nodes->is_in_edge_order && nodes->entries.rows > 1)
    warn("%s has no labels, so its values go to the nodes in the order in which %s first names "
         "them: '%.40s', '%.40s' "
         "and so on; to be sure, give each value its node's label",
         name, nodes->name, nodes->entries.labels[0], nodes->entries.labels[1]);
}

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

// Labels such as V1 or 0 only count, and so do any labels if the nodes have none to compare.
static bool are_foreign(const node_table *table, const stated_matrix *nodes, bool is_across) {
  if (!nodes->entries.labels || !(is_across ? table->top : table->left)) return false;
  const int32_t count = is_across ? table->columns : table->rows;
  const char *last = is_across ? table_heading(table, count - 1) : table_row_name(table, count - 1);
  int64_t number;
  return !whole_from_text(last + (*last == 'V' || *last == 'X'), &number) || number < count - 1 ||
         number > count;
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

// R numbers the rows of any table that it writes, and those numbers may be the nodes' labels too.
static void warn_of_row_numbers(const node_table *table, const int32_t *places) {
  bool counts = table->left > 0, moves = false;
  for (int32_t row = 0; counts && row < table->rows; row++) {
    int64_t number;
    counts = whole_from_text(table_row_name(table, row), &number) && number == row + 1;
    moves |= places[row] != row;
  }
  if (counts && moves)
    warn("%s: the row names 1, 2, 3 and so on are taken as the nodes' labels, which come in "
         "another order; if they only "
         "number the rows, write the file without them",
         table->from->name);
}

node_vectors read_vectors(const char *path, const stated_matrix *nodes, const tws_grid *grid) {
  const contents file = read_contents(path, INT64_MAX / 2);
  if (is_npy(file)) return vectors_of_npy(file, nodes, grid);
  const int64_t count = nodes->entries.rows;
  const node_index index = index_of(nodes);
  node_table table = parse_node_table(file);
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

// Moves the matrix's rows or columns to the nodes whose labels they have.
static void align(stated_matrix *matrix, const char *const *labels, int32_t *indices,
                  const stated_matrix *nodes) {
  const int64_t count = nodes->entries.rows;
  if (!labels) warn_of_order(matrix->name, nodes);
  if (!labels) return;
  const node_index index = index_of(nodes);
  if (!nodes->entries.labels && find_node(&index, labels[0]) < 0) return;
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
  align(&matrix, matrix.column_labels, matrix.columns, nodes);
  return matrix;
}

stated_matrix read_null_space(const char *path, const stated_matrix *nodes) {
  stated_matrix matrix = read_matrix(path, PLAIN_FILE);
  if (matrix.entries.rows == nodes->entries.rows)
    align(&matrix, matrix.entries.labels, matrix.rows, nodes);
  else if (matrix.entries.columns == nodes->entries.rows)
    align(&matrix, matrix.column_labels, matrix.columns, nodes);
  return matrix;
}

static node_table data_table(contents file) {
  node_table table = parse_node_table(file);
  if (holds_words(&table, 0, table.columns - 1) &&
      (table.rows == 1 || flag("--column") || !holds_words(&table, 1, table.columns - 1)))
    take_header(&table);
  if (flag("--column") && !looks_like_number(flag("--column"))) take_header(&table);
  return table;
}

bool names_nodes(contents file, int32_t axes) {
  if (axes == 0 || is_npy(file)) return true;
  const node_table table = data_table(file);
  return !flag("--coordinates") && (find_heading(&table, " node nodes ") >= 0 ||
                                    table.columns == 1 || (axes > 1 && table.columns == 2));
}

static int32_t value_column(const node_table *table, int32_t node_column) {
  const char *wanted = flag("--column");
  int64_t number;
  for (int32_t column = 0; wanted && column < table->columns; column++)
    if (strcmp(table_heading(table, column), wanted) == 0) return column;
  if (wanted && whole_from_text(wanted, &number) && number >= 1 && number <= table->columns)
    return (int32_t)number - 1;
  if (wanted) refuse("%s has no column '%s'", table->from->name, wanted);
  if (table->columns != (node_column < 0 ? 1 : 2))
    refuse("%s has %d columns; it needs %s, or --column must name the values", table->from->name,
           table->columns, node_column < 0 ? "one of values" : "a node and a value");
  return node_column == 0;
}

void imply_one_coordinate(contents file) {
  const node_table table = data_table(file);
  if (table.columns != 2 || flag("--column") || flag("--coordinates")) return;
  imply_flag("--coordinates", table.top ? table_heading(&table, 0) : "1");
}

// The values in the order of the design's rows, if both have labels.
static const double *by_design_row(const node_table *table, const stated_matrix *design,
                                   const double *values) {
  if (!design->entries.labels || !table->left) return values;
  const node_index index = index_of(design);
  const int32_t *places = nodes_down(table, &index);
  if (!places && are_foreign(table, design, false))
    refuse("%s and %s must have the same row names", table->from->name, design->name);
  double *ordered = NEW(double, table->rows);
  for (int32_t row = 0; row < table->rows; row++)
    ordered[places ? places[row] : row] = values[row];
  return ordered;
}

tws_gmrf_data parse_node_data(contents file, const stated_matrix *nodes,
                              const stated_matrix *design) {
  if (is_npy(file)) {
    const npy_array array = read_npy(file);
    if (array.count == 0) refuse("%s is empty", file.name);
    if (!design) warn_of_order(file.name, nodes);
    return (tws_gmrf_data){.count = array.count, .values = npy_doubles(&array)};
  }
  node_table table = data_table(file);
  if (design && table.columns == 2 && !flag("--column") && holds_words(&table, 0, 0))
    take_row_names(&table);
  // The row names are the nodes if no other column is. Without those, there is a row for each node.
  const bool has_nodes = !design && (table.left || table.columns > 1);
  const int32_t node_column =
      !has_nodes || table.columns == 1 ? -1 : (int32_t)imax(find_heading(&table, NODE_NAMES), 0);
  input below = *table.from;
  below.data_frame.first_row += table.top;
  below.data_frame.rows -= table.top;
  below.data_frame.header_row = table.top ? below.data_frame.first_row - 1 : -1;
  below.data_frame.layout.short_header = table.has_short_header;
  int32_t column = table.left + value_column(&table, node_column);
  const selection chosen = select_values(&below, (column_list){&column, 1}, FINITE_NUMBER);
  tws_gmrf_data data = {.count = chosen.rows, .values = chosen.values};
  if (design && chosen.rows < table.rows)
    refuse("%s: with --design, every row needs its value", file.name);
  if (design)
    return (tws_gmrf_data){.count = chosen.rows,
                           .values = by_design_row(&table, design, chosen.values)};
  if (!has_nodes) {
    if (table.rows != nodes->entries.rows)
      refuse("%s has %d values and no nodes; it needs a value for each of the %" PRId64
             " nodes, or a column that names them",
             file.name, table.rows, nodes->entries.rows);
    warn_of_order(file.name, nodes);
    data.nodes = chosen.source.at;
    return data;
  }
  const node_index index = index_of(nodes);
  int32_t *found = NEW(int32_t, chosen.rows);
  for (int32_t i = 0; i < chosen.rows; i++) {
    const char *label = table_text(&table, chosen.source.at[i], node_column);
    if ((found[i] = find_node(&index, label)) < 0)
      refuse("%s: '%.60s' is no node; the first is '%.40s', and the last '%.40s'",
             table_place(&table, chosen.source.at[i]), label, index.labels[0],
             index.labels[index.count - 1]);
  }
  // pandas numbers a series from 0, and R from 1.
  if (!nodes->entries.labels)
    (node_column < 0 && data.count < index.count ? warn : note)(
        "%s: the nodes are taken as numbered from %" PRId64, file.name,
        nodes->entries.first_number);
  data.nodes = found;
  return data;
}
