// A table about nodes. Its labels are often numbers, and its body may be words. So the header and
// the row names are found from the nodes that the table must fit, and not by layout.h.
#ifndef TWS_CLI_INPUT_SPARSE_NODE_TABLE_H
#define TWS_CLI_INPUT_SPARSE_NODE_TABLE_H

#include "nodes.h"

typedef struct {
  const input *from;
  int32_t top, left;     // 1 if there is a header, and 1 if there are row names
  int32_t rows, columns; // without those
  bool has_short_header; // R's, which has no cell above the row names
} node_table;

// At first only an empty corner or the flags make a header or row names.
node_table parse_node_table(contents file);

// Each does nothing if the table has them already. A command reads several files, so --no-header
// settles only what is in doubt, and does not stop this header.
void take_header(node_table *table);
void take_row_names(node_table *table);

// Takes a first row, and then a first column, that has words where numbers belong.
void take_words_as_labels(node_table *table);

// A first row such as 0,1,2 may be the header that pandas writes, or may be values. This decides,
// and warns unless the table shows which. It returns whether the table now has a header.
bool settle_counting_row(node_table *table);

const char *table_text(const node_table *table, int32_t row, int32_t column);
// "" if there is no header.
const char *table_heading(const node_table *table, int32_t column);
static inline const char *table_row_name(const node_table *table, int32_t row) {
  return table_text(table, row, -1);
}
bool holds_words(const node_table *table, int32_t row, int32_t column);
double table_number(const node_table *table, int32_t row, int32_t column);
// Such as "x.csv, line 3".
const char *table_place(const node_table *table, int32_t row);

// The column whose heading is among the `names`, which stand between spaces; or -1.
int32_t find_heading(const node_table *table, const char *names);

// The nodes that the first `count` headings or row names stand for, or NULL unless they are all the
// nodes. If the table has no such labels yet, its first row or column is tried.
const int32_t *nodes_across(const node_table *table, const node_index *nodes);
const int32_t *nodes_down(const node_table *table, const node_index *nodes);

// Whether the table has labels that should be the nodes'. Labels such as V1 or 0 only count, and so
// do any labels but shuffled numbers if the nodes have none to compare.
bool are_foreign(const node_table *table, const stated_matrix *nodes, bool is_across);

// For a file without labels, if the nodes' order is not one that the user chose.
void warn_of_order(const char *name, const stated_matrix *nodes);

#endif
