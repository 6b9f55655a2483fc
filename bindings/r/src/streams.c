// Streams, as external pointers that survive saveRDS and a trip to a worker.
//
// R saves a pointer as NULL, but saves the value that it protects. Ours protects a raw vector whose
// bytes are made only when they are read (ALTREP), and are then a state file's. So it is saved with
// the states of that moment, and comes back as plain bytes, from which the streams are made again.
#include "glue.h"

#include <R_ext/Altrep.h>
#include <Rversion.h>
#include <stdio.h>
#include <unistd.h>

#include "system/system.h"

static R_altrep_class_t state_class;

static tws_streams *streams_behind(SEXP state) {
  return R_ExternalPtrAddr(R_altrep_data1(state));
}

static R_xlen_t state_length(SEXP state) {
  return tws_streams_serialised_size(streams_behind(state));
}

// The bytes are kept until the streams are next used, since R asks for them many times as it saves.
static void *state_bytes(SEXP state, Rboolean writable) {
  if (Rf_isNull(R_altrep_data2(state))) {
    SEXP bytes = PROTECT(Rf_allocVector(RAWSXP, state_length(state)));
    require_idle();
    must(tws_streams_serialise(streams_behind(state), NULL, RAW(bytes)));
    R_set_altrep_data2(state, bytes);
    UNPROTECT(1);
  }
  return RAW(R_altrep_data2(state));
}

void prepare_streams(DllInfo *library) {
  state_class = R_make_altraw_class("streams_state", "twinstream", library);
  R_set_altrep_Length_method(state_class, state_length);
  R_set_altvec_Dataptr_method(state_class, state_bytes);
}

// The streams are about to be used, so any bytes that were made for saving them are dropped.
static tws_streams *streams_to_use(SEXP pointer) {
  if (R_ExternalPtrAddr(pointer)) R_set_altrep_data2(R_ExternalPtrProtected(pointer), R_NilValue);
  return R_ExternalPtrAddr(pointer);
}

tws_streams *streams_of(SEXP arguments) {
  SEXP pointer = entry(arguments, "streams");
  return Rf_isNull(pointer) ? NULL : streams_to_use(pointer);
}

static SEXP defaults; // the environment that holds each process's default; see default_streams.R

static SEXP default_key; // this process's name there, once it is known

static void forget_key(void) {
  default_key = NULL;
}

SEXP keep_defaults_in(SEXP arguments) {
  if (defaults)
    R_ReleaseObject(defaults);
  else
    tws_after_fork(forget_key);
  R_PreserveObject(defaults = arguments);
  return R_NilValue;
}

static SEXP value_in(SEXP environment, SEXP name) {
#if R_VERSION >= R_Version(4, 2, 0)
  return R_existsVarInFrame(environment, name) ? Rf_eval(name, environment) : R_NilValue;
#else
  SEXP value = Rf_findVarInFrame(environment, name);
  return value == R_UnboundValue ? R_NilValue : value;
#endif
}

static SEXP default_streams(void) {
  if (!default_key) {
    char name[32];
    snprintf(name, sizeof name, "streams %d", (int)getpid());
    default_key = Rf_install(name);
  }
  SEXP own = value_in(defaults, default_key), after = entry(own, "after");
  const bool watches = !Rf_isNull(after) || !Rf_isNull(entry(own, "unseeded"));
  if (watches && !R_compute_identical(after, value_in(R_GlobalEnv, R_SeedsSymbol), 0))
    return R_NilValue;
  return entry(own, "streams");
}

tws_streams *ready_streams(SEXP streams) {
  if (Rf_isNull(streams)) streams = default_streams();
  return TYPEOF(streams) == EXTPTRSXP && Rf_inherits(streams, "tws_streams")
             ? streams_to_use(streams)
             : NULL;
}

static void end_streams(SEXP pointer) {
  tws_streams_destroy(R_ExternalPtrAddr(pointer));
  R_ClearExternalPtr(pointer);
}

SEXP streams_new(SEXP arguments) {
  return R_MakeExternalPtr(NULL, R_NilValue, R_NilValue);
}

SEXP streams_are_open(SEXP arguments) {
  return Rf_ScalarLogical(R_ExternalPtrAddr(entry(arguments, "streams")) != NULL);
}

static void add_state(builder *list, const char *name, tws_state state) {
  double words[6];
  for (int32_t i = 0; i < 6; i++)
    words[i] = state.values[i];
  add_numbers(list, name, words, 6);
}

SEXP generators(SEXP arguments) {
  builder seeds = new_list();
  for (int64_t i = 0; tws_generator_at(i); i++)
    add_state(&seeds, tws_generator_at(i)->name, tws_generator_at(i)->default_seed);
  return named_list(&seeds);
}

SEXP seed_state(SEXP arguments) {
  const tws_generator generator = (tws_generator)whole(arguments, "generator");
  const R_xlen_t count = XLENGTH(entry(arguments, "seed"));
  tws_state state;
  must(count == 1
           ? tws_generator_seed(generator, (uint64_t)whole(arguments, "seed"), &state)
           : tws_state_from_words(generator, doubles(arguments, "seed"), count, "seed", &state));
  builder result = new_list();
  add_state(&result, "state", state);
  return named_list(&result);
}

// The hash of a `key`, or of that and the start of any `streams`.
SEXP seed_hash(SEXP arguments) {
  const char *key = Rf_translateCharUTF8(STRING_ELT(entry(arguments, "key"), 0));
  tws_state state;
  require_idle();
  must(Rf_isNull(entry(arguments, "streams"))
           ? tws_seed_hash((tws_generator)whole(arguments, "generator"), key, &state)
           : tws_streams_split_seed(streams_of(arguments), key, &state));
  builder result = new_list();
  add_state(&result, "state", state);
  return named_list(&result);
}

// From `generator`, `seed` and `position`. Between this and its destruction, nothing may jump.
static tws_status make_creator(SEXP arguments, tws_creator **creator) {
  const tws_creator_options options = {.generator = whole(arguments, "generator")};
  const int64_t position = whole(arguments, "position");
  tws_state seed;
  *creator = NULL;
  TWS_TRY(tws_state_from_words((tws_generator)options.generator, doubles(arguments, "seed"), 6,
                               "seed", &seed));
  TWS_TRY(tws_creator_create(&seed, &options, creator));
  return tws_creator_seek(*creator, position);
}

static tws_status create(SEXP arguments, tws_context *context, tws_streams **streams) {
  const int64_t count = whole(arguments, "count");
  tws_creator *creator;
  tws_status status = make_creator(arguments, &creator);
  if (status == TWS_OK) status = tws_streams_create(context, creator, count, streams);
  tws_creator_destroy(creator);
  return status;
}

static tws_status import(SEXP arguments, tws_context *context, tws_streams **streams) {
  const tws_generator generator = (tws_generator)whole(arguments, "generator");
  const double *words = doubles(arguments, "matrix");
  const int64_t count = XLENGTH(entry(arguments, "matrix")) / 12;
  tws_state *states = (tws_state *)R_alloc(2 * (size_t)count, sizeof *states);
  for (int64_t i = 0; i < 2 * count; i++)
    TWS_TRY(tws_state_from_words(generator, words + 6 * i, 6, "the matrix of streams", &states[i]));
  return tws_streams_import_for(context, generator, (const uint32_t *)states, count, streams);
}

// Gives an empty pointer its streams: from a creator, a `matrix`, a file's `path`, or those that it
// came back with.
SEXP streams_fill(SEXP arguments) {
  SEXP pointer = entry(arguments, "streams"), bytes = R_ExternalPtrProtected(pointer),
       state = PROTECT(R_new_altrep(state_class, pointer, R_NilValue));
  R_RegisterCFinalizer(pointer, end_streams);
  require_idle();
  tws_context *context = context_of(arguments);
  tws_streams *streams = NULL;
  must(!Rf_isNull(bytes)
           ? tws_streams_deserialise(context, RAW(bytes), XLENGTH(bytes), &streams, NULL)
       : !Rf_isNull(entry(arguments, "path"))
           ? tws_streams_load(context, text(arguments, "path"), &streams, NULL)
       : doubles(arguments, "matrix") ? import(arguments, context, &streams)
                                      : create(arguments, context, &streams));
  R_SetExternalPtrAddr(pointer, streams);
  R_SetExternalPtrProtected(pointer, state);
  expect_memory((double)tws_streams_serialised_size(streams));
  UNPROTECT(1);
  return pointer;
}

SEXP streams_describe(SEXP arguments) {
  const tws_streams *streams = streams_of(arguments);
  builder result = new_list();
  add_number(&result, "count", (double)tws_streams_count(streams));
  add_number(&result, "generator", tws_streams_generator(streams));
  add_state(&result, "seed", tws_creator_seed(tws_streams_creator(streams)));
  add_number(&result, "position", (double)tws_creator_position(tws_streams_creator(streams)));
  return named_list(&result);
}

// Imported streams come without a `seed`.
SEXP children_creator(SEXP arguments) {
  tws_creator *saved = NULL, *own = NULL;
  require_idle();
  tws_status status = doubles(arguments, "seed") ? make_creator(arguments, &saved) : TWS_OK;
  if (status == TWS_OK) status = tws_creator_for_children(streams_of(arguments), saved, &own);
  const tws_state seed = tws_creator_seed(own);
  const int64_t position = tws_creator_position(own);
  tws_creator_destroy(saved);
  tws_creator_destroy(own);
  must(status);
  builder result = new_list();
  add_state(&result, "seed", seed);
  add_number(&result, "position", (double)position);
  return named_list(&result);
}

SEXP default_seed_review(SEXP arguments) {
  return must(tws_default_seed_review(whole(arguments, "earlier"), whole(arguments, "in_worker"),
                                      listener));
}

SEXP streams_save(SEXP arguments) {
  const char *path = text(arguments, "path");
  tws_creator *creator;
  require_idle();
  tws_status status = make_creator(arguments, &creator);
  if (status == TWS_OK) status = tws_streams_save(streams_of(arguments), creator, path);
  tws_creator_destroy(creator);
  must(status);
  return R_NilValue;
}

SEXP streams_export(SEXP arguments) {
  const tws_streams *streams = streams_of(arguments);
  SEXP words = new_doubles(12 * (double)tws_streams_count(streams));
  require_idle();
  must(tws_streams_export(streams, (uint32_t *)REAL(words)));
  return widen(words, TWS_I32);
}

SEXP streams_move(SEXP arguments) {
  tws_streams *streams = streams_of(arguments);
  const char *how = text(arguments, "how");
  const int64_t amount = whole(arguments, "amount");
  require_idle();
  must(strcmp(how, "jump") == 0
           ? tws_streams_jump(streams, amount, (int32_t)whole(arguments, "power"))
       : strcmp(how, "seek_substream") == 0 ? tws_streams_seek_substream(streams, amount)
       : strcmp(how, "next_substream") == 0 ? tws_streams_next_substream(streams)
                                            : tws_streams_rewind_substream(streams));
  return R_NilValue;
}
