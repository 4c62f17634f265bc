// Needs Debian's ffmpeg, codec2-examples and python3-imageio.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { listBuiltIns, resolveStudy } from '../../dist/index.js';
import { traceWorkload } from '../../dist/workload/trace.js';
import { framewatt } from '../support/cli.js';
import { MOVIE, SPEECH } from '../support/recordings.js';
import { runStudy } from '../support/studies.js';
import { CODEC_WORKLOADS, cacheDirectory, prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

const manifests = listBuiltIns('workloads');
const isVideo = (name) => 'video' in manifests.find((manifest) => manifest.name === name);

function converted(source, args, name) {
  const path = join(folder.path, name);
  execFileSync('ffmpeg', ['-v', 'error', '-y', '-i', source, ...args.split(' '), path], {
    cwd: folder.path,
    stdio: 'pipe',
  });
  return path;
}

/** Debian's view of a file's frames, in coded order. */
function ffprobeFrames(path, options = []) {
  const args = ['-v', 'error', ...options, '-show_entries', 'frame=pict_type,pkt_pos,pkt_size', '-of', 'json', path];
  const { frames } = JSON.parse(execFileSync('ffprobe', args, { maxBuffer: 1 << 26 }));
  return frames
    .sort((a, b) => a.pkt_pos - b.pkt_pos)
    .map((frame) => ({ type: frame.pict_type ?? 'audio', bytes: Number(frame.pkt_size) }));
}

/** Runs the measured codec, and returns the operations of each frame that it reported. */
async function tracedFrames(workload) {
  const frames = [];
  let words = 0;
  const onOps = (ops) => {
    words += ops.length;
  };
  const onFrame = () => {
    frames.push(words / 4);
    words = 0;
  };
  await traceWorkload(workload, { cacheDirectory, onOps, onFrame });
  return frames;
}

async function expectRuns(workload, count) {
  const operations = await tracedFrames(workload);
  expect(operations).toHaveLength(count);
  expect(Math.min(...operations)).toBeGreaterThan(1000);
}

describe.each(CODEC_WORKLOADS.filter((name) => !name.startsWith('ldcelp')))('%s', (name) => {
  test.each(['generated', 'recorded'])("on %s media has the frames that Debian's ffprobe finds", async (media) => {
    const count = name.endsWith('1080p') ? 4 : 14;
    const input = media === 'recorded' ? (isVideo(name) ? MOVIE : SPEECH) : undefined;
    const workload = await prepare(name, count, folder.path, input);
    const probed = ffprobeFrames(
      join(dirname(workload.sourcePath), 'stream'),
      name.startsWith('gsm') ? ['-f', 'gsm'] : [],
    );
    expect(workload.frames).toEqual(probed.slice(0, count));
    // Audio encoders add frames of padding, and a copied stream has packets to spare.
    if (isVideo(name) && workload.input.kind !== 'stream') expect(probed).toHaveLength(count);
    await expectRuns(workload, count);
  });
});

test.each(['ldcelp-enc', 'ldcelp-dec'])('%s runs on recorded speech', async (name) => {
  await expectRuns(await prepare(name, 400, folder.path, SPEECH), 400);
});

describe('a stream that is already in the format is decoded as it is', () => {
  const SMALL = '-an -frames:v 20 -s 176x144 -pix_fmt yuv420p';

  test.each([
    ['h264-dec', 'bare.h264', SMALL],
    ['h264-dec', 'odd.mkv', '-an -frames:v 20 -s 211x117'],
    ['mpeg2-dec', 'broadcast.ts', `${SMALL} -c:v mpeg2video -bf 2`],
    ['h263-dec', 'phone.3gp', `${SMALL} -c:v h263`],
    ['mjpeg-dec', 'camera.avi', `${SMALL} -c:v mjpeg -pix_fmt yuvj422p`],
    ['vp9-dec', 'hidden-frames.webm', `${SMALL} -c:v libvpx-vp9 -auto-alt-ref 1 -pass 2`],
  ])('%s, %s', async (name, file, args) => {
    if (args.includes('-pass 2')) converted(MOVIE, args.replace('-pass 2', '-pass 1'), file);
    const path = converted(MOVIE, args, file);
    const workload = await prepare(name, 100, folder.path, path);
    expect([workload.input.kind, workload.periodS]).toEqual(['stream', 1 / 20]);
    expect(workload.frames.map(({ type }) => type)).toEqual(ffprobeFrames(path).map(({ type }) => type));
    await expectRuns(workload, 20);
  });

  test.each([
    ['mp3-dec', 'song.mp3', '-ar 48000 -ac 2', 1152 / 48_000],
    ['aac-dec', 'song.m4a', '-ar 32000', 1024 / 32_000],
    ['opus-dec', 'call.opus', '-ar 48000 -ac 2', 0.02],
    ['flac-dec', 'song.flac', '-ar 48000 -sample_fmt s32', 4608 / 48_000],
    ['gsm-dec', 'call.gsm', '-c:a libgsm', 0.02],
    ['g723-dec', 'call.tco', '-c:a g723_1 -f g723_1', 0.03],
  ])('%s, %s', async (name, file, args, periodS) => {
    const path = converted(SPEECH, args, file);
    const workload = await prepare(name, 20, folder.path, path);
    expect([workload.input.kind, workload.periodS]).toEqual(['stream', periodS]);
    const sizes = execFileSync('ffprobe', ['-v', 'error', '-show_entries', 'packet=size,flags', '-of', 'json', path]);
    expect(workload.frames.map(({ bytes }) => bytes)).toEqual(
      JSON.parse(sizes)
        .packets.filter(({ flags }) => !flags.includes('D'))
        .slice(0, 20)
        .map(({ size }) => Number(size)),
    );
    await expectRuns(workload, 20);
  });
});

describe('media as people have it', () => {
  const run = (workload, file, frames) =>
    framewatt(
      ['run', '--workload', workload, '--input', file, '--frames', `${frames}`, '--policy', 'base', '--out', '.'],
      folder.path,
    );

  test.each([
    ['24-bit', '-c:a pcm_s24le'],
    ['float', '-c:a pcm_f32le'],
    ['stereo', '-af pan=stereo|c0=c0|c1=c0'],
  ])('a %s WAV file gives the codec the samples of the plain one', async (name, args) => {
    const rawOf = async (path) => readFileSync((await prepare('gsm-enc', 50, folder.path, path)).sourcePath);
    expect(await rawOf(converted(SPEECH, args, `${name}.wav`))).toEqual(await rawOf(SPEECH));
  });

  test('an odd size, a variable frame rate, an awkward name and too few frames', async () => {
    const name = '-café clip.mkv';
    converted(
      MOVIE,
      '-an -vf select=not(mod(n\\,3))+not(mod(n\\,7)),scale=211:117 -vsync vfr -frames:v 6 -c:v ffv1',
      name,
    );
    const { status, stdout } = await run('h263-enc,mjpeg-dec', name, 100);
    expect(status).toBe(0);
    expect(stdout).toContain(`6 frames of ${name}, converted`);
    expect(stdout.match(/it gave 6 of the 100 frames/g)).toHaveLength(2);
  });

  test("a film's sound feeds a speech codec, and a silent film is refused", async () => {
    expect((await run('g723-dec', MOVIE, 3)).status).toBe(0);
    const { status, stderr } = await run('g723-dec', converted(MOVIE, '-an -frames:v 2 -c copy', 'silent.mp4'), 3);
    expect(status).toBe(2);
    expect(stderr).toContain('silent.mp4 has no audio');
  });
});

describe('--start', () => {
  const framesOf = async (workload, input, start) =>
    (await prepare({ extends: workload, start }, 3, folder.path, input)).frames;

  test('begins a copied stream at that very frame, by frames or by time', async () => {
    const clip = converted(
      MOVIE,
      '-an -s 160x96 -pix_fmt yuv420p -frames:v 40 -g 10 -bf 0 -sc_threshold 0',
      'gops.mp4',
    );
    const expected = ffprobeFrames(clip).slice(23, 26);
    expect(await framesOf('h264-dec', clip, 23)).toEqual(expected);
    expect(await framesOf('h264-dec', clip, '1.15s')).toEqual(expected);
    await expect(framesOf('h264-dec', clip, '1min')).rejects.toThrow(/ends before the start at 1min/);
  });

  test('begins converted media at that very sample, and a generated clip at that frame', async () => {
    const rawOf = async (input, start, frames) =>
      readFileSync((await prepare({ extends: 'gsm-enc', start }, frames, folder.path, input)).sourcePath);
    for (const input of [SPEECH, undefined])
      expect(await rawOf(input, 50, 2)).toEqual((await rawOf(input, 0, 52)).subarray(50 * 320));
  });
});

test('a sampled run of a real clip, in windows, is within 3% of an exact one, and the same on any number of threads', async () => {
  const clip = converted(MOVIE, '-an -s 640x360 -pix_fmt yuv420p -frames:v 16', 'windows.mp4');
  const runOf = async (fidelity, jobs) => {
    const request = {
      workloads: ['h264-dec'],
      input: clip,
      machine: 'cortex-a55',
      policies: ['base'],
      deadline: 'period',
    };
    return (await runStudy(resolveStudy({ ...request, fidelity }), { jobs, cache: false })).runs[0];
  };
  const [exact, one, two] = await Promise.all([runOf('exact', 1), runOf('sampled', 1), runOf('sampled', 2)]);
  expect(two).toEqual(one);
  expect(one.estimate.simulatedShare).toBeLessThan(one.estimate.learntFrames / 16);
  expect(Math.abs(one.summary.cycles / exact.summary.cycles - 1)).toBeLessThan(0.03);
});
