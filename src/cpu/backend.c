// The CPU backend: host memory, and kernels spread over threads.
#include "clock.h"
#include "cpu.h"
#include "system/system.h"
#include "system/threads.h"

enum {
  LINE = 128,
  KEPT_SCRATCH = 64 << 20,
  THREAD_WORK = 8000, // nanoseconds of work that repay waking a thread
  CHUNK_WORK = 4000   // and that repay asking for more
};

typedef struct {
  tws_backend base;
  tws_backend_calls calls;
  tws_isa isa;
  char *scratch;
  int64_t scratch_bytes;
} cpu_backend;

static void close_backend(tws_backend *backend) {
  tws_aligned_free(((cpu_backend *)backend)->scratch);
  free(backend);
}

static tws_status allocate(tws_backend *backend, int64_t bytes, void **memory) {
  *memory = tws_aligned_allocate(bytes >= TWS_HUGE_PAGE ? TWS_HUGE_PAGE : LINE, (size_t)bytes);
  if (!*memory)
    return TWS_FAIL(TWS_ERROR_MEMORY, "cannot allocate %.4g MB on the host", (double)bytes / 1e6);
  tws_advise_huge_pages(*memory, (size_t)bytes);
  return TWS_OK;
}

static char *pointer_to(tws_address address) {
  return address.memory ? (char *)address.memory + address.offset : NULL;
}

static tws_status copy_rows(char *to, int64_t to_pitch, const char *from, int64_t from_pitch,
                            tws_transfer size) {
  if (to_pitch == size.bytes && from_pitch == size.bytes) size = tws_whole(size.rows * size.bytes);
  for (int64_t row = 0; row < size.rows && size.bytes > 0; row++)
    memmove(to + row * to_pitch, from + row * from_pitch, (size_t)size.bytes);
  return TWS_OK;
}

static tws_status write_memory(tws_backend *backend, tws_address to, const void *from,
                               tws_transfer size) {
  return copy_rows(pointer_to(to), size.backend_pitch, from, size.host_pitch, size);
}

static tws_status read_memory(tws_backend *backend, tws_address from, void *to, tws_transfer size) {
  return copy_rows(to, size.host_pitch, pointer_to(from), size.backend_pitch, size);
}

static tws_status copy_memory(tws_backend *backend, tws_address to, tws_address from,
                              int64_t bytes) {
  return read_memory(backend, from, pointer_to(to), tws_whole(bytes));
}

static void drop_scratch(cpu_backend *cpu) {
  tws_aligned_free(cpu->scratch);
  cpu->scratch = NULL;
  cpu->scratch_bytes = 0;
}

static tws_status reserve_scratch(cpu_backend *cpu, int64_t bytes) {
  if (bytes <= cpu->scratch_bytes) return TWS_OK;
  drop_scratch(cpu);
  void *memory;
  TWS_TRY(tws_backend_allocate(&cpu->base, (double)bytes, &memory));
  cpu->scratch = memory;
  cpu->scratch_bytes = bytes;
  return TWS_OK;
}

typedef struct {
  tws_chunks items;
  _Atomic double busiest; // the most processor time that a thread has spent
  tws_kernel_function function;
  const void *arguments;
  tws_work work;   // of thread 0
  int64_t scratch; // bytes for each thread
} region;

static void run_share(int thread, void *user) {
  region *shared = user;
  const double before = tws_thread_seconds();
  const uint64_t mode = tws_ieee_begin();
  // These are copies, because each new chunk takes the shared cache line from the other threads.
  const tws_kernel_function function = shared->function;
  const void *arguments = shared->arguments;
  tws_work work = shared->work;
  if (shared->scratch) work.scratch += shared->scratch * thread;
  for (int64_t end; tws_take_chunk(&shared->items, &work.index, &end);)
    for (; work.index < end; work.index++)
      function(arguments, &work);
  tws_ieee_end(mode);
  const double own = tws_thread_seconds() - before;
  for (double seen = 0;
       own > seen && !atomic_compare_exchange_weak(&shared->busiest, &seen, own);) {
  }
}

static tws_status run(tws_backend *backend, const tws_launch *launch, int64_t first, int64_t end) {
  cpu_backend *cpu = (cpu_backend *)backend;
  const tws_kernel_function function = launch->kernel->cpu[cpu->isa];
  if (!function)
    return TWS_FAIL(TWS_ERROR_UNAVAILABLE, "the kernel %s was not built for %s",
                    launch->kernel->name, tws_isa_name(cpu->isa));
  const double cost = launch->cost * (double)(end - first);
  const int64_t worth = tws_imin(end - first, (int64_t)fmin(cost / THREAD_WORK, 1e6));
  const int threads =
      tws_threads_for((int)tws_imax(tws_imin(backend->info.units, worth), 1), 1e-9 * cost);
  const int64_t scratch = tws_pieces(launch->scratch, LINE) * LINE;
  TWS_TRY(reserve_scratch(cpu, scratch * threads));

  tws_work work = {.scratch = cpu->scratch, .scratch_pitch = 1};
  for (int32_t i = 0; i < TWS_MAX_BUFFERS; i++)
    work.buffers[i] = pointer_to(launch->buffers[i]);
  if (threads == 1) {
    for (work.index = first; work.index < end; work.index++)
      function(launch->arguments, &work);
  } else {
    const double started = seconds_now();
    const int64_t chunk = 1 + (int64_t)(CHUNK_WORK / launch->cost);
    region shared = {{first, end, chunk}, 0, function, launch->arguments, work, scratch};
    tws_in_parallel(threads, run_share, &shared);
    tws_threads_review(threads, seconds_now() - started, shared.busiest);
  }
  if (cpu->scratch_bytes > KEPT_SCRATCH) drop_scratch(cpu);
  return TWS_OK;
}

static tws_status finish(tws_backend *backend) {
  return TWS_OK;
}

tws_status tws_cpu_open(const tws_context_options *options, tws_backend **backend) {
  tws_isa isa;
  TWS_TRY(tws_isa_choose(options->isa, &isa));
  cpu_backend *cpu;
  TWS_ALLOCATE(cpu, 1);
  cpu->isa = isa;
  cpu->calls = (tws_backend_calls){.close = close_backend,
                                   .allocate = allocate,
                                   .release = tws_aligned_free,
                                   .write = write_memory,
                                   .read = read_memory,
                                   .copy = copy_memory,
                                   .run = run,
                                   .finish = finish};
  cpu->base = (tws_backend){.calls = &cpu->calls,
                            .info = {.backend = "cpu", .kind = "cpu", .has_f64 = 1},
                            .is_host = true,
                            .lanes = tws_isa_lanes(isa)};
  tws_device_info *info = &cpu->base.info;
  tws_machine_share(info);
  if (options->threads) info->units = options->threads;
  info->units = tws_threads_allowed(info->units);
  tws_machine_name(info->name, sizeof info->name);
  snprintf(info->driver, sizeof info->driver, "%s", tws_isa_name(isa));
  tws_lapack_install(&cpu->calls, info);
  *backend = &cpu->base;
  return TWS_OK;
}
