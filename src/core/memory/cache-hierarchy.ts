import { l2LineBytes } from '../../machine/lines.js';
import type { Machine } from '../../machine/schema.js';
import { LineRecord, Miss } from '../annotation.js';
import { ceilLog2 } from '../arithmetic.js';
import { CacheTags } from './cache-tags.js';
import { LineRecords } from './line-records.js';
import { StridePrefetcher } from './stride-prefetcher.js';

/** Code and data have separate address spaces, so code lines are set apart in the L2 that they share. */
const CODE_LINE = 1 << 29;

function tagsOf({ sizeKiB, ways }: { sizeKiB: number; ways: number }, lineBytes: number): CacheTags {
  return new CacheTags((sizeKiB * 1024) / lineBytes, ways);
}

/** Whether an L2 hit can find its line still on the way: after a prefetch, or a miss on the line's other half. */
export function tracksL2Lines(machine: Machine): boolean {
  const { prefetcher, lineBytes, issueQueue } = machine;
  // Runahead, which needs an issue queue, works on the line records too.
  return prefetcher !== undefined || issueQueue !== undefined || l2LineBytes(machine) > lineBytes;
}

/** What the caches and the TLB hold, in program order. */
export class CacheHierarchy {
  readonly l1i: CacheTags;
  readonly l1d: CacheTags;
  /** The prefetcher, if it learns from every access. */
  readonly eagerPrefetcher: StridePrefetcher | undefined;
  private readonly missPrefetcher: StridePrefetcher | undefined;
  private readonly records = new LineRecords();
  private readonly l2: CacheTags;
  private readonly l3: CacheTags | undefined;
  private readonly tlb: CacheTags | undefined;
  private readonly pageShift: number;
  private readonly l2LineShift: number;
  /** The shift from an L1 line's number to its L2 line's. */
  private readonly l1ToL2Shift: number;
  private readonly keepsRecords: boolean;

  constructor(private readonly machine: Machine) {
    const { lineBytes, l2, l3, tlb, prefetcher } = machine;
    this.l1i = tagsOf(machine.l1i, lineBytes);
    this.l1d = tagsOf(machine.l1d, lineBytes);
    this.l2 = tagsOf(l2, l2LineBytes(machine));
    this.l3 = l3 && tagsOf(l3, l2LineBytes(machine));
    this.tlb = tlb && new CacheTags(tlb.entries, tlb.entries);
    this.pageShift = ceilLog2((tlb?.pageKiB ?? 1) * 1024);
    const strides = prefetcher && new StridePrefetcher(prefetcher.entries, prefetcher.ways);
    this.missPrefetcher = prefetcher?.learnsFrom === 'misses' ? strides : undefined;
    this.eagerPrefetcher = this.missPrefetcher ? undefined : strides;
    this.l2LineShift = ceilLog2(l2LineBytes(machine));
    this.l1ToL2Shift = this.l2LineShift - ceilLog2(lineBytes);
    this.keepsRecords = tracksL2Lines(machine);
  }

  /** Refills a line that has missed in the instruction cache. Returns the `Miss` bits. */
  refillCode(line: number): number {
    return Miss.InL1 | this.lookUp((line >>> this.l1ToL2Shift) | CODE_LINE);
  }

  /** Refills the line of the access at word `at`, which has missed in the data cache. Returns the `Miss` bits. */
  refillData(at: number, codeAddress: number, address: number, eagerStride: number): number {
    const { l2, l1d, l2LineShift } = this;
    const steadyStride = this.missPrefetcher?.observe(codeAddress, address) ?? eagerStride;
    let miss = Miss.InL1 | this.lookUp(address >>> l2LineShift);
    if (this.keepsRecords) this.record(at, LineRecord.Demand, codeAddress, miss);
    if (l1d.dirtyVictim !== undefined) {
      l2.access(l1d.dirtyVictim >>> this.l1ToL2Shift, true);
      miss |= Miss.L1VictimIsDirty;
    }
    // Only misses look the TLB up, as a page whose lines are in the L1 is seldom missing from it.
    if (this.tlb?.access(address >>> this.pageShift, false) === false) miss |= Miss.InTlb;
    for (let ahead = 1; steadyStride !== 0 && ahead <= (this.machine.prefetcher?.degree ?? 0); ahead++) {
      const line = (address + ahead * steadyStride) >>> l2LineShift;
      if (!l2.holds(line)) this.record(at, LineRecord.Prefetch, codeAddress, this.lookUp(line));
    }
    return miss;
  }

  /** The operations with the records placed among them. */
  withRecords(ops: Int32Array): Int32Array {
    return this.records.placeAmong(ops);
  }

  /** A line from memory goes into the L3 and the L2, and may leave either without the other. */
  private lookUp(l2Line: number): number {
    const { l2, l3 } = this;
    if (l2.access(l2Line, false)) return 0;
    const isInL3 = l3?.access(l2Line, false);
    const victim = (l3 ?? l2).dirtyVictim === undefined ? 0 : Miss.LastVictimIsDirty;
    if (l2.dirtyVictim !== undefined) l3?.access(l2.dirtyVictim, true);
    if (isInL3) return Miss.InL2 | Miss.EndsAtL3;
    return Miss.InL2 | victim | ((l2Line % this.machine.memory.banks) << Miss.BankShift);
  }

  private record(at: number, type: LineRecord, codeAddress: number, miss: number): void {
    this.records.add(at, type, this.l2.slot, miss, codeAddress);
  }
}
