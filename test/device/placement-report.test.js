import { afterAll, describe, expect, it } from 'vitest';
import { renderMarkdown, resolveReplay, resolveStudy, runReplay } from '../../dist/index.js';
import { repeatArguments } from '../../dist/report/content/repeat-command.js';
import { renderSummary } from '../../dist/report/summary.js';
import { bigLittle, point, times } from '../support/devices.js';
import { megacycles, replayBench } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { saved } = replayBench(folder.path);

const resolved = (device, policies, request) =>
  resolveReplay({
    file: saved('log.csv', megacycles(times(200, 1))),
    device: saved('phone.json', JSON.stringify(device)),
    deadline: '10ms',
    policies,
    ...request,
  });
const replayed = (...settings) => runReplay(resolved(...settings));
const summaryOf = (results) => renderSummary(results).replace(/\s+/g, ' ');

/** A frame costs 0.4 mJ on big, and `littleW` for 2 ms on little. The kernel takes that to be 0.1 W. */
const believing = (littleW) =>
  bigLittle(
    { points: [point(1000, littleW)], energyModel: [point(1000, 0.1)] },
    { points: [point(2000, 0.8)], energyModel: [point(2000, 0.8)] },
  );

describe("the report on the kernel's energy model", () => {
  it('names the cluster that the work is misplaced on, and what it would cost elsewhere', async () => {
    const results = await replayed(believing(1), ['schedutil']);
    expect(results.runs[0].summary.device.informed).toMatchObject({ energyJ: expect.closeTo(0.08, 9), misses: 0 });
    const finding = /misplaces log: under schedutil it runs 9\d% of its time on little.*100% on big, for 80\.0.mJ/;
    expect(summaryOf(results)).toMatch(finding);
    expect(renderMarkdown(results)).toMatch(finding);
  });

  it('finds nothing where the tables differ and lead to the same place', async () => {
    const results = await replayed(believing(0.15), ['schedutil']);
    expect(results.runs[0].summary.device.informed.energyJ).toBe(results.runs[0].summary.energyJ);
    expect(summaryOf(results)).not.toMatch(/misplace|serves as/);
  });

  it('says when one table serves as both, and when eas was named and did not run', async () => {
    const summary = summaryOf(await replayed(bigLittle(), ['eas+schedutil', 'eas+ondemand', 'performance']));
    expect(summary).toContain("That table also serves as the kernel's energy model");
    expect(summary).toMatch(/\. eas\+ondemand ran without energy-aware placement/);
  });
});

describe('the start', () => {
  it('is stated, can be changed, and is varied for every policy', async () => {
    const results = await replayed(bigLittle(), ['performance', 'pin:cluster=big+performance'], { startOn: 'little' });
    expect(summaryOf(results)).toContain('Tasks start on little');
    expect(repeatArguments(results.config).join(' ')).toContain('--start-on little');
    // 200 frames take 0.2 mJ each on little, and 0.8 mJ on big.
    expect(results.runs[0].summary.energyJ).toBeCloseTo(0.04, 9);
    for (const { variants } of results.runs)
      expect(variants.at(-1)).toEqual({ name: 'a start on big', energyJ: expect.closeTo(0.16, 9), misses: 0 });
  });

  it('must be a cluster of the device', () => {
    const refusal = /unknown cluster "litle".*"little"/;
    expect(() => resolved(bigLittle(), ['performance'], { startOn: 'litle' })).toThrow(refusal);
    expect(() => resolved(bigLittle({}, {}, { startCluster: 'litle' }), ['performance'])).toThrow(refusal);
    expect(() => resolveStudy({ device: 'pixel6', startOn: 'litle' })).toThrow(/--start-on.*unknown cluster "litle"/);
  });
});

it("a file that extends a device keeps the kernel's model for new powers, and drops it for new frequencies", () => {
  const modelWith = (frequencyMhz) =>
    resolved({ extends: 'pixel6', clusters: { mid: { points: [point(frequencyMhz, 0.05)] } } }, ['schedutil']).config
      .machine.clusters[1].energyModel;
  expect(modelWith(400)[0]).toEqual(point(400, 0.029085));
  expect(modelWith(450)).toBeUndefined();
});
