// Needs Debian's ffmpeg, whose encoders make the clips and whose ffprobe is the reference.

import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { InputError } from '../../dist/index.js';
import { Av1Headers } from '../../dist/workload/module/av1/headers.js';
import { framewatt } from '../support/cli.js';
import { prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

function ffmpeg(args, name) {
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...args.split(' ').filter(Boolean), name], {
    cwd: folder.path,
    stdio: 'pipe',
  });
  return join(folder.path, name);
}
const encoded = (name, options = '', frames = 20) =>
  ffmpeg(`-f lavfi -i testsrc2=s=96x64:r=25 -frames:v ${frames} -c:v libaom-av1 -cpu-used 8 -g 8 ${options}`, name);

function ffprobe(path, section, entry) {
  const args = ['-v', 'error', '-show_entries', `${section}=${entry}`, '-of', 'json', path];
  return JSON.parse(execFileSync('ffprobe', args))[`${section}s`].map((row) => row[entry]);
}

function ffprobeFrames(path) {
  const sizes = ffprobe(path, 'packet', 'size');
  return ffprobe(path, 'frame', 'pict_type').map((type, index) => ({ type, bytes: Number(sizes[index]) }));
}

const clip = encoded('clip.mp4');
const prepared = (path, settings) => prepare({ extends: 'av1-dec', ...settings }, undefined, folder.path, path);

test.each(['mp4', 'webm'])('the types and sizes of a clip in %s are those of ffprobe', async (container) => {
  const path = ffmpeg('-i clip.mp4 -c copy', `copy.${container}`);
  const { frames, periodS, periodsS } = await prepared(path);
  expect(frames).toEqual(ffprobeFrames(path));
  expect(frames.filter(({ type }) => type === 'I')).toHaveLength(3);
  expect([periodS, periodsS]).toEqual([0.04, undefined]);
});

test.each([
  [
    'intra frames that a later packet shows',
    '-c:v libsvtav1 -preset 12 -svtav1-params irefresh-type=1:hierarchical-levels=3',
  ],
  ['switch frames', '-c:v librav1e -speed 10 -rav1e-params low_latency=true:switch_frame_interval=4'],
  ['a decoder model and frame numbers', '-aom-params timing-info=model:error-resilient=1'],
  ['screen content', '-aom-params tune-content=screen:enable-order-hint=0:timing-info=constant'],
])('the headers of a stream with %s give the types of ffprobe', (_, options) => {
  const path = encoded('other.ivf', options);
  const [file, headers, types] = [readFileSync(path), new Av1Headers(), []];
  for (let at = 32; at < file.length; at += 12 + file.readUInt32LE(at))
    types.push(headers.read(file.subarray(at + 12, at + 12 + file.readUInt32LE(at))));
  expect(types).toEqual(ffprobe(path, 'frame', 'pict_type'));
  expect(headers.sequence).toMatchObject({ profile: 0, isHighBitDepth: false, isMonochrome: false });
});

test('a start is at that very frame, and a variable rate gives each frame its period', async () => {
  expect((await prepared(clip, { start: 10, frames: 3 })).frames).toEqual(ffprobeFrames(clip).slice(10, 13));
  const uneven = encoded('uneven.mkv', '-vf setpts=N*(N+1)/2/25/TB -vsync passthrough', 5);
  const { periodsS } = await prepared(uneven, { frames: 4 });
  expect(periodsS.map((periodS) => Math.round(periodS * 1000))).toEqual([40, 80, 120, 160]);
});

function damaged() {
  const bytes = readFileSync(encoded('damaged.ivf', '', 2));
  // This overwrites the second packet, after the file's header and the two packets' own.
  writeFileSync(join(folder.path, 'damaged.ivf'), bytes.fill(0x32, 32 + 12 + bytes.readUInt32LE(32) + 12));
  return join(folder.path, 'damaged.ivf');
}

test.each([
  ['needs a file of AV1 video as --input', () => undefined],
  ['holds H.264', () => encoded('h264.mp4', '-c:v libx264', 1)],
  ['more than 8 bits', () => encoded('deep.mp4', '-pix_fmt yuv420p10le', 1)],
  ['is not 4:2:0', () => encoded('full.ivf', '-pix_fmt yuv444p', 1)],
  ['in frame 1: dav1d made no picture', damaged],
])('a refusal says "%s"', async (message, make) => {
  const error = await prepared(make()).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test('a sampled run on a device is within 10% of the exact one', async () => {
  const energyAt = async (fidelity) => {
    const line = `run --workload av1-dec --input clip.mp4 --frames 12 --device rk3399 --policy performance --jobs 1 --fidelity ${fidelity}`;
    expect((await framewatt([...line.split(' '), '--out', fidelity], folder.path)).status).toBe(0);
    const [run] = JSON.parse(readFileSync(join(folder.path, fidelity, 'results.json'), 'utf8')).runs;
    expect('estimate' in run).toBe(fidelity === 'sampled');
    return run.summary.energyJ;
  };
  expect(Math.abs((await energyAt('sampled')) / (await energyAt('exact')) - 1)).toBeLessThan(0.1);
});
