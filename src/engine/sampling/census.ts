/** Counts how often each block runs in every frame of a clip. The counts go to a file, so memory does not grow with it. */

import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { buildProgram } from '../../guest/load-program.js';
import { BlockCounter, type HotCode } from '../../guest/sampling/block-counter.js';
import { COUNTING } from '../../guest/sampling/counting-splice.js';
import { guestOf, observeWorkload } from '../../workload/trace.js';
import type { PreparedWorkload } from '../../workload/workload.js';

/** As in SimPoint, frames are compared by a random projection of where their operations are. */
const DIMENSIONS = 32;
const MOST_SIGNATURES = 1000;
/** Twice the operations count as much as a fifth of them moving from one block to another. */
const SIZE_WEIGHT = 0.3;

export interface CensusRequest {
  readonly workload: PreparedWorkload;
  readonly countsPath: string;
  readonly cacheDirectory?: string;
}

export interface Signature {
  readonly frame: number;
  readonly point: readonly number[];
}

export interface Census extends HotCode {
  readonly countsPath: string;
  /** By block number. A bulk operation counts once, here and in `frameOperations`. */
  readonly blockOperations: Int32Array;
  readonly frameOperations: readonly number[];
  /** Those of all the frames, or of an even spread of them. */
  readonly signatures: readonly Signature[];
}

function pointOf(pairs: Uint32Array, blockOperations: readonly number[], operations: number): number[] {
  const point = new Array<number>(DIMENSIONS).fill(0);
  for (let at = 0; at < pairs.length; at += 2) {
    const hash = Math.imul(pairs[at] + 1, 0x9e3779b1) >>> 16;
    point[(hash >>> 1) % DIMENSIONS] += ((hash & 1 ? 1 : -1) * pairs[at + 1] * blockOperations[pairs[at]]) / operations;
  }
  return [...point, SIZE_WEIGHT * Math.log2(operations)];
}

export async function takeCensus(
  { workload, countsPath, cacheDirectory }: CensusRequest,
  onFrameDone: (frames: number) => void,
): Promise<Census> {
  const counter = new BlockCounter(buildProgram(...guestOf(workload, cacheDirectory), COUNTING));
  const share = Math.min(MOST_SIGNATURES / workload.frames.length, 1);
  const frameOperations: number[] = [];
  const signatures: Signature[] = [];
  const descriptor = openSync(countsPath, 'w');
  const onFrame = (): void => {
    const pairs = counter.takeCounts();
    writeFileSync(descriptor, Uint32Array.of(pairs.length));
    writeFileSync(descriptor, pairs);
    let operations = 0;
    for (let at = 0; at < pairs.length; at += 2) operations += pairs[at + 1] * counter.operations[pairs[at]];
    const frame = frameOperations.push(operations) - 1;
    // Steps of the golden ratio fall in with no pattern of frame types, where a fixed stride would.
    if (((frame * (Math.sqrt(5) - 1)) / 2) % 1 < share)
      signatures.push({ frame, point: pointOf(pairs, counter.operations, Math.max(operations, 1)) });
    onFrameDone(frame + 1);
  };
  await observeWorkload(workload, counter, onFrame).finally(() => closeSync(descriptor));
  const { hotCode } = counter;
  const blockOperations = new Int32Array(hotCode.numbers.length);
  for (const [place, number] of hotCode.numbers.entries()) blockOperations[number] = counter.operations[place];
  return { ...hotCode, countsPath, blockOperations, frameOperations, signatures };
}

/** Yields, for each frame, the number and the count of each block that ran, in pairs. */
export function* countsIn({ countsPath, numbers, frameOperations }: Census): Generator<Uint32Array> {
  const descriptor = openSync(countsPath, 'r');
  const length = new Uint32Array(1);
  try {
    for (let frame = 0; frame < frameOperations.length; frame++) {
      readSync(descriptor, length);
      const pairs = new Uint32Array(length[0]);
      if (pairs.length > 0) readSync(descriptor, pairs);
      for (let at = 0; at < pairs.length; at += 2) pairs[at] = numbers[pairs[at]];
      yield pairs;
    }
  } finally {
    closeSync(descriptor);
  }
}
