/** A run's frames, column by column. A frame takes about 25 bytes here, outside the heap, and over 200 as an object. */

import { type FrameLabels, labelsAt } from '../workload/demands.js';
import type { FrameList, FrameResult } from './format.js';

const enum Flag {
  Missed = 1,
  Dropped = 2,
}

const MEASURES = ['cycles', 'timeS', 'stallS', 'energyJ', 'frequencyHz', 'deadlineS', 'doneShare'] as const;
const DEVICE_MEASURES = ['clusterIndex', 'sleepS', 'temperatureC'] as const;

type Measure = (typeof MEASURES)[number] | (typeof DEVICE_MEASURES)[number];

/** A column takes no memory for as long as all its values are alike. NaN stands for no value. */
type Column = Float64Array | number;

/** The columns are plain data, so that they can leave a thread. */
export interface FrameColumns {
  readonly flags: Uint8Array;
  readonly measures: Record<Measure, Column>;
  /** The names of a device's clusters. */
  readonly clusters?: readonly string[];
}

export function emptyColumns(frames: number, clusters?: readonly string[]): FrameColumns {
  return {
    flags: new Uint8Array(frames),
    measures: {
      cycles: 0,
      timeS: 0,
      stallS: 0,
      energyJ: 0,
      frequencyHz: 0,
      deadlineS: 0,
      doneShare: Number.NaN,
      clusterIndex: 0,
      sleepS: Number.NaN,
      temperatureC: Number.NaN,
    },
    clusters,
  };
}

function withValue(column: Column, index: number, value: number | undefined, frames: number): Column {
  const number = value ?? Number.NaN;
  if (typeof column !== 'number') {
    column[index] = number;
    return column;
  }
  if (index === 0 || Object.is(column, number)) return number;
  return new Float64Array(frames).fill(column, 0, index).fill(number, index, index + 1);
}

/** Frames must be stored in their order. */
export function storeFrame(
  { flags, measures, clusters }: FrameColumns,
  index: number,
  frame: Pick<FrameResult, 'missed' | 'dropped'> & Partial<Record<Measure, number>>,
): void {
  flags[index] = (frame.missed ? Flag.Missed : 0) | (frame.dropped ? Flag.Dropped : 0);
  for (const key of MEASURES) measures[key] = withValue(measures[key], index, frame[key], flags.length);
  if (clusters)
    for (const key of DEVICE_MEASURES) measures[key] = withValue(measures[key], index, frame[key], flags.length);
}

const valueIn = (column: Column, index: number): number => (typeof column === 'number' ? column : column[index]);
const ifNumber = (value: number | undefined): number | undefined => (Number.isNaN(value) ? undefined : value);

export class FrameTable implements FrameList {
  readonly length: number;

  constructor(
    private readonly labels: FrameLabels,
    private readonly columns: FrameColumns,
  ) {
    this.length = columns.flags.length;
  }

  slice(start: number, end: number): FrameResult[] {
    return Array.from({ length: Math.min(end, this.length) - start }, (_, offset) => this.frameAt(start + offset));
  }

  *[Symbol.iterator](): Iterator<FrameResult> {
    for (let index = 0; index < this.length; index++) yield this.frameAt(index);
  }

  private frameAt(index: number): FrameResult {
    const { flags, measures, clusters } = this.columns;
    const { type, bytes } = labelsAt(this.labels, index);
    return {
      type,
      bytes,
      cycles: valueIn(measures.cycles, index),
      timeS: valueIn(measures.timeS, index),
      stallS: ifNumber(valueIn(measures.stallS, index)),
      energyJ: valueIn(measures.energyJ, index),
      frequencyHz: valueIn(measures.frequencyHz, index),
      deadlineS: valueIn(measures.deadlineS, index),
      cluster: clusters?.[valueIn(measures.clusterIndex, index)],
      sleepS: ifNumber(valueIn(measures.sleepS, index)),
      temperatureC: ifNumber(valueIn(measures.temperatureC, index)),
      missed: (flags[index] & Flag.Missed) !== 0,
      dropped: (flags[index] & Flag.Dropped) !== 0 || undefined,
      doneShare: ifNumber(valueIn(measures.doneShare, index)),
    };
  }
}
