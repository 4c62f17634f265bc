// Small kernels that time the host's latencies, in cycles of a dependent chain. Each line is NAME CYCLES.

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "clock.h"

#define ROUNDS 30
#define EIGHT(step) step step step step step step step step

static uint64_t random_state = 1;

static uint32_t next_random(void) {
  random_state = random_state * 6364136223846793005u + 1442695040888963407u;
  return random_state >> 33;
}

// Runs `body` for `count` steps in each round, and gives the least cycles a step.
#define LEAST_CYCLES(count, body)                                   \
  ({                                                                \
    double least = 1e30;                                            \
    for (int round = 0; round < ROUNDS; round++) {                  \
      double hz = clock_hz(), start = now_s();                      \
      for (long step = 0; step < (count); step++) body;             \
      double cycles = (now_s() - start) * hz / (count);             \
      if (cycles < least) least = cycles;                           \
    }                                                               \
    least;                                                          \
  })

// One random cycle through the lines of a buffer. Large pages keep page walks out of it.
static double chase_cycles(size_t kib, int advice) {
  size_t lines = kib * 16;
  void *(*nodes)[8] = aligned_alloc(1 << 21, (kib * 1024 + (1 << 21)) & -(1 << 21));
  madvise(nodes, kib * 1024 < (1 << 21) ? 1 << 21 : kib * 1024, advice);
  nodes[0][0] = nodes[0];
  for (size_t line = 1; line < lines; line++) {
    void **earlier = nodes[next_random() % line];
    nodes[line][0] = *earlier;
    *earlier = nodes[line];
  }
  void **node = nodes[0];
  double cycles = LEAST_CYCLES(100000, node = *(void *volatile *)node);
  free(nodes);
  return cycles;
}

static double branch_cycles(const uint8_t *outcomes, long count) {
  return LEAST_CYCLES(count, if (outcomes[step]) __asm__ volatile("nop"));
}

int main(void) {
  uint64_t word = 3, one = 1;
  float real = 1, unit = 1;
  __asm__("" : "+r"(one), "+x"(unit));
  printf("intMultiply %.1f\n", LEAST_CYCLES(20000, { EIGHT(word *= one; __asm__ volatile("" : "+r"(word));) }) / 8);
  printf("float %.1f\n", LEAST_CYCLES(20000, { EIGHT(real += unit; __asm__ volatile("" : "+x"(real));) }) / 8);
  printf("floatMultiply %.1f\n", LEAST_CYCLES(20000, { EIGHT(real *= unit; __asm__ volatile("" : "+x"(real));) }) / 8);
  printf("floatDivide %.1f\n", LEAST_CYCLES(20000, { EIGHT(real /= unit; __asm__ volatile("" : "+x"(real));) }) / 8);

  // Half of the random branches are mispredicted, and none of the steady ones.
  enum { BRANCHES = 1 << 20 };
  static uint8_t outcomes[BRANCHES];
  double steady = branch_cycles(outcomes, BRANCHES);
  for (long index = 0; index < BRANCHES; index++) outcomes[index] = next_random() & 1;
  printf("misprediction %.1f\n", 2 * (branch_cycles(outcomes, BRANCHES) - steady));

  for (size_t kib = 16; kib <= 1 << 18; kib *= 4) printf("chase-%zu %.1f\n", kib, chase_cycles(kib, MADV_HUGEPAGE));
  printf("clockMhz %.0f\n", clock_hz() / 1e6);
}
