import { Half, Header, Isa, type OpConsumer, OpKind, OpWord } from '../core/ops.js';
import { type Block, BlockEntry, BULK_WORDS, type FunctionInfo, WINDOW_REGISTERS } from './block.js';
import { appendBulkMove, type BulkMove } from './bulk.js';
import { OpBuffer } from './op-buffer.js';
import { BulkKind } from './operand-stack.js';
import type { Program } from './program.js';
import { Filter, type RecentLines } from './sampling/line-filter.js';

/** Where the host's code is taken to be. */
const HOST_ADDRESS = 0;
const NOTHING_RECORDED = new Int32Array(0);

interface Activation {
  readonly owner: FunctionInfo;
  readonly windowBase: number;
}

/** Turns the probes' words back into the operations that ran. */
export class Expander {
  private readonly buffer: OpBuffer;
  private readonly activations: Activation[] = [];
  private windowBase = 0;
  private lastControlKind = OpKind.Return;
  /** Whether the buffer ends in a control operation that has yet to learn where it went. */
  private awaitsTarget = false;
  /** The last block's epilogue, which ran unless the next block continues the same function. */
  private epilogue: Block | undefined;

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
      this.expandBlock(block, recorded, at + 1);
      at = next;
    }
    return at;
  }

  /** The operations so far. */
  get operations(): number {
    return this.buffer.operations;
  }

  /** The block's own words start at `firstWord`. */
  expandBlock(block: Block, recorded: Int32Array, firstWord: number): void {
    if (block.entry !== BlockEntry.Local) this.expandEpilogue();
    this.epilogue = block.epilogue;
    if (block.entry === BlockEntry.FunctionStart) this.enter(block);
    else if (block.entry === BlockEntry.AfterCall) this.returnTo(block);
    this.goTo(block.entryAddress);
    if (block.isPlain) this.buffer.appendBlock(block.packed(this.windowBase), block.addressWords, recorded, firstWord);
    else this.expandWithHints(block, recorded, firstWord);
    if (block.exit !== undefined) this.noteControl(block.exit);
  }

  /** Follows a block, and yields only an operation for each line of code or data that is not recent. That keeps caches warm. */
  skimBlock(block: Block, recorded: Int32Array, firstWord: number, { code, data }: RecentLines): void {
    this.epilogue = block.epilogue;
    if (block.entry === BlockEntry.FunctionStart) this.enter(block);
    else if (block.entry === BlockEntry.AfterCall) this.unwindTo(block);
    if (block.exit !== undefined) this.lastControlKind = block.exit;
    else if (block.entry === BlockEntry.AfterCall) this.lastControlKind = OpKind.Return;
    const endAddress = block.entryAddress + block.operations * Isa.OpBytes;
    for (let address = block.entryAddress; address < endAddress; address = (address | (Filter.LineBytes - 1)) + 1)
      if (code.isNew(address, false)) this.buffer.append(OpKind.IntAlu, address);
    if (block.recordedWords === 0) return;
    if (block.hasBulk) {
      this.expandAroundBulk(block, recorded, firstWord);
      return;
    }
    const { addressWords } = block;
    const packed = block.packed(this.windowBase);
    for (let access = 0; access < addressWords.length; access++) {
      const word = addressWords[access];
      const address = (packed[word] + recorded[firstWord + access]) | 0;
      const isStore = (packed[word - OpWord.Extra] & Header.KindMask) === OpKind.Store;
      if (data.isNew(address, isStore)) this.buffer.appendAccess(packed, word, address);
    }
  }

  /** Hands over everything before the block that comes next. */
  flushBefore({ entry, entryAddress }: Block): void {
    if (entry !== BlockEntry.Local) this.expandEpilogue();
    this.goTo(entryAddress);
    this.buffer.flush();
  }

  /** Adds a copy that the host made for the guest, as if the import that was just called had run it. */
  expandHostCopy(move: BulkMove): void {
    this.goTo(HOST_ADDRESS);
    appendBulkMove(this.buffer, move, HOST_ADDRESS);
  }

  /** Hands over what is left once the traced call has returned to the host. */
  finish(): void {
    this.expandEpilogue();
    this.goTo(HOST_ADDRESS);
    this.activations.length = 0;
    this.buffer.flush();
  }

  flush(): void {
    this.buffer.flush(this.awaitsTarget ? 1 : 0);
  }

  private expandEpilogue(): void {
    if (this.epilogue) this.expandBlock(this.epilogue, NOTHING_RECORDED, 0);
  }

  private noteControl(kind: OpKind): void {
    this.lastControlKind = kind;
    this.awaitsTarget = true;
  }

  private goTo(codeAddress: number): void {
    if (this.awaitsTarget) this.buffer.setTarget(codeAddress);
    this.awaitsTarget = false;
  }

  private enter({ owner }: Block): void {
    const caller = this.activations.at(-1);
    this.windowBase = caller ? (caller.windowBase + caller.owner.windowRegisters) % WINDOW_REGISTERS : 0;
    this.activations.push({ owner, windowBase: this.windowBase });
  }

  private returnTo(block: Block): void {
    this.unwindTo(block);
    // An import has no return operation of its own.
    if (this.lastControlKind === OpKind.Return) return;
    this.goTo(HOST_ADDRESS);
    this.buffer.append(OpKind.Return, HOST_ADDRESS);
    this.noteControl(OpKind.Return);
  }

  private unwindTo({ owner }: Block): void {
    const { activations, lastControlKind } = this;
    const cameFromImport = lastControlKind === OpKind.Call || lastControlKind === OpKind.IndirectCall;
    if (!cameFromImport) activations.pop();
    // A long jump leaves several functions at once.
    while (activations[activations.length - 1].owner !== owner) activations.pop();
    this.windowBase = activations[activations.length - 1].windowBase;
  }

  private expandWithHints(block: Block, recorded: Int32Array, firstWord: number): void {
    const { before, after } = block.hints;
    if (before) this.buffer.appendHint(before);
    if (block.hasBulk) this.expandAroundBulk(block, recorded, firstWord);
    else this.buffer.appendBlock(block.packed(this.windowBase), block.addressWords, recorded, firstWord);
    if (after) this.buffer.appendHint(after);
  }

  private expandAroundBulk(block: Block, recorded: Int32Array, firstWord: number): void {
    const packed = block.packed(this.windowBase);
    let word = firstWord;
    for (let at = 0; at < packed.length; at += OpWord.Count) {
      const op = packed.subarray(at, at + OpWord.Count);
      const kind = op[OpWord.Header] & Header.KindMask;
      if (kind < BulkKind.Copy) {
        const addressWords = kind === OpKind.Load || kind === OpKind.Store ? [OpWord.Extra] : [];
        this.buffer.appendBlock(op, addressWords, recorded, word);
        word += addressWords.length;
      } else {
        const source = kind === BulkKind.Copy ? recorded[word + 1] : undefined;
        const move = { destination: recorded[word], source, bytes: recorded[word + 2] >>> 0 };
        const sources = op[OpWord.Sources];
        appendBulkMove(this.buffer, move, op[OpWord.CodeAddress], sources & Half.Mask, sources >>> Half.Shift);
        word += BULK_WORDS;
      }
    }
  }
}
