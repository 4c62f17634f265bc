import * as arithmetic from './arithmetic.js';
import { Unit } from './opcodes.js';
import { frameTable } from './tables/owner.js';
import { ReservationTable } from './tables/reservation-table.js';
import { Ring, schedule as sharedSchedule, shiftBack } from './tables/schedule.js';

const { later } = arithmetic;
const { capacity, reservations } = sharedSchedule;
const unitsInUse = reservations.counts;
const issueSlots = new ReservationTable(1, Ring.HorizonCycles);
const issues = issueSlots.counts;
/** Each `Unit` cannot issue before this cycle. A busy machine would otherwise search the same full cycles again. */
const frontierCycles = frameTable(Int32Array, Unit.Count);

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
    frontierCycles.fill(0);
  }

  moveOrigin(cycles: number): void {
    this.countedCycle -= cycles;
    shiftBack(frontierCycles, cycles);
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

  /**
   * Books the first cycle that has both an issue slot and a unit, for an operation that holds the unit for one cycle.
   * Nothing can issue before `firstCycle` any more, and the number of units must not change in the frame.
   */
  issue(unit: Unit, readyCycle: number, firstCycle: number): number {
    const frontierCycle = later(frontierCycles[unit], firstCycle);
    for (let cycle = later(readyCycle, frontierCycle); ; cycle = (cycle + 1) | 0) {
      const row = cycle & Ring.CycleMask;
      const at = (row * Unit.Count) | unit;
      const inUse = unitsInUse[at];
      const issued = issues[row];
      // Both differences are negative if there is room.
      if (((inUse - capacity[unit]) & (issued - this.width)) >= 0) continue;
      unitsInUse[at] = inUse + 1;
      issues[row] = issued + 1;
      // The frontier follows a search that began at it.
      frontierCycles[unit] = (cycle - ((cycle - frontierCycle) & ((frontierCycle - readyCycle) >> 31))) | 0;
      return cycle;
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
