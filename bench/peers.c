// Times GSL and OpenBLAS. Usage: peers choose | peers dpotrf
#include <gsl/gsl_randist.h>
#include <lapacke.h>
#include <sys/mman.h>

#include "timing.h"

static gsl_rng *generator;
static double *matrix;
static char triangle;

static void choose(void) {
  static int32_t balls[49], chosen[6];
  gsl_ran_choose(generator, chosen, 6, balls, 49, sizeof *balls);
}

static void load_matrix(void) {
  fill_positive_definite(matrix, SWISS_POINTS);
}

static void factor(void) {
  if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, triangle, SWISS_POINTS, matrix, SWISS_POINTS)) exit(1);
}

// Prints a figure for each setting; the driver takes the best.
int main(int count, char **words) {
  if (count != 2) return 2;
  if (strcmp(words[1], "choose") == 0) {
    const gsl_rng_type *kinds[] = {gsl_rng_taus2, gsl_rng_gfsr4, gsl_rng_mt19937};
    for (int32_t i = 0; i < 3; i++) {
      generator = gsl_rng_alloc(kinds[i]);
      report(NULL, choose, 1);
      gsl_rng_free(generator);
    }
    return 0;
  }
  // The huge pages that our arrays get.
  const size_t bytes = (size_t)104 << 21;
  matrix = aligned_alloc(2 << 20, bytes);
  madvise(matrix, bytes, MADV_HUGEPAGE);
  for (const char *side = "LU"; (triangle = *side) != 0; side++)
    report(load_matrix, factor, 1);
  return 0;
}
