import { type Domains, domainsOf, Queue, queuesOf } from '../../machine/partitions.js';
import type { Machine } from '../../machine/schema.js';
import type { Powered } from '../activity.js';
import { Note } from '../annotation.js';
import * as arithmetic from '../arithmetic.js';
import { Unit } from '../opcodes.js';
import { Isa, OpKind } from '../ops.js';
import { Count, openCounts } from '../tables/activity-counters.js';
import { LONG_PAST, schedule as sharedSchedule } from '../tables/schedule.js';
import { Pool, type UnitPools, unitPoolsOf } from '../unit-pools.js';
import { BackEnd, type SharedStages } from './back-end.js';
import { bookings as sharedBookings, wideGauges } from './bookings.js';
import type { DomainControl, QueueLoad } from './controls.js';
import { Cause, type CriticalityPredictor, DependencyPredictor, TokenPredictor } from './criticality.js';
import * as domainClocks from './domain-clocks.js';
import { Domain } from './domain-clocks.js';
import { PartitionEvent } from './events.js';
import { lastArrivals } from './last-arrivals.js';
import { Home, homes as sharedHomes, steeredOp } from './steered-op.js';

const { later } = arithmetic;
const { edgeAfter, isAtFullSpeed, setSlowdown } = domainClocks;
const schedule = sharedSchedule;
const { resultCycles, latencies } = schedule;
const bookings = sharedBookings;
const gauges = wideGauges;
const arrivals = lastArrivals;
const homes = sharedHomes;
const op = steeredOp;
const counts = openCounts;

const TRANSFERS = Count.PartitionEvents + PartitionEvent.Transfers;

/** The index of the first gauge of each kind. Occupancy has a gauge for each queue, the others for each domain. */
const enum Gauge {
  Occupancy = 0,
  Ready = 5,
  Dependents = 9,
  Count = 13,
  Bytes = 2,
}

interface PredictorState {
  readonly controls: readonly DomainControl[];
  readonly criticality: CriticalityPredictor | undefined;
}

/** One issue queue, with the units that it feeds. */
interface Station {
  /**
   * The pools are not spread into the station: V8 would give each station its own shape, and look fields up by name.
   */
  readonly pools: UnitPools;
  readonly queue: Queue;
  readonly domain: number;
  readonly entries: number;
  readonly isInOrder: boolean;
  readonly isCritical: boolean;
  lastIssueCycle: number;
}

function arrivalCycle(register: number, domain: number, fifoCycles: number): number {
  const home = homes[register];
  if (home === domain || home === Home.Everywhere) return resultCycles[register];
  counts[TRANSFERS]++;
  return edgeAfter(domain, resultCycles[register], fifoCycles);
}

function noteDependent(register: number): void {
  if (resultCycles[register] > bookings.cycle)
    bookings.raiseUntil(Gauge.Bytes * (Gauge.Dependents + homes[register]), resultCycles[register]);
}

/** Books a unit for the current operation, at an edge of its domain's clock. A floating-point divide holds its unit. */
function issue({ domain, pools: { poolOfKind, sizes } }: Station, readyCycle: number): number {
  const { kind } = op;
  const pool = poolOfKind[kind];
  const resource = domain * Pool.Count + pool;
  if (kind !== OpKind.FloatDivide && isAtFullSpeed(domain)) return bookings.book(resource, readyCycle, sizes[pool]);
  for (let cycle = edgeAfter(domain, readyCycle, 0); ; cycle = edgeAfter(domain, cycle + 1, 0)) {
    const endCycle = kind === OpKind.FloatDivide ? edgeAfter(domain, cycle, latencies[kind]) : cycle + 1;
    if (bookings.tryToHold(resource, cycle, endCycle, sizes[pool])) return cycle;
  }
}

function predictorOf({ critical }: Domains, { window }: Machine): CriticalityPredictor | undefined {
  if (!critical) return undefined;
  if (critical.predictor === 'token') return new TokenPredictor(window.entries);
  return new DependencyPredictor(Cause.OldestWaiting | (critical.predictor === 'oldest' ? 0 : Cause.WakesCritical));
}

/** Clock domains joined by FIFOs. Operations go to a domain by their kind, or by their predicted criticality. */
export class DomainBackEnd extends BackEnd<PredictorState> {
  private readonly fifoCycles: number;
  private readonly slowdowns: readonly number[];
  /** The index of each domain's current slowdown. */
  private readonly states: number[];
  /** The station of each `Queue`. */
  private readonly stations: readonly Station[];
  /** The domain that each control scales. */
  private readonly controlled: readonly number[];
  private readonly watchesQueues: boolean;
  private readonly load: QueueLoad = { occupancy: 0, floatOccupancy: 0, ready: 0, dependents: 0 };

  /** The station that the current operation is sent to. */
  private station: Station;
  private l2Cycles = 0;

  constructor(stages: SharedStages, domains: Domains, controls: readonly DomainControl[] = []) {
    const { machine } = stages;
    const watchesQueues = controls.some(({ onCycle }) => onCycle);
    const gaugeBytes = Gauge.Bytes * (watchesQueues ? Gauge.Count : Gauge.Ready);
    super(
      stages,
      { resources: Domain.Most * Pool.Count, gaugeBytes },
      { controls, criticality: predictorOf(domains, machine) },
    );
    const names = domainsOf(domains);
    this.fifoCycles = domains.fifoCycles;
    this.slowdowns = domains.slowdowns;
    this.states = names.map(() => 0);
    this.stations = queuesOf(domains, machine.units).map(({ domain, entries, isInOrder, units }, queue) => ({
      pools: unitPoolsOf(units),
      queue,
      domain: names.indexOf(domain),
      entries,
      isInOrder,
      isCritical: domain === 'critical',
      lastIssueCycle: 0,
    }));
    this.station = this.stations[Queue.Integer];
    this.controlled = controls.map(({ domain }) => names.indexOf(domain));
    this.watchesQueues = watchesQueues;
  }

  dispatch(ops: Int32Array, at: number, earliest: number): number {
    const { criticality } = this.predictorState;
    const followsMisprediction = (op.notes & Note.Mispredicted) !== 0;
    op.read(ops, at);
    const isCritical =
      criticality !== undefined && op.unit !== Unit.AddressGenerator && criticality.isCritical(op.site);
    const station = this.stations[isCritical ? Queue.CriticalInteger + op.unit : op.unit];
    this.station = station;
    const firstCycle = edgeAfter(Domain.FrontEnd, earliest, 0);
    for (let cycle = firstCycle; ; cycle = edgeAfter(Domain.FrontEnd, cycle + 1, 0)) {
      this.runUntil(cycle);
      if (gauges[Gauge.Occupancy + station.queue] >= station.entries) continue;
      if (criticality !== undefined)
        arrivals.noteDispatch(station.queue, earliest, cycle > firstCycle ? cycle : undefined, followsMisprediction);
      return cycle;
    }
  }

  execute(dispatchCycle: number, turnCycle: number): number {
    const { station, fifoCycles } = this;
    const { kind, destination } = op;
    const { domain } = station;
    const enterCycle = edgeAfter(domain, dispatchCycle + 1, fifoCycles);
    const queuedCycle = station.isInOrder ? later(enterCycle, station.lastIssueCycle) : enterCycle;
    const { sourceA, sourceC } = op;
    // A store issues when its address is ready; its data may come later.
    const sourceB = kind === OpKind.Store ? Isa.NoRegister : op.sourceB;
    const aCycle = arrivalCycle(sourceA, domain, fifoCycles);
    const bCycle = arrivalCycle(sourceB, domain, fifoCycles);
    let readyCycle = later(queuedCycle, later(aCycle, bCycle));
    if (sourceC !== Isa.NoRegister) readyCycle = later(readyCycle, arrivalCycle(sourceC, domain, fifoCycles));

    const issueCycle = issue(station, readyCycle);
    const resultCycle =
      op.unit === Unit.AddressGenerator
        ? this.access(domain, issueCycle, turnCycle)
        : edgeAfter(domain, issueCycle, latencies[kind]);
    const completeCycle = edgeAfter(Domain.FrontEnd, resultCycle, fifoCycles);
    if (this.predictorState.criticality !== undefined) {
      const lastSource = readyCycle === aCycle ? sourceA : readyCycle === bCycle ? sourceB : sourceC;
      if (readyCycle > queuedCycle) arrivals.noteWait(lastSource, readyCycle, station.isCritical);
      arrivals.noteIssue(issueCycle, completeCycle + 1 >= turnCycle);
    }

    station.lastIssueCycle = issueCycle;
    bookings.raiseUntil(Gauge.Bytes * (Gauge.Occupancy + station.queue), issueCycle);
    if (this.watchesQueues) {
      bookings.changeAt(Gauge.Bytes * (Gauge.Ready + domain), readyCycle, 1);
      bookings.changeAt(Gauge.Bytes * (Gauge.Ready + domain), issueCycle + 1, -1);
      noteDependent(sourceA);
      noteDependent(sourceB);
      noteDependent(sourceC);
    }
    op.countUse(station.queue, readyCycle - enterCycle);
    // The operation crosses a FIFO into the domain, and another back out.
    counts[TRANSFERS] += 2;
    this.noteFetch(1);
    resultCycles[destination] = resultCycle;
    homes[destination] = domain;
    return completeCycle;
  }

  retire(earliest: number): number {
    return edgeAfter(Domain.FrontEnd, earliest, 0);
  }

  runUntil(cycle: number): void {
    const { controls, criticality } = this.predictorState;
    while (bookings.cycle < cycle) {
      if (controls.length > 0) this.stepWithControls();
      else bookings.step();
    }
    if (criticality !== undefined) this.commitUntil(cycle);
  }

  override noteWrongPath(cycles: number): void {
    this.noteFetch(Math.floor(cycles / this.slowdownOf(Domain.FrontEnd)) * this.machine.core.fetchWidth);
  }

  override moveOrigin(cycles: number): void {
    super.moveOrigin(cycles);
    arrivals.moveOrigin(cycles);
    for (const station of this.stations) station.lastIssueCycle = Math.max(station.lastIssueCycle - cycles, LONG_PAST);
  }

  protected prepareFrame(): Partial<Powered> {
    op.notes = 0;
    arrivals.startFrame();
    for (const station of this.stations) station.lastIssueCycle = 0;
    this.l2Cycles = this.offChip.cycles.l2;
    return this.setClocks();
  }

  protected commit(slot: number): void {
    const { controls, criticality } = this.predictorState;
    if (criticality) arrivals.teach(criticality, slot);
    for (let index = 0; index < controls.length; index++) controls[index].onCommit?.();
  }

  /** The LSQ counts in the machine's cycles, so the time that a slow clock adds to a hit is put before the access. */
  private access(domain: number, issueCycle: number, turnCycle: number): number {
    const { lsq } = this;
    const { kind, notes, extra, sourceB } = op;
    const { hitCycles } = this.machine.l1d;
    const cycle =
      kind === OpKind.Load
        ? lsq.load(notes, extra, edgeAfter(domain, issueCycle, hitCycles) - hitCycles, turnCycle)
        : lsq.store(notes, extra, issueCycle, arrivalCycle(sourceB, domain, this.fifoCycles), turnCycle);
    return edgeAfter(domain, cycle, 0);
  }

  private noteFetch(operations: number): void {
    const { controls } = this.predictorState;
    for (let index = 0; index < controls.length; index++) controls[index].onFetch?.(operations);
  }

  private stepWithControls(): void {
    const { controls } = this.predictorState;
    if (this.watchesQueues) this.showQueues();
    bookings.step();
    this.commitUntil(bookings.cycle);
    for (let index = 0; index < controls.length; index++) {
      if (controls[index].state !== this.states[this.controlled[index]])
        this.counters.turnTo(this.setClocks(), schedule.originCycle + bookings.cycle);
    }
  }

  private slowdownOf(domain: number): number {
    return this.slowdowns[this.states[domain]];
  }

  private showQueues(): void {
    const { load, stations, controlled } = this;
    for (let index = 0; index < controlled.length; index++) {
      const domain = controlled[index];
      load.occupancy = 0;
      for (let queue = 0; queue < stations.length; queue++)
        if (stations[queue].domain === domain) load.occupancy += gauges[Gauge.Occupancy + queue];
      load.floatOccupancy = stations[Queue.Float].domain === domain ? gauges[Gauge.Occupancy + Queue.Float] : 0;
      load.ready = gauges[Gauge.Ready + domain];
      load.dependents = gauges[Gauge.Dependents + domain];
      this.predictorState.controls[index].onCycle?.(load);
    }
  }

  /** Operations already dispatched keep their cycles. The L2 runs on the clock of the loads and stores. */
  private setClocks(): Partial<Powered> {
    const { offChip, states } = this;
    for (const [index, { state }] of this.predictorState.controls.entries()) states[this.controlled[index]] = state;
    const slowdowns = states.map((_, domain) => this.slowdownOf(domain));
    for (const [domain, slowdown] of slowdowns.entries()) setSlowdown(domain, slowdown);
    const stretched = (cycles: number, domain: number): number => Math.ceil(cycles * slowdowns[domain]) | 0;
    schedule.mispredictPenaltyCycles = stretched(this.machine.core.mispredictPenaltyCycles, Domain.FrontEnd);
    offChip.cycles = { ...offChip.cycles, l2: stretched(this.l2Cycles, this.stations[Queue.Memory].domain) };
    return { slowdowns };
  }
}
