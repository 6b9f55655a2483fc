// Opening a device: failing calls, the self-check, `auto`, the program cache and adopted queues.
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <glob.h>
#include <unistd.h>

#include "injection.h"
#include "testing.h"

// Returns how many programs had to be compiled.
static int64_t open_and_close(void) {
  tws_context *opened;
  const int64_t before = inject.compiled;
  OK(tws_context_create(backend, NULL, &opened));
  tws_context_destroy(opened);
  return inject.compiled - before;
}

TEST(the_cache_survives_damage) {
  setenv("TWINSTREAM_CACHE", temporary_path("cache/programs"), 1);
  assert_int_equal(open_and_close(), 2);
  assert_int_equal(open_and_close(), 0);
  glob_t entries;
  assert_true(glob(temporary_path("cache/programs/*"), 0, NULL, &entries) == 0 &&
              entries.gl_pathc == 2);
  FILE *file = fopen(entries.gl_pathv[0], "r+");
  EXPECT(file && fseek(file, 100, SEEK_SET) == 0 && fputs("damage", file) > 0 && fclose(file) == 0,
         "cannot damage the entry");
  assert_int_equal(truncate(entries.gl_pathv[1], 500), 0);
  globfree(&entries);
  assert_int_equal(open_and_close(), 2);
  assert_int_equal(open_and_close(), 0);
}

// A fault that the library can go round, as in the cache, may end in a context that works.
static void fail_each_call(cl_command_queue queue) {
  int64_t refusals = 0, turn = 0;
  do {
    tws_context *opened;
    const int64_t held = inject.held;
    inject.failed = NULL;
    inject.countdown = ++turn;
    const tws_status status = queue ? tws_context_adopt(queue, NULL, &opened)
                                    : tws_context_create(backend, NULL, &opened);
    inject.countdown = 0;
    refusals += status != TWS_OK;
    assert_true((status == TWS_OK) == (opened != NULL));
    tws_context_destroy(opened);
    EXPECT(inject.held == held, "opening leaks when %s fails", inject.failed);
    // Past the queue's own calls, adopting is as opening.
  } while (inject.failed && (!queue || turn < 20));
  assert_true(refusals > 15);
}

TEST(each_call_of_opening_fails_in_turn) {
  tws_opencl_handles handles;
  OK(tws_context_opencl(context, &handles));
  fail_each_call(NULL);
  fail_each_call(handles.queue);
}

TEST(auto_takes_only_a_sound_gpu) {
  unsetenv("TWINSTREAM_BACKEND");
  // With this set, `auto` looks for devices even on a machine without GPU device files.
  setenv("OCL_ICD_VENDORS", "/etc/OpenCL/vendors", 0);
  const bool on_cpu = strcmp(tws_context_device(context)->kind, "cpu") == 0;
  if (on_cpu)
    assert_string_equal(tws_context_device(open_context("auto", (tws_context_options){0}))->backend,
                        "cpu");
  inject.claims_to_be_gpu = true;
  assert_string_equal(tws_context_device(open_context("auto", (tws_context_options){0}))->kind,
                      "gpu");
  assert_string_equal(
      tws_context_device(open_context("auto", (tws_context_options){.job_lanes = 16}))->backend,
      "cpu");
  inject.flips_bits = true;
  tws_context *refused;
  REFUSED(tws_context_create(backend, &(tws_context_options){.no_cache_writes = 1}, &refused),
          TWS_ERROR_DEVICE, "failed the self-check");
  assert_non_null(strstr(tws_error_message(), tws_context_device(context)->name));
  assert_string_equal(tws_context_device(open_context("auto", (tws_context_options){0}))->backend,
                      "cpu");
  inject.flips_bits = inject.claims_to_be_gpu = false;
}

TEST(an_adopted_queue_shares_its_buffers) {
  tws_opencl_handles handles;
  tws_context *adopted;
  tws_opencl_buffer buffer;
  double values[8];
  OK(tws_context_opencl(context, &handles));
  OK(tws_context_adopt(handles.queue, NULL, &adopted));
  tws_array *out = array_on(adopted, tws_vector(TWS_F64, 8), NULL);
  OK(tws_sample(streams_on(adopted, 4), tws_normal(0, 1), NULL, out));
  OK(tws_array_opencl_buffer(out, &buffer));
  assert_int_equal(
      clEnqueueReadBuffer(handles.queue, buffer, CL_TRUE, 0, sizeof values, values, 0, NULL, NULL),
      CL_SUCCESS);
  assert_memory_equal(values, draw(new_streams(4), tws_normal(0, 1), TWS_F64, 8), sizeof values);
  tws_context_destroy(adopted);
}

TEST(a_kernel_that_does_not_compile) {
  const tws_kernel broken = {
      "broken", "TWS_KERNEL(broken, long) { no_such_function(); }", TWS_F32, {0}};
  tws_streams *streams = new_streams(4);
  const tws_kernel_job job = {
      .arguments = &(int64_t){0}, .argument_size = 8, .streams = streams, .lanes = 4};
  REFUSED(tws_kernel_run(context, &broken, &job), TWS_ERROR_DEVICE, "no_such_function");
  assert_true(unmoved(streams));
}

MAIN(CASE(the_cache_survives_damage), CASE(each_call_of_opening_fails_in_turn),
     CASE(auto_takes_only_a_sound_gpu), CASE(an_adopted_queue_shares_its_buffers),
     CASE(a_kernel_that_does_not_compile))
