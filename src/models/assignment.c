// The Hungarian method (Kuhn, 1955), by shortest augmenting paths. Each row and column has a price,
// and a cost less both prices is never negative, so Dijkstra's search applies.
#include "assignment.h"

#include <math.h>
#include <stdbool.h>

enum { NONE = 255 };

typedef struct {
  const double *costs;
  int32_t n;
  uint8_t *rows;
  double row_prices[TWS_MAX_ASSIGNED], column_prices[TWS_MAX_ASSIGNED];
} matching;

static void add_row(matching *state, int32_t new_row) {
  const int32_t n = state->n;
  double distances[TWS_MAX_ASSIGNED], length = 0;
  int32_t reached_from[TWS_MAX_ASSIGNED], column = -1;
  bool settled[TWS_MAX_ASSIGNED] = {0};
  for (int32_t j = 0; j < n; j++)
    distances[j] = HUGE_VAL;
  for (int32_t row = new_row; row != NONE; row = state->rows[column]) {
    int32_t nearest = -1;
    for (int32_t j = 0; j < n; j++) {
      if (settled[j]) continue;
      const double through =
          length + state->costs[row * n + j] - state->row_prices[row] - state->column_prices[j];
      if (column < 0 || through < distances[j]) {
        distances[j] = through;
        reached_from[j] = column;
      }
      if (nearest < 0 || distances[j] < distances[nearest]) nearest = j;
    }
    if (nearest < 0) return;
    column = nearest;
    settled[column] = true;
    length = distances[column];
  }
  state->row_prices[new_row] += length;
  for (int32_t j = 0; j < n; j++) {
    if (!settled[j] || j == column) continue;
    state->row_prices[state->rows[j]] += length - distances[j];
    state->column_prices[j] -= length - distances[j];
  }
  // Each row on the path moves on to the next column.
  for (; column >= 0; column = reached_from[column])
    state->rows[column] =
        reached_from[column] < 0 ? (uint8_t)new_row : state->rows[reached_from[column]];
}

void tws_assign(const double *costs, int32_t n, uint8_t *rows) {
  matching state = {.costs = costs, .n = n, .rows = rows};
  for (int32_t column = 0; column < n; column++)
    rows[column] = NONE;
  for (int32_t row = 0; row < n; row++)
    add_row(&state, row);
}
