import type { Machine } from '../machine/schema.js';
import { AnnotatedWord, Miss, Note } from './annotation.js';
import { ceilLog2 } from './arithmetic.js';
import { BranchPredictor } from './branch-predictor.js';
import { CacheTags } from './cache-tags.js';
import { Half, Header, Isa, OpKind, OpWord } from './ops.js';
import { RecentStores } from './recent-stores.js';

/** Code and data have separate address spaces, so code lines are set apart in the L2 that they share. */
const CODE_LINE = 1 << 29;

/**
 * Works out branch outcomes, cache outcomes and store overlaps in program order. It lasts for a whole run, which is
 * what keeps caches and predictors warm from frame to frame.
 */
export class Annotator {
  private readonly predictor: BranchPredictor;
  private readonly l1i: CacheTags;
  private readonly l1d: CacheTags;
  private readonly l2: CacheTags;
  private readonly stores: RecentStores;
  private readonly lineShift: number;
  private fetchedLine = -1;

  constructor(private readonly machine: Machine) {
    this.predictor = new BranchPredictor(machine.predictor);
    this.l1i = new CacheTags(machine.l1i, machine.lineBytes);
    this.l1d = new CacheTags(machine.l1d, machine.lineBytes);
    this.l2 = new CacheTags(machine.l2, machine.lineBytes);
    this.stores = new RecentStores(machine.core.memoryQueueEntries);
    this.lineShift = ceilLog2(machine.lineBytes);
  }

  /** Annotates the operations in place. */
  annotate(ops: Int32Array): void {
    const { lineShift } = this;
    for (let at = 0; at < ops.length; at += OpWord.Count) {
      const header = ops[at + OpWord.Header];
      const codeAddress = ops[at + OpWord.CodeAddress];
      const kind: OpKind = header & Header.KindMask;
      const line = codeAddress >>> lineShift;
      let notes = line === this.fetchedLine ? 0 : this.fetch(line);
      if (kind >= OpKind.Load) {
        notes |= kind >= OpKind.Branch ? this.control(ops, at, kind, codeAddress) : this.access(ops, at, header);
      }
      ops[at + AnnotatedWord.Notes] = notes;
    }
  }

  private control(ops: Int32Array, at: number, kind: OpKind, codeAddress: number): number {
    const target = ops[at + OpWord.Extra];
    ops[at + AnnotatedWord.Extra] = Isa.NoRegister;
    const taken = target === codeAddress + Isa.OpBytes ? 0 : Note.Taken;
    return this.predictor.predicts(kind, codeAddress, target) ? taken : taken | Note.Mispredicted;
  }

  private access(ops: Int32Array, at: number, header: number): number {
    const { l1d, stores } = this;
    const address = ops[at + OpWord.Extra];
    const isStore = (header & Header.KindMask) === OpKind.Store;
    // An access that straddles two lines counts for the first alone.
    const line = address >>> this.lineShift;
    const notes = l1d.access(line, isStore) ? 0 : this.refill(line, l1d) << Note.DataMissShift;
    const storeDistance = stores.enqueue(
      address,
      (header >> Header.AccessBytesShift) & Header.AccessBytesMask,
      isStore,
    );
    ops[at + AnnotatedWord.Extra] = l1d.slot | (storeDistance << Half.Shift);
    return storeDistance > 0 && !stores.covers ? notes | Note.PartialOverlap : notes;
  }

  private fetch(line: number): number {
    this.fetchedLine = line;
    return this.l1i.access(line, false) ? 0 : this.refill(line | CODE_LINE, this.l1i) << Note.FetchMissShift;
  }

  /** Returns the `Miss` bits. */
  private refill(line: number, { dirtyVictim }: CacheTags): number {
    const { l2 } = this;
    let miss: number = Miss.InL1;
    if (!l2.access(line, false)) {
      miss |= Miss.InL2 | ((line % this.machine.memory.banks) * Miss.BankUnit);
      if (l2.dirtyVictim !== undefined) miss |= Miss.L2VictimIsDirty;
    }
    if (dirtyVictim !== undefined) {
      l2.access(dirtyVictim, true);
      miss |= Miss.L1VictimIsDirty;
    }
    return miss;
  }
}
