/**
 * On a hybrid or big.LITTLE processor, perf has a counter for each kind of core. It scales each count up to the whole
 * time of the task, as if the task had run only on that kind, so the counts cannot simply be added.
 */

import { group, max, median, sum } from 'd3-array';
import { countIn } from './counts.js';

/** Such as `cycles:u`, `cpu_core/cycles/u`, `armv8_cortex_a55/cpu_cycles/` and `cycles [armv8_pmuv3_0]`. */
export const CYCLES = /^(?:([\w-]+)\/)?(?:cpu[-_])?cycles(?::(\w+))?(?:\/:?(\w*))?(?: \[(\w+)\])?$/;
/** Interconnects and memory controllers count cycles too. */
const CORE_PMU = /^(cpu(_\w+)?|armv\d\w*|apple_\w+_pmu|)$/;
/** Shares that add up to within this of the whole are taken as printed. */
const SHARE_TOLERANCE = 0.05;
/** Few cores run slower, in cycles a nanosecond. */
const LEAST_CLOCK_GHZ = 0.3;

export interface Reading {
  readonly endS: number;
  /** The processor, core or thread, if the counts are split. */
  readonly target: string;
  readonly count: string;
  readonly unit: string;
  readonly event: string;
  /** The share of the time for which the counter ran, and that time. */
  readonly share: number;
  readonly runNs: number;
}

export interface Part {
  /** The kind of core, which perf calls a performance monitoring unit. */
  readonly pmu: string;
  /** The event, whatever the kind of core. */
  readonly counter: string;
  readonly cycles: number;
}

export interface Hybrid {
  readonly parts: ReadonlyMap<Reading, Part>;
  readonly note: string;
  readonly doubt?: string;
}

const cyclesIn = ({ count }: Reading): number => countIn(count) || 0;
const shareOf = (reading: Reading): number => (reading.count.startsWith('<') ? 0 : reading.share);

function namesOf({ event }: Reading): Omit<Part, 'cycles'> {
  const [, before, inner, outer, after] = CYCLES.exec(event) ?? [];
  const [pmu, modifiers] = [before ?? after ?? '', inner || outer];
  return { pmu, counter: CORE_PMU.test(pmu) ? `cycles${modifiers ? `:${modifiers}` : ''}` : event };
}

/** Returns nothing if no interval has two counts of one event. `readings` are those of cycles. */
export function hybridOf(readings: readonly Reading[], hasCpuClock: boolean): Hybrid | undefined {
  const byInterval = group(readings, (one) => `${one.endS} ${one.target} ${namesOf(one).counter}`);
  const intervals = [...byInterval.values()];
  if (intervals.every(({ length }) => length === 1)) return undefined;
  const byPmu = (own: readonly Reading[]): Map<string, Reading[]> => group(own, (one) => namesOf(one).pmu);
  const totalShares = intervals
    .map((own) => sum(byPmu(own).values(), (alike) => max(alike, shareOf)))
    .filter((total) => total > 0);
  // Under -a each kind of core counts all the time, so nothing is scaled but for multiplexing. Its clock is cpu-clock.
  const excess = (median(totalShares) ?? 1) - 1;
  const isSystemWide = excess > SHARE_TOLERANCE || (hasCpuClock && excess < -SHARE_TOLERANCE);

  const parts = new Map<Reading, Part>();
  for (const own of isSystemWide ? intervals.flatMap((all) => [...byPmu(all).values()]) : intervals) {
    // Where events take turns at the counters, the shares fall short of the whole, and only their proportion counts.
    const total = sum(own, shareOf);
    const whole = isSystemWide || Math.abs(total - 1) > SHARE_TOLERANCE ? total : 1;
    for (const one of own)
      parts.set(one, { ...namesOf(one), cycles: total > 0 ? Math.round((cyclesIn(one) * shareOf(one)) / whole) : 0 });
  }
  const briefClockGhz = median(
    readings.filter((one) => shareOf(one) > 0 && shareOf(one) < 0.5 && one.runNs > 0),
    (one) => (cyclesIn(one) * one.share) / one.runNs,
  );
  return {
    parts,
    note: isSystemWide
      ? "An interval's cycles are the sum of the counts on each kind of core."
      : "An interval's cycles are the sum of its counts on each kind of core, each times the share of the time for which it ran.",
    doubt:
      !isSystemWide && (briefClockGhz ?? LEAST_CLOCK_GHZ) < LEAST_CLOCK_GHZ
        ? 'The counts are low for their running times. If perf ran with --no-scale, these cycles are too few; run it without.'
        : undefined,
  };
}
