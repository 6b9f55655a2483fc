#include "conditioning.h"

#include <float.h>
#include <math.h>

#define SAFE_MARGIN 1e-6
#define DOUBTFUL_CONDITION 1e11

bool tws_is_dominant(const tws_symmetric *pattern, const double *values, int64_t sets) {
  const tws_csr *rows = &pattern->rows;
  for (int64_t set = 0; set < sets; set++, values += tws_nonzeros(rows)) {
    for (int32_t row = 0; row < rows->rows; row++) {
      double sum = 0;
      TWS_FOR_ENTRIES (entry, rows, row)
        sum += fabs(values[entry]);
      if (!(sum < (2 - SAFE_MARGIN) * values[pattern->diagonal[row]])) return false;
    }
  }
  return true;
}

// A number from 0 to 2 that looks random. The mean of 1 meets a constant null vector.
static double rough(int32_t node) {
  uint32_t bits = (uint32_t)node * 0x9e3779b9U + 0x7f4a7c15U;
  bits = (bits ^ (bits >> 15)) * 0x85ebca6bU;
  return (double)(bits ^ (bits >> 13)) * 0x1p-31;
}

tws_status tws_probe_factor(tws_call *call, const tws_supernodal *factor, const double *values,
                            tws_probe *probe) {
  const tws_analysis *analysis = factor->analysis;
  const int64_t nodes = analysis->nodes;
  TWS_TEMPORARY(call, probe->roots, factor->sets * nodes);
  TWS_TEMPORARY(call, probe->vector, factor->sets * nodes);
  for (int64_t set = 0; set < factor->sets;
       set++, values += tws_nonzeros(&analysis->pattern.rows)) {
    for (int32_t node = 0; node < nodes; node++) {
      const int64_t at = set * nodes + analysis->positions[node];
      probe->roots[at] = sqrt(values[analysis->pattern.diagonal[node]]);
      probe->vector[at] = probe->roots[at] * rough(analysis->positions[node]);
    }
  }
  TWS_TRY(tws_new_sides(call, factor, 1, &probe->sides));
  TWS_TRY(tws_view_write(call, probe->sides, probe->vector));
  return tws_supernodal_solve(call, factor, TWS_SOLVE_BOTH, probe->sides);
}

// With C the scaled inverse and v the rough vector, the estimate is v'C^2 v / v'C v.
tws_status tws_read_probe(tws_call *call, const tws_analysis *analysis, const tws_probe *probe,
                          tws_conditioning *conditioning) {
  TWS_TRY(tws_view_read(call, probe->sides, probe->vector));
  for (int64_t set = 0; set < probe->sides.batch; set++) {
    double squares = 0, products = 0, largest = 0;
    int32_t peak = 0;
    for (int32_t column = 0; column < analysis->nodes; column++) {
      const int64_t at = set * analysis->nodes + column;
      const double value = probe->vector[at] * probe->roots[at];
      squares += value * value;
      products += value * rough(column);
      if (fabs(value) <= largest) continue;
      largest = fabs(value);
      peak = column;
    }
    // Constraints can leave nothing of the vector but rounding errors.
    const double condition = squares < 1          ? 1
                             : squares < HUGE_VAL ? squares / fabs(products)
                                                  : HUGE_VAL;
    if (condition > conditioning->condition)
      *conditioning = (tws_conditioning){condition, {set, analysis->order[peak]}};
  }
  return TWS_OK;
}

bool tws_is_lost(const tws_symmetric *pattern, const tws_conditioning *conditioning) {
  if (conditioning->condition == 0) return false;
  // The rounding errors of a singular matrix's last pivot grow with the length of its rows.
  int64_t longest = 128;
  for (int32_t row = 0; row < pattern->rows.rows; row++)
    longest = tws_imax(longest, tws_imin(tws_row_length(&pattern->rows, row), 4096));
  return conditioning->condition * DBL_EPSILON * (double)longest > 1;
}

tws_status tws_rows_sum_to_zero(tws_call *call, const tws_symmetric *pattern, const double *values,
                                int32_t node, bool *they_do) {
  const tws_csr *rows = &pattern->rows;
  int32_t *queue, count = 1;
  bool *is_queued;
  TWS_TEMPORARY(call, queue, rows->rows);
  TWS_TEMPORARY(call, is_queued, rows->rows);
  queue[0] = node;
  is_queued[node] = true;
  *they_do = true;
  for (int32_t at = 0; at < count; at++) {
    double sum = 0;
    TWS_FOR_ENTRIES (entry, rows, queue[at]) {
      sum += values[entry];
      if (values[entry] == 0 || is_queued[rows->indices[entry]]) continue;
      is_queued[rows->indices[entry]] = true;
      queue[count++] = rows->indices[entry];
    }
    *they_do &= fabs(sum) <= 1e-12 * values[pattern->diagonal[queue[at]]];
  }
  *they_do &= count > 1;
  return TWS_OK;
}

tws_status tws_refuse_breakdown(const tws_names *names, tws_breakdown where, int64_t sets,
                                double condition, bool sums_to_zero, const char *advice) {
  const char *state = sums_to_zero ? "singular"
                      : condition > 0
                          ? "singular, or so nearly that rounding could spoil every digit"
                          : "not positive definite";
  return TWS_REFUSE(
      TWS_ERROR_NOT_POSITIVE_DEFINITE, SINGULAR_PRECISION,
      TWS_TEXT("the matrix%s is %s: %s node %s%s", tws_in_set(names, where.set, sets).text, state,
               sums_to_zero    ? "the rows of"
               : condition > 0 ? "this shows most at"
                               : "the factorisation fails at",
               TWS_NODE(names, where.node),
               sums_to_zero ? " and of the nodes connected to it sum to zero" : ""),
      advice, {"set", (double)(names->sets_before + where.set)}, {"node", where.node});
}

void tws_review_conditioning(const tws_conditioning *conditioning, const tws_names *names,
                             int64_t sets, tws_listener listener) {
  if (conditioning->condition < DOUBTFUL_CONDITION) return;
  TWS_WARN(listener, NEARLY_SINGULAR,
           TWS_TEXT("the matrix%s is nearly singular, most of all at node %s: rounding may change "
                    "the results by %.1g of their size",
                    tws_in_set(names, conditioning->worst.set, sets).text,
                    TWS_NODE(names, conditioning->worst.node),
                    conditioning->condition * DBL_EPSILON),
           "", {"condition", conditioning->condition}, {"node", conditioning->worst.node});
}
