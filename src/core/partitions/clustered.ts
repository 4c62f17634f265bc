import { type Clusters, Queue } from '../../machine/partitions.js';
import type { Powered } from '../activity.js';
import { Note } from '../annotation.js';
import * as arithmetic from '../arithmetic.js';
import { Unit } from '../opcodes.js';
import { Half, Header, Isa, OpKind } from '../ops.js';
import { Count, openCounts } from '../tables/activity-counters.js';
import { frameTable } from '../tables/owner.js';
import { LONG_PAST, Ring, schedule as sharedSchedule, shiftBack } from '../tables/schedule.js';
import { Pool, unitPoolsOf } from '../unit-pools.js';
import { BackEnd, type SharedStages } from './back-end.js';
import { bookings as sharedBookings } from './bookings.js';
import { CacheBanks } from './cache-banks.js';
import { type ClusterControl, type Commit, Distant } from './controls.js';
import { PartitionEvent } from './events.js';
import { network as sharedNetwork } from './network.js';
import { Site } from './sites.js';
import { Home, homes as sharedHomes, steeredOp } from './steered-op.js';
import { Cluster, OperandPredictor, steering as sharedSteering } from './steering.js';
import { Topology } from './topology.js';

const { later, isBelow } = arithmetic;
const schedule = sharedSchedule;
const { resultCycles, retireCycles, latencies } = schedule;
const bookings = sharedBookings;
const network = sharedNetwork;
const steering = sharedSteering;
const homes = sharedHomes;
const op = steeredOp;

/** The front end, the L2 and a central data cache stand beside this cluster. */
const FIRST = 0;
/** In the bookings, a cluster's resources are its pools of units, followed by the port of its cache bank. */
const BANK_PORT = Pool.Count;
const RESOURCES = BANK_PORT + 1;
const NEVER = 2 ** 30 - 1;

/** For each register, a bit for each cluster that its value has been sent to, and the cycle of each arrival. */
const copies = frameTable(Uint16Array, Isa.Registers);
const copyCycles = frameTable(Int32Array, Isa.Registers * Cluster.Most);
/** The pool of each `OpKind`, and the number of units in each `Pool`. */
const poolOfKind = frameTable(Int32Array, Header.KindMask + 1);
const poolSizes = frameTable(Int32Array, Pool.Count);
/** The cycle in which each cluster's last operation retires. */
const drainCycles = frameTable(Int32Array, Cluster.Most);
/** Facts about the operation in each ring slot, kept until it retires. */
const kinds = frameTable(Uint8Array, Ring.Slots);
const sites = frameTable(Uint16Array, Ring.Slots);
const isDistant = frameTable(Uint8Array, Ring.Slots);

/** A value goes to each cluster once, when the first operation that needs it there has been dispatched. */
function arrivalCycle(register: number, cluster: number, dispatchCycle: number): number {
  const home = homes[register];
  if (home === cluster || home === Home.Everywhere) return resultCycles[register];
  const at = register * Cluster.Most + cluster;
  if ((copies[register] & (1 << cluster)) === 0) {
    copies[register] |= 1 << cluster;
    copyCycles[at] = network.send(home, cluster, later(resultCycles[register], dispatchCycle + 1));
  }
  return copyCycles[at];
}

/** Books a unit for the current operation, and returns the issue cycle. A floating-point divide holds its unit. */
function issue(cluster: number, readyCycle: number): number {
  const { kind } = op;
  const resource = cluster * RESOURCES + poolOfKind[kind];
  const units = poolSizes[poolOfKind[kind]];
  if (kind !== OpKind.FloatDivide) return bookings.book(resource, readyCycle, units);
  let cycle = readyCycle;
  while (!bookings.tryToHold(resource, cycle, cycle + latencies[kind], units)) cycle++;
  return cycle;
}

interface PredictorState {
  readonly control: ClusterControl;
  readonly operands: OperandPredictor;
  readonly banks: CacheBanks | undefined;
  /** The number of clusters that the control last asked for. */
  clusters: number;
}

/** The clustered back end of Balasubramonian, Dwarkadas and Albonesi, sections 2 and 5. */
export class ClusteredBackEnd extends BackEnd<PredictorState> {
  private readonly topology: Topology;
  private readonly committed: Commit = { kind: OpKind.IntAlu, site: 0, isDistant: false, cycles: 0 };

  /** The cluster that the current operation is steered to. */
  private cluster = 0;
  private poweredClusters = 0;
  /** When clusters that are draining go off, or those that are powering up can be used. */
  private settleCycle = NEVER;
  private lastCommitCycle = 0;

  constructor(
    stages: SharedStages,
    private readonly clusters: Clusters,
    control: ClusterControl = { clusters: clusters.count },
  ) {
    const { count } = clusters;
    const topology = new Topology(clusters);
    const banks = clusters.cache === 'banked' ? new CacheBanks(stages.machine, count, control.clusters) : undefined;
    super(
      stages,
      { resources: count * RESOURCES + topology.links, gaugeBytes: Cluster.Halves },
      {
        control,
        operands: new OperandPredictor(),
        banks,
        clusters: control.clusters,
      },
    );
    this.topology = topology;
  }

  dispatch(ops: Int32Array, at: number, earliest: number): number {
    const { predictorState } = this;
    const { control } = predictorState;
    op.read(ops, at);
    this.runUntil(earliest);
    if (op.kind >= OpKind.Branch && control.onControlFlow?.(op.kind, op.site))
      openCounts[Count.PartitionEvents + PartitionEvent.TableAccesses]++;
    const isBanked = op.unit === Unit.AddressGenerator && predictorState.banks !== undefined;
    for (let cycle = control.clusters === predictorState.clusters ? earliest : this.reconfigure(earliest); ; cycle++) {
      if (cycle > earliest) this.runUntil(cycle);
      const cluster = isBanked
        ? this.bankOf(op.site >> Site.BankBits)
        : steering.choose(cycle, predictorState.operands);
      this.cluster = cluster;
      if (isBanked ? steering.hasRoom(cluster, cycle) : cluster !== Cluster.None) return cycle;
    }
  }

  execute(dispatchCycle: number, turnCycle: number): number {
    const { cluster } = this;
    const frontEndCycles = network.latencyCycles(FIRST, cluster);
    const { kind, sourceA, sourceB, destination } = op;
    const { slot } = schedule;
    const enterCycle = dispatchCycle + 1 + frontEndCycles;
    let readyCycle = later(enterCycle, arrivalCycle(sourceA, cluster, dispatchCycle));
    if (kind !== OpKind.Store) readyCycle = later(readyCycle, arrivalCycle(sourceB, cluster, dispatchCycle));
    if (op.sourceC !== Isa.NoRegister) readyCycle = later(readyCycle, arrivalCycle(op.sourceC, cluster, dispatchCycle));
    if (op.unit !== Unit.AddressGenerator && sourceB !== Isa.NoRegister)
      this.predictorState.operands.learn(op.site, isBelow(resultCycles[sourceA], resultCycles[sourceB]));

    const issueCycle = issue(cluster, readyCycle);
    bookings.raiseUntil(steering.halfOf(cluster), issueCycle);
    op.countUse(op.unit === Unit.Fpu ? Queue.Float : Queue.Integer, readyCycle - enterCycle);
    kinds[slot] = kind;
    sites[slot] = op.site;
    isDistant[slot] = isBelow(issueCycle, retireCycles[(slot - Distant.Operations) & Ring.SlotMask]);

    if (kind === OpKind.Store) return this.store(dispatchCycle, issueCycle, turnCycle);
    const resultCycle = kind === OpKind.Load ? this.load(issueCycle, turnCycle) : issueCycle + latencies[kind];
    resultCycles[destination] = resultCycle;
    homes[destination] = cluster;
    copies[destination] = 0;
    return resultCycle + frontEndCycles;
  }

  retire(cycle: number): number {
    const { cluster } = this;
    if (op.destination !== Isa.Discard) steering.takeRegister(cluster, cycle);
    drainCycles[cluster] = cycle;
    return cycle;
  }

  runUntil(cycle: number): void {
    while (bookings.cycle < cycle) bookings.step();
    if (this.predictorState.control.onCommit) this.commitUntil(cycle);
    if (cycle < this.settleCycle) return;
    steering.enable(this.predictorState.clusters);
    this.power(this.predictorState.clusters, this.settleCycle);
    this.settleCycle = NEVER;
  }

  override moveOrigin(cycles: number): void {
    super.moveOrigin(cycles);
    steering.moveOrigin(cycles);
    for (const table of [copyCycles, drainCycles]) shiftBack(table, cycles);
    this.lastCommitCycle -= cycles;
    if (this.settleCycle !== NEVER) this.settleCycle -= cycles;
  }

  protected prepareFrame(): Partial<Powered> {
    const { clusters } = this.predictorState;
    const pools = unitPoolsOf(this.machine.units);
    poolOfKind.set(pools.poolOfKind);
    poolSizes.set(pools.sizes);
    network.startFrame(this.clusters, this.topology, this.clusters.count * RESOURCES);
    steering.startFrame(this.clusters);
    steering.enable(clusters);
    drainCycles.fill(LONG_PAST);
    this.poweredClusters = clusters;
    this.settleCycle = NEVER;
    this.lastCommitCycle = 0;
    this.resizeMemoryQueue();
    return this.poweredWith(clusters);
  }

  protected commit(slot: number): void {
    const { committed } = this;
    committed.kind = kinds[slot];
    committed.site = sites[slot];
    committed.isDistant = isDistant[slot] === 1;
    committed.cycles = retireCycles[slot] - this.lastCommitCycle;
    this.lastCommitCycle = retireCycles[slot];
    this.predictorState.control.onCommit?.(committed);
  }

  private bankOf(bits: number): number {
    return bits & (this.predictorState.clusters - 1);
  }

  private load(issueCycle: number, turnCycle: number): number {
    const { cluster } = this;
    const { banks } = this.predictorState;
    const bank = banks ? this.bankOf(op.site) : FIRST;
    let notes = op.notes;
    let addressCycle = network.send(cluster, bank, issueCycle);
    if (banks) {
      notes = banks.access(op.extra & Half.Mask, notes, false);
      addressCycle = bookings.book(bank * RESOURCES + BANK_PORT, addressCycle, this.machine.l1d.ports);
      if (notes & Note.DataMisses) addressCycle += 2 * network.latencyCycles(FIRST, bank);
    }
    return network.send(bank, cluster, this.lsq.load(notes, op.extra, addressCycle, turnCycle));
  }

  /** With banks, a store's address counts as known once every cluster has it. */
  private store(dispatchCycle: number, issueCycle: number, turnCycle: number): number {
    const { cluster } = this;
    const { banks, clusters } = this.predictorState;
    const bank = banks ? this.bankOf(op.site) : FIRST;
    const notes = banks ? banks.access(op.extra & Half.Mask, op.notes, true) : op.notes;
    const addressCycle = banks
      ? network.broadcast(cluster, clusters, issueCycle)
      : network.send(cluster, bank, issueCycle);
    const dataCycle = arrivalCycle(op.sourceB, bank, dispatchCycle);
    return this.lsq.store(notes, op.extra, addressCycle, dataCycle, turnCycle) + network.latencyCycles(FIRST, bank);
  }

  /** Changes to the number of clusters that the control wants, and returns when dispatch can go on. */
  private reconfigure(cycle: number): number {
    const { predictorState } = this;
    const { clusters } = predictorState.control;
    predictorState.clusters = clusters;
    steering.enable(Math.min(clusters, this.poweredClusters));
    if (clusters > this.poweredClusters) {
      this.power(clusters, cycle);
      this.settleCycle = cycle + this.machine.core.powerUpCycles;
    } else {
      this.settleCycle = Math.max(cycle, ...drainCycles.subarray(clusters));
    }
    return predictorState.banks ? this.flush(predictorState.banks, cycle) : cycle;
  }

  /** A new number of banks maps words to other banks, so the pipeline drains and the cache is written back. */
  private flush(banks: CacheBanks, cycle: number): number {
    const drainedCycle = Math.max(cycle, schedule.retireCycleOf(1), this.lsq.lastWriteCycle, this.settleCycle);
    const dirtyLines = banks.flush(this.predictorState.clusters);
    openCounts[Count.L1dWriteBacks] += dirtyLines;
    this.resizeMemoryQueue();
    return drainedCycle + Math.ceil(dirtyLines / this.machine.l2.ports) + this.offChip.cycles.l2;
  }

  private resizeMemoryQueue(): void {
    const { banks, clusters } = this.predictorState;
    if (banks) this.lsq.resize(this.machine.core.memoryQueueEntries * clusters, 1);
  }

  private power(clusters: number, cycle: number): void {
    if (clusters === this.poweredClusters) return;
    this.poweredClusters = clusters;
    this.counters.turnTo(this.poweredWith(clusters), schedule.originCycle + cycle);
  }

  private poweredWith(clusters: number): Partial<Powered> {
    const { alus, fpus } = this.machine.units;
    return { clusters, alus: alus * clusters, fpus: fpus * clusters };
  }
}
