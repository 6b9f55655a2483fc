// Undoing label switching in a mixture's draws (M. Stephens, "Dealing with label switching in
// mixture models", 2000).
//
// Each draw gives every row of the data a probability of belonging to each group. The method finds
// consensus probabilities, and gives each draw the labels that bring its own closest to them in
// Kullback-Leibler divergence. To bound the cost, the rows are a sample with some from every group,
// and the consensus is iterated on a sample of the draws before it is applied to all.
#include "assignment.h"
#include "mixture.h"

enum { ROWS_PER_GROUP = 16, PILOT_DRAWS = 512, MOST_ROUNDS = 50 };

typedef struct {
  int64_t d, groups, parameters;
  bool means;
  int64_t rows;
  double *sample;                    // d x rows
  double *row_weights;               // how many rows of the data each stands for
  double *shares;                    // groups x rows: the present draw's probabilities
  double *consensus, *log_consensus; // groups x rows
  double *whitened, *totals, *costs;
} relabeller;

// Leaves log(weight times density) of each sampled row, but for a constant.
static void log_densities(const relabeller *work, const double *draw, int64_t group, double *out) {
  const int64_t d = work->d, rows = work->rows;
  const double *covariance = draw + work->groups + group * d * d,
               *centre = draw + work->groups * (1 + d * d) + group * d;
  double factor[MIXTURE_MOST_COLUMNS][MIXTURE_MOST_COLUMNS],
      level = tws_log(fmax(draw[group], 1e-300));
  for (int64_t row = 0; row < rows; row++)
    out[row] = 0;
  for (int64_t i = 0; i < d; i++) {
    double *z = work->whitened + i * rows;
    const double mean = work->means ? centre[i] : 0;
    for (int64_t row = 0; row < rows; row++)
      z[row] = work->sample[i * rows + row] - mean;
    for (int64_t j = 0; j <= i; j++) {
      double entry = covariance[i * d + j];
      for (int64_t k = 0; k < j; k++)
        entry -= factor[i][k] * factor[j][k];
      // An empty group's draw from the prior can be singular to rounding.
      factor[i][j] = j < i ? entry / factor[j][j]
                           : sqrt(fmax(fmax(entry, 1e-14 * covariance[i * d + i]), 1e-300));
      for (int64_t row = 0; j < i && row < rows; row++)
        z[row] -= factor[i][j] * work->whitened[j * rows + row];
    }
    const double inverse = 1 / factor[i][i];
    level -= tws_log(factor[i][i]);
    for (int64_t row = 0; row < rows; row++) {
      z[row] *= inverse;
      out[row] -= 0.5 * z[row] * z[row];
    }
  }
  for (int64_t row = 0; row < rows; row++)
    out[row] = out[row] + level > -1e300 ? out[row] + level : -1e300;
}

// exp(x) for x <= 0, within 1e-5, which is plenty here. Unlike libm's it vectorises, and is the
// same on every machine.
static double rough_exp(double x) {
  const double t = x * (-1.0 / 32);
  double power = 1 / (1 + t * (1 + t * (0.5 + t * (1.0 / 6))));
  for (int32_t i = 0; i < 5; i++)
    power *= power;
  return power;
}

static void find_shares(const relabeller *work, const double *draw) {
  const int64_t rows = work->rows;
  double *const end = work->shares + work->groups * rows, *highest = work->whitened,
                *totals = work->totals;
  for (int64_t group = 0; group < work->groups; group++)
    log_densities(work, draw, group, work->shares + group * rows);
  for (int64_t row = 0; row < rows; row++) {
    highest[row] = work->shares[row];
    totals[row] = 0;
  }
  for (const double *own = work->shares; own < end; own += rows)
    for (int64_t row = 0; row < rows; row++)
      highest[row] = own[row] > highest[row] ? own[row] : highest[row];
  // The floor keeps the squares from turning subnormal, which is slow.
  for (double *own = work->shares; own < end; own += rows)
    for (int64_t row = 0; row < rows; row++)
      own[row] = own[row] - highest[row] > -100 ? own[row] - highest[row] : -100;
  for (double *own = work->shares; own < end; own += rows)
    for (int64_t row = 0; row < rows; row++)
      totals[row] += own[row] = rough_exp(own[row]);
  for (double *own = work->shares; own < end; own += rows)
    for (int64_t row = 0; row < rows; row++)
      own[row] /= totals[row];
}

// Takes evenly spaced rows from those that `draw` puts in each group, so that a rare group is seen.
static tws_status sample_rows(tws_holdings *held, relabeller *work, tws_data data,
                              const double *draw) {
  uint8_t *likeliest;
  TWS_HOLD(held, likeliest, data.rows);
  int64_t sizes[MIXTURE_MOST_GROUPS] = {0}, seen[MIXTURE_MOST_GROUPS] = {0}, total = 0;
  for (int64_t first = 0, room = work->rows; first < data.rows; first += room) {
    work->rows = tws_least(room, data.rows - first);
    for (int64_t i = 0; i < work->rows * work->d; i++)
      work->sample[i % work->d * work->rows + i / work->d] = data.values[first * work->d + i];
    find_shares(work, draw);
    for (int64_t row = 0; row < work->rows; row++) {
      uint8_t *best = &likeliest[first + row];
      for (int64_t group = 1; group < work->groups; group++)
        if (work->shares[group * work->rows + row] > work->shares[*best * work->rows + row])
          *best = (uint8_t)group;
      sizes[*best]++;
    }
  }
  for (int64_t group = 0; group < work->groups; group++)
    total += tws_least(sizes[group], ROWS_PER_GROUP);
  work->rows = total;
  for (int64_t row = 0, taken = 0; row < data.rows; row++) {
    const int64_t size = sizes[likeliest[row]], wanted = tws_least(size, ROWS_PER_GROUP),
                  place = seen[likeliest[row]]++;
    if ((place + 1) * wanted / size == place * wanted / size) continue;
    for (int64_t i = 0; i < work->d; i++)
      work->sample[i * total + taken] = data.values[row * work->d + i];
    work->row_weights[taken++] = (double)size / (double)wanted;
  }
  return TWS_OK;
}

// The floor keeps one row on which a draw dissents from outvoting all the others.
static void adopt_consensus(const relabeller *work, double draws) {
  for (int64_t i = 0; i < work->groups * work->rows; i++) {
    work->log_consensus[i] =
        work->row_weights[i % work->rows] * tws_log(fmax(work->consensus[i] / draws, 1e-6));
    work->consensus[i] = 0;
  }
}

// sources[label] receives the group of this draw that should bear the label.
static void match(const relabeller *work, const double *draw, uint8_t *sources) {
  const int64_t groups = work->groups, rows = work->rows;
  find_shares(work, draw);
  for (int64_t pair = 0; pair < groups * groups; pair++) {
    const double *own = work->shares + pair / groups * rows,
                 *target = work->log_consensus + pair % groups * rows;
    double sums[4] = {0};
    int64_t row = 0;
    for (; row + 4 <= rows; row += 4)
      for (int32_t i = 0; i < 4; i++)
        sums[i] += own[row + i] * target[row + i];
    for (; row < rows; row++)
      sums[0] += own[row] * target[row];
    work->costs[pair] = -(sums[0] + sums[1] + sums[2] + sums[3]);
  }
  tws_assign(work->costs, (int32_t)groups, sources);
}

static void find_consensus(const relabeller *work, const double *draws, int64_t count,
                           uint8_t *sources) {
  const int64_t groups = work->groups, rows = work->rows, pilots = tws_least(count, PILOT_DRAWS);
  find_shares(work, draws + (count - 1) * work->parameters);
  memcpy(work->consensus, work->shares, (size_t)(groups * rows) * sizeof(double));
  adopt_consensus(work, 1);
  bool changed = true;
  for (int32_t round = 0; changed && round < MOST_ROUNDS; round++) {
    changed = false;
    for (int64_t pilot = 0; pilot < pilots; pilot++) {
      uint8_t now[MIXTURE_MOST_GROUPS], *before = sources + pilot * groups;
      match(work, draws + pilot * (count / pilots) * work->parameters, now);
      changed |= memcmp(now, before, (size_t)groups) != 0;
      memcpy(before, now, (size_t)groups);
      for (int64_t label = 0; label < groups; label++)
        for (int64_t row = 0; row < rows; row++)
          work->consensus[label * rows + row] += work->shares[now[label] * rows + row];
    }
    adopt_consensus(work, (double)pilots);
  }
}

// Labels go in the order of their mean place in the draws. So draws that never switched stay as
// they are.
static void order_labels(const uint8_t *sources, int64_t count, int64_t groups, int64_t *ranks) {
  int64_t places[MIXTURE_MOST_GROUPS] = {0};
  for (int64_t i = 0; i < count * groups; i++)
    places[i % groups] += sources[i];
  for (int64_t label = 0; label < groups; label++) {
    ranks[label] = 0;
    for (int64_t other = 0; other < groups; other++)
      ranks[label] += places[other] < places[label] + (other < label);
  }
}

static void permute(const relabeller *work, const uint8_t *sources, const int64_t *ranks,
                    double *draw, double *copy) {
  const int64_t sizes[3] = {1, work->d * work->d, work->means ? work->d : 0};
  memcpy(copy, draw, (size_t)work->parameters * sizeof *draw);
  for (int64_t part = 0, start = 0; part < 3; start += work->groups * sizes[part++])
    for (int64_t label = 0; label < work->groups; label++)
      memcpy(draw + start + ranks[label] * sizes[part], copy + start + sources[label] * sizes[part],
             (size_t)sizes[part] * sizeof *draw);
}

static tws_status relabel(tws_holdings *held, tws_data data, int64_t groups,
                          const tws_mixture_options *options, tws_array *array) {
  const tws_shape shape = tws_array_shape(array);
  const int64_t count = shape.batch * shape.rows;
  TWS_TRY(tws_mixture_check(data, groups, options, shape));
  if (count == 0 || groups == 1) return TWS_OK;
  relabeller work = {.d = data.columns,
                     .groups = groups,
                     .parameters = shape.columns,
                     .means = options->means != 0,
                     .rows = groups * ROWS_PER_GROUP};
  double *draws, *copy;
  uint8_t *sources;
  TWS_HOLD(held, draws, count * shape.columns);
  TWS_HOLD(held, copy, shape.columns);
  TWS_HOLD(held, sources, count * groups);
  TWS_HOLD(held, work.sample, work.d * work.rows);
  TWS_HOLD(held, work.whitened, work.d * work.rows);
  TWS_HOLD(held, work.row_weights, work.rows);
  TWS_HOLD(held, work.totals, work.rows);
  TWS_HOLD(held, work.shares, groups * work.rows);
  TWS_HOLD(held, work.consensus, groups * work.rows);
  TWS_HOLD(held, work.log_consensus, groups * work.rows);
  TWS_HOLD(held, work.costs, groups * groups);
  TWS_TRY(tws_doubles_read(array, draws));
  TWS_TRY(sample_rows(held, &work, data, draws + (count - 1) * shape.columns));
  find_consensus(&work, draws, count, sources);
  for (int64_t i = 0; i < count; i++) {
    match(&work, draws + i * shape.columns, sources + i * groups);
    if (held->context && i % 128 == 0) TWS_TRY(tws_context_report(held->context, 1));
  }
  int64_t ranks[MIXTURE_MOST_GROUPS];
  order_labels(sources, count, groups, ranks);
  for (int64_t i = 0; i < count; i++)
    permute(&work, sources + i * groups, ranks, draws + i * shape.columns, copy);
  return tws_doubles_write(array, draws);
}

tws_status tws_mixture_relabel_on(tws_context *context, tws_data data, int64_t groups,
                                  const tws_mixture_options *options, tws_array *draws) {
  TWS_GIVEN(draws);
  TWS_OPTIONS(tws_mixture_options, options);
  tws_holdings held = tws_holdings_begin(context);
  return tws_holdings_end(&held, relabel(&held, data, groups, options, draws));
}

tws_status tws_mixture_relabel(tws_data data, int64_t groups, const tws_mixture_options *options,
                               tws_array *draws) {
  return tws_mixture_relabel_on(NULL, data, groups, options, draws);
}
