// The assignment problem: match rows to columns, one to one, at the least total cost.
#ifndef TWS_MODELS_ASSIGNMENT_H
#define TWS_MODELS_ASSIGNMENT_H

#include <stdint.h>

enum { TWS_MAX_ASSIGNED = 64 };

// `costs` is n x n, row-major and finite. rows[column] receives that column's row.
void tws_assign(const double *costs, int32_t n, uint8_t *rows);

#endif
