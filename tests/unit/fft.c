// The Fourier transform against its defining sum.
#include <complex.h>

#include "testing.h"

typedef struct {
  int64_t batch, rows, columns;
} sizes;

// Every radix first and last, lines that end inside a vector, and axes that are split.
static const sizes shapes[] = {{1, 1, 1},    {1, 1, 2},    {1, 3, 1},    {4, 1, 1},   {1, 1, 5},
                               {1, 1, 96},   {1, 1, 1350}, {1, 45, 50},  {6, 20, 15}, {1, 3, 640},
                               {1, 250, 36}, {270, 1, 2},  {1, 4320, 32}};

static long double complex direct_sum(sizes of, const double *re, const double *im, int64_t k) {
  const int64_t count = of.batch * of.rows * of.columns, layer = of.rows * of.columns;
  long double complex sum = 0;
  for (int64_t n = 0; n < count; n++) {
    const int64_t steps =
        (n / layer) * (k / layer) * layer +
        (n / of.columns % of.rows) * (k / of.columns % of.rows) * of.batch * of.columns +
        (n % of.columns) * (k % of.columns) * of.batch * of.rows;
    const double angle = -2 * M_PI * (double)(steps % count) / (double)count;
    sum += (long double complex)((re[n] + (double complex)I * im[n]) *
                                 cexp((double complex)I * angle));
  }
  return sum;
}

TEST(agrees_with_the_direct_sum) {
  for (tws_type type = TWS_F64; type <= TWS_F32; type++) {
    for (const sizes *of = shapes; of < shapes + LENGTH(shapes); of++) {
      const int64_t count = of->batch * of->rows * of->columns;
      const tws_shape shape = tws_batch(type, of->batch, of->rows, of->columns);
      const double *re = draw(new_streams(64), tws_normal(0, 1), type, 2 * count), *im = re + count;
      tws_array *real = new_array(shape, re), *imaginary = new_array(shape, im);
      OK(tws_fft(real, imaginary));
      const double *found_re = doubles_of(real), *found_im = doubles_of(imaginary),
                   bound = 30 * epsilon_of(type) * sqrt((double)count);
      for (int64_t k = count - 1; k >= 0; k -= 1 + count * count / 1000003) {
        const long double complex truth = direct_sum(*of, re, im, k);
        NEAR(found_re[k], (double)creall(truth), bound);
        NEAR(found_im[k], (double)cimagl(truth), bound);
      }
      // Going back checks the values that the sums above passed over.
      OK(tws_fft(imaginary, real));
      found_re = doubles_of(real);
      found_im = doubles_of(imaginary);
      for (int64_t n = 0; n < count; n++) {
        NEAR(found_re[n] / (double)count, re[n], 40 * epsilon_of(type));
        NEAR(found_im[n] / (double)count, im[n], 40 * epsilon_of(type));
      }
    }
  }
}

TEST(lengths_are_the_next_products_of_2_3_and_5) {
  for (int64_t length = 2000, next = 2000; length > -2; length--) {
    int64_t rest = length;
    for (int64_t factor = 2; factor <= 5; factor++)
      while (rest > 0 && rest % factor == 0)
        rest /= factor;
    if (rest == 1) next = length;
    assert_int_equal(tws_fft_length(length), next);
  }
}

TEST(refuses_what_it_cannot_transform) {
  tws_array *seven = new_array(tws_matrix(TWS_F64, 2, 7), NULL),
            *eight = new_array(tws_matrix(TWS_F64, 2, 8), NULL);
  REFUSED(tws_fft(seven, new_array(tws_matrix(TWS_F64, 2, 7), NULL)), TWS_ERROR_ARGUMENT,
          "next is 8");
  REFUSED(tws_fft(eight, seven), TWS_ERROR_ARGUMENT, "imaginary is 1 x 2 x 7");
  REFUSED(tws_fft(eight, eight), TWS_ERROR_ARGUMENT, "same array");
  REFUSED(tws_fft(eight, new_array(tws_matrix(TWS_F32, 2, 8), NULL)), TWS_ERROR_ARGUMENT, "f32");
  REFUSED(tws_fft(eight, new_array((tws_shape){TWS_F64, 1, 2, 8, 9}, NULL)), TWS_ERROR_ARGUMENT,
          "padding");
}

MAIN(CASE(agrees_with_the_direct_sum), CASE(lengths_are_the_next_products_of_2_3_and_5),
     CASE(refuses_what_it_cannot_transform))
