import { Isa, type OpConsumer, type OpKind, OpWord, packHalves, packHeader } from '../core/ops.js';

/** Small enough to stay in the host's cache between stages. */
const CHUNK_WORDS = 1024 * OpWord.Count;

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
  words = new Int32Array(CHUNK_WORDS);
  /** Words in use. */
  length = 0;

  constructor(private readonly consume: OpConsumer) {}

  /** Makes room for `count` more operations. */
  reserve(count: number): void {
    if (this.length + count * OpWord.Count <= this.words.length) return;
    this.flush();
    if (count * OpWord.Count > this.words.length) this.words = new Int32Array(count * OpWord.Count);
  }

  append(kind: OpKind, codeAddress: number, fields: OpFields = {}): void {
    const {
      sourceA = Isa.NoRegister,
      sourceB = Isa.NoRegister,
      destination = Isa.NoRegister,
      address = 0,
      accessBytes = 0,
    } = fields;
    this.reserve(1);
    const { words, length } = this;
    const reads = Number(sourceA !== Isa.NoRegister) + Number(sourceB !== Isa.NoRegister);
    words[length + OpWord.Header] = packHeader(kind, reads, destination, accessBytes);
    words[length + OpWord.Sources] = packHalves(sourceA, sourceB);
    words[length + OpWord.CodeAddress] = codeAddress;
    words[length + OpWord.Extra] = address;
    this.length += OpWord.Count;
  }

  /** Fills in where the last operation went. */
  setTarget(codeAddress: number): void {
    this.words[this.length - OpWord.Count + OpWord.Extra] = codeAddress;
  }

  flush(): void {
    if (this.length > 0) this.consume(this.words.subarray(0, this.length));
    this.length = 0;
  }
}
