// The thread's floating-point mode: round to nearest, subnormals kept, no traps.
#include "ieee.h"

#include <twinstream/kernel.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
enum { STANDARD = 0x1f80, FLUSHING = 0x9fc0, FLAGS = 0x3f };

static uint64_t get_mode(void) {
  return _mm_getcsr();
}

static void set_mode(uint64_t mode) {
  _mm_setcsr((unsigned)mode);
}
#elif defined(__aarch64__)
enum { STANDARD = 0, FLUSHING = 1 << 24, FLAGS = 0 };

static uint64_t get_mode(void) {
  uint64_t mode;
  __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
  return mode;
}

static void set_mode(uint64_t mode) {
  __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}
#else
#include <fenv.h>
enum { STANDARD = FE_TONEAREST, FLUSHING = FE_TONEAREST, FLAGS = 0 };

static uint64_t get_mode(void) {
  return (uint64_t)fegetround();
}

static void set_mode(uint64_t mode) {
  fesetround((int)mode);
}
#endif

// Writing the register is slow, and mostly needless.
static uint64_t change_mode(uint64_t mode) {
  const uint64_t old = get_mode();
  if ((old ^ mode) & ~(uint64_t)FLAGS) set_mode(mode);
  return old;
}

uint64_t tws_ieee_begin(void) {
  return change_mode(STANDARD);
}

uint64_t tws_flushing_begin(void) {
  return change_mode(FLUSHING);
}

void tws_ieee_end(uint64_t saved) {
  change_mode(saved);
}
