#include "run.h"

#include <errno.h>
#include <unistd.h>

#include "leftovers.h"
#include "lock.h"
#include "atomic_files.h"
#include "progress.h"
#include "seed.h"
#include "ranks.h"

static tws_context *context;
static tws_creator *creator;
static tws_streams *streams;
static bool state_read, state_moves = true;
static tws_cost expected = {1, 0};

tws_context_options context_options(void) {
  static const char *const isas[] = {"auto", "scalar", "avx2", "avx512", "neon", NULL};
  const int64_t threads = count_flag("--threads", 0, 1);
  if (threads > 1024) refuse("--threads is %" PRId64 "; the limit is 1024", threads);
  return (tws_context_options){.threads = (int32_t)threads,
                               .isa = (tws_isa)choice_flag("--isa", isas, 0),
                               .gpu_kernels = flag("--gpu-kernels") != NULL};
}

tws_context *open_backend(const char *name, tws_context_options options) {
  static const char *const names[] = {"auto", "cpu", "opencl", NULL};
  tws_context *opened;
  const tws_status status = tws_context_create(name, &options, &opened);
  if (status == TWS_ERROR_ARGUMENT && name && strcmp(name, "auto") != 0)
    refuse("--backend cannot be '%s'%s", name, suggestion(name, names));
  must(status);
  return opened;
}

void expect_cost(tws_cost cost) {
  expected = (tws_cost){cost.lanes, cost.seconds / rank_count()};
}

int64_t expected_streams(void) {
  int64_t size[2] = {TWS_DEFAULT_STREAMS, 1};
  if (flag("--streams")) parse_size(flag("--streams"), "--streams", 1, size);
  return size[0] * size[1];
}

tws_context *the_context(void) {
  if (context) return context;
  tws_context_options options = context_options();
  options.job_lanes = expected.lanes;
  options.job_seconds = expected.seconds;
  context = open_backend(flag("--backend"), options);
  progress_attach(context);
  return context;
}

tws_type real_type(void) {
  return (tws_type)choice_flag("--type", (const char *const[]){"f64", "f32", NULL}, TWS_F64);
}

tws_streams *saved_streams(void) {
  const char *path = flag("--state");
  if (state_read || !path || own_rank() != 0) return streams;
  state_read = true;
  if (state_moves) require_replaceable(path);
  state_lock(path);
  if (access(path, F_OK) != 0 && errno == ENOENT) {
    state_moves = true;
    return NULL;
  }
  must(tws_streams_load(the_context(), path, &streams, &creator));
  require_generator(tws_streams_generator(streams), path);
  // A random seed was drawn when the file was started, so the file goes on from that.
  const bool stated = (flag("--seed") || flag("--split")) && !seed_is_random();
  const tws_state saved = tws_creator_seed(creator),
                  given = stated ? seed_flag(tws_streams_generator(streams)) : saved;
  if (memcmp(&saved, &given, sizeof saved) != 0)
    refuse("%s was started from another seed than %s; drop %s to continue it, or name a new file",
           path, flag("--split") ? "this split" : flag("--seed"),
           flag("--split") ? "--seed and --split" : "--seed");
  return streams;
}

void only_show_state(void) {
  state_moves = false;
}

static tws_creator *creator_for(tws_generator generator) {
  if (creator) return creator;
  const tws_state seed = seed_flag(generator);
  must(tws_creator_create(&seed, &(tws_creator_options){.generator = generator}, &creator));
  return creator;
}

tws_creator *the_creator(void) {
  saved_streams();
  return creator_for(generator_flag(TWS_MRG31K3P));
}

void use_streams(tws_streams *set, bool with_own_creator) {
  if (set != streams) tws_streams_destroy(streams);
  streams = set;
  if (!with_own_creator) return;
  tws_creator_destroy(creator);
  creator = NULL;
}

tws_sample_options stream_layout(void) {
  int64_t size[2];
  if (!flag("--streams") || parse_size(flag("--streams"), "--streams", 1, size) == 1)
    return (tws_sample_options){0};
  return (tws_sample_options){.grid_rows = size[0], .grid_columns = size[1]};
}

static tws_state *read_states(void) {
  tws_state *states = NEW(tws_state, tws_streams_count(streams));
  must(tws_streams_read(streams, states));
  return states;
}

// Only rank 0 reads a state file, so it sends the others the states.
static void broadcast_states(void) {
  tws_state *states = read_states();
  ranks_broadcast(states, tws_streams_count(streams) * (int64_t)sizeof *states, 0);
  must(tws_streams_write(streams, states));
}

tws_streams *the_streams(void) {
  if (streams) return streams;
  const int64_t wanted = expected_streams();
  int64_t count = saved_streams() ? tws_streams_count(streams) : wanted;
  // A grid may use the first streams of a larger set, as in clrng.
  if (flag("--streams") && (stream_layout().grid_rows ? count < wanted : count != wanted))
    refuse("too %s streams: %s holds %" PRId64 ", and --streams %s needs %" PRId64,
           count < wanted ? "few" : "many", flag("--state"), count, flag("--streams"), wanted);
  ranks_broadcast(&count, sizeof count, 0);
  tws_generator generator = streams ? tws_streams_generator(streams) : generator_flag(TWS_MRG31K3P);
  ranks_broadcast(&generator, sizeof generator, 0);
  if (!streams) must(tws_streams_create(the_context(), creator_for(generator), count, &streams));
  if (rank_count() > 1) broadcast_states();
  return streams;
}

tws_streams *streams_divide(int64_t count) {
  tws_streams *slice = the_streams();
  const share own = share_of(own_rank(), count);
  if (rank_count() == 1) return slice;
  if (own.count == 0) return NULL;
  must(tws_streams_slice(streams, own.first, own.count, context, &slice));
  return slice;
}

void streams_join(tws_streams *slice, int64_t count) {
  if (rank_count() == 1) return;
  tws_state *states = read_states();
  if (slice) must(tws_streams_read(slice, states + share_of(own_rank(), count).first));
  ranks_allgather(states, count, sizeof *states);
  must(tws_streams_write(streams, states));
  tws_streams_destroy(slice);
}

tws_array *wrap(tws_shape shape, void *values) {
  tws_array *array;
  must(tws_array_wrap(the_context(), shape, values, &array));
  return array;
}

// Results reach the disk before the state moves, and appear after it: a crash between the two
// loses numbers, but never hands out the same ones twice.
void finish(void) {
  progress_clear();
  outputs_close();
  ranks_barrier();
  hold_signals();
  if (state_read && state_moves && streams &&
      tws_streams_save(streams, creator, flag("--state")) != TWS_OK)
    fail(EXIT_FAILED, "%s", tws_error_message());
  outputs_commit();
  ranks_barrier();
  tws_streams_destroy(streams);
  tws_creator_destroy(creator);
  tws_context_destroy(context);
}
