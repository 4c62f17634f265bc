import { expect, test } from 'vitest';
import { Clock } from '../../dist/machine/clock.js';
import { r10k } from '../support/core.js';

test.each([
  [100e6, 0.75],
  [125e6, 0.75],
  [275e6, 0.875],
  [600e6, 1.3],
  [900e6, 1.7],
  [1e9, 1.8],
])('r10k at %d Hz needs %d V', (frequencyHz, voltageV) => {
  expect(new Clock(r10k.clock).voltageAt(frequencyHz)).toBeCloseTo(voltageV, 12);
});

test('a continuous clock gives any frequency within its range', () => {
  const clock = new Clock(r10k.clock);
  expect([5, 333_333_333.3, 7e9].map((hz) => clock.atLeast(hz))).toEqual([100e6, 333_333_334, 1e9]);
});

test('a discrete table, in any order, rounds up to its next point', () => {
  const clock = new Clock({ scaling: 'discrete', points: r10k.clock.points.toReversed() });
  expect([5, 400e6, 400e6 + 1, 7e9].map((hz) => clock.atLeast(hz))).toEqual([100e6, 400e6, 600e6, 1e9]);
});
