import type { Clusters } from '../../machine/partitions.js';
import { Isa } from '../ops.js';
import { LONG_PAST, schedule as sharedSchedule, shiftBack, Unit } from '../schedule.js';
import { EVERYWHERE, type SteeredOp, homes as sharedHomes } from './back-end.js';
import { Site } from './sites.js';

// V8 takes a module's own constants as constant, but not its imports.
const { resultCycles } = sharedSchedule;
const homes = sharedHomes;

export const NO_CLUSTER = -1;

/** A cluster has an issue queue and a register file for integers, and the same for floating point. */
export const HALVES = 2;

export function halfOf(cluster: number, { unit }: SteeredOp): number {
  return cluster * HALVES + Number(unit === Unit.Fpu);
}

const enum Counter {
  SecondIsLast = 2,
  Most = 3,
}

/** By site, a two-bit counter of whether an operation's second operand is the critical one: the last to arrive. */
export class OperandPredictor {
  private readonly counters = new Uint8Array(Site.Count).fill(Counter.SecondIsLast - 1);

  criticalSource({ site, sourceA, sourceB }: SteeredOp): number {
    return this.counters[site] >= Counter.SecondIsLast ? sourceB : sourceA;
  }

  learn(site: number, isSecondLast: boolean): void {
    const counter = this.counters[site];
    this.counters[site] = isSecondLast ? Math.min(counter + 1, Counter.Most) : Math.max(counter - 1, 0);
  }
}

/** Balasubramonian et al., section 2.1: to the producer of the operands, unless that would unbalance the queues. */
export class Steering {
  /** Operations go to the first so many clusters. */
  enabled = 0;

  /** By half: a ring of the cycles in which its last results retire, and the next place in it. */
  private readonly freeCycles: Int32Array;
  private readonly nextRegisters: Int32Array;
  private readonly registers: number;
  private readonly queueEntries: number;
  private readonly imbalance: number;

  /** `occupancies` are by half. Of equally loaded clusters, the first in `nearestFirst` is taken. */
  constructor(
    { count, registers, queueEntries, imbalance }: Clusters,
    private readonly occupancies: Int32Array,
    private readonly nearestFirst: Uint8Array,
  ) {
    this.registers = registers;
    this.queueEntries = queueEntries;
    this.imbalance = imbalance;
    this.freeCycles = new Int32Array(count * HALVES * this.registers);
    this.nextRegisters = new Int32Array(count * HALVES);
  }

  startFrame(): void {
    this.freeCycles.fill(LONG_PAST);
  }

  moveOrigin(cycles: number): void {
    shiftBack(this.freeCycles, cycles);
  }

  /** `NO_CLUSTER` if none has room in this cycle. */
  choose(op: SteeredOp, cycle: number, predictor: OperandPredictor): number {
    const home = homes[this.leadingSource(op, cycle, predictor)];
    if (home >= this.enabled || !this.hasRoom(home, op, cycle)) return this.leastLoaded(op, cycle);
    const occupancy = this.occupancies[halfOf(home, op)];
    if (occupancy < this.imbalance) return home;
    const other = this.leastLoaded(op, cycle);
    return occupancy - this.occupancies[halfOf(other, op)] < this.imbalance ? home : other;
  }

  hasRoom(cluster: number, op: SteeredOp, cycle: number): boolean {
    const half = halfOf(cluster, op);
    if (this.occupancies[half] >= this.queueEntries) return false;
    return op.destination === Isa.Discard || this.freeCycles[half * this.registers + this.nextRegisters[half]] <= cycle;
  }

  takeRegister(half: number, freeCycle: number): void {
    const register = this.nextRegisters[half];
    this.freeCycles[half * this.registers + register] = freeCycle;
    this.nextRegisters[half] = register + 1 === this.registers ? 0 : register + 1;
  }

  /** An operand that is pending counts before one that is there, and of two alike the critical one does. */
  private leadingSource(op: SteeredOp, cycle: number, predictor: OperandPredictor): number {
    const { sourceA, sourceB } = op;
    if (homes[sourceB] === EVERYWHERE) return sourceA;
    if (homes[sourceA] === EVERYWHERE) return sourceB;
    const isAPending = resultCycles[sourceA] > cycle;
    if (isAPending !== resultCycles[sourceB] > cycle) return isAPending ? sourceA : sourceB;
    return predictor.criticalSource(op);
  }

  private leastLoaded(op: SteeredOp, cycle: number): number {
    const { nearestFirst, occupancies } = this;
    let best = NO_CLUSTER;
    let least = this.queueEntries;
    for (let place = 0; place < nearestFirst.length && least > 0; place++) {
      const cluster = nearestFirst[place];
      const occupancy = occupancies[halfOf(cluster, op)];
      if (occupancy >= least || cluster >= this.enabled || !this.hasRoom(cluster, op, cycle)) continue;
      best = cluster;
      least = occupancy;
    }
    return best;
  }
}
