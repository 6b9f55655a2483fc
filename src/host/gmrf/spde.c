#include "spde.h"

#include "host/matern/model.h"
#include "kernels/math/sincos.h"

#include <math.h>

enum { X, Y, Z, AXES, LARGEST_ALPHA = 6 };

// At this many ranges from an edge, the reflection has died away.
#define PADDING_IN_RANGES 1.5

// Lengths are in cells of the grid, along each axis. Y runs with the rows, from north to south.
typedef struct {
  int32_t cells[AXES], padding[AXES], sizes[AXES];
  int32_t dimension;
} lattice;

static lattice lattice_of(const tws_grid *grid) {
  static const int32_t paddings[AXES + 1] = {0, 64, 12, 6};
  lattice l = {.cells = {(int32_t)grid->columns, (int32_t)grid->rows, (int32_t)grid->layers}};
  for (int axis = 0; axis < AXES; axis++)
    l.dimension += l.cells[axis] > 1;
  for (int axis = 0; axis < AXES; axis++) {
    l.padding[axis] = l.cells[axis] > 1 ? paddings[l.dimension] : 0;
    l.sizes[axis] = l.cells[axis] + 2 * l.padding[axis];
  }
  return l;
}

tws_status tws_spde_nodes(const tws_grid *grid, int32_t *nodes) {
  TWS_TRY(tws_check_entry_count(4.0 * (double)(grid->layers * grid->rows * grid->columns)));
  const lattice l = lattice_of(grid);
  TWS_REQUIRE(l.dimension > 0, "the model matern needs a grid of at least two cells");
  const double count = (double)l.sizes[X] * l.sizes[Y] * l.sizes[Z];
  TWS_TRY(tws_check_entry_count(count));
  *nodes = (int32_t)count;
  return TWS_OK;
}

static double alpha_of(const lattice *l, const tws_matern *set) {
  return set->shape + l->dimension / 2.0;
}

tws_status tws_spde_check(const tws_grid *grid, const tws_matern *sets, int64_t count,
                          int64_t sets_before) {
  TWS_TRY(tws_sets_check((tws_set_list){sets, count, sets_before}, TWS_F64));
  const lattice l = lattice_of(grid);
  for (const tws_matern *set = sets; set < sets + count; set++) {
    const double alpha = alpha_of(&l, set), least = l.dimension == 2 ? 1 : 0.5;
    TWS_REQUIRE(alpha == floor(alpha) && alpha <= LARGEST_ALPHA,
                "in %d dimension%s a Markov field has the shape %g, %g and so on up to %g, not %g; "
                "for other shapes, use field with `method` fft",
                (int)l.dimension, l.dimension > 1 ? "s" : "", least, least + 1,
                LARGEST_ALPHA - l.dimension / 2.0, set->shape);
  }
  return TWS_OK;
}

// The matrix H for lengths in cells, scaled so that the range is 1.
typedef struct {
  double along[AXES], cross, determinant;
} diffusion;

static diffusion diffusion_of(const tws_grid *grid, const lattice *l, const tws_matern *set) {
  double sine, cosine;
  tws_sincos_turns(set->aniso_angle * TWS_TURNS_PER_RADIAN, &sine, &cosine);
  if (set->aniso_ratio == 1) sine = 0, cosine = 1;
  const double cells = set->range / grid->cell, ratio = set->aniso_ratio * set->aniso_ratio;
  const double layers = l->cells[Z] > 1 ? set->range / grid->thickness : 1;
  // The squared distance of a step along X, and of one along Y.
  const double x = cosine * cosine + ratio * sine * sine, y = sine * sine + ratio * cosine * cosine;
  diffusion h = {.along = {cells * cells / x, cells * cells / y, layers * layers}};
  if (l->cells[X] > 1 && l->cells[Y] > 1) {
    h.along[X] = cells * cells * y / ratio;
    h.along[Y] = cells * cells * x / ratio;
    h.cross = cells * cells * sine * cosine * (1 - 1 / ratio);
    h.determinant = cells * cells * cells * cells / ratio * h.along[Z];
    return h;
  }
  h.determinant =
      (l->cells[X] > 1 ? h.along[X] : 1) * (l->cells[Y] > 1 ? h.along[Y] : 1) * h.along[Z];
  return h;
}

// The widths of the cells along an axis. Each cell of the padding is wider than the one before by
// one factor, which bisection finds.
static void stretch(int32_t cells, int32_t padding, double reach, double *widths) {
  double low = 1, high = 64;
  for (int step = 0; step < 40; step++) {
    const double middle = (low + high) / 2;
    double total = 0;
    for (int32_t i = 0; i < padding; i++)
      total = (total + 1) * middle;
    *(total > reach ? &high : &low) = middle;
  }
  for (int32_t i = 0; i < cells; i++)
    widths[padding + i] = 1;
  for (int32_t i = padding - 1; i >= 0; i--)
    widths[i] = widths[cells + 2 * padding - 1 - i] = widths[i + 1] * low;
}

// The node of each cell of the padded grid.
static void number_cells(const lattice *l, int32_t *nodes) {
  int32_t visible = 0, hidden = l->cells[X] * l->cells[Y] * l->cells[Z];
  for (int32_t cell = 0; cell < l->sizes[X] * l->sizes[Y] * l->sizes[Z]; cell++) {
    bool is_inside = true;
    for (int32_t axis = 0, rest = cell; axis < AXES; rest /= l->sizes[axis++]) {
      const int32_t index = rest % l->sizes[axis] - l->padding[axis];
      is_inside &= index >= 0 && index < l->cells[axis];
    }
    nodes[cell] = is_inside ? visible++ : hidden++;
  }
}

static void add_spring(tws_triplets *list, double *diagonal, int32_t a, int32_t b, double weight) {
  tws_triplets_add(list, a, b, -weight);
  tws_triplets_add(list, b, a, -weight);
  diagonal[a] += weight;
  diagonal[b] += weight;
}

// K = kappa^2 C + G, where C holds the cells' volumes and G is the stiffness. Also gives 1 / C.
static tws_status discretise(tws_call *call, const lattice *l, const diffusion *h,
                             double kappa_squared, tws_csr *k, double **inverse_volumes) {
  const int32_t steps[AXES] = {1, l->sizes[X], l->sizes[X] * l->sizes[Y]},
                count = steps[Z] * l->sizes[Z];
  double *widths[AXES], *diagonal;
  int32_t *nodes;
  tws_triplets list;
  for (int axis = 0; axis < AXES; axis++) {
    TWS_TEMPORARY(call, widths[axis], l->sizes[axis]);
    stretch(l->cells[axis], l->padding[axis], PADDING_IN_RANGES * sqrt(h->along[axis]),
            widths[axis]);
  }
  TWS_TEMPORARY(call, nodes, count);
  TWS_TEMPORARY(call, diagonal, count);
  TWS_TEMPORARY(call, *inverse_volumes, count);
  TWS_TRY(tws_triplets_make(call, count, count,
                            (1.0 + 2 * l->dimension + 12 * (h->cross != 0)) * count, &list));
  number_cells(l, nodes);
  for (int32_t cell = 0; cell < count; cell++) {
    const int32_t at[AXES] = {cell % steps[Y], cell / steps[Y] % l->sizes[Y], cell / steps[Z]};
    const double volume = widths[X][at[X]] * widths[Y][at[Y]] * widths[Z][at[Z]];
    (*inverse_volumes)[nodes[cell]] = 1 / volume;
    diagonal[nodes[cell]] += kappa_squared * volume;
    for (int axis = 0; axis < AXES; axis++) {
      if (at[axis] + 1 == l->sizes[axis]) continue;
      const double *width = widths[axis] + at[axis];
      add_spring(&list, diagonal, nodes[cell], nodes[cell + steps[axis]],
                 h->along[axis] * (volume / width[0]) / ((width[0] + width[1]) / 2));
    }
    if (h->cross == 0 || at[X] + 1 == l->sizes[X] || at[Y] + 1 == l->sizes[Y]) continue;
    // The mixed derivative is that of linear elements on two triangles. They share the diagonal
    // that runs with the anisotropy. The other diagonal keeps its place in the pattern.
    const double weight = h->cross * widths[Z][at[Z]];
    const int32_t corners[4] = {nodes[cell], nodes[cell + 1], nodes[cell + steps[Y] + 1],
                                nodes[cell + steps[Y]]};
    add_spring(&list, diagonal, corners[0], corners[2], fmax(weight, 0));
    add_spring(&list, diagonal, corners[1], corners[3], fmax(-weight, 0));
    for (int side = 0; side < 4; side++)
      add_spring(&list, diagonal, corners[side], corners[(side + 1) % 4], -fabs(weight) / 2);
  }
  for (int32_t node = 0; node < count; node++)
    tws_triplets_add(&list, node, node, diagonal[node]);
  return tws_csr_from_triplets(call, &list, k);
}

// K (C^-1 K)^(alpha - 1).
static tws_status raise_operator(tws_call *call, const lattice *l, const diffusion *h, double alpha,
                                 double kappa_squared, tws_csr *power) {
  tws_csr k;
  double *inverse_volumes;
  TWS_TRY(discretise(call, l, h, kappa_squared, &k, &inverse_volumes));
  *power = k;
  for (int done = 1; done < (int)alpha; done++) {
    TWS_TRY(tws_csr_product(call, power, inverse_volumes, &k, power));
    TWS_TRY(tws_call_poll(call));
  }
  return TWS_OK;
}

tws_status tws_spde_pattern(tws_call *call, const tws_grid *grid, const tws_matern *sets,
                            int64_t count, tws_csr *pattern) {
  const lattice l = lattice_of(grid);
  diffusion widest = {.along = {1, 1, 1}};
  double alpha = 1;
  for (const tws_matern *set = sets; set < sets + count; set++) {
    alpha = fmax(alpha, alpha_of(&l, set));
    if (diffusion_of(grid, &l, set).cross != 0) widest.cross = 0.5;
  }
  TWS_TRY(raise_operator(call, &l, &widest, alpha, 1, pattern));
  pattern->sets = 0;
  return TWS_OK;
}

// Gamma(shape) / (Gamma(alpha) (4 pi)^(d / 2) kappa^(2 shape)): the variance that the equation
// gives where H is the identity.
static double natural_variance(int32_t dimension, double shape, double kappa_squared) {
  const double least = dimension == 2 ? 1 : 0.5;
  double variance = dimension == 1   ? 1 / (2 * sqrt(kappa_squared))
                    : dimension == 2 ? 1 / (4 * TWS_PI * kappa_squared)
                                     : 1 / (8 * TWS_PI * sqrt(kappa_squared));
  for (int step = 0; step < (int)(shape - least); step++)
    variance *= (least + step) / ((least + step + dimension / 2.0) * kappa_squared);
  return variance;
}

tws_status tws_spde_precision(tws_call *call, const tws_grid *grid, const tws_matern *set,
                              tws_csr *precision) {
  const lattice l = lattice_of(grid);
  const diffusion h = diffusion_of(grid, &l, set);
  const double kappa_squared = 8 * set->shape;
  TWS_REQUIRE(set->variance > 0, "a Markov field needs a variance above 0");
  TWS_TRY(raise_operator(call, &l, &h, alpha_of(&l, set), kappa_squared, precision));
  const double scale = natural_variance(l.dimension, set->shape, kappa_squared) /
                       sqrt(h.determinant) / set->variance;
  for (int32_t entry = 0; entry < tws_nonzeros(precision); entry++)
    precision->values[entry] *= scale;
  return TWS_OK;
}

// The squared range across a slanted anisotropy, in cells. A stencil that does not run with the
// slant resolves that range less well, and its leading error then sets the number of cells.
static double slanted_resolution(const diffusion *h) {
  const double half = (h->along[X] - h->along[Y]) / 2, cross = fabs(h->cross);
  const double least = (h->along[X] + h->along[Y]) / 2 - sqrt(half * half + cross * cross);
  // The direction across, and its steps along the stencil's three axes.
  const double x = cross, y = least - h->along[X], length = x * x + y * y;
  const double steps[3] = {x * x / length, y * y / length, (x + y) * (x + y) / length};
  const double error = (h->along[X] - cross) * steps[0] * steps[0] +
                       (h->along[Y] - cross) * steps[1] * steps[1] + cross * steps[2] * steps[2];
  return fmin(least, least * least / fabs(error));
}

void tws_spde_review(const tws_grid *grid, const tws_matern *sets, int64_t count,
                     const tws_names *names, tws_listener listener) {
  enum { FEW_CELLS = 8 };
  const lattice l = lattice_of(grid);
  for (int64_t at = 0; at < count; at++) {
    const diffusion h = diffusion_of(grid, &l, sets + at);
    double least = h.cross == 0 ? HUGE_VAL : slanted_resolution(&h);
    for (int axis = 0; axis < AXES; axis++)
      if (l.cells[axis] > 1) least = fmin(least, h.along[axis]);
    const double cells = sqrt(fmax(least, 0));
    if (cells >= FEW_CELLS &&
        h.cross * h.cross > 4 * (h.along[X] * h.along[Y] - h.cross * h.cross)) {
      TWS_WARN(listener, COARSE_GRID,
               TWS_TEXT("the anisotropy%s is strong, and lies at a slant to the grid, so the "
                        "Markov field's variance near the "
                        "edges may be wrong by 5%% or much more",
                        tws_in_set(names, at, count).text),
               "turn the coordinates so that the grid runs with it, or use field with `method` "
               "fft, which is exact",
               {"set", (double)(names->sets_before + at)}, {"cells", cells});
      return;
    }
    if (cells >= FEW_CELLS) continue;
    TWS_WARN(listener, COARSE_GRID,
             TWS_TEXT("the range%s spans only %.2g cells%s, so the Markov field is far from the "
                      "Matérn: its variance "
                      "may be wrong by 5%% or much more",
                      tws_in_set(names, at, count).text, cells,
                      sets[at].aniso_ratio == 1 ? "" : " across the anisotropy, in effect"),
             "use smaller cells, or field with `method` fft, which is exact",
             {"set", (double)(names->sets_before + at)}, {"cells", cells});
    return;
  }
}
