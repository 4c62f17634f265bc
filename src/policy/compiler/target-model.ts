import { OpKind } from '../../core/ops.js';
import type { StaticOp } from '../../guest/operand-stack.js';
import type { Machine } from '../../machine/schema.js';

/** What the compiler knows of the processor. It takes every branch as predicted and every load as a hit. */
export interface TargetModel {
  readonly dispatchWidth: number;
  readonly issueWidth: number;
  readonly queueEntries: number;
  /** By the index that `poolOf` gives. */
  readonly units: readonly number[];
  poolOf(op: StaticOp): number;
  latencyOf(op: StaticOp): number;
}

const enum Pool {
  Alu,
  Fpu,
  Memory,
  IntMultiplier,
  FloatMultiplier,
}

export function targetModelOf({ core, units, latencyCycles, l1d, issueQueue, window }: Machine): TargetModel {
  const { intAlu, intMultiply, intDivide, float, floatMultiply = float, floatDivide } = latencyCycles;
  const multiplier = units.intMultipliers ? Pool.IntMultiplier : Pool.Alu;
  const floatMultiplier = units.fpMultipliers ? Pool.FloatMultiplier : Pool.Fpu;
  const byKind: Readonly<Record<number, readonly [Pool, latency: number]>> = {
    [OpKind.IntMultiply]: [multiplier, intMultiply],
    [OpKind.IntDivide]: [multiplier, intDivide],
    [OpKind.Float]: [Pool.Fpu, float],
    [OpKind.FloatMultiply]: [floatMultiplier, floatMultiply],
    [OpKind.FloatDivide]: [floatMultiplier, floatDivide],
    [OpKind.Load]: [Pool.Memory, l1d.hitCycles],
    [OpKind.Store]: [Pool.Memory, 1],
  };
  return {
    dispatchWidth: core.fetchWidth,
    issueWidth: issueQueue?.width ?? Number.POSITIVE_INFINITY,
    queueEntries: issueQueue?.entries ?? window.entries,
    units: [units.alus, units.fpus, units.addressGenerators, units.intMultipliers ?? 1, units.fpMultipliers ?? 1],
    poolOf: ({ kind }) => byKind[kind]?.[0] ?? Pool.Alu,
    latencyOf: ({ kind }) => byKind[kind]?.[1] ?? intAlu,
  };
}

/** When an operation's operands let it issue. A store's data only has to reach the memory queue. */
export function readyCycleOf({ kind, sources }: StaticOp, resultCycles: ReadonlyMap<number, number>): number {
  const awaited = kind === OpKind.Store ? sources.slice(0, 1) : sources;
  return awaited.reduce((cycle, register) => Math.max(cycle, (register && resultCycles.get(register)) || 0), 0);
}
