/** What each WebAssembly instruction is to the machine, worked out from its name. */

import { OpKind } from '../../core/ops.js';
import { OperatorCode, OperatorCodeNames, TypeKind } from './parser.js';
import { untraceable } from './reader.js';

export interface Computation {
  readonly form: 'compute';
  readonly kind: OpKind;
  readonly operands: number;
  readonly results: 0 | 1;
  /** Whether the instruction is an integer comparison, which a branch can do itself. */
  readonly comparesIntegers: boolean;
  readonly isVector: boolean;
}

export interface MemoryAccess {
  readonly form: 'access';
  readonly reads: boolean;
  readonly writes: boolean;
  readonly bytes: number;
  /** The types of the operands that lie above the address on the stack. */
  readonly values: readonly TypeKind[];
}

export type Instruction = Computation | MemoryAccess | { readonly form: 'constant' | 'copy' | 'fill' | 'structure' };

const STRUCTURE =
  /^(unreachable|nop|block|loop|if|else|end|br|br_if|br_table|return|call|call_indirect|drop|(local|global)\.\w+|i32\.wrap_i64)$/;
const CONSTANT = /\.const$|^ref\.(null|func)$|^(memory|table)\.size$/;
const NUMERIC = /^([if](?:32|64)|v128|[ifv]\d+x\d+)[._](.+)$/;
const UNARY =
  /^(eqz|clz|ctz|popcnt|abs|neg|not|ceil|floor|nearest|sqrt|splat|any_true|all_true|bitmask)$|^(relaxed_)?(trunc|extend|extadd|convert|demote|promote|reinterpret|extract_lane)/;
const TERNARY = /^(bitselect|relaxed_(n?madd|laneselect|dot_.*_add_s))$/;
const COMPARISON = /^(eqz|eq|ne|[lg][te]_[su])$/;

/** Instructions outside the numeric families that count as one ALU operation: operands and results. */
const HOUSEKEEPING: Readonly<Record<string, readonly [number, 0 | 1]>> = {
  select: [3, 1],
  'memory.grow': [1, 1],
  'ref.is_null': [1, 1],
  'table.get': [1, 1],
  'table.set': [2, 0],
  'table.grow': [2, 1],
  'table.fill': [3, 0],
  'table.copy': [3, 0],
  'table.init': [3, 0],
  'elem.drop': [0, 0],
  'data.drop': [0, 0],
  'atomic.fence': [0, 0],
  'memory.atomic.notify': [2, 1],
  'memory.atomic.wait32': [3, 1],
  'memory.atomic.wait64': [3, 1],
};

const SCALAR_TYPES: Readonly<Record<string, TypeKind>> = {
  i32: TypeKind.i32,
  i64: TypeKind.i64,
  f32: TypeKind.f32,
  f64: TypeKind.f64,
};

function accessBytes(type: string, action: string): number {
  const sized = /(\d+)(?:x(\d+))?/.exec(action);
  if (sized) return (Number(sized[1]) * Number(sized[2] ?? 1)) / 8;
  // A plain access moves its whole type, and a splat one lane: either way the type's first number.
  return Number.parseInt(type.slice(1), 10) / 8;
}

function describeAccess(type: string, action: string): MemoryAccess {
  const reads = !action.includes('store');
  const writes = !action.includes('load');
  const valueCount = action.includes('cmpxchg') ? 2 : Number(writes || action.endsWith('_lane'));
  const values = new Array<TypeKind>(valueCount).fill(SCALAR_TYPES[type] ?? TypeKind.v128);
  return { form: 'access', reads, writes, bytes: accessBytes(type, action), values };
}

function computationKind(type: string, action: string): OpKind {
  if (type.startsWith('f') || action.includes('trunc')) {
    if (/mul|madd/.test(action)) return OpKind.FloatMultiply;
    return /^(div|sqrt)$/.test(action) ? OpKind.FloatDivide : OpKind.Float;
  }
  if (/^(div|rem)_/.test(action)) return OpKind.IntDivide;
  return /mul|dot/.test(action) ? OpKind.IntMultiply : OpKind.IntAlu;
}

function describe(name: string): Instruction {
  if (STRUCTURE.test(name)) return { form: 'structure' };
  if (name === 'memory.copy') return { form: 'copy' };
  if (name === 'memory.fill' || name === 'memory.init') return { form: 'fill' };
  if (name in HOUSEKEEPING) {
    const [operands, results] = HOUSEKEEPING[name];
    return { form: 'compute', kind: OpKind.IntAlu, operands, results, comparesIntegers: false, isVector: false };
  }
  if (CONSTANT.test(name)) return { form: 'constant' };

  const [, type, action] = NUMERIC.exec(name) ?? [];
  if (!type) throw untraceable(`the instruction ${name}`);
  if (/load|store|rmw/.test(action)) return describeAccess(type, action);
  return {
    form: 'compute',
    kind: computationKind(type, action),
    operands: UNARY.test(action) ? 1 : TERNARY.test(action) ? 3 : 2,
    results: 1,
    comparesIntegers: /^i(32|64)$/.test(type) && COMPARISON.test(action),
    isVector: !(type in SCALAR_TYPES),
  };
}

const described = new Map<OperatorCode, Instruction>();

export function describeInstruction(code: OperatorCode): Instruction {
  let instruction = described.get(code);
  if (!instruction) {
    instruction = describe(OperatorCodeNames[code]);
    described.set(code, instruction);
  }
  return instruction;
}

/** Whether a basic block starts after this instruction. Splicing and lowering both number blocks by this rule. */
export function endsBlock(code: OperatorCode, isLastInFunction: boolean): boolean {
  switch (code) {
    case OperatorCode.loop:
    case OperatorCode.if:
    case OperatorCode.else:
    case OperatorCode.br_if:
    case OperatorCode.call:
    case OperatorCode.call_indirect:
      return true;
    case OperatorCode.end:
      return !isLastInFunction;
    default:
      return false;
  }
}
