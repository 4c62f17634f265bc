/* A small adaptive DPCM encoder, as an example of a WASI guest: dpcm INPUT OUTPUT, on raw 16-bit samples. */

#include <stdint.h>
#include <stdio.h>

enum { FRAME_SAMPLES = 160, LEAST_STEP = 4, LARGEST_STEP = 8192, LARGEST_CODE = 7 };

static int predicted, step = LEAST_STEP;

static int clamp(int value, int least, int most) { return value < least ? least : value > most ? most : value; }

/* Each call is a frame, so it must stay a function of its own. */
__attribute__((noinline)) void encode_frame(const int16_t *samples, int8_t *codes) {
  for (int index = 0; index < FRAME_SAMPLES; index++) {
    int code = clamp((samples[index] - predicted) / step, -LARGEST_CODE, LARGEST_CODE);
    predicted += code * step;
    step = clamp(code > 4 || code < -4 ? step * 2 : step - step / 8, LEAST_STEP, LARGEST_STEP);
    codes[index] = code;
  }
}

int main(int argc, char **argv) {
  if (argc != 3) return fputs("usage: dpcm INPUT OUTPUT\n", stderr), 2;
  FILE *input = fopen(argv[1], "rb");
  if (!input) return perror(argv[1]), 1;
  FILE *output = fopen(argv[2], "wb");
  if (!output) return perror(argv[2]), 1;

  int16_t samples[FRAME_SAMPLES];
  int8_t codes[FRAME_SAMPLES];
  while (fread(samples, sizeof samples, 1, input) == 1) {
    encode_frame(samples, codes);
    fwrite(codes, sizeof codes, 1, output);
  }
  return fclose(output) != 0;
}
