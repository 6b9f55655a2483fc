// How messages name nodes and sets.
#ifndef TWS_HOST_SPARSE_NAMES_H
#define TWS_HOST_SPARSE_NAMES_H

#include "host/core/call.h"

typedef struct {
  const char *const *labels; // or NULL
  int64_t count;             // later nodes are the padding of a grid
  int64_t first_number;
  int64_t sets_before; // added to a set's number, if another process has the earlier sets
} tws_names;

typedef struct {
  char text[96];
} tws_name;

// The node's label in quotes, or its number.
tws_name tws_node_name(const tws_names *names, int64_t node);

// Such as " in set 2". It is empty if there is one set.
tws_name tws_in_set(const tws_names *names, int64_t set, int64_t sets);

#define TWS_NODE(names, node) tws_node_name(names, node).text

// Refuses a matrix whose labels are not the first matrix's, in their order.
tws_status tws_check_same_nodes(const tws_names *first, const tws_names *next);

// The copy's labels belong to the call.
tws_status tws_names_copy(tws_call *call, const tws_names *from, tws_names *to);

#endif
