import { largest } from '../machine/levels.js';
import { isInOrder } from '../machine/order.js';
import { pooled } from '../machine/partitions.js';
import type { Machine } from '../machine/schema.js';
import { AnnotatedWord, Note } from './annotation.js';
import { ceilLog2 } from './arithmetic.js';
import { CacheHierarchy } from './memory/cache-hierarchy.js';
import { RecentStores } from './memory/recent-stores.js';
import { Half, Header, Isa, OpKind, OpWord } from './ops.js';
import { SiteMarker } from './partitions/sites.js';
import { BranchPredictor } from './prediction/branch-predictor.js';

/**
 * Works out branch outcomes, cache outcomes and store overlaps in program order. It lasts for a whole run, which is
 * what keeps caches and predictors warm from frame to frame.
 */
export class Annotator {
  private readonly predictor: BranchPredictor;
  private readonly caches: CacheHierarchy;
  /** An in-order core's loads never pass a store, so it needs none found. */
  private readonly stores: RecentStores | undefined;
  private readonly sites: SiteMarker | undefined;
  private readonly lineShift: number;
  private fetchedLine = -1;

  constructor(whole: Machine) {
    const machine = pooled(whole);
    this.sites = (whole.clusters ?? whole.domains?.critical) ? new SiteMarker(whole) : undefined;
    this.predictor = new BranchPredictor(machine.predictor);
    this.caches = new CacheHierarchy(machine);
    this.stores = isInOrder(machine) ? undefined : new RecentStores(largest(machine, 'memoryQueueEntries'));
    this.lineShift = ceilLog2(machine.lineBytes);
  }

  /** Annotates the operations in place. Returns the same array, or a reused copy with line records inserted. */
  annotate(ops: Int32Array): Int32Array {
    this.sites?.read(ops);
    const lineShift = this.lineShift | 0;
    let fetchedLine = this.fetchedLine | 0;
    for (let at = 0; at < ops.length; at = (at + OpWord.Count) | 0) {
      const codeAddress = ops[(at + OpWord.CodeAddress) | 0];
      const header = ops[at];
      const kind: OpKind = header & Header.KindMask;
      const line = (codeAddress >>> lineShift) | 0;
      ops[(at + AnnotatedWord.Notes) | 0] = 0;
      if (line !== fetchedLine) this.fetch(ops, at, line);
      fetchedLine = line;
      if (kind >= OpKind.Branch) ops[at + AnnotatedWord.Notes] |= this.control(ops, at, kind, codeAddress);
      else if (kind >= OpKind.Load) this.access(ops, at, header, codeAddress);
    }
    this.fetchedLine = fetchedLine;
    this.sites?.write(ops);
    return this.caches.withRecords(ops);
  }

  private fetch(ops: Int32Array, at: number, line: number): void {
    if (!this.caches.l1i.access(line, false))
      ops[at + AnnotatedWord.Notes] = this.caches.refillCode(line) << Note.FetchMissShift;
  }

  private control(ops: Int32Array, at: number, kind: OpKind, codeAddress: number): number {
    if (kind === OpKind.Hint) return Note.IsRecord | Note.IsHint;
    const target = ops[at + OpWord.Extra];
    ops[at + AnnotatedWord.Extra] = Isa.NoRegister;
    const taken = target === codeAddress + Isa.OpBytes ? 0 : Note.Taken;
    return this.predictor.predicts(kind, codeAddress, target) ? taken : taken | Note.Mispredicted;
  }

  private access(ops: Int32Array, at: number, header: number, codeAddress: number): void {
    const { caches, stores } = this;
    const { l1d, eagerPrefetcher: prefetcher } = caches;
    const address = ops[at + OpWord.Extra];
    const isStore = (header & Header.KindMask) === OpKind.Store;
    const stride = prefetcher === undefined ? 0 : prefetcher.observe(codeAddress, address);
    // An access that straddles two lines counts for the first alone.
    if (!l1d.access(address >>> this.lineShift, isStore))
      ops[at + AnnotatedWord.Notes] |= caches.refillData(at, codeAddress, address, stride) << Note.DataMissShift;
    const bytes = (header >> Header.AccessBytesShift) & Header.AccessBytesMask;
    const storeDistance = stores === undefined ? 0 : stores.enqueue(address, bytes, isStore);
    ops[at + AnnotatedWord.Extra] = l1d.slot | (storeDistance << Half.Shift);
    if (storeDistance > 0 && !stores?.covers) ops[at + AnnotatedWord.Notes] |= Note.PartialOverlap;
  }
}
