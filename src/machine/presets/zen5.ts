import type { Machine } from '../schema.js';
import { cited, unverified } from '../sources.js';
import { COMMON, COMMON_SOURCES, FROM_MEMORY, LLVM, PREDICTORS, SEGMENTS, UNTIMED } from './silicon.js';

/** The latencies are what bench/silicon/kernels.c finds on a virtual machine of AMD's EPYC, family 26. */
export const zen5: Machine = {
  name: 'zen5',
  description: "Out-of-order and eight-wide: AMD's Zen 5, with a server's memory",
  sources: [
    cited("AMD's patch for GCC, and its interview with Chips and Cheese", 'core.fetchWidth window.entries units.alus'),
    cited("The processor's CPUID", 'lineBytes l1i l1d.sizeKiB l1d.ways l2.sizeKiB l2.ways l3.ways'),
    cited(
      'Measured by the kernels of bench:silicon',
      'core.mispredictPenaltyCycles latencyCycles.intAlu latencyCycles.intMultiply latencyCycles.float latencyCycles.floatMultiply latencyCycles.floatDivide l1d.hitCycles l2.latencyCycles l2.latencyNs l3.latencyCycles memory.latencyNs',
    ),
    cited(`${LLVM} of Zen 4`, 'units.fpus latencyCycles.intDivide'),
    unverified(
      FROM_MEMORY,
      'core.fetchBlocks core.retireWidth core.memoryQueueEntries issueQueue units.addressGenerators simd l1d.mshrs l2.mshrs l3.sizeKiB memory.bytesPerNs',
    ),
    unverified("That host's clock, with a range and voltages of our choice", 'clock'),
    ...COMMON_SOURCES,
  ],
  core: {
    fetchWidth: 8,
    fetchBlocks: 2,
    retireWidth: 8,
    mispredictPenaltyCycles: 19,
    memoryQueueEntries: 306,
    ...UNTIMED,
  },
  window: { entries: 448, ...SEGMENTS },
  issueQueue: { entries: 88 + 56, width: 14 },
  units: { alus: 6, fpus: 4, addressGenerators: 4 },
  simd: { arithmeticBits: 128, multiplyBits: 64, loadBits: 64, intAluCycles: 2, intMultiplyCycles: 3 },
  latencyCycles: { intAlu: 1, intMultiply: 3, intDivide: 13, float: 2, floatMultiply: 3, floatDivide: 10 },
  predictor: PREDICTORS.large,
  l1i: { sizeKiB: 32, ways: 8 },
  l1d: { sizeKiB: 48, ways: 12, ports: 4, mshrs: 124, hitCycles: 4 },
  l2: { sizeKiB: 1024, ways: 16, ports: 1, mshrs: 64, latencyCycles: 10, latencyNs: 0 },
  l3: { sizeKiB: 32_768, ways: 16, latencyCycles: 43 },
  memory: { latencyNs: 165, banks: 8, bytesPerNs: 32 },
  clock: {
    scaling: 'continuous',
    points: [
      { frequencyMhz: 1200, voltageV: 0.7 },
      { frequencyMhz: 3300, voltageV: 1.0 },
    ],
  },
  ...COMMON,
};
