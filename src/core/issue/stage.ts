import type { Machine } from '../../machine/schema.js';
import { AnnotatedWord } from '../annotation.js';
import type { IssueQueue } from '../issue-queue.js';
import { Unit } from '../opcodes.js';
import { Half, Header, Isa, MAX_SOURCES, OpKind, OpWord } from '../ops.js';
import { Count, openCounts } from '../tables/activity-counters.js';
import { frameTable } from '../tables/owner.js';
import { ReservationTable } from '../tables/reservation-table.js';
import { LONG_PAST, schedule } from '../tables/schedule.js';
import { Broadcasts } from './broadcasts.js';
import {
  type Dependences,
  type IssuePort,
  type IssueScheme,
  type Operand,
  type Operation,
  QueueEvent,
  type SchemeFactory,
} from './scheme.js';

/** The `sequence` of each register's latest writer. It matters only while that value is pending. */
const producers = frameTable(Int32Array, Isa.Registers);

/** Takes each operation through a scheme of issue logic. Its own methods count cycles from the schedule's origin. */
export class IssueStage implements IssuePort {
  entries = 0;
  readonly reservations: ReservationTable;
  /** When the last operation first asked to issue. */
  requestCycle = 0;

  private scheme!: IssueScheme;
  private readonly broadcasts: Broadcasts;
  private readonly spareOperands: Operand[] = Array.from({ length: MAX_SOURCES }, () => ({
    producer: 0,
    wakeCycle: 0,
  }));
  private readonly op: Operation = {
    sequence: 0,
    kind: OpKind.IntAlu,
    unit: Unit.Alu,
    registers: new Int32Array(MAX_SOURCES),
    destination: Isa.Discard,
    hasResult: false,
    operands: [],
    dispatchCycle: 0,
    requestCycle: 0,
    issueCycle: 0,
    wakeCycle: 0,
  };
  /** The unit that runs the operation, where `op.unit` is its class. */
  private unit = Unit.Alu;
  private busyCycles = 1;
  private lastWakeCycle = 0;
  private isClean = true;
  /** When each of the front end's slots was last used. No-ops take them too, which the schedule does not see. */
  private readonly slotCycles: number[];
  private slot = 0;

  constructor(
    machine: Machine,
    private readonly factory: SchemeFactory,
    private readonly queue: IssueQueue | undefined,
    horizonCycles: number,
  ) {
    this.reservations = new ReservationTable(factory.reservedResources ?? 1, horizonCycles);
    this.broadcasts = new Broadcasts(horizonCycles);
    this.slotCycles = new Array(machine.core.fetchWidth).fill(LONG_PAST);
  }

  startFrame(entries: number): void {
    this.broadcasts.startFrame(this.isClean);
    this.isClean = false;
    this.entries = entries;
    this.op.sequence = -1;
    this.op.dispatchCycle = this.lastWakeCycle = 0;
    this.slotCycles.fill(LONG_PAST);
    this.scheme = this.factory.create(this);
  }

  /** Passes a compiler's hint to the scheme, and returns when the front end can deliver the next operation. */
  takeHint(entries: number, isNoOp: boolean, frontCycle: number): number {
    this.scheme.limitTo?.(entries);
    if (!isNoOp) return frontCycle;
    const cycle = this.nextSlotCycle(schedule.originCycle + frontCycle);
    if (cycle > this.op.dispatchCycle) openCounts[Count.FetchCycles]++;
    this.useSlot(cycle);
    return (cycle - schedule.originCycle) | 0;
  }

  /** Looks at the next operation, and returns the first cycle in which the scheme lets it in. */
  admit(ops: Int32Array, at: number, unit: Unit, frontCycle: number): number {
    const { op } = this;
    const { registers, operands } = op;
    const header = ops[at + OpWord.Header];
    const earliest = this.nextSlotCycle(schedule.originCycle + frontCycle);
    op.sequence = (op.sequence + 1) | 0;
    op.kind = header & Header.KindMask;
    op.unit = unit;
    op.destination = header >>> Half.Shift;
    op.hasResult = op.destination !== Isa.Discard;
    registers[0] = ops[at + OpWord.Sources] & Half.Mask;
    registers[1] = ops[at + OpWord.Sources] >>> Half.Shift;
    registers[2] = unit === Unit.AddressGenerator ? Isa.NoRegister : ops[at + AnnotatedWord.Extra];
    while (operands.length > 0) this.spareOperands.push(operands.pop() as Operand);
    for (let source = 0; source < MAX_SOURCES; source++) {
      const register = registers[source];
      const wakeCycle = schedule.originCycle + schedule.resultCycles[register];
      const isRepeat = (source > 0 && register === registers[0]) || (source > 1 && register === registers[1]);
      if (wakeCycle <= earliest || isRepeat) continue;
      const operand = this.spareOperands.pop() as Operand;
      operand.producer = producers[register];
      operand.wakeCycle = wakeCycle;
      operands.push(operand);
    }
    return ((this.scheme.dispatchCycle?.(op, earliest) ?? earliest) - schedule.originCycle) | 0;
  }

  dispatch(cycle: number): void {
    const { op } = this;
    const { operands } = op;
    const dispatchCycle = schedule.originCycle + cycle;
    this.useSlot(dispatchCycle);
    this.broadcasts.countUntil(dispatchCycle);
    for (let index = operands.length - 1; index >= 0; index--) {
      if (operands[index].wakeCycle > dispatchCycle) continue;
      this.spareOperands.push(operands[index]);
      operands[index] = operands[operands.length - 1];
      operands.pop();
    }
    this.count(QueueEvent.PendingOperands, operands.length);
  }

  issue(unit: Unit, readyCycle: number, busyCycles: number): number {
    const { op, queue } = this;
    this.unit = unit;
    this.busyCycles = busyCycles;
    op.requestCycle = schedule.originCycle + readyCycle;
    op.issueCycle = this.scheme.issueCycle?.(op) ?? this.firstFreeCycle(op.requestCycle);
    this.requestCycle = (op.requestCycle - schedule.originCycle) | 0;
    const cycle = (op.issueCycle - schedule.originCycle) | 0;
    if (queue) queue.book(unit, cycle, busyCycles);
    else schedule.reservations.hold(unit, cycle, cycle + busyCycles);
    return cycle;
  }

  /** Returns when the operation's consumers can issue. */
  complete(resultCycle: number): number {
    const { op } = this;
    op.wakeCycle = schedule.originCycle + resultCycle;
    this.scheme.complete(op);
    producers[op.destination] = op.sequence;
    if (op.hasResult) this.broadcasts.addTag(op.wakeCycle);
    this.lastWakeCycle = Math.max(this.lastWakeCycle, op.wakeCycle);
    return (op.wakeCycle - schedule.originCycle) | 0;
  }

  finishFrame(): Dependences | undefined {
    this.broadcasts.countUntil(this.lastWakeCycle + 1);
    this.isClean = true;
    return this.scheme.finish?.();
  }

  firstFreeCycle(earliest: number): number {
    const { unit, queue, busyCycles } = this;
    const from = (earliest - schedule.originCycle) | 0;
    const cycle = queue
      ? queue.firstFreeCycle(unit, from, busyCycles)
      : schedule.reservations.findFree(unit, from, busyCycles, schedule.capacity[unit]);
    return schedule.originCycle + cycle;
  }

  count(event: QueueEvent, times: number): void {
    openCounts[Count.QueueEvents + event] += times;
  }

  countBroadcasts(event: QueueEvent.Comparisons | QueueEvent.BankSearches, fromCycle: number, toCycle: number): void {
    this.broadcasts.listen(event, fromCycle, toCycle);
  }

  private nextSlotCycle(earliest: number): number {
    return Math.max(earliest, this.op.dispatchCycle, this.slotCycles[this.slot] + 1);
  }

  private useSlot(cycle: number): void {
    this.op.dispatchCycle = this.slotCycles[this.slot] = cycle;
    this.slot = this.slot + 1 === this.slotCycles.length ? 0 : this.slot + 1;
  }
}
