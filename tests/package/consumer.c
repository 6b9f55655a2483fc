// Fisher's tea-tasting table, whose exact p-value is 34/70.
#include <stdio.h>
#include <twinstream/draw.h>
#include <twinstream/twinstream.h>

int main(void) {
  tws_context *context;
  tws_streams *streams;
  tws_fisher_result result;
  const int64_t counts[] = {3, 1, 1, 3};
  if (tws_context_create("cpu", NULL, &context) ||
      tws_streams_create(context, NULL, 1024, &streams) ||
      tws_fisher_test(streams, (tws_counts){counts, 2, 2}, 100000, NULL, &result)) {
    fprintf(stderr, "%s\n", tws_error_message());
    return 1;
  }
  printf("twinstream %s: p = %.4f\n", tws_version(), result.p_value);
  tws_streams_destroy(streams);
  tws_context_destroy(context);
  return tws_abs(result.p_value - 34.0 / 70) > 4 * result.std_error;
}
