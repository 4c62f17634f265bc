/** Decodes ChampSim records into operations. docs/champsim.md says what has to be assumed. */

import { Isa, MAX_SOURCES, type OpConsumer, OpKind, OpWord, packHalves, packHeader } from '../../core/ops.js';
import { AddressMap } from './address-map.js';
import { CLOUDSUITE_LAYOUT, MOST_SOURCES, RecordByte, type RecordLayout, RecordWord, Special } from './record.js';

/** Each result gets the next of this many registers, so that a record's destinations can share one. */
const NAMES = 1 << 13;
/** This register stands for a value so old that its name has been given again. Nothing writes it. */
const OLD_VALUE = NAMES + 1;
/** A record makes at most its loads, its stores, one operation for a result and one for a branch. */
const MOST_OPS_A_RECORD = MOST_SOURCES + CLOUDSUITE_LAYOUT.destinations + 2;
const CHUNK_WORDS = 1024 * OpWord.Count;
const LONGEST_CALL_BYTES = 15;
const CALL_DEPTH = 1024;
/** Sizes are not recorded, so as in ChampSim a load meets only a store to the same address. */
const ACCESS_BYTES = 1;

/** What a record does with its registers, as bits. */
const enum Use {
  StackPointer = 1 << 0,
  Flags = 1 << 1,
  InstructionPointer = 1 << 2,
  Other = 1 << 3,
}

const USES = new Uint8Array(256).fill(Use.Other, 1);
USES[Special.StackPointer] = Use.StackPointer;
USES[Special.Flags] = Use.Flags;
USES[Special.InstructionPointer] = Use.InstructionPointer;

/** Classifies a branch by the rules of ChampSim's inc/instruction.h. One that fits no rule is taken as conditional. */
function controlKind(reads: Use, writes: Use): OpKind {
  const isIndirect = (reads & Use.Other) !== 0;
  if (!(reads & (Use.StackPointer | Use.Flags))) {
    if (!isIndirect) return OpKind.Jump;
    if (!(reads & Use.InstructionPointer)) return OpKind.IndirectJump;
  }
  if (!(reads & writes & Use.StackPointer)) return OpKind.Branch;
  if (!(reads & Use.InstructionPointer)) return OpKind.Return;
  if (reads & Use.Flags) return OpKind.Branch;
  return isIndirect ? OpKind.IndirectCall : OpKind.Call;
}

/** A call's address in the trace, and as it was mapped. */
interface CallSite {
  readonly low: number;
  readonly high: number;
  readonly codeAddress: number;
}

export class RecordDecoder {
  /** How many operations the records so far have made. */
  operations = 0;

  private readonly ops = new Int32Array(CHUNK_WORDS + MOST_OPS_A_RECORD * OpWord.Count);
  private length = 0;
  /** The version of each ChampSim register: how many results there had been after its latest write. */
  private readonly versions = new Float64Array(256).fill(-NAMES);
  private results = 0;
  /** The versions that the current record reads. */
  private sources: number[] = [];
  private readonly addresses = new AddressMap();
  /** The current record's code address: its two words in the trace, and what they were mapped to. */
  private low = 0;
  private high = 0;
  private codeAddress = 0;
  /** The kind of the last operation, if that is a taken branch that has yet to learn where it went. */
  private awaitingKind: OpKind | undefined;
  private readonly calls: CallSite[] = [];

  constructor(
    private readonly layout: RecordLayout,
    private readonly consume: OpConsumer,
  ) {}

  /** `bytes` and `words` are views of the same records. */
  decode(bytes: Uint8Array, words: Int32Array, record: number): void {
    const { bytes: recordBytes, destinations, storeWord } = this.layout;
    const byte = record * recordBytes;
    const word = byte / Int32Array.BYTES_PER_ELEMENT;
    const firstSource = byte + RecordByte.Destinations + destinations;
    this.arriveAt(words[word + RecordWord.CodeAddress], words[word + RecordWord.CodeAddress + 1]);
    if (this.length >= CHUNK_WORDS) this.flush();
    const reads = this.readSources(bytes, firstSource);
    let writes = 0;
    for (let at = byte + RecordByte.Destinations; at < firstSource; at++) writes |= USES[bytes[at]];
    const isBranch = (writes & Use.InstructionPointer) !== 0;

    const before = this.operations;
    const hasLoads = this.accesses(OpKind.Load, words, word + storeWord + 2 * destinations, MOST_SOURCES);
    if (hasLoads) this.sources = [this.sources[0] ?? 0, this.results];
    const hasStores = this.accesses(OpKind.Store, words, word + storeWord, destinations);
    // As in ChampSim, a change of the stack pointer by a known amount is folded away.
    const isStackFolded = isBranch || hasLoads || hasStores || !(reads & Use.Other);
    const kept = Use.Other | Use.Flags | (isStackFolded ? 0 : Use.StackPointer);
    const hasResult = (writes & kept) !== 0;
    if (hasResult ? !hasLoads : !isBranch && this.operations === before) this.append(OpKind.IntAlu, hasResult);
    for (let at = byte + RecordByte.Destinations; at < firstSource; at++)
      if (USES[bytes[at]] & kept) this.versions[bytes[at]] = this.results;
    if (isBranch) this.branch(controlKind(reads, writes), bytes[byte + RecordByte.IsTaken] !== 0, hasLoads);
  }

  /** A taken branch at the very end has no known target. */
  finish(): void {
    if (this.awaitingKind !== undefined) this.setTarget(this.codeAddress);
    this.awaitingKind = undefined;
    this.flush();
  }

  private flush(): void {
    if (this.length > 0) this.consume(this.ops.subarray(0, this.length));
    this.length = 0;
  }

  /**
   * The core takes every operation as four bytes long, and a target only steers its predictors. So a return to just
   * after its call is given the call's address plus four. A taken branch to its own address plus four would look
   * untaken, so it is given its own address.
   */
  private arriveAt(low: number, high: number): void {
    const { awaitingKind, codeAddress: from } = this;
    const codeAddress = this.addresses.map(low, high);
    this.low = low;
    this.high = high;
    this.codeAddress = codeAddress;
    this.awaitingKind = undefined;
    if (awaitingKind === undefined) return;
    const call = awaitingKind === OpKind.Return ? this.calls.pop() : undefined;
    const callBytes = call?.high === high ? (low - call.low) | 0 : 0;
    if (call && callBytes > 0 && callBytes <= LONGEST_CALL_BYTES) this.setTarget(call.codeAddress + Isa.OpBytes);
    else this.setTarget(codeAddress === from + Isa.OpBytes ? from : codeAddress);
  }

  private setTarget(codeAddress: number): void {
    this.ops[this.length - OpWord.Count + OpWord.Extra] = codeAddress;
  }

  /** An empty place is kept, since a store's first source is its address and its second its data. */
  private readSources(bytes: Uint8Array, first: number): Use {
    let reads = 0;
    this.sources = [];
    for (let at = first; at < first + MOST_SOURCES; at++) {
      const use = USES[bytes[at]];
      reads |= use;
      this.sources.push(use === 0 || use === Use.InstructionPointer ? 0 : this.versions[bytes[at]]);
    }
    return reads;
  }

  private accesses(kind: OpKind, words: Int32Array, first: number, most: number): boolean {
    const before = this.operations;
    for (let at = first; at < first + 2 * most; at += 2) {
      if ((words[at] | words[at + 1]) !== 0)
        this.append(kind, kind === OpKind.Load, this.addresses.map(words[at], words[at + 1]));
    }
    return this.operations > before;
  }

  private branch(kind: OpKind, isTaken: boolean, hasLoads: boolean): void {
    const { calls, low, high, codeAddress } = this;
    if (!hasLoads && (kind === OpKind.Call || kind === OpKind.Return)) this.sources = [];
    this.append(kind, false, codeAddress + Isa.OpBytes);
    if (isTaken || kind !== OpKind.Branch) this.awaitingKind = kind;
    if (kind !== OpKind.Call && kind !== OpKind.IndirectCall) return;
    if (calls.push({ low, high, codeAddress }) > CALL_DEPTH) calls.shift();
  }

  private nameOf(version: number): number {
    if (version === 0) return Isa.NoRegister;
    return this.results - version >= NAMES ? OLD_VALUE : 1 + (version % NAMES);
  }

  /** Appends an operation. If there are more sources than it can have, the newest are kept. */
  private append(kind: OpKind, hasResult: boolean, address?: number): void {
    const { ops, length, sources } = this;
    const places = address === undefined ? MAX_SOURCES : MAX_SOURCES - 1;
    const fits = !sources.some((version, place) => version !== 0 && place >= places);
    const kept = fits ? sources : [...new Set(sources.filter(Boolean))].sort((a, b) => b - a).slice(0, places);
    const [a, b, c] = [this.nameOf(kept[0] ?? 0), this.nameOf(kept[1] ?? 0), this.nameOf(kept[2] ?? 0)];
    const destination = hasResult ? this.nameOf(++this.results) : Isa.NoRegister;
    const accessBytes = kind === OpKind.Load || kind === OpKind.Store ? ACCESS_BYTES : 0;
    ops[length + OpWord.Header] = packHeader(
      kind,
      Math.sign(a) + Math.sign(b) + Math.sign(c),
      destination,
      accessBytes,
    );
    ops[length + OpWord.Sources] = packHalves(a, b);
    ops[length + OpWord.CodeAddress] = this.codeAddress;
    ops[length + OpWord.Extra] = address ?? c;
    this.length += OpWord.Count;
    this.operations++;
  }
}
