// What processor this is, and how much of the machine this process may use.
#include <stdio.h>
#ifdef __x86_64__
#include <cpuid.h>
#endif

#include "cpu.h"
#include "system/system.h"
#include "system/threads.h"

const char *tws_isa_name(tws_isa isa) {
  static const char *const names[] = {"auto", "scalar", "avx2", "avx512", "neon"};
  return names[isa];
}

int64_t tws_isa_lanes(tws_isa isa) {
  static const int64_t lanes[] = {
      [TWS_ISA_SCALAR] = 1, [TWS_ISA_AVX2] = 8, [TWS_ISA_AVX512] = 16, [TWS_ISA_NEON] = 4};
  return lanes[isa];
}

static bool supported(tws_isa isa) {
#if defined(__x86_64__)
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (isa == TWS_ISA_AVX2) return avx2;
  if (isa == TWS_ISA_AVX512)
    return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
#elif defined(__aarch64__)
  if (isa == TWS_ISA_NEON) return true;
#endif
  return isa == TWS_ISA_SCALAR;
}

tws_status tws_isa_choose(tws_isa wanted, tws_isa *chosen) {
  tws_isa best = TWS_ISA_NEON;
  while (!supported(best))
    best--;
  *chosen = wanted == TWS_ISA_AUTO ? best : wanted;
  if (supported(*chosen)) return TWS_OK;
  return TWS_FAIL(TWS_ERROR_UNAVAILABLE, "this processor lacks %s; its best instruction set is %s",
                  tws_isa_name(wanted), tws_isa_name(best));
}

void tws_machine_share(tws_device_info *info) {
  char room[TWS_PATH_SIZE];
  const tws_limits limits = tws_machine_limits();
  info->memory = info->largest_buffer = (int64_t)limits.memory;
  info->units = tws_default_threads();
  if (!tws_environment("OMP_NUM_THREADS", room))
    info->units = (int32_t)fmin(info->units, ceil(limits.cores));
}

void tws_machine_name(char *name, size_t size) {
  uint32_t brand[13] = {0};
#ifdef __x86_64__
  for (size_t i = 0; i < 3; i++)
    __get_cpuid(0x80000002u + (uint32_t)i, &brand[4 * i], &brand[4 * i + 1], &brand[4 * i + 2],
                &brand[4 * i + 3]);
#endif
  const char *text = (const char *)brand;
  snprintf(name, size, "%s", *text ? text + strspn(text, " ") : "host processor");
}
