import { Half, Header, Isa, type OpConsumer, OpKind, OpWord, packHalves } from '../core/ops.js';
import { appendBulkMove, type BulkMove } from './bulk.js';
import { OpBuffer } from './op-buffer.js';
import { BulkKind } from './operand-stack.js';
import { type Block, BlockEntry, BULK_WORDS, type Program, Template, WINDOW_LIMIT } from './program.js';

/** Where the host's code is taken to be. */
const HOST_ADDRESS = 0;

interface Activation {
  readonly entry: Block;
  readonly windowBase: number;
}

/** Turns the probes' words back into the operations that ran. */
export class Expander {
  private readonly buffer: OpBuffer;
  private readonly activations: Activation[] = [];
  /** The running function's window base, in both halves of a word. */
  private windowBases = 0;
  private lastControlKind = OpKind.Return;
  /** Whether the buffer ends in a control operation that has yet to learn where it went. */
  private awaitsTarget = false;

  constructor(
    private readonly program: Program,
    consume: OpConsumer,
  ) {
    this.buffer = new OpBuffer(consume);
  }

  /** Expands every whole block in `recorded`, and returns the number of words used. */
  expand(recorded: Int32Array, count: number): number {
    let at = 0;
    while (at < count) {
      const block = this.program.block(recorded[at]);
      const next = at + 1 + block.recordedWords;
      if (next > count) break;
      if (block.entry === BlockEntry.FunctionStart) this.enter(block);
      else if (block.entry === BlockEntry.AfterCall) this.returnTo(block);
      this.goTo(block.codeAddress);
      if (block.hasBulk) this.expandAroundBulk(block, recorded, at + 1);
      else this.copyOps(block, 0, block.ops.length, recorded, at + 1);
      if (block.exit !== undefined) this.noteControl(block.exit);
      at = next;
    }
    return at;
  }

  /** Adds a copy that the host made for the guest, as if the import that was just called had run it. */
  expandHostCopy(move: BulkMove): void {
    this.goTo(HOST_ADDRESS);
    appendBulkMove(this.buffer, move, HOST_ADDRESS);
  }

  /** Hands over what is left once the traced call has returned to the host. */
  finish(): void {
    this.goTo(HOST_ADDRESS);
    this.activations.length = 0;
    this.buffer.flush();
  }

  private noteControl(kind: OpKind): void {
    this.lastControlKind = kind;
    this.awaitsTarget = true;
  }

  private goTo(codeAddress: number): void {
    if (this.awaitsTarget) this.buffer.setTarget(codeAddress);
    this.awaitsTarget = false;
  }

  private enter(entry: Block): void {
    const caller = this.activations.at(-1);
    const windowBase = caller ? (caller.windowBase + caller.entry.windowRegisters) % WINDOW_LIMIT : 0;
    this.activations.push({ entry, windowBase });
    this.windowBases = packHalves(windowBase, windowBase);
  }

  private returnTo(block: Block): void {
    const { activations, lastControlKind } = this;
    const cameFromImport = lastControlKind === OpKind.Call || lastControlKind === OpKind.IndirectCall;
    if (!cameFromImport) activations.pop();
    // An import, or a branch out of the function's outermost label, has no return operation of its own.
    if (lastControlKind !== OpKind.Return) {
      this.goTo(HOST_ADDRESS);
      this.buffer.append(OpKind.Return, HOST_ADDRESS);
      this.noteControl(OpKind.Return);
    }
    // A long jump leaves several functions at once.
    while (activations[activations.length - 1].entry.functionIndex !== block.functionIndex) activations.pop();
    const { windowBase } = activations[activations.length - 1];
    this.windowBases = packHalves(windowBase, windowBase);
  }

  /** Copies the templates from `start` to `end` into the buffer. Returns the next recorded word. */
  private copyOps(
    { ops, codeAddress }: Block,
    start: number,
    end: number,
    recorded: Int32Array,
    firstWord: number,
  ): number {
    const { buffer, windowBases } = this;
    buffer.reserve(((end - start) / Template.Count) | 0);
    const { words } = buffer;
    let at = buffer.length;
    let word = firstWord;
    let address = codeAddress + ((start / Template.Count) | 0) * Isa.OpBytes;
    for (let op = start; op < end; op += Template.Count, at += OpWord.Count, address += Isa.OpBytes) {
      const header = ops[op + Template.Header];
      const isAccess = (header & (Header.AccessBytesMask << Header.AccessBytesShift)) !== 0;
      words[at + OpWord.Header] = header + (windowBases & ops[op + Template.HeaderMask]);
      words[at + OpWord.Sources] = ops[op + Template.Sources] + (windowBases & ops[op + Template.SourcesMask]);
      words[at + OpWord.CodeAddress] = address;
      words[at + OpWord.Extra] =
        ops[op + Template.Extra] + (isAccess ? recorded[word++] : windowBases & ops[op + Template.ExtraMask]);
    }
    buffer.length = at;
    return word;
  }

  private expandAroundBulk(block: Block, recorded: Int32Array, firstWord: number): void {
    const { ops } = block;
    let word = firstWord;
    let start = 0;
    for (let op = 0; op < ops.length; op += Template.Count) {
      const kind = ops[op + Template.Header] & Header.KindMask;
      if (kind < BulkKind.Copy) continue;
      word = this.copyOps(block, start, op, recorded, word);
      const source = kind === BulkKind.Copy ? recorded[word + 1] : undefined;
      const move = { destination: recorded[word], source, bytes: recorded[word + 2] >>> 0 };
      const sources = ops[op + Template.Sources] + (this.windowBases & ops[op + Template.SourcesMask]);
      const codeAddress = block.codeAddress + (op / Template.Count) * Isa.OpBytes;
      appendBulkMove(this.buffer, move, codeAddress, sources & Half.Mask, sources >>> Half.Shift);
      word += BULK_WORDS;
      start = op + Template.Count;
    }
    this.copyOps(block, start, ops.length, recorded, word);
  }
}
