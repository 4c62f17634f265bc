/** The interface between the core and a design of issue logic. All cycles count from the start of the frame. */

import type { Unit } from '../opcodes.js';
import type { OpKind } from '../ops.js';
import type { ReservationTable } from '../tables/reservation-table.js';

/** A source register whose value may not be there yet. */
export interface Operand {
  /** The `sequence` of the operation that computes the value. */
  producer: number;
  /** The cycle in which the value's tag is broadcast, which is the first in which a consumer can issue. */
  wakeCycle: number;
}

/** The operation being scheduled. The core reuses this object, and fills in each cycle as it becomes known. */
export interface Operation {
  /** The operation's place in the frame's program order. */
  sequence: number;
  kind: OpKind;
  unit: Unit;
  /** The source registers, padded with `Isa.NoRegister`. */
  readonly registers: Int32Array;
  /** The result's register, or `Isa.Discard` if there is no result. */
  destination: number;
  hasResult: boolean;
  /**
   * Before dispatch, the operands that may be pending; from then on, those that are. A store's data is one of them,
   * although its address can issue without it.
   */
  readonly operands: Operand[];
  dispatchCycle: number;
  /** The cycle in which the operation first asks to issue. */
  requestCycle: number;
  issueCycle: number;
  /** The first cycle in which the operation's consumers can issue. */
  wakeCycle: number;
}

/** The events that are counted to price a scheme's energy. Each scheme counts only those that apply to it. */
export const enum QueueEvent {
  /** The operands that were compared with a tag, summed over broadcasts. */
  Comparisons,
  /** The banks that were on, summed over broadcasts (`BankSearches`) and over cycles (`BankCycles`). */
  BankSearches,
  BankCycles,
  /** Operands that were pending at dispatch. Each is entered once and woken once. */
  PendingOperands,
  TableAccesses,
  /** Operations that went through the scheme's small associative part, or a successor vector. */
  Overflows,
  Count,
}

/** What the core offers a scheme. */
export interface IssuePort {
  /** Entries of the issue queue, or of the window where that is the queue. */
  readonly entries: number;
  /** A table in which the scheme books its own resources. It is empty at the start of each frame. */
  readonly reservations: ReservationTable;
  /** The first cycle from `earliest` with a unit and an issue slot for the current operation. */
  firstFreeCycle(earliest: number): number;
  count(event: QueueEvent, times: number): void;
  /** Counts the event for each tag broadcast after `fromCycle`, up to and including `toCycle`. */
  countBroadcasts(event: QueueEvent.Comparisons | QueueEvent.BankSearches, fromCycle: number, toCycle: number): void;
}

/** A design of issue logic. It lives for one frame, and takes each operation in program order through these steps. */
export interface IssueScheme {
  /** Applies a limit on queue entries that the compiler put before the next operation. */
  limitTo?(entries: number): void;
  /** The first cycle from `earliest` in which `op` can enter the queue. Any later cycle must be possible too. */
  dispatchCycle?(op: Operation, earliest: number): number;
  /** Chooses the issue cycle, which must come from `firstFreeCycle`. It may delay `op.requestCycle`. */
  issueCycle?(op: Operation): number;
  /** Records the operation once all its cycles are known. It may delay `op.wakeCycle`. */
  complete(op: Operation): void;
  /** Returns the frame's dependence statistics, in a scheme that measures them. */
  finish?(): Dependences;
}

/** Histograms of a program's dependences. The last bin of each also holds all that lies beyond. */
export interface Dependences {
  /** Values, by how often they were read. */
  readonly usesPerValue: readonly number[];
  /** Operations with a result, by how many others entered the queue while it was pending. */
  readonly successors: readonly number[];
  /** Wake-ups, by the first of `WAKEUP_DISTANCES` that reaches from the producer to the consumer. */
  readonly wakeupDistances: readonly number[];
  /** Cycles, by the tags broadcast in them. */
  readonly tagsPerCycle: readonly number[];
}

/** The last bins of the histograms of uses and successors, and of tags. */
export const MOST_USES = 3;
export const MOST_TAGS = 6;
export const WAKEUP_DISTANCES: readonly number[] = [4, 8, 16, 31];

export interface SchemeFactory {
  /** How many resources the scheme's reservation table needs. */
  readonly reservedResources?: number;
  create(port: IssuePort): IssueScheme;
}

/** When an operation no longer needs its place in a queue. */
export function leavingCycle({ issueCycle, operands }: Operation): number {
  let cycle = issueCycle;
  for (const { wakeCycle } of operands) cycle = Math.max(cycle, wakeCycle);
  return cycle;
}

/** In a gated queue, an operand is compared with every tag from its dispatch until its own tag arrives. */
export function countGatedComparisons(port: IssuePort, { dispatchCycle, operands }: Operation): void {
  for (const { wakeCycle } of operands) port.countBroadcasts(QueueEvent.Comparisons, dispatchCycle, wakeCycle);
}
