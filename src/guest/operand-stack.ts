import { Isa, OpKind } from '../core/ops.js';

/**
 * Registers below `FirstLocal` are shared by all functions. The others belong to one activation: its parameters
 * and locals come first, and the arguments of its calls last, where they overlap the callee's parameters.
 */
export const enum Register {
  BulkData = 1,
  BulkIndex = 2,
  FirstGlobal = 3,
  FirstLocal = 32,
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

export interface Value {
  /** The register that holds the value, or `Isa.NoRegister` for a constant. */
  register: number;
  /** The operation that computed this value, while nothing else has a claim on its result. */
  producer?: StaticOp;
  isComparison?: boolean;
}

/** Tracks which register holds each stack value, and emits a move only where a compiler would need one. */
export class OperandStack {
  /** The operations of the block being lowered. */
  ops: StaticOp[] = [];
  private readonly values: Value[] = [];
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

  push(register: number): void {
    this.values.push({ register });
  }

  pop(): Value {
    return this.values.pop() ?? { register: Isa.NoRegister };
  }

  popRegisters(count: number): number[] {
    return this.values.splice(this.values.length - count).map(({ register }) => register);
  }

  /** Cuts the stack back to `height` and pushes `registers`. */
  reset(height: number, registers: readonly number[]): void {
    this.values.length = height;
    for (const register of registers) this.push(register);
  }

  emit(kind: OpKind | BulkKind, sources: readonly number[] = [], details?: Partial<StaticOp>): StaticOp {
    const op: StaticOp = { ...details, kind, sources, destination: Isa.NoRegister };
    this.ops.push(op);
    return op;
  }

  pushResultOf(op: StaticOp, isComparison = false): void {
    op.destination = this.temporaryAt(this.values.length);
    this.values.push({ register: op.destination, producer: op, isComparison });
  }

  get topIsComparison(): boolean {
    return this.values.at(-1)?.isComparison === true;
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

  /** Copies the top values into `registers` and leaves them on the stack. */
  copyInto(registers: readonly number[]): void {
    const top = this.values.slice(this.values.length - registers.length);
    top.forEach((value, index) => {
      if (value.register !== registers[index]) this.ops.push(move(registers[index], value.register));
    });
  }

  /** Moves the stack values that live in a register about to be overwritten out of the way. */
  evict(isOverwritten: (register: number) => boolean): StaticOp[] {
    return this.values.flatMap((value, depth) => {
      if (!isOverwritten(value.register)) return [];
      const saved = move(this.temporaryAt(depth), value.register);
      value.register = saved.destination;
      return [saved];
    });
  }

  private assign(register: number, value: Value): void {
    if (value.register === register) return;
    const saves = this.evict((held) => held === register);
    const { producer } = value;
    const at = producer ? this.ops.lastIndexOf(producer) : -1;
    const touches = (op: StaticOp): boolean => op.destination === register || op.sources.includes(register);
    if (producer && at >= 0 && !this.ops.slice(at + 1).some(touches)) {
      producer.destination = register;
      this.ops.splice(at, 0, ...saves);
    } else {
      this.ops.push(...saves, move(register, value.register));
    }
  }

  private temporaryAt(depth: number): number {
    this.temporaries[depth] ??= this.nextRegister++;
    return this.temporaries[depth];
  }
}

function move(destination: number, source: number): StaticOp {
  return { kind: OpKind.IntAlu, sources: [source], destination };
}
