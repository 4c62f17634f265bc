import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import {
  compareResults,
  renderComparison,
  renderCsv,
  renderHtml,
  renderMarkdown,
  renderTerminal,
  resolveStudy,
} from '../../dist/index.js';
import { runStudy } from '../support/studies.js';
import { assemble } from '../support/wasm.js';
import { cacheDirectory, scratchFolder } from '../support/workloads.js';

vi.stubEnv('FRAMEWATT_CACHE_DIR', cacheDirectory);
const folder = scratchFolder();
afterAll(folder.remove);

const REQUEST = {
  workloads: ['ldcelp-dec'],
  frames: 200,
  deadline: '40us',
  policies: ['base', 'dvs', 'schedutil', 'yds'],
};
let exact;
let sampled;
beforeAll(async () => {
  [exact, sampled] = await Promise.all(
    ['exact', 'sampled'].map((fidelity) => runStudy(resolveStudy({ ...REQUEST, fidelity }), { jobs: 1, rerun: true })),
  );
});
const errorOf = (estimate, truth, key) => Math.abs(estimate.summary[key] / truth.summary[key] - 1);

test('a sampled run has the operations of the exact one, and its cycles and energy within 3%', () => {
  for (const [at, run] of sampled.runs.entries()) {
    expect(errorOf(run, exact.runs[at], 'instructions')).toBeLessThan(0.001);
    expect(errorOf(run, exact.runs[at], 'cycles')).toBeLessThan(0.03);
    expect(errorOf(run, exact.runs[at], 'energyJ')).toBeLessThan(0.03);
  }
});

test('it says that it is an estimate, with its error, wherever its figures appear', () => {
  expect(exact.runs[0].estimate).toBeUndefined();
  expect(sampled.runs[0].estimate).toMatchObject({
    meetsTarget: true,
    checkedFrames: expect.toSatisfy((count) => count > 0),
  });
  for (const render of [renderTerminal, renderMarkdown, renderHtml])
    expect(render(sampled).replace(/\s+/g, ' ')).toMatch(/ldcelp-dec are estimates.*off by \d\.\d% in all/);
  expect(renderCsv(sampled, 'runs')).toMatch(/estimate\.totalError/);
});

describe('compare', () => {
  test('gives no verdict between an exact and a sampled run', () => {
    const comparison = compareResults(exact, sampled);
    expect(comparison.verdict).toBe('none');
    expect(renderComparison(comparison).replace(/\s+/g, ' ')).toMatch(/the same --fidelity/);
  });

  test("adds both estimates' errors to the threshold", () => {
    const withEnergy = (scale) => ({
      ...sampled,
      runs: sampled.runs.map((run) => ({
        ...run,
        estimate: { ...run.estimate, totalError: 0.015 },
        summary: { ...run.summary, energyJ: scale * run.summary.energyJ },
      })),
    });
    const verdictAt = (scale) => compareResults(withEnergy(1), withEnergy(scale), { energy: '1%' }).verdict;
    expect([verdictAt(1.039), verdictAt(1.041)]).toEqual(['pass', 'regression']);
  });
});

describe('a guest whose blocks do not tell its cycles', () => {
  /** Every frame runs the same blocks. Frames from the 30th on have branches that cannot be predicted. */
  const module = assemble(`(global $seed (mut i32) (i32.const 1)) (global $taken (mut i32) (i32.const 0))
    (func (export "frame") (param $frame i32) (local $left i32)
      (local.set $left (i32.const 1000))
      (loop $next
        (global.set $seed (i32.add (i32.mul (global.get $seed) (i32.const 1664525)) (i32.const 1013904223)))
        (if (select (i32.shr_u (global.get $seed) (i32.const 31)) (i32.lt_u (local.get $left) (i32.const 500))
                    (i32.ge_u (local.get $frame) (i32.const 30)))
          (then (global.set $taken (i32.add (global.get $taken) (i32.const 1)))))
        (br_if $next (local.tee $left (i32.sub (local.get $left) (i32.const 1))))))`);
  const workloads = [{ name: 'moody', kind: 'wasm', module, frameFunction: 'frame', period: '1ms', frames: 60 }];
  const request = { workloads, device: 'rk3588', policies: ['pin'], fidelity: 'sampled' };

  test('is simulated further, says that it missed the target, and gives the same on any number of threads', async () => {
    const [one, three] = [
      await runStudy(resolveStudy(request), { jobs: 1, cache: false }),
      await runStudy(resolveStudy(request), { jobs: 3, cache: false }),
    ];
    expect(JSON.stringify(three)).toBe(JSON.stringify(one));
    // One round takes 17 or 18 frames of these 60.
    expect(one.runs[0].estimate).toMatchObject({
      meetsTarget: false,
      learntFrames: expect.toSatisfy((count) => count > 30),
    });
    expect(renderMarkdown(one)).toMatch(/over the target/);
  });

  test('starts at a later frame', async () => {
    const cyclesFrom = async (start) =>
      (
        await runStudy(resolveStudy({ workloads, policies: ['base'], deadline: 'period', frames: 4, start }), {
          jobs: 1,
        })
      ).runs[0].frames.map(({ cycles }) => cycles);
    const [late, timed] = [await cyclesFrom(28), await cyclesFrom('28ms')];
    expect(timed).toEqual(late);
    expect(late.map((cycles) => cycles > 1.1 * late[1])).toEqual([false, false, true, true]);
  });
});

test.each([
  [{ policies: ['inter+dvs'] }, /inter adapts the core.*--fidelity exact/],
  [{ deadline: 'very-tight' }, /a sampled run does not have; give a duration/],
  [{ fidelity: 'sampeld' }, /--fidelity.*"sampled"/],
  [{ start: 'soon' }, /--start.*number of frames, or a time/],
])('%j is refused with the reason', (change, message) => {
  expect(() => resolveStudy({ ...REQUEST, fidelity: 'sampled', ...change })).toThrow(message);
});

test("a trace, too few frames, and a user's part that adapts the core are refused too", async () => {
  const [trace, part] = ['short.champsim', 'narrow.mjs'].map((name) => join(folder.path, name));
  writeFileSync(trace, Buffer.alloc(64));
  writeFileSync(
    part,
    'export default { create: () => ({ duringFrame: () => ({ periodCycles: 9, onPeriod() {} }) }) };',
  );
  const run = async (change) => runStudy(resolveStudy({ ...REQUEST, fidelity: 'sampled', ...change }), { jobs: 1 });
  await expect(run({ workloads: [trace] })).rejects.toThrow(/no blocks to count/);
  await expect(run({ frames: 2 })).rejects.toThrow(/sampling needs 3/);
  await expect(run({ policies: [part] })).rejects.toThrow(/duringFrame.*--fidelity exact/);
});
