import { isPowerOfTwo } from '../base/numbers.js';
import type { Problem } from '../base/settings/problem.js';
import { longestBacklogCycles } from './latency.js';
import { firstLevel } from './levels.js';
import { l2LineBytes } from './lines.js';
import { isInOrder } from './order.js';
import { partitionProblems } from './partition-problems.js';
import { isPartitioned, pooled } from './partitions.js';
import type { Machine } from './schema.js';

/** The core names an L1 data line by 16 bits. */
const MAX_L1D_LINES = 1 << 16;
/** The core keeps a reservation table this long at most. */
const MAX_BACKLOG_CYCLES = 1_000_000;
/** The backlog limit for the far wider rows of a partitioned back end, with room for a flush of its cache. */
const MAX_PARTITIONED_BACKLOG_CYCLES = 600_000;

function* windowProblems({ window }: Machine): Generator<Problem> {
  const { entries, segmentEntries, minSegments } = window;
  const path = ['window', 'entries'];
  if (entries < segmentEntries * minSegments) {
    const message = `is ${entries}, less than the ${minSegments} segments of ${segmentEntries} that always stay on`;
    yield { path, message: `${message}; raise it, or lower window.minSegments or window.segmentEntries` };
  } else if (entries % segmentEntries !== 0) {
    yield { path, message: `is ${entries}; make it a multiple of window.segmentEntries (${segmentEntries})` };
  }
}

function* cacheProblems(machine: Machine): Generator<Problem> {
  const { lineBytes } = machine;
  if (!isPowerOfTwo(lineBytes)) yield { path: ['lineBytes'], message: `is ${lineBytes}; make it a power of two` };
  const { latencyCycles = 0, latencyNs } = machine.l2;
  if (!isPowerOfTwo(l2LineBytes(machine) / lineBytes)) {
    yield {
      path: ['l2', 'lineBytes'],
      message: `is ${l2LineBytes(machine)}; make it a power of two of at least lineBytes (${lineBytes})`,
    };
  }
  if (latencyCycles + latencyNs === 0)
    yield { path: ['l2', 'latencyNs'], message: 'is 0; give the L2 a latency here or in l2.latencyCycles' };
  for (const cache of ['l1i', 'l1d', 'l2', 'l3'] as const) {
    const geometry = machine[cache];
    if (!geometry) continue;
    const { sizeKiB, ways } = geometry;
    const lines = (sizeKiB * 1024) / (cache.startsWith('l1') ? lineBytes : l2LineBytes(machine));
    const path = [cache, 'sizeKiB'];
    if (!isPowerOfTwo(lines / ways)) {
      const message = `is ${sizeKiB}, which gives ${lines / ways} sets of ${ways} ways`;
      yield { path, message: `${message}; change the size or ${cache}.ways so that the sets are a power of two` };
    }
    if (cache === 'l1d' && lines > MAX_L1D_LINES) {
      yield { path, message: `gives ${lines} lines; keep it to ${MAX_L1D_LINES} lines or fewer` };
    }
    if (cache === 'l3' && sizeKiB <= machine.l2.sizeKiB) {
      yield { path, message: `is ${sizeKiB}, no more than l2.sizeKiB (${machine.l2.sizeKiB}); make L3 the larger` };
    }
    if (cache !== 'l3' && sizeKiB > machine.l2.sizeKiB) {
      yield { path, message: `is ${sizeKiB}, more than l2.sizeKiB (${machine.l2.sizeKiB}); make L2 the larger` };
    }
  }
}

function* tableProblems({ predictor, prefetcher, tlb }: Machine): Generator<Problem> {
  const { counters, historyBits, tage, indirect } = predictor;
  for (const [path, size] of [
    [['predictor', 'counters'], counters],
    [['predictor', 'tage', 'entries'], tage?.entries],
    [['predictor', 'indirect', 'entries'], indirect?.entries],
    [['tlb', 'pageKiB'], tlb?.pageKiB],
  ] as const) {
    if (size !== undefined && !isPowerOfTwo(size)) yield { path, message: `is ${size}; make it a power of two` };
  }
  if (tage && historyBits !== undefined)
    yield { path: ['predictor', 'tage'], message: 'cannot go with historyBits, which is for gshare; keep one of them' };
  if (tage && tage.longestHistory <= tage.shortestHistory) {
    const message = `is ${tage.longestHistory}; make it more than shortestHistory (${tage.shortestHistory})`;
    yield { path: ['predictor', 'tage', 'longestHistory'], message };
  }
  for (const [path, table] of [
    [['predictor', 'btb'], predictor.btb],
    [['prefetcher'], prefetcher],
  ] as const) {
    if (!table || isPowerOfTwo(table.entries / table.ways)) continue;
    yield {
      path: [...path, 'entries'],
      message: `is ${table.entries}; make it its ways (${table.ways}) times a power of two`,
    };
  }
}

function* queueProblems(machine: Machine): Generator<Problem> {
  const { issueQueue, levels, units, simd } = machine;
  const hasPorts = isInOrder(machine) || issueQueue !== undefined;
  const dependants = [
    [['levels'], levels, issueQueue],
    [['units', 'intMultipliers'], units.intMultipliers, hasPorts || isPartitioned(machine)],
    [['units', 'fpMultipliers'], units.fpMultipliers, hasPorts || isPartitioned(machine)],
    [['units', 'branchUnits'], units.branchUnits, hasPorts],
    [['units', 'storeUnits'], units.storeUnits, hasPorts],
    [['simd'], simd, hasPorts],
  ] as const;
  for (const [path, value, isPossible] of dependants)
    if (value && !isPossible) yield { path, message: 'needs an issue queue; add issueQueue, or extend p6' };
  for (const [name, table] of Object.entries(levels?.tables ?? {})) {
    for (const [index, level] of table.entries()) {
      const below = table[index - 1] ?? firstLevel(machine);
      const grows =
        level.windowEntries > below.windowEntries &&
        level.issueQueueEntries >= below.issueQueueEntries &&
        level.memoryQueueEntries >= below.memoryQueueEntries;
      if (!grows)
        yield {
          path: ['levels', 'tables', name, index],
          message: `is no larger than level ${index + 1}; enlarge it, or shrink that level`,
        };
    }
  }
}

function* orderProblems(machine: Machine): Generator<Problem> {
  const { hitCycles, pointerCycles } = machine.l1d;
  const path = ['l1d', 'pointerCycles'];
  if (pointerCycles !== undefined && !isInOrder(machine))
    yield { path, message: 'is for an in-order core; remove it, or extend cortex-a55' };
  if (pointerCycles !== undefined && pointerCycles > hitCycles)
    yield { path, message: `is ${pointerCycles}; make it at most l1d.hitCycles (${hitCycles})` };
  for (const key of ['issueQueue', 'clusters', 'domains'] as const) {
    if (isInOrder(machine) && machine[key])
      yield { path: ['core', 'order'], message: `is in-order, which cannot go with ${key}; extend cortex-a53 or r10k` };
  }
}

function* clockProblems({ clock }: Machine): Generator<Problem> {
  const topMhz = Math.max(...clock.points.map(({ frequencyMhz }) => frequencyMhz));
  if (clock.boost && clock.boost.frequencyMhz < topMhz) {
    yield {
      path: ['clock', 'boost', 'frequencyMhz'],
      message: `is ${clock.boost.frequencyMhz}; make it at least the top point, ${topMhz}`,
    };
  }
  for (const [index, { frequencyMhz, voltageV }] of clock.points.entries()) {
    const path = ['clock', 'points', index];
    if (clock.points.findIndex((other) => other.frequencyMhz === frequencyMhz) < index) {
      yield { path, message: `repeats ${frequencyMhz} MHz; give each frequency once` };
    }
    const slower = clock.points.find((other) => other.frequencyMhz < frequencyMhz && other.voltageV > voltageV);
    if (slower) {
      const message = `has ${voltageV} V at ${frequencyMhz} MHz, but ${slower.frequencyMhz} MHz has ${slower.voltageV} V`;
      yield { path, message: `${message}; the voltage must not fall as the frequency rises` };
    }
  }
}

/** What makes a machine impossible although each of its values is in range. */
export function* machineProblems(machine: Machine): Generator<Problem> {
  yield* windowProblems(machine);
  yield* orderProblems(machine);
  yield* partitionProblems(machine);
  yield* cacheProblems(pooled(machine));
  yield* tableProblems(machine);
  yield* queueProblems(machine);
  yield* clockProblems(machine);
  const backlogCycles = longestBacklogCycles(machine);
  const mostCycles = isPartitioned(machine) ? MAX_PARTITIONED_BACKLOG_CYCLES : MAX_BACKLOG_CYCLES;
  if (backlogCycles > mostCycles) {
    const message = `could queue ${backlogCycles} cycles of work, and the limit is ${mostCycles}`;
    yield { path: [], message: `${message}; shorten its latencies, or shrink its window or memory queue` };
  }
}
