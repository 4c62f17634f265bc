import { Isa, OpChunk, type OpConsumer, OpKind } from '../core/ops.js';
import { BulkKind, Register } from './operand-stack.js';
import { type Block, BlockEntry, BULK_WORDS, OpField, type Program } from './program.js';

/** Bulk copies and fills run as a loop that moves one vector at a time, unrolled four times. */
const BULK_STEP_BYTES = 16;
const BULK_ITERATION_BYTES = 4 * BULK_STEP_BYTES;

/** Where the host's code is taken to be. */
const HOST_ADDRESS = 0;
const NO_OP = -1;

export interface BulkMove {
  readonly destination: number;
  /** Absent for a fill. */
  readonly source?: number;
  readonly bytes: number;
}

interface Activation {
  readonly entry: Block;
  readonly windowBase: number;
}

/** Turns the probes' words back into the operations that ran. */
export class Expander {
  private readonly chunk = new OpChunk();
  private readonly activations: Activation[] = [];
  private windowBase = 0;
  /** The control operation in `chunk` that is still waiting to learn where it went. */
  private openBranch = NO_OP;
  private lastControlKind = OpKind.Return;
  private codeAddress = 0;

  constructor(
    private readonly program: Program,
    private readonly consume: OpConsumer,
  ) {}

  /** Expands every whole block in `words`, and returns the number of words used. */
  expand(words: Int32Array, count: number): number {
    let at = 0;
    while (at < count) {
      const block = this.program.block(words[at]);
      const next = at + 1 + block.recordedWords;
      if (next > count) break;
      if (block.entry === BlockEntry.FunctionStart) this.enter(block);
      else if (block.entry === BlockEntry.AfterCall) this.returnTo(block);
      this.goTo(block.codeAddress);
      this.expandBlock(block.ops, words, at + 1);
      at = next;
    }
    return at;
  }

  /** Adds a copy that the host made for the guest, as if the import that was just called had run it. */
  expandHostCopy(move: BulkMove): void {
    this.goTo(HOST_ADDRESS);
    this.expandBulk(move, Isa.NoRegister, Isa.NoRegister);
  }

  /** Hands over what is left once the traced call has returned to the host. */
  finish(): void {
    this.goTo(HOST_ADDRESS);
    this.activations.length = 0;
    this.flush();
  }

  private goTo(codeAddress: number): void {
    if (this.openBranch !== NO_OP) this.chunk.address[this.openBranch] = codeAddress;
    this.openBranch = NO_OP;
    this.codeAddress = codeAddress;
  }

  private enter(entry: Block): void {
    const caller = this.activations.at(-1);
    this.windowBase = caller ? caller.windowBase + caller.entry.windowRegisters : 0;
    this.activations.push({ entry, windowBase: this.windowBase });
  }

  private returnTo(block: Block): void {
    const { activations, lastControlKind } = this;
    const cameFromImport = lastControlKind === OpKind.Call || lastControlKind === OpKind.IndirectCall;
    if (!cameFromImport) activations.pop();
    // An import, or a branch out of the function's outermost label, has no return operation of its own.
    if (lastControlKind !== OpKind.Return) {
      this.goTo(HOST_ADDRESS);
      this.openBranch = this.append(OpKind.Return, Isa.NoRegister, Isa.NoRegister, Isa.NoRegister, Isa.NoRegister);
      this.lastControlKind = OpKind.Return;
    }
    // A long jump leaves several functions at once.
    while (activations[activations.length - 1].entry.functionIndex !== block.functionIndex) activations.pop();
    this.windowBase = activations[activations.length - 1].windowBase;
  }

  private expandBlock(ops: Int32Array, words: Int32Array, firstWord: number): void {
    const { chunk } = this;
    let word = firstWord;
    for (let op = 0; op < ops.length; op += OpField.Count) {
      const kind = ops[op + OpField.Kind];
      const sourceA = this.place(ops[op + OpField.SourceA]);
      const sourceB = this.place(ops[op + OpField.SourceB]);
      if (kind >= BulkKind.Copy) {
        const source = kind === BulkKind.Copy ? words[word + 1] : undefined;
        this.expandBulk({ destination: words[word], source, bytes: words[word + 2] >>> 0 }, sourceA, sourceB);
        word += BULK_WORDS;
      } else {
        const sourceC = this.place(ops[op + OpField.SourceC]);
        const index = this.append(kind, sourceA, sourceB, sourceC, this.place(ops[op + OpField.Destination]));
        if (kind >= OpKind.Branch) {
          this.openBranch = index;
          this.lastControlKind = kind;
        } else if (kind >= OpKind.Load) {
          chunk.address[index] = words[word++] + ops[op + OpField.Offset];
          chunk.accessBytes[index] = ops[op + OpField.AccessBytes];
        }
      }
      this.codeAddress += Isa.OpBytes;
    }
  }

  /** Shifts a register into the running function's window, unless it is a shared one. Branch-free, for speed. */
  private place(register: number): number {
    return register + (this.windowBase & ((Register.FirstLocal - 1 - register) >> 31));
  }

  private expandBulk({ destination, source, bytes }: BulkMove, destinationBase: number, sourceOrValue: number): void {
    const none = Isa.NoRegister;
    const isLoop = bytes > BULK_ITERATION_BYTES;
    let loadBase = sourceOrValue;
    let storeBase = destinationBase;
    for (let done = 0; done < bytes; ) {
      const step = Math.min(BULK_STEP_BYTES, bytes - done);
      if (source !== undefined) this.appendAccess(OpKind.Load, loadBase, none, Register.BulkData, source + done, step);
      const data = source === undefined ? sourceOrValue : Register.BulkData;
      this.appendAccess(OpKind.Store, storeBase, data, none, destination + done, step);
      done += step;
      if (isLoop && (done % BULK_ITERATION_BYTES === 0 || done === bytes)) {
        this.append(OpKind.IntAlu, storeBase, none, none, Register.BulkIndex);
        const branch = this.append(OpKind.Branch, Register.BulkIndex, none, none, none);
        this.chunk.address[branch] = this.codeAddress + (done < bytes ? 0 : Isa.OpBytes);
        loadBase = storeBase = Register.BulkIndex;
      }
    }
  }

  private appendAccess(kind: OpKind, base: number, data: number, result: number, address: number, bytes: number): void {
    const index = this.append(kind, base, data, Isa.NoRegister, result);
    this.chunk.address[index] = address;
    this.chunk.accessBytes[index] = bytes;
  }

  private append(kind: OpKind, sourceA: number, sourceB: number, sourceC: number, destination: number): number {
    const { chunk } = this;
    if (chunk.length === chunk.kind.length) this.flush();
    const index = chunk.length++;
    chunk.kind[index] = kind;
    chunk.codeAddress[index] = this.codeAddress;
    chunk.sourceA[index] = sourceA;
    chunk.sourceB[index] = sourceB;
    chunk.sourceC[index] = sourceC;
    chunk.destination[index] = destination;
    return index;
  }

  private flush(): void {
    if (this.chunk.length > 0) this.consume(this.chunk);
    this.chunk.length = 0;
  }
}
