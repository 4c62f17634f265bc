import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { framewatt } from '../support/cli.js';
import { kernelCycles, speedOverA53 } from '../support/codec-kernels.js';
import { SHORT_MOVIE } from '../support/recordings.js';
import { SPEEDS_OVER_A53 } from '../support/silicon.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

test("on filters and transforms, each core's speed over the A53 is within 20% of the measured", () => {
  const cycles = kernelCycles(['cortex-a53', ...Object.keys(SPEEDS_OVER_A53)], folder.path);
  for (const [name, measured] of Object.entries(SPEEDS_OVER_A53))
    expect(Math.abs(speedOverA53(cycles, name) / measured - 1)).toBeLessThan(0.2);
});

describe('measure', () => {
  const FRAMES = 12;
  const entries = ['-show_entries', 'packet=size', '-of', 'csv=p=0'];
  const sizes = execFileSync('ffprobe', ['-v', 'error', '-select_streams', 'v', ...entries, SHORT_MOVIE], {
    encoding: 'utf8',
  })
    .trim()
    .split('\n')
    .slice(0, FRAMES);

  async function measured(args, script) {
    const bin = join(folder.path, 'bin');
    mkdirSync(bin, { recursive: true });
    if (script) writeFileSync(join(bin, 'ffmpeg'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    const command = ['measure', '--input', SHORT_MOVIE, '--frames', `${FRAMES}`, '--passes', '2', ...args.split(' ')];
    const { status, stdout } = await framewatt(command, folder.path, script ? { PATH: bin } : {});
    expect(status).toBe(0);
    const rows = readFileSync(join(folder.path, 'frames.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
    return {
      said: stdout.replace(/\s+/g, ' '),
      rows,
      sizes: rows.map((row) => row[2]),
      timers: [...new Set(rows.map((row) => row[6]))],
    };
  }

  test("times the system's decoder and encoder, and a replay takes the log with no flags for it", async () => {
    expect(await measured('--workload h264-dec')).toMatchObject({
      said: expect.stringContaining("the system's FFmpeg 5."),
      sizes,
      timers: ['ffmpeg'],
    });
    writeFileSync(join(folder.path, 'board.csv'), 'frequency_mhz,power_mw\n600,200\n1800,900\n');
    const replay = await framewatt(
      'replay frames.csv --opp board.csv --deadline 30fps --policy performance'.split(' '),
      folder.path,
    );
    expect([replay.status, replay.stdout]).toEqual([0, expect.stringContaining('12 frames of frames.csv')]);
    const { rows, timers } = await measured('--workload h263-enc');
    expect([rows.length, rows[0][1], rows[1][1], timers]).toEqual([FRAMES, 'I', 'P', ['ffmpeg']]);
  });

  test('times a later FFmpeg between its outputs, which leaves out the first frames', async () => {
    const later = '[ "$1" = -version ] && echo "ffmpeg version 7.1 libavcodec 61. 19" || exec /usr/bin/ffmpeg "$@"';
    expect(await measured('--workload h264-dec', later)).toMatchObject({
      said: expect.stringContaining('leaves out 2 frames'),
      sizes: sizes.slice(2),
    });
  });

  test("falls back on the bundled WebAssembly, and says why, if the system's ffmpeg fails", async () => {
    const said = expect.stringContaining(
      "WebAssembly, on one thread, since the system's ffmpeg failed (Unknown decoder)",
    );
    expect(await measured('--workload h264-dec', 'echo Unknown decoder >&2; exit 1')).toMatchObject({
      said,
      sizes,
      timers: ['wasm'],
    });
  });
});
