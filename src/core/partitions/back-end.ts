import type { Machine } from '../../machine/schema.js';
import { type ActivityLedger, Count, openCounts, type Powered } from '../activity.js';
import { AnnotatedWord } from '../annotation.js';
import { Calendar } from '../calendar.js';
import type { MemoryQueue } from '../memory-queue.js';
import type { OffChip } from '../off-chip.js';
import { Half, Header, Isa, MAX_SOURCES, OpKind, OpWord } from '../ops.js';
import { Ring, schedule as sharedSchedule, Unit } from '../schedule.js';
import { UNIT_OF_KIND } from '../unit-pools.js';
import { QueueUse, queueEvent } from './events.js';
import { Gauges } from './gauges.js';
import { siteOf } from './sites.js';

// V8 takes a module's own constants as constant, but not its imports.
const schedule = sharedSchedule;
const counts = openCounts;
const units = UNIT_OF_KIND;

/** The stages that every back end shares with the monolithic core. */
export interface SharedStages {
  readonly machine: Machine;
  readonly memoryQueue: MemoryQueue;
  readonly offChip: OffChip;
  readonly horizonCycles: number;
}

/** The operation in hand. */
export class SteeredOp {
  header = 0;
  kind = OpKind.IntAlu;
  unit = Unit.Alu;
  notes = 0;
  extra = 0;
  site = 0;
  sourceA = 0;
  sourceB = 0;
  sourceC = 0;
  destination = 0;

  read(ops: Int32Array, at: number): void {
    const header = ops[at + OpWord.Header];
    this.header = header;
    this.kind = header & Header.KindMask;
    this.unit = units[header & Header.KindMask];
    this.notes = ops[at + AnnotatedWord.Notes];
    this.extra = ops[at + AnnotatedWord.Extra];
    this.site = siteOf(header, this.notes);
    this.sourceA = ops[at + OpWord.Sources] & Half.Mask;
    this.sourceB = ops[at + OpWord.Sources] >>> Half.Shift;
    this.sourceC = this.unit === Unit.AddressGenerator ? Isa.NoRegister : this.extra;
    this.destination = header >>> Half.Shift;
  }
}

/** The home of a value from before the frame, or of an immediate. */
export const EVERYWHERE = 0xff;
/** By register: the cluster or the domain that computes its latest value. */
export const homes: Uint8Array = new Uint8Array(Isa.Registers);

/** Copies objects with their classes, and the arrays in them. */
function copyOf<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf) as Value;
  if (ArrayBuffer.isView(value)) return structuredClone(value);
  const copy = Object.create(Object.getPrototypeOf(value));
  for (const [key, field] of Object.entries(value)) copy[key] = copyOf(field);
  return copy;
}

/**
 * Issue and execution in several partitions, between the core's shared dispatch and retirement. The pipeline calls
 * `dispatch`, `execute` and `retire` for each operation in turn.
 */
export abstract class BackEnd<Learnt = unknown> {
  readonly calendar: Calendar;
  /** The predictors and controls, which go on from one frame to the next. */
  learnt!: Learnt;

  protected readonly op: SteeredOp = new SteeredOp();
  protected readonly gauges: Gauges;
  protected readonly memoryQueue: MemoryQueue;
  protected ledger!: ActivityLedger;
  /** The ring slot of the oldest operation that has not been seen to retire. */
  private oldestSlot = 0;

  constructor(
    { memoryQueue, horizonCycles }: SharedStages,
    sizes: { resources: number; gauges: number },
    private readonly untrained: Learnt,
  ) {
    this.memoryQueue = memoryQueue;
    this.calendar = new Calendar(sizes.resources, horizonCycles);
    this.gauges = new Gauges(sizes.gauges, horizonCycles);
  }

  /** `learnt` is left as it is, so a frame can be run from it again. */
  startFrame(ledger: ActivityLedger, learnt: Learnt = this.untrained): void {
    this.learnt = copyOf(learnt);
    this.ledger = ledger;
    this.oldestSlot = 0;
    this.gauges.startFrame();
    homes.fill(EVERYWHERE);
    ledger.startWith(this.prepareFrame());
  }

  /** Steers the next operation, and returns the first cycle from `earliest` in which there is room for it. */
  abstract dispatch(ops: Int32Array, at: number, earliest: number): number;
  /** Returns when the front end learns that it is complete. `turnCycle` is when its elders let it retire. */
  abstract execute(dispatchCycle: number, turnCycle: number): number;
  /** Returns the cycle in which it retires, which is no sooner than `earliest`. */
  abstract retire(earliest: number): number;
  /** Lets all that is due by the end of the frame happen. */
  abstract runUntil(cycle: number): void;
  /** The front end has fetched down a wrong path for so long. */
  noteWrongPath?(cycles: number): void;

  moveOrigin(cycles: number): void {
    this.gauges.cycle -= cycles;
  }

  /** Returns what is powered as the frame starts. */
  protected abstract prepareFrame(): Partial<Powered>;
  protected abstract commit(slot: number): void;

  /** Predictors and controls learn of an operation only once it has retired. */
  protected commitUntil(cycle: number): void {
    while (this.oldestSlot !== schedule.slot && schedule.retireCycles[this.oldestSlot] <= cycle) {
      this.commit(this.oldestSlot);
      this.oldestSlot = (this.oldestSlot + 1) & Ring.SlotMask;
    }
  }

  protected countUse(queue: number, waitingCycles: number): void {
    const { header } = this.op;
    const first = Count.PartitionEvents + queueEvent(queue, QueueUse.Operations);
    counts[first + QueueUse.Operations]++;
    counts[first + QueueUse.Reads] += (header >> Header.ReadsShift) & MAX_SOURCES;
    counts[first + QueueUse.Results] += (header >> Header.WritesShift) & 1;
    counts[first + QueueUse.WaitingCycles] += waitingCycles;
  }
}
