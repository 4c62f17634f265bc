import { describe, expect, test } from 'vitest';
import { machineWith, p6, r10k, runCore, totalCycles } from '../../support/core.js';
import { randomProgram } from '../../support/random-program.js';

const frames = [1, 2, 3].map((seed) => randomProgram(seed, 4000));
const cyclesOf = (policy, machine) => totalCycles(runCore(frames, { policy, machine }));

describe.each([
  ['r10k', r10k],
  ['p6', p6],
])('on %s, with no shortage', (_, machine) => {
  test.each([
    'ungated-cam',
    'gated-cam',
    'matrix-wakeup',
    'first-use:buffer=2048',
    'distance:wait=2048',
    'direct-wakeup:vectors=2048',
    'direct-wakeup:pointers=2048:vectors=0',
    'wakeup-width:width=320',
    'locality-cam:full=2048',
    'locality-matrix:coverage=2048',
    'static-select:entries=2048:width=255',
    'compiler-iq',
  ])("%s takes the conventional queue's cycles", (policy) => {
    expect(cyclesOf(policy, machine)).toBe(cyclesOf('base', machine));
  });
});

test.each([
  ['first-use:buffer=', [32, 4, 0]],
  ['distance:wait=', [32, 4, 0]],
  ['direct-wakeup:vectors=', [32, 2, 0]],
  ['direct-wakeup:vectors=0:pointers=', [8, 2, 1]],
  ['wakeup-width:width=', [6, 2, 1]],
  ['locality-cam:full=', [32, 2, 0]],
  ['locality-matrix:coverage=', [64, 32, 16]],
  ['static-select:entries=', [64, 16, 4]],
])('%s%j gets slower at each step', (prefix, sizes) => {
  const cycles = sizes.map((size) => cyclesOf(prefix + size, r10k));
  for (let step = 1; step < cycles.length; step++) expect(cycles[step]).toBeGreaterThan(cycles[step - 1]);
});

test('a small queue times a program as a machine built with that queue does', () => {
  expect(cyclesOf('static-select', r10k)).toBe(
    cyclesOf('base', machineWith({ issueQueue: { entries: 32, width: 4 } })),
  );
});

test('the controllers of intra act under a design as they do without one', () => {
  expect(cyclesOf('matrix-wakeup+intra', r10k)).toBe(cyclesOf('intra', r10k));
  expect(cyclesOf('intra', r10k)).not.toBe(cyclesOf('base', r10k));
});
