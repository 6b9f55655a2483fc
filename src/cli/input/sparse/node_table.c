#include "node_table.h"

#include <ctype.h>
#include <strings.h>

#include "cli/arguments.h"
#include "cli/input/columns.h"
#include "cli/numbers.h"

const char *table_text(const node_table *table, int32_t row, int32_t column) {
  return frame_text(&table->from->data_frame, table->top + row, table->left + column);
}

const char *table_heading(const node_table *table, int32_t column) {
  return table->top ? table_text(table, -1, column - table->has_short_header) : "";
}

// 1 for TRUE, 0 for FALSE, and otherwise -1.
static int truth_of(const char *text) {
  return strcasecmp(text, "true") == 0 ? 1 : strcasecmp(text, "false") == 0 ? 0 : -1;
}

bool holds_words(const node_table *table, int32_t row, int32_t column) {
  const char *text = table_text(table, row, column);
  return !looks_like_number(text) && !is_missing(text) && truth_of(text) < 0;
}

double table_number(const node_table *table, int32_t row, int32_t column) {
  const int truth = truth_of(table_text(table, row, column));
  if (truth >= 0) return truth;
  return input_value(table->from, table->top + row, table->left + column, FINITE_NUMBER);
}

const char *table_place(const node_table *table, int32_t row) {
  return text_of("%s, line %d", table->from->name,
                 frame_line(&table->from->data_frame, table->top + row));
}

void take_header(node_table *table) {
  if (table->top) return;
  if (table->rows < 2) refuse("%s has a header, and nothing under it", table->from->name);
  table->top = 1;
  table->rows--;
}

void take_row_names(node_table *table) {
  if (table->left || flag("--no-row-names") || table->columns < 2) return;
  table->left = 1;
  table->columns--;
}

static int32_t filled_cells(const node_table *table, int32_t row) {
  int32_t count = table->columns;
  while (count > 0 && !*table_text(table, row, count - 1))
    count--;
  return count;
}

node_table parse_node_table(contents file) {
  const input *from = parse_cells(file);
  node_table table = {from, .rows = from->data_frame.rows, .columns = from->data_frame.columns};
  if (table.rows == 0 || table.columns == 0) refuse("%s is empty", from->name);
  const bool has_corner = table.rows > 1 && table.columns > 1 && !*table_text(&table, 0, 0);
  bool is_short =
      table.rows > 1 && table.columns > 2 && filled_cells(&table, 0) == table.columns - 1;
  for (int32_t row = 1; is_short && row < table.rows; row++)
    is_short = filled_cells(&table, row) == table.columns;
  // A short first row of numbers is more likely a row with a gap, unless quotes make labels of
  // them.
  is_short = is_short && (holds_words(&table, 0, 0) ||
                          from->data_frame.cells.rows[from->data_frame.first_row].starts_quoted);
  if (has_corner || is_short || (flag("--header") && table.rows > 1)) take_header(&table);
  if (has_corner || is_short || flag("--row-names")) take_row_names(&table);
  table.has_short_header = is_short && table.top && table.left;
  return table;
}

void take_words_as_labels(node_table *table) {
  const int32_t last = table->rows - 1, right = table->columns - 1;
  int32_t words = 0;
  for (int32_t column = 1; column <= right; column++)
    words += holds_words(table, 0, column);
  // One word among numbers is a bad value, unless it heads the first or the last column.
  const bool heads_first =
      holds_words(table, 0, 0) && (last == 0 ? right == 0 : !holds_words(table, last, 0));
  if (2 * words > right || heads_first || (right > 0 && holds_words(table, 0, right)))
    take_header(table);
  if (holds_words(table, 0, 0) && holds_words(table, table->rows - 1, 0)) take_row_names(table);
}

bool settle_counting_row(node_table *table) {
  if (table->top || table->rows < 2 || table->columns < 2 || flag("--no-header")) return table->top;
  int64_t first = 1, last = 0, number;
  bool rises = true, others_have_points = true;
  for (int32_t column = 0; column < table->columns; column++) {
    const char *text = table_text(table, 0, column);
    if (strpbrk(text, ".,eE") || !whole_from_text(text, &number) || number < 0) return false;
    rises &= column == 0 || number == last + 1;
    first = column == 0 ? number : first;
    last = number;
    others_have_points &= strpbrk(table_text(table, table->rows - 1, column), ".,eE") != NULL;
  }
  const data_frame *frame = &table->from->data_frame;
  if (!rises || first > 1) return false;
  const bool is_plain = others_have_points || frame->cells.rows[frame->first_row].starts_quoted;
  if (is_plain || (first == 0 && table->columns > 2)) take_header(table);
  if (!is_plain && table->columns > 2 && (table->top || table->columns > 3))
    warn("%s: the first row counts from %d, and is taken as %s; %s", table->from->name, (int)first,
         table->top ? "the header that pandas writes" : "values",
         table->top ? "if it is values, pass --no-header" : "if it is a header, pass --header");
  return table->top;
}

int32_t find_heading(const node_table *table, const char *names) {
  for (int32_t column = 0; column < table->columns; column++) {
    char *word = text_of(" %.40s ", table_heading(table, column));
    for (char *at = word; *at; at++)
      *at = (char)tolower((unsigned char)*at);
    if (word[1] != ' ' && strstr(names, word)) return column;
  }
  return -1;
}

// R's read.csv puts an X before a heading that is a number, and turns spaces and dashes into dots.
static int32_t node_of_heading(const node_index *nodes, const char *heading, int32_t place) {
  const int32_t node = find_node(nodes, heading);
  if (node >= 0) return node;
  if (heading[0] == 'X' && isdigit((unsigned char)heading[1])) return find_node(nodes, heading + 1);
  const char *label = nodes->labels[place];
  for (; *label && (*label == *heading || (*heading == '.' && !isalnum((unsigned char)*label)));
       label++)
    heading++;
  return *label || *heading ? -1 : place;
}

static const int32_t *match(const node_table *table, const node_index *nodes, bool is_across) {
  if (is_across ? table->columns < nodes->count : table->rows != nodes->count) return NULL;
  if (is_across ? !table->top && (flag("--no-header") || table->rows < 2)
                : !table->left && (flag("--no-row-names") || table->columns < 2))
    return NULL;
  int32_t *found = NEW(int32_t, nodes->count);
  bool *is_taken = NEW(bool, nodes->count);
  for (int32_t i = 0; i < nodes->count; i++) {
    found[i] = is_across
                   ? node_of_heading(
                         nodes, table->top ? table_heading(table, i) : table_text(table, 0, i), i)
                   : find_node(nodes, table_text(table, i, -(table->left > 0)));
    if (found[i] < 0 || is_taken[found[i]]) return NULL;
    is_taken[found[i]] = true;
  }
  return found;
}

const int32_t *nodes_across(const node_table *table, const node_index *nodes) {
  return match(table, nodes, true);
}

const int32_t *nodes_down(const node_table *table, const node_index *nodes) {
  return match(table, nodes, false);
}

void warn_of_order(const char *name, const stated_matrix *nodes) {
  if (nodes->is_in_edge_order && nodes->entries.rows > 1)
    warn("%s has no labels, so its values go to the nodes in the order in which %s first names "
         "them: '%.40s', '%.40s' "
         "and so on; to be sure, give each value its node's label",
         name, nodes->name, nodes->entries.labels[0], nodes->entries.labels[1]);
}

// Whether the labels are all whole numbers up to `count`, and do not rise.
static bool are_shuffled_numbers(const node_table *table, int32_t count, bool is_across) {
  bool falls = false;
  for (int64_t i = 0, number, before = -1; i < count; i++, before = number) {
    const char *label =
        is_across ? table_heading(table, (int32_t)i) : table_row_name(table, (int32_t)i);
    if (!whole_from_text(label, &number) || number < 0 || number > count) return false;
    falls |= number < before;
  }
  return falls;
}

bool are_foreign(const node_table *table, const stated_matrix *nodes, bool is_across) {
  if (!(is_across ? table->top : table->left)) return false;
  const int32_t count = is_across ? table->columns : table->rows;
  if (are_shuffled_numbers(table, count, is_across)) return true;
  if (!nodes->entries.labels) return false;
  const char *last = is_across ? table_heading(table, count - 1) : table_row_name(table, count - 1);
  int64_t number;
  return !whole_from_text(last + (*last == 'V' || *last == 'X'), &number) || number < count - 1 ||
         number > count;
}
