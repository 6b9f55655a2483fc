// The Gibbs sweep of a Gaussian mixture. A lane is a chain, so every sum has one order.
#define TWS_GENERATOR TWS_ANY_GENERATOR
#include "mixture_layout.h"

#define AT(place) TWS_SCRATCH(tws_real, place)
#define ENTRY(matrix, i, j) AT(at->matrix + (i)*d + (j))

// The Cholesky factor C of the posterior scale, I + sum y y' - (sum y)(sum y)' / weight.
TWS_INLINE void factor_scale(const mixture_arguments *args, const tws_work *work,
                             const mixture_places *at, int64_t group, tws_real weight) {
  const int64_t d = args->d, sums = at->sums + group * args->features,
                linear = sums + mixture_product_feature(d, 0);
  for (int64_t i = 0; i < d; i++) {
    for (int64_t j = 0; j <= i; j++) {
      tws_real entry = AT(sums + mixture_product_feature(i, j)) + TWS_REAL((tws_scalar)(i == j));
      if (args->means) entry = tws_fma(-tws_divide(AT(linear + i), weight), AT(linear + j), entry);
      for (int64_t k = 0; k < j; k++)
        entry = tws_fma(-ENTRY(factor, i, k), ENTRY(factor, j, k), entry);
      // The prior makes every pivot at least 1, but for rounding.
      ENTRY(factor, i, j) =
          i == j ? tws_sqrt(tws_max(entry, 1)) : tws_divide(entry, ENTRY(factor, j, j));
    }
  }
}

// With Bartlett's A, the covariance is M M' for M = C A'^-1, and its inverse is B B' for B = C'^-1
// A.
TWS_INLINE void find_roots(const tws_work *work, const mixture_places *at, int64_t d) {
  for (int64_t line = 0; line < d; line++) {
    for (int64_t j = 0; j < d; j++) {
      tws_real m = j <= line ? ENTRY(factor, line, j) : TWS_REAL(0);
      for (int64_t k = 0; k < j; k++)
        m = tws_fma(-ENTRY(root, line, k), ENTRY(bartlett, j, k), m);
      ENTRY(root, line, j) = tws_divide(m, ENTRY(bartlett, j, j));
      const int64_t i = d - 1 - j;
      tws_real b = line <= i ? ENTRY(bartlett, i, line) : TWS_REAL(0);
      for (int64_t k = i + 1; k < d; k++)
        b = tws_fma(-ENTRY(factor, k, i), ENTRY(inverse_root, k, line), b);
      ENTRY(inverse_root, i, line) = tws_divide(b, ENTRY(factor, i, i));
    }
  }
}

TWS_INLINE tws_real row_product(const tws_work *work, int64_t first, int64_t second, int64_t d) {
  tws_real sum = TWS_REAL(0);
  for (int64_t k = 0; k < d; k++)
    sum = tws_fma(AT(first + k), AT(second + k), sum);
  return sum;
}

// Draws the mean, and adds its terms to the log density.
TWS_INLINE void draw_centre(const mixture_arguments *args, const tws_work *work,
                            const mixture_places *at, int64_t group, tws_real weight,
                            tws_stream *stream) {
  const int64_t d = args->d, linear = group * args->features + mixture_product_feature(d, 0);
  const int64_t centre = at->centres + group * d, slopes = at->slopes + group * args->features;
  for (int64_t i = 0; i < d; i++)
    AT(at->bartlett + i) = tws_divide(tws_next_normal(stream), tws_sqrt(weight));
  for (int64_t i = 0; i < d; i++)
    AT(centre + i) = tws_divide(AT(at->sums + linear + i), weight) +
                     row_product(work, at->root + i * d, at->bartlett, d);
  for (int64_t i = 0; i < d; i++) {
    tws_real slope = TWS_REAL(0);
    for (int64_t j = 0; j < d; j++)
      slope = tws_fma(row_product(work, at->inverse_root + i * d, at->inverse_root + j * d, d),
                      AT(centre + j), slope);
    AT(at->slopes + linear + i) = slope;
    AT(slopes) = tws_fma(slope * TWS_K(-0.5), AT(centre + i), AT(slopes));
  }
}

// Draws a group's parameters given its sums. Its weight is left as a gamma.
TWS_INLINE void draw_group(const mixture_arguments *args, const tws_work *work,
                           const mixture_places *at, int64_t group, tws_stream *stream) {
  const int64_t d = args->d, slopes = at->slopes + group * args->features;
  const tws_real count = AT(at->sums + group * args->features),
                 weight = count + tws_argument(args->mean_weight);
  factor_scale(args, work, at, group, weight);
  tws_bartlett(work, at->bartlett, d, count + 1, stream);
  find_roots(work, at, d);

  tws_real exponent, trace = TWS_REAL(0);
  const tws_real gamma = tws_gamma_parts(
      stream, tws_plan_gamma(count + tws_argument(args->concentration), TWS_REAL(1)), &exponent);
  AT(at->weights + group) = tws_gamma_join(gamma, exponent);
  tws_real level = tws_log(gamma) + exponent;
  for (int64_t i = 0; i < d; i++) {
    level += tws_log(tws_divide(ENTRY(bartlett, i, i), ENTRY(factor, i, i)));
    for (int64_t j = 0; j <= i; j++) {
      const tws_real precision =
          row_product(work, at->inverse_root + i * d, at->inverse_root + j * d, d);
      const tws_real covariance = row_product(work, at->root + i * d, at->root + j * d, d);
      AT(slopes + mixture_product_feature(i, j)) =
          precision * TWS_REAL(i == j ? TWS_K(-0.5) : TWS_K(-1.0));
      ENTRY(covariances, group * d + i, j) = covariance;
      ENTRY(covariances, group * d + j, i) = covariance;
    }
    trace += ENTRY(covariances, group * d + i, i);
  }
  AT(slopes) = level;
  AT(at->traces + group) = trace;
  if (args->means) draw_centre(args, work, at, group, weight, stream);
}

// Leaves, for each row of a block, the running totals of the groups' densities.
TWS_INLINE void weigh_block(const mixture_arguments *args, const tws_work *work,
                            const mixture_places *at, TWS_GLOBAL const tws_scalar *block) {
  tws_real values[MIXTURE_BLOCK], highest[MIXTURE_BLOCK];
  for (int64_t group = 0; group < args->groups; group++) {
    const int64_t slopes = at->slopes + group * args->features;
    TWS_UNROLL
    for (int64_t row = 0; row < MIXTURE_BLOCK; row++)
      values[row] = AT(slopes);
    for (int64_t chunk = 1; chunk < args->features; chunk += MIXTURE_CHUNK) {
      TWS_UNROLL
      for (int64_t e = 0; e < (int64_t)MIXTURE_CHUNK * MIXTURE_BLOCK; e++)
        values[e % MIXTURE_BLOCK] =
            tws_fma(AT(slopes + chunk + e / MIXTURE_BLOCK), block[chunk * MIXTURE_BLOCK + e],
                    values[e % MIXTURE_BLOCK]);
    }
    TWS_UNROLL
    for (int64_t row = 0; row < MIXTURE_BLOCK; row++) {
      AT(at->totals + group * MIXTURE_BLOCK + row) = values[row];
      highest[row] = group == 0 ? values[row] : tws_max(highest[row], values[row]);
    }
  }
  for (int64_t group = 0; group < args->groups; group++) {
    TWS_UNROLL
    for (int64_t row = 0; row < MIXTURE_BLOCK; row++) {
      const int64_t place = at->totals + group * MIXTURE_BLOCK + row;
      // exp(-60) is far below any chance that a uniform can resolve.
      const tws_real density = tws_exp_in_range(tws_max(AT(place) - highest[row], -60));
      AT(place) = group == 0 ? density : AT(place - MIXTURE_BLOCK) + density;
    }
  }
}

// Draws each row's group, and adds its features to that group's sums.
TWS_INLINE void deal_block(const mixture_arguments *args, const tws_work *work,
                           const mixture_places *at, TWS_GLOBAL const tws_scalar *block,
                           tws_stream *stream) {
  tws_real targets[MIXTURE_BLOCK], placed[MIXTURE_BLOCK], chosen[MIXTURE_BLOCK];
  TWS_UNROLL
  for (int64_t row = 0; row < MIXTURE_BLOCK; row++) {
    targets[row] =
        tws_next_uniform(stream) * AT(at->totals + (args->groups - 1) * MIXTURE_BLOCK + row);
    placed[row] = TWS_REAL(0);
  }
  for (int64_t group = 0; group < args->groups; group++) {
    const int64_t sums = at->sums + group * args->features;
    tws_real count = AT(sums);
    TWS_UNROLL
    for (int64_t row = 0; row < MIXTURE_BLOCK; row++) {
      const tws_real reached =
          tws_select(tws_at_most(targets[row], AT(at->totals + group * MIXTURE_BLOCK + row)), 1, 0);
      chosen[row] = reached - placed[row];
      placed[row] = reached;
      count = tws_fma(chosen[row], block[row], count);
    }
    AT(sums) = count;
    for (int64_t chunk = 1; chunk < args->features; chunk += MIXTURE_CHUNK) {
      TWS_UNROLL
      for (int64_t f = 0; f < MIXTURE_CHUNK; f++) {
        tws_real sum = AT(sums + chunk + f);
        TWS_UNROLL
        for (int64_t row = 0; row < MIXTURE_BLOCK; row++)
          sum = tws_fma(chosen[row], block[(chunk + f) * MIXTURE_BLOCK + row], sum);
        AT(sums + chunk + f) = sum;
      }
    }
  }
}

TWS_INLINE void put(const mixture_arguments *args, TWS_GLOBAL tws_scalar *draw, int64_t live,
                    const tws_scalar *ranks, int64_t size, tws_real value) {
  tws_scalar values[TWS_LANES];
  tws_store(values, tws_flush(value));
  for (int64_t lane = 0; lane < tws_imin(live, TWS_LANES); lane++)
    draw[lane * args->iterations * args->parameters + (int64_t)ranks[lane] * size] = values[lane];
}

TWS_INLINE void record(const mixture_arguments *args, const tws_work *work,
                       const mixture_places *at, TWS_GLOBAL tws_scalar *draw, int64_t live) {
  const int64_t groups = args->groups, d = args->d;
  tws_real total = TWS_REAL(0);
  for (int64_t group = 0; group < groups; group++)
    total += AT(at->weights + group);
  for (int64_t group = 0; group < groups; group++) {
    tws_real rank = TWS_REAL(0);
    const tws_real own = AT(at->traces + group);
    for (int64_t other = 0; other < groups; other++)
      rank = tws_select(other < group ? tws_at_most(AT(at->traces + other), own)
                                      : tws_less(AT(at->traces + other), own),
                        rank + 1, rank);
    tws_scalar ranks[TWS_LANES];
    tws_store(ranks, rank);
    put(args, draw, live, ranks, 1, tws_divide(AT(at->weights + group), total));
    for (int64_t e = 0; e < d * d; e++)
      put(args, draw + groups + e, live, ranks, d * d, AT(at->covariances + group * d * d + e));
    for (int64_t i = 0; i < d && args->means; i++)
      put(args, draw + groups * (1 + d * d) + i, live, ranks, d, AT(at->centres + group * d + i));
  }
}

TWS_KERNEL(tws_mixture_sweeps, mixture_arguments) {
  const mixture_places at = mixture_places_of(args);
  const int64_t chain = work->index * TWS_LANES, live = args->chains - chain,
                sum_count = args->groups * args->features;
  TWS_GLOBAL tws_scalar *saved = TWS_BUFFER(tws_scalar, MIXTURE_SUMS) + chain;
  tws_stream stream = tws_stream_load(TWS_BUFFER(uint32_t, 0), args->chains, chain);
  for (int64_t i = 0; i < sum_count; i++) {
    AT(at.slopes + i) = TWS_REAL(0); // with equal densities, the first deal is at random
    if (!args->fresh) AT(at.sums + i) = tws_load_some(saved + i * args->chains, live);
  }
  for (int64_t sweep = args->first; sweep < args->end; sweep++) {
    for (int64_t group = 0; group < args->groups && !args->fresh; group++)
      draw_group(args, work, &at, group, &stream);
    if (sweep >= 0 && (sweep + 1) % args->thin == 0)
      record(args, work, &at,
             TWS_BUFFER(tws_scalar, MIXTURE_DRAWS) +
                 (chain * args->iterations + sweep / args->thin) * args->parameters,
             live);
    for (int64_t i = 0; i < sum_count; i++)
      AT(at.sums + i) = TWS_REAL(0);
    for (int64_t row = 0; row < args->rows; row += MIXTURE_BLOCK) {
      TWS_GLOBAL const tws_scalar *block =
          TWS_BUFFER(const tws_scalar, MIXTURE_FEATURES) + row * args->features;
      weigh_block(args, work, &at, block);
      deal_block(args, work, &at, block, &stream);
    }
  }
  for (int64_t i = 0; i < sum_count; i++)
    tws_store_some(saved + i * args->chains, live, AT(at.sums + i));
  tws_stream_store(TWS_BUFFER(uint32_t, 0), args->chains, chain, stream);
}
