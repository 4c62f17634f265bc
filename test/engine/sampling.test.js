import { describe, expect, test } from 'vitest';
import { BlockCosts } from '../../dist/engine/sampling/block-costs.js';
import { chooseRound } from '../../dist/engine/sampling/choose.js';
import { errorsOn, PriceList } from '../../dist/engine/sampling/estimate.js';
import { stretchesFor } from '../../dist/engine/sampling/stretches.js';
import { timeNotice } from '../../dist/study/jobs/likely-time.js';
import { seededRandom } from '../support/random-program.js';

const MEASURE = 2;

/** A window in which block 0, of 4 operations, and block 1, of 2, ran so often and took so many cycles. */
const windowOf = (frame, counts, fast, slow = fast) => ({
  frame,
  blocks: [0, 1],
  counts,
  operations: [4 * counts[0], 2 * counts[1]],
  cores: [{ fast, slow, activity: [] }],
});
const costsOf = (windows, types = Array(9).fill('P')) => new BlockCosts(Int32Array.of(4, 2, 6), windows, types, false);

describe('costs of blocks', () => {
  const learnt = [windowOf(0, [10, 10], [900, 900]), windowOf(1, [100, 50], [300, 200], [200, 200])];

  test("price a frame from its counts, with the mean operation's cost for a block that was not seen", () => {
    // 3 and 4 cycles a run, and 1 cycle an operation. The cold first frame teaches nothing.
    expect([...costsOf(learnt).costOf(5, [0, 10, 1, 20, 2, 5])]).toEqual([110, 140, 124]);
    expect(costsOf(learnt).costOf(0, [0, 1])[1]).toBe(90);
  });

  test('are learnt for each type of frame, as far as that has been seen', () => {
    const costs = costsOf(
      [windowOf(1, [32, 1], [64, 1]), windowOf(2, [32, 1], [192, 1])],
      ['I', 'P', 'B', 'P', 'B', 'I'],
    );
    // 2 and 6 cycles a run are drawn half way to the mean of 4.
    expect([3, 4, 5].map((frame) => costs.costOf(frame, [0, 1])[1])).toEqual([3, 5, 4]);
  });

  test('give cycles and memory time from the two clocks', () => {
    const list = new PriceList(costsOf(learnt), [{ slowestHz: 1e9, fastestHz: 2e9 }]);
    for (let frame = 0; frame < 2; frame++) list.add([0, 1000]);
    // 3,000 cycles at 2 GHz and 2,000 at 1 GHz.
    expect([list.byCore[0].cycles[1], list.byCore[0].memoryS[1]]).toEqual([1000, 1e-6]);
  });

  test('are checked on other frames', () => {
    const checked = [700, 625, 1000].map((cycles, at) => windowOf(2 + at, [100, 100], [cycles, 0]));
    expect(errorsOn(checked, costsOf(learnt))).toEqual({
      totalError: expect.closeTo(1 - 2100 / 2325, 9),
      medianFrameError: expect.closeTo(0.12, 9),
    });
  });
});

describe('the choice of frames', () => {
  const censusOf = (frameOperations, pointOf) => ({
    frameOperations,
    signatures: frameOperations.map((_, frame) => ({ frame, point: pointOf(frame) })),
  });

  test('takes one of each kind, however rare', () => {
    const kindOf = (frame) => (frame === 77 ? 2 : frame % 2);
    const { learnt } = chooseRound(
      censusOf(Array(200).fill(5e6), (frame) => [kindOf(frame)]),
      new Set(),
    );
    expect(learnt[0]).toBe(0);
    expect(learnt.slice(1, 4).map(kindOf).sort()).toEqual([0, 1, 2]);
  });

  test('never checks on a frame that it has learnt from, and measures each chosen frame once', () => {
    for (let seed = 0; seed < 40; seed++) {
      const random = seededRandom(seed);
      const size = 10 ** (3 + 5 * random());
      const operations = Array.from({ length: 3 + Math.floor(80 * random() ** 2) }, () =>
        Math.round(size * (0.5 + random())),
      );
      const census = censusOf(operations, () => [random()]);
      const simulated = new Set();
      do {
        const { learnt, checked } = chooseRound(census, simulated);
        const chosen = [...learnt, ...checked];
        expect([learnt.some((frame) => frame > 0), checked.length > 0]).toEqual([true, true]);
        expect(new Set([...simulated, ...chosen]).size).toBe(simulated.size + chosen.length);
        const measured = stretchesFor(chosen, operations).flatMap(({ firstFrame, spans }) =>
          spans.flatMap((own, at) => (own.some(({ detail }) => detail === MEASURE) ? firstFrame + at : [])),
        );
        expect(measured).toEqual(chosen.toSorted((a, b) => a - b));
        for (const frame of chosen) simulated.add(frame);
      } while (operations.length - simulated.size >= 3);
    }
  });
});

test('a long run says how long it will take, and names sampling only where that serves most of it', () => {
  const task = (seconds, canBeSampled) => ({ cost: seconds / 16e-9, canBeSampled });
  expect(timeNotice([task(50, true), task(50, true)], 2)).toBeUndefined();
  expect(timeNotice([task(600, true), task(60, false)], 8)).toMatch(/about 10 minutes; --fidelity sampled/);
  expect(timeNotice(Array(4).fill(task(5400, false)), 2)).toBe('this is likely to take about 3 hours');
});
