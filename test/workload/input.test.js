import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { InputError } from '../../dist/index.js';
import { tone, wavFile } from '../support/wav.js';
import { prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

function saved(name, contents) {
  writeFileSync(join(folder.path, name), contents);
  return join(folder.path, name);
}

test('audio that is already in the right format reaches the codec unchanged, whatever the file is called', async () => {
  const samples = tone(1600);
  const name = '-i é; $(x) %d.wav';
  const { sourcePath, input } = await prepare('gsm-enc', 5, folder.path, saved(name, wavFile(samples, 8000)));
  expect(readFileSync(sourcePath)).toEqual(Buffer.from(samples.buffer, 0, 5 * 160 * 2));
  expect(input).toMatchObject({ kind: 'file', name });
});

test('other audio is converted, and a short file gives its whole frames and no more', async () => {
  const stereo = saved('stereo.wav', wavFile(tone(2 * 4800 + 600), 48_000, 2));
  expect((await prepare('gsm-dec', 50, folder.path, stereo)).frames).toHaveLength(0.1 / 0.02);
});

test('video is scaled, and each of its pictures is used once whatever its rate', async () => {
  const picture = (shade) => Buffer.concat([Buffer.from('FRAME\n'), Buffer.alloc((34 * 18 * 3) / 2, shade)]);
  const movie = Buffer.concat([Buffer.from('YUV4MPEG2 W34 H18 F5:1 C420\n'), ...[60, 90, 120].map(picture)]);
  const { sourcePath, frames } = await prepare('h263-enc', 10, folder.path, saved('slow.y4m', movie));
  const raw = readFileSync(sourcePath);
  const frameBytes = (176 * 144 * 3) / 2;
  expect([frames.length, raw.length]).toEqual([3, 3 * frameBytes]);
  expect([0, 1, 2].map((index) => raw[index * frameBytes])).toEqual([60, 90, 120]);
});

test.each([
  ['h263-dec', 'speech.wav', wavFile(tone(1600), 8000), 'has no video'],
  ['gsm-dec', 'blip.wav', wavFile(tone(100), 8000), 'less than one frame'],
  ['gsm-dec', 'notes.wav', 'not a recording', 'FFmpeg cannot read'],
])('%s refuses %s and names it', async (workload, name, contents, message) => {
  const error = await prepare(workload, 5, folder.path, saved(name, contents)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
  expect(error.message).toContain(name);
});

test("settings that the codec refuses come back in FFmpeg's words", async () => {
  const odd = prepare({ extends: 'h263-enc', video: { width: 100, height: 100 } }, 1, folder.path);
  await expect(odd).rejects.toThrow(/encoder "h263" refuses.*100x100 is not valid/);
});

test.each([
  [
    { extends: 'h263-dec', decoder: { ffmpeg: 'mpeg2video' } },
    'the encoder makes h263, but mpeg2video decodes mpeg2video',
  ],
  [{ extends: 'h263-enc', encoder: { ffmpeg: 'libx246' } }, 'did you mean "libx264"'],
  ['hevc-dec', 'needs a file of HEVC video as --input'],
  [{ extends: 'mp3-dec', audio: { frameSamples: 576 } }, '2.000 times as long as audio.frameSamples'],
])('%j is refused', async (workload, message) => {
  await expect(prepare(workload, 8, folder.path)).rejects.toThrow(message);
});

test("a decoder takes a stream in its own format as it is, with the stream's period", async () => {
  const small = { extends: 'mpeg2-dec', video: { width: 64, height: 48, framesPerSecond: 25 } };
  const made = await prepare(small, 7, folder.path);
  const { input, frames, periodS } = await prepare('mpeg2-dec', 50, folder.path, made.sourcePath);
  expect([input.kind, frames, periodS]).toEqual(['stream', made.frames, 1 / 25]);
  expect((await prepare('h263-dec', 50, folder.path, made.sourcePath)).input.kind).toBe('file');
});
