import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import {
  compareResults,
  mergeShards,
  readResults,
  renderCharts,
  renderCsv,
  renderMarkdown,
  resolveReplay,
  resolveStudy,
  runReplay,
  runShard,
  writeReports,
} from '../../dist/index.js';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { demandErrors } from '../support/demands.js';
import { bigLittle, clustersOf, point, times } from '../support/devices.js';
import { each, megacycles } from '../support/replay.js';
import { runStudy } from '../support/studies.js';
import { cacheDirectory, prepare, scratchFolder } from '../support/workloads.js';

vi.stubEnv('FRAMEWATT_CACHE_DIR', cacheDirectory);
const folder = scratchFolder();
afterAll(folder.remove);

function saved(name, contents) {
  writeFileSync(join(folder.path, name), typeof contents === 'string' ? contents : JSON.stringify(contents));
  return join(folder.path, name);
}
const replayOn = (device, counts, request) =>
  resolveReplay({
    file: saved('log.csv', megacycles(counts)),
    device: saved('phone.yaml', device),
    deadline: '10ms',
    ...request,
  });
const plain = (results) => JSON.parse(JSON.stringify(results));

describe('a run on a device', () => {
  const request = {
    workloads: ['ldcelp-dec', 'ldcelp-enc'],
    device: 'rk3399',
    frames: 8,
    policies: ['performance', 'oracle+dvs'],
  };
  let results;
  beforeAll(async () => {
    results = await runStudy(resolveStudy(request), { rerun: true });
  });

  it('has the real period as its deadline, and a cluster for each frame', () => {
    expect(results.workloads.map(({ deadlineS }) => deadlineS)).toEqual([5 / 8000, 5 / 8000]);
    for (const run of results.runs) expect(clustersOf(run)).toEqual(times(8, expect.stringMatching(/^(little|big)$/)));
  });

  it('simulates nothing again for another policy, deadline or scale of work', async () => {
    const [notices, stages] = [[], new Set()];
    const study = resolveStudy({ ...request, policies: ['poet'], deadline: '1ms', workScale: 0.5 });
    await runStudy(study, { onNotice: (text) => notices.push(text), onProgress: ({ stage }) => stages.add(stage) });
    expect(notices).toEqual(['4 of 4 simulations of a core came from the cache']);
    expect([...stages]).toEqual(['running policies']);
  });

  it('scales the cycles and repeats the frames, and the report says both', async () => {
    const under = (more) => runStudy(resolveStudy({ ...request, policies: ['pin'], ...more }));
    const [once, changed] = [await under({}), await under({ workScale: 0.5, duration: '10ms' })];
    const halves = each(once.runs[0], 'cycles', 0.5);
    expect(each(changed.runs[0], 'cycles')).toEqual([...halves, ...halves].map((half) => expect.closeTo(half, -0.1)));
    expect(renderMarkdown(changed)).toMatch(/8 frames are repeated to last 10\.0 ms/);
    expect(renderMarkdown(changed)).toMatch(/cycles are multiplied by 0\.5/);
  });

  it('says where its power comes from, and draws the cluster, the clock, sleep and temperature', () => {
    expect(renderMarkdown(results)).toMatch(/Power is not measured, and comes from a formula/);
    expect(Object.keys(renderCharts(results))).toEqual(
      expect.arrayContaining(['cluster', 'frequency', 'sleep', 'temperature'].map((name) => `frame-${name}.svg`)),
    );
    expect(renderCsv(results, 'frames').split('\n')[0]).toMatch(/cluster.*sleepS.*temperatureC/);
  });

  it('is stored whole, repeats from its own config, and compares', async () => {
    writeReports(results, join(folder.path, 'stored'));
    const stored = await readResults(join(folder.path, 'stored', 'results.json'));
    expect(stored).toEqual(plain(results));
    const again = await runStudy(resolveStudy({ study: saved('config.json', stored.config) }));
    expect(plain(again)).toEqual(stored);
    expect(compareResults(stored, again).verdict).toBe('pass');
    const heavier = await runStudy(
      resolveStudy({ ...request, set: ['device.migrationUs=10', 'device.clusters.big.count=1'] }),
    );
    expect(JSON.stringify(compareResults(stored, heavier).differences)).toMatch(/migrationUs/);
  });

  it('runs streams together in a sweep, with the same results from shards', async () => {
    const sweeps = [{ name: 'Moves', vary: ['device.migrationUs'], values: [0, 100], policies: ['schedutil'] }];
    const study = resolveStudy({ ...request, concurrent: true, set: [`sweeps=${JSON.stringify(sweeps)}`] });
    const whole = await runStudy(study);
    const shards = await Promise.all(
      [1, 2].map(async (index) => [`${index}`, await runShard(study, { index, count: 2 })]),
    );
    expect(plain(mergeShards(new Map(shards)))).toEqual(plain(whole));
    expect(whole.runs[0].summary.device.streams).toBe(2);
    expect(renderMarkdown(whole)).toMatch(/do not disturb each other's caches/);
  });

  it('takes the time that its core takes as a machine', async () => {
    const set = ['device.clusters.big.idleStates=[]', 'device.migrationUs=0'];
    const onDevice = await runStudy(resolveStudy({ ...request, policies: ['pin:cluster=big'], set }));
    const alone = {
      workloads: ['ldcelp-dec'],
      frames: 8,
      machine: 'cortex-a72',
      policies: ['base'],
      deadline: 'period',
    };
    const [{ frames }] = (await runStudy(resolveStudy(alone))).runs;
    expect(onDevice.runs[0].frames.map(({ timeS }) => timeS)).toEqual(
      frames.map(({ timeS }) => expect.closeTo(timeS, 12)),
    );
  });

  it('is within 2% of a simulation at each operating point', async () => {
    const workload = await prepare('ldcelp-enc', 4, folder.path);
    const errors = await demandErrors(workload, DEVICE_PRESETS.rk3399);
    expect(errors).toHaveLength(4 * 14);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.02);
  });

  it.each(['playback', 'video-call'])('has the study %s, whose streams run together', (study) => {
    expect(resolveStudy({ study })).toMatchObject({ concurrent: true, device: { name: 'pixel6' } });
  });
});

describe('a replay on a device', () => {
  it('scales cycles by capacity from the cluster that they were measured on', async () => {
    const timesOn = async (measuredOn) =>
      each((await runReplay(replayOn(bigLittle(), [2], { measuredOn, policies: ['pin'] }))).runs[0], 'timeS', 1e3);
    expect([await timesOn('big'), await timesOn('little'), await timesOn(undefined)]).toEqual([[4], [2], [4]]);
  });

  it('says whether the winner holds under the other table, and with more and less work', async () => {
    const otherTables = [{ name: 'the hot table', clusters: { little: [point(1000, 0.25)] } }];
    const policies = ['pin:cluster=little', 'pin:cluster=big+powersave'];
    const results = await runReplay(replayOn(bigLittle({}, {}, { otherTables }), times(20, 4.5), { policies }));
    // Twenty frames of 9 ms at 100 mW, or at 250 mW against 4.5 ms at 400 mW. A quarter more takes 11.25 ms.
    expect(results.runs[0].variants).toEqual([
      { name: 'the hot table', energyJ: expect.closeTo(0.045, 9), misses: 0 },
      { name: '25% more work', energyJ: expect.closeTo(0.0225, 9), misses: 20 },
      { name: '25% less work', energyJ: expect.closeTo(0.0135, 9), misses: 0 },
      { name: 'a start on little', energyJ: expect.closeTo(0.018, 9), misses: 0 },
    ]);
    const text = renderMarkdown(results);
    expect(text).toMatch(/also wins under 25% less work/);
    expect(text).toMatch(/Under the hot table, it spends 25\.0% more than/);
    expect(text).toMatch(/Under 25% more work, it misses 100\.0%/);
  });
});

describe('a device file', () => {
  const LEAST = `clusters:
  - name: little
    capacity: 0.5
    points: [{ frequencyMhz: 1000, activeW: 100mW }]
  - name: big
    capacity: 1
    points: [{ frequencyMhz: 2000, activeW: 1.6 }]
`;
  const deviceOf = (text) => replayOn(text, [1]).config.machine;

  it('changes one cluster of a preset by name, and then keeps only the sources that still hold', () => {
    const fewer = deviceOf('extends: pixel6\nclusters: { big: { count: 1 } }');
    expect(fewer.clusters.map(({ count }) => count)).toEqual([4, 2, 1]);
    expect(fewer.powerSource.isMeasured).toBe(true);
    const own = deviceOf('extends: pixel6\nclusters: { big: { points: [{ frequencyMhz: 2GHz, activeW: 1 }] } }');
    expect([own.clusters[2].points, own.powerSource, own.otherTables]).toEqual([
      [point(2000, 1)],
      undefined,
      undefined,
    ]);
  });

  it.each([
    [LEAST.replace('100mW', '100'), /phone\.yaml:4: .*write milliwatts as 100mW/],
    [LEAST.replace('2000', '2'), /phone\.yaml:7: .*write gigahertz as 2GHz/],
    [LEAST.replace('capacity: 1', 'capacty: 1'), /phone\.yaml:6: .*did you mean "capacity"/],
    [LEAST.replace('    capacity: 1\n', ''), /phone\.yaml:5: .*add one such as capacity: 0\.5/],
    [LEAST.replace('big', 'little'), /phone\.yaml:5: .*give each cluster its own/],
    [LEAST.replace('1.6', '1.6, idleW: 25'), /phone\.yaml:7: .*more than activeW/],
    [`${LEAST}    idleStates: [{ name: a, residencyUs: 9 }, { name: b }]`, /phone\.yaml:8: .*from the shallowest/],
    ['extends: pixel6\nclusters:\n  bug: { count: 1 }', /phone\.yaml:3: .*did you mean "big"/],
    [
      'extends: pixel6\nthermal:\n  trips: [{ temperatureC: 30, clusters: [bg] }]',
      /phone\.yaml:3: .*did you mean "big"/,
    ],
  ])('with a mistake gets its line and the fix (%#)', (text, message) => {
    expect(() => deviceOf(text)).toThrow(message);
  });

  it.each([
    [{ device: 'cortex-a55' }, /use --machine cortex-a55/],
    [{ machine: 'pixel6' }, /use --device pixel6/],
    [{ device: 'pixel6', machine: 'p6' }, /keep one/],
    [{ device: 'pixel6', policies: ['inter+dvs'] }, /inter adapts the core.*--machine r10k/],
    [{ policies: ['eas'] }, /eas needs a device/],
    [{ duration: '1s' }, /is for a device/],
  ])('is not confused with a machine (%#)', (request, message) => {
    expect(() => resolveStudy({ workloads: ['gsm-dec'], ...request })).toThrow(message);
  });

  it('needs a core in each cluster for a run', () => {
    const device = saved('least.yaml', LEAST);
    expect(() => resolveStudy({ workloads: ['gsm-dec'], device })).toThrow(/least\.yaml:2: .*core: cortex-a55/);
  });
});
