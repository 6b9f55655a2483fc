// Files of data that were measured at nodes.
#ifndef TWS_CLI_INPUT_SPARSE_NODE_DATA_H
#define TWS_CLI_INPUT_SPARSE_NODE_DATA_H

#include "stated.h"

// Whether the table names nodes, and not coordinates on a grid with so many axes.
bool names_nodes(contents file, int32_t axes);

// On a grid of one dimension, the first of two columns is the coordinate.
void imply_one_coordinate(contents file);

// A node and a value in each row, or a value for each node. With a `design`, a value for each of
// its rows.
tws_gmrf_data parse_node_data(contents file, const stated_matrix *nodes,
                              const stated_matrix *design);

#endif
