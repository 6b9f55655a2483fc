// Files that hold values for the nodes of a matrix. Where both have labels, the labels decide which
// value goes to which node.
#ifndef TWS_CLI_INPUT_SPARSE_NODE_VALUES_H
#define TWS_CLI_INPUT_SPARSE_NODE_VALUES_H

#include "stated.h"

// Vectors of shape (sets, rows, nodes).
typedef struct {
  const double *values;
  int64_t sets, rows;
} node_vectors;

// `nodes` is the matrix or the graph. On a grid it has only a number of rows.
node_vectors read_vectors(const char *path, const stated_matrix *nodes, const tws_grid *grid);

// A matrix with a column for each node, and then `extra` more.
stated_matrix read_node_matrix(const char *path, const stated_matrix *nodes, int32_t extra);

// A matrix with a row or a column for each node.
stated_matrix read_null_space(const char *path, const stated_matrix *nodes);

#endif
