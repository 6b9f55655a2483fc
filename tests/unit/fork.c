// After fork the CPU backend works, and OpenCL is refused. Neither may hang.
#include <sys/wait.h>
#include <unistd.h>

#include "testing.h"

enum { COUNT = 400000, POINTS = 3000, ORDER = 600 };

typedef struct {
  double last_normal, loglik[2];
} results;

// Each of these uses threads: a kernel, a search on the host, and OpenBLAS.
static bool compute(tws_context *where, results *out) {
  static double z[COUNT];
  tws_streams *streams = NULL;
  const tws_matern set = {0.5, 1, 1, 1, 1, 0};
  const tws_observations many = {tws_point_list(z, z + POINTS, POINTS), z + 2L * POINTS},
                         few = {tws_point_list(z, z + ORDER, ORDER), z + 2L * ORDER};
  const bool done = !tws_streams_create(where, NULL, 4096, &streams) &&
                    !tws_sample_f64(streams, tws_normal(0, 1), COUNT, z) &&
                    !tws_field_loglik(where, &many, &set, 1, &(tws_field_options){.neighbours = 10},
                                      out->loglik) &&
                    !tws_field_loglik(where, &few, &set, 1, NULL, out->loglik + 1);
  out->last_normal = z[COUNT - 1];
  tws_streams_destroy(streams);
  return done;
}

static bool repeats(tws_context *where, const results *parent) {
  results child;
  return compute(where, &child) && child.last_normal == parent->last_normal &&
         child.loglik[0] == parent->loglik[0] && fabs(child.loglik[1] - parent->loglik[1]) < 1e-8;
}

// The child gets 0, and an alarm in case it hangs.
static pid_t start_child(void) {
  const pid_t child = fork();
  if (child == 0) alarm(60);
  return child;
}

static void expect_success(pid_t child) {
  int status;
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_int_equal(status, 0);
}

TEST(the_cpu_backend_works_in_a_child) {
  tws_context *old = open_context("cpu", (tws_context_options){.threads = 2}), *fresh;
  results parent = {0};
  assert_true(compute(old, &parent));
  const pid_t child = start_child();
  if (child == 0)
    _exit(!(repeats(old, &parent) &&
            !tws_context_create("cpu", &(tws_context_options){.threads = 2}, &fresh) &&
            repeats(fresh, &parent)));
  expect_success(child);
  assert_true(repeats(old, &parent));
}

TEST(another_librarys_parallel_loop_works_in_a_child) {
  results parent;
  assert_true(compute(open_context("cpu", (tws_context_options){.threads = 2}), &parent));
  const pid_t child = start_child();
  if (child == 0) {
    int32_t threads = 0;
#pragma omp parallel num_threads(2) reduction(+ : threads)
    threads++;
    _exit(threads != 2);
  }
  expect_success(child);
}

static bool is_refused(tws_status status) {
  return status == TWS_ERROR_UNAVAILABLE && strstr(tws_error_message(), "forked");
}

TEST(opencl_is_refused_in_a_child) {
  if (strcmp(backend, "cpu") == 0) skip();
  tws_streams *streams = new_streams(2);
  const pid_t child = start_child();
  if (child == 0) {
    tws_context *fresh;
    tws_state states[2];
    double z[2];
    int64_t devices;
    const bool refused = is_refused(tws_sample_f64(streams, tws_normal(0, 1), 2, z)) &&
                         is_refused(tws_streams_read(streams, states)) &&
                         is_refused(tws_context_create(backend, NULL, &fresh)) &&
                         !tws_device_list(0, NULL, &devices) && devices == 1;
    tws_streams_destroy(streams);
    tws_context_destroy(context);
    _exit(!refused);
  }
  expect_success(child);
  assert_true(unmoved(streams));
}

MAIN(CASE(the_cpu_backend_works_in_a_child), CASE(another_librarys_parallel_loop_works_in_a_child),
     CASE(opencl_is_refused_in_a_child))
