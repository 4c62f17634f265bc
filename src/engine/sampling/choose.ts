/** Chooses the frames to learn from, and those to check on. The first frame is cold, and stands for no other. */

import { greatest, sum } from 'd3-array';
import type { Census, Signature } from './census.js';

/** Small frames are taken several in a row, until they have this many operations. */
const LEAST_SAMPLE_OPERATIONS = 1e6;
const SAMPLES = { learnt: 10, checked: 6 } as const;
/** Of the frames that are still free, one round takes no more than these shares. */
const MOST_SHARES = { learnt: 0.4, checked: 0.3 } as const;

export interface Round {
  readonly learnt: readonly number[];
  readonly checked: readonly number[];
}

const distance = (a: Signature, b: Signature): number =>
  Math.sqrt(sum(a.point, (value, at) => (value - b.point[at]) ** 2));

/** Greedy k-medoids: each pick is the frame that brings the others, weighted by their work, the nearest to a pick. */
function* medoids({ signatures, frameOperations }: Census, known: ReadonlySet<number>): Generator<number> {
  const points = signatures.filter(({ frame }) => frame > 0);
  const distances = points.map((a) => Float64Array.from(points, (b) => distance(a, b)));
  const weights = points.map(({ frame }) => frameOperations[frame]);
  const nearest = new Float64Array(points.length).fill(Number.MAX_SAFE_INTEGER / (sum(weights) + 1));
  const free = new Set(points.keys());
  const pick = (index: number): void => {
    for (let at = 0; at < nearest.length; at++) nearest[at] = Math.min(nearest[at], distances[index][at]);
    free.delete(index);
  };
  const gainOf = (index: number): number => {
    let gain = 0;
    for (let at = 0; at < nearest.length; at++) gain += weights[at] * Math.max(nearest[at] - distances[index][at], 0);
    return gain;
  };
  for (const [index, { frame }] of points.entries()) if (known.has(frame)) pick(index);
  while (free.size > 0) {
    const best = greatest(free, gainOf) as number;
    pick(best);
    yield points[best].frame;
  }
}

/** A low-discrepancy sequence, which spreads over the clip and knows nothing of the frames. */
function* spread(frames: number): Generator<number> {
  for (let step = 1; step <= 2 * frames; step++) yield 1 + Math.floor(((step * Math.SQRT2) % 1) * (frames - 1));
  for (let frame = 1; frame < frames; frame++) yield frame;
}

/** The next frames, apart from those that have been `simulated`. `checked` is empty when too few are left. */
export function chooseRound(census: Census, simulated: ReadonlySet<number>): Round {
  const { frameOperations } = census;
  const taken = new Set([0, ...simulated]);
  const free = frameOperations.length - taken.size;
  const samplesFrom = (starts: Iterable<number>, role: keyof Round): number[] => {
    const longest = Math.max(Math.floor((MOST_SHARES[role] * free) / SAMPLES[role]), 1);
    const frames: number[] = [];
    let samples = 0;
    for (const start of starts) {
      if (taken.has(start)) continue;
      const end = Math.min(start + longest, frameOperations.length);
      for (
        let [frame, operations] = [start, 0];
        frame < end && !taken.has(frame) && operations < LEAST_SAMPLE_OPERATIONS;
        frame++
      ) {
        taken.add(frame);
        frames.push(frame);
        operations += frameOperations[frame];
      }
      if (++samples === SAMPLES[role] || frames.length >= MOST_SHARES[role] * free) break;
    }
    return frames;
  };
  const learnt = samplesFrom(medoids(census, simulated), 'learnt');
  return {
    learnt: simulated.has(0) ? learnt : [0, ...learnt],
    checked: samplesFrom(spread(frameOperations.length), 'checked'),
  };
}
