import { HintWord, Isa, type OpConsumer, OpKind, OpWord, packHalves, packHeader } from '../core/ops.js';
import type { PlacedHint } from './block.js';

/** A chunk is small enough to stay in the host's cache between stages. */
const CHUNK_WORDS = 1024 * OpWord.Count;
/** Up to this length a loop copies faster than a call of `set`. */
const SHORT_BLOCK_WORDS = 4 * OpWord.Count;

export interface OpFields {
  readonly sourceA?: number;
  readonly sourceB?: number;
  readonly destination?: number;
  /** The data address, or where a control operation goes on. */
  readonly address?: number;
  readonly accessBytes?: number;
}

/** Collects operations and hands them on in chunks. */
export class OpBuffer {
  private words = new Int32Array(CHUNK_WORDS);
  /** Words in use. */
  private length = 0;
  private flushedWords = 0;

  constructor(private readonly consume: OpConsumer) {}

  /** All the operations so far. */
  get operations(): number {
    return (this.flushedWords + this.length) / OpWord.Count;
  }

  /** Appends a block's packed operations, adding the words recorded from `firstWord` on to those at `addressWords`. */
  appendBlock(packed: Int32Array, addressWords: readonly number[], recorded: Int32Array, firstWord: number): void {
    this.reserve(packed.length);
    const { words, length } = this;
    if (packed.length > SHORT_BLOCK_WORDS) words.set(packed, length);
    else for (let at = 0; at < packed.length; at++) words[length + at] = packed[at];
    for (let access = 0; access < addressWords.length; access++) {
      words[length + addressWords[access]] += recorded[firstWord + access];
    }
    this.length = length + packed.length;
  }

  append(kind: OpKind, codeAddress: number, fields: OpFields = {}): void {
    const {
      sourceA = Isa.NoRegister,
      sourceB = Isa.NoRegister,
      destination = Isa.NoRegister,
      address = 0,
      accessBytes = 0,
    } = fields;
    this.reserve(OpWord.Count);
    const { words, length } = this;
    const reads = Number(sourceA !== Isa.NoRegister) + Number(sourceB !== Isa.NoRegister);
    words[length + OpWord.Header] = packHeader(kind, reads, destination, accessBytes);
    words[length + OpWord.Sources] = packHalves(sourceA, sourceB);
    words[length + OpWord.CodeAddress] = codeAddress;
    words[length + OpWord.Extra] = address;
    this.length += OpWord.Count;
  }

  /** Appends one access of a block's packed operations. `addressWord` is where its address goes. */
  appendAccess(packed: Int32Array, addressWord: number, address: number): void {
    this.reserve(OpWord.Count);
    const { words, length } = this;
    for (let word = 0; word < OpWord.Extra; word++) words[length + word] = packed[addressWord - OpWord.Extra + word];
    words[length + OpWord.Extra] = address;
    this.length += OpWord.Count;
  }

  appendHint({ entries, isNoOp, codeAddress }: PlacedHint): void {
    this.append(OpKind.Hint, codeAddress);
    const at = this.length - OpWord.Count;
    this.words[at + HintWord.Entries] = entries;
    this.words[at + HintWord.IsNoOp] = Number(isNoOp);
  }

  /** Fills in where the last operation went. */
  setTarget(codeAddress: number): void {
    this.words[this.length - OpWord.Count + OpWord.Extra] = codeAddress;
  }

  /** Hands on all but the last `keptOps`. */
  flush(keptOps = 0): void {
    const end = this.length - keptOps * OpWord.Count;
    if (end > 0) this.consume(this.words.subarray(0, end));
    this.words.copyWithin(0, end, this.length);
    this.length -= end;
    this.flushedWords += end;
  }

  private reserve(words: number): void {
    if (this.length + words <= this.words.length) return;
    this.flush();
    if (words > this.words.length) this.words = new Int32Array(words);
  }
}
