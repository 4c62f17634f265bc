/** A long run is drawn from a fixed number of buckets of frames, so that a page's size does not grow with it. */

import { greatest, group, least, mean, range } from 'd3-array';
import type { FrameList, FrameResult } from '../../results/format.js';
import type { Axis, Plot, Series } from '../charts/chart.js';

const MOST_FRAMES_DRAWN_SINGLY = 1000;
const BUCKETS = 400;

export type Samples = Pick<Series, 'x' | 'y'>;

export const FRAME_AXIS: Axis = { title: 'Frame, in coded order' };

export function lowPlot(title: string, x: Axis, y: Axis, series: readonly Series[]): Plot {
  return { kind: 'plot', title, x, y, series, isLow: true };
}

export class FrameBuckets {
  readonly size: number;
  private readonly starts: number[];

  constructor(private readonly frames: FrameList) {
    this.size = frames.length <= MOST_FRAMES_DRAWN_SINGLY ? 1 : Math.ceil(frames.length / BUCKETS);
    this.starts = range(0, frames.length, this.size);
  }

  /** The times of the fastest and the slowest frame of each kind in each bucket, so that no outlier is lost. */
  extremes(kindOf: (frame: FrameResult) => string | undefined): Map<string, Samples> {
    const samples = new Map<string, { x: number[]; y: number[] }>();
    for (const start of this.starts) {
      const frames = this.frames.slice(start, start + this.size);
      const timeOf = (offset: number): number => frames[offset].timeS;
      for (const [kind, offsets] of group(range(frames.length), (offset) => kindOf(frames[offset]))) {
        if (kind === undefined) continue;
        const { x, y } = samples.get(kind) ?? { x: [], y: [] };
        samples.set(kind, { x, y });
        for (const offset of new Set([least(offsets, timeOf), greatest(offsets, timeOf)] as number[])) {
          x.push(start + offset);
          y.push(timeOf(offset));
        }
      }
    }
    return samples;
  }

  /** The first frame of each bucket that has such a frame. */
  startsWith(matches: (frame: FrameResult) => boolean): number[] {
    return this.starts.filter((start) => this.frames.slice(start, start + this.size).some(matches));
  }

  /** The mean of each bucket, as steps centred on the frames. Empty if the frames lack the measure. */
  steps(measure: (frame: FrameResult) => number | undefined): Samples {
    if (this.frames.slice(0, 1).every((frame) => measure(frame) === undefined)) return { x: [], y: [] };
    const means = this.starts.flatMap((start) => mean(this.frames.slice(start, start + this.size), measure) ?? []);
    if (means.length < this.starts.length) return { x: [], y: [] };
    const changes = range(means.length).filter((bucket) => means[bucket] !== means[bucket - 1]);
    return {
      x: [...changes.map((bucket) => Math.max(this.starts[bucket] - 0.5, 0)), Math.max(this.frames.length - 1, 1)],
      y: changes.map((bucket) => means[bucket]),
    };
  }
}
