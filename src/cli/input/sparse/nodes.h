// The labels of a graph's nodes, and their numbers from 0.
#ifndef TWS_CLI_INPUT_SPARSE_NODES_H
#define TWS_CLI_INPUT_SPARSE_NODES_H

#include "stated.h"

typedef struct {
  const char **labels;
  int32_t count;
  int32_t *slots; // a hash table of the nodes' numbers, plus 1
  int64_t slot_count;
} node_index;

node_index new_index(int64_t most);

// Labels that are one whole number are the same: 7, 07 and 7.0. Spreadsheets and pandas turn one
// into the other. It is -1 for an unknown label.
int32_t find_node(const node_index *index, const char *label);

// Adds the label if it is new.
int32_t add_node(node_index *index, const char *label);

// The matrix's labels, or else its rows' numbers.
node_index index_of(const stated_matrix *matrix);

// If all labels are numbers that start at 0 or 1, and lie within `most` nodes, those numbers become
// the nodes' places, and the matrix has no labels. Returns whether they did.
bool place_by_number(const node_index *index, int64_t most, stated_matrix *matrix);

#endif
