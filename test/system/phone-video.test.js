// Needs Debian's ffmpeg.

import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { InputError, resolveStudy } from '../../dist/index.js';
import { withDeadlinesOf } from '../../dist/results/baseline.js';
import { measureFrames } from '../../dist/study/measure.js';
import { ffmpegEncoder } from '../../dist/workload/codec/ffmpeg-codec.js';
import { rawMediaOf } from '../../dist/workload/codec/media.js';
import { runStudy } from '../support/studies.js';
import { prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

function made(name, args) {
  const path = join(folder.path, name);
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...args.split(' '), name], { cwd: folder.path, stdio: 'pipe' });
  return path;
}

const pattern = (rate) => `-f lavfi -i testsrc2=s=96x64:r=${rate}`;
const X265 = '-c:v libx265 -x265-params log-level=none:pools=none:keyint=8:scenecut=0:bframes=2:b-adapt=0';
/** Keeps the first eight pictures and then every fourth. */
const SLOWING = '-vf select=lt(n\\,8)+not(mod(n\\,4)) -vsync passthrough';
const close = (values) => values.map((value) => expect.closeTo(value, 7));
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Debian's view of a file's frames, in coded order. */
function ffprobeFrames(path) {
  const args = ['-v', 'error', '-show_entries', 'frame=pict_type,pkt_pos,pkt_size', '-of', 'json', path];
  return JSON.parse(execFileSync('ffprobe', args))
    .frames.sort((a, b) => a.pkt_pos - b.pkt_pos)
    .map((frame) => ({ type: frame.pict_type, bytes: Number(frame.pkt_size) }));
}

const run = (request) =>
  runStudy(resolveStudy({ workloads: ['hevc-dec'], deadline: 'period', ...request }), { jobs: 1 });

describe('hevc-dec', () => {
  test.each([
    ['yuv420p', 'mp4', { fidelity: 'exact' }],
    ['yuv420p10le', 'mkv', { fidelity: 'sampled', device: 'rk3399' }],
  ])("runs %s in %s with ffprobe's frames, with %j", async (layout, container, request) => {
    const input = made(`${layout}.${container}`, `${pattern('30000/1001')} -frames:v 12 -pix_fmt ${layout} ${X265}`);
    const { workloads, runs } = await run({ ...request, input, policies: ['performance'] });
    expect(runs[0].frames).toMatchObject(ffprobeFrames(input));
    expect([workloads[0].periodS, workloads[0].periodRangeS]).toEqual([1001 / 30_000, undefined]);
  });

  test.each(['hevc', 'ts'])('starts a .%s file at --start, inside an open GOP, at its constant rate', async (kind) => {
    const input = made(`open-gop.${kind}`, `${pattern(25)} -frames:v 24 ${X265}`);
    const { frames, periodS, periodsS } = await prepare({ extends: 'hevc-dec', start: 10 }, 4, folder.path, input);
    const whole = await prepare('hevc-dec', 14, folder.path, input);
    expect([frames, periodS, periodsS]).toEqual([whole.frames.slice(10), 1 / 25, undefined]);
    await expect(prepare({ extends: 'hevc-dec', start: 24 }, 4, folder.path, input)).rejects.toThrow('ends before');
  });
});

describe('what cannot be run is refused by name', () => {
  const av1 = made('av1.mp4', `${pattern(30)} -frames:v 2 -c:v libaom-av1 -cpu-used 8`);
  const codec2 = made('talk.c2', '-f lavfi -i sine=r=8000:d=1 -c:a libcodec2');
  const unknown = made('unknown.avi', `${pattern(30)} -frames:v 2 -c:v mpeg4`);
  writeFileSync(unknown, readFileSync(unknown, 'latin1').replaceAll('FMP4', 'ZZZZ'), 'latin1');

  test.each([
    ['h263-enc', av1, /av1\.mp4 holds AV1 video.*--workload av1-dec/],
    ['hevc-dec', av1, /av1\.mp4 holds AV1 video.*--workload av1-dec/],
    [{ extends: 'hevc-dec', decoder: { ffmpeg: 'av1' } }, av1, /cannot decode AV1; use the workload av1-dec/],
    ['gsm-dec', codec2, /talk\.c2 holds codec2 audio, which the bundled FFmpeg cannot decode/],
    ['h264-dec', unknown, /unknown\.avi holds ZZZZ video, which the bundled FFmpeg cannot decode/],
    ['hevc-dec', unknown, /needs a file of HEVC video as --input.*unknown\.avi holds ZZZZ/],
    [{ extends: 'hevc-dec', encoder: { ffmpeg: 'libx265' } }, undefined, /--input.*"libx265" makes no progress/],
  ])('%j, case %#', async (workload, input, message) => {
    const error = await prepare(workload, 2, folder.path, input).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  test('an encoder that never returns is stopped', async () => {
    const media = rawMediaOf({ video: { width: 176, height: 144, framesPerSecond: 30 } });
    const rawPath = join(folder.path, 'black.yuv');
    writeFileSync(rawPath, Buffer.alloc(media.frameBytes));
    const encoder = ffmpegEncoder('libx265', { ffmpeg: 'libx265' }, media, 0.2);
    await expect(encoder.encode(rawPath, join(folder.path, 'never.nut'))).rejects.toThrow(
      /"libx265" made no progress for 200 ms and was stopped/,
    );
  });
});

describe('a variable frame rate', () => {
  // At this rate the first frames are too much for a slow clock, and the last are not.
  const RATE = 5000;
  const input = made('slowing.mp4', `${pattern(RATE)} ${SLOWING} -frames:v 14 ${X265}:open-gop=0`);
  const periodsS = Array.from({ length: 14 }, (_, frame) => (frame < 8 ? 1 : 4) / RATE);
  const countedS = periodsS.slice(2);
  const clip = { input, warmupFrames: 2, frames: 12 };
  const byPolicy = ({ runs }) => Object.fromEntries(runs.map((one) => [one.policy, one]));

  test('is that of the frames that run, and --start counts real frames', async () => {
    const prepared = (start, frames) => prepare({ extends: 'hevc-dec', start }, frames, folder.path, input);
    expect((await prepared(0, 14)).periodsS).toEqual(close(periodsS));
    expect((await prepared(7, 3)).periodsS).toEqual(close(periodsS.slice(7, 10)));
    const part = await prepared(9, 3);
    expect([part.periodS, part.periodsS]).toEqual([expect.closeTo(periodsS[9], 9), undefined]);
    expect(part.frames).toEqual(ffprobeFrames(input).slice(9, 12));
  });

  test('gives each frame its own deadline on a machine, which the oracles use', async () => {
    const runs = byPolicy(await run({ ...clip, policies: ['base', 'oracle+dvs', 'yds'] }));
    for (const { frames } of Object.values(runs)) expect(frames.map((one) => one.deadlineS)).toEqual(close(countedS));
    for (const { frames, summary } of [runs['oracle+dvs'], runs.yds]) {
      expect(summary.misses).toBe(runs.base.summary.misses);
      expect(frames.at(-1).timeS).toBeGreaterThan(0.8 * countedS.at(-1));
    }
  });

  test.each([
    ['drop', { machine: 'r10k' }],
    ['drop', { device: 'rk3399' }],
    ['delay', { device: 'rk3399' }],
  ])('under the late rule %s on %j, each frame keeps its own arrival', async (late, target) => {
    const [{ frames, summary }] = (await run({ ...clip, ...target, late, policies: ['powersave'] })).runs;
    let waitS = 0;
    for (const [index, { deadlineS, timeS }] of frames.entries()) {
      expect(deadlineS).toBeCloseTo(countedS[index] - waitS, 9);
      // A core stops a few cycles after the time of a drop.
      if (late === 'drop') expect(timeS).toBeLessThan(1.01 * countedS[index]);
      else waitS = Math.max(waitS + timeS - countedS[index], 0);
    }
    expect(summary.misses).toBeGreaterThan(0);
  });

  test('fills --duration on a device with its own periods', async () => {
    const request = { ...clip, device: 'rk3399', policies: ['performance'], workScale: 0.1 };
    const { runs } = await run({ ...request, duration: `${sum(countedS) + 3 / RATE}s` });
    const expectedS = [...countedS, ...countedS.slice(0, 3)];
    expect(runs[0].frames.map((one) => one.deadlineS)).toEqual(close(expectedS));
    expect(runs[0].summary.device.durationS).toBeCloseTo(sum(expectedS), 7);
  });

  test("keeps its own deadlines when it is given a baseline's", async () => {
    const before = await run({ ...clip, device: 'rk3399', policies: ['yds'] });
    const study = resolveStudy({ ...clip, workloads: ['hevc-dec'], device: 'rk3399', policies: ['yds'] });
    const after = await runStudy(withDeadlinesOf(before, study), { jobs: 1 });
    expect(after.runs[0].summary).toEqual(before.runs[0].summary);
  });

  test('makes the same packets at other times another input', async () => {
    const slower = made('slower.mp4', '-itsscale 2 -i slowing.mp4 -c copy');
    const [one, other] = await Promise.all([input, slower].map((path) => prepare('hevc-dec', 14, folder.path, path)));
    expect(other.frames).toEqual(one.frames);
    expect(other.input.sha256).not.toBe(one.input.sha256);
  });

  test('reaches the log that measure writes', async () => {
    const path = join(folder.path, 'measured.csv');
    await measureFrames({ workload: 'hevc-dec', input, passes: 2 }, path, { jobs: 1 });
    const [header, ...rows] = readFileSync(path, 'utf8').trim().split('\n');
    expect(header).toMatch(/,period_ms$/);
    expect(rows.map((row) => Number(row.split(',').at(-1)) / 1000)).toEqual(close(periodsS));
  });
});
