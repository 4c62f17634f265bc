import type { Machine } from '../machine/schema.js';
import { Half, Miss, Note, Word } from './annotation.js';
import { ceilLog2, isBelow } from './arithmetic.js';
import { BranchPredictor } from './branch-predictor.js';
import { CacheTags } from './cache-tags.js';
import { Isa, type OpChunk, OpKind } from './ops.js';
import { RecentStores } from './recent-stores.js';

/** Code and data have separate address spaces, so code lines are set apart in the L2 that they share. */
const CODE_LINE = 1 << 30;
/** Further back than any window reaches. */
const LONG_AGO = 1 << 16;

/**
 * Works out dependences, branch outcomes and cache outcomes in program order. It lasts for a whole run, which is
 * what keeps caches and predictors warm from frame to frame.
 */
export class Annotator {
  private readonly predictor: BranchPredictor;
  private readonly l1i: CacheTags;
  private readonly l1d: CacheTags;
  private readonly l2: CacheTags;
  private readonly stores: RecentStores;
  private readonly lineShift: number;
  private readonly lastWriters = new Int32Array(Isa.Registers);
  private words = new Int32Array(0);
  /** Numbers the operations. It wraps, and only differences are used. */
  private sequence = LONG_AGO;
  private fetchedLine = -1;

  constructor(private readonly machine: Machine) {
    this.predictor = new BranchPredictor(machine.predictor);
    this.l1i = new CacheTags(machine.l1i, machine.lineBytes);
    this.l1d = new CacheTags(machine.l1d, machine.lineBytes);
    this.l2 = new CacheTags(machine.l2, machine.lineBytes);
    this.stores = new RecentStores(machine.core.memoryQueueEntries);
    this.lineShift = ceilLog2(machine.lineBytes);
  }

  /** The result is valid until the next call. */
  annotate(chunk: OpChunk): Int32Array {
    const length = chunk.length * Word.Count;
    if (this.words.length < length) this.words = new Int32Array(length);
    this.noteDependences(chunk);
    this.noteOutcomes(chunk);
    return this.words.subarray(0, length);
  }

  private noteDependences({ length, kind, sourceA, sourceB, sourceC, destination }: OpChunk): void {
    const { words, lastWriters } = this;
    const reach = this.machine.window.entries;
    let sequence = this.sequence;
    for (let op = 0, at = 0; op < length; op++, at += Word.Count) {
      sequence = (sequence + 1) | 0;
      lastWriters[Isa.NoRegister] = sequence - LONG_AGO;
      const a = sourceA[op];
      const b = sourceB[op];
      const c = sourceC[op];
      const result = destination[op];
      const reads = isRegister(a) + isRegister(b) + isRegister(c);
      words[at + Word.Notes] =
        kind[op] | (reads << Note.RegisterReadsShift) | (isRegister(result) << Note.RegisterWritesShift);
      words[at + Word.Producers] =
        within(sequence - lastWriters[a], reach) | (within(sequence - lastWriters[b], reach) << Half.Shift);
      words[at + Word.Extra] = within(sequence - lastWriters[c], reach);
      lastWriters[result] = sequence;
    }
    this.sequence = sequence;
  }

  private noteOutcomes({ length, kind, codeAddress, address, accessBytes }: OpChunk): void {
    const { words, lineShift } = this;
    for (let op = 0, at = 0; op < length; op++, at += Word.Count) {
      const line = codeAddress[op] >>> lineShift;
      if (line !== this.fetchedLine) {
        this.fetchedLine = line;
        words[at + Word.Notes] |= this.lookUp(this.l1i, line | CODE_LINE, 0) << Note.FetchMissShift;
      }
      if (kind[op] >= OpKind.Branch) this.noteControl(at, kind[op], codeAddress[op], address[op]);
      else if (kind[op] >= OpKind.Load) this.noteAccess(at, kind[op], address[op], accessBytes[op]);
    }
  }

  private noteControl(at: number, kind: OpKind, codeAddress: number, target: number): void {
    const taken = target === codeAddress + Isa.OpBytes ? 0 : 1 << Note.TakenShift;
    const mispredicted = this.predictor.predicts(kind, codeAddress, target) ? 0 : Note.Mispredicted;
    this.words[at + Word.Notes] |= taken | mispredicted;
  }

  private noteAccess(at: number, kind: OpKind, address: number, bytes: number): void {
    const { stores, l1d } = this;
    // An access that straddles two lines counts for the first alone.
    let notes = this.lookUp(l1d, address >>> this.lineShift, kind === OpKind.Store ? 1 : 0) << Note.DataMissShift;
    let storeDistance = 0;
    if (kind === OpKind.Store) stores.store(address, bytes);
    else storeDistance = stores.load(address, bytes);
    if (storeDistance > 0 && !stores.covers) notes |= Note.PartialOverlap;
    this.words[at + Word.Notes] |= notes;
    this.words[at + Word.Extra] = l1d.slot | (storeDistance << Half.Shift);
  }

  /** Returns the `Miss` bits. */
  private lookUp(l1: CacheTags, line: number, writes: 0 | 1): number {
    return l1.access(line, writes) ? 0 : this.refill(line, l1.dirtyVictim);
  }

  private refill(line: number, l1Victim: number | undefined): number {
    const { l2 } = this;
    let miss: number = Miss.InL1;
    if (!l2.access(line, 0)) {
      miss |= Miss.InL2 | ((line % this.machine.memory.banks) << Miss.BankShift);
      if (l2.dirtyVictim !== undefined) miss |= Miss.L2VictimIsDirty;
    }
    if (l1Victim !== undefined) {
      l2.access(l1Victim, 1);
      miss |= Miss.L1VictimIsDirty;
    }
    return miss;
  }
}

function isRegister(register: number): number {
  return isBelow(Isa.NoRegister, register);
}

/** The distance if it lies in `[0, reach)`, else zero. */
function within(distance: number, reach: number): number {
  return distance & ((distance - reach) >> 31) & ~(distance >> 31);
}
