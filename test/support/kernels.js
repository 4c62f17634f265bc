import { runCore } from './core.js';

/** Straight-line code that keeps to one instruction line, so that fetch never misses after the first. */
export function repeat(count, makeOps) {
  return Array.from({ length: count }, (_, index) => makeOps(index))
    .flat()
    .map((op) => ({ codeAddress: 0x100, sources: [], ...op }));
}

export const chain = (kind) => () => ({ kind, sources: [1], destination: 1 });
export const independent = (kind) => () => ({ kind, destination: 1 });
export const load = (address, rest) => ({ kind: 'load', address, bytes: 4, destination: 2, ...rest });
export const store = (address, rest) => ({ kind: 'store', address, bytes: 4, ...rest });

/** What one more iteration costs once everything is warm. Filling and draining the pipeline cancel out. */
export function cyclesPerIteration(makeOps, { iterations = 1200, run = runCore, ...options } = {}) {
  const from = (first) => (index) => makeOps(first + index);
  const frames = [
    repeat(iterations, from(0)),
    repeat(iterations, from(iterations)),
    repeat(2 * iterations, from(2 * iterations)),
  ];
  const [, once, twice] = run(frames, options);
  return (twice.cycles - once.cycles) / iterations;
}
