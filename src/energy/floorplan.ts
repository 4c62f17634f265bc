/** Which structures the core has while some of it is powered, and which counted event uses each. */

import type { Activity, Powered } from '../core/activity.js';
import { ceilLog2 } from '../core/arithmetic.js';
import { OpKind } from '../core/ops.js';
import { l2LineBytes } from '../machine/lines.js';
import type { DomainName } from '../machine/partitions.js';
import { allResources } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import { cacheAccessF, camMatchF, camSearchF, lowSwingAccessF, ramAccessF, resultBusF, selectF } from './circuits.js';
import * as constants from './constants.js';
import { operations, type QueueDesign, results } from './queue-circuits.js';

const { DATA_BITS, INSTRUCTION_BITS } = constants;

export const ENERGY_UNITS = [
  'fetch',
  'predictor',
  'rename',
  'window',
  'loadStoreQueue',
  'registerFile',
  'alus',
  'fpus',
  'resultBus',
  'links',
  'steering',
  'dataCache',
  'l2',
  'clock',
  'leakage',
  'idle',
] as const;

export type EnergyUnit = (typeof ENERGY_UNITS)[number];

export type QueuePart = 'wakeup' | 'select' | 'storage';

export interface Structure {
  readonly unit: EnergyUnit;
  /** Under a design of issue logic, the queue's structures are added up apart too. */
  readonly queuePart?: QueuePart;
  readonly accessF: number;
  /** The most accesses in a cycle. */
  readonly ports: number;
  readonly accesses: (activity: Activity) => number;
  /** Of a structure whose banks go off by themselves. What is off neither idles nor leaks. */
  readonly poweredShare?: (activity: Activity) => number;
}

/** The structures on one clock. It has a name on a machine with several. */
export interface ClockDomain {
  readonly name?: DomainName;
  readonly structures: readonly Structure[];
}

export interface Floorplan {
  readonly domains: readonly ClockDomain[];
  /** The clock's load with nothing gated. */
  readonly clockF: number;
}

export interface PoweredCore {
  readonly machine: Machine;
  readonly powered: Powered;
  /** In each register file: the logical ones, plus one for each window entry of the frame's configuration. */
  readonly physicalRegisters: number;
  readonly extraWindowBits: number;
  readonly design?: QueueDesign;
}

/** Two reads and a write. */
export const PORTS_PER_OPERATION = 3;
/** Written at dispatch, read at issue and at retirement. */
const WINDOW_ACCESSES_PER_OPERATION = 3;
export const COUNTER_BITS = 2;
/** Fetch and decode. */
const FRONT_END_LATCHES = 2;
/** Two operands into execution, then a result through three stages. */
const DATA_LATCHES = 5;

export const ofKinds =
  (...kinds: OpKind[]) =>
  ({ operationsByKind }: Activity): number =>
    kinds.reduce((sum: number, kind) => sum + operationsByKind[kind], 0);

export const memoryOperations = ofKinds(OpKind.Load, OpKind.Store);
const floatOperations = ofKinds(OpKind.Float, OpKind.FloatMultiply, OpKind.FloatDivide);
export const registerAccesses = (activity: Activity): number => activity.registerReads + activity.registerWrites;
const fetches = (activity: Activity): number => activity.fetchCycles + activity.wrongPathFetchCycles;

/** An address generator is an adder too, and a multiplier is priced as one. */
const adders = ({ machine: { units }, powered }: PoweredCore): number =>
  powered.alus + units.addressGenerators + (units.intMultipliers ?? 0);
const floatUnits = ({ machine, powered }: PoweredCore): number => powered.fpus + (machine.units.fpMultipliers ?? 0);
const issueWidth = (core: PoweredCore): number =>
  Math.min(adders(core) + floatUnits(core), core.machine.issueQueue?.width ?? Number.POSITIVE_INFINITY);
/**
 * A unit that is off takes its select logic, result bus, wake-up port and register write port with it (Sasanka,
 * section 5.3). Every other port stays as it was built.
 */
const builtWidth = (core: PoweredCore): number => issueWidth({ ...core, powered: allResources(core.machine) });
/** A tag names a register in either of the two files. */
export const tagBits = ({ physicalRegisters }: PoweredCore): number => ceilLog2(2 * physicalRegisters);
export const renamedBits = (core: PoweredCore): number => INSTRUCTION_BITS + PORTS_PER_OPERATION * tagBits(core);

export function frontEnd(core: PoweredCore): Structure[] {
  const { l1i, lineBytes, predictor, core: settings } = core.machine;
  const counters = lowSwingAccessF(predictor.counters * COUNTER_BITS, settings.fetchWidth * COUNTER_BITS);
  const returnStack = ramAccessF({ entries: predictor.returnStackEntries, bits: DATA_BITS, ports: 1 });
  const { btb } = predictor;
  const targets = btb ? lowSwingAccessF(btb.entries * DATA_BITS, btb.ways * DATA_BITS) : 0;
  const branches = ofKinds(OpKind.Branch);
  const ports = PORTS_PER_OPERATION * settings.fetchWidth;
  const map = ramAccessF({ entries: 2 * settings.logicalRegisters, bits: tagBits(core), ports });
  return [
    { unit: 'fetch', accessF: cacheAccessF(l1i, lineBytes), ports: 1, accesses: (a) => fetches(a) + a.l1iMisses },
    { unit: 'predictor', accessF: counters, ports: 2, accesses: (a) => fetches(a) + branches(a) },
    {
      unit: 'predictor',
      accessF: returnStack,
      ports: 1,
      accesses: ofKinds(OpKind.Call, OpKind.IndirectCall, OpKind.Return),
    },
    { unit: 'predictor', accessF: targets, ports: 1, accesses: fetches },
    { unit: 'rename', accessF: map, ports, accesses: registerAccesses },
  ];
}

/** Of an entry's three accesses, those at dispatch and at issue belong to the queue. */
function designedWindow(
  core: PoweredCore,
  { structures, poweredShare }: QueueDesign,
  entries: number,
  payloadF: number,
): Structure[] {
  const queue = {
    entries,
    width: issueWidth(core),
    builtWidth: builtWidth(core),
    dispatchWidth: core.machine.core.fetchWidth,
    tagBits: tagBits(core),
    registers: 2 * core.physicalRegisters,
  };
  const access: Structure = { unit: 'window', accessF: payloadF, ports: queue.builtWidth, accesses: operations };
  const storage: Structure = {
    ...access,
    queuePart: 'storage',
    poweredShare: poweredShare && ((activity) => poweredShare(queue, activity)),
  };
  return [...structures(queue), storage, storage, access];
}

function window(core: PoweredCore): Structure[] {
  const { windowEntries, level } = core.powered;
  // The payload stays until retirement, but only an issue queue's entries are woken and selected from.
  const entries = Math.min(windowEntries, level?.issueQueueEntries ?? windowEntries);
  const width = issueWidth(core);
  // A search port and a write port for each issue slot.
  const tags = { entries, bits: tagBits(core), ports: width + builtWidth(core) };
  const payload = {
    entries: windowEntries,
    bits: renamedBits(core) + core.extraWindowBits,
    ports: WINDOW_ACCESSES_PER_OPERATION * builtWidth(core),
  };
  if (core.design) return designedWindow(core, core.design, entries, ramAccessF(payload));
  // Empty and ready entries are gated off, so a result meets the entries that are waiting, on average.
  const comparisons = (a: Activity): number => (a.cycles > 0 ? (results(a) * a.waitingEntryCycles) / a.cycles : 0);
  return [
    // An entry has two source tags, each in its own array.
    { unit: 'window', accessF: 2 * camSearchF(tags), ports: width, accesses: results },
    { unit: 'window', accessF: 2 * camMatchF(tags), ports: width * entries, accesses: comparisons },
    { unit: 'window', accessF: selectF(entries), ports: width, accesses: operations },
    {
      unit: 'window',
      accessF: ramAccessF(payload),
      ports: payload.ports,
      accesses: (a) => WINDOW_ACCESSES_PER_OPERATION * operations(a),
    },
  ];
}

function execution(core: PoweredCore): Structure[] {
  const { machine, powered } = core;
  const width = issueWidth(core);
  const registers = {
    entries: core.physicalRegisters,
    bits: DATA_BITS,
    ports: (PORTS_PER_OPERATION - 1) * builtWidth(core) + width,
  };
  const divides = ofKinds(OpKind.FloatDivide);
  const busF = resultBusF(registers, DATA_BITS + tagBits(core), powered.alus);
  return [
    { unit: 'registerFile', accessF: ramAccessF(registers), ports: registers.ports, accesses: registerAccesses },
    {
      unit: 'alus',
      accessF: constants.ALU_F,
      ports: adders(core),
      accesses: (a) => operations(a) - floatOperations(a),
    },
    {
      unit: 'fpus',
      accessF: constants.FPU_F,
      ports: floatUnits(core),
      accesses: (a) => floatOperations(a) + divides(a) * (machine.latencyCycles.floatDivide - 1),
    },
    { unit: 'resultBus', accessF: busF, ports: width, accesses: results },
  ];
}

export function memorySystem({ machine, powered }: PoweredCore): Structure[] {
  const { l1d, l2, lineBytes, prefetcher } = machine;
  // An address, a stride and a tag.
  const strideTableF = prefetcher
    ? lowSwingAccessF(prefetcher.entries * 2 * DATA_BITS, prefetcher.ways * 2 * DATA_BITS)
    : 0;
  const queue = {
    entries: powered.level?.memoryQueueEntries ?? machine.core.memoryQueueEntries,
    bits: DATA_BITS,
    ports: 2 * l1d.ports,
  };
  const queueF = camSearchF(queue) + queue.entries * camMatchF(queue) + 2 * ramAccessF(queue);
  const lineMoves = (a: Activity): number => a.l1dMisses + a.l1dWriteBacks;
  return [
    { unit: 'loadStoreQueue', accessF: queueF, ports: l1d.ports, accesses: memoryOperations },
    {
      unit: 'dataCache',
      accessF: cacheAccessF(l1d, lineBytes),
      ports: l1d.ports,
      accesses: (a) => memoryOperations(a) + lineMoves(a),
    },
    { unit: 'dataCache', accessF: strideTableF, ports: l1d.ports, accesses: memoryOperations },
    {
      unit: 'l2',
      accessF: cacheAccessF(l2, l2LineBytes(machine)),
      ports: l2.ports,
      accesses: (a) => a.l1iMisses + lineMoves(a) + a.l2Misses + a.prefetches,
    },
  ];
}

export function clockF(core: PoweredCore): number {
  const { machine } = core;
  const latchBits =
    machine.core.fetchWidth * FRONT_END_LATCHES * renamedBits(core) +
    issueWidth(core) * (renamedBits(core) + DATA_LATCHES * DATA_BITS);
  const latchesF = constants.LATCH_CONTROL_FACTOR * latchBits * constants.WIDTH_UM.latchClock * constants.GATE_F_PER_UM;
  return (
    constants.CLOCK_TREE_F + latchesF + adders(core) * constants.ALU_CLOCK_F + floatUnits(core) * constants.FPU_CLOCK_F
  );
}

export function floorplanOf(core: PoweredCore): Floorplan {
  return {
    domains: [{ structures: [...frontEnd(core), ...window(core), ...execution(core), ...memorySystem(core)] }],
    clockF: clockF(core),
  };
}
