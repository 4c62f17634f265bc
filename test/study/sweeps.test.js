import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { listBuiltIns, renderMarkdown, resolveStudy } from '../../dist/index.js';
import { sweepStudies } from '../../dist/study/request/resolve.js';
import { runStudy } from '../support/studies.js';
import { cacheDirectory, scratchFolder } from '../support/workloads.js';

vi.stubEnv('FRAMEWATT_CACHE_DIR', cacheDirectory);
const folder = scratchFolder();
afterAll(folder.remove);

function studyOf(settings) {
  const path = join(folder.path, 'study.json');
  writeFileSync(
    path,
    JSON.stringify(
      { workloads: ['ldcelp-dec', 'gsm-enc'], frames: 4, policies: ['base', 'inter'], ...settings },
      null,
      1,
    ),
  );
  return resolveStudy({ study: path });
}

test('a sweep varies a setting, a whole description, or parameters together', () => {
  const points = sweepStudies(
    studyOf({
      sweeps: [
        { name: 'a', vary: ['machine.window.entries'], values: [32, 64] },
        { name: 'b', vary: ['deadline'], values: ['5ms'] },
        {
          name: 'c',
          vary: ['hazard-fu:low', 'workload.frames'],
          values: [[9, 2]],
          policies: ['dvs+hazard-fu:low=1:period=50', 'dvs'],
        },
      ],
    }),
  );
  expect(
    points.map(({ machine, deadline, workloads }) => [machine.window.entries, deadline.name, workloads[0].frames]),
  ).toEqual([
    [32, 'tight', 4],
    [64, 'tight', 4],
    [128, '5ms', 4],
    [128, 'tight', 2],
  ]);
  expect(points[3].policies).toEqual(['dvs+hazard-fu:period=50:low=9', 'dvs']);
});

test.each([
  [{ vary: ['machine.window.entires'], values: [32] }, /study.json:\d+: sweep "s" at 32: .*did you mean "entries"/],
  [{ vary: ['machine.window.entries'], values: [32, 33] }, /at 33: .*a multiple of/],
  [{ vary: ['dvs:leeway'], values: [0.1] }, 'no policy has the part dvs'],
  [{ vary: ['inter:histroy'], values: [2] }, 'did you mean "history"'],
  [{ vary: ['seed', 'frames'], values: [2] }, 'give one for each'],
])('a bad sweep is refused before anything runs: %j', (sweep, message) => {
  expect(() => studyOf({ sweeps: [{ name: 's', ...sweep }] })).toThrow(message);
});

test('each point is a run of its own, and figures are measured from the runs that they name', async () => {
  const figures = [
    { label: 'saving', metric: 'energySaving', policy: 'inter', value: 0.44 },
    { label: 'small', metric: 'speedup', policy: 'base', sweep: 'window', at: 16, againstAt: 128 },
    { label: 'one', metric: 'meanWindow', policy: 'base', workloads: ['gsm-enc'], sweep: 'window', at: 16 },
    { label: 'best', metric: 'speedup', policy: 'base', against: ['inter', 'base'] },
    { label: 'absent', metric: 'missRate', policy: 'dvs', value: 0.05 },
  ];
  const sweeps = [{ name: 'window', vary: ['machine.window.entries'], values: [16, 128], policies: ['base'] }];
  const results = await runStudy(studyOf({ sweeps, published: { source: 'a paper', figures } }));
  const [small, whole] = results.sweeps[0].points;
  expect(whole.runs).toEqual(results.runs.filter(({ policy }) => policy === 'base'));
  expect(small.runs).toEqual(
    (await runStudy(studyOf({ policies: ['base'], machine: { extends: 'r10k', window: { entries: 16 } } }))).runs,
  );

  const [baseA, interA, baseB, interB] = results.runs.map(({ summary }) => summary);
  const saving = 1 - (interA.energyJ / baseA.energyJ + interB.energyJ / baseB.energyJ) / 2;
  const speedup =
    Math.sqrt((baseA.timeS * baseB.timeS) / (small.runs[0].summary.timeS * small.runs[1].summary.timeS)) - 1;
  expect(results.figures.map(({ ours }) => ours)).toEqual([
    expect.closeTo(saving, 9),
    expect.closeTo(speedup, 7),
    16,
    0,
    undefined,
  ]);
  const markdown = renderMarkdown(results);
  expect(markdown).toContain(`| saving | 44.0% | ${(100 * saving).toFixed(1)}% |`);
  expect(markdown).toContain('| absent | 5.0% | not run |');
  expect(markdown).toContain('## Sweep: window');
});

test.each(
  listBuiltIns('studies')
    .filter(({ published }) => published)
    .map(({ name }) => name),
)('every figure of %s names runs that it has', (name) => {
  const { published, policies, workloads, sweeps } = resolveStudy({ study: name });
  for (const figure of published.figures) {
    const sweep = sweeps?.find((one) => one.name === figure.sweep);
    expect(sweep?.policies ?? policies).toEqual(expect.arrayContaining([figure.policy, ...(figure.against ?? [])]));
    expect(workloads.map((one) => one.name)).toEqual(expect.arrayContaining(figure.workloads ?? []));
    if (figure.sweep) expect(sweep.values).toEqual(expect.arrayContaining([figure.at, figure.againstAt ?? figure.at]));
  }
});

test("a study's fixed deadlines give way to a deadline from a flag, and do not reach a sweep of deadlines", () => {
  const study = resolveStudy({ study: 'sasanka' });
  expect(study.fixedDeadlines.map(({ deadlineS }) => deadlineS)).toEqual([0.04, 0.0666]);
  expect(sweepStudies(study).map(({ fixedDeadlines }) => fixedDeadlines)).toEqual([[], []]);
  expect(resolveStudy({ study: 'sasanka', deadline: 'tight' }).fixedDeadlines).toBeUndefined();
});
