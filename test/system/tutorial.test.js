import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { readResults } from '../../dist/index.js';
import { framewatt } from '../support/cli.js';
import { codeBlocks } from '../support/docs.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

test("the tutorial's code runs, and does what its text says", async () => {
  for (const { language, text, file } of codeBlocks('own-policies')) {
    if (file) writeFileSync(join(folder.path, file), text);
    if (language === 'sh')
      expect(await framewatt(text.trim().split(' ').slice(1), folder.path)).toMatchObject({ status: 0 });
  }
  const summariesIn = async (out) => (await readResults(join(folder.path, out))).runs.map(({ summary }) => summary);

  const [, half] = await summariesIn('first');
  expect(half.cycles / half.timeS).toBeCloseTo(500e6, 0);
  const [dvs, bySize, wider] = await summariesIn('second');
  expect(bySize.misses).toBeLessThan(dvs.misses);
  expect(bySize.oracleGap).toBeGreaterThan(0);
  expect(wider.energyJ).toBeGreaterThan(bySize.energyJ);
  const [alone, combined] = await summariesIn('third');
  expect(combined.meanAlus).toBeLessThan(alone.meanAlus);
  expect(combined.energyJ).toBeLessThan(alone.energyJ);
});
