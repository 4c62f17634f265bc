import { expect, onTestFinished, test, vi } from 'vitest';
import { AnnotatedWord, Miss, Note } from '../../dist/core/annotation.js';
import { OpWord } from '../../dist/core/ops.js';
import { streamFrames } from '../../dist/engine/core/play-frames.js';
import { inspectWorkload } from '../../dist/index.js';
import { spreadOf } from '../../dist/study/inspect.js';
import { r10k } from '../support/core.js';
import { assemble } from '../support/wasm.js';
import { cacheDirectory, prepare, scratchFolder } from '../support/workloads.js';

vi.stubEnv('FRAMEWATT_CACHE_DIR', cacheDirectory);

test('a spread has the mean, the standard deviation and the extremes', () => {
  expect(spreadOf([2, 4, 4, 4, 5, 5, 7, 9])).toEqual({ mean: 5, standardDeviation: 2, min: 2, max: 9 });
});

test('the mix and the misses of a loop are what its text says', async () => {
  // Each of 1000 rounds loads a new line, multiplies, adds twice and branches. The two locals are zeroed first.
  const module = assemble(`(memory 4) (global $at (mut i32) (i32.const 0))
    (func (export "frame") (local i32 f32)
      (loop
        (local.set 1 (f32.mul (local.get 1) (f32.load (global.get $at))))
        (global.set $at (i32.add (global.get $at) (i32.const 64)))
        (br_if 0 (i32.ne (local.tee 0 (i32.add (local.get 0) (i32.const 1))) (i32.const 1000)))))`);
  const workload = { name: 'loop', kind: 'wasm', module, frameFunction: 'frame', frames: 4, period: '1ms' };
  const { all } = await inspectWorkload({ workload });
  expect(all.instructions).toEqual({ mean: 5003, standardDeviation: 0, min: 5003, max: 5003 });
  const share = 1000 / 5003;
  expect(all.mix).toEqual({
    intAlu: 2002 / 5003,
    intMultiplyDivide: 0,
    float: share,
    load: share,
    store: 0,
    branch: share,
    jumpCallReturn: 1 / 5003,
  });
  expect(all.perThousand.l1dMisses).toBeCloseTo(1000 * share, 9);
  // The branch's first run, and then each frame's exit from the loop and its return to the host.
  expect(all.perThousand.mispredictions).toBeCloseTo((1000 * (1 + 4 * 2)) / (4 * 5003), 9);
  // Each round has four results. The load's is read once, and the product once; the two counters are read twice.
  const { usesPerValue } = all.dependences;
  expect(usesPerValue[1]).toBeCloseTo(0.5, 2);
  expect(usesPerValue[2]).toBeCloseTo(0.5, 2);
});

test('the memory-bound guests are what they are meant to be', async () => {
  const inspect = async (workload, set) => (await inspectWorkload({ workload, frames: 1, set })).all;
  const smallWindow = ['machine.window.entries=16'];
  const chase = await inspect('pointer-chase');
  expect(chase.perThousand.l2Misses).toBeGreaterThan(100);
  expect((await inspect('pointer-chase', smallWindow)).ipc.mean / chase.ipc.mean).toBeCloseTo(1, 1);
  const rotate = await inspect('rotate-4k');
  expect(rotate.perThousand.l2Misses).toBeGreaterThan(20);
  expect(rotate.ipc.mean / (await inspect('rotate-4k', smallWindow)).ipc.mean).toBeGreaterThan(3);
});

// Its one frame is long, so the misses are counted without timing it.
test('phases misses the L2 over three times in a thousand operations', async () => {
  const folder = scratchFolder();
  onTestFinished(folder.remove);
  let [operations, misses] = [0, 0];
  const consume = (words) => {
    operations += words.length / OpWord.Count;
    for (let at = AnnotatedWord.Notes; at < words.length; at += OpWord.Count)
      if ((words[at] >> Note.DataMissShift) & Miss.InL2) misses++;
  };
  const workload = await prepare('phases', 1, folder.path);
  await streamFrames({ workload, machine: r10k, cacheDirectory }, () => ({ consume, finish() {} }));
  expect((1000 * misses) / operations).toBeGreaterThan(3);
});
