// Needs Debian's clang, lld, wasi-libc, libclang-rt-dev-wasm32, ffmpeg and codec2-examples.

import { execSync } from 'node:child_process';
import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { packagePath } from '../../dist/base/package-path.js';
import { generateVideo } from '../../dist/workload/clips/video.js';
import { traceWorkload } from '../../dist/workload/trace.js';
import { framewatt } from '../support/cli.js';
import { unpackOps } from '../support/ops.js';
import { prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const inFolder = (name) => join(folder.path, name);
const shell = (line) => execSync(line, { cwd: folder.path });
symlinkSync(packagePath('node_modules'), inFolder('node_modules'));

/** Linking without -O keeps clang from running wasm-opt, which would inline the functions. */
function built(file, source, linkFlags) {
  writeFileSync(inFolder(file), source);
  shell(
    `clang --target=wasm32-wasi -O2 -c ${file} -o built.o && clang --target=wasm32-wasi built.o ${linkFlags} -o built.wasm`,
  );
  return {
    name: 'mine',
    kind: 'wasm',
    module: inFolder('built.wasm'),
    frameFunction: 'frame',
    frames: 3,
    period: '20ms',
  };
}

test.each(['', ',--strip-all'])(
  'constructors run once, and not in the frames, when linked with --no-entry%s',
  async (flag) => {
    const source = `static volatile int runs, table[999];
    __attribute__((constructor)) static void fill(void) { for (int i = 0; i < 999; i++) table[i] = i; runs++; }
    __attribute__((export_name("frame"))) int frame(int index) { return runs; }`;
    const manifest = built('library.c', source, `-nostartfiles -Wl,--no-entry${flag}`);
    const workload = await prepare({ ...manifest, frameTypes: { 1: 'once' } }, undefined, folder.path);
    expect(workload.frames.map(({ type }) => type)).toEqual(['once', 'once', 'once']);
    const kinds = [];
    await traceWorkload(
      workload,
      { onOps: (ops) => kinds.push(...unpackOps(ops).map(({ kind }) => kind)), onFrame() {} },
      1,
    );
    expect(kinds).toEqual(['load', 'return']);
  },
);

test.each(['', '-Wl,--no-demangle'])(
  'a C++ method reads raw audio from --input and reports it, when linked %s',
  async (flag) => {
    const source = `#include <stdio.h>
    extern "C" __attribute__((import_module("framewatt"), import_name("report"))) void report(int type, int bytes);
    namespace lib { struct Meter { FILE *file; bool next(); }; }
    __attribute__((noinline)) bool lib::Meter::next() {
      short samples[160];
      if (fread(samples, 2, 160, file) < 160) return false;
      report(samples[0] < 0 ? 'N' : 'P', samples[0] < 0 ? -samples[0] : samples[0]);
      return true;
    }
    int main() { lib::Meter meter{fopen("in.raw", "rb")}; while (meter.next()) {} }`;
    shell('ffmpeg -v error -y -f s16le -ar 8000 -i /usr/share/codec2/raw/hts1a.raw -t 0.5 speech.wav');
    const audio = { clip: 'speech', sampleRateHz: 8000, channels: 1, frameSamples: 160 };
    const manifest = {
      ...built('meter.cpp', source, flag),
      frameFunction: 'Meter::next',
      audio,
      inputAs: 'in.raw',
      endResult: 0,
      frames: 99,
    };
    const { frames } = await prepare(manifest, undefined, folder.path, inFolder('speech.wav'));
    const raw = readFileSync('/usr/share/codec2/raw/hts1a.raw');
    const firstSamples = Array.from({ length: 25 }, (_, frame) => raw.readInt16LE(320 * frame));
    expect(frames).toEqual(firstSamples.map((sample) => ({ type: sample < 0 ? 'N' : 'P', bytes: Math.abs(sample) })));
  },
);

// The examples are taken from the manual, so that the manual cannot go stale.
const manual = readFileSync(packagePath('docs/own-codecs.md'), 'utf8');
const blockWith = (text) => [...manual.matchAll(/```\w+\n([^`]*)```/g)].find(([, block]) => block.includes(text))[1];

function manifestWith(text, settings) {
  const manifest = JSON.parse(blockWith(text));
  return { ...manifest, module: inFolder(manifest.module), driver: inFolder(manifest.driver), ...settings };
}

async function run(manifest, flags = [], env = {}) {
  writeFileSync(inFolder('mine.json'), JSON.stringify(manifest));
  const args = [
    'run',
    '--workload',
    'mine.json',
    '--policy',
    'base',
    '--deadline',
    'period',
    '--jobs',
    '1',
    '--out',
    'out',
  ];
  const outcome = await framewatt([...args, ...flags], folder.path, env);
  return {
    ...outcome,
    run: outcome.status === 0 && JSON.parse(readFileSync(inFolder('out/results.json'), 'utf8')).runs[0],
  };
}

test("the manual's wasm-bindgen package gives the sizes that it gives untraced", async () => {
  const video = { width: 64, height: 48, framesPerSecond: 30 };
  copyFileSync(packagePath('workloads/examples/lz4-driver.mjs'), inFolder('lz4-driver.mjs'));
  expect(readFileSync(inFolder('lz4-driver.mjs'), 'utf8')).toContain(blockWith("from 'lz4-wasm-nodejs'"));
  const { frames } = await prepare(manifestWith('lz4-driver.mjs"', { video }), 3, folder.path);
  const clip = generateVideo(video, 1);
  const { compress } = createRequire(import.meta.url)('lz4-wasm-nodejs');
  expect(frames).toEqual([0, 1, 2].map(() => ({ type: 'frame', bytes: compress(clip.next().value).length })));
});

test("the manual's Emscripten package decodes VP9", async () => {
  writeFileSync(inFolder('vp9-driver.mjs'), blockWith('import createDecoder'));
  shell('ffmpeg -v error -y -f lavfi -i testsrc2=s=64x48 -frames:v 3 -c:v libvpx-vp9 clip.webm');
  const [key, ...others] = (await run(manifestWith('vp9-driver.mjs"'), ['--input', 'clip.webm'])).run.frames;
  expect(others).toHaveLength(2);
  for (const { instructions } of others) expect(instructions).toBeLessThan(key.instructions);
  expect(key.instructions).toBeGreaterThan(64 * 48 * 10);
});

test('an edit to a file that a driver imports reaches the next run, in spite of the cache', async () => {
  const manifest = manifestWith('lz4-driver.mjs"', { driver: inFolder('zeros.cjs'), frames: 1 });
  writeFileSync(
    manifest.driver,
    "const lz4 = require('lz4-wasm-nodejs'); module.exports = () => () => { lz4.compress(new Uint8Array(require('./size.json'))); };",
  );
  const instructionsAt = async (size) => {
    writeFileSync(inFolder('size.json'), `${size}`);
    return (await run(manifest)).run.frames[0].instructions;
  };
  expect(await instructionsAt(1000)).toBeLessThan(await instructionsAt(9000));
});

test('a driver that is stuck in its own code is stopped', async () => {
  writeFileSync(inFolder('stuck.cjs'), 'module.exports = () => { for (;;); };');
  const manifest = manifestWith('lz4-driver.mjs"', { driver: inFolder('stuck.cjs'), frames: 1 });
  const { status, stderr } = await run(manifest, [], { FRAMEWATT_PART_TIMEOUT_S: '1' });
  expect(status).toBe(3);
  expect(stderr).toContain('the driver of lz4 has not returned after 1 s');
});
