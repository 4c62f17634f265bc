// Needs Debian's ffmpeg, libgsm-tools and codec2-examples.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { loadProgram } from '../../dist/guest/load-program.js';
import { Tracer } from '../../dist/guest/tracer.js';
import { measuredCodecOf } from '../../dist/workload/codec/codecs.js';
import { SPEECH } from '../support/recordings.js';
import { cacheDirectory, prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

async function tracedOutput(name, frames) {
  const { manifest, sourcePath } = await prepare(name, frames, folder.path, SPEECH);
  const codec = measuredCodecOf(manifest);
  const tracer = new Tracer(loadProgram(codec.modulePath, { cacheDirectory }), () => {});
  await codec.run(sourcePath, join(folder.path, 'output'), {
    tracer,
    watch: (call) => tracer.trace(call),
    onPacket() {},
  });
  return readFileSync(join(folder.path, 'output'));
}

test('gsm-enc and gsm-dec, traced, give the bytes of toast and untoast for a real recording', async () => {
  const samples = execFileSync('ffmpeg', ['-v', 'error', '-i', SPEECH, '-f', 's16le', '-']).subarray(0, 100 * 320);
  const encoded = execFileSync('toast', ['-l', '-c'], { input: samples });
  expect(encoded).toHaveLength(100 * 33);
  expect(await tracedOutput('gsm-enc', 100)).toEqual(encoded);
  expect(await tracedOutput('gsm-dec', 100)).toEqual(execFileSync('untoast', ['-l', '-c'], { input: encoded }));
});
