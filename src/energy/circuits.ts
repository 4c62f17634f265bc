/** The capacitance, in farads, that one access to a structure switches, from the structure's geometry. */

import { ceilLog2 } from '../core/arithmetic.js';
import {
  ACTIVITY_FACTOR,
  ADDRESS_BITS,
  ALU_HEIGHT_UM,
  CACHE_BITLINE_SHARE,
  CACHE_SUBARRAY_KIB,
  CAM_CELL_UM,
  DRAIN_F_PER_UM,
  GATE_F_PER_UM,
  LINE_PITCH_UM,
  RAM_CELL_UM,
  SENSE_AMPLIFIER_F,
  WIDTH_UM,
  WIRE_F_PER_UM,
} from './constants.js';

export interface Geometry {
  readonly entries: number;
  readonly bits: number;
  readonly ports: number;
}

/** Each port runs one word line and two bit lines across every cell. */
const cellHeightUm = (ports: number): number => RAM_CELL_UM.height + ports * LINE_PITCH_UM;
const cellWidthUm = (ports: number): number => RAM_CELL_UM.width + 2 * ports * LINE_PITCH_UM;

const bitLineCellF = (ports: number): number =>
  WIDTH_UM.cellAccess * DRAIN_F_PER_UM + cellHeightUm(ports) * WIRE_F_PER_UM;
const wordLineCellF = (ports: number): number =>
  WIDTH_UM.cellAccess * GATE_F_PER_UM + cellWidthUm(ports) * WIRE_F_PER_UM;
const LINE_DRIVER_F = WIDTH_UM.lineDriver * (DRAIN_F_PER_UM + GATE_F_PER_UM);

export function wordLineF({ bits, ports }: Geometry): number {
  return bits * wordLineCellF(ports) + LINE_DRIVER_F;
}

export function bitLineF({ entries, ports }: Geometry): number {
  return entries * bitLineCellF(ports) + LINE_DRIVER_F;
}

export function ramAccessF(geometry: Geometry): number {
  const { entries, bits } = geometry;
  const decoderF = ceilLog2(entries) * entries * WIDTH_UM.decoderGate * GATE_F_PER_UM;
  return wordLineF(geometry) + ACTIVITY_FACTOR * (decoderF + bits * bitLineF(geometry));
}

/** Driving a tag and its complement past every entry. */
export function camSearchF({ entries, bits, ports }: Geometry): number {
  const cellF = WIDTH_UM.tagCompareGate * GATE_F_PER_UM + (CAM_CELL_UM.height + ports * LINE_PITCH_UM) * WIRE_F_PER_UM;
  return ACTIVITY_FACTOR * 2 * bits * (entries * cellF + WIDTH_UM.tagDriver * DRAIN_F_PER_UM);
}

/** One entry's match line. */
export function camMatchF({ bits, ports }: Geometry): number {
  const wireF = (CAM_CELL_UM.width + ports * LINE_PITCH_UM) * WIRE_F_PER_UM;
  return ACTIVITY_FACTOR * bits * (2 * WIDTH_UM.tagCompareDrain * DRAIN_F_PER_UM + wireF);
}

/** One grant from a tree of four-input arbiters. */
export function selectF(entries: number): number {
  const arbiters = Math.ceil((entries - 1) / 3);
  return ACTIVITY_FACTOR * arbiters * WIDTH_UM.arbiter * DRAIN_F_PER_UM;
}

/** One result, along the register file and the ALUs, which stand in two columns. */
export function resultBusF(registerFile: Geometry, bits: number, alus: number): number {
  const lengthUm = registerFile.entries * cellHeightUm(registerFile.ports) + (alus / 2) * ALU_HEIGHT_UM;
  return ACTIVITY_FACTOR * 2 * bits * lengthUm * WIRE_F_PER_UM;
}

/** One hop between clusters, which are as long as their column of ALUs. */
export function linkF(bits: number, alus: number): number {
  return ACTIVITY_FACTOR * bits * (alus * ALU_HEIGHT_UM * WIRE_F_PER_UM + LINE_DRIVER_F);
}

/** A single-ported, low-swing array of `cells` bits, of which `sensedBits` are read out. */
export function lowSwingAccessF(cells: number, sensedBits: number): number {
  return CACHE_BITLINE_SHARE * 2 * cells * bitLineCellF(1) + sensedBits * (wordLineCellF(1) + SENSE_AMPLIFIER_F);
}

/** All the ways of a set are read at once. A second port is a second copy. */
export function cacheAccessF({ sizeKiB, ways }: { sizeKiB: number; ways: number }, lineBytes: number): number {
  const tagBits = ADDRESS_BITS - ceilLog2((sizeKiB * 1024) / ways);
  const lineBits = 8 * lineBytes + tagBits;
  const firedLines = (Math.min(sizeKiB, CACHE_SUBARRAY_KIB) * 1024) / lineBytes;
  return lowSwingAccessF(firedLines * lineBits, ways * lineBits);
}
