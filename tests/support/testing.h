// What the cmocka programs share. Each takes its backend as its argument.
#ifndef TWS_TESTS_TESTING_H
#define TWS_TESTS_TESTING_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>
#include <twinstream/models.h>

extern tws_context *context;
extern const char *backend;

#define LENGTH(array) ((int64_t)(sizeof(array) / sizeof((array)[0])))
#define LIST(...) ((const double[]){__VA_ARGS__})

// Failing does not return; saying so spares the analyser false trails.
#define EXPECT(condition, ...)                                                                     \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      fail_msg(__VA_ARGS__);                                                                       \
      abort();                                                                                     \
    }                                                                                              \
  } while (0)
#define OK(call) EXPECT((call) == TWS_OK, "%s: %s", #call, tws_error_message())
#define REFUSED(call, status, words)                                                               \
  EXPECT((call) == (status) && strstr(tws_error_message(), words),                                 \
         "%s: expected '%s', and the latest message is '%s'", #call, words, tws_error_message())
#define NEAR(actual, expected, tolerance)                                                          \
  EXPECT(fabs((actual) - (expected)) <= (tolerance), "%s is %.17g, not within %.3g of %.17g",      \
         #actual, (double)(actual), (double)(tolerance), (double)(expected))

// Whatever these make is released when the test ends.
void *scratch(int64_t count, size_t size);
#define NEW(type, count) ((type *)scratch(count, sizeof(type)))
tws_context *open_context(const char *name, tws_context_options options);
tws_streams *own(tws_streams *streams);
tws_streams *streams_on(tws_context *where, int64_t count);
tws_streams *new_streams(int64_t count);
// Filled from doubles, unless `values` is NULL.
tws_array *array_on(tws_context *where, tws_shape shape, const double *values);
tws_array *new_array(tws_shape shape, const double *values);
tws_array *wrapped(tws_context *where, tws_shape shape, void *values);
double *doubles_of(const tws_array *array);
tws_state *states_of(const tws_streams *streams);
// `count` values of any type, as doubles.
double *draw(tws_streams *streams, tws_distribution distribution, tws_type type, int64_t count);
// A name in a folder that is removed when the program ends.
const char *temporary_path(const char *name);

bool same_states(const tws_streams *a, const tws_streams *b);
bool unmoved(const tws_streams *streams);
bool same_bits(const tws_array *a, const tws_array *b);
double epsilon_of(tws_type type);
// The error in units of the last place of `type`.
double ulps(double value, long double truth, tws_type type);

typedef struct {
  double *values;
  char (*labels)[64]; // the first cell of each row
  int64_t rows, columns;
} csv;

// A plain file under the project's root. A header is skipped; text reads as NaN.
csv read_csv(const char *path);

int release_all(void **state);
void begin_tests(int count, char **words);
int end_tests(int failures);

#define TEST(name) static void name(void **state)
#define CASE(name) cmocka_unit_test_teardown(name, release_all)
#define MAIN(...)                                                                                  \
  int main(int count, char **words) {                                                              \
    const struct CMUnitTest tests[] = {__VA_ARGS__};                                               \
    begin_tests(count, words);                                                                     \
    return end_tests(cmocka_run_group_tests(tests, NULL, NULL));                                   \
  }

#endif
