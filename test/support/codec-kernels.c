// Filters and transforms of the kinds that checkasm times, written from the formulas of H.264 and VP8. Each export
// works on one block, in the L1.

#include <stdint.h>

#define EXPORT(name) __attribute__((export_name(#name), noinline)) void name(void)
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("clang loop unroll(full)")
#define ROLLED _Pragma("clang loop unroll(disable)")

// A codec's kernels get their pictures and strides as arguments, so the compiler must not know them here either.
static uint16_t deep_source[32 * 32], deep_target[32 * 32];
static uint8_t source[32 * 32], target[32 * 32];
static int16_t coefficients[64];
uint16_t *deep_in = deep_source + 4 * 32 + 4, *deep_out = deep_target + 4 * 32 + 4;
uint8_t *in = source + 4 * 32 + 4, *out = target;
int16_t *block = coefficients;
int picture_stride = 32, phase = 3, alpha = 80, beta = 24, limit = 8;
uint8_t taps[6] = {2, 11, 108, 36, 8, 1};

INLINE int clamp(int value, int least, int most) { return value < least ? least : value > most ? most : value; }
INLINE int distance(int a, int b) { return a < b ? b - a : a - b; }

EXPORT(fill) {
  uint32_t state = 1;
  for (int at = 0; at < 32 * 32; at++) {
    state = state * 1664525 + 1013904223;
    source[at] = target[at] = state >> 24;
    deep_source[at] = deep_target[at] = 500 + (state >> 28);
    coefficients[at % 64] = (int32_t)state >> 24;
  }
}

// H.264's half-sample filter at ten bits, along one line of eight samples.
INLINE void half_samples(uint16_t *to, int to_step, const uint16_t *from, int step) {
  UNROLLED for (int at = 0; at < 8; at++) {
    const uint16_t *p = from + at * step;
    int sum = 20 * (p[0] + p[step]) - 5 * (p[-step] + p[2 * step]) + p[-2 * step] + p[3 * step];
    to[at * to_step] = clamp((sum + 16) >> 5, 0, 1023);
  }
}

INLINE void half_rows(uint16_t *to, int to_stride, const uint16_t *from, int stride) {
  ROLLED for (int row = 0; row < 8; row++) half_samples(to + row * to_stride, 1, from + row * stride, 1);
}

INLINE void half_columns(uint16_t *to, int to_stride, const uint16_t *from, int stride) {
  ROLLED for (int column = 0; column < 8; column++) {
    uint16_t line[13];
    UNROLLED for (int row = 0; row < 13; row++) line[row] = from[(row - 2) * stride + column];
    half_samples(to + column, to_stride, line + 2, 1);
  }
}

// The rounded mean of two blocks, four samples to a word.
INLINE void average(uint16_t *to, int stride, const uint16_t *a, int a_stride, const uint16_t *b) {
  ROLLED for (int row = 0; row < 8; row++) UNROLLED for (int half = 0; half < 8; half += 4) {
    uint64_t x, y;
    __builtin_memcpy(&x, a + row * a_stride + half, 8);
    __builtin_memcpy(&y, b + row * 8 + half, 8);
    x = (x | y) - (((x ^ y) & 0xfffefffefffefffeu) >> 1);
    __builtin_memcpy(to + row * stride + half, &x, 8);
  }
}

EXPORT(qpel_horizontal) { half_rows(deep_out, picture_stride, deep_in, picture_stride); }
EXPORT(qpel_vertical) { half_columns(deep_out, picture_stride, deep_in, picture_stride); }

EXPORT(qpel_quarter) {
  uint16_t half[64];
  half_rows(half, 8, deep_in, picture_stride);
  average(deep_out, picture_stride, deep_in, picture_stride, half);
}

EXPORT(qpel_diagonal) {
  uint16_t across[64], down[64];
  half_rows(across, 8, deep_in, picture_stride);
  half_columns(down, 8, deep_in, picture_stride);
  average(deep_out, picture_stride, across, 8, down);
}

// VP8's six-tap and bilinear prediction of 8 by 16 samples.
INLINE void six_taps(uint8_t *to, const uint8_t *from, int stride, int step, const uint8_t *f) {
  ROLLED for (int row = 0; row < 16; row++, to += stride, from += stride) ROLLED for (int at = 0; at < 8; at++) {
    const uint8_t *p = from + at;
    int sum = f[0] * p[-2 * step] - f[1] * p[-step] + f[2] * p[0] + f[3] * p[step] - f[4] * p[2 * step] + f[5] * p[3 * step];
    to[at] = clamp((sum + 64) >> 7, 0, 255);
  }
}

EXPORT(epel_horizontal) { six_taps(out, in, picture_stride, 1, taps); }
EXPORT(epel_vertical) { six_taps(out, in, picture_stride, picture_stride, taps); }

EXPORT(bilinear) {
  uint8_t *to = out, *from = in;
  int far = phase, near = 8 - far, stride = picture_stride;
  ROLLED for (int row = 0; row < 16; row++, to += stride, from += stride)
    ROLLED for (int at = 0; at < 8; at++) to[at] = (near * from[at] + far * from[at + 1] + 4) >> 3;
}

// H.264's filter across a horizontal edge of chroma.
EXPORT(chroma_deblock) {
  uint16_t *edge = deep_out;
  int stride = picture_stride;
  ROLLED for (int at = 0; at < 8; at++, edge++) {
    int p1 = edge[-2 * stride], p0 = edge[-stride], q0 = edge[0], q1 = edge[stride];
    if (distance(p0, q0) >= alpha || distance(p1, p0) >= beta || distance(q1, q0) >= beta) continue;
    int delta = clamp((4 * (q0 - p0) + p1 - q1 + 4) >> 3, -limit, limit);
    edge[-stride] = clamp(p0 + delta, 0, 1023);
    edge[0] = clamp(q0 - delta, 0, 1023);
  }
}

// VP8's inverse Walsh-Hadamard transform, in place.
INLINE void hadamard(int16_t *p, int step, int round, int shift) {
  int a = p[0] + p[3 * step], b = p[step] + p[2 * step], c = p[step] - p[2 * step], d = p[0] - p[3 * step];
  p[0] = (a + b + round) >> shift;
  p[step] = (d + c + round) >> shift;
  p[2 * step] = (a - b + round) >> shift;
  p[3 * step] = (d - c + round) >> shift;
}

EXPORT(walsh_hadamard) {
  int16_t *p = block;
  ROLLED for (int column = 0; column < 4; column++) hadamard(p + column, 4, 0, 0);
  ROLLED for (int row = 0; row < 4; row++) hadamard(p + 4 * row, 1, 3, 3);
}

// H.264's inverse transform of 4 by 4, added to the picture.
INLINE void butterflies(int *to, const int16_t *p, int step) {
  int e = p[0] + p[2 * step], f = p[0] - p[2 * step], g = (p[step] >> 1) - p[3 * step], h = p[step] + (p[3 * step] >> 1);
  to[0] = e + h, to[1] = f + g, to[2] = f - g, to[3] = e - h;
}

EXPORT(inverse_transform) {
  int16_t *p = block;
  uint8_t *to = out;
  int line[4], stride = picture_stride;
  ROLLED for (int row = 0; row < 4; row++) {
    butterflies(line, p + 4 * row, 1);
    UNROLLED for (int at = 0; at < 4; at++) p[4 * row + at] = line[at];
  }
  ROLLED for (int column = 0; column < 4; column++, to++) {
    butterflies(line, p + column, 4);
    UNROLLED for (int at = 0; at < 4; at++) to[at * stride] = clamp(to[at * stride] + ((line[at] + 32) >> 6), 0, 255);
  }
}
