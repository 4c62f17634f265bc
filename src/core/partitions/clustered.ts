import { MAX_CLUSTERS } from '../../machine/partition-schema.js';
import { type Clusters, Queue } from '../../machine/partitions.js';
import type { Machine } from '../../machine/schema.js';
import { Count, openCounts, type Powered } from '../activity.js';
import { Note } from '../annotation.js';
import * as arithmetic from '../arithmetic.js';
import type { OffChip } from '../off-chip.js';
import { Half, Isa, OpKind } from '../ops.js';
import { LONG_PAST, Ring, schedule as sharedSchedule, shiftBack, Unit } from '../schedule.js';
import { Pool, type UnitPools, unitPoolsOf } from '../unit-pools.js';
import { BackEnd, EVERYWHERE, type SharedStages, homes as sharedHomes } from './back-end.js';
import { CacheBanks } from './cache-banks.js';
import { type ClusterControl, type Commit, DISTANT_OPERATIONS } from './controls.js';
import { PartitionEvent } from './events.js';
import { Network, Topology } from './network.js';
import { Site } from './sites.js';
import { HALVES, halfOf, NO_CLUSTER, OperandPredictor, Steering } from './steering.js';

// V8 takes a module's own constants as constant, but not its imports.
const { later } = arithmetic;
const schedule = sharedSchedule;
const { resultCycles, retireCycles, latencies } = schedule;
const homes = sharedHomes;

/** The front end, the L2 and a central data cache stand beside this cluster. */
const FIRST = 0;
/** A cluster's resources in the calendar are its pools of units, and then this. */
const BANK_PORT = Pool.Count;
const RESOURCES = BANK_PORT + 1;
const NEVER = 2 ** 30 - 1;

/** By register: a bit for each cluster that its value has been sent to, and when it gets there. */
const copies = new Uint16Array(Isa.Registers);
const copyCycles = new Int32Array(Isa.Registers * MAX_CLUSTERS);
/** By ring slot, for when the operation retires. */
const kinds = new Uint8Array(Ring.Slots);
const sites = new Uint16Array(Ring.Slots);
const isDistant = new Uint8Array(Ring.Slots);

interface Learnt {
  readonly control: ClusterControl;
  readonly operands: OperandPredictor;
  readonly banks: CacheBanks | undefined;
  /** The count that the control last asked for. */
  clusters: number;
}

/** Balasubramonian, Dwarkadas and Albonesi, sections 2 and 5. */
export class ClusteredBackEnd extends BackEnd<Learnt> {
  private readonly machine: Machine;
  private readonly offChip: OffChip;
  private readonly pools: UnitPools;
  private readonly network: Network;
  private readonly steering: Steering;
  /** By cluster: cycles from the front end, and when its last operation retires. */
  private readonly frontEndCycles: Int32Array;
  private readonly drainCycles: Int32Array;
  private readonly committed: Commit = { kind: OpKind.IntAlu, site: 0, isDistant: false, cycles: 0 };

  /** Of the operation in hand. */
  private cluster = 0;
  private poweredClusters = 0;
  /** When clusters that are draining go off, or those that are powering up can be used. */
  private settleCycle = NEVER;
  private lastCommitCycle = 0;

  constructor(stages: SharedStages, clusters: Clusters, control: ClusterControl = { clusters: clusters.count }) {
    const { machine } = stages;
    const { count } = clusters;
    const topology = new Topology(clusters);
    const banks = clusters.cache === 'banked' ? new CacheBanks(machine, count, control.clusters) : undefined;
    super(
      stages,
      { resources: count * RESOURCES + topology.links, gauges: count * HALVES },
      { control, operands: new OperandPredictor(), banks, clusters: control.clusters },
    );
    this.machine = machine;
    this.offChip = stages.offChip;
    this.pools = unitPoolsOf(machine.units);
    this.network = new Network(clusters, topology, this.calendar, count * RESOURCES);
    const all = Uint8Array.from({ length: count }, (_, cluster) => cluster);
    const hops = (cluster: number): number => topology.route(FIRST, cluster).length;
    this.steering = new Steering(
      clusters,
      this.gauges.levels,
      all.toSorted((a, b) => hops(a) - hops(b) || a - b),
    );
    this.frontEndCycles = Int32Array.from(all, (cluster) => this.network.latencyCycles(FIRST, cluster));
    this.drainCycles = new Int32Array(count);
  }

  dispatch(ops: Int32Array, at: number, earliest: number): number {
    const { op, learnt, steering } = this;
    const { control } = learnt;
    op.read(ops, at);
    this.runUntil(earliest);
    if (op.kind >= OpKind.Branch && control.onControlFlow?.(op.kind, op.site))
      openCounts[Count.PartitionEvents + PartitionEvent.TableAccesses]++;
    const isBanked = op.unit === Unit.AddressGenerator && learnt.banks !== undefined;
    for (let cycle = control.clusters === learnt.clusters ? earliest : this.reconfigure(earliest); ; cycle++) {
      if (cycle > earliest) this.runUntil(cycle);
      const cluster = isBanked ? this.bankOf(op.site >> Site.BankBits) : steering.choose(op, cycle, learnt.operands);
      this.cluster = cluster;
      if (isBanked ? steering.hasRoom(cluster, op, cycle) : cluster !== NO_CLUSTER) return cycle;
    }
  }

  execute(dispatchCycle: number, turnCycle: number): number {
    const { op, cluster, pools } = this;
    const { kind, sourceA, sourceB, destination } = op;
    const { slot } = schedule;
    const enterCycle = dispatchCycle + 1 + this.frontEndCycles[cluster];
    let readyCycle = later(enterCycle, this.arrivalCycle(sourceA, cluster, dispatchCycle));
    if (kind !== OpKind.Store) readyCycle = later(readyCycle, this.arrivalCycle(sourceB, cluster, dispatchCycle));
    if (op.sourceC !== Isa.NoRegister)
      readyCycle = later(readyCycle, this.arrivalCycle(op.sourceC, cluster, dispatchCycle));
    if (op.unit !== Unit.AddressGenerator && sourceB !== Isa.NoRegister)
      this.learnt.operands.learn(op.site, resultCycles[sourceB] > resultCycles[sourceA]);

    const pool = pools.poolOfKind[kind];
    const issueCycle =
      kind === OpKind.FloatDivide
        ? this.calendar.bookRun(cluster * RESOURCES + pool, readyCycle, latencies[kind], pools.sizes[pool])
        : this.calendar.book(cluster * RESOURCES + pool, readyCycle, pools.sizes[pool]);
    this.gauges.hold(halfOf(cluster, op), dispatchCycle, issueCycle);
    this.countUse(op.unit === Unit.Fpu ? Queue.Float : Queue.Integer, readyCycle - enterCycle);
    kinds[slot] = kind;
    sites[slot] = op.site;
    isDistant[slot] = Number(retireCycles[(slot - DISTANT_OPERATIONS) & Ring.SlotMask] > issueCycle);

    if (kind === OpKind.Store) return this.store(dispatchCycle, issueCycle, turnCycle);
    const resultCycle = kind === OpKind.Load ? this.load(issueCycle, turnCycle) : issueCycle + latencies[kind];
    resultCycles[destination] = resultCycle;
    homes[destination] = cluster;
    copies[destination] = 0;
    return resultCycle + this.frontEndCycles[cluster];
  }

  retire(cycle: number): number {
    const { op, cluster } = this;
    if (op.destination !== Isa.Discard) this.steering.takeRegister(halfOf(cluster, op), cycle);
    this.drainCycles[cluster] = cycle;
    return cycle;
  }

  runUntil(cycle: number): void {
    const { gauges } = this;
    while (gauges.cycle < cycle) gauges.step();
    if (this.learnt.control.onCommit) this.commitUntil(cycle);
    if (cycle < this.settleCycle) return;
    this.steering.enabled = this.learnt.clusters;
    this.power(this.learnt.clusters, this.settleCycle);
    this.settleCycle = NEVER;
  }

  override moveOrigin(cycles: number): void {
    super.moveOrigin(cycles);
    this.steering.moveOrigin(cycles);
    for (const table of [copyCycles, this.drainCycles]) shiftBack(table, cycles);
    this.lastCommitCycle -= cycles;
    if (this.settleCycle !== NEVER) this.settleCycle -= cycles;
  }

  protected prepareFrame(): Partial<Powered> {
    const { clusters } = this.learnt;
    this.steering.startFrame();
    this.drainCycles.fill(LONG_PAST);
    this.steering.enabled = this.poweredClusters = clusters;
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
    this.learnt.control.onCommit?.(committed);
  }

  /** A value goes to each cluster once, when the first operation that needs it there has been dispatched. */
  private arrivalCycle(register: number, cluster: number, dispatchCycle: number): number {
    const home = homes[register];
    if (home === cluster || home === EVERYWHERE) return resultCycles[register];
    const at = register * MAX_CLUSTERS + cluster;
    if ((copies[register] & (1 << cluster)) === 0) {
      copies[register] |= 1 << cluster;
      copyCycles[at] = this.network.send(home, cluster, later(resultCycles[register], dispatchCycle + 1));
    }
    return copyCycles[at];
  }

  private bankOf(bits: number): number {
    return bits & (this.learnt.clusters - 1);
  }

  private load(issueCycle: number, turnCycle: number): number {
    const { op, cluster, network } = this;
    const { banks } = this.learnt;
    const bank = banks ? this.bankOf(op.site) : FIRST;
    let notes = op.notes;
    let addressCycle = network.send(cluster, bank, issueCycle);
    if (banks) {
      notes = banks.access(op.extra & Half.Mask, notes, false);
      addressCycle = this.calendar.book(bank * RESOURCES + BANK_PORT, addressCycle, this.machine.l1d.ports);
      if (notes & Note.DataMisses) addressCycle += 2 * this.frontEndCycles[bank];
    }
    return network.send(bank, cluster, this.memoryQueue.load(notes, op.extra, addressCycle, turnCycle));
  }

  /** With banks, a store's address counts as known once every cluster has it. */
  private store(dispatchCycle: number, issueCycle: number, turnCycle: number): number {
    const { op, cluster, network } = this;
    const { banks, clusters } = this.learnt;
    const bank = banks ? this.bankOf(op.site) : FIRST;
    const notes = banks ? banks.access(op.extra & Half.Mask, op.notes, true) : op.notes;
    const addressCycle = banks
      ? network.broadcast(cluster, clusters, issueCycle)
      : network.send(cluster, bank, issueCycle);
    const dataCycle = this.arrivalCycle(op.sourceB, bank, dispatchCycle);
    return this.memoryQueue.store(notes, op.extra, addressCycle, dataCycle, turnCycle) + this.frontEndCycles[bank];
  }

  /** Returns when dispatch can go on. */
  private reconfigure(cycle: number): number {
    const { learnt, steering } = this;
    const { clusters } = learnt.control;
    learnt.clusters = clusters;
    steering.enabled = Math.min(clusters, this.poweredClusters);
    if (clusters > this.poweredClusters) {
      this.power(clusters, cycle);
      this.settleCycle = cycle + this.machine.core.powerUpCycles;
    } else {
      this.settleCycle = Math.max(cycle, ...this.drainCycles.subarray(clusters));
    }
    return learnt.banks ? this.flush(learnt.banks, cycle) : cycle;
  }

  /** Other banks hold other words, so the pipeline drains and the cache is written back. */
  private flush(banks: CacheBanks, cycle: number): number {
    const drainedCycle = Math.max(cycle, schedule.retireCycleOf(1), this.memoryQueue.lastWriteCycle, this.settleCycle);
    const dirtyLines = banks.flush(this.learnt.clusters);
    openCounts[Count.L1dWriteBacks] += dirtyLines;
    this.resizeMemoryQueue();
    return drainedCycle + Math.ceil(dirtyLines / this.machine.l2.ports) + this.offChip.cycles.l2;
  }

  private resizeMemoryQueue(): void {
    const { banks, clusters } = this.learnt;
    if (banks) this.memoryQueue.resize(this.machine.core.memoryQueueEntries * clusters, 1);
  }

  private power(clusters: number, cycle: number): void {
    if (clusters === this.poweredClusters) return;
    this.poweredClusters = clusters;
    this.ledger.turnTo(this.poweredWith(clusters), schedule.originCycle + cycle);
  }

  private poweredWith(clusters: number): Partial<Powered> {
    const { alus, fpus } = this.machine.units;
    return { clusters, alus: alus * clusters, fpus: fpus * clusters };
  }
}
