import { OperatorCode, type SectionCode, TypeKind } from './parser.js';

const MODULE_HEADER = [0x00, 0x61, 0x73, 0x6d, 0x01, 0x00, 0x00, 0x00];
export const MODULE_HEADER_BYTES: number = MODULE_HEADER.length;

const PADDED_LENGTH_BYTES = 5;
const SHORT_RUN_BYTES = 64;

/** Appends the pieces of the WebAssembly binary format to a growing buffer. */
export class BinaryWriter {
  private buffer: Uint8Array<ArrayBuffer>;
  private length = 0;

  constructor(expectedBytes = 256) {
    this.buffer = new Uint8Array(expectedBytes);
  }

  static module(expectedBytes?: number): BinaryWriter {
    return new BinaryWriter(expectedBytes).bytes(MODULE_HEADER);
  }

  byte(value: number): this {
    this.reserve(1);
    this.buffer[this.length++] = value;
    return this;
  }

  bytes(source: ArrayLike<number>, start = 0, end: number = source.length): this {
    this.reserve(end - start);
    // Most runs are a few bytes long, where a loop beats making a view.
    if (end - start > SHORT_RUN_BYTES && source instanceof Uint8Array) {
      this.buffer.set(source.subarray(start, end), this.length);
      this.length += end - start;
    } else for (let at = start; at < end; at++) this.buffer[this.length++] = source[at];
    return this;
  }

  unsigned(value: number): this {
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest);
  }

  signed(value: number): this {
    let rest = value;
    for (; rest >= 0x40 || rest < -0x40; rest >>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest & 0x7f);
  }

  name(text: string): this {
    const encoded = new TextEncoder().encode(text);
    return this.unsigned(encoded.length).bytes(encoded);
  }

  type(kind: TypeKind): this {
    return this.signed(kind);
  }

  /** A function type whose parameters and results are all `i32`. */
  integerSignature(parameters: number, results: number): this {
    this.type(TypeKind.func);
    for (const count of [parameters, results]) {
      this.unsigned(count);
      for (let index = 0; index < count; index++) this.type(TypeKind.i32);
    }
    return this;
  }

  /** An instruction with one index or no immediate. */
  op(code: OperatorCode, index?: number): this {
    this.byte(code);
    return index === undefined ? this : this.unsigned(index);
  }

  constant(value: number): this {
    return this.byte(OperatorCode.i32_const).signed(value);
  }

  /** Prefixes whatever `write` appends with its length, padded so that it can be filled in afterwards. */
  sized(write: () => void): this {
    this.reserve(PADDED_LENGTH_BYTES);
    const at = this.length;
    this.length += PADDED_LENGTH_BYTES;
    write();
    const size = this.length - at - PADDED_LENGTH_BYTES;
    for (let index = 0; index < PADDED_LENGTH_BYTES; index++) {
      const more = index < PADDED_LENGTH_BYTES - 1 ? 0x80 : 0;
      this.buffer[at + index] = ((size >>> (7 * index)) & 0x7f) | more;
    }
    return this;
  }

  section(id: SectionCode, write: () => void): this {
    return this.byte(id).sized(write);
  }

  finish(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  private reserve(bytes: number): void {
    if (this.length + bytes <= this.buffer.length) return;
    const grown = new Uint8Array(2 * (this.length + bytes));
    grown.set(this.buffer);
    this.buffer = grown;
  }
}
