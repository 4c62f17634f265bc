import { afterAll, expect, test, vi } from 'vitest';
import { recordFrames } from '../../dist/engine/core/play-frames.js';
import { Processor } from '../../dist/engine/core/processor.js';
import { TimingMemo } from '../../dist/engine/core/timing-memo.js';
import { Policy } from '../../dist/policy/policy.js';
import { r10k } from '../support/core.js';
import { cacheDirectory, prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

/** The timings with four FPUs and then one, from one memo and from a memo each. */
async function timingsOf(name, controllers) {
  const processor = new Processor(r10k, { controllers });
  const startFrame = vi.spyOn(processor.pipeline, 'startFrame');
  const setups = [4, 1].map((fpus) => {
    const plan = { configuration: { windowEntries: 64, alus: 4, fpus } };
    return processor.setupFor({ plan, frequencyHz: 1e9 }, { ...plan.configuration, fpus: 0 }, true);
  });
  const workload = await prepare(name, 1, folder.path);
  let found;
  await recordFrames({ workload, machine: r10k, scratchDirectory: folder.path, cacheDirectory }, (frame) => {
    const memo = new TimingMemo(processor, frame);
    const shared = setups.map((setup) => memo.timingOf(setup));
    const simulations = startFrame.mock.calls.length;
    found = { shared, simulations, apart: setups.map((setup) => new TimingMemo(processor, frame).timingOf(setup)) };
  });
  return found;
}

const { controllers: intra } = new Policy('intra', r10k);

test('a frame whose controllers never power a second FPU is simulated once for any number of them', async () => {
  const { shared, apart, simulations } = await timingsOf('gsm-dec', intra);
  expect(shared).toEqual(apart);
  expect(simulations).toBe(1);
});

test.each([
  ['powers more', () => ({}), (core) => core.resize('fpus', 2)],
  ['looks at their number', (core) => core.limit.fpus, (core, fpus) => core.resize('alus', fpus > 1 ? -1 : 0)],
])('it is simulated again if a controller %s', async (_, look, act) => {
  const controller = (core) => {
    const seen = look(core);
    return { periodCycles: 100, onPeriod: () => act(core, seen) };
  };
  const { shared, apart } = await timingsOf('gsm-dec', [controller]);
  expect(shared).toEqual(apart);
  expect(apart[0].activity).not.toEqual(apart[1].activity);
});
