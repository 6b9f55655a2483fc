// Matrices and graphs as CSV: whole, as triplets of a row, a column and a value, or as edges.
#include "cli/arguments.h"
#include "cli/input/factors.h"
#include "cli/input/labels.h"
#include "cli/numbers.h"
#include "node_table.h"

#define ROW_NAMES " i row rows from source origin focal node node1 src src_id start "
#define COLUMN_NAMES                                                                               \
  " j col cols column to target destination neighbour neighbor node2 dst nbr_id neighbours "       \
  "neighbors end "
#define VALUE_NAMES " x value values val v data weight weights w q entry "

enum { WIDEST_LIST = 3 };

typedef struct {
  int32_t row, column, value; // the value is -1 if there is none
} triplet_columns;

static bool has_named_ends(node_table table) {
  take_header(&table);
  return find_heading(&table, ROW_NAMES) >= 0 && find_heading(&table, COLUMN_NAMES) >= 0;
}

static triplet_columns find_columns(const node_table *table) {
  triplet_columns found = {find_heading(table, ROW_NAMES), find_heading(table, COLUMN_NAMES),
                           find_heading(table, VALUE_NAMES)};
  if (found.row >= 0 && found.column >= 0) {
    const bool has_key = find_heading(table, " objectid fid oid index ") >= 0;
    if (found.value < 0 && table->columns == 3 && !has_key)
      found.value = 3 - found.row - found.column;
    return found;
  }
  if (table->columns < 2 || table->columns > 3)
    refuse("%s has %d rows and %d columns, so it is neither a square matrix nor a list of entries; "
           "for a list, name "
           "its columns from, to and weight",
           table->from->name, table->rows, table->columns);
  return (triplet_columns){0, 1, table->columns == 3 ? 2 : -1};
}

static stated_matrix whole_matrix(const node_table *table, const int32_t *column_nodes) {
  stated_matrix matrix = new_matrix(table->from->name, table->rows, table->columns);
  for (int32_t row = 0; row < table->rows; row++) {
    for (int32_t column = 0; column < table->columns; column++) {
      const double value = table_number(table, row, column);
      if (value != 0) add_entry(&matrix, row, column_nodes ? column_nodes[column] : column, value);
    }
  }
  return matrix;
}

// R's V1, V2 and so on, and the numbers of pandas, only count the columns. Those are no labels, and
// go to `counts`.
static const char *const *labels_of(const node_table *table, bool is_across,
                                    const char *const *counts[2]) {
  if (!(is_across ? table->top : table->left)) return NULL;
  const int32_t count = is_across ? table->columns : table->rows;
  const char **labels = NEW(const char *, count);
  bool from_zero = true, from_one = true;
  for (int32_t i = 0; i < count; i++) {
    labels[i] = is_across ? table_heading(table, i) : table_row_name(table, i);
    int64_t number = -1;
    (void)whole_from_text(labels[i] + (is_across && (*labels[i] == 'V' || *labels[i] == 'X')),
                          &number);
    from_zero &= number == i;
    from_one &= number == i + 1;
  }
  if (!from_zero && !from_one) return labels;
  counts[is_across] = labels;
  return NULL;
}

static stated_matrix square_matrix(const node_table *table) {
  stated_matrix names = new_matrix(table->from->name, table->rows, table->rows);
  const char *const *down = labels_of(table, false, names.counts), *const *across = labels_of(
                                                                       table, true, names.counts);
  const char *const *counts = names.counts[names.counts[0] == NULL];
  if (counts && strcmp(counts[0], "0") == 0) names.entries.first_number = 0;
  names.entries.labels = down ? down : across;
  const node_index nodes = index_of(&names);
  const int32_t *column_nodes = table->top ? nodes_across(table, &nodes) : NULL;
  if (down && across && !column_nodes)
    refuse("%s: the rows and the columns have different labels", names.name);
  stated_matrix matrix = whole_matrix(table, column_nodes);
  matrix.entries.labels = names.entries.labels;
  matrix.entries.first_number = names.entries.first_number;
  return matrix;
}

// Whether the first row repeats the first column, apart from their corner.
static bool has_matching_margins(const node_table *table) {
  if (table->top || table->left || table->rows != table->columns || table->rows < 3 ||
      !holds_words(table, 0, 0))
    return false;
  node_index labels = new_index(table->rows);
  for (int32_t row = 1; row < table->rows; row++)
    add_node(&labels, table_text(table, row, 0));
  for (int32_t column = 1; column < table->columns; column++)
    if (find_node(&labels, table_text(table, 0, column)) < 0) return false;
  return labels.count == table->rows - 1;
}

static bool holds_numbers(const node_table *table) {
  for (int32_t row = 0; row < table->rows; row++)
    for (int32_t column = 0; column < table->columns; column++)
      if (holds_words(table, row, column) || is_missing(table_text(table, row, column)))
        return false;
  return true;
}

// Whether a small square of numbers has the zeros of a graph, or the symmetry of a precision.
static bool looks_like_matrix(const node_table *table, matrix_kind kind) {
  bool is_hollow = true, is_symmetric = true;
  for (int32_t row = 0; row < table->rows; row++) {
    is_hollow &= table_number(table, row, row) == 0;
    for (int32_t column = 0; column < row; column++)
      is_symmetric &= table_number(table, row, column) == table_number(table, column, row);
  }
  return kind == GRAPH_FILE ? is_hollow && (is_symmetric || table->columns > 2) : is_symmetric;
}

// Triplets that make a precision have at least two of three rows on its diagonal.
static bool could_be_list(const node_table *table, matrix_kind kind) {
  if (table->columns != WIDEST_LIST && (kind != GRAPH_FILE || table->columns != 2)) return false;
  int32_t on_diagonal = 0;
  for (int32_t row = 0; row < table->rows; row++) {
    const double from = table_number(table, row, 0), to = table_number(table, row, 1);
    if (from < 0 || to < 0 || from != floor(from) || to != floor(to)) return false;
    on_diagonal += from == to;
  }
  return kind == GRAPH_FILE || on_diagonal >= 2;
}

// A table of two or three columns could be a list too.
static bool is_square(node_table *table, matrix_kind kind) {
  if (has_matching_margins(table)) {
    take_header(table);
    take_row_names(table);
    return table->rows == table->columns;
  }
  const bool has_corner = table->top && table->left;
  take_words_as_labels(table);
  const bool is_wide = table->columns > WIDEST_LIST,
             has_spare_row = !table->top && table->rows == table->columns + 1;
  if (has_spare_row) take_header(table);
  if (table->rows > WIDEST_LIST && table->columns == table->rows + 1) take_row_names(table);
  if (table->rows != table->columns) return false;
  if (is_wide || (has_corner && strcmp(table_heading(table, 0), table_row_name(table, 0)) == 0))
    return true;
  if (!holds_numbers(table)) return false;
  return looks_like_matrix(table, kind) || (!has_spare_row && !could_be_list(table, kind));
}

// A first row of 0,1 is in doubt if no other edge starts at 0, and none leads back to 0 from 1.
static bool may_have_pandas_header(const node_table *table) {
  if (flag("--no-header") || strcmp(table_text(table, 0, 0), "0") != 0 ||
      strcmp(table_text(table, 0, 1), "1") != 0)
    return false;
  if (table->columns > 2) return strcmp(table_text(table, 0, 2), "2") == 0;
  bool has_zero = false;
  for (int32_t row = 1; row < table->rows; row++)
    has_zero |= strcmp(table_text(table, row, 0), "0") == 0 ||
                (strcmp(table_text(table, row, 1), "0") == 0 &&
                 strcmp(table_text(table, row, 0), "1") == 0);
  return !has_zero;
}

// The first row is a header if its ends are no nodes of any other row.
static void find_edge_header(node_table *table) {
  if (table->top || table->rows < 2 || table->columns < 2) return;
  if (may_have_pandas_header(table))
    warn(
        "%s: the first row counts from 0, and is taken as an edge; if it is the header that pandas "
        "writes, pass --header, and otherwise --no-header",
        table->from->name);
  bool has_words = holds_words(table, 0, 0) && holds_words(table, 0, 1), others_have_words = false;
  if (table->columns > 2 && holds_words(table, 0, 2)) take_header(table);
  for (int32_t row = 1; has_words && row < table->rows; row++) {
    for (int32_t end = 0; end < 4; end++)
      has_words &= strcmp(table_text(table, 0, end / 2), table_text(table, row, end % 2)) != 0;
    others_have_words |= holds_words(table, row, 0) || holds_words(table, row, 1);
  }
  if (table->top || !has_words ||
      (table->columns > 2 && looks_like_number(table_text(table, 0, 2))))
    return;
  if (others_have_words && flag("--no-header")) return;
  if (others_have_words)
    warn("%s: '%.40s' and '%.40s' are taken as a header, since no edge has them; if they are "
         "nodes, pass --no-header, "
         "and otherwise --header",
         table->from->name, table_text(table, 0, 0), table_text(table, 0, 1));
  take_header(table);
}

static bool zero_means_none(const node_table *table, triplet_columns at) {
  node_index nodes = new_index(2 * (int64_t)table->rows);
  int32_t *from = allocate(table->rows, sizeof *from), *to = allocate(table->rows, sizeof *to);
  for (int32_t row = 0; row < table->rows; row++) {
    from[row] = add_node(&nodes, table_text(table, row, at.row));
    to[row] = add_node(&nodes, table_text(table, row, at.column));
  }
  int64_t means_none;
  must(tws_edges_review(from, to, table->rows, find_node(&nodes, "0"),
                        warnings_about(table->from->name), &means_none));
  return means_none;
}

// A cell such as "2 3" or "[2, 3]" lists nodes, and is not one.
static void refuse_listed_neighbours(const char *name, const node_index *nodes) {
  static const char marks[] = " ,;|[]()'";
  for (int32_t node = 0; node < nodes->count; node++) {
    const char *rest = nodes->labels[node];
    if (!strpbrk(rest, marks)) continue;
    int32_t parts = 0, known = 0;
    for (rest += strspn(rest, marks); *rest; rest += strspn(rest, marks), parts++) {
      const size_t length = strcspn(rest, marks);
      known += find_node(nodes, text_of("%.*s", (int)length, rest)) >= 0;
      rest += length;
    }
    if (known == parts && parts > (nodes->labels[node][0] == '[' ? 0 : 1))
      refuse("%s has the cell '%.60s', which lists nodes; give each pair of neighbours a row of "
             "its own",
             name, nodes->labels[node]);
  }
}

// One word among numbered nodes, such as NaN or #REF!, is more likely a damaged cell than a label.
static void warn_of_stray_word(const char *name, const node_index *nodes) {
  int32_t words = 0, stray = 0;
  for (int32_t node = 0; node < nodes->count; node++) {
    int64_t number;
    if (whole_from_text(nodes->labels[node], &number)) continue;
    words++;
    stray = node;
  }
  if (words == 1 && nodes->count > 3)
    warn("%s: '%.60s' is taken as a node, though all the others are numbers", name,
         nodes->labels[stray]);
}

static stated_matrix labelled_list(const node_table *table, matrix_kind kind) {
  const triplet_columns at = find_columns(table);
  if (at.value < 0 && kind != GRAPH_FILE) refuse("%s has no column of values", table->from->name);
  node_index nodes = new_index(2 * (int64_t)table->rows);
  stated_matrix matrix = new_matrix(table->from->name, 0, 0);
  const bool skips_zero = kind == GRAPH_FILE && zero_means_none(table, at);
  for (int32_t row = 0; row < table->rows; row++) {
    const char *from = table_text(table, row, at.row), *to = table_text(table, row, at.column);
    if (!*from) refuse("%s: the first node is missing", table_place(table, row));
    if (row == table->rows - 1 && is_total(from) && is_missing(to)) {
      note("%s: dropped the last row, '%s'", matrix.name, from);
      break;
    }
    const int32_t node = add_node(&nodes, from);
    int64_t number;
    // NA may be Namibia.
    bool is_alone = is_missing(to) && find_node(&nodes, to) < 0;
    for (int32_t other = row; is_alone && *to && other < table->rows; other++)
      is_alone = strcmp(table_text(table, other, at.row), to) != 0;
    is_alone |= skips_zero && whole_from_text(to, &number) && number == 0;
    if (is_alone && kind != GRAPH_FILE)
      refuse("%s: the second node is missing", table_place(table, row));
    if (!is_alone)
      add_entry(&matrix, node, add_node(&nodes, to),
                at.value < 0 ? 1 : table_number(table, row, at.value));
  }
  refuse_listed_neighbours(matrix.name, &nodes);
  warn_of_stray_word(matrix.name, &nodes);
  matrix.entries.rows = matrix.entries.columns = nodes.count;
  matrix.entries.labels = nodes.labels;
  matrix.entries.meaning = kind == GRAPH_FILE ? TWS_EDGES : TWS_ENTRIES;
  matrix.is_in_edge_order = !place_by_number(&nodes, nodes.count + nodes.count / 4, &matrix);
  const char *twins[2];
  if (matrix.is_in_edge_order && find_twins(nodes.labels, nodes.count, twins))
    warn("%s has both '%.60s' and '%.60s', which are taken as two nodes; if they are one, spell "
         "them alike",
         matrix.name, twins[0], twins[1]);
  if (matrix.entries.rows > nodes.count)
    warn("%s numbers %" PRId64
         " nodes, but has only %d of them; the others are taken as nodes without neighbours",
         matrix.name, matrix.entries.rows, nodes.count);
  if (kind == GRAPH_FILE && at.value >= 0 && find_heading(table, VALUE_NAMES) != at.value &&
      table->top)
    warn("%s: the column '%.40s' is taken as the edges' weights; if it is, name it weight, and if "
         "not, remove it",
         matrix.name, table_heading(table, at.value));
  return matrix;
}

// Every row of such a matrix has an entry, so the least row shows whether the numbers start at 0.
static stated_matrix numbered_list(const node_table *table) {
  const triplet_columns at = find_columns(table);
  if (at.value < 0) refuse("%s has no column of values", table->from->name);
  stated_matrix matrix = new_matrix(table->from->name, 0, 0);
  int64_t first = 1;
  for (int32_t row = 0; row < table->rows; row++) {
    const double ends[2] = {table_number(table, row, at.row), table_number(table, row, at.column)};
    for (int32_t end = 0; end < 2; end++) {
      if (ends[end] < 0 || ends[end] > INT32_MAX / 2 || ends[end] != floor(ends[end]))
        refuse("%s: %g is not the number of a row or a column", table_place(table, row), ends[end]);
      first = imin(first, (int64_t)ends[end]);
    }
    add_entry(&matrix, (int64_t)ends[0], (int64_t)ends[1], table_number(table, row, at.value));
  }
  for (int32_t i = 0; i < table->rows; i++) {
    matrix.entries.rows = imax(matrix.entries.rows, (matrix.rows[i] -= (int32_t)first) + 1);
    matrix.entries.columns =
        imax(matrix.entries.columns, (matrix.columns[i] -= (int32_t)first) + 1);
  }
  matrix.has_open_width = true;
  return matrix;
}

stated_matrix parse_matrix_table(contents file, matrix_kind kind) {
  node_table table = parse_node_table(file), square = table;
  if (table.rows + table.top > 1 && has_named_ends(table)) {
    take_header(&table);
    return kind == PLAIN_FILE ? numbered_list(&table) : labelled_list(&table, kind);
  }
  if (kind == PLAIN_FILE) {
    take_words_as_labels(&table);
    (void)settle_counting_row(&table);
    stated_matrix matrix = whole_matrix(&table, NULL);
    matrix.entries.labels = labels_of(&table, false, matrix.counts);
    matrix.column_labels = labels_of(&table, true, matrix.counts);
    return matrix;
  }
  if (is_square(&square, kind)) return square_matrix(&square);
  find_edge_header(&table);
  return labelled_list(&table, kind);
}
