import type { Machine } from '../../machine/schema.js';
import { AnnotatedWord, dataMissOf, LineRecord, Miss, Note, RecordWord } from '../annotation.js';
import { fetchGroupOf } from '../fetch-group.js';
import { lineArrivalCycle } from '../memory/load-store-queue.js';
import type { OffChip } from '../memory/off-chip.js';
import { Half, Header, OpKind, OpWord } from '../ops.js';
import { Count, openCounts } from '../tables/activity-counters.js';
import { schedule } from '../tables/schedule.js';

/** The ready cycle of a value that depends on a missing line. */
const INVALID = Number.POSITIVE_INFINITY;

/** The load that starts an episode. */
export interface Trigger {
  readonly destination: number;
  readonly dispatchCycle: number;
  /** The cycle in which the load, known to be a miss, blocks the head of the window. */
  readonly entryCycle: number;
  readonly arrivalCycle: number;
}

/**
 * Times one runahead episode. Its work is thrown away, so it is modelled more lightly than the pipeline: by the fetch
 * width, the window and dependences, without contention for units.
 */
export class PreExecution {
  /** Results of this episode; other registers are as the pipeline left them. */
  private readonly results = new Map<number, number>();
  /** The arrival cycles of this episode's lines, by L1 slot; other lines are as the pipeline left them. */
  private readonly lines = new Map<number, number>();
  private readonly dispatchCycles: number[] = [];
  private readonly retireCycles: number[] = [];
  /** When a store's data is in the runahead cache, by memory operation. */
  private readonly storeCycles: number[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly offChip: OffChip,
  ) {}

  /** Requests the lines that the episode reaches, and marks their records. Returns how far the episode got. */
  run(ops: Int32Array, trigger: Trigger): { words: number; missesBeyondWindow: number } {
    const { results, dispatchCycles, retireCycles, storeCycles } = this;
    const { fetchWidth } = this.machine.core;
    const fetchGroup = fetchGroupOf(this.machine.core);
    results.clear();
    this.lines.clear();
    results.set(trigger.destination, INVALID);
    dispatchCycles.length = retireCycles.length = storeCycles.length = 0;
    let fetchCycle = trigger.dispatchCycle;
    let missesBeyondWindow = 0;
    let firstRecord = 0;
    for (let at = 0; at < ops.length; at += OpWord.Count) {
      const header = ops[at + OpWord.Header];
      const notes = ops[at + AnnotatedWord.Notes];
      if (notes & Note.IsRecord) continue;
      const index = dispatchCycles.length;
      const groupCycle = index >= fetchWidth ? dispatchCycles[index - fetchWidth] + 1 : 0;
      const dispatchCycle = Math.max(
        fetchCycle + this.fetchDelay(notes),
        groupCycle,
        this.vacancyCycle(index, trigger),
      );
      if (dispatchCycle >= trigger.arrivalCycle) break;

      const isAccess = [OpKind.Load, OpKind.Store].includes(header & Header.KindMask);
      const resultCycle = isAccess
        ? this.access(ops, firstRecord, at, dispatchCycle, trigger)
        : this.compute(ops, at, dispatchCycle);
      const hasRequested = isAccess && firstRecord < at && ops[firstRecord + RecordWord.Type] === LineRecord.Requested;
      if (hasRequested && notes & (Miss.InL2 << Note.DataMissShift) && index >= schedule.windowEntries)
        missesBeyondWindow++;
      results.set(header >>> Half.Shift, resultCycle);

      // An invalid operation leaves the window as soon as it is the oldest.
      const doneCycle = resultCycle === INVALID ? dispatchCycle : resultCycle;
      retireCycles.push(Math.max(retireCycles.at(-1) ?? trigger.entryCycle, doneCycle + 1));
      openCounts[header & Header.SignatureMask]++;
      openCounts[Count.DiscardedOperations]++;
      openCounts[Count.FetchCycles] += Number(dispatchCycle !== dispatchCycles.at(-1));
      dispatchCycles.push(dispatchCycle);
      const waitCycles = notes & Note.Taken && (fetchGroup?.waitCyclesAfterTaken(dispatchCycle) ?? 1);
      // A mispredicted branch with an invalid operand is never put right.
      fetchCycle =
        notes & Note.Mispredicted ? resultCycle + schedule.mispredictPenaltyCycles : dispatchCycle + waitCycles;
      firstRecord = at + OpWord.Count;
    }
    return { words: firstRecord, missesBeyondWindow };
  }

  private fetchDelay(notes: number): number {
    if (!(notes & Note.FetchMisses)) return 0;
    return notes & (Miss.InL2 << Note.FetchMissShift) ? INVALID : this.offChip.cycles.l2;
  }

  private vacancyCycle(index: number, { entryCycle }: Trigger): number {
    const age = schedule.windowEntries - index;
    if (age > 1) return schedule.retireCycleOf(age);
    return age === 1 ? entryCycle : this.retireCycles[-age];
  }

  private readyCycle(register: number): number {
    return this.results.get(register) ?? schedule.resultCycles[register];
  }

  private compute(ops: Int32Array, at: number, dispatchCycle: number): number {
    const sources = ops[at + OpWord.Sources];
    const registers = [sources & Half.Mask, sources >>> Half.Shift, ops[at + AnnotatedWord.Extra]];
    const issueCycle = Math.max(dispatchCycle + 1, ...registers.map((register) => this.readyCycle(register)));
    return issueCycle + schedule.latencies[ops[at + OpWord.Header] & Header.OpcodeMask];
  }

  private access(ops: Int32Array, firstRecord: number, at: number, dispatchCycle: number, trigger: Trigger): number {
    const { storeCycles } = this;
    const sources = ops[at + OpWord.Sources];
    const addressCycle = Math.max(dispatchCycle + 1, this.readyCycle(sources & Half.Mask));
    const line = ops[at + AnnotatedWord.Extra] & Half.Mask;
    if (firstRecord < at) {
      this.lines.set(
        line,
        addressCycle < trigger.arrivalCycle ? this.request(ops, firstRecord, at, addressCycle) : INVALID,
      );
    }
    if ((ops[at + OpWord.Header] & Header.KindMask) === OpKind.Store) {
      storeCycles.push(Math.max(addressCycle, this.readyCycle(sources >>> Half.Shift)));
      return addressCycle + 1;
    }
    const storeDistance = ops[at + AnnotatedWord.Extra] >>> Half.Shift;
    const storeCycle = (storeDistance > 0 && storeCycles[storeCycles.length - storeDistance]) || 0;
    storeCycles.push(0);
    const arrivalCycle = this.lines.get(line) ?? lineArrivalCycle(line);
    // A load waits for the L2, but not for memory.
    if (arrivalCycle - addressCycle >= this.offChip.cycles.memory / 2) return INVALID;
    return Math.max(arrivalCycle, Math.max(addressCycle, storeCycle) + this.machine.l1d.hitCycles);
  }

  /** Leaves the line's arrival in the access's first record, for when the pipeline runs the access again. */
  private request(ops: Int32Array, firstRecord: number, at: number, cycle: number): number {
    const { offChip } = this;
    for (let record = firstRecord; record < at; record += OpWord.Count) {
      offChip.readRecord(ops, record);
      ops[record + RecordWord.Type] = LineRecord.Spent;
    }
    const arrivalCycle = offChip.dataArrival(cycle, dataMissOf(ops[at + AnnotatedWord.Notes]));
    ops[firstRecord + RecordWord.Type] = LineRecord.Requested;
    ops[firstRecord + RecordWord.Value] = schedule.originCycle + arrivalCycle;
    return arrivalCycle;
  }
}
