// The dimensions of LD-CELP: 10 bits for every 5 samples at 8 kHz, which makes 16 kbit/s.

export const VECTOR_SAMPLES: i32 = 5;
/** The predictors adapt once a cycle, at the end of its last vector. */
export const CYCLE_VECTORS: i32 = 4;
export const CYCLE_SAMPLES: i32 = CYCLE_VECTORS * VECTOR_SAMPLES;
/** An index is the shape's number, then the gain's, in the low bits of a little-endian word. */
export const INDEX_BYTES: i32 = 2;
export const SHAPE_COUNT: i32 = 128;
export const GAIN_BITS: i32 = 3;
