// Calling the library: errors, warnings, interrupts, progress and memory.
#include "glue.h"

#include <setjmp.h>

#include "clock.h"

// Seconds between looks at R's interrupts, and bytes of the library's between collections.
#define REPORT_INTERVAL 0.05
#define COLLECTION_INTERVAL 2e8

// R has one thread, and so one call at a time.
static struct {
  tws_job job; // where the call runs
  tws_array *arrays[TWS_MAX_PARAMETERS + 1];
  int32_t array_count;
  double started, next_report, reported;
  bool in_report, jump_held;
} call;
static SEXP held_jump;
static SEXP pending; // its tail lists the warnings that are not yet raised, newest first

void prepare_calls(void) {
  R_PreserveObject(held_jump = R_MakeUnwindCont());
  R_PreserveObject(pending = Rf_list1(R_NilValue));
}

SEXP evaluate(SEXP expression) {
  PROTECT(expression);
  SEXP name = PROTECT(Rf_mkString("twinstream")), package = PROTECT(R_FindNamespace(name));
  SEXP result = Rf_eval(expression, package);
  UNPROTECT(3);
  return result;
}

static SEXP report_to_r(void *unused) {
  R_CheckUserInterrupt();
  SEXP fraction = PROTECT(Rf_ScalarReal(call.reported)),
       seconds = PROTECT(Rf_ScalarReal(seconds_now() - call.started));
  evaluate(Rf_lang3(Rf_install("report_progress"), fraction, seconds));
  UNPROTECT(2);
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

// Arrays and a job are left over if R ran out of memory before the last call's end.
static const tws_job *begin(tws_context *context, tws_streams *streams, tws_cost cost) {
  require_idle();
  release_arrays();
  tws_job_end(&call.job, TWS_ERROR_CANCELLED);
  call.started = seconds_now();
  call.next_report = call.started + REPORT_INTERVAL;
  call.reported = 0;
  call.job = tws_job_begin(context, streams, cost);
  tws_context_set_progress(call.job.context, report, NULL);
  return &call.job;
}

tws_context *begin_call(tws_context *context) {
  return begin(context, NULL, (tws_cost){0})->context;
}

const tws_job *begin_job(SEXP arguments, tws_cost cost) {
  return begin(context_of(arguments), streams_of(arguments), cost);
}

const tws_job *begin_streams_job(tws_streams *streams, tws_cost cost) {
  return begin(tws_streams_context(streams), streams, cost);
}

// If this fails, the library refuses the NULL array.
tws_array *wrap(tws_shape shape, void *values) {
  tws_array **array = &call.arrays[call.array_count++];
  tws_array_wrap(call.job.context, shape, values, array);
  return *array;
}

void abandon_call(void) {
  tws_context_set_progress(call.job.context, NULL, NULL);
  release_arrays();
  tws_job_end(&call.job, TWS_ERROR_CANCELLED);
}

void end_call(tws_status status) {
  tws_context_set_progress(call.job.context, NULL, NULL);
  release_arrays();
  status = tws_job_end(&call.job, status);
  if (call.jump_held) {
    call.jump_held = false;
    R_ContinueUnwind(held_jump);
  }
  must(status);
}

static SEXP message_fields(const tws_message *message) {
  builder fields = new_list(), details = new_list();
  for (int32_t i = 0; i < TWS_MAX_DETAILS && message->details[i].name; i++)
    add_number(&details, message->details[i].name, message->details[i].value);
  add(&fields, "details", named_list(&details));
  add(&fields, "message", Rf_mkString(message->text));
  add(&fields, "kind", Rf_mkString(tws_message_kind_name(message->kind)));
  return named_list(&fields);
}

static void collect(const tws_message *message, void *unused) {
  if (message->kind != TWS_MESSAGE_NOTE)
    SETCDR(pending, Rf_cons(message_fields(message), CDR(pending)));
}

const tws_listener listener = {collect, NULL};

SEXP must(tws_status status) {
  if (status == TWS_OK && Rf_isNull(CDR(pending))) return R_NilValue;
  SEXP function = Rf_install("raise_messages"), warnings = PROTECT(CDR(pending));
  SETCDR(pending, R_NilValue);
  SEXP texts = evaluate(
      Rf_lang3(function, warnings, status == TWS_OK ? R_NilValue : message_fields(tws_error())));
  UNPROTECT(1);
  return texts;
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
