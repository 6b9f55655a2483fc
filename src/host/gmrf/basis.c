#include "basis.h"

#include "host/ordering/graph.h"
#include "sorting.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// A row depends on the earlier ones if they leave less than this share of its length.
#define DEPENDENT 1e-10
// Its target must then agree with theirs to this share.
#define CONSISTENT 1e-8

// A dense vector that lists where it is not 0.
typedef struct {
  double *values;
  int32_t *nodes, count;
  bool *is_listed;
} work_row;

// Rows that are appended one by one.
typedef struct {
  tws_csr rows;
  int64_t room;
} growing_rows;

static tws_status begin_rows(tws_call *call, const tws_csr *like, work_row *work,
                             growing_rows *made) {
  *work = (work_row){0};
  TWS_TEMPORARY(call, work->values, like->columns);
  TWS_TEMPORARY(call, work->nodes, like->columns);
  TWS_TEMPORARY(call, work->is_listed, like->columns);
  *made = (growing_rows){.rows = {.columns = like->columns, .sets = 1}, .room = tws_nonzeros(like)};
  TWS_TEMPORARY(call, made->rows.starts, (int64_t)like->rows + 1);
  TWS_TEMPORARY(call, made->rows.indices, made->room);
  TWS_TEMPORARY(call, made->rows.values, made->room);
  return TWS_OK;
}

static void add_row(work_row *work, double factor, const tws_csr *rows, int32_t row) {
  TWS_FOR_ENTRIES (entry, rows, row) {
    const int32_t node = rows->indices[entry];
    if (!work->is_listed[node]) work->nodes[work->count++] = node;
    work->is_listed[node] = true;
    work->values[node] += factor * rows->values[entry];
  }
}

static void clear(work_row *work) {
  for (int32_t i = 0; i < work->count; i++) {
    work->values[work->nodes[i]] = 0;
    work->is_listed[work->nodes[i]] = false;
  }
  work->count = 0;
}

static double length_of(const work_row *work) {
  double squares = 0;
  for (int32_t i = 0; i < work->count; i++)
    squares += work->values[work->nodes[i]] * work->values[work->nodes[i]];
  return sqrt(squares);
}

static tws_status append(tws_call *call, work_row *work, double divisor, growing_rows *made) {
  tws_csr *rows = &made->rows;
  int32_t count = tws_nonzeros(rows);
  if ((int64_t)count + work->count > made->room) {
    const tws_csr old = *rows;
    made->room = 2 * (int64_t)count + work->count;
    TWS_TRY(tws_check_entry_count((double)made->room));
    TWS_TEMPORARY(call, rows->indices, made->room);
    TWS_TEMPORARY(call, rows->values, made->room);
    memcpy(rows->indices, old.indices, (size_t)count * sizeof *old.indices);
    memcpy(rows->values, old.values, (size_t)count * sizeof *old.values);
  }
  qsort(work->nodes, (size_t)work->count, sizeof *work->nodes, tws_rising_u32);
  for (int32_t i = 0; i < work->count; i++) {
    if (work->values[work->nodes[i]] == 0) continue;
    rows->indices[count] = work->nodes[i];
    rows->values[count++] = work->values[work->nodes[i]] / divisor;
  }
  rows->starts[++rows->rows] = count;
  return tws_call_poll(call);
}

typedef struct {
  int32_t cluster, length, row;
} queued_row;

static int by_cluster_and_length(const void *left, const void *right) {
  const queued_row *a = left, *b = right;
  if (a->cluster != b->cluster) return a->cluster < b->cluster ? -1 : 1;
  if (a->length != b->length) return a->length < b->length ? -1 : 1;
  return (a->row > b->row) - (a->row < b->row);
}

// A cluster is a group of rows that shared nodes connect. Its short rows come first, which keeps
// the basis sparse.
static tws_status queue_rows(tws_call *call, const tws_csr *rows, queued_row **queue) {
  int32_t *parents;
  TWS_TEMPORARY(call, parents, rows->columns);
  TWS_TEMPORARY(call, *queue, rows->rows);
  tws_count_up(parents, rows->columns);
  for (int32_t row = 0; row < rows->rows; row++) {
    TWS_FOR_ENTRIES (entry, rows, row)
      tws_join_sets(parents, rows->indices[rows->starts[row]], rows->indices[entry]);
  }
  for (int32_t row = 0; row < rows->rows; row++) {
    const int32_t length = tws_row_length(rows, row);
    (*queue)[row] = (queued_row){
        length ? tws_find_root(parents, rows->indices[rows->starts[row]]) : -1, length, row};
  }
  qsort(*queue, (size_t)rows->rows, sizeof **queue, by_cluster_and_length);
  return TWS_OK;
}

// A power of two that brings the row's largest entry near 1.
static double unit_for(const tws_csr *rows, int32_t row) {
  double largest = 0;
  int exponent;
  TWS_FOR_ENTRIES (entry, rows, row)
    largest = fmax(largest, fabs(rows->values[entry]));
  (void)frexp(largest, &exponent);
  return ldexp(1, (int)tws_imin(-exponent, 1000));
}

// Gram and Schmidt's method, with a second pass against rounding.
tws_status tws_orthonormalise(tws_call *call, const tws_equations *equations, const double *sizes,
                              tws_equations *basis, int32_t *clash) {
  const tws_csr *rows = &equations->rows;
  work_row work;
  growing_rows made;
  queued_row *queue;
  double *made_sizes;
  TWS_TRY(begin_rows(call, rows, &work, &made));
  TWS_TRY(queue_rows(call, rows, &queue));
  TWS_TEMPORARY(call, basis->targets, rows->rows);
  TWS_TEMPORARY(call, made_sizes, rows->rows);
  *clash = -1;
  for (int32_t at = 0, first = 0; at < rows->rows && *clash < 0; at++) {
    const int32_t row = queue[at].row;
    if (at > 0 && queue[at].cluster != queue[at - 1].cluster) first = made.rows.rows;
    const double unit = unit_for(rows, row);
    add_row(&work, unit, rows, row);
    const double before = length_of(&work);
    double target = unit * equations->targets[row], size = unit * sizes[row];
    for (int pass = 0; pass < 2; pass++) {
      for (int32_t other = first; other < made.rows.rows; other++) {
        const double share = tws_row_times(&made.rows, 0, other, work.values);
        if (share == 0) continue;
        add_row(&work, -share, &made.rows, other);
        target -= share * basis->targets[other];
        size = fmax(size, before * made_sizes[other]);
      }
    }
    const double after = length_of(&work);
    if (after > DEPENDENT * before) {
      basis->targets[made.rows.rows] = target / after;
      made_sizes[made.rows.rows] = fmax(fabs(target) / after, unit * sizes[row] / before);
      TWS_TRY(append(call, &work, after, &made));
    } else if (fabs(target) > CONSISTENT * size) {
      *clash = row;
    }
    clear(&work);
  }
  basis->rows = made.rows;
  return TWS_OK;
}

static double size_at(const work_row *work, const double *spreads, int32_t node) {
  return fabs(work->values[node]) * (spreads ? spreads[node] : 1);
}

tws_status tws_eliminate(tws_call *call, const tws_csr *basis, const double *spreads,
                         tws_echelon *echelon) {
  work_row work;
  growing_rows made;
  queued_row *queue;
  int32_t *pivots, *places;
  TWS_TRY(begin_rows(call, basis, &work, &made));
  TWS_TRY(queue_rows(call, basis, &queue));
  TWS_TEMPORARY(call, pivots, basis->rows);
  TWS_TEMPORARY(call, places, basis->rows);
  for (int32_t at = 0, first = 0; at < basis->rows; at++) {
    if (at > 0 && queue[at].cluster != queue[at - 1].cluster) first = at;
    add_row(&work, 1, basis, queue[at].row);
    places[queue[at].row] = at;
    for (int32_t other = first; other < at; other++) {
      const double share = work.values[pivots[other]];
      if (share != 0) add_row(&work, -share, &made.rows, other);
    }
    // What rounding has left of an entry must not become a pivot.
    const double negligible = 1e-14 * length_of(&work);
    pivots[at] = work.nodes[0];
    for (int32_t i = 0; i < work.count; i++) {
      const int32_t node = work.nodes[i];
      if (fabs(work.values[node]) < negligible) work.values[node] = 0;
      if (size_at(&work, spreads, node) > size_at(&work, spreads, pivots[at])) pivots[at] = node;
    }
    TWS_TRY(append(call, &work, work.values[pivots[at]], &made));
    clear(&work);
  }
  *echelon = (tws_echelon){made.rows, pivots, places};
  return TWS_OK;
}
