/**
 * The in-order pipeline. An operation issues no sooner than the one before it, once its operands and a unit are there.
 * Loads do not block: only the first use of a missing line stalls. Stores wait for their lines in a store buffer.
 */

import { longestBacklogCycles, offChipCycles } from '../machine/latency.js';
import type { Resources } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import { AnnotatedWord, dataMissOf, fetchMissOf, Note } from './annotation.js';
import * as arithmetic from './arithmetic.js';
import { type FetchGroup, fetchGroupOf } from './fetch-group.js';
import type { Core, FrameSetup, FrameTiming } from './frame.js';
import { OffChip } from './memory/off-chip.js';
import { type OpcodeTables, opcodeTablesOf, Unit, unitCountsOf } from './opcodes.js';
import { Half, Header, Isa, OpKind, OpWord } from './ops.js';
import { ActivityCounters, Count, openCounts } from './tables/activity-counters.js';
import { HOUSEKEEPING_CYCLES, horizonCyclesOf, originShiftAt } from './tables/housekeeping.js';
import { frameTable } from './tables/owner.js';
import { LONG_PAST, Ring, schedule as sharedSchedule, shiftBack } from './tables/schedule.js';

const enum Units {
  /** The room for each kind of unit in `freeCycles`, which is the most that the schema allows. */
  Shift = 6,
  /** The cycle at which a unit that the machine lacks is free. */
  Never = 1 << 30,
}

const { later } = arithmetic;
const schedule = sharedSchedule;
const { dispatchCycles: issueCycles, resultCycles, units, busyCycles, latencies } = schedule;
const counts = openCounts;

/** When each unit is free, by `Unit` and then from the earliest. */
const freeCycles = frameTable(Int32Array, Unit.Count << Units.Shift);
/** How much sooner than its result each register can serve as an address. */
const addressLeadCycles = frameTable(Uint8Array, Isa.Registers);
/** When each line arrives, by L1 slot. */
const lineArrivalCycles = frameTable(Int32Array, Half.Mask + 1);
/** When each of the last stores is written to the cache. */
const writeCycles = frameTable(Int32Array, Ring.Slots);

/** Holds the unit that was free first, and keeps the others in order without a branch that the host could mispredict. */
function holdUnit(first: number, last: number, untilCycle: number): void {
  let cycle = untilCycle;
  for (let at = first; at < last; at = (at + 1) | 0) {
    const next = freeCycles[(at + 1) | 0];
    const latest = later(cycle, next);
    freeCycles[at] = (((cycle + next) | 0) - latest) | 0;
    cycle = latest;
  }
  freeCycles[last] = cycle;
}

export class InOrderCore implements Core {
  private readonly opcodes: OpcodeTables;
  private readonly offChip: OffChip;
  private readonly backlogCycles: number;
  private readonly cycleTables: Int32Array[];

  private counters!: ActivityCounters;
  private configuration!: Resources;
  /** The most units of any one kind. */
  private mostUnits = 0;
  private fetchGroup: FetchGroup | undefined;
  /** When the last operation issued, when the next may, and when every result so far is there. */
  private now = 0;
  private fetchCycle = 0;
  private doneCycle = 0;
  private stores = 0;
  private forgottenCycle = 0;

  constructor(private readonly machine: Machine) {
    this.opcodes = opcodeTablesOf(machine);
    this.backlogCycles = longestBacklogCycles(machine);
    this.offChip = new OffChip(machine, horizonCyclesOf(machine));
    this.cycleTables = [writeCycles, lineArrivalCycles.subarray(0, (machine.l1d.sizeKiB * 1024) / machine.lineBytes)];
  }

  get retiredCycles(): number {
    return schedule.originCycle + this.doneCycle + 1;
  }

  startFrame({ configuration, frequencyHz, recordsChanges }: FrameSetup): void {
    const { machine } = this;
    schedule.startFrame(machine, this.opcodes, configuration);
    this.offChip.startFrame(offChipCycles(machine, frequencyHz));
    for (const table of this.cycleTables) table.fill(LONG_PAST);
    freeCycles.fill(Units.Never);
    // Loads and stores go through the address generators alone, so the cache's ports do not count.
    const unitCounts = unitCountsOf(machine, configuration).with(Unit.CachePort, 0);
    for (const [unit, count] of unitCounts.entries())
      freeCycles.fill(0, unit << Units.Shift, (unit << Units.Shift) + count);
    this.mostUnits = Math.max(...unitCounts);
    this.configuration = configuration;
    this.counters = new ActivityCounters(configuration, recordsChanges ? [] : undefined);
    this.fetchGroup = fetchGroupOf(machine.core);
    this.now = this.doneCycle = LONG_PAST;
    this.fetchCycle = this.stores = this.forgottenCycle = 0;
  }

  /** As in the out-of-order core, the stages stand in one loop, and `| 0` spares a check. */
  run(ops: Int32Array): void {
    if (originShiftAt(this.now) > 0) this.moveOrigin(originShiftAt(this.now));
    const { offChip, fetchGroup } = this;
    const { fetchWidth, memoryQueueEntries, mispredictPenaltyCycles } = this.machine.core;
    const { hitCycles, pointerCycles = hitCycles } = this.machine.l1d;
    const lastUnit = (this.mostUnits - 1) | 0;
    let { slot } = schedule;
    let { now, fetchCycle, doneCycle, stores } = this;

    for (let at = 0; at < ops.length; at = (at + OpWord.Count) | 0) {
      const extra = ops[(at + AnnotatedWord.Extra) | 0];
      const notes = ops[(at + AnnotatedWord.Notes) | 0];
      const sources = ops[(at + OpWord.Sources) | 0];
      const header = ops[at];
      const kind: OpKind = header & Header.KindMask;
      const opcode = header & Header.OpcodeMask;
      const firstUnit = units[opcode] << Units.Shift;

      // An instruction miss starts when the operation's turn comes.
      let cycle = later(fetchCycle, (issueCycles[(slot - fetchWidth) & Ring.SlotMask] + 1) | 0);
      if (notes & (Note.FetchMisses | Note.IsRecord)) {
        if (notes & Note.IsRecord) {
          offChip.readRecord(ops, at);
          continue;
        }
        cycle = this.fetchLine(notes, cycle) | 0;
      }
      cycle = later(cycle, freeCycles[firstUnit]);

      const sourceA = sources & Half.Mask;
      const sourceBCycle = resultCycles[sources >>> Half.Shift];
      let resultCycle: number;
      if (kind !== OpKind.Load && kind !== OpKind.Store) {
        cycle = later(later(cycle, resultCycles[sourceA]), later(sourceBCycle, resultCycles[extra & Half.Mask]));
        resultCycle = (cycle + latencies[opcode]) | 0;
        addressLeadCycles[header >>> Half.Shift] = 0;
      } else {
        const line = extra & Half.Mask;
        // A store's data is needed a cycle after its address.
        cycle = later(later(cycle, (resultCycles[sourceA] - addressLeadCycles[sourceA]) | 0), (sourceBCycle - 1) | 0);
        if (kind === OpKind.Store) cycle = later(cycle, writeCycles[(stores - memoryQueueEntries) & Ring.SlotMask]);
        if (notes & Note.DataMisses) cycle = this.requestLine(notes, line, cycle) | 0;
        if (kind === OpKind.Load) {
          resultCycle = later((cycle + hitCycles) | 0, lineArrivalCycles[line]);
          addressLeadCycles[header >>> Half.Shift] = hitCycles - pointerCycles;
        } else {
          const turnCycle = later(cycle, writeCycles[(stores - 1) & Ring.SlotMask]);
          writeCycles[stores] = resultCycle = later((turnCycle + 1) | 0, lineArrivalCycles[line]);
          stores = (stores + 1) & Ring.SlotMask;
        }
      }
      holdUnit(firstUnit, (firstUnit + lastUnit) | 0, (cycle + busyCycles[opcode]) | 0);
      resultCycles[header >>> Half.Shift] = resultCycle;
      doneCycle = later(doneCycle, resultCycle);

      // A taken branch ends the group. After a misprediction, the first operation issues a cycle after its dispatch.
      fetchCycle = (cycle + (notes & Note.Taken)) | 0;
      if (fetchGroup !== undefined && notes & Note.Taken)
        fetchCycle = (cycle + fetchGroup.waitCyclesAfterTaken(schedule.originCycle + cycle)) | 0;
      if (notes & Note.Mispredicted) {
        fetchCycle = (resultCycle + mispredictPenaltyCycles + 1) | 0;
        counts[Count.WrongPathFetchCycles] += (resultCycle - cycle) | 0;
        counts[Count.Mispredictions]++;
      }

      counts[Count.FetchCycles] += arithmetic.isBelow(now, cycle);
      counts[header & Header.SignatureMask]++;
      issueCycles[slot] = now = cycle;
      slot = (slot + 1) & Ring.SlotMask;
    }

    schedule.slot = slot;
    this.now = now;
    this.fetchCycle = fetchCycle;
    this.doneCycle = doneCycle;
    this.stores = stores;
  }

  finishFrame(): FrameTiming {
    const cycles = this.retiredCycles;
    this.forget(this.doneCycle + this.backlogCycles);
    const activity = this.counters.close(cycles);
    return {
      instructions: activity[0].operations,
      cycles,
      activity,
      windowEntryBits: 0,
      leftOn: this.configuration,
      levelSwitches: 0,
      runaheadEpisodes: 0,
      changes: this.counters.changes,
    };
  }

  abandonFrame(): void {
    this.forget(this.forgottenCycle + Ring.HorizonCycles);
    this.offChip.abandonFrame();
  }

  private fetchLine(notes: number, cycle: number): number {
    this.keepHouse(cycle);
    return this.offChip.codeArrival(cycle, fetchMissOf(notes));
  }

  /** A miss cannot issue until it has an MSHR. Returns when it issues. */
  private requestLine(notes: number, line: number, earliest: number): number {
    this.keepHouse(earliest);
    const cycle = this.offChip.freeMshrCycle(earliest);
    lineArrivalCycles[line] = this.offChip.dataArrival(cycle, dataMissOf(notes));
    return cycle;
  }

  /** This comes often enough for the counts to fit in 32 bits too. */
  private moveOrigin(shift: number): void {
    this.forget(this.now);
    this.counters.post(schedule.originCycle + this.now);
    schedule.moveOrigin(shift);
    this.offChip.moveOrigin(shift);
    for (const table of this.cycleTables) shiftBack(table, shift);
    freeCycles.set(freeCycles.map((cycle) => (cycle === Units.Never ? cycle : Math.max(cycle - shift, 0))));
    this.now -= shift;
    this.fetchCycle -= shift;
    this.doneCycle -= shift;
    this.forgottenCycle -= shift;
  }

  /** Only misses book anything, so the past is cleared when one comes. */
  private keepHouse(cycle: number): void {
    if (cycle >= this.forgottenCycle + HOUSEKEEPING_CYCLES) this.forget(cycle);
  }

  private forget(untilCycle: number): void {
    this.offChip.forget(this.forgottenCycle, untilCycle);
    this.forgottenCycle = untilCycle;
  }
}
