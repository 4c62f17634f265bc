// Needs Debian's ffmpeg, libgsm-tools, codec2-examples and python3-imageio.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { loadProgram } from '../../dist/guest/load-program.js';
import { Tracer } from '../../dist/guest/tracer.js';
import { measuredCodecOf } from '../../dist/workload/codecs.js';
import { framewatt } from '../support/cli.js';
import { cacheDirectory, prepare, scratchFolder } from '../support/workloads.js';

const SPEECH = '/usr/share/codec2/wav/hts1a.wav';
const MOVIE = '/usr/lib/python3/dist-packages/imageio/resources/images/cockatoo.mp4';

const folder = scratchFolder();
afterAll(folder.remove);

async function tracedOutput(name, frames) {
  const { manifest, codecInputPath } = await prepare(name, frames, folder.path, SPEECH);
  const codec = measuredCodecOf(manifest);
  const tracer = new Tracer(loadProgram(codec.modulePath, cacheDirectory), () => {});
  await codec.run(codecInputPath, join(folder.path, 'output'), { tracer, onFrame() {} });
  return readFileSync(join(folder.path, 'output'));
}

test('gsm-enc and gsm-dec, traced, give the bytes of toast and untoast for a real recording', async () => {
  const samples = execFileSync('ffmpeg', ['-v', 'error', '-i', SPEECH, '-f', 's16le', '-']).subarray(0, 100 * 320);
  const encoded = execFileSync('toast', ['-l', '-c'], { input: samples });
  expect(encoded).toHaveLength(100 * 33);
  expect(await tracedOutput('gsm-enc', 100)).toEqual(encoded);
  expect(await tracedOutput('gsm-dec', 100)).toEqual(execFileSync('untoast', ['-l', '-c'], { input: encoded }));
});

test.each(['h263-enc', 'h263-dec', 'mpeg2-enc', 'mpeg2-dec'])(
  "%s has the frames that Debian's ffprobe finds in its stream",
  async (name) => {
    const { codecInputPath, frames } = await prepare(name, 15, folder.path, MOVIE);
    const args = ['-v', 'error', '-show_frames', '-of', 'json', join(dirname(codecInputPath), 'stream')];
    const probed = JSON.parse(execFileSync('ffprobe', args)).frames.sort((a, b) => a.pkt_pos - b.pkt_pos);
    expect(frames).toEqual(probed.map((frame) => ({ type: frame.pict_type, bytes: Number(frame.pkt_size) })));
    expect(frames).toHaveLength(15);
  },
);

test.each([
  ['gsm-enc,gsm-dec,mp3-dec', SPEECH],
  ['h263-enc,h263-dec,mpeg2-enc,mpeg2-dec', MOVIE],
])('%s run on %s', async (workloads, input) => {
  const args = [
    'run',
    '--workload',
    workloads,
    '--input',
    input,
    '--frames',
    '4',
    '--policy',
    'base,intra+dvs',
    '--out',
    '.',
  ];
  const { status, stdout } = await framewatt(args, folder.path);
  expect(status).toBe(0);
  expect(stdout).not.toContain('generated');
  const { runs } = JSON.parse(readFileSync(join(folder.path, 'results.json')));
  expect(runs.map(({ summary }) => summary.frames)).toEqual(new Array(2 * workloads.split(',').length).fill(4));
});
