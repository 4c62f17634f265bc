import type { Machine } from '../../machine/schema.js';
import { OpKind } from '../ops.js';
import { schedule, type Unit } from '../schedule.js';
import {
  countGatedComparisons,
  type IssuePort,
  type IssueScheme,
  type Operation,
  type SchemeFactory,
} from './scheme.js';

export interface WakeupRules {
  readonly width: number;
  /** RWIS: an operation with no result may issue to a unit whose tag is waiting. */
  readonly letsResultlessPass: boolean;
  /** RTD: with this many tags waiting, a group's units take no operation that has a result. */
  readonly mostWaiting: number;
}

/** Each has one resource for every unit, or for every group of units. */
const enum Lane {
  UnitTaken,
  UnitWaiting,
  BusTaken,
  GroupWaiting,
  Count,
}

interface Pool {
  readonly first: number;
  readonly count: number;
}

/** Numbers the machine's units, and gives those that can run each kind of operation. */
function poolsOf({ units }: Machine): { total: number; poolOf(kind: OpKind, unit: Unit): Pool } {
  let total = 0;
  const [alus, addressGenerators, intMultipliers, fpus, fpMultipliers] = [
    units.alus,
    units.addressGenerators,
    units.intMultipliers,
    units.fpus,
    units.fpMultipliers,
  ].map((count = 0): Pool => {
    total += count;
    return { first: total - count, count };
  });
  const apart = (pool: Pool): Pool | undefined => (pool.count > 0 ? pool : undefined);
  const byKind: (Pool | undefined)[] = [];
  byKind[OpKind.IntMultiply] = byKind[OpKind.IntDivide] = apart(intMultipliers);
  byKind[OpKind.FloatMultiply] = byKind[OpKind.FloatDivide] = apart(fpMultipliers);
  const byUnit = [alus, fpus, addressGenerators];
  return { total, poolOf: (kind, unit) => byKind[kind] ?? byUnit[unit] };
}

/**
 * Aggarwal, Franklin and Ergin, sections 3 and 5. The units take turns at `width` tag buses. A tag that finds its bus
 * taken waits in its unit's latch, which delays its consumers and keeps others from issuing to that unit.
 */
class ReducedWakeup implements IssueScheme {
  /** The unit of the operation in hand. */
  private latch = 0;

  constructor(
    private readonly port: IssuePort,
    private readonly rules: WakeupRules,
    private readonly units: ReturnType<typeof poolsOf>,
  ) {}

  issueCycle(op: Operation): number {
    const { port, units } = this;
    const { first, count } = units.poolOf(op.kind, op.unit);
    // Units are powered down from the last. Multipliers that stand apart never are.
    const powered =
      first === units.poolOf(OpKind.IntAlu, op.unit).first ? Math.min(count, schedule.capacity[op.unit]) : count;
    for (let cycle = port.firstFreeCycle(op.requestCycle); ; cycle = port.firstFreeCycle(cycle + 1)) {
      for (this.latch = first; this.latch < first + powered; this.latch++) {
        if (!this.isOpen(op, cycle)) continue;
        port.calendar.hold(this.resource(Lane.UnitTaken), cycle, cycle + 1);
        return cycle;
      }
    }
  }

  complete(op: Operation): void {
    const { calendar } = this.port;
    countGatedComparisons(this.port, op);
    // A unit with a bus of its own is as in the conventional queue.
    const sharesBus = (this.latch % this.rules.width) + this.rules.width < this.units.total;
    if (!op.hasResult || !sharesBus) return;
    const resultCycle = op.wakeCycle;
    op.wakeCycle = calendar.bookRun(this.resource(Lane.BusTaken), resultCycle, 1, 1);
    calendar.hold(this.resource(Lane.UnitWaiting), resultCycle, op.wakeCycle);
    calendar.hold(this.resource(Lane.GroupWaiting), resultCycle, op.wakeCycle);
  }

  private isOpen({ hasResult }: Operation, cycle: number): boolean {
    const { calendar } = this.port;
    if (calendar.inUse(this.resource(Lane.UnitTaken), cycle) > 0) return false;
    if (!hasResult && this.rules.letsResultlessPass) return true;
    return (
      calendar.inUse(this.resource(Lane.UnitWaiting), cycle) === 0 &&
      calendar.inUse(this.resource(Lane.GroupWaiting), cycle) < this.rules.mostWaiting
    );
  }

  private resource(lane: Lane): number {
    return (lane < Lane.BusTaken ? this.latch : this.latch % this.rules.width) * Lane.Count + lane;
  }
}

export function reducedWakeup(machine: Machine, rules: WakeupRules): SchemeFactory {
  const units = poolsOf(machine);
  return { calendarResources: units.total * Lane.Count, create: (port) => new ReducedWakeup(port, rules, units) };
}
