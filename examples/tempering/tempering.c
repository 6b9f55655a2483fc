// Parallel tempering as a sampler and as an optimiser. Usage: tempering [BACKEND]
#include "../must.h"
#include "targets.h"

enum { LADDERS = 128, DRAWS = 100 };

static void sample_five_modes(tws_context *context, tws_streams *streams) {
  static double points[LADDERS * DRAWS][2];
  tws_array *centres, *draws;
  must(tws_array_create(context, tws_vector(TWS_F64, 10), &centres));
  must(tws_array_write(centres, five_centres));
  must(tws_array_create(context, tws_batch(TWS_F64, LADDERS, DRAWS, 2), &draws));
  const tws_target target = {&five_modes_kernel, 2, (const double[]){0, 0}, centres};
  const tws_tempering_options options = {
      .replicas = 6, .lowest_beta = 0.005, .step = 0.1, .warmup = 5000, .draws = draws};
  double best[2];
  tws_tempering_result result;
  must(tws_tempering_run(streams, &target, 20000, &options, best, &result));
  must(tws_array_read(draws, points));

  int32_t counts[5] = {0};
  for (int32_t i = 0; i < LADDERS * DRAWS; i++)
    counts[nearest_centre(points[i])]++;
  for (int64_t mode = 0; mode < 5; mode++)
    printf("mode at (%4.1f, %3.1f): %.3f of the draws\n", five_centres[2 * mode],
           five_centres[2 * mode + 1], (double)counts[mode] / (LADDERS * DRAWS));
  for (int32_t r = 0; r < 5; r++)
    printf("replica %d: accepts %.3f, swaps with the next %.3f\n", r, result.acceptance[r],
           result.swaps[r]);
  tws_array_destroy(centres);
  tws_array_destroy(draws);
}

int main(int count, char **words) {
  tws_context *context;
  tws_streams *streams;
  must(tws_context_create(count > 1 ? words[1] : NULL, NULL, &context));
  must(tws_streams_create(context, NULL, LADDERS, &streams));
  sample_five_modes(context, streams);

  double best;
  tws_tempering_result result;
  must(tws_tempering_run(streams, &(tws_target){&ripples_kernel, 1, (const double[]){50}, NULL},
                         20000, &(tws_tempering_options){.step = 1}, &best, &result));
  printf("the ripples are least at %.5f, where they are %.5f\n", best, -result.best_log_density);
  tws_streams_destroy(streams);
  tws_context_destroy(context);
  return 0;
}
