import { type Domains, domainsOf, Queue, queuesOf } from '../../machine/partitions.js';
import type { Machine } from '../../machine/schema.js';
import { Count, openCounts, type Powered } from '../activity.js';
import { Note } from '../annotation.js';
import * as arithmetic from '../arithmetic.js';
import type { OffChip } from '../off-chip.js';
import { Isa, OpKind } from '../ops.js';
import { LONG_PAST, Ring, schedule as sharedSchedule, Unit } from '../schedule.js';
import { Pool, type UnitPools, unitPoolsOf } from '../unit-pools.js';
import { BackEnd, EVERYWHERE, type SharedStages, homes as sharedHomes } from './back-end.js';
import type { DomainControl, QueueLoad } from './controls.js';
import { Cause, type CriticalityPredictor, DependencyPredictor, TokenPredictor } from './criticality.js';
import { DomainClock } from './domain-clock.js';
import { PartitionEvent } from './events.js';

// V8 takes a module's own constants as constant, but not its imports.
const { later } = arithmetic;
const schedule = sharedSchedule;
const { resultCycles, latencies } = schedule;
const homes = sharedHomes;
const counts = openCounts;

const FRONT_END = 0;
const MOST_DOMAINS = 4;
const TRANSFERS = Count.PartitionEvents + PartitionEvent.Transfers;

/** The first gauge of each kind. Occupancy is by queue, and the others by domain. */
const enum Gauge {
  Occupancy = 0,
  Ready = 8,
  Dependents = 12,
  Count = 16,
}

/** By register: the ring slot of its latest writer. */
const producers = new Uint16Array(Isa.Registers);
/** By ring slot, for when the operation retires. */
const sites = new Uint16Array(Ring.Slots);
const causes = new Uint8Array(Ring.Slots);
const producerAges = new Uint16Array(Ring.Slots);

interface Learnt {
  readonly controls: readonly DomainControl[];
  readonly criticality: CriticalityPredictor | undefined;
}

/** One issue queue, with the units that it feeds. */
interface Station extends UnitPools {
  readonly queue: Queue;
  readonly domain: number;
  readonly entries: number;
  readonly isInOrder: boolean;
  readonly isCritical: boolean;
  lastIssueCycle: number;
}

function predictorOf({ critical }: Domains, { window }: Machine): CriticalityPredictor | undefined {
  if (!critical) return undefined;
  return critical.predictor === 'token' ? new TokenPredictor(window.entries) : new DependencyPredictor();
}

/** Clock domains joined by FIFOs. Operations go to a domain by their kind, or by their predicted criticality. */
export class DomainBackEnd extends BackEnd<Learnt> {
  private readonly machine: Machine;
  private readonly offChip: OffChip;
  private readonly fifoCycles: number;
  /** By domain. */
  private readonly clocks: readonly DomainClock[];
  /** By `Queue`. */
  private readonly stations: readonly Station[];
  /** By control: the domain that it scales. */
  private readonly controlled: readonly number[];
  private readonly watchesQueues: boolean;
  private readonly load: QueueLoad = { occupancy: 0, ready: 0, dependents: 0 };

  /** Of the operation in hand: where it goes, when it has its operands, and which of them is last. */
  private station: Station;
  private readyCycle = 0;
  private lastSource = Isa.NoRegister;
  private dispatchCause = 0;
  /** When every operation before it has issued. */
  private eldersIssueCycle = 0;
  private l2Cycles = 0;

  constructor(stages: SharedStages, domains: Domains, controls: readonly DomainControl[] = []) {
    const { machine } = stages;
    super(
      stages,
      { resources: MOST_DOMAINS * Pool.Count, gauges: Gauge.Count },
      { controls, criticality: predictorOf(domains, machine) },
    );
    const names = domainsOf(domains);
    this.machine = machine;
    this.offChip = stages.offChip;
    this.fifoCycles = domains.fifoCycles;
    this.clocks = names.map(() => new DomainClock(domains.slowdowns));
    this.stations = queuesOf(domains, machine.units).map(({ domain, entries, isInOrder, units }, queue) => ({
      ...unitPoolsOf(units),
      queue,
      domain: names.indexOf(domain),
      entries,
      isInOrder,
      isCritical: domain === 'critical',
      lastIssueCycle: 0,
    }));
    this.station = this.stations[Queue.Integer];
    this.controlled = controls.map(({ domain }) => names.indexOf(domain));
    this.watchesQueues = controls.some(({ onCycle }) => onCycle);
  }

  dispatch(ops: Int32Array, at: number, earliest: number): number {
    const { op } = this;
    const frontEnd = this.clocks[FRONT_END];
    const followsMisprediction = op.notes & Note.Mispredicted;
    op.read(ops, at);
    const isCritical = op.unit !== Unit.AddressGenerator && this.learnt.criticality?.isCritical(op.site);
    const station = this.stations[isCritical ? Queue.CriticalInteger + op.unit : op.unit];
    this.station = station;
    if (followsMisprediction) this.dispatchCause = Cause.Misprediction;
    else this.dispatchCause = schedule.retireCycleOf(schedule.windowEntries) === earliest ? Cause.FullWindow : 0;
    for (let cycle = frontEnd.after(earliest, 0); ; cycle = frontEnd.after(cycle + 1, 0)) {
      this.runUntil(cycle);
      if (this.gauges.levels[Gauge.Occupancy + station.queue] < station.entries) return cycle;
    }
  }

  execute(dispatchCycle: number, turnCycle: number): number {
    const { op, station, gauges, fifoCycles } = this;
    const { kind, destination } = op;
    const clock = this.clocks[station.domain];
    const enterCycle = clock.after(dispatchCycle + 1, fifoCycles);
    const queuedCycle = station.isInOrder ? later(enterCycle, station.lastIssueCycle) : enterCycle;
    this.readyCycle = queuedCycle;
    this.lastSource = Isa.NoRegister;
    this.awaitOperand(op.sourceA);
    if (kind !== OpKind.Store) this.awaitOperand(op.sourceB);
    this.awaitOperand(op.sourceC);
    const { readyCycle } = this;

    const issueCycle = this.issue(clock, readyCycle);
    const resultCycle =
      op.unit === Unit.AddressGenerator
        ? this.access(clock, issueCycle, turnCycle)
        : clock.after(issueCycle, latencies[kind]);
    const completeCycle = this.clocks[FRONT_END].after(resultCycle, fifoCycles);
    if (this.learnt.criticality) this.noteCauses(enterCycle, completeCycle + 1 >= turnCycle);

    station.lastIssueCycle = issueCycle;
    this.eldersIssueCycle = later(this.eldersIssueCycle, issueCycle);
    gauges.hold(Gauge.Occupancy + station.queue, dispatchCycle, issueCycle);
    if (this.watchesQueues) gauges.hold(Gauge.Ready + station.domain, readyCycle, issueCycle + 1);
    this.countUse(station.queue, readyCycle - enterCycle);
    // Into the domain, and back out.
    counts[TRANSFERS] += 2;
    this.noteFetch(1);
    resultCycles[destination] = resultCycle;
    homes[destination] = station.domain;
    producers[destination] = schedule.slot;
    return completeCycle;
  }

  retire(earliest: number): number {
    return this.clocks[FRONT_END].after(earliest, 0);
  }

  runUntil(cycle: number): void {
    const { gauges } = this;
    const { controls, criticality } = this.learnt;
    while (gauges.cycle < cycle) {
      if (this.watchesQueues) this.showQueues();
      gauges.step();
      if (criticality || controls.length > 0) this.commitUntil(gauges.cycle);
      for (let index = 0; index < controls.length; index++) {
        if (controls[index].state !== this.clocks[this.controlled[index]].state)
          this.ledger.turnTo(this.setClocks(), schedule.originCycle + gauges.cycle);
      }
    }
  }

  override noteWrongPath(cycles: number): void {
    this.noteFetch(Math.floor(cycles / this.clocks[FRONT_END].slowdown) * this.machine.core.fetchWidth);
  }

  override moveOrigin(cycles: number): void {
    super.moveOrigin(cycles);
    this.eldersIssueCycle = Math.max(this.eldersIssueCycle - cycles, LONG_PAST);
    for (const station of this.stations) station.lastIssueCycle = Math.max(station.lastIssueCycle - cycles, LONG_PAST);
  }

  protected prepareFrame(): Partial<Powered> {
    this.op.notes = this.eldersIssueCycle = 0;
    for (const station of this.stations) station.lastIssueCycle = 0;
    this.l2Cycles = this.offChip.cycles.l2;
    return this.setClocks();
  }

  protected commit(slot: number): void {
    const { controls, criticality } = this.learnt;
    criticality?.commit(sites[slot], causes[slot], producerAges[slot]);
    for (let index = 0; index < controls.length; index++) controls[index].onCommit?.();
  }

  private arrivalCycle(register: number): number {
    const { domain } = this.station;
    const home = homes[register];
    if (home === domain || home === EVERYWHERE) return resultCycles[register];
    counts[TRANSFERS]++;
    return this.clocks[domain].after(resultCycles[register], this.fifoCycles);
  }

  private awaitOperand(register: number): void {
    const { gauges } = this;
    const cycle = this.arrivalCycle(register);
    if (cycle <= gauges.cycle) return;
    if (this.watchesQueues) gauges.hold(Gauge.Dependents + homes[register], gauges.cycle, resultCycles[register]);
    if (cycle <= this.readyCycle) return;
    this.readyCycle = cycle;
    this.lastSource = register;
  }

  /** Books a unit at an edge of the domain's clock. A divide holds it. */
  private issue(clock: DomainClock, readyCycle: number): number {
    const { calendar, station } = this;
    const { kind } = this.op;
    const pool = station.poolOfKind[kind];
    const resource = station.domain * Pool.Count + pool;
    for (let cycle = clock.after(readyCycle, 0); ; cycle = clock.after(cycle + 1, 0)) {
      const busyCycles = kind === OpKind.FloatDivide ? clock.after(cycle, latencies[kind]) - cycle : 1;
      if (calendar.findFree(resource, cycle, busyCycles, station.sizes[pool]) !== cycle) continue;
      calendar.hold(resource, cycle, cycle + busyCycles);
      return cycle;
    }
  }

  /** The memory queue counts in the machine's cycles, so what a slow clock adds to a hit is put in front. */
  private access(clock: DomainClock, issueCycle: number, turnCycle: number): number {
    const { memoryQueue } = this;
    const { kind, notes, extra, sourceB } = this.op;
    const { hitCycles } = this.machine.l1d;
    const cycle =
      kind === OpKind.Load
        ? memoryQueue.load(notes, extra, clock.after(issueCycle, hitCycles) - hitCycles, turnCycle)
        : memoryQueue.store(notes, extra, issueCycle, this.arrivalCycle(sourceB), turnCycle);
    return clock.after(cycle, 0);
  }

  private noteCauses(enterCycle: number, holdsRetirement: boolean): void {
    const { slot } = schedule;
    const waited = this.lastSource !== Isa.NoRegister;
    const producer = producers[this.lastSource];
    const isOldestWaiting = waited && this.readyCycle > later(enterCycle, this.eldersIssueCycle);
    sites[slot] = this.op.site;
    causes[slot] =
      this.dispatchCause | (holdsRetirement ? Cause.OwnResult : 0) | (isOldestWaiting ? Cause.OldestWaiting : 0);
    producerAges[slot] = waited ? (slot - producer) & Ring.SlotMask : 0;
    if (waited && this.station.isCritical) causes[producer] |= Cause.WakesCritical;
  }

  private noteFetch(operations: number): void {
    const { controls } = this.learnt;
    for (let index = 0; index < controls.length; index++) controls[index].onFetch?.(operations);
  }

  private showQueues(): void {
    const { load, stations, controlled } = this;
    const { levels } = this.gauges;
    for (let index = 0; index < controlled.length; index++) {
      const domain = controlled[index];
      load.occupancy = 0;
      for (let queue = 0; queue < stations.length; queue++)
        if (stations[queue].domain === domain) load.occupancy += levels[Gauge.Occupancy + queue];
      load.ready = levels[Gauge.Ready + domain];
      load.dependents = levels[Gauge.Dependents + domain];
      this.learnt.controls[index].onCycle?.(load);
    }
  }

  /** Operations already dispatched keep their cycles. The L2 runs on the clock of the loads and stores. */
  private setClocks(): Partial<Powered> {
    const { clocks, offChip } = this;
    for (const [index, { state }] of this.learnt.controls.entries()) clocks[this.controlled[index]].enter(state);
    const stretched = (cycles: number, domain: number): number => Math.ceil(cycles * clocks[domain].slowdown);
    schedule.mispredictPenaltyCycles = stretched(this.machine.core.mispredictPenaltyCycles, FRONT_END);
    offChip.cycles = { ...offChip.cycles, l2: stretched(this.l2Cycles, this.stations[Queue.Memory].domain) };
    return { slowdowns: clocks.map(({ slowdown }) => slowdown) };
  }
}
