// The table of distributions. A new one is a file in kernels/distributions and a row here: the
// backends, the command and the cross-validation all work from this table.
#include "inversion.h"

// clang-format off
#define REQUIRED ((double)NAN)
#define REAL(name, usual, low, high) {name, TWS_PARAMETER_REAL, usual, low, high}
#define ANY(name, usual) REAL(name, usual, -1e300, 1e300)
#define POSITIVE(name, usual) REAL(name, usual, 1e-300, 1e300)
#define INTEGER(name, low, high) {name, TWS_PARAMETER_INTEGER, REQUIRED, low, high}
#define VECTOR(name, high) {name, TWS_PARAMETER_VECTOR, REQUIRED, 0, high}
#define MATRIX(name) {name, TWS_PARAMETER_MATRIX, REQUIRED, -1e300, 1e300}

// An example's parameters: a real, an integer or a list.
#define R(number) {.value = (number)}
#define N(number) {.integer = (number)}
#define LIST(...) {.values = (const double[]){__VA_ARGS__}, .count = sizeof((const double[]){__VA_ARGS__}) / sizeof(double)}
#define WITH(...) {.parameters = {__VA_ARGS__}}
#define EXAMPLES(...) .examples = (const tws_distribution[]){__VA_ARGS__}, \
                      .example_count = sizeof((const tws_distribution[]){__VA_ARGS__}) / sizeof(tws_distribution)
#define SCALE LIST(2, 0.5, -0.3, 0.5, 1, 0.2, -0.3, 0.2, 1.5)

// REALS(kernel, ...) has an f64 and an f32 kernel; WHOLES(kernel, its precision, ...) has one.
#define FAMILIES(REALS, WHOLES) \
  WHOLES(bits, 32, .cost = 0.4, .info = {"bits", "the generator's own words", TWS_I32, EXAMPLES(WITH(R(0)))}) \
  REALS(uniform, .has_fine = true, .cost = 0.5, .is_inversion = true, .check = tws_uniform_check, .info = {"uniform", "uniform between min and max", TWS_F64, \
        {ANY("min", 0), ANY("max", 1)}, EXAMPLES(WITH(R(-1), R(2.3)))}) \
  REALS(normal, .inversion = &tws_normal_inversion, .has_fine = true, .cost = 1.5, .paired = true, .info = {"normal", "normal", TWS_F64, \
        {ANY("mean", 0), REAL("sd", 1, 0, 1e300)}, EXAMPLES(WITH(R(0.1), R(3)))}) \
  REALS(exponential, .inversion = &tws_exponential_inversion, .has_fine = true, .cost = 1.3, .info = {"exponential", "exponential", TWS_F64, \
        {POSITIVE("rate", 1)}, EXAMPLES(WITH(R(0.7)))}) \
  REALS(lognormal, .inversion = &tws_lognormal_inversion, .cost = 5, .info = {"lognormal", "the exponential of a normal", TWS_F64, \
        {ANY("meanlog", 0), REAL("sdlog", 1, 0, 1e300)}, EXAMPLES(WITH(R(0.5), R(2)))}) \
  REALS(gamma, .inversion = &tws_gamma_inversion, .cost = 7, .info = {"gamma", "gamma", TWS_F64, \
        {POSITIVE("shape", REQUIRED), POSITIVE("rate", 1)}, EXAMPLES(WITH(R(2.5), R(3)), WITH(R(0.02), R(1)))}) \
  REALS(beta, .inversion = &tws_beta_inversion, .cost = 15, .info = {"beta", "beta", TWS_F64, \
        {POSITIVE("a", REQUIRED), POSITIVE("b", REQUIRED)}, EXAMPLES(WITH(R(2), R(5)), WITH(R(0.01), R(0.3)))}) \
  REALS(chisq, .inversion = &tws_chisq_inversion, .cost = 7, .info = {"chisq", "chi-squared", TWS_F64, \
        {POSITIVE("df", REQUIRED)}, EXAMPLES(WITH(R(3)))}) \
  REALS(t, .inversion = &tws_t_inversion, .cost = 12, .info = {"t", "Student's t", TWS_F64, \
        {POSITIVE("df", REQUIRED)}, EXAMPLES(WITH(R(5)), WITH(R(0.8)))}) \
  REALS(cauchy, .inversion = &tws_cauchy_inversion, .cost = 2, .info = {"cauchy", "Cauchy", TWS_F64, \
        {ANY("location", 0), POSITIVE("scale", 1)}, EXAMPLES(WITH(R(1), R(0.3)))}) \
  REALS(invgauss, .inversion = &tws_invgauss_inversion, .cost = 9, .check = tws_invgauss_check, .info = {"invgauss", "inverse Gaussian", TWS_F64, \
        {POSITIVE("mean", REQUIRED), POSITIVE("shape", REQUIRED)}, EXAMPLES(WITH(R(1.5), R(2.25)), WITH(R(1e8), R(2.25)))}) \
  WHOLES(integer, 32, .cost = 3, .shape = tws_integer_shape, .pack = tws_integer_pack, \
        .info = {"integer", "whole numbers from min to max, both included", TWS_I64, \
        {INTEGER("min", -0x1p63, 0x1p63), INTEGER("max", -0x1p63, 0x1p63)}, \
        EXAMPLES(WITH(N(1), N(6)), WITH(N(0), N(800000000)), WITH(N(-7), N(3000000000000)))}) \
  WHOLES(poisson, 64, .cost = 20, .info = {"poisson", "Poisson", TWS_I64, \
        {REAL("mean", REQUIRED, 0, 1e15)}, EXAMPLES(WITH(R(3.5)), WITH(R(12.3)), WITH(R(1e14)))}) \
  WHOLES(binomial, 64, .cost = 30, .info = {"binomial", "binomial", TWS_I64, \
        {INTEGER("trials", 0, 1e15), REAL("p", REQUIRED, 0, 1)}, EXAMPLES(WITH(N(20), R(0.3)), WITH(N(1459), R(0.6)))}) \
  WHOLES(categorical, 64, .cost = 5, .shape = tws_categorical_shape, .pack = tws_categorical_pack, .extend = tws_categorical_guide, \
        .info = {"categorical", "a category, from 1, in proportion to its weight", TWS_I64, \
        {VECTOR("weights", 1e308)}, EXAMPLES(WITH(LIST(0.33, 0.34, 0, 0.33, 1)))}) \
  REALS(dirichlet, .cost = 15, .shape = tws_dirichlet_shape, .pack = tws_dirichlet_pack, \
        .info = {"dirichlet", "Dirichlet vectors", TWS_F64, \
        {VECTOR("alpha", 1e300)}, EXAMPLES(WITH(LIST(1, 0.5, 0, 3)), WITH(LIST(8e-5, 1e-5, 2e-5)))}) \
  REALS(mvnormal, .cost = 5, .shape = tws_mvnormal_shape, .pack = tws_mvnormal_pack, \
        .info = {"mvnormal", "multivariate normal vectors", TWS_F64, \
        {MATRIX("cov"), {"mean", TWS_PARAMETER_VECTOR, 0, -1e300, 1e300}}, EXAMPLES(WITH(SCALE))}) \
  REALS(wishart, .cost = 8, .shape = tws_wishart_shape, .pack = tws_wishart_pack, \
        .info = {"wishart", "Wishart matrices", TWS_F64, \
        {POSITIVE("df", REQUIRED), MATRIX("scale")}, EXAMPLES(WITH(R(3.5), SCALE))}) \
  REALS(wishart, .cost = 8, .shape = tws_invwishart_shape, .pack = tws_wishart_pack, \
        .info = {"invwishart", "inverse Wishart matrices", TWS_F64, \
        {POSITIVE("df", REQUIRED), MATRIX("scale")}, EXAMPLES(WITH(R(6), SCALE))}) \
  WHOLES(subset, 32, .cost = 2, .fixed = true, .shape = tws_subset_shape, \
        .info = {"subset", "k of 1..n without replacement, in the order drawn", TWS_I64, \
        {INTEGER("n", 1, 0x1p62), INTEGER("k", 1, 0x1p31)}, \
        EXAMPLES(WITH(N(49), N(6)), WITH(N(50), N(50)), WITH(N(1000000000000), N(10)))}) \
  WHOLES(table, 64, .cost = 15, .fixed = true, .shape = tws_table_shape, .pack = tws_table_pack, \
        .info = {"table", "tables with these row and column totals", TWS_I64, \
        {VECTOR("rows", 2147483647), VECTOR("cols", 2147483647)}, \
        EXAMPLES(WITH(LIST(30, 0, 4, 91), LIST(50, 2, 73)), WITH(LIST(300, 90000), LIST(5000, 7, 85293)))})

#define DECLARE_REALS(name, ...) TWS_DECLARE_KERNEL(tws_fill_##name, 64); TWS_DECLARE_KERNEL(tws_fill_##name, 32);
#define DECLARE_WHOLES(name, bits, ...) TWS_DECLARE_KERNEL(tws_fill_##name, bits);
FAMILIES(DECLARE_REALS, DECLARE_WHOLES)

#define ROW_OF_REALS(name, ...) {.kernels = {TWS_KERNEL_OF(tws_fill_##name, 64, NULL), TWS_KERNEL_OF(tws_fill_##name, 32, NULL)}, __VA_ARGS__},
#define ROW_OF_WHOLES(name, bits, ...) {.kernels = {TWS_KERNEL_OF(tws_fill_##name, bits, NULL)}, __VA_ARGS__},
static const tws_family_row rows[] = {FAMILIES(ROW_OF_REALS, ROW_OF_WHOLES)};
// clang-format on

const tws_family *tws_family_at(int64_t index) {
  return index >= 0 && index < TWS_LENGTH(rows) ? &rows[index].info : NULL;
}

tws_status tws_family_find(const char *name, const tws_family_row **family) {
  TWS_REQUIRE(name, "distribution.family is NULL");
  // The packages pass the table's own names, which spares their small calls the comparing of text.
  for (*family = rows; *family < rows + TWS_LENGTH(rows); ++*family)
    if ((*family)->info.name == name) return TWS_OK;
  for (*family = rows; *family < rows + TWS_LENGTH(rows); ++*family)
    if (strcmp((*family)->info.name, name) == 0) return TWS_OK;
  return TWS_FAIL(TWS_ERROR_ARGUMENT, "there is no distribution '%s'", name);
}
