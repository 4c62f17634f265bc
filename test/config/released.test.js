import { expect, test } from 'vitest';
import { packagePath } from '../../dist/base/package-path.js';
import { compareResults, readResults, renderSummary, resolveStudy } from '../../dist/index.js';
import { runStudy } from '../support/studies.js';

const fixture = (name) => packagePath(`test/fixtures/format-1/${name}`);

test("format 1's study and device files give the settings that its baseline recorded, and still pass against it", async () => {
  const baseline = await readResults(fixture('baseline.json'));
  const study = resolveStudy({ study: fixture('settings/study.yaml') });
  const { sources: _sources, ...device } = baseline.config.device;
  expect(study).toMatchObject({ ...baseline.config, device });
  expect(renderSummary(baseline)).toContain('Keep the default, eas+schedutil.');
  expect(compareResults(baseline, await runStudy(study, { cache: false })).verdict).toBe('pass');
});

test.each([1, 2, 3, 4, 5])('a device that extends a built-in may still give its big cluster %i cores', (count) => {
  for (const name of ['pixel6', 'snapdragon865', 'rk3588', 'rk3399']) {
    const { device } = resolveStudy({ device: { extends: name, clusters: { big: { count } } } });
    expect(device.clusters.at(-1).count).toBe(count);
  }
});
