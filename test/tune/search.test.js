import { range, sum } from 'd3-array';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { search } from '../../dist/study/tune/search.js';

const gridOf = (sizes, defaultIndex = 0) => sizes.map((size) => ({ values: range(size), defaultIndex }));
const minimize = (dimensions, costOf, trials, seed = 1) =>
  search({ dimensions, evaluate: async (points) => points.map(costOf), compare: (a, b) => a - b }, trials, seed);
const roughCost = (salt) => (point) => point.reduce((hash, index) => (31 * hash + index * index + salt) % 97, salt);

test('a search starts at the defaults, repeats no point, keeps to its trials and returns the least', async () => {
  const sizes = fc.array(fc.integer({ min: 2, max: 9 }), { minLength: 1, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(sizes, fc.integer({ min: 1, max: 80 }), fc.nat(1000), async (own, trials, seed) => {
      const { tried, best, isExhaustive } = await minimize(gridOf(own, 1), roughCost(seed), trials, seed);
      const all = own.reduce((product, size) => product * size);
      expect(tried[0].point).toEqual(own.map(() => 1));
      expect(new Set(tried.map(({ point }) => point.join())).size).toBe(tried.length);
      expect(tried.every(({ point }) => point.every((index, axis) => index >= 0 && index < own[axis]))).toBe(true);
      expect(tried.length).toBeLessThanOrEqual(trials);
      expect(best.outcome).toBe(Math.min(...tried.map(({ outcome }) => outcome)));
      expect(isExhaustive).toBe(all <= trials);
      if (isExhaustive) expect(tried.length).toBe(all);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('the seed alone decides the trials', async () => {
  const [first, again, other] = await Promise.all(
    [5, 5, 6].map((seed) => minimize(gridOf([20, 20, 20]), roughCost(3), 100, seed)),
  );
  expect(again).toEqual(first);
  expect(other.tried).not.toEqual(first.tried);
});

test.each([1, 2, 3])(
  'of 10 million points it finds the least, and changes nothing without effect (seed %i)',
  async (seed) => {
    const wanted = [31, 7, 22];
    const costOf = (point) => sum(wanted, (index, axis) => Math.abs(point[axis] - index));
    const { best, tried } = await minimize(gridOf([40, 40, 40, 13, 13]), costOf, 1000, seed);
    expect(best.point).toEqual([...wanted, 0, 0]);
    expect(tried).toHaveLength(1000);
  },
);

test('refused points are no trials, and a search ends even if all are refused', async () => {
  const ordered = await minimize(gridOf([50, 50]), ([low, high]) => (low > high ? undefined : high - 2 * low), 100);
  expect(ordered.tried).toHaveLength(100);
  const alone = await minimize(gridOf([50, 50]), (point) => (sum(point) > 0 ? undefined : 1), 20);
  expect(alone.tried).toHaveLength(1);
});
