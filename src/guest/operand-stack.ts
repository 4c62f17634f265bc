import { Isa, OpKind } from '../core/ops.js';

/**
 * Registers below `FirstLocal` are shared by all functions. The others belong to one activation: its parameters
 * and locals come first, and the arguments of its calls last, where they overlap the callee's parameters.
 */
export const enum Register {
  BulkData = 1,
  BulkIndex = 2,
  FirstGlobal = 3,
  FirstLocal = 1 << 10,
  /** This value stands for the first argument register until the size of the function's window is known. */
  FirstArgument = 1 << 24,
}

/** Kinds that exist only until a block is expanded, when their length is known. */
export const enum BulkKind {
  Copy = 14,
  Fill = 15,
}

export interface StaticOp {
  readonly kind: OpKind | BulkKind;
  readonly sources: readonly number[];
  destination: number;
  readonly accessBytes?: number;
  readonly offset?: number;
  readonly isVector?: boolean;
  /** The operation's place in the block before it was scheduled, which is the order that its probes record in. */
  readonly programOrder?: number;
}

export function isControl(kind: OpKind | BulkKind): kind is OpKind {
  return kind >= OpKind.Branch && kind < BulkKind.Copy;
}

export interface Value {
  /** The register that holds the value, or `Isa.NoRegister` for a constant. */
  register: number;
  /** The basic block in which the value came onto the stack. Every path to a use of the value passes its end. */
  readonly block: number;
  /** The operation that computed this value, while nothing else has a claim on its result. */
  producer?: StaticOp;
  isComparison?: boolean;
}

/** Tracks which register holds each stack value, and emits a move only where a compiler would need one. */
export class OperandStack {
  /** The operations of the block being lowered. */
  ops: StaticOp[] = [];
  private readonly blocks: StaticOp[][] = [this.ops];
  private values: Value[] = [];
  private readonly temporaries: number[] = [];

  constructor(private nextRegister: number) {}

  get height(): number {
    return this.values.length;
  }

  /** Registers in the function's window so far. */
  get windowRegisters(): number {
    return this.nextRegister - Register.FirstLocal;
  }

  allocate(count: number): number[] {
    return Array.from({ length: count }, () => this.nextRegister++);
  }

  startBlock(): void {
    this.ops = [];
    this.blocks.push(this.ops);
  }

  push(register: number): void {
    this.values.push({ register, block: this.block });
  }

  pop(): Value {
    return this.values.pop() ?? { register: Isa.NoRegister, block: this.block };
  }

  popRegisters(count: number): number[] {
    return this.values.splice(this.values.length - count).map(({ register }) => register);
  }

  /** Cuts the stack back to `height` and pushes `registers`, which hold their values once the next block starts. */
  reset(height: number, registers: readonly number[]): void {
    this.values.length = height;
    for (const register of registers) this.values.push({ register, block: this.block + 1 });
  }

  emit(kind: OpKind | BulkKind, sources: readonly number[] = [], details?: Partial<StaticOp>): StaticOp {
    const op: StaticOp = { ...details, kind, sources, destination: Isa.NoRegister };
    this.ops.push(op);
    return op;
  }

  pushResultOf(op: StaticOp, isComparison = false): void {
    op.destination = this.temporaryAt(this.values.length);
    this.values.push({ register: op.destination, block: this.block, producer: op, isComparison });
  }

  get topIsComparison(): boolean {
    return this.values.at(-1)?.isComparison === true;
  }

  /** Pops the target of an indirect call, which is read after `overwritten` have been written. */
  popTarget(overwritten: readonly number[]): number[] {
    const top = this.values.at(-1);
    if (top && overwritten.includes(top.register)) this.save(top, this.height - 1, this.ops.length);
    return this.popRegisters(1);
  }

  /** Pops a branch's condition. A comparison that was just made becomes part of the branch. */
  popCondition(): readonly number[] {
    const { register, producer, isComparison } = this.pop();
    if (!isComparison || !producer || producer !== this.ops.at(-1)) return [register];
    this.ops.pop();
    return producer.sources;
  }

  /** Pops one value into each of `registers`; the last register takes the top. */
  popInto(registers: readonly number[]): void {
    for (const register of registers.toReversed()) this.assign(register, this.pop());
  }

  /** Like `popInto`, on a path that abandons the values beneath. They stay where they are, for the other paths. */
  leaveWith(registers: readonly number[]): void {
    const { values } = this;
    const height = values.length - registers.length;
    this.values = values.map((value, depth) => (depth < height ? { ...value, register: Isa.NoRegister } : value));
    this.popInto(registers);
    this.values = values.slice(0, height);
  }

  /** The moves of `leaveWith`, for a block off the main path. The stack and the current block do not change. */
  movesToLeaveWith(registers: readonly number[]): StaticOp[] {
    const { values, ops, block } = this;
    const moves: StaticOp[] = [];
    [this.values, this.ops] = [values.map(({ register }) => ({ register, block })), moves];
    this.leaveWith(registers);
    [this.values, this.ops] = [values, ops];
    return moves;
  }

  /** Copies the top values into `registers` and leaves them on the stack. */
  copyInto(registers: readonly number[]): void {
    const top = this.values.slice(this.values.length - registers.length);
    top.forEach((value, index) => {
      if (value.register === registers[index]) return;
      this.evict((held) => held === registers[index]);
      this.ops.push(move(registers[index], value.register));
    });
  }

  /** Moves the stack values out of the registers that an operation at index `at` of this block will overwrite. */
  evict(isOverwritten: (register: number) => boolean, at: number = this.ops.length): void {
    const opsAfter = this.ops.length - at;
    this.values.forEach((value, depth) => {
      if (isOverwritten(value.register)) this.save(value, depth, this.ops.length - opsAfter);
    });
  }

  private get block(): number {
    return this.blocks.length - 1;
  }

  /** A value from an earlier block is saved there, because the current block may be skipped or repeated. */
  private save(value: Value, depth: number, at: number): void {
    const saved = move(this.temporaryAt(depth), value.register);
    value.register = saved.destination;
    if (value.block === this.block) {
      this.ops.splice(at, 0, saved);
      return;
    }
    const ops = this.blocks[value.block];
    ops.splice(ops.length - Number(isControl(ops.at(-1)?.kind ?? OpKind.IntAlu)), 0, saved);
  }

  private assign(register: number, value: Value): void {
    if (value.register === register) return;
    const { producer } = value;
    const at = producer ? this.ops.lastIndexOf(producer) : -1;
    const touches = (op: StaticOp): boolean => op.destination === register || op.sources.includes(register);
    if (producer && at >= 0 && !this.ops.slice(at + 1).some(touches)) {
      this.evict((held) => held === register, at);
      producer.destination = register;
    } else {
      this.evict((held) => held === register);
      this.ops.push(move(register, value.register));
    }
  }

  private temporaryAt(depth: number): number {
    this.temporaries[depth] ??= this.nextRegister++;
    return this.temporaries[depth];
  }
}

export function move(destination: number, source: number): StaticOp {
  return { kind: OpKind.IntAlu, sources: [source], destination };
}
