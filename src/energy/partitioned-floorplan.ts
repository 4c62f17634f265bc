/** The structures of a back end in clusters or clock domains. The front end and the caches are the monolithic core's. */

import type { Activity } from '../core/activity.js';
import { OpKind } from '../core/ops.js';
import { BANK_PREDICTOR } from '../core/partitions/bank-predictor.js';
import { CRITICALITY } from '../core/partitions/criticality.js';
import { PartitionEvent, QueueUse, queueEvent } from '../core/partitions/events.js';
import { Site } from '../core/partitions/sites.js';
import { Topology } from '../core/partitions/topology.js';
import { type Clusters, type Domains, domainsOf, pooled, Queue, queuesOf, type Units } from '../machine/partitions.js';
import { camMatchF, camSearchF, linkF, lowSwingAccessF, ramAccessF, resultBusF, selectF } from './circuits.js';
import { ALU_F, DATA_BITS, FPU_F } from './constants.js';
import {
  COUNTER_BITS,
  clockF,
  type EnergyUnit,
  type Floorplan,
  frontEnd,
  memoryOperations,
  memorySystem,
  ofKinds,
  PORTS_PER_OPERATION,
  type PoweredCore,
  registerAccesses,
  renamedBits,
  type Structure,
  tagBits,
} from './floorplan.js';
import { operations, TAG_ARRAYS } from './queue-circuits.js';

/** An entry is written once and read once. */
const PASSAGE = 2;
/** Enough that a FIFO is seldom full. */
const FIFO_ENTRIES = 8;
/** Two bytes hold the samples of a branch and their sum. */
const RECONFIGURATION_BITS = 16;
/** Table 3 of Marculescu. */
const TOKEN_ARRAY = { bits: 32, ports: 16, accessesPerOperation: 4 } as const;
const TOKEN_INFORMATION = { entries: CRITICALITY.tokens, bits: 128, ports: 4 } as const;

const event =
  (index: number) =>
  ({ partitionEvents }: Activity): number =>
    partitionEvents[index];

/** An issue queue with its units. */
interface Station {
  readonly queue: Queue;
  readonly entries: number;
  readonly isInOrder: boolean;
  readonly width: number;
  /** The register file that its results run along. */
  readonly registers: number;
  readonly hasOwnRegisters: boolean;
  /** One in each cluster. */
  readonly copies: number;
}

const isFloat = (queue: Queue): boolean => queue === Queue.Float || queue === Queue.CriticalFloat;

function widthOf(
  queue: Queue,
  { alus, fpus, addressGenerators, intMultipliers = 0, fpMultipliers = 0 }: Units,
): number {
  if (queue === Queue.Memory) return addressGenerators;
  return isFloat(queue) ? fpus + fpMultipliers : alus + intMultipliers;
}

function stationStructures(core: PoweredCore, station: Station): Structure[] {
  const { queue, entries, width, copies } = station;
  const [issues, reads, results, waiting] = [
    QueueUse.Operations,
    QueueUse.Reads,
    QueueUse.Results,
    QueueUse.WaitingCycles,
  ].map((use) => event(queueEvent(queue, use)));
  const each = (unit: EnergyUnit, accessF: number, ports: number, accesses: Structure['accesses']): Structure => ({
    unit,
    accessF,
    ports: ports * copies,
    accesses,
  });
  const tags = { entries, bits: tagBits(core), ports: PASSAGE * width };
  const file = { entries: station.registers, bits: DATA_BITS, ports: PORTS_PER_OPERATION * width };
  const comparisons = (a: Activity): number => (a.cycles > 0 ? (results(a) * waiting(a)) / (a.cycles * copies) : 0);
  const wakeUpAndSelect = [
    each('window', TAG_ARRAYS * camSearchF(tags), width, results),
    each('window', TAG_ARRAYS * camMatchF(tags), width * entries, comparisons),
    each('window', selectF(entries), width, issues),
  ];
  const dividing = (a: Activity): number =>
    queue === Queue.Float ? ofKinds(OpKind.FloatDivide)(a) * (core.machine.latencyCycles.floatDivide - 1) : 0;
  return [
    ...(station.isInOrder ? [] : wakeUpAndSelect),
    each('window', ramAccessF({ ...tags, bits: renamedBits(core) }), tags.ports, (a) => PASSAGE * issues(a)),
    ...(station.hasOwnRegisters
      ? [each('registerFile', ramAccessF(file), file.ports, (a) => reads(a) + results(a))]
      : []),
    each(isFloat(queue) ? 'fpus' : 'alus', isFloat(queue) ? FPU_F : ALU_F, width, (a) => issues(a) + dividing(a)),
    each('resultBus', resultBusF(file, DATA_BITS + tagBits(core), width), width, results),
  ];
}

function frontEndAndReorderBuffer(core: PoweredCore): Structure[] {
  const { window, core: widths } = core.machine;
  const buffer = { entries: window.entries, bits: renamedBits(core), ports: widths.fetchWidth + widths.retireWidth };
  return [
    ...frontEnd(core),
    { unit: 'window', accessF: ramAccessF(buffer), ports: buffer.ports, accesses: (a) => PASSAGE * operations(a) },
  ];
}

/** It gives the entries of a fetch group in one access, as the branch predictor does. */
function steeringTable(
  entries: number,
  bits: number,
  { machine }: PoweredCore,
  updates: Structure['accesses'],
): Structure {
  const { fetchWidth } = machine.core;
  return {
    unit: 'steering',
    accessF: lowSwingAccessF(entries * bits, fetchWidth * bits),
    ports: PASSAGE,
    accesses: (a) => a.fetchCycles + updates(a) / fetchWidth,
  };
}

function clusteredFloorplan(whole: PoweredCore, clusters: Clusters): Floorplan {
  const { machine } = whole;
  const copies = whole.powered.clusters ?? clusters.count;
  const core = { ...whole, machine: pooled(machine, copies) };
  const stations = [Queue.Integer, Queue.Float].flatMap((queue) =>
    stationStructures(core, {
      queue,
      entries: clusters.queueEntries,
      isInOrder: false,
      width: widthOf(queue, machine.units) + (queue === Queue.Integer ? machine.units.addressGenerators : 0),
      registers: clusters.registers,
      hasOwnRegisters: true,
      copies,
    }),
  );
  const { histories, patterns, bankBits } = BANK_PREDICTOR;
  const banks = [
    ...memorySystem(whole).map((one) => (one.unit === 'l2' ? one : { ...one, ports: one.ports * copies })),
    steeringTable(histories, Math.log2(patterns), core, memoryOperations),
    steeringTable(patterns, bankBits, core, memoryOperations),
  ];
  const structures: Structure[] = [
    ...frontEndAndReorderBuffer(core),
    ...stations,
    ...(clusters.cache === 'banked' ? banks : memorySystem(core)),
    {
      unit: 'links',
      accessF: linkF(DATA_BITS + tagBits(core), widthOf(Queue.Integer, machine.units)),
      ports: (new Topology(clusters).links * copies) / clusters.count,
      accesses: event(PartitionEvent.Transfers),
    },
    steeringTable(Site.Count, COUNTER_BITS, core, operations),
    {
      unit: 'steering',
      accessF: lowSwingAccessF(Site.Count * RECONFIGURATION_BITS, RECONFIGURATION_BITS),
      // Only a policy that uses it has it.
      ports: 0,
      accesses: event(PartitionEvent.TableAccesses),
    },
  ];
  return { domains: [{ structures }], clockF: clockF(core) };
}

function criticalityStructures(core: PoweredCore, predictor: string): Structure[] {
  const table = steeringTable(
    CRITICALITY.counters,
    CRITICALITY.counterBits,
    core,
    predictor === 'token' ? () => 0 : operations,
  );
  if (predictor !== 'token') return [table];
  const array = { ...TOKEN_ARRAY, entries: core.machine.window.entries };
  return [
    table,
    {
      unit: 'steering',
      accessF: camSearchF(array) + array.entries * camMatchF(array),
      ports: array.ports,
      accesses: (a) => array.accessesPerOperation * operations(a),
    },
    { unit: 'steering', accessF: ramAccessF(TOKEN_INFORMATION), ports: TOKEN_INFORMATION.ports, accesses: operations },
  ];
}

function domainFloorplan(whole: PoweredCore, domains: Domains): Floorplan {
  const { machine } = whole;
  const { critical } = domains;
  const core = { ...whole, machine: pooled(machine) };
  const { fetchWidth, logicalRegisters } = machine.core;
  // Half of the window's results go to each file.
  const registers = logicalRegisters + machine.window.entries / 2;
  const queues = queuesOf(domains, machine.units);
  const file = { entries: registers, bits: DATA_BITS, ports: PORTS_PER_OPERATION * fetchWidth };
  const shared: Structure[] = [
    ...frontEndAndReorderBuffer(core),
    {
      unit: 'links',
      accessF: PASSAGE * ramAccessF({ entries: FIFO_ENTRIES, bits: DATA_BITS + tagBits(core), ports: PASSAGE }),
      ports: PASSAGE * fetchWidth,
      accesses: event(PartitionEvent.Transfers),
    },
  ];
  // Marculescu reads the registers at rename.
  if (critical) {
    shared.push({ unit: 'registerFile', accessF: ramAccessF(file), ports: file.ports, accesses: registerAccesses });
    shared.push(...criticalityStructures(core, critical.predictor));
  }
  const structuresOf = (name: string): Structure[] =>
    queues.flatMap(({ domain, entries, isInOrder, units }, queue) => {
      if (domain !== name) return [];
      const station = {
        queue,
        entries,
        isInOrder,
        width: widthOf(queue, units),
        registers,
        hasOwnRegisters: !critical,
        copies: 1,
      };
      return [...stationStructures(core, station), ...(queue === Queue.Memory ? memorySystem(core) : [])];
    });
  return {
    domains: domainsOf(domains).map((name) => ({
      name,
      structures: name === 'front-end' ? shared : structuresOf(name),
    })),
    clockF: clockF(core),
  };
}

export function partitionedFloorplanOf(core: PoweredCore): Floorplan {
  const { clusters, domains } = core.machine;
  return clusters ? clusteredFloorplan(core, clusters) : domainFloorplan(core, domains as Domains);
}
