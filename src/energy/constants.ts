/**
 * Every constant of the energy model. Unless a line says otherwise, the source is Wattch 1.02 (Brooks, Tiwari and
 * Martonosi), power.h and power.c, at its 0.18 µm technology point. None depends on a workload or a policy.
 */

/** Wattch gives its layouts for 0.8 µm, and scales every length by this. */
const LAYOUT_SCALE = 0.225;

/** What an unused port or unit spends, as a share of a used one (also Sasanka, section 5.3). */
export const IDLE_SHARE = 0.1;
/** Short-circuit current adds a fifth to switched capacitance. */
export const CROSSOVER_FACTOR = 1.2;
/** The share of data and tag lines that switch in an access. */
export const ACTIVITY_FACTOR = 0.5;

export const DATA_BITS = 64;
export const INSTRUCTION_BITS = 32;
/** Address bits that a cache's tags and index cover. */
export const ADDRESS_BITS = 48;

export const WIRE_F_PER_UM = 0.275e-15;
/** Per µm of transistor width: 1.95 fF/µm² over a 0.18 µm channel. */
export const GATE_F_PER_UM: number = 1.95e-15 * 0.18;
/** Per µm of width: diffusion area, side wall and overlap of a cell's 0.9 µm access transistor, 0.72 fF in all. */
export const DRAIN_F_PER_UM = 0.8e-15;

export const RAM_CELL_UM = { width: 8 * LAYOUT_SCALE, height: 16 * LAYOUT_SCALE } as const;
export const CAM_CELL_UM = { width: 25 * LAYOUT_SCALE, height: 40 * LAYOUT_SCALE } as const;
/** What each further line across a cell adds to its size. */
export const LINE_PITCH_UM: number = 6 * LAYOUT_SCALE;
/** The height of an ALU, along which the result bus runs. */
export const ALU_HEIGHT_UM: number = 3200 * LAYOUT_SCALE;

/** Transistor widths. */
export const WIDTH_UM = {
  cellAccess: 4 * LAYOUT_SCALE,
  /** Both halves of a predecoder gate. */
  decoderGate: 28.8 * LAYOUT_SCALE,
  /** The largest driver or precharger at the end of a line. */
  lineDriver: 100 * LAYOUT_SCALE,
  tagCompareGate: 40 * LAYOUT_SCALE,
  tagCompareDrain: 20 * LAYOUT_SCALE,
  tagDriver: 1200 * LAYOUT_SCALE,
  /** The drains of a four-input arbiter cell: its OR gate, priority encoder and enables. */
  arbiter: 300 * LAYOUT_SCALE,
  /** The four clocked transistors of a pipeline latch. */
  latchClock: 40,
} as const;

/** Cache bit lines swing half the supply, and Wattch takes 0.4 of that energy. */
export const CACHE_BITLINE_SHARE: number = 0.5 * 0.5 * 0.4;
/** 0.5 mA for an eighth of a 1 ns cycle at 1.8 V, as a capacitance. */
export const SENSE_AMPLIFIER_F: number = (0.5e-3 * (1e-9 / 8)) / 1.8;
/** Wattch fires all of an L1 array, and one of eight subarrays of a 1 MB L2. */
export const CACHE_SUBARRAY_KIB = 128;

/** Wattch's unit powers were measured at 733 MHz and 1.45 V. */
const WATTS_TO_FARADS = 1 / (733e6 * 1.45 * 1.45);
export const ALU_F: number = (0.37 - 0.091) * WATTS_TO_FARADS;
export const ALU_CLOCK_F: number = 0.091 * WATTS_TO_FARADS;
export const FPU_F: number = (1.307 - 0.452) * WATTS_TO_FARADS;
export const FPU_CLOCK_F: number = 0.452 * WATTS_TO_FARADS;

/** The clock's H-tree (5.5 times an 18 mm die's side, at 20 times the least wire width) and its drivers. */
export const CLOCK_TREE_F: number = 5.5 * 18_000 * 20 * WIRE_F_PER_UM + 620_800 * GATE_F_PER_UM;
/** Control signals add half again to the pipeline's latches. */
export const LATCH_CONTROL_FACTOR = 1.5;
