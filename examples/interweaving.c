// Three Gibbs samplers for lambda in Y ~ N(X, 1), X ~ N(0, lambda^2), with a flat prior: centred,
// non-centred, and the two interwoven (Yu and Meng, 2011). Each chain is a stream in an OpenMP
// loop.
#include <twinstream/draw.h>
#include <twinstream/models.h>

#include "must.h"

enum { N = 1000, CHAINS = 4, WARMUP = 500, SWEEPS = 4000 };
enum { CENTRED = 1, NON_CENTRED = 2, INTERWEAVING = CENTRED | NON_CENTRED };

static double sweep(tws_stream *stream, const double *y, double lambda, int32_t sampler) {
  // X given lambda and Y. Both updates need only two sums over it.
  const double shrinkage = lambda * lambda / (1 + lambda * lambda), sd = sqrt(shrinkage);
  double squares = 0, products = 0;
  for (int32_t i = 0; i < N; i++) {
    const double x = tws_draw_normal(stream, tws_plan_normal(shrinkage * y[i], sd));
    squares += x * x;
    products += x * y[i];
  }
  if (sampler & CENTRED) lambda = sqrt(squares / tws_draw_chisq(stream, tws_plan_chisq(N - 1)));
  // Given X / lambda, lambda is a regression's slope. Its sign has no meaning.
  if (sampler & NON_CENTRED)
    lambda = fabs(tws_draw_normal(
        stream, tws_plan_normal(lambda * products / squares, lambda / sqrt(squares))));
  return lambda;
}

static tws_chain_summary run(tws_streams *streams, const double *y, double start, int32_t sampler) {
  static double draws[CHAINS][SWEEPS];
  uint32_t *states;
  must(tws_streams_cpu_states(streams, &states));
#pragma omp parallel for
  for (int32_t chain = 0; chain < CHAINS; chain++) {
    tws_stream stream = tws_stream_load(states, CHAINS, chain);
    double lambda = start;
    for (int32_t i = -WARMUP; i < SWEEPS; i++)
      draws[chain][i < 0 ? 0 : i] = lambda = sweep(&stream, y, lambda, sampler);
    tws_stream_store(states, CHAINS, chain, stream);
  }
  tws_array *array;
  tws_chain_summary summary;
  must(tws_array_wrap(tws_streams_context(streams), tws_batch(TWS_F64, CHAINS, SWEEPS, 1), draws,
                      &array));
  must(tws_chains_summarise(array, &summary));
  tws_array_destroy(array);
  return summary;
}

// Y ~ N(0, 1 + lambda^2), so the posterior is a one-dimensional integral.
static void print_exact(const double *y, double truth) {
  double squares = 0, moments[3] = {0};
  for (int32_t i = 0; i < N; i++)
    squares += y[i] * y[i];
  for (int32_t i = 0; i < 100000; i++) {
    const double lambda = (i + 0.5) * 1e-4, ratio = (1 + lambda * lambda) * N / squares;
    for (int32_t k = 0; k < 3; k++)
      moments[k] += pow(lambda, k) * exp(-N / 2.0 * (log(ratio) + 1 / ratio - 1));
  }
  const double mean = moments[1] / moments[0];
  printf("%-6g %-13s %8.5f %8.5f\n", truth, "exact", mean,
         sqrt(moments[2] / moments[0] - mean * mean));
}

int main(void) {
  static const char *const names[] = {"", "centred", "non-centred", "interweaving"};
  tws_context *context;
  tws_streams *streams;
  must(tws_context_create("cpu", NULL, &context));
  must(tws_streams_create(context, NULL, CHAINS, &streams));
  printf("%-6s %-13s %8s %8s %8s of %d\n", "lambda", "sampler", "mean", "sd", "ess",
         CHAINS * SWEEPS);
  for (int32_t i = 0; i < 2; i++) {
    double truth = i ? 6 : 0.3, y[N];
    must(tws_sample_f64(streams, tws_normal(0, sqrt(1 + truth * truth)), N, y));
    print_exact(y, truth);
    for (int32_t sampler = CENTRED; sampler <= INTERWEAVING; sampler++) {
      const tws_chain_summary summary = run(streams, y, truth, sampler);
      printf("%-6g %-13s %8.5f %8.5f %8.0f\n", truth, names[sampler], summary.mean, summary.sd,
             summary.ess);
    }
  }
  tws_streams_destroy(streams);
  tws_context_destroy(context);
  return 0;
}
