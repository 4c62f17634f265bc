// Needs Debian's libgsm-tools and codec2-examples.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';

const FRAME_SAMPLES = 160;
const FRAME_BYTES = 33;
const SYNTHETIC_SAMPLES = 200 * FRAME_SAMPLES;
const MAX_SAMPLE = 32767;
const MIN_SAMPLE = -32768;
const RECORDINGS = ['hts', 'kristoff', 'forig', 'morig', 'mmt1', 'cq_ref', 'vk5qi', 've9qrp'];

const encoder = new WebAssembly.Module(readFileSync(new URL('../../dist/guests/gsm-encoder.wasm', import.meta.url)));

function encodeWithGuest(samples) {
  const { memory, inputPointer, outputPointer, frame } = new WebAssembly.Instance(encoder).exports;
  const input = new Int16Array(memory.buffer, inputPointer(), FRAME_SAMPLES);
  const frames = [];
  for (let start = 0; start < samples.length; start += FRAME_SAMPLES) {
    input.set(samples.subarray(start, start + FRAME_SAMPLES));
    frames.push(Buffer.from(memory.buffer, outputPointer(), frame()).toString('hex'));
  }
  return frames;
}

function encodeWithToast(samples) {
  const stream = execFileSync('toast', ['-l', '-c'], { input: samples });
  return Array.from({ length: samples.length / FRAME_SAMPLES }, (_, index) =>
    stream.toString('hex', index * FRAME_BYTES, (index + 1) * FRAME_BYTES),
  );
}

function expectBitExact(samples) {
  expect(samples.length).toBeGreaterThan(0);
  expect(encodeWithGuest(samples)).toEqual(encodeWithToast(samples));
}

function readRecording(name) {
  const bytes = readFileSync(`/usr/share/codec2/raw/${name}.raw`);
  const frameCount = Math.floor(bytes.length / 2 / FRAME_SAMPLES);
  return Int16Array.from({ length: frameCount * FRAME_SAMPLES }, (_, index) => bytes.readInt16LE(2 * index));
}

const synthesise = (sampleAt) => Int16Array.from({ length: SYNTHETIC_SAMPLES }, (_, index) => sampleAt(index));
const clip = (sample) => Math.max(MIN_SAMPLE, Math.min(MAX_SAMPLE, sample));

function fullScaleNoise() {
  let state = 1;
  return synthesise(() => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state >> 16;
  });
}

describe('the GSM 06.10 encoder', () => {
  it('imports nothing and exports only the guest interface', () => {
    expect(WebAssembly.Module.imports(encoder)).toEqual([]);
    const names = WebAssembly.Module.exports(encoder).map(({ name }) => name);
    expect(names.sort()).toEqual(['frame', 'inputPointer', 'memory', 'outputPointer']);
  });

  it.each(RECORDINGS)('matches toast on the recording %s', (name) => {
    expectBitExact(readRecording(name));
  });

  it('matches toast on overdriven speech', () => {
    expectBitExact(readRecording('hts').map((sample) => clip(sample * 30)));
  });

  it.each([0, 4, 8, 12])('matches toast on noise %i bits below full scale', (bits) => {
    expectBitExact(fullScaleNoise().map((sample) => sample >> bits));
  });

  it('matches toast on noise that takes only the extreme values', () => {
    expectBitExact(fullScaleNoise().map((sample) => (sample < 0 ? MIN_SAMPLE : MAX_SAMPLE)));
  });

  it.each([2, 4, 6, 18, 80, 114, 320, 2000, 24000])(
    'matches toast on a full-scale square wave of period %i',
    (period) => {
      expectBitExact(synthesise((index) => (index % period < period / 2 ? MAX_SAMPLE : MIN_SAMPLE)));
    },
  );

  it('matches toast on a full-scale sweep', () => {
    expectBitExact(synthesise((index) => MAX_SAMPLE * Math.sin((Math.PI * index * index) / (2 * SYNTHETIC_SAMPLES))));
  });

  it('matches toast on silence', () => {
    expectBitExact(synthesise(() => 0));
  });
});
