import { cumsum } from 'd3-array';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { durationOf, lasting } from '../../dist/study/device/streams.js';
import { arrivalsOf } from '../../dist/workload/codec/arrivals.js';

const SEEDED = { seed: 21, numRuns: 200 };
const stamps = (ticks, tickS, delayFrames = 0) => ({ timesS: ticks.map((tick) => tick * tickS), tickS, delayFrames });
const close = (values) => values.map((value) => expect.closeTo(value, 9));

test('a constant rate keeps its stated period, however its timestamps are rounded', () => {
  const rates = fc.constantFrom(24_000 / 1001, 25, 30_000 / 1001, 60, 120);
  const ticksS = fc.constantFrom(1e-3, 1 / 600, 1 / 90_000);
  fc.assert(
    fc.property(rates, ticksS, fc.nat(5000), fc.integer({ min: 1, max: 200 }), (rate, tickS, first, frames) => {
      const ticks = Array.from({ length: frames }, (_, at) => Math.round((first + at) / rate / tickS));
      expect(arrivalsOf(stamps(ticks, tickS), frames, [1 / rate])).toEqual({ periodS: 1 / rate });
    }),
    SEEDED,
  );
});

test('in any coded order, the periods are the gaps between the pictures as they are shown', () => {
  const clips = fc.array(fc.integer({ min: 5, max: 200 }), { maxLength: 30 }).chain((rest) => {
    const gapsMs = [10, 40, ...rest];
    const ticks = [...cumsum([-70, ...gapsMs])];
    return fc.tuple(fc.constant(gapsMs), fc.shuffledSubarray(ticks, { minLength: ticks.length }));
  });
  fc.assert(
    fc.property(clips, ([gapsMs, ticks]) => {
      const { periodsS } = arrivalsOf(stamps(ticks, 1e-3), ticks.length, [1 / 30]);
      expect(periodsS).toEqual(close([...gapsMs, gapsMs.at(-1)].map((gap) => gap / 1000)));
    }),
    SEEDED,
  );
});

test.each([
  ['a steady part of a variable file has its own rate', stamps([0, 20, 40, 60, 160], 1e-3), 3, { periodS: 0.02 }],
  ['B frames that a cut has lost are no gap', stamps([0, 2, 1, 6, 4], 0.04, 2), 5, { periodS: 0.04 }],
  ['a file with no timestamps has its stated rate', stamps([], Number.NaN), 5, { periodS: 0.04 }],
  ['a missing frame is a gap of one tick more', stamps([0, 1, 3], 0.04), 2, { periodS: 0.06, periodsS: [0.04, 0.08] }],
  [
    'pictures with one timestamp share the gap',
    stamps([0, 10, 10, 70], 1e-3),
    3,
    { periodS: 0.07 / 3, periodsS: [0.01, 0.03, 0.03] },
  ],
])('%s', (_, timestamps, frames, { periodS, periodsS }) => {
  expect(arrivalsOf(timestamps, frames, [0.04])).toEqual({
    periodS: expect.closeTo(periodS, 9),
    periodsS: periodsS && close(periodsS),
  });
});

test('the mean period is that of the counted frames', () => {
  expect(arrivalsOf(stamps([0, 100, 110, 140], 1e-3), 3, [0.04], 1).periodS).toBeCloseTo(0.02, 9);
});

test.each([
  [2, [1, 1]],
  [3.9, [1, 1]],
  [4.1, [1, 1, 4]],
  [13, [1, 1, 4, 1, 1, 4, 1]],
])('a stream with its own periods lasts as near to %d s as it can', (durationS, expected) => {
  const stream = {
    warmupFrames: 1,
    demands: [{ cycles: Float64Array.of(900, 100, 100, 400) }],
    timing: { periodS: 2, deadlineS: 2, periodsS: [9, 1, 1, 4], late: 'independent', bufferFrames: 0 },
  };
  const filled = lasting(stream, durationS);
  expect([...filled.timing.periodsS]).toEqual([9, ...expected]);
  expect([...filled.demands[0].cycles]).toEqual([9, ...expected].map((periodS) => 100 * periodS));
  expect(filled.timing.periodS * expected.length).toBeCloseTo(durationOf(filled), 9);
});

test('a pause before the last frame is kept, and is not repeated after it', () => {
  const { periodsS } = arrivalsOf(stamps([0, 1, 2, 3, 303], 0.04, 2), 5, [0.04]);
  expect(periodsS).toEqual(close([0.04, 0.04, 0.04, 12, 0.04]));
});
