/** Arm's in-order cores. */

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

export const cortexA53: Machine = {
  name: 'cortex-a53',
  description: "In-order and dual-issue, with the RK3399's caches and memory",
  sources: [
    cited(
      LLVM,
      'core.order core.fetchWidth core.retireWidth core.mispredictPenaltyCycles units.branchUnits units.intMultipliers latencyCycles.floatDivide',
    ),
    cited(
      `${INSTRUCTION_TIMINGS} on a Raspberry Pi 3`,
      'units.alus units.fpus units.addressGenerators simd latencyCycles.intAlu latencyCycles.float',
    ),
    cited("GCC's pipeline description", 'scheduledCode latencyCycles.intMultiply latencyCycles.intDivide'),
    cited("Linux's device tree of the RK3399", 'lineBytes l1i l1d.sizeKiB l1d.ways l2.sizeKiB l2.ways clock'),
    cited(
      `${POINTER_CHASES} on a ROCK Pi 4C`,
      'l1d.hitCycles l2.latencyCycles l2.latencyNs memory.latencyNs memory.bytesPerNs',
    ),
    unverified("gem5's HPI model, which is said to be like it", 'core.memoryQueueEntries l1d.mshrs'),
    unverified(FROM_MEMORY, 'window.entries l2.mshrs'),
    ...COMMON_SOURCES,
  ],
  scheduledCode: true,
  core: {
    order: 'in-order',
    fetchWidth: 2,
    retireWidth: 2,
    mispredictPenaltyCycles: penaltyOf(9),
    memoryQueueEntries: 5,
    ...UNTIMED,
  },
  window: { entries: 8, ...SEGMENTS },
  units: { alus: 2, fpus: 2, addressGenerators: 1, intMultipliers: 1, branchUnits: 1 },
  simd: { arithmeticBits: 64, multiplyBits: 64, loadBits: 64, intAluCycles: 2, intMultiplyCycles: 4 },
  latencyCycles: { intAlu: 1, intMultiply: 3, intDivide: 8, float: 4, floatDivide: 18 },
  predictor: PREDICTORS.small,
  l1i: { sizeKiB: 32, ways: 2 },
  l1d: { sizeKiB: 32, ways: 4, ports: 1, mshrs: 4, hitCycles: 3 },
  l2: { sizeKiB: 512, ways: 16, ports: 1, mshrs: 8, latencyCycles: 23, latencyNs: 0 },
  memory: RK3399_MEMORY,
  clock: discreteClock({ 408: 825, 600: 825, 816: 850, 1008: 925, 1200: 1000, 1416: 1125 }),
  ...COMMON,
};

export const cortexA55: Machine = {
  ...cortexA53,
  name: 'cortex-a55',
  description: "In-order and dual-issue, with the RK3588's caches and memory",
  sources: [
    cited(
      LLVM,
      'scheduledCode core.order core.fetchWidth core.retireWidth core.mispredictPenaltyCycles units latencyCycles simd.arithmeticBits simd.multiplyBits l1d.hitCycles',
    ),
    cited(
      "Linux's device tree of the RK3588",
      'lineBytes l1i l1d.sizeKiB l1d.ways l2.sizeKiB l2.ways l3.sizeKiB l3.ways clock',
    ),
    cited(
      `${POINTER_CHASES} on a ROCK 5B`,
      'l1d.pointerCycles l2.latencyCycles l2.latencyNs l3.latencyCycles memory.latencyNs memory.bytesPerNs',
    ),
    unverified(
      "The Cortex-A53's",
      'core.memoryQueueEntries window.entries simd.loadBits simd.intAluCycles simd.intMultiplyCycles l1d.mshrs l2.mshrs',
    ),
    ...COMMON_SOURCES,
  ],
  core: { ...cortexA53.core, mispredictPenaltyCycles: penaltyOf(8) },
  units: { ...cortexA53.units, storeUnits: 1 },
  latencyCycles: { ...cortexA53.latencyCycles, floatDivide: 13 },
  l1i: { sizeKiB: 32, ways: 4 },
  l1d: { ...cortexA53.l1d, pointerCycles: 2 },
  l2: { ...cortexA53.l2, sizeKiB: 128, ways: 4, latencyCycles: 17 },
  l3: { sizeKiB: 3072, ways: 12, latencyCycles: 10 },
  memory: RK3588_MEMORY,
  clock: discreteClock({ 1008: 675, 1200: 712.5, 1416: 762.5, 1608: 850, 1800: 950 }),
};
