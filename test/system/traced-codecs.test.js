import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { loadProgram } from '../../dist/guest/load-program.js';
import { Tracer } from '../../dist/guest/tracer.js';
import { measuredCodecOf } from '../../dist/workload/codec/codecs.js';
import { traceWorkload } from '../../dist/workload/trace.js';
import { unpackOps } from '../support/ops.js';
import { CODEC_WORKLOADS, cacheDirectory, prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

test.each(CODEC_WORKLOADS)('%s writes the same bytes traced as untraced', async (name) => {
  const { manifest, sourcePath, frames } = await prepare(name, 3, folder.path);
  const codec = measuredCodecOf(manifest);
  const [plainPath, tracedPath] = ['plain', 'traced'].map((file) => join(folder.path, file));
  await codec.run(sourcePath, plainPath);

  const traced = [];
  let words = 0;
  const tracer = new Tracer(loadProgram(codec.modulePath, { cacheDirectory }), (ops) => {
    words += ops.length;
  });
  const onPacket = (bytes) => {
    traced.push({ bytes, hasOps: words > 0 });
    words = 0;
  };
  await codec.run(sourcePath, tracedPath, { tracer, watch: (call) => tracer.trace(call), onPacket });

  expect(traced.slice(0, 3)).toEqual(
    frames.map(({ bytes }) => ({ bytes: manifest.decoder ? undefined : bytes, hasOps: true })),
  );
  expect(readFileSync(plainPath).length).toBeGreaterThan(4);
  expect(readFileSync(tracedPath).equals(readFileSync(plainPath))).toBe(true);
});

test.each([
  ['mpeg2-dec', 'IPBBPBB', 1 / 30],
  ['h263-enc', 'IPPPPPPPPPPPI', 0.04],
  ['mp3-dec', 'aaa', 1152 / 44_100],
  ['gsm-dec', 'aaa', 0.02],
  ['ldcelp-dec', 'pppapppa', 625e-6],
])('%s has the frame types %s in coded order, and its period', async (name, types, periodS) => {
  const workload = await prepare(name, types.length, folder.path);
  expect(workload.frames.map(({ type }) => type[0]).join('')).toBe(types);
  expect(workload.periodS).toBe(periodS);
});

test('every run sees the same operations and addresses, whatever ran before it', async () => {
  const workload = await prepare('h263-dec', 3, folder.path);
  const digest = async () => {
    const hash = createHash('sha256');
    await traceWorkload(workload, { cacheDirectory, onOps: (ops) => hash.update(ops), onFrame() {} });
    return hash.digest('hex');
  };
  const first = await digest();
  await traceWorkload(await prepare('mp3-dec', 2, folder.path), { cacheDirectory, onOps() {}, onFrame() {} });
  expect(await digest()).toBe(first);
});

test('long copies that FFmpeg hands to the host appear as loads and stores', async () => {
  let copiedBytes = 0;
  const onOps = (ops) => {
    for (const { kind, codeAddress, bytes } of unpackOps(ops))
      if (kind === 'store' && codeAddress === 0) copiedBytes += bytes;
  };
  // This encoder copies the picture into its packet, row by row.
  const wide = { extends: 'h263-enc', encoder: { ffmpeg: 'rawvideo' }, video: { width: 1024, height: 16 } };
  await traceWorkload(await prepare(wide, 1, folder.path), { cacheDirectory, onOps, onFrame() {} });
  expect(copiedBytes).toBe(1024 * 16 * 1.5);
});
