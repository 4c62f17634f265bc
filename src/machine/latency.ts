import { Clock } from './clock.js';
import { largest } from './levels.js';
import { l2LineBytes } from './lines.js';
import { isInOrder } from './order.js';
import { pooled } from './partitions.js';
import type { Machine } from './schema.js';

/** The off-chip latencies in cycles. They are the only way in which the clock frequency reaches the timing. */
export interface OffChipCycles {
  readonly l2: number;
  /** This is zero on a machine with no L3. */
  readonly l3: number;
  readonly memory: number;
  readonly bankBusy: number;
}

export function offChipCycles(machine: Machine, frequencyHz: number): OffChipCycles {
  const { l2, l3, memory } = machine;
  const cycles = (ns: number): number => Math.ceil((ns * frequencyHz) / 1e9) | 0;
  return {
    l2: (l2.latencyCycles ?? 0) + cycles(l2.latencyNs),
    l3: l3?.latencyCycles ?? 0,
    memory: cycles(memory.latencyNs),
    // Each bank has its share of the bandwidth.
    bankBusy: cycles((l2LineBytes(machine) * memory.banks) / memory.bytesPerNs),
  };
}

/** A vector holds a unit this long at the least width that the schema allows. */
export const MOST_VECTOR_BUSY_CYCLES = 16;
/** An operation sends at most this many values and addresses. */
const CROSSINGS_PER_OPERATION = 4;

/** The cycles that one operation's crossings can take, if each waits behind one crossing of every other operation. */
function crossingCycles({ clusters, domains }: Machine): number {
  if (clusters) return CROSSINGS_PER_OPERATION * (clusters.count * clusters.hopCycles + CROSSINGS_PER_OPERATION);
  return domains ? CROSSINGS_PER_OPERATION * (domains.fifoCycles + 1) : 0;
}

/** How far ahead anything can be scheduled: a window and an LSQ full of the slowest chains, twice over. */
export function longestBacklogCycles(whole: Machine): number {
  const machine = pooled(whole);
  const { core, latencyCycles, l1d, prefetcher, tlb, simd } = machine;
  const { l2, l3, memory, bankBusy } = offChipCycles(machine, new Clock(machine.clock).boostHz);
  const missCycles =
    l1d.hitCycles + (tlb?.missCycles ?? 0) + l2 + l3 + memory + (2 + (prefetcher?.degree ?? 0)) * bankBusy;
  const vectorCycles = simd ? [simd.intAluCycles, simd.intMultiplyCycles, MOST_VECTOR_BUSY_CYCLES] : [];
  const slowestCycles = Math.max(...Object.values(latencyCycles), ...vectorCycles) + crossingCycles(whole);
  // An in-order core has no queue of loads, so only its MSHRs bound the misses in flight.
  const misses = isInOrder(machine) ? l1d.mshrs : largest(machine, 'memoryQueueEntries');
  const slowdown = Math.ceil(Math.max(...(whole.domains?.slowdowns ?? [1])));
  const chainCycles = largest(machine, 'windowEntries') * (slowestCycles + 1) + (misses + 1) * missCycles;
  return slowdown * (2 * chainCycles + core.mispredictPenaltyCycles) + core.powerUpCycles;
}
