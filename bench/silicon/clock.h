// The wall clock, and the processor's clock as a dependent chain finds it.

#include <stdint.h>
#include <time.h>

static double now_s(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec * 1e-9;
}

// An addition and an exclusive or take a cycle each. The fastest of many short runs has met no interruption.
static double clock_hz(void) {
  enum { RUNS = 20, PAIRS = 20000 };
  double least_s = 1e30;
  uint64_t value = 1, other = 3;
  __asm__("" : "+r"(other));
  for (int run = 0; run < RUNS; run++) {
    double start = now_s();
#pragma GCC unroll 16
    for (int pair = 0; pair < PAIRS; pair++) {
      value = (value + other) ^ other;
      __asm__ volatile("" : "+r"(value));
    }
    double time_s = now_s() - start;
    if (time_s < least_s) least_s = time_s;
  }
  return 2 * PAIRS / least_s;
}
