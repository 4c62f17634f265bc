/**
 * Orders each basic block as a native compiler would. WebAssembly puts a value's use right behind its producer, which
 * an in-order core would stall on, where compilers for Arm schedule for a dual-issue one.
 */

import { Isa, OpKind } from '../core/ops.js';
import type { LoweredFunction } from './lower.js';
import { BulkKind, Register, type StaticOp } from './operand-stack.js';

/** The compiler's idea of the core. One binary runs on all the cores of a device, so this is no machine's setting. */
const ISSUE_WIDTH = 2;
const LATENCY_CYCLES: Readonly<Record<number, number>> = {
  [OpKind.IntMultiply]: 3,
  [OpKind.IntDivide]: 8,
  [OpKind.Float]: 4,
  [OpKind.FloatMultiply]: 4,
  [OpKind.FloatDivide]: 13,
  [OpKind.Load]: 3,
};
const VECTOR_CYCLES = 2;
/** Each operation that moves up keeps one more value alive, and AArch64 has 31 registers to keep them in. */
const MOST_CANDIDATES = 31;

interface Node {
  readonly op: StaticOp;
  /** The operation in this block that made an access's base address, if one did. */
  readonly baseProducer: Node | undefined;
  readonly successors: { readonly node: Node; readonly cycles: number }[];
  unscheduledPredecessors: number;
  readyCycle: number;
  /** The longest path from here to the end of the block. */
  heightCycles: number;
}

const isAccess = ({ kind }: StaticOp): boolean => kind === OpKind.Load || kind === OpKind.Store;
const latencyOf = ({ kind, isVector }: StaticOp): number => LATENCY_CYCLES[kind] ?? (isVector ? VECTOR_CYCLES : 1);

/** Gives every write but a register's last one a register of its own, from `firstSpare` on. */
function renamed(ops: readonly StaticOp[], firstSpare: number): StaticOp[] {
  const lastWrites = new Map(ops.map(({ destination }, index) => [destination, index]));
  const names = new Map<number, number>();
  let spare = firstSpare;
  return ops.map((op, programOrder) => {
    const sources = op.sources.map((register) => names.get(register) ?? register);
    const keepsName = op.destination === Isa.NoRegister || lastWrites.get(op.destination) === programOrder;
    const destination = keepsName ? op.destination : spare++;
    names.set(op.destination, destination);
    return { ...op, sources, destination, programOrder };
  });
}

/** A compiler can tell two accesses apart only by their offsets from one base. */
function mayConflict(first: Node, second: Node): boolean {
  const [a, b] = [first.op, second.op];
  if (a.kind === OpKind.Load && b.kind === OpKind.Load) return false;
  const isSameBase =
    a.sources[0] === b.sources[0] && a.sources[0] !== Isa.NoRegister && first.baseProducer === second.baseProducer;
  const endOf = ({ offset = 0, accessBytes = 0 }: StaticOp): number => offset + accessBytes;
  return !isSameBase || ((a.offset ?? 0) < endOf(b) && (b.offset ?? 0) < endOf(a));
}

function dependenceGraphOf(ops: readonly StaticOp[]): Node[] {
  const writers = new Map<number, Node>();
  const readers = new Map<number, Node[]>();
  const accesses: Node[] = [];
  const nodes = ops.map((op) => {
    const baseProducer = writers.get(op.sources[0]);
    const node: Node = { op, baseProducer, successors: [], unscheduledPredecessors: 0, readyCycle: 0, heightCycles: 0 };
    const follow = (earlier: Node, cycles: number): void => {
      earlier.successors.push({ node, cycles });
      node.unscheduledPredecessors++;
    };
    for (const writer of op.sources.flatMap((register) => writers.get(register) ?? []))
      follow(writer, latencyOf(writer.op));
    if (op.destination !== Isa.NoRegister) {
      for (const reader of readers.get(op.destination) ?? []) follow(reader, 0);
      writers.set(op.destination, node);
    }
    for (const register of op.sources) (readers.get(register) ?? readers.set(register, []).get(register))?.push(node);
    if (!isAccess(op)) return node;
    for (const earlier of accesses) if (mayConflict(earlier, node)) follow(earlier, 0);
    accesses.push(node);
    return node;
  });
  for (const node of nodes.toReversed())
    node.heightCycles = node.successors.reduce(
      (most, { node: next, cycles }) => Math.max(most, cycles + next.heightCycles),
      latencyOf(node.op),
    );
  return nodes;
}

/** Fills cycle after cycle with the ready operations that have the longest way to go. One of them may be an access. */
function listSchedule(nodes: Node[]): StaticOp[] {
  const order: StaticOp[] = [];
  for (let cycle = 0; nodes.length > 0; cycle++) {
    let hasAccess = false;
    for (let slot = 0; slot < ISSUE_WIDTH; slot++) {
      let best: Node | undefined;
      for (const node of nodes.slice(0, MOST_CANDIDATES)) {
        const isExitTooSoon = node.op.kind >= OpKind.Branch && nodes.length > 1;
        const isHeld = node.unscheduledPredecessors > 0 || node.readyCycle > cycle || (hasAccess && isAccess(node.op));
        if (!isHeld && !isExitTooSoon && node.heightCycles > (best?.heightCycles ?? 0)) best = node;
      }
      if (!best) break;
      hasAccess ||= isAccess(best.op);
      order.push(best.op);
      nodes.splice(nodes.indexOf(best), 1);
      for (const { node, cycles } of best.successors) {
        node.unscheduledPredecessors--;
        node.readyCycle = Math.max(node.readyCycle, cycle + cycles);
      }
    }
  }
  return order;
}

/** A block with a bulk copy stays as it is, as one with a call of memcpy would. */
export function scheduleFunction({ blocks, windowRegisters }: LoweredFunction): LoweredFunction {
  const firstSpare = Register.FirstLocal + windowRegisters;
  let endRegister = firstSpare;
  const scheduled = blocks.map((block) => {
    if (block.ops.some(({ kind }) => kind >= BulkKind.Copy)) return block;
    const ops = renamed(block.ops, firstSpare);
    for (const { destination } of ops)
      if (destination < Register.FirstArgument) endRegister = Math.max(endRegister, destination + 1);
    return { ...block, ops: listSchedule(dependenceGraphOf(ops)) };
  });
  return { blocks: scheduled, windowRegisters: endRegister - Register.FirstLocal };
}
