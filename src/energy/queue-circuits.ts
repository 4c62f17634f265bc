/** The circuits that designs of issue logic are built from. Each is priced from its geometry, like the rest of the core. */

import type { Activity } from '../core/activity.js';
import { ceilLog2 } from '../core/arithmetic.js';
import { QueueEvent } from '../core/issue/scheme.js';
import { bitLineF, camMatchF, camSearchF, ramAccessF, selectF, wordLineF } from './circuits.js';
import type { Structure } from './floorplan.js';

export interface QueueGeometry {
  /** Those that are powered. */
  readonly entries: number;
  readonly width: number;
  /** The issue width that the ports were built for. */
  readonly builtWidth: number;
  readonly dispatchWidth: number;
  readonly tagBits: number;
  /** Of both files. */
  readonly registers: number;
}

export interface QueueDesign {
  /** They replace the conventional wake-up and select logic. */
  structures(queue: QueueGeometry): Structure[];
  /** The share of the queue's storage that was on, where banks go off. */
  poweredShare?(queue: QueueGeometry, activity: Activity): number;
  /** The cells of its wake-up logic, counted as in Table 4 of Chen and Hsiao. */
  wakeupBits?(entries: number): number;
}

type Counter = (activity: Activity) => number;

export const counted =
  (event: QueueEvent): Counter =>
  ({ queueEvents }) =>
    queueEvents[event];
export const results: Counter = ({ registerWrites }) => registerWrites;
export const operations: Counter = (activity) => activity.operations;

/** An entry has two source tags, each in its own array. */
export const TAG_ARRAYS = 2;

export function wakeup(accessF: number, ports: number, accesses: Counter): Structure {
  return { unit: 'window', queuePart: 'wakeup', accessF, ports, accesses };
}

export interface Cam {
  readonly entries: number;
  readonly bits?: number;
  /** Arrays of this size that one tag is driven into. */
  readonly copies?: number;
  readonly isGated: boolean;
}

/** It has a search port for each tag bus, and a write port for each issue slot. */
export function cam(
  { width, builtWidth, tagBits }: QueueGeometry,
  { entries, bits = tagBits, copies = 1, isGated }: Cam,
): Structure[] {
  if (entries === 0) return [];
  const tags = { entries, bits, ports: width + builtWidth };
  const comparators = TAG_ARRAYS * copies * entries;
  return [
    wakeup(TAG_ARRAYS * copies * camSearchF(tags), width, results),
    wakeup(
      camMatchF(tags),
      width * comparators,
      isGated ? counted(QueueEvent.Comparisons) : (activity) => comparators * results(activity),
    ),
  ];
}

export function selection({ width }: QueueGeometry, entries: number, grants: Counter = operations): Structure {
  return { unit: 'window', queuePart: 'select', accessF: selectF(entries), ports: width, accesses: grants };
}

export function table(entries: number, bits: number, ports: number, accesses: Counter): Structure {
  return wakeup(ramAccessF({ entries, bits, ports }), ports, accesses);
}

/** A ready bit for each register, which each operand reads and each result sets. */
export function scoreboard({ registers, width }: QueueGeometry, reads: Counter): Structure {
  return table(registers, 1, 3 * width, (activity) => reads(activity) + results(activity));
}

/** Operations that are ready, or have their cycle, wait here by their entry number. */
export function readyQueue({ entries, width, dispatchWidth }: QueueGeometry, passes: Counter): Structure {
  return {
    ...table(entries, ceilLog2(entries), dispatchWidth + width, (activity) => 2 * passes(activity)),
    queuePart: 'select',
  };
}

/**
 * A bit for each pair of a producer and a consumer. A grant drives a line past `consumers` cells, and only those that are
 * set discharge a line past `producers`. Entering an operand drives the same two.
 */
export function matrix(
  { width, dispatchWidth }: QueueGeometry,
  producers: number,
  consumers: number,
  reads: Counter,
  bits: Counter,
): Structure[] {
  const ports = width + TAG_ARRAYS * dispatchWidth;
  return [
    wakeup(
      wordLineF({ entries: producers, bits: consumers, ports }),
      ports,
      (activity) => reads(activity) + bits(activity),
    ),
    wakeup(bitLineF({ entries: producers, bits: consumers, ports }), ports, (activity) => 2 * bits(activity)),
  ];
}

/** A CAM cell counts as two, and each tag has a ready bit. */
export function camBits(entries: number, tagBits: number): number {
  return entries * TAG_ARRAYS * (2 * tagBits + 1);
}
