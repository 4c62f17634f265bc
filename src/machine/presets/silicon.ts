/** What the presets of real cores share. docs/cores.md has the sources in full. */

import type { Machine } from '../schema.js';
import { type Source, unverified } from '../sources.js';

export const LLVM = "LLVM's scheduling model";
export const INSTRUCTION_TIMINGS = 'Measured by insn_bench_aarch64';
export const POINTER_CHASES = "Measured by sbc-bench's pointer chases";
export const FROM_MEMORY = 'From memory';

/** A published penalty runs from one branch's dispatch to the next, and ours leaves out its issue and its execution. */
export function penaltyOf(pipelineCycles: number): number {
  return pipelineCycles - 2;
}

export function discreteClock(millivoltsByMhz: Readonly<Record<number, number>>): Machine['clock'] {
  const points = Object.entries(millivoltsByMhz).map(([mhz, mv]) => ({
    frequencyMhz: Number(mhz),
    voltageV: mv / 1000,
  }));
  return { scaling: 'discrete', points };
}

/** No vendor describes its predictors, so each class of core gets a TAGE and an indirect predictor of a likely size. */
export const PREDICTORS: Readonly<Record<'small' | 'medium' | 'large', Machine['predictor']>> = {
  small: {
    counters: 1024,
    tage: { tables: 2, entries: 256, shortestHistory: 4, longestHistory: 16 },
    indirect: { entries: 256, history: 4 },
    returnStackEntries: 8,
  },
  medium: {
    counters: 4096,
    tage: { tables: 3, entries: 1024, shortestHistory: 4, longestHistory: 48 },
    indirect: { entries: 512, history: 8 },
    returnStackEntries: 16,
  },
  large: {
    counters: 16_384,
    tage: { tables: 4, entries: 4096, shortestHistory: 4, longestHistory: 128 },
    indirect: { entries: 2048, history: 8 },
    returnStackEntries: 32,
  },
};

export const COMMON: Pick<Machine, 'lineBytes' | 'prefetcher' | 'power'> = {
  lineBytes: 64,
  prefetcher: { entries: 64, ways: 4, degree: 4, learnsFrom: 'misses' },
  power: { isUncalibrated: true, leakageW: 0, idleW: 0 },
};

/** These settings size the energy model, or serve controllers that the real cores lack. */
export const UNTIMED = { logicalRegisters: 32, powerUpCycles: 5 } as const;
export const SEGMENTS = { segmentEntries: 8, minSegments: 1 } as const;

export const COMMON_SOURCES: readonly Source[] = [
  unverified('Our choice, as none is published', 'predictor prefetcher l1d.ports l2.ports memory.banks'),
  {
    source: 'Our choice, which changes no timing under base',
    settings: ['core.logicalRegisters', 'core.powerUpCycles', 'window.segmentEntries', 'window.minSegments', 'power'],
  },
];

/** The memory of two boards: what a chase through 16 MiB takes beyond the last cache, and twice what memcpy moves. */
export const RK3399_MEMORY: Machine['memory'] = { latencyNs: 172, banks: 8, bytesPerNs: 7 };
export const RK3588_MEMORY: Machine['memory'] = { latencyNs: 100, banks: 8, bytesPerNs: 21 };
