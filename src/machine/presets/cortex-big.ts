/** Arm's out-of-order cores. Their several issue queues are one here, and so are their load and store queues. */

import type { Machine } from '../schema.js';
import { cited, unverified } from '../sources.js';
import {
  COMMON,
  COMMON_SOURCES,
  discreteClock,
  FROM_MEMORY,
  INSTRUCTION_TIMINGS,
  LLVM,
  POINTER_CHASES,
  PREDICTORS,
  penaltyOf,
  RK3399_MEMORY,
  RK3588_MEMORY,
  SEGMENTS,
  UNTIMED,
} from './silicon.js';

const SAME_BINARY = cited('It runs the same binary as the in-order cores beside it', 'scheduledCode');
const WIDTHS = 'core.fetchWidth core.retireWidth window.entries issueQueue.width';
const TIMED = 'units.alus units.fpus units.addressGenerators simd latencyCycles.intAlu latencyCycles.float';

export const cortexA72: Machine = {
  name: 'cortex-a72',
  description: "Out-of-order and three-wide, with the RK3399's caches and memory",
  sources: [
    SAME_BINARY,
    cited("Wikipedia and Tom's Hardware", `${WIDTHS} tlb.entries`),
    cited(
      `${LLVM} of the Cortex-A57`,
      'core.mispredictPenaltyCycles units.branchUnits units.intMultipliers units.storeUnits latencyCycles.intMultiply latencyCycles.intDivide latencyCycles.floatDivide',
    ),
    cited(`${INSTRUCTION_TIMINGS} on an LX2160A`, TIMED),
    cited("Linux's device tree of the RK3399", 'lineBytes l1i l1d.sizeKiB l1d.ways l2.sizeKiB l2.ways clock'),
    cited(
      `${POINTER_CHASES} on a ROCK Pi 4C`,
      'l1d.hitCycles l2.latencyCycles l2.latencyNs tlb.pageKiB tlb.missCycles memory.latencyNs memory.bytesPerNs',
    ),
    unverified(FROM_MEMORY, 'core.memoryQueueEntries issueQueue.entries l1d.mshrs l2.mshrs'),
    ...COMMON_SOURCES,
  ],
  scheduledCode: true,
  core: {
    fetchWidth: 3,
    retireWidth: 3,
    mispredictPenaltyCycles: penaltyOf(14),
    memoryQueueEntries: 32 + 16,
    ...UNTIMED,
  },
  window: { entries: 128, ...SEGMENTS },
  issueQueue: { entries: 66, width: 5 },
  units: { alus: 2, fpus: 2, addressGenerators: 1, intMultipliers: 1, branchUnits: 1, storeUnits: 1 },
  simd: { arithmeticBits: 64, multiplyBits: 32, loadBits: 128, intAluCycles: 3, intMultiplyCycles: 4 },
  latencyCycles: { intAlu: 1, intMultiply: 3, intDivide: 19, float: 4, floatDivide: 17 },
  predictor: PREDICTORS.medium,
  l1i: { sizeKiB: 48, ways: 3 },
  l1d: { sizeKiB: 32, ways: 2, ports: 2, mshrs: 6, hitCycles: 4 },
  l2: { sizeKiB: 1024, ways: 16, ports: 1, mshrs: 20, latencyCycles: 16, latencyNs: 0 },
  tlb: { entries: 32, pageKiB: 4, missCycles: 9 },
  memory: RK3399_MEMORY,
  clock: discreteClock({ 408: 825, 600: 825, 816: 825, 1008: 875, 1200: 950, 1416: 1025, 1608: 1100, 1800: 1200 }),
  ...COMMON,
};

export const cortexA76: Machine = {
  name: 'cortex-a76',
  description: "Out-of-order and four-wide, with the RK3588's caches and memory",
  sources: [
    SAME_BINARY,
    cited('Wikipedia and WikiChip', `${WIDTHS} l2.mshrs`),
    cited("Arm's technical reference manual", 'tlb.entries'),
    cited(
      `${LLVM} of its sibling, the Neoverse N1`,
      'core.mispredictPenaltyCycles units.branchUnits latencyCycles.intMultiply latencyCycles.intDivide latencyCycles.floatDivide',
    ),
    cited(`${INSTRUCTION_TIMINGS} on a Neoverse N1`, `${TIMED} latencyCycles.floatMultiply`),
    cited(
      "Linux's device tree of the RK3588",
      'lineBytes l1i l1d.sizeKiB l1d.ways l2.sizeKiB l2.ways l3.sizeKiB l3.ways clock',
    ),
    cited(
      `${POINTER_CHASES} on a ROCK 5B`,
      'l1d.hitCycles l2.latencyCycles l2.latencyNs l3.latencyCycles tlb.pageKiB tlb.missCycles memory.latencyNs memory.bytesPerNs',
    ),
    unverified(FROM_MEMORY, 'core.memoryQueueEntries issueQueue.entries l1d.mshrs'),
    ...COMMON_SOURCES,
  ],
  scheduledCode: true,
  core: {
    fetchWidth: 4,
    retireWidth: 4,
    mispredictPenaltyCycles: penaltyOf(11),
    memoryQueueEntries: 68 + 72,
    ...UNTIMED,
  },
  window: { entries: 128, ...SEGMENTS },
  issueQueue: { entries: 120, width: 8 },
  // One of the three ALUs multiplies, so the multiplier is no further unit.
  units: { alus: 3, fpus: 2, addressGenerators: 2, branchUnits: 1 },
  simd: { arithmeticBits: 128, multiplyBits: 32, loadBits: 128, intAluCycles: 2, intMultiplyCycles: 5 },
  latencyCycles: { intAlu: 1, intMultiply: 2, intDivide: 12, float: 2, floatMultiply: 3, floatDivide: 10 },
  predictor: PREDICTORS.large,
  l1i: { sizeKiB: 64, ways: 4 },
  l1d: { sizeKiB: 64, ways: 4, ports: 3, mshrs: 20, hitCycles: 4 },
  l2: { sizeKiB: 512, ways: 8, ports: 1, mshrs: 46, latencyCycles: 8, latencyNs: 0 },
  l3: { sizeKiB: 3072, ways: 12, latencyCycles: 26 },
  tlb: { entries: 48, pageKiB: 4, missCycles: 5 },
  memory: RK3588_MEMORY,
  clock: discreteClock({ 1200: 675, 1416: 725, 1608: 762.5, 1800: 850, 2016: 925, 2208: 987.5, 2400: 1000 }),
  ...COMMON,
};

export const cortexX1: Machine = {
  ...cortexA76,
  name: 'cortex-x1',
  description: 'Out-of-order and five-wide, as in the Pixel 6',
  sources: [
    SAME_BINARY,
    cited('Wikipedia and AnandTech', `${WIDTHS} units.branchUnits lineBytes l1i.sizeKiB l1d.sizeKiB l2.sizeKiB`),
    cited(
      `${LLVM} of its sibling, the Neoverse V1`,
      'latencyCycles.intMultiply latencyCycles.intDivide latencyCycles.floatDivide',
    ),
    cited(`${INSTRUCTION_TIMINGS} on a Snapdragon 8cx Gen 3`, `${TIMED} latencyCycles.floatMultiply l1d.hitCycles`),
    unverified(FROM_MEMORY, 'core.mispredictPenaltyCycles core.fetchBlocks issueQueue.entries l3.sizeKiB l3.ways'),
    unverified(
      "The Cortex-A76's",
      'core.memoryQueueEntries l1i.ways l1d.ways l1d.mshrs l2.ways l2.mshrs l2.latencyCycles l2.latencyNs l3.latencyCycles tlb memory.latencyNs memory.bytesPerNs',
    ),
    unverified("The Pixel 6's range of clocks, with voltages of our choice", 'clock'),
    ...COMMON_SOURCES,
  ],
  core: { ...cortexA76.core, fetchWidth: 5, fetchBlocks: 2, retireWidth: 8, mispredictPenaltyCycles: penaltyOf(10) },
  window: { entries: 224, ...SEGMENTS },
  issueQueue: { entries: 160, width: 8 },
  units: { alus: 4, fpus: 4, addressGenerators: 3, branchUnits: 2 },
  simd: { arithmeticBits: 128, multiplyBits: 64, loadBits: 128, intAluCycles: 2, intMultiplyCycles: 4 },
  l1d: { ...cortexA76.l1d, ports: 4 },
  l2: { ...cortexA76.l2, sizeKiB: 1024 },
  l3: { sizeKiB: 4096, ways: 16, latencyCycles: 26 },
  clock: {
    scaling: 'continuous',
    points: [
      { frequencyMhz: 500, voltageV: 0.6 },
      { frequencyMhz: 2802, voltageV: 1.05 },
    ],
  },
};
