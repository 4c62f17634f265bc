// The compute-bound phase: blocks of noise go through an integer low-pass filter, then a floating-point high-pass one.
// The buffers take 8 KB, and the only branches close long loops.

const BLOCKS_PER_FRAME: i32 = 480;
const BLOCK_SAMPLES: i32 = 1024;
const SAMPLE_BYTES: i32 = 4;
/** Each filter has seven symmetric taps, so its output is six samples shorter than its input. */
const FILTER_LOSS_SAMPLES: i32 = 6;
const SMOOTHED_SAMPLES: i32 = BLOCK_SAMPLES + FILTER_LOSS_SAMPLES;
const NOISE_SAMPLES: i32 = SMOOTHED_SAMPLES + FILTER_LOSS_SAMPLES;

const LCG_MULTIPLIER: i32 = 1664525;
const LCG_INCREMENT: i32 = 1013904223;

// Taps by distance from the centre. The low-pass filter's are binomial, with 1 at distance 3.
const LOW_PASS_0: i32 = 20;
const LOW_PASS_1: i32 = 15;
const LOW_PASS_2: i32 = 6;
const LOW_PASS_FRACTION_BITS: i32 = 6;
const HIGH_PASS_0: f32 = 0.75;
const HIGH_PASS_1: f32 = -0.21875;
const HIGH_PASS_2: f32 = -0.125;
const HIGH_PASS_3: f32 = -0.03125;

const noise: usize = memory.data(NOISE_SAMPLES * SAMPLE_BYTES);
const smoothed: usize = memory.data(SMOOTHED_SAMPLES * SAMPLE_BYTES);

/** Returns the energy that passes both filters. */
export function filterNoise(seed: i32): f32 {
  let energy: f32 = 0;
  for (let block = 0; block < BLOCKS_PER_FRAME; block++) {
    seed = generateNoise(seed);
    lowPass();
    energy += highPassEnergy();
  }
  return energy;
}

/** Returns the seed of the next block. */
function generateNoise(random: i32): i32 {
  for (let at = noise; at < noise + NOISE_SAMPLES * SAMPLE_BYTES; at += SAMPLE_BYTES) {
    random = random * LCG_MULTIPLIER + LCG_INCREMENT;
    store<i32>(at, random >> 16);
  }
  return random;
}

function lowPass(): void {
  for (let at: usize = 0; at < usize(SMOOTHED_SAMPLES * SAMPLE_BYTES); at += SAMPLE_BYTES) {
    const sum =
      LOW_PASS_0 * load<i32>(at, noise + 3 * SAMPLE_BYTES) +
      LOW_PASS_1 * (load<i32>(at, noise + 2 * SAMPLE_BYTES) + load<i32>(at, noise + 4 * SAMPLE_BYTES)) +
      LOW_PASS_2 * (load<i32>(at, noise + SAMPLE_BYTES) + load<i32>(at, noise + 5 * SAMPLE_BYTES)) +
      (load<i32>(at, noise) + load<i32>(at, noise + 6 * SAMPLE_BYTES));
    store<f32>(at, f32(sum >> LOW_PASS_FRACTION_BITS), smoothed);
  }
}

function highPassEnergy(): f32 {
  let energy: f32 = 0;
  for (let at = smoothed; at < smoothed + BLOCK_SAMPLES * SAMPLE_BYTES; at += SAMPLE_BYTES) {
    const sample =
      HIGH_PASS_0 * load<f32>(at, 3 * SAMPLE_BYTES) +
      HIGH_PASS_1 * (load<f32>(at, 2 * SAMPLE_BYTES) + load<f32>(at, 4 * SAMPLE_BYTES)) +
      HIGH_PASS_2 * (load<f32>(at, SAMPLE_BYTES) + load<f32>(at, 5 * SAMPLE_BYTES)) +
      HIGH_PASS_3 * (load<f32>(at) + load<f32>(at, 6 * SAMPLE_BYTES));
    energy += sample * sample;
  }
  return energy;
}
