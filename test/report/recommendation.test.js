import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { renderMarkdown, renderSummary, resolveStudy } from '../../dist/index.js';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { answerOf } from '../../dist/report/advice/answer.js';
import { repeatArguments } from '../../dist/report/content/repeat-command.js';
import { withRecommendation } from '../../dist/results/recommendation.js';
import { oneCluster, play, times } from '../support/devices.js';
import { megacycles, replayBench } from '../support/replay.js';
import { resultsOf } from '../support/results.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { replay, resolved, saved } = replayBench(folder.path);
const { pixel6 } = DEVICE_PRESETS;

const DEFAULT = 'eas+schedutil';
const MID = 'pin:cluster=mid+schedutil';
const FAST_MID = 'pin:cluster=mid+performance';

/** 100 frames on a phone. A row is a policy, its joules, its misses, and those two again under more work. */
function onPhone(rows, { error, ...config } = {}) {
  const results = resultsOf(...rows);
  Object.assign(results.config, { device: pixel6 }, config);
  for (const [at, [, , , energyJ, misses = 0]] of rows.entries()) {
    if (energyJ !== undefined) results.runs[at].variants = [{ name: '25% more work', energyJ, misses }];
    if (error !== undefined) results.runs[at].estimate = { totalError: error, medianFrameError: 0, meetsTarget: true };
  }
  return withRecommendation(results);
}

const textOf = (results) => answerOf(results).reasons.join(' ');

describe('on a device', () => {
  const usual = [
    ['performance', 20],
    [DEFAULT, 10],
    [MID, 8],
    ['forecast', 6],
    ['yds', 5],
  ];

  test('the answer can be set today, and a change to the application comes second', () => {
    const results = onPhone(usual);
    expect(results.recommendation).toEqual({
      policy: MID,
      maxMissRate: 0.01,
      meetsBound: true,
      defaultPolicy: DEFAULT,
      savingOverDefault: expect.closeTo(0.2, 12),
      applicationPolicy: 'forecast',
    });
    const { headline, reasons, application, further } = answerOf(results);
    expect(headline).toBe(`Use ${MID}`);
    expect(reasons[0]).toContain(`20.0% less energy than the default (${DEFAULT}), 60.0% less energy than performance`);
    expect(reasons[1]).toContain("mainline Linux's");
    expect(application.lines).toContain('taskset -a -p 30 "$PID"');
    expect(further).toContain(`forecast would spend 25.0% less energy than ${MID}`);
  });

  test('the ranking marks the answer, the default and the oracles, and the lines follow the answer', () => {
    const results = onPhone([...usual, ['ondemand', 7]]);
    const summary = renderSummary(results);
    for (const row of ['yds (oracle)', 'forecast (app)', 'ondemand (absent)', `${MID} *`, `${DEFAULT} (default)`])
      expect(summary).toContain(`\n${row} `);
    expect(summary).toMatch(/^Use .*^ {2}taskset -a -p 30 .*^ {2}taskset -a -p ff .*^With a change/ms);
    expect(renderMarkdown(results)).toMatch(/^## Apply it\n.*^taskset -a -p 30 "\$PID"$/ms);
  });

  test('the bound is 1% unless it is given', () => {
    const rows = [
      [DEFAULT, 10, 1],
      [MID, 8, 2],
      [FAST_MID, 12],
      ['sched-deadline', 11],
      ['performance', 20],
    ];
    expect(onPhone(rows).recommendation.policy).toBe(DEFAULT);
    expect(textOf(onPhone(rows))).toContain(`If no deadline may be missed, use ${FAST_MID}, with 20.0% more`);
    expect([0, 0.02].map((maxMissRate) => onPhone(rows, { maxMissRate }).recommendation.policy)).toEqual([
      FAST_MID,
      MID,
    ]);
  });

  test('a lead within the sampling error is a tie, and the default stays', () => {
    const rows = [
      [DEFAULT, 100],
      [MID, 98.8],
      ['forecast', 98.5],
    ];
    const results = onPhone(rows, { error: 0.016 });
    expect(results.recommendation).toMatchObject({ policy: DEFAULT, tiesWith: MID, applicationPolicy: undefined });
    expect(answerOf(results)).toMatchObject({ headline: `Keep the default, ${DEFAULT}`, application: undefined });
    expect(textOf(results)).toContain('is within the sampling error of 1.6%');
    expect(onPhone(rows, { error: 0.011 }).recommendation.policy).toBe(MID);
  });

  test.each([
    ['costs more', [13, 0]],
    ['breaks the bound', [9, 2]],
  ])('a lead is a tie if the policy %s under more work', (_, varied) => {
    const rows = [
      [DEFAULT, 10, 0, 12],
      [MID, 8, 0, ...varied],
    ];
    expect(onPhone(rows).recommendation).toMatchObject({ policy: DEFAULT, tiesWith: MID });
    expect(textOf(onPhone(rows))).toContain('does not survive 25% more work');
    // A smaller lead that does survive is still a gain.
    expect(onPhone([...rows, [FAST_MID, 9, 0, 11]]).recommendation.policy).toBe(FAST_MID);
  });

  test('a policy also wins only where it meets the bound', () => {
    const under = (misses) =>
      textOf(
        onPhone([
          [DEFAULT, 10, 0, 12, 9],
          [MID, 8, 0, 9, misses],
        ]),
      );
    expect(under(1)).toContain('It also wins under 25% more work.');
    expect(under(6)).toContain('Under 25% more work, neither policy meets the bound, and it misses 6.0%.');
    expect(under(6)).not.toContain('also wins');
  });

  test('what the system lacks is not recommended, until the user says that it is there', () => {
    const rows = [
      [DEFAULT, 10],
      ['ondemand', 7],
    ];
    expect(onPhone(rows).recommendation.policy).toBe(DEFAULT);
    expect(textOf(onPhone(rows))).toContain('add --system-has ondemand');
    const { device } = resolveStudy({ device: 'pixel6', systemHas: ['ondemand'], systemLacks: ['uclamp'] });
    expect(device.system.has).toEqual({ ondemand: true, userspace: false, limits: false, uclamp: false });
    expect(onPhone(rows, { device }).recommendation.policy).toBe('ondemand');
    expect(() => resolveStudy({ device: 'pixel6', systemHas: ['uclmp'] })).toThrow(/--system-has: .*"uclamp"/);
  });

  test("a device's own default runs first, and must be a setting that it has", () => {
    const on = (defaultPolicy) => resolveStudy({ device: { extends: 'rk3588', system: { defaultPolicy } } });
    expect(on('conservative').policies[0]).toBe('conservative');
    expect(() => on('ondemnd')).toThrow(/--device.*did you mean "ondemand"/);
    for (const policy of ['forecast', 'uclamp']) expect(() => on(policy)).toThrow('is no setting that this system has');
  });

  test('there is no recommendation where nothing can be set, or nothing is compared', () => {
    const results = onPhone([
      ['forecast', 6],
      ['dvs', 7],
    ]);
    expect([results.recommendation, answerOf(results).headline]).toEqual([
      undefined,
      'None of these policies can be set today',
    ]);
    expect(
      onPhone([
        [DEFAULT, 6],
        ['yds', 5],
      ]).recommendation,
    ).toBeUndefined();
  });

  test('the answer is always a setting, within the bound if any is, and never worse than a default that is', () => {
    const policies = [DEFAULT, MID, FAST_MID, 'performance', 'ondemand', 'forecast', 'yds'];
    const outcome = [fc.integer({ min: 1, max: 20 }), fc.nat(3)];
    const figures = fc.array(fc.tuple(...outcome, ...outcome), { minLength: 7, maxLength: 7 });
    const holds = (all) => {
      const rows = policies.map((policy, at) => [policy, ...all[at]]);
      const [, energyJ, misses] = rows.slice(0, 4).find(([policy]) => policy === onPhone(rows).recommendation.policy);
      const fewest = Math.min(...all.slice(0, 4).map((row) => row[1]));
      expect(misses).toBeLessThanOrEqual(Math.max(fewest, 1));
      if (all[0][1] <= 1) expect(energyJ).toBeLessThanOrEqual(all[0][0]);
    };
    fc.assert(fc.property(figures, holds), { seed: 27, numRuns: 60 });
  });
});

describe('in a replay', () => {
  // At 1 GHz a frame takes 12 ms of its 10, and at 250 MHz 48.
  test.each(['independent', 'delay', 'drop'])('the least late is named when all are late, under %s', async (late) => {
    const results = await replay(megacycles(times(20, 12)), { policies: ['powersave', 'performance'], late });
    expect(results.recommendation).toMatchObject({ policy: 'performance', meetsBound: false });
    expect(answerOf(results)).toMatchObject({
      headline: 'No policy meets the deadlines; performance is the least late',
      application: undefined,
    });
  });

  test('dropped work is no saving', async () => {
    // A cycle costs the same at both clocks, and the slow one drops a quarter of every other frame.
    const table = 'frequency_mhz,power_mw\n300,120\n1000,390\n';
    const frames = megacycles(times(10, [1, 4]).flat());
    const request = { table, policies: ['powersave', 'performance'], late: 'drop', maxMissRate: 1 };
    const { runs, recommendation } = await replay(frames, request);
    expect(runs[0].summary.energyJ).toBeLessThan(runs[1].summary.energyJ);
    expect(recommendation.policy).toBe('performance');
  });

  test('the flags come back in the command that repeats it', () => {
    const device = saved('board.json', JSON.stringify(oneCluster()));
    const request = { opp: undefined, device, maxMissRate: 0.025, systemLacks: ['uclamp'] };
    const { config } = resolved(megacycles([1, 2]), request);
    expect(config.machine.system).toEqual({ has: { uclamp: false } });
    expect(repeatArguments(config).join(' ')).toMatch(/--system-lacks uclamp .*--max-miss-rate 2.5%/);
    expect(repeatArguments(resolveStudy({ maxMissRate: 0.1 })).join(' ')).toBe('run quick --max-miss-rate 10%');
  });
});

test.each(['independent', 'delay'])('being late does not lower power, under %s', async (late) => {
  // Ten frames of 20 ms at 400 mW are 80 mJ, in a clip of 100 ms.
  const { summary } = await play(oneCluster(), 'performance', { megacycles: times(10, 20), late });
  expect(summary.device).toMatchObject({
    durationS: expect.closeTo(0.1, 12),
    elapsedS: expect.closeTo(0.2, 12),
    meanPowerW: expect.closeTo(0.8, 12),
  });
});
