import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  disagreement,
  machineWith,
  meanPowered,
  p6,
  resources,
  runCore,
  runReference,
  totalCycles,
} from '../support/core.js';
import { randomProgram } from '../support/random-program.js';
import { codecFrames } from '../support/workloads.js';

const CONTROLLED = ['periodic-iw', 'critical-iw', 'occupancy-iw', 'util-fu', 'hazard-fu', 'intra'];

describe.each([
  ['gsm-dec', 4, Infinity],
  ['mp3-dec', 1, 70_000],
  ['h263-enc', 1, 70_000],
  ['mpeg2-dec', 1, 70_000],
])('on %s', (workload, count, mostOps) => {
  let frames;
  beforeAll(async () => {
    frames = await codecFrames(workload, count, mostOps);
  });

  test.each([
    [128, 6, 4, 1e9],
    [64, 4, 2, 300e6],
    [16, 2, 1, 1e9],
  ])(
    'the core is within one percent of the reference model at %d entries, %d ALUs and %d FPUs',
    (entries, alus, fpus, frequencyHz) => {
      expect(
        Math.abs(disagreement(frames, { configuration: resources(entries, alus, fpus), frequencyHz })),
      ).toBeLessThan(0.01);
    },
  );

  test.each(CONTROLLED)('it is within three percent under %s, and powers about as much', (policy) => {
    const core = runCore(frames, { policy });
    const reference = runReference(frames, { policy });
    expect(Math.abs(totalCycles(core) / totalCycles(reference) - 1)).toBeLessThan(0.03);
    const meanOver = (timings, mean) => timings.reduce((sum, timing) => sum + mean(timing), 0) / timings.length;
    for (const [resource, tolerance] of Object.entries({ windowEntries: 8, alus: 0.3, fpus: 0.3 })) {
      const difference =
        meanOver(core, (one) => meanPowered(one, resource)) - meanOver(reference, (one) => one.mean[resource]);
      expect(Math.abs(difference)).toBeLessThan(tolerance);
    }
  });
});

test("on Arm's cores, the core is within 1% of the reference model on a codec's frames", async () => {
  const frames = await codecFrames('h263-dec', 1, 40_000, true);
  for (const name of ['cortex-a53', 'cortex-a55', 'cortex-a76'])
    expect(Math.abs(disagreement(frames, { machine: machineWith({ extends: name }) }))).toBeLessThan(0.01);
});

describe('on random programs', () => {
  const between = (min, max) => fc.integer({ min, max });

  test('the core is within 1% of the reference model, across configurations and machines', () => {
    const setups = fc.record({
      configuration: fc.record({
        windowEntries: between(2, 16).map((segments) => 8 * segments),
        alus: between(1, 6),
        fpus: between(1, 4),
      }),
      frequencyHz: between(100e6, 1e9),
      machine: fc
        .record({
          fetchWidth: between(2, 8),
          fetchBlocks: between(1, 3),
          retireWidth: between(2, 8),
          memoryQueueEntries: between(8, 48),
          mispredictPenaltyCycles: between(0, 10),
        })
        .map((core) => machineWith({ core })),
    });
    fc.assert(
      fc.property(fc.nat(), setups, (seed, setup) => {
        expect(Math.abs(disagreement([randomProgram(seed, 30_000)], setup))).toBeLessThan(0.01);
      }),
      { seed: 1, numRuns: 12, endOnFailure: true },
    );
  });

  // One cycle's difference can flip a controller's decision, so a short program alone is too small a sample.
  test.each(CONTROLLED)('it is within three percent under %s', (policy) => {
    const frames = Array.from({ length: 5 }, (_, seed) => randomProgram(seed, 25_000));
    expect(Math.abs(disagreement(frames, { policy }))).toBeLessThan(0.03);
  });
});

describe('on p6, the core is within 3% of the reference model', () => {
  const LEVELS = ['base', 'fixed-level:level=3', 'mlp-resize', 'mlp-resize:table=yamaguchi'];
  const programs = {};
  beforeAll(async () => {
    programs.random = Array.from({ length: 3 }, (_, seed) => randomProgram(seed, 15_000));
    programs['rotate-4k'] = await codecFrames('rotate-4k', 1, 20_000);
    programs['mp3-dec'] = await codecFrames('mp3-dec', 1, 40_000);
  });

  test.each(['random', 'rotate-4k', 'mp3-dec'].flatMap((name) => LEVELS.map((policy) => [name, policy])))(
    '%s under %s',
    (name, policy) => {
      const [core, reference] = [runCore, runReference].map((run) => run(programs[name], { machine: p6, policy }));
      expect(Math.abs(totalCycles(core) / totalCycles(reference) - 1)).toBeLessThan(0.03);
      const [ours, theirs] = [core, reference].map((timings) =>
        timings.reduce((sum, { levelSwitches }) => sum + levelSwitches, 0),
      );
      expect(Math.abs(ours - theirs)).toBeLessThanOrEqual(4 + 0.2 * theirs);
    },
  );
});
