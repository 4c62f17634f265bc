/** Less work in every frame of a log never fails, and 5% more never passes. */

import fc from 'fast-check';
import { afterAll, test } from 'vitest';
import { runReplay, withDeadlinesOf } from '../../dist/index.js';
import { megacycles, replayBench } from '../support/replay.js';
import { CLOCK_POLICIES, framesOf, holdsOn, machineOf } from '../support/verdicts.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { resolved } = replayBench(folder.path);

const replays = fc.record({
  frames: framesOf(8),
  deadline: fc.constantFrom('8ms', '16ms', 'tight'),
  late: fc.constantFrom('independent', 'delay', 'drop'),
  keepsDeadlines: fc.boolean(),
});

test.each([
  ['a table', CLOCK_POLICIES.filter(machineOf), fc.record({ idlePower: fc.constantFrom('1mW', '25mW') }), 4],
  [
    'a device',
    CLOCK_POLICIES,
    fc.record({ opp: fc.constant(undefined), device: fc.constantFrom('pixel6', 'snapdragon865') }),
    1,
  ],
])('on %s', async (_, policies, targets, numRuns) => {
  const property = fc.asyncProperty(replays, targets, ({ frames, keepsDeadlines, ...timing }, target) => {
    const run = (sizes, baseline) => {
      const replay = resolved(megacycles(sizes.map((size) => size / 10)), { policies, ...timing, ...target });
      return runReplay(baseline ? { ...replay, config: withDeadlinesOf(baseline, replay.config) } : replay);
    };
    return holdsOn(frames, run, keepsDeadlines);
  });
  await fc.assert(property, { seed: 27, numRuns, endOnFailure: true });
});
