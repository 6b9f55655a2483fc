// Enumerating r x c tables over the network of Mehta and Patel (1983).
//
// Columns are filled one at a time. A path is the columns so far, and its node is what they have
// placed in each row. Paths with the same node and score have the same future, so they are merged.
// The last two columns are the largest, and are not stored: each way to fill them from a node is
// matched against that node's paths, sorted by score.
#include "exact.h"
#include "host/call.h"
#include "kernels/math/exp.h"
#include "kernels/math/log_gamma.h"

// A step is about 10 ns. The budget is in steps and not in time, so that every machine agrees.
enum { BUDGET = 10000000, STEPS_FOR_CELL = 25, STEPS_FOR_PATH = 25, MOST_ROWS = 16 };

// Chances are kept this much too large, so that a p-value of 1e-300 has no subnormal terms.
#define SCALE 0x1p300

typedef struct {
  double score;
  double root; // exp(-cost / 2), as the square can underflow in a table that matters
} term;

// The counts of a cell that are likely enough to matter.
typedef struct {
  int64_t low, high;
  term *terms;
} cell;

typedef struct {
  uint64_t node; // the amounts placed in all rows but the last, as the digits of one number
  double score, chance;
} path;

typedef struct {
  path *at;
  int64_t count, room;
} paths;

typedef struct {
  const tws_margins *table;
  int64_t steps;
  bool out_of_memory;
  uint64_t digits[MOST_ROWS]; // the place value of each row in a node
  paths stored, longer;

  // The column being filled. With `closing`, the last column takes what it leaves in each row.
  cell cells[2][MOST_ROWS];
  bool closing;
  double column_root;
  int64_t low[MOST_ROWS], high[MOST_ROWS], left[MOST_ROWS]; // for each row, from this node
  int64_t low_after[MOST_ROWS], high_after[MOST_ROWS];      // sums over the rows below
  const path *first, *end;                                  // this node's paths
  tws_sum extreme;
} network;

static bool gives_up(const network *work) {
  return work->steps > BUDGET || work->out_of_memory;
}

// A count with deviance D has a chance below exp(-D), by Chernoff's bound. The p-value is at least
// the chance of the observed table, so counts far rarer than that table cannot change it.
static int64_t last_likely(const tws_margins *table, int64_t row, int64_t column, int64_t likely,
                           int64_t last) {
  const double most_deviance = fmin(-table->log_chance, 710) + 45;
  for (int64_t beyond = last + (last < likely ? -1 : 1); llabs(beyond - likely) > 1;) {
    const int64_t middle = (likely + beyond) / 2;
    *(tws_cell_terms_of(table, row, column, middle).deviance <= most_deviance ? &likely : &beyond) =
        middle;
  }
  return likely;
}

static void load_column(network *work, int64_t column, cell *cells) {
  const tws_margins *table = work->table;
  for (int64_t row = 0; row < table->rows && !gives_up(work); row++) {
    const int64_t r = table->row_totals[row], c = table->column_totals[column],
                  mean = r * c / table->total;
    cell *own = &cells[row];
    own->low = last_likely(table, row, column, mean, tws_most(r + c - table->total, 0));
    own->high = last_likely(table, row, column, mean, tws_least(r, c));
    work->steps += STEPS_FOR_CELL * (own->high - own->low + 10);
    if (gives_up(work)) return;
    free(own->terms);
    own->terms = calloc((size_t)(own->high - own->low + 1), sizeof(term));
    work->out_of_memory = !own->terms;
    for (int64_t x = own->low; own->terms && x <= own->high; x++) {
      const tws_cell_terms terms = tws_cell_terms_of(table, row, column, x);
      own->terms[x - own->low] = (term){terms.score, tws_exp(-terms.cost / 2)};
    }
  }
  work->column_root = tws_times(
      work->column_root, tws_exp(tws_factorial_rest((double)table->column_totals[column]) / 2));
}

static void extend_paths(network *work, uint64_t node, term column) {
  paths *longer = &work->longer;
  const int64_t count = work->end - work->first;
  work->steps += STEPS_FOR_PATH * count;
  if (gives_up(work)) return;
  if (longer->count + count > longer->room) {
    longer->room = tws_most(2 * (longer->count + count), 64);
    path *larger = realloc(longer->at, (size_t)longer->room * sizeof(path));
    work->out_of_memory = !larger;
    if (!larger) return;
    longer->at = larger;
  }
  // Scores only grow, so all paths that are extreme already get one score, and merge.
  for (const path *from = work->first; from < work->end; from++)
    longer->at[longer->count++] =
        (path){node, fmin(from->score + column.score, work->table->least_extreme),
               tws_times(tws_times(from->chance, column.root), column.root)};
}

// Here each path's chance includes those of the node's higher scores.
static void close_paths(network *work, term columns) {
  const path *low = work->first;
  for (int64_t count = work->end - low; count > 0; work->steps += count > 4) {
    const bool mild = low[count / 2].score + columns.score < work->table->least_extreme;
    low += mild ? count / 2 + 1 : 0;
    count = mild ? (count - 1) / 2 : count / 2;
  }
  if (low < work->end)
    tws_sum_add(&work->extreme, tws_times(tws_times(low->chance, columns.root), columns.root));
}

// Places `amount` in the rows from `row` on, in every way.
static void fill(network *work, int64_t row, int64_t amount, uint64_t node, term so_far) {
  const int64_t last = tws_least(work->high[row], amount - work->low_after[row]);
  const cell *own = &work->cells[0][row], *closer = &work->cells[1][row];
  for (int64_t x = tws_most(work->low[row], amount - work->high_after[row]);
       x <= last && !gives_up(work); x++) {
    // NOLINTNEXTLINE(clang-analyzer-core.*): every cell is loaded unless the search has given up
    const term here = own->terms[x - own->low];
    term sum = {so_far.score + here.score, so_far.root * here.root};
    if (work->closing) {
      // NOLINTNEXTLINE(clang-analyzer-core.*): likewise
      const term other = closer->terms[work->left[row] - x - closer->low];
      sum = (term){sum.score + other.score, sum.root * other.root};
    }
    if (row + 1 < work->table->rows) {
      work->steps++;
      fill(work, row + 1, amount - x, node + work->digits[row] * (uint64_t)x, sum);
    } else if (work->closing) {
      close_paths(work, sum);
    } else {
      extend_paths(work, node, sum);
    }
  }
}

// `placed` is the total of the columns so far.
static void leave_node(network *work, int64_t placed, int64_t amount) {
  const int64_t rows = work->table->rows;
  int64_t lows = 0, highs = 0;
  uint64_t node = work->first->node;
  for (int64_t row = 0; row < rows; row++) {
    const int64_t own = row + 1 < rows ? (int64_t)(node / work->digits[row]) : placed;
    node -= (uint64_t)own * work->digits[row];
    placed -= own;
    work->left[row] = work->table->row_totals[row] - own;
  }
  for (int64_t row = rows - 1; row >= 0; row--) {
    const cell *own = &work->cells[0][row], *closer = &work->cells[1][row];
    work->low[row] = tws_most(own->low, work->closing ? work->left[row] - closer->high : 0);
    work->high[row] = tws_least(own->high, work->left[row] - (work->closing ? closer->low : 0));
    if (work->low[row] > work->high[row]) return;
    work->low_after[row] = lows;
    work->high_after[row] = highs;
    lows += work->low[row];
    highs += work->high[row];
  }
  fill(work, 0, amount, work->first->node, (term){0, work->column_root});
}

static int compare_paths(const void *left, const void *right) {
  const path *a = left, *b = right;
  if (a->node != b->node) return a->node < b->node ? -1 : 1;
  if (a->score != b->score) return a->score < b->score ? -1 : 1;
  return (a->chance > b->chance) - (a->chance < b->chance);
}

// Scores that differ by rounding alone are one. The higher stands for both, so no tie is lost.
static void merge(paths *all) {
  if (all->count == 0) return;
  qsort(all->at, (size_t)all->count, sizeof(path), compare_paths);
  path *kept = all->at;
  for (const path *next = all->at + 1; next < all->at + all->count; next++) {
    if (next->node == kept->node && next->score - kept->score <= tws_times(next->score, 2e-14))
      *kept = (path){next->node, next->score, kept->chance + next->chance};
    else
      *++kept = *next;
  }
  all->count = kept + 1 - all->at;
}

static void fill_column(network *work, int64_t column, int64_t placed) {
  work->closing = column == work->table->columns - 2;
  work->column_root = 1;
  load_column(work, column, work->cells[0]);
  if (work->closing) load_column(work, column + 1, work->cells[1]);
  path *at = work->stored.at, *end = at + work->stored.count;
  for (int64_t i = work->stored.count - 2; work->closing && i >= 0; i--)
    if (at[i].node == at[i + 1].node) at[i].chance += at[i + 1].chance;
  work->longer.count = 0;
  for (work->first = work->end = at; work->first < end && !gives_up(work);
       work->first = work->end) {
    while (work->end < end && work->end->node == work->first->node)
      work->end++;
    work->steps += 2 * work->table->rows;
    leave_node(work, placed, work->table->column_totals[column]);
  }
  if (gives_up(work)) return;
  merge(&work->longer);
  const paths spare = work->stored;
  work->stored = work->longer;
  work->longer = spare;
}

// False if the nodes are too many to number, and so far too many to visit.
static bool number_nodes(network *work) {
  const tws_margins *table = work->table;
  const int64_t stored = table->total - table->column_totals[table->columns - 1] -
                         table->column_totals[table->columns - 2];
  uint64_t place = 1;
  for (int64_t row = table->rows - 2; row >= 0; row--) {
    work->digits[row] = place;
    if (__builtin_mul_overflow(place, tws_least(table->row_totals[row], stored) + 1, &place))
      return false;
  }
  return true;
}

tws_status tws_enumerate_tables(const tws_margins *table, double *p_value) {
  network work = {.table = table};
  *p_value = (double)NAN;
  if (table->rows > MOST_ROWS || !number_nodes(&work)) return TWS_OK;
  work.stored = (paths){malloc(sizeof(path)), 1, 1};
  work.out_of_memory = !work.stored.at;
  if (work.stored.at) *work.stored.at = (path){0, 0, SCALE};
  for (int64_t column = 0, placed = 0; column + 1 < table->columns && !gives_up(&work); column++) {
    fill_column(&work, column, placed);
    placed += table->column_totals[column];
  }
  double rows_factor = -tws_factorial_rest((double)table->total);
  for (int64_t row = 0; row < table->rows; row++) {
    rows_factor += tws_factorial_rest((double)table->row_totals[row]);
    free(work.cells[0][row].terms);
    free(work.cells[1][row].terms);
  }
  free(work.stored.at);
  free(work.longer.at);
  if (work.out_of_memory)
    return TWS_FAIL(TWS_ERROR_MEMORY, "there is no memory to enumerate the tables");
  if (!gives_up(&work)) *p_value = fmin(work.extreme.total * tws_exp(rows_factor) / SCALE, 1);
  return TWS_OK;
}
