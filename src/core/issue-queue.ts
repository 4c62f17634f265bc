import * as arithmetic from './arithmetic.js';
import { Unit } from './opcodes.js';
import { ReservationTable } from './tables/reservation-table.js';
import { Ring, schedule as sharedSchedule } from './tables/schedule.js';

const { later } = arithmetic;
const { capacity, reservations } = sharedSchedule;
const unitsInUse = reservations.counts;
const issueSlots = new ReservationTable(1, Ring.HorizonCycles);
const issues = issueSlots.counts;

/** An issue queue apart from the reorder buffer. An operation leaves it when it issues, in any order. */
export class IssueQueue {
  entries = 0;
  /** The operations that had not issued by the end of `countedCycle`. It is brought up to date only when it matters. */
  private waiting = 0;
  private countedCycle = 0;

  /** At most `width` operations issue in a cycle. */
  constructor(private readonly width: number) {}

  startFrame(): void {
    this.countedCycle = this.waiting = 0;
  }

  moveOrigin(cycles: number): void {
    this.countedCycle -= cycles;
  }

  /** Issues have to be counted before they are forgotten. */
  countUntil(cycle: number): void {
    while (this.countedCycle < cycle) this.waiting -= issues[++this.countedCycle & Ring.CycleMask];
  }

  forget(start: number, end: number): void {
    issueSlots.forget(start, end);
  }

  /** The first cycle from `earliest` by whose end no more than `most` operations are waiting. */
  drainCycle(most: number, earliest: number): number {
    let cycle = this.countedCycle;
    for (let { waiting } = this; waiting > most; ) waiting -= issues[++cycle & Ring.CycleMask];
    return Math.max(cycle, earliest);
  }

  /** Takes an operation into the queue, in the first cycle from `earliest` that has room. Returns that cycle. */
  admit(earliest: number): number {
    return this.waiting++ < this.entries ? earliest : this.awaitRoom(earliest);
  }

  /** Books the first cycle that has both an issue slot and a unit, for an operation that holds it for one cycle. */
  issue(unit: Unit, readyCycle: number): number {
    const units = capacity[unit];
    for (let cycle = readyCycle; ; cycle = (cycle + 1) | 0) {
      const row = cycle & Ring.CycleMask;
      const at = (row * Unit.Count + unit) | 0;
      if (unitsInUse[at] < units && issues[row] < this.width) {
        unitsInUse[at]++;
        issues[row]++;
        return cycle;
      }
    }
  }

  firstFreeCycle(unit: Unit, readyCycle: number, busyCycles: number): number {
    let cycle = reservations.findFree(unit, readyCycle, busyCycles, capacity[unit]);
    while (issues[cycle & Ring.CycleMask] >= this.width)
      cycle = reservations.findFree(unit, cycle + 1, busyCycles, capacity[unit]);
    return cycle;
  }

  book(unit: Unit, cycle: number, busyCycles: number): void {
    reservations.hold(unit, cycle, cycle + busyCycles);
    issues[cycle & Ring.CycleMask]++;
  }

  /** `waiting` already includes the newcomer. */
  private awaitRoom(earliest: number): number {
    let { waiting, countedCycle: cycle } = this;
    while (cycle < earliest || waiting > this.entries) {
      cycle = (cycle + 1) | 0;
      waiting = (waiting - issues[cycle & Ring.CycleMask]) | 0;
    }
    this.waiting = waiting;
    this.countedCycle = cycle;
    return later(cycle, earliest);
  }
}
