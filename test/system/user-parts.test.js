import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { compareResults, InputError, resolveStudy } from '../../dist/index.js';
import { splitPolicy } from '../../dist/policy/syntax.js';
import { discoverSources } from '../../dist/policy/user/discover.js';
import { simulateRun } from '../../dist/study/jobs/simulate.js';
import { r10k } from '../support/core.js';
import { runStudy } from '../support/studies.js';
import { cacheDirectory, prepare, scratchFolder } from '../support/workloads.js';

vi.stubEnv('FRAMEWATT_CACHE_DIR', cacheDirectory);
const folder = scratchFolder();
afterAll(folder.remove);

function saved(name, text) {
  writeFileSync(join(folder.path, name), text);
  return join(folder.path, name);
}

const withHooks = (hooks) => `export default {\n  create: (context) => ({ ${hooks} }),\n};`;
const sourcesFor = (text, policy = './mine.mjs') =>
  discoverSources({ partFiles: { './mine.mjs': saved('mine.mjs', text) }, uses: [{ policy, machine: r10k }] });
const workload = await prepare('ldcelp-dec', 4, folder.path);

test('a path may hold + and :', () => {
  expect(
    splitPolicy('inter+ /c++/a:b.mjs:x=1+C:\\p\\q.ts+own.js').map(({ spelling, settings }) => [spelling, ...settings]),
  ).toEqual([['inter'], ['/c++/a:b.mjs', 'x=1'], ['C:\\p\\q.ts'], ['own.js']]);
});

test('a part starts afresh in each run, is found from its study, and an edit to what it imports takes effect', async () => {
  mkdirSync(join(folder.path, 'study'));
  const step = (hz) =>
    saved('study/step.ts', `let calls: number = 0;\nexport const next = (): number => ++calls * ${hz};`);
  saved(
    'study/ramp.mjs',
    `import { next } from './step.ts';\n${withHooks('beforeFrame: () => ({ frequencyHz: next() })')}`,
  );
  const study = resolveStudy({
    study: saved(
      'study/study.yaml',
      'workloads: [ldcelp-dec]\nframes: 2\ndeadline: period\npolicies: [./ramp.mjs, ./ramp.mjs+intra, oracle+dvs]',
    ),
  });
  const megahertz = ({ runs }) =>
    runs.slice(0, 2).flatMap(({ frames }) => frames.map(({ frequencyHz }) => frequencyHz / 1e6));
  step(100e6);
  const before = await runStudy(study, { jobs: 1 });
  step(300e6);
  const after = await runStudy(study, { jobs: 1 });
  expect([megahertz(before), megahertz(after)]).toEqual([
    [100, 200, 100, 200],
    [300, 600, 300, 600],
  ]);
  const [plain, combined, oracle] = after.runs.map(({ summary }) => summary);
  expect(plain.oracleGap).toBe(plain.energyJ / oracle.energyJ - 1);
  expect(combined.meanAlus).toBeLessThan(plain.meanAlus);
  expect(compareResults(before, after).differences).toEqual([{ kind: 'policy code', text: './ramp.mjs was edited' }]);
  expect(JSON.stringify(after)).not.toContain(folder.path);
});

test.each([
  ['export default {\n a b }', './mine.mjs', './mine.mjs:2 does not load'],
  ['import "./absent.mjs";', './mine.mjs', 'Cannot find module'],
  ['export const part = {};', './mine.mjs', 'it exports no part'],
  ['export default { controls: ["clock"], create: () => ({}) };', './mine.mjs', 'unknown control "clock"'],
  [
    'export default { controls: ["frequency"], create: () => ({}) };',
    './mine.mjs+dvs',
    './mine.mjs and dvs both choose the frequency',
  ],
  [
    'export default { parameters: { gain: 2 }, create: () => ({}) };',
    './mine.mjs:gain=x',
    'gain is "x" but must be a number',
  ],
  ['export default { create() {} };', './mine.mjs', 'create of ./mine.mjs gave its hooks = undefined'],
  [withHooks('beforeframe() {}'), './mine.mjs', 'did you mean beforeFrame?'],
  [withHooks('a: (context.machine.units.alus = 9)'), './mine.mjs', 'read only property'],
  [withHooks('clusterControl: {}'), './mine.mjs', 'gave clusterControl, which only built-in parts can'],
  [withHooks('domainControls: []'), './mine.mjs', 'gave domainControls, which only built-in parts can'],
  [withHooks('foresee() {}'), './mine.mjs', 'only built-in oracles see the future'],
  [withHooks('onPeriod() {}'), './mine.mjs', 'gave onPeriod, which belongs inside duringFrame'],
  [withHooks('profile: { configurations: [], async receive() {} }'), './mine.mjs', 'an async profile.receive'],
  [withHooks('intervals: { instructions: 9 }'), './mine.mjs', 'intervals.afterInterval = undefined'],
])('%j is bad input', async (text, policy, message) => {
  const created = sourcesFor(text, policy);
  await expect(created).rejects.toThrow(InputError);
  await expect(created).rejects.toThrow(message);
});

const planned = (plan) => `beforeFrame: ({ index }) => (index === 2 ? ${plan} : undefined)`;
const controlled = (body) => `duringFrame: (core) => ({ periodCycles: 50, onPeriod() { ${body} } })`;

test.each([
  [
    'afterFrame({ index }) { if (index === 3) throw new Error("no"); }',
    'at frame 3: afterFrame of ./mine.mjs threw: no (mine.mjs:2)',
  ],
  [planned('{ frequencyHz: NaN }'), 'at frame 2: beforeFrame of ./mine.mjs gave frequencyHz = NaN'],
  [planned('{ frequencyHz: 2e9 }'), 'it must be hertz from 100000000 to 1000000000'],
  [planned('{ frequencyHz: 500 }'), 'frequencyHz = 500;'],
  [planned('{ frequency: 5e8 }'), 'did you mean "frequencyHz"'],
  [planned('5e8'), 'its plan = 500000000; it must be an object'],
  [planned('{ configuration: { windowEntries: 256, alus: 2, fpus: 1 } }'), 'a whole number from 16 to 128'],
  [planned('{ configuration: { windowEntries: 20, alus: 2, fpus: 1 } }'), 'a multiple of 8'],
  [planned('{ configuration: { windowEntries: 32, alus: 0, fpus: 1 } }'), 'configuration.alus = 0'],
  [planned('{ isBoosted: true }'), 'a machine with no boost clock'],
  ['async beforeFrame() { throw new Error("late"); }', 'remove "async"'],
  [
    'duringFrame: () => ({ periodCycles: 0, onPeriod() {} })',
    'at frame 0: duringFrame of ./mine.mjs gave periodCycles = 0',
  ],
  ['duringFrame: () => ({ periodCycles: 50, async onPeriod() {} })', 'gave an async onPeriod, which nothing waits for'],
  ['duringFrame: () => ({ periodCycles: 50, onPeriod() {}, async onAlarm() {} })', 'gave an async onAlarm'],
  ['duringFrame: () => ({ periodCycles: 50, *onPeriod() {} })', 'gave a generator as its result'],
  [controlled('return Promise.resolve();'), 'onPeriod of ./mine.mjs gave a promise as its result'],
  [controlled('core.resize("alus", NaN);'), 'onPeriod of ./mine.mjs gave the steps of alus = NaN'],
  [controlled('core.count("retird");'), 'did you mean "retired"'],
])('%s is named with its frame', async (hooks, message) => {
  const request = {
    workload,
    machine: r10k,
    policy: './mine.mjs',
    partSources: await sourcesFor(withHooks(hooks)),
    timing: { periodS: 1, deadlineS: 1, late: 'independent', bufferFrames: 0 },
    cacheDirectory,
  };
  await expect(simulateRun(request, () => {})).rejects.toThrow(message);
});

test.each([
  ['duringFrame: () => ({ periodCycles: 500, onPeriod: () => ({ frequencyHz: 2e8 }) })', 'onPeriod'],
  ['duringFrame: () => ({ periodCycles: 500, onPeriod: () => ({ alus: 1 }) })', 'onPeriod'],
  ['afterFrame: () => ({ frequencyHz: 2e8 })', 'afterFrame'],
  ['afterFrame: (frame, outcome) => (globalThis.last = outcome)', undefined],
])('a plan that nothing reads gets a warning: %s', async (hooks, hook) => {
  const partSources = await sourcesFor(withHooks(hooks));
  const timing = { periodS: 1, deadlineS: 1, late: 'independent', bufferFrames: 0 };
  const { warnings } = await simulateRun(
    { workload, machine: r10k, policy: './mine.mjs', partSources, timing },
    () => {},
  );
  expect(warnings).toEqual(
    hook && [expect.stringContaining(`${hook} of ./mine.mjs returned a plan, which is ignored`)],
  );
});
