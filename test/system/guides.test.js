// Needs Debian's ffmpeg, python3-imageio, clang, lld, wasi-libc and libclang-rt-dev-wasm32.

import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { packagePath } from '../../dist/base/package-path.js';
import { MAIN } from '../support/cli.js';
import { codeBlocks } from '../support/docs.js';
import { MOVIE } from '../support/recordings.js';
import { cacheDirectory, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

/** Saves a guide's files and runs its commands in a shell, in their order. Returns the output, and a reader of files. */
function follow(guide, prepare) {
  const cwd = join(folder.path, guide);
  mkdirSync(cwd);
  prepare?.(cwd);
  const env = { ...process.env, FRAMEWATT_CACHE_DIR: cacheDirectory, NODE: process.execPath, MAIN };
  let output = '';
  for (const { language, text, file } of codeBlocks(`guides/${guide}`)) {
    if (file) writeFileSync(join(cwd, file), text);
    if (language !== 'sh') continue;
    const script = `framewatt() { "$NODE" "$MAIN" "$@"; }\n${text}`;
    const { status, stdout, stderr } = spawnSync('bash', ['-ec', script], { cwd, env, encoding: 'utf8' });
    expect(status, `${text}${stderr}`).toBe(0);
    output += stdout;
  }
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  return { output, read, json: (name) => JSON.parse(read(name)) };
}

const CHECKS = {
  'rank-a-policy'() {
    const { json } = follow('rank-a-policy');
    const own = json('ranking/results.json').runs.filter(({ policy }) => policy === './last-frame.mjs');
    expect(own.map(({ summary }) => summary.oracleGap > 0)).toEqual([true, true]);
    const [alone, combined] = json('combined/results.json').runs.map(({ summary }) => summary.energyJ);
    expect(combined).toBeLessThan(alone);
    expect(json('tuned/tune.json').best.policy).toContain('./last-frame.mjs');
  },
  'choose-settings'() {
    const clip = '-an -s 160x96 -pix_fmt yuv420p -frames:v 24 holiday.mp4'.split(' ');
    const { json, output } = follow('choose-settings', (cwd) =>
      execFileSync('ffmpeg', ['-v', 'error', '-i', MOVIE, ...clip], { cwd }),
    );
    expect(json('ranking/results.json').runs.map(({ policy }) => policy)).toContain('eas+schedutil');
    expect(output).toContain('/sys/devices/system/cpu/');
    expect(json('replayed/results.json').config.machine.clusters.map(({ name }) => name)).toEqual(['little', 'big']);
    expect(json('replay-tuned/tune.json').best.missRate).toBeLessThanOrEqual(0.01);
  },
  'watch-a-codec'() {
    const { json, read } = follow('watch-a-codec');
    expect(
      json('results/results.json')
        .runs[0].frames.slice(7, 10)
        .map(({ type }) => type),
    ).toEqual(['P', 'I', 'P']);
    expect(read('results/comparison.md')).toMatch(/regress/i);
    expect(read('faster/comparison.md')).toContain('improved; noted: misses');
  },
};

test.each(readdirSync(packagePath('docs/guides')))('every command of %s runs, and does what its text says', (page) =>
  CHECKS[page.replace('.md', '')](),
);
