// A sparse matrix or a graph as a file states it, and a reader for each format.
#ifndef TWS_CLI_INPUT_SPARSE_STATED_H
#define TWS_CLI_INPUT_SPARSE_STATED_H

#include "cli/input/files.h"

typedef enum {
  PRECISION_FILE, // square, and meant to be symmetric
  GRAPH_FILE,     // the weights between nodes
  PLAIN_FILE      // any matrix
} matrix_kind;

typedef struct {
  const char *name;
  tws_sparse_entries entries; // always triplets
  int32_t *rows, *columns;
  double *values;
  int64_t room;
  const char *const *column_labels; // or NULL
  // Labels of the rows and of the columns that only count. They may yet be those of the nodes.
  const char *const *counts[2];
  bool is_in_edge_order; // the nodes are in the order in which a list of edges meets them
  bool has_open_width;   // triplets do not say how many columns of zeros follow
} stated_matrix;

// The format is found from the file's contents.
stated_matrix read_matrix(const char *path, matrix_kind kind);

// For the readers.
stated_matrix new_matrix(const char *name, int64_t rows, int64_t columns);
void add_entry(stated_matrix *matrix, int64_t row, int64_t column, double value);

stated_matrix parse_matrix_market(const char *name, char *text);
stated_matrix parse_npz(contents file);
// GeoDa's .gal and .gwt, and R-INLA's .graph.
bool is_neighbour_list(const char *name, const char *text);
stated_matrix parse_neighbour_list(const char *name, char *text);
// A whole matrix, triplets, or edges.
stated_matrix parse_matrix_table(contents file, matrix_kind kind);

#endif
