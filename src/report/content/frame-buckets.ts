/** A long run is drawn from a fixed number of buckets of frames, so that a page's size does not grow with it. */

import { greatest, group, least, mean, range } from 'd3-array';
import type { FrameResult } from '../../study/results.js';
import type { Series } from '../charts/chart.js';

const MOST_FRAMES_DRAWN_SINGLY = 1000;
const BUCKETS = 400;

export type Samples = Pick<Series, 'x' | 'y'>;

export class FrameBuckets {
  readonly size: number;
  private readonly starts: number[];

  constructor(private readonly frames: readonly FrameResult[]) {
    this.size = frames.length <= MOST_FRAMES_DRAWN_SINGLY ? 1 : Math.ceil(frames.length / BUCKETS);
    this.starts = range(0, frames.length, this.size);
  }

  /** For each kind of frame, the times of the fastest and the slowest in each bucket. So no outlier is lost. */
  extremes(kindOf: (frame: FrameResult) => string | undefined): Map<string, Samples> {
    const { frames } = this;
    const timeOf = (index: number): number => frames[index].timeS;
    const kept = this.starts.flatMap((start) => {
      const kinds = group(range(start, Math.min(start + this.size, frames.length)), (index) => kindOf(frames[index]));
      kinds.delete(undefined);
      return [...kinds.values()].flatMap(
        (indices) => [...new Set([least(indices, timeOf), greatest(indices, timeOf)])] as number[],
      );
    });
    const byKind = group(kept, (index) => kindOf(frames[index]) as string);
    return new Map([...byKind].map(([kind, x]) => [kind, { x, y: x.map(timeOf) }]));
  }

  /** The mean of each bucket, as steps centred on the frames. Empty if the frames lack the measure. */
  steps(measure: (frame: FrameResult) => number | undefined): Samples {
    const means = this.starts.flatMap((start) => mean(this.frames.slice(start, start + this.size), measure) ?? []);
    if (means.length < this.starts.length) return { x: [], y: [] };
    const changes = range(means.length).filter((bucket) => means[bucket] !== means[bucket - 1]);
    return {
      x: [...changes.map((bucket) => Math.max(this.starts[bucket] - 0.5, 0)), Math.max(this.frames.length - 1, 1)],
      y: changes.map((bucket) => means[bucket]),
    };
  }
}
