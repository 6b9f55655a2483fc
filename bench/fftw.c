// Times FFTW's complex transform in place, with a measured plan whose making is not timed.
// Usage: fftw AXES SIZE
#include <fftw3.h>

#include "timing.h"

static fftw_plan plan;

static void transform(void) {
  fftw_execute(plan);
}

int main(int count, char **words) {
  if (count != 3) return 2;
  const int axes = (int)strtol(words[1], NULL, 10), size = (int)strtol(words[2], NULL, 10);
  const size_t cells = (size_t)size * (axes > 1 ? size : 1) * (axes > 2 ? size : 1);
  fftw_complex *values = fftw_alloc_complex(cells);
  plan = fftw_plan_dft(axes, (const int[]){size, size, size}, values, values, FFTW_FORWARD,
                       FFTW_MEASURE);
  memset(values, 0, cells * sizeof *values);
  report(NULL, transform, 1);
  return 0;
}
