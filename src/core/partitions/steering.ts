import type { Clusters } from '../../machine/partitions.js';
import * as arithmetic from '../arithmetic.js';
import { Unit } from '../opcodes.js';
import { Isa } from '../ops.js';
import { frameTable } from '../tables/owner.js';
import { LONG_PAST, schedule as sharedSchedule, shiftBack } from '../tables/schedule.js';
import { narrowGauges } from './bookings.js';
import { Site } from './sites.js';
import { Home, homes as sharedHomes, steeredOp } from './steered-op.js';

const { isBelow } = arithmetic;
const { resultCycles } = sharedSchedule;
const homes = sharedHomes;
const op = steeredOp;

/** A cluster has two halves, for integers and for floating point, each with an issue queue and a register file. */
export const enum Cluster {
  None = -1,
  Bits = 4,
  Most = 1 << Bits,
  Halves = 2 * Most,
  MostRegisters = 2048,
}

/** These tables are indexed by half. A half's registers are a ring of the cycles in which their results retire. */
const occupancies = narrowGauges;
const freeCycles = frameTable(Int32Array, Cluster.Halves * Cluster.MostRegisters);
const nextRegisters = frameTable(Int32Array, Cluster.Halves);
const vacancyCycles = frameTable(Int32Array, Cluster.Halves);

/** The bit that is set in the load of a half with no free register, so that it counts as full. */
const BLOCKED_SHIFT = 8;

const enum Counter {
  SecondIsLast = 2,
  Most = 3,
}

/** A two-bit counter for each site predicts whether the second operand is the critical one: the last to arrive. */
export class OperandPredictor {
  private readonly counters = new Uint8Array(Site.Count).fill(Counter.SecondIsLast - 1);

  isSecondLast(site: number): boolean {
    return this.counters[site] >= Counter.SecondIsLast;
  }

  /** `isSecondLast` is 1 or 0. */
  learn(site: number, isSecondLast: number): void {
    const counter = this.counters[site] + 2 * isSecondLast - 1;
    this.counters[site] = counter + isBelow(counter, 0) - isBelow(Counter.Most, counter);
  }
}

/**
 * Steers an operation to the cluster that produces its operands, unless that would unbalance the queues
 * (Balasubramonian et al., section 2.1).
 */
class Steering {
  private enabled = 0;
  private registers = 0;
  private queueEntries = 0;
  private imbalance = 0;

  startFrame({ registers, queueEntries, imbalance }: Clusters): void {
    this.registers = registers;
    this.queueEntries = queueEntries;
    this.imbalance = imbalance;
    nextRegisters.fill(0);
    vacancyCycles.fill(LONG_PAST);
    freeCycles.fill(LONG_PAST, 0, Cluster.Halves * registers);
  }

  /** Limits steering to the first `clusters` clusters. */
  enable(clusters: number): void {
    this.enabled = clusters;
  }

  moveOrigin(cycles: number): void {
    for (const table of [freeCycles, vacancyCycles]) shiftBack(table, cycles);
  }

  /** The half of a cluster that the current operation would go to. It is also the byte of that queue's gauge. */
  halfOf(cluster: number): number {
    return op.unit === Unit.Fpu ? Cluster.Most + cluster : cluster;
  }

  /** Returns the cluster for the current operation, or `Cluster.None` if none has room in this cycle. */
  choose(cycle: number, predictor: OperandPredictor): number {
    const home = homes[this.leadingSource(cycle, predictor)];
    const hasHome = home < this.enabled && this.hasRoom(home, cycle);
    if (hasHome && occupancies[this.halfOf(home)] < this.imbalance) return home;
    const other = this.leastLoaded(cycle);
    return hasHome && occupancies[this.halfOf(home)] - occupancies[this.halfOf(other)] < this.imbalance ? home : other;
  }

  hasRoom(cluster: number, cycle: number): boolean {
    const half = this.halfOf(cluster);
    return occupancies[half] < this.queueEntries && (vacancyCycles[half] <= cycle || op.destination === Isa.Discard);
  }

  takeRegister(cluster: number, freeCycle: number): void {
    const half = this.halfOf(cluster);
    const register = nextRegisters[half];
    const next = register + 1 === this.registers ? 0 : register + 1;
    freeCycles[register * Cluster.Halves + half] = freeCycle;
    vacancyCycles[half] = freeCycles[next * Cluster.Halves + half];
    nextRegisters[half] = next;
  }

  /** Picks the operand to follow: a pending one before a ready one, and otherwise the one predicted to be critical. */
  private leadingSource(cycle: number, predictor: OperandPredictor): number {
    const { sourceA, sourceB } = op;
    if (homes[sourceB] === Home.Everywhere) return sourceA;
    if (homes[sourceA] === Home.Everywhere) return sourceB;
    const isBPending = resultCycles[sourceB] > cycle;
    const isBLeading = resultCycles[sourceA] > cycle === isBPending ? predictor.isSecondLast(op.site) : isBPending;
    return isBLeading ? sourceB : sourceA;
  }

  /** Finds the least loaded cluster, the nearest on a tie. Load and number are packed together to avoid branches. */
  private leastLoaded(cycle: number): number {
    const first = this.halfOf(0);
    const needsRegister = op.destination === Isa.Discard ? 0 : 1;
    const full = this.queueEntries << Cluster.Bits;
    let least = full;
    for (let cluster = 0; cluster < this.enabled; cluster++) {
      const half = first + cluster;
      const load = occupancies[half] | ((isBelow(cycle, vacancyCycles[half]) & needsRegister) << BLOCKED_SHIFT);
      const excess = (((load << Cluster.Bits) | cluster) - least) | 0;
      least = (least + (excess & (excess >> 31))) | 0;
    }
    return least === full ? Cluster.None : least & (Cluster.Most - 1);
  }
}

export const steering: Steering = new Steering();
