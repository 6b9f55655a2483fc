// Each tail is cut into pieces until a cubic meets the tolerance on each. The finest piece decides
// how many pieces the table has in every octave. The coarser ones are then cut to that size, which
// needs no further quantiles.
#include "table.h"

#include "interpolation.h"
#include "kernels/sampling/inversion.h"
#include "quantiles.h"

// The error in u at the checked points of a piece, and its share of a tail's chance. The promise is
// 2^-31 / 10. Neighbouring uniforms differ by more than twice that, so the draws rise with them.
#define TOLERANCE (0x1p-31 / 16)
#define TAIL_TOLERANCE 0x1p-26

enum {
  // An octave has at most 2^bits pieces. A table of d needs a link, and so is slower to draw from.
  MOST_PLAIN_BITS = 7,
  MOST_LINKED_BITS = 12,
  FIRST_BITS = 4,
  OCTAVES = 31,
  MOST_PIECES = OCTAVES << MOST_PLAIN_BITS, // in a tail
  CHECKS = TWS_CUBIC_TERMS + 1
};

// The depths from `start`, with 2^bits such pieces in their octave.
typedef struct {
  int64_t start;
  int32_t octave, bits;
  double terms[TWS_CUBIC_TERMS];
} piece;

typedef struct {
  const tws_density *density;
  tws_integrated_density *integrated;
  tws_word_format format;
  int64_t deepest; // the largest depth, as a float may round it
  bool is_linked;  // whether the table holds d, or else the plain value
  double nodes[TWS_CUBIC_TERMS], checks[CHECKS]; // from 0 to 1
  piece *pieces[2];
  int32_t counts[2];
} fitting;

// What the table should hold at a depth. `*allowed` gets the error that it may have there, which is
// negative if a double has too few digits for it.
static double true_value(const fitting *fit, int32_t side, double depth, double *allowed) {
  const double chance = depth * fit->format.scale + fit->format.offset;
  double density, slope = 1, value = tws_tail_quantile(fit->integrated, side, chance, &density);
  if (!fit->is_linked) value = tws_plain_value(fit->density, value, &slope);
  const double per_chance = slope / density, rounding = 0x1p-50 * fabs(value);
  *allowed = rounding < TOLERANCE * per_chance / 4
                 ? fmin(TOLERANCE * per_chance, TAIL_TOLERANCE * chance * per_chance + rounding)
                 : -1;
  return value;
}

// Returns the largest error, as a multiple of what is allowed.
static double fit_piece(const fitting *fit, int32_t side, piece *own) {
  const double start = (double)own->start, width = ldexp(1, own->octave - own->bits);
  double allowed, *terms = own->terms, worst = 0;
  if (width == 1) {
    terms[0] = true_value(fit, side, start, &allowed);
    // The first piece also serves a depth of 0.
    if (own->start == 1 && fit->format.min == 0)
      terms[1] = terms[0] - true_value(fit, side, 0, &allowed);
    return allowed > 0 ? 0 : HUGE_VAL;
  }
  for (int32_t i = 0; i < TWS_CUBIC_TERMS; i++)
    terms[i] = true_value(fit, side, start + width * fit->nodes[i], &allowed);
  tws_interpolate(fit->nodes, TWS_CUBIC_TERMS, terms);
  for (int32_t i = 0; i < CHECKS; i++) {
    const double error = fabs(true_value(fit, side, start + width * fit->checks[i], &allowed) -
                              tws_value_of_polynomial(terms, TWS_CUBIC_TERMS, fit->checks[i]));
    if (!(error <= allowed)) return HUGE_VAL;
    worst = fmax(worst, error / allowed);
  }
  for (int32_t i = 1; i < TWS_CUBIC_TERMS; i++)
    terms[i] = ldexp(terms[i], i * (own->bits - own->octave));
  return worst;
}

// It starts from the middle of the distribution, where a table that must fail mostly does.
static bool fit_tail(fitting *fit, int32_t side) {
  fit->counts[side] = 0;
  for (int32_t octave = OCTAVES - 1, bits = FIRST_BITS; octave >= 0; octave--) {
    const int64_t first = (int64_t)1 << octave, end = tws_imin(2 * first, fit->deepest + 1);
    bits = (int32_t)tws_imin(bits, octave);
    for (int64_t start = first; start < end;) {
      if (bits > (fit->is_linked ? MOST_LINKED_BITS : MOST_PLAIN_BITS) || bits > octave ||
          fit->counts[side] == MOST_PIECES)
        return false;
      piece own = {.start = start, .octave = octave, .bits = bits};
      const double error = fit_piece(fit, side, &own);
      if (error > 1) {
        bits++;
        continue;
      }
      fit->pieces[side][fit->counts[side]++] = own;
      start += first >> bits;
      // A cubic's error grows sixteenfold on a piece twice as wide.
      if (error < 1.0 / 20 && bits > 1 && start % (2 * first >> bits) == 0) bits--;
    }
  }
  return true;
}

static bool fit_tails(fitting *fit) {
  if (!fit_tail(fit, 0)) return false;
  if (!fit->density->is_symmetric) return fit_tail(fit, 1);
  fit->counts[1] = fit->counts[0];
  for (int32_t at = 0; at < fit->counts[0]; at++) {
    piece *image = &fit->pieces[1][at];
    *image = fit->pieces[0][at];
    for (int32_t i = 0; i < TWS_CUBIC_TERMS; i++)
      image->terms[i] = -image->terms[i];
  }
  return true;
}

// Writes the cubic again about the start of each of the table's pieces that it covers. In the first
// octaves, most of those start at no whole depth, and are never read.
static void spread_piece(const piece *own, int32_t bits, double *cubics) {
  const int64_t first = (int64_t)1 << own->octave, step = tws_imax(first >> bits, 1);
  const double *c = own->terms;
  for (int64_t past = 0; past < first >> own->bits; past += step) {
    const int64_t within = (own->start + past - first) << bits >> own->octave;
    double *terms = cubics + (((int64_t)own->octave << bits) + within) * TWS_PIECE_VALUES;
    const double r = (double)past;
    terms[0] = tws_value_of_polynomial(c, TWS_CUBIC_TERMS, r);
    terms[1] = c[1] + r * (2 * c[2] + r * 3 * c[3]);
    terms[2] = c[2] + r * 3 * c[3];
    terms[3] = c[3];
  }
}

static tws_status store(tws_call *call, const fitting *fit, tws_quantile_table *table) {
  for (int32_t side = 0; side < 2; side++)
    for (int32_t at = 0; at < fit->counts[side]; at++)
      table->bits = (int32_t)tws_imax(table->bits, fit->pieces[side][at].bits);
  const int64_t count = ((int64_t)OCTAVES << table->bits) * TWS_PIECE_VALUES;
  double *cubics;
  TWS_TEMPORARY(call, cubics, count);
  for (int64_t side = 0; side < 2; side++)
    for (int32_t at = 0; at < fit->counts[side]; at++)
      spread_piece(&fit->pieces[side][at], table->bits, cubics + side * TWS_CUBIC_TERMS);
  tws_backend *backend = call->backend;
  table->is_linked = fit->is_linked;
  TWS_TRY(tws_backend_allocate(backend, 8 * (double)count, &table->cubics));
  // A table is kept only if it has surely arrived.
  tws_status status =
      backend->calls->write(backend, tws_start_of(table->cubics), cubics, tws_whole(8 * count));
  if (status == TWS_OK) status = backend->calls->finish(backend);
  if (status != TWS_OK) backend->calls->release(table->cubics);
  return status;
}

// Leaves table->cubics NULL if no table serves.
static tws_status build(tws_call *call, const tws_density *density, tws_quantile_table *table) {
  fitting fit = {.density = density, .format = tws_format_of(table->generator)};
  fit.deepest = tws_imin(((int64_t)fit.format.min + fit.format.max) / 2 + 64, INT32_MAX);
  for (int32_t i = 0; i < TWS_CUBIC_TERMS; i++)
    fit.nodes[i] = (1 + tws_chebyshev_node((i + 0.5) / TWS_CUBIC_TERMS)) / 2;
  for (int32_t i = 0; i < CHECKS; i++)
    fit.checks[i] = (1 + tws_chebyshev_node((double)i / TWS_CUBIC_TERMS)) / 2;
  TWS_TEMPORARY(call, fit.integrated, 1);
  TWS_TEMPORARY(call, fit.pieces[0], MOST_PIECES);
  TWS_TEMPORARY(call, fit.pieces[1], MOST_PIECES);
  if (!tws_integrate_density(density, fit.integrated)) return TWS_OK;
  if (!fit_tails(&fit)) {
    // The links lose the digits of a narrow distribution.
    fit.is_linked = true;
    if (density->is_narrow || !fit_tails(&fit)) return TWS_OK;
  }
  return store(call, &fit, table);
}

static bool is_same(const tws_quantile_table *a, const tws_quantile_table *b) {
  return a->density == b->density && a->generator == b->generator && a->shapes[0] == b->shapes[0] &&
         a->shapes[1] == b->shapes[1];
}

// The context's tables stand in the order of their latest use.
tws_status tws_quantile_table_for(tws_call *call, const tws_density *density,
                                  tws_generator generator, const tws_quantile_table **table) {
  tws_quantile_table *kept = call->context->quantile_tables,
                     wanted = {.density = density->kind,
                               .generator = generator,
                               .shapes = {density->shapes[0], density->shapes[1]}};
  int32_t at = 0;
  while (at < TWS_KEPT_TABLES - 1 && !is_same(&kept[at], &wanted))
    at++;
  *table = NULL;
  if (is_same(&kept[at], &wanted)) {
    wanted = kept[at];
  } else {
    TWS_TRY(build(call, density, &wanted));
    if (!wanted.cubics) return TWS_OK;
    if (kept[at].cubics) call->backend->calls->release(kept[at].cubics);
  }
  memmove(kept + 1, kept, (size_t)at * sizeof *kept);
  kept[0] = wanted;
  *table = kept;
  return TWS_OK;
}
