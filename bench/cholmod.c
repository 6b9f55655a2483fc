// CHOLMOD with its default settings, as a library for sparse_timer.py. It holds one factor.
#include <stdint.h>
#include <suitesparse/cholmod.h>

double peer_analyse(int32_t nodes, int32_t *starts, int32_t *rows, double *values,
                    int32_t by_metis);
void peer_factorise(void);
void peer_draw(double *normals, int32_t count);

static cholmod_common common;
static cholmod_sparse matrix;
static cholmod_factor *factor;

// Returns the number of entries in L.
double peer_analyse(int32_t nodes, int32_t *starts, int32_t *rows, double *values,
                    int32_t by_metis) {
  if (factor)
    cholmod_free_factor(&factor, &common);
  else
    cholmod_start(&common);
  common.nmethods = 1;
  common.method[0].ordering = by_metis ? CHOLMOD_METIS : CHOLMOD_AMD;
  common.final_ll = 1;
  matrix = (cholmod_sparse){.nrow = (size_t)nodes,
                            .ncol = (size_t)nodes,
                            .nzmax = (size_t)starts[nodes],
                            .stype = 1,
                            .itype = CHOLMOD_INT,
                            .xtype = CHOLMOD_REAL,
                            .sorted = 1,
                            .packed = 1};
  matrix.p = starts;
  matrix.i = rows;
  matrix.x = values;
  factor = cholmod_analyze(&matrix, &common);
  return common.lnz;
}

void peer_factorise(void) {
  cholmod_factorize(&matrix, factor, &common);
}

// The normals become draws.
void peer_draw(double *normals, int32_t count) {
  cholmod_dense z = {.nrow = matrix.nrow,
                     .ncol = (size_t)count,
                     .nzmax = matrix.nrow * (size_t)count,
                     .d = matrix.nrow,
                     .xtype = CHOLMOD_REAL};
  z.x = normals;
  cholmod_dense *solved = cholmod_solve(CHOLMOD_Lt, factor, &z, &common);
  const int32_t *order = factor->Perm;
  const double *x = solved->x;
  for (size_t first = 0; first < z.nzmax; first += z.nrow)
    for (size_t i = 0; i < z.nrow; i++)
      normals[first + (size_t)order[i]] = x[first + i];
  cholmod_free_dense(&solved, &common);
}
