// Writing values for the nodes of a matrix, and sparse matrices themselves.
#ifndef TWS_CLI_OUTPUT_NODE_VALUES_H
#define TWS_CLI_OUTPUT_NODE_VALUES_H

#include "cli/input/sparse/stated.h"
#include "values.h"

// The nodes are the last axis. A CSV gets a header of their labels, unless those only count them.
value_writer node_writer_open(const char *path, dimensions shape, const stated_matrix *nodes);

// The first set, in the Matrix Market format.
void write_matrix_market(FILE *file, const tws_sparse *matrix);

#endif
