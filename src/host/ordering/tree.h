// The elimination tree of an ordered graph, and the size of its Cholesky factor. A column's parent
// is the row of its first entry below the diagonal.
#ifndef TWS_HOST_ORDERING_TREE_H
#define TWS_HOST_ORDERING_TREE_H

#include "graph.h"

// The arrays go by column of the factor.
typedef struct {
  int32_t *parents;   // -1 for a root
  int32_t *counts;    // of entries, with the diagonal
  int32_t *postorder; // the columns, so that each subtree is a run that ends in its root
  int64_t entries;
} tws_tree;

// `order` lists the nodes as they are eliminated. The graph may list a node as its own neighbour.
tws_status tws_elimination_tree(tws_call *call, const tws_graph *graph, const int32_t *order,
                                tws_tree *tree);

#endif
