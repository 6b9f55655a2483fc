// Undoing label switching in a mixture's draws (M. Stephens, "Dealing with label switching in
// mixture models", 2000).
//
// Each draw gives every row of the data a probability of belonging to each group. The method finds
// consensus probabilities, and gives each draw the labels that bring its own closest to them in
// Kullback-Leibler divergence. To bound the cost, the rows are a sample with some from every group,
// and the consensus is iterated on a sample of the draws before it is applied to all.
#include "assignment.h"
#include "mixture.h"

enum { ROWS_PER_GROUP = 16, PILOT_DRAWS = 512, MAX_ROUNDS = 50 };

typedef struct {
  int64_t d, groups, parameters;
  bool means;
  int64_t rows;
  double *sample;                    // d x rows
  double *row_weights;               // how many rows of the data each stands for
  double *shares;                    // groups x rows: the present draw's probabilities
  double *consensus, *log_consensus; // groups x rows
  double *whitened, *totals, *costs;
} relabelling;

// Leaves log(weight times density) of each sampled row, but for a constant.
static void log_densities(const relabelling *state, const double *draw, int64_t group,
                          double *out) {
  const int64_t d = state->d, rows = state->rows;
  const double *covariance = draw + state->groups + group * d * d,
               *centre = draw + state->groups * (1 + d * d) + group * d;
  double factor[MIXTURE_MAX_COLUMNS][MIXTURE_MAX_COLUMNS],
      level = tws_log(fmax(draw[group], 1e-300));
  for (int64_t row = 0; row < rows; row++)
    out[row] = 0;
  for (int64_t i = 0; i < d; i++) {
    double *z = state->whitened + i * rows;
    const double mean = state->means ? centre[i] : 0;
    for (int64_t row = 0; row < rows; row++)
      z[row] = state->sample[i * rows + row] - mean;
    for (int64_t j = 0; j <= i; j++) {
      double entry = covariance[i * d + j];
      for (int64_t k = 0; k < j; k++)
        entry -= factor[i][k] * factor[j][k];
      // An empty group's draw from the prior can be singular to rounding.
      factor[i][j] = j < i ? entry / factor[j][j]
                           : sqrt(fmax(fmax(entry, 1e-14 * covariance[i * d + i]), 1e-300));
      for (int64_t row = 0; j < i && row < rows; row++)
        z[row] -= factor[i][j] * state->whitened[j * rows + row];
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

static void find_shares(const relabelling *state, const double *draw) {
  const int64_t rows = state->rows;
  double *const end = state->shares + state->groups * rows, *highest = state->whitened,
                *totals = state->totals;
  for (int64_t group = 0; group < state->groups; group++)
    log_densities(state, draw, group, state->shares + group * rows);
  for (int64_t row = 0; row < rows; row++) {
    highest[row] = state->shares[row];
    totals[row] = 0;
  }
  for (const double *own = state->shares; own < end; own += rows)
    for (int64_t row = 0; row < rows; row++)
      highest[row] = own[row] > highest[row] ? own[row] : highest[row];
  // The floor keeps the squares from turning subnormal, which is slow.
  for (double *own = state->shares; own < end; own += rows)
    for (int64_t row = 0; row < rows; row++)
      own[row] = own[row] - highest[row] > -100 ? own[row] - highest[row] : -100;
  for (double *own = state->shares; own < end; own += rows)
    for (int64_t row = 0; row < rows; row++)
      totals[row] += own[row] = rough_exp(own[row]);
  for (double *own = state->shares; own < end; own += rows)
    for (int64_t row = 0; row < rows; row++)
      own[row] /= totals[row];
}

// Takes evenly spaced rows from those that `draw` puts in each group, so that a rare group is seen.
static tws_status sample_rows(tws_arena *arena, relabelling *state, tws_data data,
                              const double *draw) {
  uint8_t *likeliest;
  TWS_ARENA_ALLOCATE(arena, likeliest, data.rows);
  int64_t sizes[MIXTURE_MAX_GROUPS] = {0}, seen[MIXTURE_MAX_GROUPS] = {0}, total = 0;
  for (int64_t first = 0, room = state->rows; first < data.rows; first += room) {
    state->rows = tws_imin(room, data.rows - first);
    for (int64_t i = 0; i < state->rows * state->d; i++)
      state->sample[i % state->d * state->rows + i / state->d] = data.values[first * state->d + i];
    find_shares(state, draw);
    for (int64_t row = 0; row < state->rows; row++) {
      uint8_t *best = &likeliest[first + row];
      for (int64_t group = 1; group < state->groups; group++)
        if (state->shares[group * state->rows + row] > state->shares[*best * state->rows + row])
          *best = (uint8_t)group;
      sizes[*best]++;
    }
  }
  for (int64_t group = 0; group < state->groups; group++)
    total += tws_imin(sizes[group], ROWS_PER_GROUP);
  state->rows = total;
  for (int64_t row = 0, taken = 0; row < data.rows; row++) {
    const int64_t size = sizes[likeliest[row]], wanted = tws_imin(size, ROWS_PER_GROUP),
                  place = seen[likeliest[row]]++;
    if ((place + 1) * wanted / size == place * wanted / size) continue;
    for (int64_t i = 0; i < state->d; i++)
      state->sample[i * total + taken] = data.values[row * state->d + i];
    state->row_weights[taken++] = (double)size / (double)wanted;
  }
  return TWS_OK;
}

// The floor keeps one row on which a draw dissents from outvoting all the others.
static void adopt_consensus(const relabelling *state, double draws) {
  for (int64_t i = 0; i < state->groups * state->rows; i++) {
    state->log_consensus[i] =
        state->row_weights[i % state->rows] * tws_log(fmax(state->consensus[i] / draws, 1e-6));
    state->consensus[i] = 0;
  }
}

// sources[label] receives the group of this draw that should bear the label.
static void match(const relabelling *state, const double *draw, uint8_t *sources) {
  const int64_t groups = state->groups, rows = state->rows;
  find_shares(state, draw);
  for (int64_t pair = 0; pair < groups * groups; pair++) {
    const double *own = state->shares + pair / groups * rows,
                 *target = state->log_consensus + pair % groups * rows;
    double sums[4] = {0};
    int64_t row = 0;
    for (; row + 4 <= rows; row += 4)
      for (int32_t i = 0; i < 4; i++)
        sums[i] += own[row + i] * target[row + i];
    for (; row < rows; row++)
      sums[0] += own[row] * target[row];
    state->costs[pair] = -(sums[0] + sums[1] + sums[2] + sums[3]);
  }
  tws_assign(state->costs, (int32_t)groups, sources);
}

static void find_consensus(const relabelling *state, const double *draws, int64_t count,
                           uint8_t *sources) {
  const int64_t groups = state->groups, rows = state->rows, pilots = tws_imin(count, PILOT_DRAWS);
  find_shares(state, draws + (count - 1) * state->parameters);
  memcpy(state->consensus, state->shares, (size_t)(groups * rows) * sizeof(double));
  adopt_consensus(state, 1);
  bool changed = true;
  for (int32_t round = 0; changed && round < MAX_ROUNDS; round++) {
    changed = false;
    for (int64_t pilot = 0; pilot < pilots; pilot++) {
      uint8_t now[MIXTURE_MAX_GROUPS], *before = sources + pilot * groups;
      match(state, draws + pilot * (count / pilots) * state->parameters, now);
      changed |= memcmp(now, before, (size_t)groups) != 0;
      memcpy(before, now, (size_t)groups);
      for (int64_t label = 0; label < groups; label++)
        for (int64_t row = 0; row < rows; row++)
          state->consensus[label * rows + row] += state->shares[now[label] * rows + row];
    }
    adopt_consensus(state, (double)pilots);
  }
}

// Labels go in the order of their mean place in the draws. So draws that never switched stay as
// they are.
static void order_labels(const uint8_t *sources, int64_t count, int64_t groups, int64_t *ranks) {
  int64_t places[MIXTURE_MAX_GROUPS] = {0};
  for (int64_t i = 0; i < count * groups; i++)
    places[i % groups] += sources[i];
  for (int64_t label = 0; label < groups; label++) {
    ranks[label] = 0;
    for (int64_t other = 0; other < groups; other++)
      ranks[label] += places[other] < places[label] + (other < label);
  }
}

static void permute(const relabelling *state, const uint8_t *sources, const int64_t *ranks,
                    double *draw, double *copy) {
  const int64_t sizes[3] = {1, state->d * state->d, state->means ? state->d : 0};
  memcpy(copy, draw, (size_t)state->parameters * sizeof *draw);
  for (int64_t part = 0, start = 0; part < 3; start += state->groups * sizes[part++])
    for (int64_t label = 0; label < state->groups; label++)
      memcpy(draw + start + ranks[label] * sizes[part], copy + start + sources[label] * sizes[part],
             (size_t)sizes[part] * sizeof *draw);
}

static tws_status relabel(tws_arena *arena, tws_data data, int64_t groups,
                          const tws_mixture_options *options, tws_array *array) {
  const tws_shape shape = tws_array_shape(array);
  const int64_t count = shape.batch * shape.rows;
  TWS_TRY(tws_mixture_check(data, groups, options, shape));
  if (count == 0 || groups == 1) return TWS_OK;
  relabelling state = {.d = data.columns,
                       .groups = groups,
                       .parameters = shape.columns,
                       .means = options->means != 0,
                       .rows = groups * ROWS_PER_GROUP};
  double *draws, *copy;
  uint8_t *sources;
  TWS_ARENA_ALLOCATE(arena, draws, count * shape.columns);
  TWS_ARENA_ALLOCATE(arena, copy, shape.columns);
  TWS_ARENA_ALLOCATE(arena, sources, count * groups);
  TWS_ARENA_ALLOCATE(arena, state.sample, state.d * state.rows);
  TWS_ARENA_ALLOCATE(arena, state.whitened, state.d * state.rows);
  TWS_ARENA_ALLOCATE(arena, state.row_weights, state.rows);
  TWS_ARENA_ALLOCATE(arena, state.totals, state.rows);
  TWS_ARENA_ALLOCATE(arena, state.shares, groups * state.rows);
  TWS_ARENA_ALLOCATE(arena, state.consensus, groups * state.rows);
  TWS_ARENA_ALLOCATE(arena, state.log_consensus, groups * state.rows);
  TWS_ARENA_ALLOCATE(arena, state.costs, groups * groups);
  TWS_TRY(tws_doubles_read(array, draws));
  TWS_TRY(sample_rows(arena, &state, data, draws + (count - 1) * shape.columns));
  find_consensus(&state, draws, count, sources);
  for (int64_t i = 0; i < count; i++) {
    match(&state, draws + i * shape.columns, sources + i * groups);
    if (arena->context && i % 128 == 0) TWS_TRY(tws_context_report(arena->context, 1));
  }
  int64_t ranks[MIXTURE_MAX_GROUPS];
  order_labels(sources, count, groups, ranks);
  for (int64_t i = 0; i < count; i++)
    permute(&state, sources + i * groups, ranks, draws + i * shape.columns, copy);
  return tws_doubles_write(array, draws);
}

tws_status tws_mixture_relabel_on(tws_context *context, tws_data data, int64_t groups,
                                  const tws_mixture_options *options, tws_array *draws) {
  TWS_GIVEN(draws);
  TWS_OPTIONS(tws_mixture_options, options);
  tws_arena arena = tws_arena_begin(context);
  return tws_arena_end(&arena, relabel(&arena, data, groups, options, draws));
}

tws_status tws_mixture_relabel(tws_data data, int64_t groups, const tws_mixture_options *options,
                               tws_array *draws) {
  return tws_mixture_relabel_on(NULL, data, groups, options, draws);
}
