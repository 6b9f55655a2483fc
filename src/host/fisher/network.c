// Enumerating r x c tables over the network of Mehta and Patel (1983).
//
// Columns are filled one at a time. A path is the columns so far, and its node is what they have
// placed in each row. Paths with the same node and score have the same future, so they are merged.
// The last two columns are the largest, and are not stored: each way to fill them from a node is
// matched against that node's paths, sorted by score.
#include "exact.h"
#include "host/core/call.h"
#include "kernels/math/exp.h"
#include "kernels/math/log_gamma.h"

// A step is about 10 ns. The budget is in steps and not in time, so that every machine agrees.
enum { BUDGET = 10000000, STEPS_FOR_CELL = 25, STEPS_FOR_PATH = 25, MAX_ROWS = 16 };

// Probabilities are scaled up by this factor, so that a p-value of 1e-300 has no subnormal terms.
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
  uint64_t digits[MAX_ROWS]; // the place value of each row in a node
  paths stored, longer;

  // The column being filled. With `closing`, the last column takes what it leaves in each row.
  cell cells[2][MAX_ROWS];
  bool closing;
  double column_root;
  int64_t low[MAX_ROWS], high[MAX_ROWS], left[MAX_ROWS]; // for each row, from this node
  int64_t low_after[MAX_ROWS], high_after[MAX_ROWS];     // sums over the rows below
  const path *first, *end;                               // this node's paths
  tws_sum extreme;
} enumeration;

static bool gives_up(const enumeration *network) {
  return network->steps > BUDGET || network->out_of_memory;
}

// A count with deviance D has a chance below exp(-D), by Chernoff's bound. The p-value is at least
// the chance of the observed table, so counts far rarer than that table cannot change it.
static int64_t last_likely(const tws_margins *table, int64_t row, int64_t column, int64_t likely,
                           int64_t last) {
  const double max_deviance = fmin(-table->log_chance, 710) + 45;
  for (int64_t beyond = last + (last < likely ? -1 : 1); llabs(beyond - likely) > 1;) {
    const int64_t middle = (likely + beyond) / 2;
    *(tws_cell_terms_of(table, row, column, middle).deviance <= max_deviance ? &likely : &beyond) =
        middle;
  }
  return likely;
}

static void load_column(enumeration *network, int64_t column, cell *cells) {
  const tws_margins *table = network->table;
  for (int64_t row = 0; row < table->rows && !gives_up(network); row++) {
    const int64_t r = table->row_totals[row], c = table->column_totals[column],
                  mean = r * c / table->total;
    cell *own = &cells[row];
    own->low = last_likely(table, row, column, mean, tws_imax(r + c - table->total, 0));
    own->high = last_likely(table, row, column, mean, tws_imin(r, c));
    network->steps += STEPS_FOR_CELL * (own->high - own->low + 10);
    if (gives_up(network)) return;
    free(own->terms);
    own->terms = calloc((size_t)(own->high - own->low + 1), sizeof(term));
    network->out_of_memory = !own->terms;
    for (int64_t x = own->low; own->terms && x <= own->high; x++) {
      const tws_cell_terms terms = tws_cell_terms_of(table, row, column, x);
      own->terms[x - own->low] = (term){terms.score, tws_exp(-terms.cost / 2)};
    }
  }
  network->column_root = tws_times(
      network->column_root, tws_exp(tws_factorial_rest((double)table->column_totals[column]) / 2));
}

static void extend_paths(enumeration *network, uint64_t node, term column) {
  paths *longer = &network->longer;
  const int64_t count = network->end - network->first;
  network->steps += STEPS_FOR_PATH * count;
  if (gives_up(network)) return;
  if (longer->count + count > longer->room) {
    longer->room = tws_imax(2 * (longer->count + count), 64);
    path *larger = realloc(longer->at, (size_t)longer->room * sizeof(path));
    network->out_of_memory = !larger;
    if (!larger) return;
    longer->at = larger;
  }
  // Scores only grow, so all paths that are extreme already get one score, and merge.
  for (const path *from = network->first; from < network->end; from++)
    longer->at[longer->count++] =
        (path){node, fmin(from->score + column.score, network->table->least_extreme),
               tws_times(tws_times(from->chance, column.root), column.root)};
}

// Here each path's chance includes those of the node's higher scores.
static void close_paths(enumeration *network, term columns) {
  const path *low = network->first;
  for (int64_t count = network->end - low; count > 0; network->steps += count > 4) {
    const bool mild = low[count / 2].score + columns.score < network->table->least_extreme;
    low += mild ? count / 2 + 1 : 0;
    count = mild ? (count - 1) / 2 : count / 2;
  }
  if (low < network->end)
    tws_sum_add(&network->extreme, tws_times(tws_times(low->chance, columns.root), columns.root));
}

// Places `amount` in the rows from `row` on, in every way.
static void fill(enumeration *network, int64_t row, int64_t amount, uint64_t node, term so_far) {
  const int64_t last = tws_imin(network->high[row], amount - network->low_after[row]);
  const cell *own = &network->cells[0][row], *closer = &network->cells[1][row];
  for (int64_t x = tws_imax(network->low[row], amount - network->high_after[row]);
       x <= last && !gives_up(network); x++) {
    // NOLINTNEXTLINE(clang-analyzer-core.*): every cell is loaded unless the search has given up
    const term here = own->terms[x - own->low];
    term sum = {so_far.score + here.score, so_far.root * here.root};
    if (network->closing) {
      // NOLINTNEXTLINE(clang-analyzer-core.*): likewise
      const term other = closer->terms[network->left[row] - x - closer->low];
      sum = (term){sum.score + other.score, sum.root * other.root};
    }
    if (row + 1 < network->table->rows) {
      network->steps++;
      fill(network, row + 1, amount - x, node + network->digits[row] * (uint64_t)x, sum);
    } else if (network->closing) {
      close_paths(network, sum);
    } else {
      extend_paths(network, node, sum);
    }
  }
}

// `placed` is the total of the columns so far.
static void leave_node(enumeration *network, int64_t placed, int64_t amount) {
  const int64_t rows = network->table->rows;
  int64_t lows = 0, highs = 0;
  uint64_t node = network->first->node;
  for (int64_t row = 0; row < rows; row++) {
    const int64_t own = row + 1 < rows ? (int64_t)(node / network->digits[row]) : placed;
    node -= (uint64_t)own * network->digits[row];
    placed -= own;
    network->left[row] = network->table->row_totals[row] - own;
  }
  for (int64_t row = rows - 1; row >= 0; row--) {
    const cell *own = &network->cells[0][row], *closer = &network->cells[1][row];
    network->low[row] =
        tws_imax(own->low, network->closing ? network->left[row] - closer->high : 0);
    network->high[row] =
        tws_imin(own->high, network->left[row] - (network->closing ? closer->low : 0));
    if (network->low[row] > network->high[row]) return;
    network->low_after[row] = lows;
    network->high_after[row] = highs;
    lows += network->low[row];
    highs += network->high[row];
  }
  fill(network, 0, amount, network->first->node, (term){0, network->column_root});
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

static void fill_column(enumeration *network, int64_t column, int64_t placed) {
  network->closing = column == network->table->columns - 2;
  network->column_root = 1;
  load_column(network, column, network->cells[0]);
  if (network->closing) load_column(network, column + 1, network->cells[1]);
  path *at = network->stored.at, *end = at + network->stored.count;
  for (int64_t i = network->stored.count - 2; network->closing && i >= 0; i--)
    if (at[i].node == at[i + 1].node) at[i].chance += at[i + 1].chance;
  network->longer.count = 0;
  for (network->first = network->end = at; network->first < end && !gives_up(network);
       network->first = network->end) {
    while (network->end < end && network->end->node == network->first->node)
      network->end++;
    network->steps += 2 * network->table->rows;
    leave_node(network, placed, network->table->column_totals[column]);
  }
  if (gives_up(network)) return;
  merge(&network->longer);
  const paths spare = network->stored;
  network->stored = network->longer;
  network->longer = spare;
}

// False if the nodes are too many to number, and so far too many to visit.
static bool number_nodes(enumeration *network) {
  const tws_margins *table = network->table;
  const int64_t stored = table->total - table->column_totals[table->columns - 1] -
                         table->column_totals[table->columns - 2];
  uint64_t place = 1;
  for (int64_t row = table->rows - 2; row >= 0; row--) {
    network->digits[row] = place;
    if (__builtin_mul_overflow(place, tws_imin(table->row_totals[row], stored) + 1, &place))
      return false;
  }
  return true;
}

tws_status tws_enumerate_tables(const tws_margins *table, double *p_value) {
  enumeration network = {.table = table};
  *p_value = (double)NAN;
  if (table->rows > MAX_ROWS || !number_nodes(&network)) return TWS_OK;
  network.stored = (paths){malloc(sizeof(path)), 1, 1};
  network.out_of_memory = !network.stored.at;
  if (network.stored.at) *network.stored.at = (path){0, 0, SCALE};
  for (int64_t column = 0, placed = 0; column + 1 < table->columns && !gives_up(&network);
       column++) {
    fill_column(&network, column, placed);
    placed += table->column_totals[column];
  }
  double rows_factor = -tws_factorial_rest((double)table->total);
  for (int64_t row = 0; row < table->rows; row++) {
    rows_factor += tws_factorial_rest((double)table->row_totals[row]);
    free(network.cells[0][row].terms);
    free(network.cells[1][row].terms);
  }
  free(network.stored.at);
  free(network.longer.at);
  if (network.out_of_memory)
    return TWS_FAIL(TWS_ERROR_MEMORY, "there is no memory to enumerate the tables");
  if (!gives_up(&network)) *p_value = fmin(network.extreme.total * tws_exp(rows_factor) / SCALE, 1);
  return TWS_OK;
}
