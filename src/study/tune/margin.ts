/**
 * The margin that a setting must have. Of a thousand settings, the cheapest that meets the bound on some frames is one
 * that only just does, so it is likely to break the bound on any others.
 */

import { extent, sum } from 'd3-array';
import { roundedTo } from '../../base/numbers.js';

/** This is the rise in work with which reports check their rankings. No margin asks for more. */
const MOST_MORE_WORK = 0.25;
/** The standard normal distribution's 90th percentile. */
const Z = 1.2816;
/** Engines differ in the last bits of a logarithm, and results must not. */
const DIGITS = 3;

/** A quantile of the gamma distribution of unit scale, by Wilson and Hilferty's approximation. */
function gammaQuantile(shape: number, z: number): number {
  return shape * Math.max(1 - 1 / (9 * shape) + z / (3 * Math.sqrt(shape)), 0) ** 3;
}

/** The share of more work that a setting must stand. Frames that are all alike are trusted to stay within their spread. */
export function moreWorkFor(work: readonly number[]): number {
  const [least = 0, most = 0] = extent(work);
  return most > least ? Math.min(Math.round(100 * (most / least - 1)) / 100, MOST_MORE_WORK) : 0;
}

/**
 * An upper confidence bound on the misses among as many frames again, by peaks over a threshold. The logarithms of the
 * highest loads are taken to fall off exponentially. A late frame is censored at its deadline, so that one outlier does
 * not stretch the tail. The tail's size and its rate of decay are each taken at their 90% bound.
 */
function missesBoundOf(loads: readonly number[], maxMissRate: number, repeats: number): number {
  const sorted = Float64Array.from(loads).sort();
  const frames = sorted.length / repeats;
  const size = Math.min(Math.round(repeats * Math.ceil(frames * maxMissRate + Math.sqrt(frames))), sorted.length - 1);
  const threshold = sorted[sorted.length - 1 - size];
  const tail = sorted.subarray(sorted.length - size);
  const atRisk = sum(sorted, (load) => Number(load > 1 / (1 + MOST_MORE_WORK)));
  const inTime = sum(tail, (load) => Number(load <= 1));
  if (inTime === 0 || threshold <= 0) return atRisk;
  const excess = sum(tail, (load) => Math.log(Math.min(load, 1) / threshold)) / repeats;
  const decay = gammaQuantile(inTime / repeats, -Z) / excess;
  const beyond = excess > 0 ? threshold ** decay : 0;
  const misses = sum(sorted, (load) => Number(load > 1));
  return Math.min(Math.max(repeats * gammaQuantile(size / repeats + 1, Z) * beyond, misses), atRisk);
}

/**
 * An upper confidence bound on the miss rate. A frame's load is its time over the time that it had, and each type of
 * frame has a tail of its own. `repeats` is how often each frame came, since repeats are no further evidence.
 */
export function missRateBoundOf(loadsByType: readonly (readonly number[])[], maxMissRate: number, repeats = 1): number {
  const misses = sum(loadsByType, (loads) => missesBoundOf(loads, maxMissRate, repeats));
  return roundedTo(misses / sum(loadsByType, ({ length }) => length), DIGITS);
}

/** Poisson's 90% upper bound on a rate. No misses at all are the most that a short run can show, so those give 0. */
export function countedRateBoundOf(misses: number, frames: number): number {
  return misses > 0 ? roundedTo(gammaQuantile(misses + 1, Z) / frames, DIGITS) : 0;
}
