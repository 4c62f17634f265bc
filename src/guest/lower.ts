/** Lowers one WebAssembly function to basic blocks of RISC-like operations. */

import { Isa, OpKind } from '../core/ops.js';
import { BulkKind, move, OperandStack, Register, type StaticOp } from './operand-stack.js';
import { type Computation, describeInstruction, endsBlock, type MemoryAccess } from './wasm/instructions.js';
import { BodyReader, type FunctionBody, type ModuleLayout, type Signature } from './wasm/module-layout.js';
import { type IOperatorInformation, OperatorCode, type Type, TypeKind } from './wasm/parser.js';

export interface LoweredBlock {
  readonly ops: readonly StaticOp[];
  /** Control reaches this block by a return from a call. */
  readonly followsCall: boolean;
  /** What runs if the block's `br_if` or `br_table` leaves the function: the moves of the results, and a return. */
  readonly epilogue?: readonly StaticOp[];
}

export interface LoweredFunction {
  readonly blocks: readonly LoweredBlock[];
  /** How far a call moves the register window. */
  readonly windowRegisters: number;
}

/** An open `block`, `loop` or `if`, or the function itself. */
interface Label {
  readonly height: number;
  readonly parameters: readonly number[];
  readonly results: readonly number[];
  /** Where a branch to this label leaves its values. */
  readonly branchRegisters: readonly number[];
  readonly isReachable: boolean;
  readonly isLoop?: boolean;
  /** The locals written on the way to an `if`, until its `else` takes the false path over. */
  writtenIfFalse?: LocalSet;
  /** The locals written on every path to the label's end so far. */
  writtenAtEnd: LocalSet;
}

/** One bit for each local. */
type LocalSet = bigint;
const ALL_LOCALS: LocalSet = -1n;

const GLOBAL_REGISTERS = Register.FirstLocal - Register.FirstGlobal;

function isGlobalRegister(register: number): boolean {
  return register >= Register.FirstGlobal && register < Register.FirstLocal;
}

function registerRange(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

class FunctionLowering {
  private readonly reader: BodyReader;
  private readonly stack: OperandStack;
  private readonly labels: Label[];
  private readonly blocks: { ops: StaticOp[]; followsCall: boolean; epilogue?: StaticOp[] }[];
  private isReachable = true;
  /** The locals written on every path to here. */
  private written: LocalSet;
  /** The locals whose initial zero may be read. Their registers still hold the values of an earlier call. */
  private readonly zeroed = new Set<number>();

  constructor(
    private readonly layout: ModuleLayout,
    private readonly body: FunctionBody,
    code: Uint8Array,
  ) {
    this.reader = new BodyReader(code, body);
    // Results go back in the registers that the arguments came in.
    const results = registerRange(Register.FirstLocal, body.signature.results);
    this.stack = new OperandStack(Register.FirstLocal + Math.max(this.reader.localCount, results.length));
    this.labels = [
      { height: 0, parameters: [], results, branchRegisters: results, isReachable: true, writtenAtEnd: ALL_LOCALS },
    ];
    this.blocks = [{ ops: this.stack.ops, followsCall: false }];
    this.written = (1n << BigInt(body.signature.parameters)) - 1n;
  }

  lower(): LoweredFunction {
    const { reader, stack, blocks } = this;
    for (let operator = reader.next(); operator; operator = reader.next()) {
      const { code } = operator;
      if (!this.lowerNesting(operator) && this.isReachable) this.lowerInstruction(operator);
      if (endsBlock(code, reader.position === this.body.end)) {
        stack.startBlock();
        blocks.push({ ops: stack.ops, followsCall: code === OperatorCode.call || code === OperatorCode.call_indirect });
      }
    }
    blocks[0].ops.unshift(...[...this.zeroed].map((register) => move(register, Isa.NoRegister)));
    return { blocks, windowRegisters: stack.windowRegisters };
  }

  /** Handles the instructions that open and close labels, which count in unreachable code too. */
  private lowerNesting({ code, blockType }: IOperatorInformation): boolean {
    switch (code) {
      case OperatorCode.block:
      case OperatorCode.loop:
      case OperatorCode.if:
        this.open(code, this.isReachable ? this.blockSignature(blockType) : { parameters: 0, results: 0 });
        return true;
      case OperatorCode.else: {
        const label = this.labelAt(0);
        if (this.isReachable) this.jumpTo(label);
        this.resume(label, label.parameters, label.writtenIfFalse ?? ALL_LOCALS);
        label.writtenIfFalse = undefined;
        return true;
      }
      case OperatorCode.end: {
        const label = this.labelAt(0);
        const written =
          label.writtenAtEnd & (label.writtenIfFalse ?? ALL_LOCALS) & (this.isReachable ? this.written : ALL_LOCALS);
        if (this.isReachable) this.stack.popInto(label.results);
        if (this.isReachable && this.labels.length === 1) this.stack.emit(OpKind.Return);
        this.labels.pop();
        this.resume(label, label.results, written);
        return true;
      }
      default:
        return false;
    }
  }

  private blockSignature(type: Type | undefined): Signature {
    if (type?.isIndex) return this.layout.types[type.index];
    return { parameters: 0, results: type?.kind === TypeKind.empty_block_type ? 0 : 1 };
  }

  private open(code: OperatorCode, signature: Signature): void {
    const { stack, isReachable } = this;
    const [isIf, isLoop] = [code === OperatorCode.if, code === OperatorCode.loop];
    const condition = isIf && isReachable ? stack.popCondition() : undefined;
    const height = stack.height - signature.parameters;
    // A plain block is entered once and has one body, so its parameters stay where they are.
    const parameters = stack.allocate(isIf || isLoop ? signature.parameters : 0);
    // An `if` with no `else` passes its parameters on as its results.
    const results = isIf && signature.results === parameters.length ? parameters : stack.allocate(signature.results);
    stack.popInto(parameters);
    if (condition) stack.emit(OpKind.Branch, condition);
    stack.reset(stack.height, parameters);
    this.labels.push({
      height,
      parameters,
      results,
      branchRegisters: isLoop ? parameters : results,
      isReachable,
      isLoop,
      writtenIfFalse: condition && this.written,
      writtenAtEnd: ALL_LOCALS,
    });
  }

  private labelAt(depth: number): Label {
    return this.labels[this.labels.length - 1 - depth];
  }

  private resume(label: Label, registers: readonly number[], written: LocalSet): void {
    this.stack.reset(label.height, registers);
    this.isReachable = label.isReachable;
    this.written = written;
  }

  private noteBranchTo(label: Label): void {
    if (!label.isLoop) label.writtenAtEnd &= this.written;
  }

  private jumpTo(label: Label): void {
    this.noteBranchTo(label);
    this.stack.leaveWith(label.branchRegisters);
    this.stack.emit(label === this.labels[0] ? OpKind.Return : OpKind.Jump);
    this.isReachable = false;
  }

  /**
   * Lowers a branch that may go to any of `depths`. Values are copied ahead of it into the registers of each inner
   * label. The function's results share registers with its locals, so those are moved only once the branch has left.
   */
  private branchTo(depths: readonly number[], kind: OpKind.Branch | OpKind.IndirectJump): void {
    const { stack } = this;
    const [outermost] = this.labels;
    const targets = new Set(depths.map((depth) => this.labelAt(depth)));
    const mayReturn = targets.delete(outermost);
    const sources = kind === OpKind.Branch ? stack.popCondition() : stack.popRegisters(1);
    for (const label of targets) {
      this.noteBranchTo(label);
      stack.copyInto(label.branchRegisters);
    }
    stack.emit(kind, sources);
    if (!mayReturn) return;
    const exit: StaticOp = { kind: OpKind.Return, sources: [], destination: Isa.NoRegister };
    this.blocks[this.blocks.length - 1].epilogue = [...stack.movesToLeaveWith(outermost.results), exit];
  }

  private lowerInstruction(operator: IOperatorInformation): void {
    const instruction = describeInstruction(operator.code);
    switch (instruction.form) {
      case 'constant':
        this.stack.push(Isa.NoRegister);
        break;
      case 'compute':
        this.lowerComputation(operator.code, instruction);
        break;
      case 'access':
        this.lowerAccess(instruction, operator.memoryAddress?.offset ?? 0);
        break;
      case 'copy':
      case 'fill':
        this.stack.emit(instruction.form === 'copy' ? BulkKind.Copy : BulkKind.Fill, this.stack.popRegisters(3));
        break;
      case 'structure':
        this.lowerVariable(operator);
        this.lowerControl(operator);
        break;
    }
  }

  private lowerComputation(
    code: OperatorCode,
    { kind, operands, results, comparesIntegers, isVector }: Computation,
  ): void {
    // Negating a comparison only changes its sense.
    if (code === OperatorCode.i32_eqz && this.stack.topIsComparison) return;
    const op = this.stack.emit(kind, this.stack.popRegisters(operands), { isVector });
    if (results > 0) this.stack.pushResultOf(op, comparesIntegers);
  }

  private lowerAccess({ reads, writes, bytes, values }: MemoryAccess, offset: number): void {
    const { stack } = this;
    const sources = stack.popRegisters(1 + values.length).slice(0, 2);
    const access = { accessBytes: bytes, offset };
    if (reads) stack.pushResultOf(stack.emit(OpKind.Load, sources, access));
    if (writes) stack.emit(OpKind.Store, sources, access);
  }

  private lowerVariable({ code, localIndex = 0, globalIndex = 0 }: IOperatorInformation): void {
    const { stack } = this;
    const isGlobal = code === OperatorCode.global_get || code === OperatorCode.global_set;
    const register = isGlobal
      ? Register.FirstGlobal + (globalIndex % GLOBAL_REGISTERS)
      : Register.FirstLocal + localIndex;
    const isTee = code === OperatorCode.local_tee;
    if (isTee || code === OperatorCode.local_set || code === OperatorCode.global_set) stack.popInto([register]);
    if (isTee || code === OperatorCode.local_get || code === OperatorCode.global_get) stack.push(register);
    if (isTee || code === OperatorCode.local_set) this.written |= 1n << BigInt(localIndex);
    if (code === OperatorCode.local_get && !((this.written >> BigInt(localIndex)) & 1n)) this.zeroed.add(register);
    if (code === OperatorCode.drop) stack.pop();
  }

  private lowerControl({ code, brDepth = 0, brTable = [], funcIndex = 0, typeIndex = 0 }: IOperatorInformation): void {
    switch (code) {
      case OperatorCode.unreachable:
        this.isReachable = false;
        break;
      case OperatorCode.return:
        this.jumpTo(this.labels[0]);
        break;
      case OperatorCode.br:
        this.jumpTo(this.labelAt(brDepth));
        break;
      case OperatorCode.br_if:
        this.branchTo([brDepth], OpKind.Branch);
        break;
      case OperatorCode.br_table:
        this.branchTo(brTable, OpKind.IndirectJump);
        this.isReachable = false;
        break;
      case OperatorCode.call:
        this.lowerCall(this.layout.functions[funcIndex], OpKind.Call);
        break;
      case OperatorCode.call_indirect:
        this.lowerCall(this.layout.types[typeIndex], OpKind.IndirectCall);
        break;
    }
  }

  private lowerCall({ parameters, results }: Signature, kind: OpKind): void {
    const { stack } = this;
    const argumentRegisters = registerRange(Register.FirstArgument, parameters);
    const target = kind === OpKind.IndirectCall ? stack.popTarget(argumentRegisters) : [];
    stack.popInto(argumentRegisters);
    // The callee may write its own window and any global.
    stack.evict((register) => register >= Register.FirstArgument || isGlobalRegister(register));
    stack.emit(kind, target);
    stack.reset(stack.height, registerRange(Register.FirstArgument, results));
  }
}

export function lowerFunction(layout: ModuleLayout, body: FunctionBody, code: Uint8Array): LoweredFunction {
  return new FunctionLowering(layout, body, code).lower();
}
