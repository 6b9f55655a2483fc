#include "node_data.h"

#include "cli/arguments.h"
#include "cli/input/arrays.h"
#include "cli/input/selection.h"
#include "cli/numbers.h"
#include "node_table.h"

static node_table data_table(contents file) {
  node_table table = parse_node_table(file);
  for (int32_t column = 0; column < table.columns; column++)
    if (holds_words(&table, 0, column) && !holds_words(&table, table.rows - 1, column))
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
  int32_t found = 0, count = 0;
  for (int32_t column = 0; column < table->columns; column++) {
    if (column == node_column ||
        (table->columns > 2 && holds_words(table, table->rows - 1, column)))
      continue;
    found = column;
    count++;
  }
  if (count != 1)
    refuse("%s must have %s, or --column must name the values", table->from->name,
           node_column < 0 ? "one column of values" : "a node and a value in each row");
  return found;
}

// The column that is named as the nodes', or else the first of words, or else the first.
static int32_t find_node_column(const node_table *table) {
  const int32_t named = find_heading(table, " node nodes id region area ");
  for (int32_t column = 0; named < 0 && column < table->columns; column++)
    if (holds_words(table, 0, column) && holds_words(table, table->rows - 1, column)) return column;
  return (int32_t)imax(named, 0);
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
  // pandas heads a series that has no name with 0.
  if (table.columns == 1 && table.rows == (design ? design : nodes)->entries.rows + 1 &&
      strcmp(table_text(&table, 0, 0), "0") == 0)
    take_header(&table);
  // The row names are the nodes if no other column is. Without those, there is a row for each node.
  const bool has_nodes = !design && (table.left || table.columns > 1);
  const int32_t node_column = !has_nodes || table.columns == 1 ? -1 : find_node_column(&table);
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
  if (design && design->entries.rows == chosen.rows + 1 && !design->has_open_width)
    refuse("%s has %" PRId64
           " rows, and %s has %d data; if the design's first row is a header, pass --header",
           design->name, design->entries.rows, file.name, (int)chosen.rows);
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
