// The dimensions of a GSM 06.10 frame: 20 ms of speech sampled at 8 kHz.

export const FRAME_SAMPLES: i32 = 160;
export const SUBFRAME_SAMPLES: i32 = 40;
export const LPC_ORDER: i32 = 8;
export const PULSES_PER_SUBFRAME: i32 = 13;
