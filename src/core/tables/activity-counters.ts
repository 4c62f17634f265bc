import { type Activity, type PowerChange, type Powered, poweredKey } from '../activity.js';
import { Miss } from '../annotation.js';
import { QueueEvent } from '../issue/scheme.js';
import { Header, MAX_SOURCES, OpKind } from '../ops.js';
import { PARTITION_EVENTS } from '../partitions/events.js';
import { frameTable } from './owner.js';

/** Indices into `openCounts`. The indices below `Cycles` are operation signatures. */
export const enum Count {
  Cycles = 0x80,
  FetchCycles,
  WrongPathFetchCycles,
  WaitingEntryCycles,
  Mispredictions,
  L1iMisses,
  L1dMisses,
  L1dWriteBacks,
  L2Misses,
  L3Hits,
  Prefetches,
  DiscardedOperations,
  /** The first of the `QueueEvent` counts, or of the `PartitionEvent` counts. No core has both. */
  QueueEvents,
  PartitionEvents = QueueEvents,
}

const COUNTS = Count.QueueEvents + Math.max(QueueEvent.Count, PARTITION_EVENTS);

interface Page {
  readonly powered: Powered;
  /** The counts are doubles, which stay exact far beyond 2^31. */
  readonly counts: Float64Array;
}

function readPage({ powered, counts }: Page): Activity {
  const operationsByKind = new Array<number>(OpKind.IndirectCall + 1).fill(0);
  let operations = 0;
  let registerReads = 0;
  let registerWrites = 0;
  for (let signature = 0; signature <= Header.SignatureMask; signature++) {
    const count = counts[signature];
    if (count === 0) continue;
    operations += count;
    operationsByKind[signature & Header.KindMask] += count;
    registerReads += count * ((signature >> Header.ReadsShift) & MAX_SOURCES);
    registerWrites += count * (signature >> Header.WritesShift);
  }
  return {
    powered,
    cycles: counts[Count.Cycles],
    operations,
    operationsByKind,
    registerReads,
    registerWrites,
    fetchCycles: counts[Count.FetchCycles],
    wrongPathFetchCycles: counts[Count.WrongPathFetchCycles],
    waitingEntryCycles: counts[Count.WaitingEntryCycles],
    mispredictions: counts[Count.Mispredictions],
    l1iMisses: counts[Count.L1iMisses],
    l1dMisses: counts[Count.L1dMisses],
    l1dWriteBacks: counts[Count.L1dWriteBacks],
    l2Misses: counts[Count.L2Misses],
    l3Hits: counts[Count.L3Hits],
    prefetches: counts[Count.Prefetches],
    queueEvents: counts.subarray(Count.QueueEvents),
    partitionEvents: counts.subarray(Count.PartitionEvents),
    discardedOperations: counts[Count.DiscardedOperations],
  };
}

/** The counts since the last `ActivityCounters.post`, which must come often enough for them to fit in 32 bits. */
export const openCounts: Int32Array = frameTable(Int32Array, COUNTS);

export function countMiss(l1Misses: Count.L1iMisses | Count.L1dMisses, miss: number): void {
  openCounts[l1Misses]++;
  if (miss & Miss.L1VictimIsDirty) openCounts[Count.L1dWriteBacks]++;
  if (miss & Miss.InL2) openCounts[Count.L2Misses]++;
  if (miss & Miss.EndsAtL3) openCounts[Count.L3Hits]++;
}

/** Keeps a frame's counts apart by what was powered, because that sets the energy of each event. */
export class ActivityCounters {
  private readonly pages = new Map<number | string, Page>();
  private postedCycle = 0;

  /** `changes`, if given, is filled with each change of what is powered. */
  constructor(
    private powered: Powered,
    readonly changes?: PowerChange[],
  ) {
    openCounts.fill(0);
    changes?.push({ cycle: 0, powered });
  }

  /** Adds the open counts to their page. Cycles here count from the start of the frame. */
  post(cycle: number): void {
    const { powered } = this;
    const key = poweredKey(powered);
    let page = this.pages.get(key);
    if (!page) {
      page = { powered, counts: new Float64Array(COUNTS) };
      this.pages.set(key, page);
    }
    openCounts[Count.Cycles] = cycle - this.postedCycle;
    moveOpenCounts(page.counts);
    this.postedCycle = cycle;
  }

  /** Adds to the record of what is powered as the frame starts. */
  startWith(change: Partial<Powered>): void {
    this.powered = { ...this.powered, ...change };
    this.changes?.splice(0, 1, { cycle: 0, powered: this.powered });
  }

  turnTo(change: Partial<Powered>, cycle: number): void {
    this.post(cycle);
    // Controllers come here every few hundred cycles, where spreading would cost a tenth of the run.
    const { powered } = this;
    this.powered = {
      windowEntries: change.windowEntries ?? powered.windowEntries,
      alus: change.alus ?? powered.alus,
      fpus: change.fpus ?? powered.fpus,
      level: change.level ?? powered.level,
      clusters: change.clusters ?? powered.clusters,
      slowdowns: change.slowdowns ?? powered.slowdowns,
    };
    this.changes?.push({ cycle, powered: this.powered });
  }

  close(cycle: number): Activity[] {
    this.post(cycle);
    return [...this.pages.values()].map(readPage);
  }
}

const counts = openCounts;

/** Most counts are zero, since few signatures occur. */
function moveOpenCounts(totals: Float64Array): void {
  for (let index = 0; index < COUNTS; index++) {
    const count = counts[index];
    if (count === 0) continue;
    totals[index] += count;
    counts[index] = 0;
  }
}
