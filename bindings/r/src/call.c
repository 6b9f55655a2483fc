// Calling the library: errors, interrupts, progress and memory.
#include "glue.h"

#include <setjmp.h>

#include "clock.h"

// Seconds between looks at R's interrupts, and bytes of the library's between collections.
#define REPORT_INTERVAL 0.05
#define COLLECTION_INTERVAL 2e8

// R has one thread, and so one call at a time.
static struct {
  tws_context *context;
  tws_array *arrays[TWS_MAX_PARAMETERS + 1];
  int32_t array_count;
  double started, next_report, reported;
  bool in_report, jump_held;
} call;
static SEXP held_jump;

void prepare_calls(void) {
  R_PreserveObject(held_jump = R_MakeUnwindCont());
}

static SEXP report_to_r(void *unused) {
  R_CheckUserInterrupt();
  SEXP name = PROTECT(Rf_mkString("twinstream")), package = PROTECT(R_FindNamespace(name));
  SEXP fraction = PROTECT(Rf_ScalarReal(call.reported)),
       seconds = PROTECT(Rf_ScalarReal(seconds_now() - call.started));
  Rf_eval(PROTECT(Rf_lang3(Rf_install("report_progress"), fraction, seconds)), package);
  UNPROTECT(5);
  return R_NilValue;
}

static void hold_jump(void *back, Rboolean jumps) {
  if (jumps) longjmp(*(jmp_buf *)back, 1);
}

static int report(double fraction, void *unused) {
  const double now = seconds_now();
  if (call.jump_held || (now < call.next_report && (fraction < 1 || call.reported >= 1)))
    return call.jump_held;
  call.reported = fraction;
  call.in_report = true;
  jmp_buf back;
  if (setjmp(back) == 0)
    R_UnwindProtect(report_to_r, NULL, hold_jump, &back, held_jump);
  else
    call.jump_held = true;
  call.in_report = false;
  // Counted from here, so that a slow progress function leaves time for the work.
  call.next_report = seconds_now() + REPORT_INTERVAL;
  return call.jump_held;
}

void require_idle(void) {
  if (call.in_report)
    Rf_errorcall(R_NilValue,
                 "a progress function or a handler cannot use twinstream within its call");
}

static void release_arrays(void) {
  while (call.array_count > 0)
    tws_array_destroy(call.arrays[--call.array_count]);
}

// Arrays are left over if R ran out of memory before the last call's end.
tws_context *begin_call(tws_context *context) {
  require_idle();
  release_arrays();
  call.started = seconds_now();
  call.next_report = call.started + REPORT_INTERVAL;
  call.reported = 0;
  tws_context_set_progress(context, report, NULL);
  return call.context = context;
}

// If this fails, the library refuses the NULL array.
tws_array *wrap(tws_shape shape, void *values) {
  tws_array **array = &call.arrays[call.array_count++];
  tws_array_wrap(call.context, shape, values, array);
  return *array;
}

void end_call(tws_status status) {
  tws_context_set_progress(call.context, NULL, NULL);
  release_arrays();
  if (call.jump_held) {
    call.jump_held = false;
    R_ContinueUnwind(held_jump);
  }
  must(status);
}

void must(tws_status status) {
  if (status != TWS_OK) Rf_errorcall(R_NilValue, "%s", tws_error_message());
}

void expect_memory(double bytes) {
  static double since_collection;
  if ((since_collection += bytes) < COLLECTION_INTERVAL) return;
  since_collection = 0;
  R_gc();
}

SEXP new_pointer(R_CFinalizer_t finalizer) {
  SEXP pointer = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
  R_RegisterCFinalizer(pointer, finalizer);
  UNPROTECT(1);
  return pointer;
}
