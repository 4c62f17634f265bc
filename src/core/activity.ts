import { type Resources, resourcesKey } from '../machine/resources.js';
import { Miss, Note } from './annotation.js';
import { OpKind } from './ops.js';

/** What the core did while one set of resources was powered. An operation counts where it was dispatched. */
export interface Activity {
  readonly powered: Resources;
  readonly cycles: number;
  readonly operations: number;
  /** By `OpKind`. */
  readonly operationsByKind: readonly number[];
  readonly registerReads: number;
  readonly registerWrites: number;
  /** Cycles in which the front end delivered operations. */
  readonly fetchCycles: number;
  readonly wrongPathFetchCycles: number;
  /** Summed over the window's entries: cycles spent waiting for an operand. */
  readonly waitingEntryCycles: number;
  readonly mispredictions: number;
  readonly l1iMisses: number;
  readonly l1dMisses: number;
  readonly l1dWriteBacks: number;
  readonly l2Misses: number;
}

/** Indices into `ActivityLedger.counts`. Those before the first are operation signatures. */
export const enum Count {
  Cycles = Note.SignatureMask + 1,
  FetchCycles,
  WrongPathFetchCycles,
  WaitingEntryCycles,
  Mispredictions,
  L1iMisses,
  L1dMisses,
  L1dWriteBacks,
  L2Misses,
  Length,
}

interface Page {
  readonly powered: Resources;
  /** Doubles, which stay exact far beyond 2^31. */
  readonly counts: Float64Array;
}

function readPage({ powered, counts }: Page): Activity {
  const operationsByKind = new Array<number>(OpKind.IndirectCall + 1).fill(0);
  let operations = 0;
  let registerReads = 0;
  let registerWrites = 0;
  for (let signature = 0; signature <= Note.SignatureMask; signature++) {
    const count = counts[signature];
    if (count === 0) continue;
    operations += count;
    operationsByKind[signature & Note.KindMask] += count;
    registerReads += count * ((signature >> Note.RegisterReadsShift) & Note.RegisterReadsMask);
    registerWrites += count * (signature >> Note.RegisterWritesShift);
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
  };
}

/** Keeps a frame's counts apart by what was powered, because that sets the energy of each event. */
export class ActivityLedger {
  /** The open page. */
  counts: Float64Array;
  private readonly pages = new Map<number, Page>();
  private openedCycle = 0;

  constructor(powered: Resources) {
    this.counts = this.pageFor(powered).counts;
  }

  /** Cycles here count from the start of the frame. */
  turnTo(powered: Resources, cycle: number): void {
    this.countCyclesUntil(cycle);
    this.counts = this.pageFor(powered).counts;
  }

  countMiss(l1Misses: Count.L1iMisses | Count.L1dMisses, miss: number): void {
    this.counts[l1Misses]++;
    if (miss & Miss.L1VictimIsDirty) this.counts[Count.L1dWriteBacks]++;
    if (miss & Miss.InL2) this.counts[Count.L2Misses]++;
  }

  close(cycle: number): Activity[] {
    this.countCyclesUntil(cycle);
    return [...this.pages.values()].map(readPage);
  }

  private countCyclesUntil(cycle: number): void {
    this.counts[Count.Cycles] += cycle - this.openedCycle;
    this.openedCycle = cycle;
  }

  private pageFor(powered: Resources): Page {
    const key = resourcesKey(powered);
    const page = this.pages.get(key) ?? { powered, counts: new Float64Array(Count.Length) };
    this.pages.set(key, page);
    return page;
  }
}
