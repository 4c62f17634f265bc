/** Lowers one WebAssembly function to basic blocks of RISC-like operations. */

import { Isa, OpKind } from '../core/ops.js';
import { BulkKind, OperandStack, Register, type StaticOp } from './operand-stack.js';
import { type Computation, describeInstruction, endsBlock, type MemoryAccess } from './wasm/instructions.js';
import { BodyReader, type FunctionBody, type ModuleLayout, type Signature } from './wasm/module-layout.js';
import { type IOperatorInformation, OperatorCode, type Type, TypeKind } from './wasm/parser.js';

export interface LoweredBlock {
  readonly ops: readonly StaticOp[];
  /** Control reaches this block by a return from a call. */
  readonly followsCall: boolean;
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
}

const GLOBAL_REGISTERS = Register.FirstLocal - Register.FirstGlobal;

function registerRange(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

class FunctionLowering {
  private readonly reader: BodyReader;
  private readonly stack: OperandStack;
  private readonly labels: Label[];
  private isReachable = true;

  constructor(
    private readonly layout: ModuleLayout,
    private readonly body: FunctionBody,
    code: Uint8Array,
  ) {
    this.reader = new BodyReader(code, body);
    // Results go back in the registers that the arguments came in.
    const results = registerRange(Register.FirstLocal, body.signature.results);
    this.stack = new OperandStack(Register.FirstLocal + Math.max(this.reader.localCount, results.length));
    this.labels = [{ height: 0, parameters: [], results, branchRegisters: results, isReachable: true }];
  }

  lower(): LoweredFunction {
    const { reader, stack } = this;
    const blocks: LoweredBlock[] = [{ ops: stack.ops, followsCall: false }];
    for (let operator = reader.next(); operator; operator = reader.next()) {
      const { code } = operator;
      if (!this.lowerNesting(operator) && this.isReachable) this.lowerInstruction(operator);
      if (endsBlock(code, reader.position === this.body.end)) {
        stack.ops = [];
        blocks.push({ ops: stack.ops, followsCall: code === OperatorCode.call || code === OperatorCode.call_indirect });
      }
    }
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
        if (this.isReachable) this.leave(label.results, OpKind.Jump);
        this.resume(label, label.parameters);
        return true;
      }
      case OperatorCode.end: {
        const label = this.labelAt(0);
        if (this.isReachable) this.stack.popInto(label.results);
        if (this.isReachable && this.labels.length === 1) this.stack.emit(OpKind.Return);
        this.labels.pop();
        this.resume(label, label.results);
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
    const condition = code === OperatorCode.if && isReachable ? stack.popCondition() : undefined;
    const parameters = stack.allocate(signature.parameters);
    const results = stack.allocate(signature.results);
    stack.popInto(parameters);
    if (condition) stack.emit(OpKind.Branch, condition);
    const branchRegisters = code === OperatorCode.loop ? parameters : results;
    this.labels.push({ height: stack.height, parameters, results, branchRegisters, isReachable });
    stack.reset(stack.height, parameters);
  }

  private labelAt(depth: number): Label {
    return this.labels[this.labels.length - 1 - depth];
  }

  private resume(label: Label, registers: readonly number[]): void {
    this.stack.reset(label.height, registers);
    this.isReachable = label.isReachable;
  }

  private leave(registers: readonly number[], kind: OpKind, sources: readonly number[] = []): void {
    this.stack.popInto(registers);
    this.stack.emit(kind, sources);
    this.isReachable = false;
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
    if (code === OperatorCode.drop) stack.pop();
  }

  private lowerControl({ code, brDepth = 0, brTable = [], funcIndex = 0, typeIndex = 0 }: IOperatorInformation): void {
    const { stack } = this;
    switch (code) {
      case OperatorCode.unreachable:
        this.isReachable = false;
        break;
      case OperatorCode.return:
        this.leave(this.labels[0].results, OpKind.Return);
        break;
      case OperatorCode.br:
        this.leave(
          this.labelAt(brDepth).branchRegisters,
          brDepth === this.labels.length - 1 ? OpKind.Return : OpKind.Jump,
        );
        break;
      case OperatorCode.br_if: {
        const condition = stack.popCondition();
        stack.copyInto(this.labelAt(brDepth).branchRegisters);
        stack.emit(OpKind.Branch, condition);
        break;
      }
      case OperatorCode.br_table: {
        const index = stack.popRegisters(1);
        for (const depth of new Set(brTable)) stack.copyInto(this.labelAt(depth).branchRegisters);
        this.leave([], OpKind.IndirectJump, index);
        break;
      }
      case OperatorCode.call:
        this.lowerCall(this.layout.functions[funcIndex], OpKind.Call, []);
        break;
      case OperatorCode.call_indirect:
        this.lowerCall(this.layout.types[typeIndex], OpKind.IndirectCall, stack.popRegisters(1));
        break;
    }
  }

  private lowerCall({ parameters, results }: Signature, kind: OpKind, target: readonly number[]): void {
    const { stack } = this;
    stack.popInto(registerRange(Register.FirstArgument, parameters));
    stack.ops.push(...stack.evict((register) => register >= Register.FirstArgument));
    stack.emit(kind, target);
    stack.reset(stack.height, registerRange(Register.FirstArgument, results));
  }
}

export function lowerFunction(layout: ModuleLayout, body: FunctionBody, code: Uint8Array): LoweredFunction {
  return new FunctionLowering(layout, body, code).lower();
}
