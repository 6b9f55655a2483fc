// Times one of the library's jobs, or the release's.
// Usage: ours JOB BACKEND THREADS ISA TYPE STREAMS SIZE [GENERATOR]
#include <stdbool.h>
#include <twinstream/twinstream.h>

#include "timing.h"

static tws_context *context;
static tws_streams *streams;
static tws_distribution distribution;
static tws_array *out;
static tws_type type;
static int64_t size;
static double *values;
static int64_t counts[144];
static tws_counts table = {counts, 0, 0};
static tws_matern *sets;
static tws_points points;

static void must(tws_status status) {
  if (status == TWS_OK) return;
  fprintf(stderr, "%s\n", tws_error_message());
  exit(1);
}

static void sample(void) {
  must(tws_sample(streams, distribution, NULL, out));
}

static void sample_into_new_array(void) {
  must(tws_array_create(context, tws_vector(type, size), &out));
  sample();
  tws_array_destroy(out);
}

static void fisher(void) {
  tws_fisher_result result;
  must(tws_fisher_test(streams, table, size, NULL, &result));
}

static void matern(void) {
  must(tws_matern_covariance(&points, NULL, sets, out));
}

static void load_matrix(void) {
  must(tws_array_write(out, values));
}

static void cholesky(void) {
  must(tws_cholesky(out, &(tws_linalg_options){.exact = 1}, out, NULL));
}

static void loglik(void) {
  must(tws_field_loglik(context, &(tws_observations){points, values}, sets, size, NULL,
                        values + 200));
}

#ifndef RELEASE
static tws_array *imaginary;

static void transform(void) {
  must(tws_fft(out, imaginary));
}

// With the set-up, and two fields at a time into the same memory.
static void fft_fields(void) {
  const tws_grid grid = tws_grid_of(1, 1000, 1000, 1);
  const tws_matern set = tws_matern_set(1.5, 100);
  tws_embedding *embedding;
  must(tws_embedding_create(context, &grid, &set, NULL, &embedding));
  must(tws_array_create(context, tws_matrix(TWS_F64, size > 1 ? 2 : 1, 1000000), &out));
  for (int64_t done = 0; done < size; done += 2)
    must(tws_embedding_sample(embedding, streams, out));
  tws_array_destroy(out);
  tws_embedding_destroy(embedding);
}

// "fft-fields", or the transform alone: "fft-1" to "fft-3", by the number of axes.
static void time_fft(const char *job) {
  if (strcmp(job, "fft-fields") == 0) {
    report(NULL, fft_fields, (double)size);
    return;
  }
  const tws_shape shape = tws_batch(type, job[4] > '2' ? size : 1, job[4] > '1' ? size : 1, size);
  // Zeros stay zeros, where other values would overflow, and take as long.
  values = calloc((size_t)(shape.batch * shape.rows * size), sizeof *values);
  must(tws_array_create(context, shape, &out));
  must(tws_array_create(context, shape, &imaginary));
  must(tws_array_write(out, values));
  must(tws_array_write(imaginary, values));
  report(NULL, transform, 1);
}
#endif

// Takes every run of digits as a count, which is enough for our tables.
static void read_table(FILE *file) {
  int64_t cells = 0;
  for (int c, before = 0; (c = fgetc(file)) != EOF && cells <= 144; before = c) {
    if (c == '\n' && !table.columns) table.columns = cells;
    if (c < '0' || c > '9') continue;
    if (before < '0' || before > '9') cells++;
    if (cells <= 144) counts[cells - 1] = 10 * counts[cells - 1] + (c - '0');
  }
  table.rows = table.columns ? cells / table.columns : 0;
}

static void time_fields(const char *job) {
  const int64_t count = strcmp(job, "matern") == 0 ? size : 50;
  values = malloc((size_t)(2 * size + 200) * sizeof *values);
  sets = malloc((size_t)size * sizeof *sets);
  must(tws_sample_f64(streams, tws_uniform(0, 1),
                      3 * count < 2 * size + 200 ? 3 * count : 2 * count, values));
  for (int64_t i = 0; i < size; i++)
    sets[i] = strcmp(job, "loglik-grid") == 0
                  ? tws_matern_set(0.75 + 0.25 * (double)(i % 5), 0.2 + 1e-4 * (double)i)
                  : tws_matern_set(1.25 + 1e-4 * (double)i, 0.3);
  if (count != size) {
    points = tws_point_list(values + count, values + 2 * count, count);
    report(NULL, loglik, (double)size);
    return;
  }
  points = tws_point_list(values, values + count, count);
  must(tws_array_create(context, tws_matrix(type, size, size), &out));
  report(NULL, matern, (double)(size * size));
}

static void time_draws(const char *job) {
  const bool inverts = strncmp(job, "inverted-", 9) == 0;
  job += inverts ? 9 : 0;
  const int64_t width = strcmp(job, "subset") == 0 ? 6 : 1;
  distribution = width == 6                        ? tws_subset(49, 6)
                 : strcmp(job, "gamma") == 0       ? tws_gamma(2.5, 1)
                 : strcmp(job, "exponential") == 0 ? tws_exponential(1)
                                                   : tws_distribution_of(job, 0, 1);
#ifndef RELEASE
  if (inverts) distribution.method = TWS_METHOD_INVERSION;
#endif
  const tws_type own = width == 6 ? TWS_I64 : strcmp(job, "bits") == 0 ? TWS_I32 : type;
  must(tws_array_create(context, tws_matrix(own, size, width), &out));
  report(NULL, sample, (double)size);
}

int main(int count, char **words) {
  if (count < 8) return 2;
  const char *job = words[1];
  const tws_context_options options = {.threads = (int32_t)strtol(words[3], NULL, 10),
                                       .isa = strcmp(words[4], "avx2") == 0 ? TWS_ISA_AVX2
                                                                            : TWS_ISA_AUTO};
  type = strcmp(words[5], "f32") == 0 ? TWS_F32 : TWS_F64;
  size = strtoll(words[7], NULL, 10);
  must(tws_context_create(words[2], &options, &context));
  tws_creator *creator;
  must(tws_creator_create(
      NULL, &(tws_creator_options){.generator = count > 8 ? strtoll(words[8], NULL, 10) : 0},
      &creator));
  must(tws_streams_create(context, creator, strtoll(words[6], NULL, 10), &streams));
  FILE *file = strstr(job, ".csv") ? fopen(job, "r") : NULL;
  if (file) {
    read_table(file);
    fclose(file);
    report(NULL, fisher, (double)size);
  } else if (strcmp(job, "cholesky") == 0) {
    values = malloc((size_t)(size * size) * sizeof *values);
    fill_positive_definite(values, size);
    must(tws_array_create(context, tws_matrix(TWS_F64, size, size), &out));
    report(load_matrix, cholesky, 1);
  } else if (strcmp(job, "matern") == 0 || strncmp(job, "loglik", 6) == 0) {
    time_fields(job);
#ifndef RELEASE
  } else if (strncmp(job, "fft-", 4) == 0) {
    time_fft(job);
#endif
  } else if (strcmp(job, "new-normals") == 0) {
    distribution = tws_normal(0, 1);
    report(NULL, sample_into_new_array, (double)size);
  } else {
    time_draws(job);
  }
  return 0;
}
