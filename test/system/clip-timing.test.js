// Needs Debian's ffmpeg, which makes the clips and whose ffprobe is the reference.

import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { measureFrames, resolveStudy } from '../../dist/index.js';
import { describeWorkload } from '../../dist/study/jobs/gather.js';
import { traceWorkload } from '../../dist/workload/trace.js';
import { runStudy } from '../support/studies.js';
import { cacheDirectory, prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const pathOf = (name) => join(folder.path, name);

function made(name, args) {
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...args.split(' '), name], { cwd: folder.path, stdio: 'pipe' });
  return pathOf(name);
}

function joined(name, ...paths) {
  writeFileSync(pathOf(name), Buffer.concat(paths.map((path) => readFileSync(path))));
  return pathOf(name);
}

function ffprobe(path, section, entries) {
  const args = ['-v', 'fatal', '-show_entries', `${section}=${entries}`, '-of', 'json', path];
  return JSON.parse(execFileSync('ffprobe', args))[`${section}s`];
}

const shownBytes = (path) =>
  ffprobe(path, 'packet', 'size,flags').flatMap(({ size, flags }) => (flags.includes('D') ? [] : Number(size)));
const bytesOf = ({ frames }) => frames.map(({ bytes }) => bytes);
const periodsOf = ({ frames, periodS, periodsS }) => periodsS ?? frames.map(() => periodS);
const close = (values) => values.map((value) => expect.closeTo(value, 4));
const repeated = (count, value) => new Array(count).fill(value);
const prepared = (workload, path, settings, frames = 100) =>
  prepare({ extends: workload, ...settings }, frames, folder.path, path);

async function operationsOf(workload) {
  const counts = [0];
  const onOps = (ops) => counts.push(counts.pop() + ops.length / 4);
  await traceWorkload(workload, { cacheDirectory, onOps, onFrame: () => counts.push(0) });
  return counts.slice(0, -1);
}

const PATTERN = '-f lavfi -i testsrc2=s=64x48:r=25';
const X264 = '-c:v libx264 -g 8 -sc_threshold 0 -bf 2 -b_strategy 0';
const TONE = '-f lavfi -i sine=d=0.5:r=48000';
const clip = made('clip.mp4', `${PATTERN} -frames:v 20 ${X264}`);
const av1 = made('av1.mp4', `${PATTERN} -frames:v 12 -c:v libaom-av1 -cpu-used 8 -g 8`);

describe('an audio packet lasts as long as its samples', () => {
  test('where the sample rate changes, and a start is found by those times', async () => {
    const parts = [16_000, 48_000].map((rateHz) => made(`${rateHz}.aac`, `${TONE} -ar ${rateHz}`));
    const [slow, fast] = parts.map((path) => shownBytes(path).length);
    const path = joined('both.aac', ...parts);
    const expectedS = [...repeated(slow, 1024 / 16_000), ...repeated(fast, 1024 / 48_000)];
    expect(periodsOf(await prepared('aac-dec', path))).toEqual(close(expectedS));
    const later = await prepared('aac-dec', path, { start: `${slow * 64 + 64}ms` });
    expect(bytesOf(later)).toEqual(shownBytes(path).slice(slow + 3));
  });

  test('where blocks differ in length', async () => {
    const path = made('clicks.ogg', '-f lavfi -i aevalsrc=lt(mod(t\\,0.2)\\,0.002):d=0.5:s=48000');
    const periodsS = periodsOf(await prepared('aac-dec', path, { decoder: { ffmpeg: 'vorbis' } }));
    const expectedS = ffprobe(path, 'frame', 'nb_samples').map((frame) => frame.nb_samples / 48_000);
    expect(new Set(expectedS).size).toBeGreaterThan(2);
    expect(periodsS).toEqual(close(expectedS.with(-1, Math.max(expectedS.at(-1), 128 / 48_000))));
  });

  test('and one that only primes the decoder has no period', async () => {
    const path = made('primed.m4a', TONE);
    const workload = await prepared('aac-dec', path);
    expect([bytesOf(workload), workload.hiddenPackets, workload.periodsS]).toEqual([shownBytes(path), [0], undefined]);
  });
});

describe('in MPEG-TS', () => {
  test('a pause stays where it is, across a wrap of the clock', async () => {
    const pause = '-vf setpts=PTS+gte(N\\,8)*12/TB -vsync passthrough -output_ts_offset 95438';
    const path = made('pause.ts', `${PATTERN} -frames:v 14 ${pause} ${X264}`);
    expect(periodsOf(await prepared('h264-dec', path))).toEqual(close(repeated(14, 0.04).with(7, 12.04)));
  });

  test('a step back and a marked step are closed, and a long gap gets advice that works', async () => {
    const part = (name, options) => made(name, `-i clip.mp4 -c copy -output_ts_offset ${options}`);
    const marked = part('marked.ts', '900 -mpegts_flags initial_discontinuity');
    const input = joined('spliced.ts', part('late.ts', 500), part('early.ts', 0), marked, part('last.ts', 1000));
    const { periodsS, reading } = await prepared('h264-dec', input);
    expect(periodsS).toEqual(close(repeated(80, 0.04).with(59, 100 - 19 * 0.04)));
    expect(reading.periodWarnings).toEqual([expect.stringMatching(/frame 59 is followed by a pause.*--start/)]);
    const after = await prepared('h264-dec', input, { start: 60 });
    expect([periodsOf(after), after.reading.periodWarnings]).toEqual([close(repeated(20, 0.04)), []]);
  });

  test('converted video starts at that very picture', async () => {
    const path = made('whole.ts', '-i clip.mp4 -c copy');
    const rawOf = async (start, frames) =>
      readFileSync((await prepared('h263-enc', path, { start }, frames)).sourcePath);
    expect((await rawOf(0, 13)).indexOf(await rawOf(11, 2))).toBe(11 * 176 * 144 * 1.5);
  });
});

describe.each([
  ['h264-dec', clip, [false]],
  ['av1-dec', av1, [false, true]],
])('under %s', (workload, input, ways) => {
  test('the frames after a start are those of a whole run, with their operations', async () => {
    const [whole, later] = [await prepared(workload, input, {}, 12), await prepared(workload, input, { start: 10 }, 2)];
    expect(later.frames).toEqual(whole.frames.slice(10));
    const wholeOperations = (await operationsOf(whole)).slice(10);
    // The decoder's first frames allocate its buffers.
    for (const [at, count] of (await operationsOf(later)).entries())
      expect(Math.abs(count / wholeOperations[at] - 1)).toBeLessThan(0.2);
  });

  test.each(ways)('measure leaves out what an edit list hides, with bundled %s', async (bundled) => {
    const path = made(`trimmed-${workload}.mp4`, `-ss 0.19 -i ${input} -c copy`);
    const log = await measureFrames({ workload, input: path, passes: 2, bundled }, pathOf('frames.csv'), { jobs: 1 });
    expect([bytesOf(log), log.isNative, log.workload.periodS]).toEqual([shownBytes(path), !bundled, 0.04]);
    expect(log.workload.reading).toContain('hides 5 packets');
  });
});

test.each([
  [
    'a start before intra refresh has rebuilt the picture',
    'refresh.ts',
    '-r 25 -frames:v 30 -g 10 -bf 0 -intra-refresh 1',
    21,
    21,
  ],
  ['a late start, which is reached by a seek', 'long.mkv', '-r 1 -frames:v 80 -g 8', '70s', 70],
])('%s is at that very frame', async (_, name, options, start, frame) => {
  const path = made(name, `${PATTERN} -c:v libx264 ${options}`);
  expect(bytesOf(await prepared('h264-dec', path, { start }, 3))).toEqual(shownBytes(path).slice(frame, frame + 3));
});

test("a player's track is taken and named, and the advice for another works", async () => {
  const input = made(
    'three.mkv',
    '-i clip.mp4 -i av1.mp4 -map 0 -map 0 -map 1 -c copy -disposition 0 -disposition:1 default',
  );
  const { reading } = await prepared('h264-dec', input, {}, 1);
  expect(reading).toMatchObject({ track: 1, notes: [expect.stringMatching(/takes track 1 .*--track .* 0 \(H\.264/)] });
  const { message } = await prepared('av1-dec', input).catch((error) => error);
  const track = Number(/give --track (\d+)/.exec(message)[1]);
  expect(bytesOf(await prepared('av1-dec', input, { input, track }))).toEqual(shownBytes(av1));
});

test('a stream with no rate gets a warning, whose advice gives the period and ends it', async () => {
  const x265 = '-c:v libx265 -x265-params log-level=none:pools=none';
  const stated = await prepared('hevc-dec', made('stated.hevc', `${PATTERN} -frames:v 3 ${x265}`));
  expect([stated.periodS, stated.reading.periodWarnings]).toEqual([0.04, []]);
  const input = made('bare.hevc', `${PATTERN} -frames:v 3 ${x265}:vui-timing-info=0`);
  const { warnings } = describeWorkload(await prepared('hevc-dec', input));
  const [, period] = /--period (\w+fps)/.exec(warnings.join());
  const request = { workloads: ['hevc-dec'], input, period, deadline: 'period', policies: ['base'] };
  const [workload] = (await runStudy(resolveStudy(request), { jobs: 1 })).workloads;
  expect([workload.periodS, workload.deadlineS, workload.warnings]).toEqual([1 / 60, 1 / 60, undefined]);
});
