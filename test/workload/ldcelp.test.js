import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { generateSpeech } from '../../dist/workload/clips/speech.js';

const SAMPLE_RATE_HZ = 8000;
const VECTOR_SAMPLES = 5;
const INDEX_COUNT = 1024;
const MAX_SAMPLE = 32767;
const MIN_SAMPLE = -32768;
/** Two bits a sample give at most 12 dB without working predictors. A NaN in any filter's state gives 0 dB. */
const FLOOR_DB = 13;

const [encoder, decoder] = ['encoder', 'decoder'].map(
  (side) => new WebAssembly.Module(readFileSync(new URL(`../../dist/guests/ldcelp-${side}.wasm`, import.meta.url))),
);
const start = (module) => new WebAssembly.Instance(module).exports;

/** Streams 16-bit words through a guest, `inputWords` a frame. */
function stream(guest, words, inputWords) {
  const input = new Int16Array(guest.memory.buffer, guest.inputPointer(), inputWords);
  const output = [];
  for (let at = 0; at < words.length; at += inputWords) {
    input.set(words.slice(at, at + inputWords));
    output.push(...new Int16Array(guest.memory.buffer, guest.outputPointer(), guest.frame() / 2));
  }
  return output;
}

const encode = (samples) => stream(start(encoder), samples, VECTOR_SAMPLES);

function decode(indices, { hasPostfilter = true } = {}) {
  const guest = start(decoder);
  if (!hasPostfilter) guest.setPostfilter(false);
  return stream(guest, indices, 1);
}

const energy = (samples) => samples.reduce((sum, sample) => sum + sample ** 2, 0);
const decibels = (powerRatio) => 10 * Math.log10(powerRatio);

/** Compares `reference` with the end of `decoded`. */
function snrDb(reference, decoded) {
  const errors = decoded.slice(-reference.length).map((sample, index) => sample - reference[index]);
  return decibels(energy(reference) / energy(errors));
}

const twoSecondsOf = (sampleAt) => Array.from({ length: 2 * SAMPLE_RATE_HZ }, (_, index) => sampleAt(index));
const squareWave = (period) => twoSecondsOf((index) => (index % period < period / 2 ? MAX_SAMPLE : MIN_SAMPLE));

function fullScaleNoise() {
  let state = 1;
  return twoSecondsOf(() => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state >> 16;
  });
}

const format = { sampleRateHz: SAMPLE_RATE_HZ, channels: 1, frameSamples: 3 * SAMPLE_RATE_HZ };
const speech = [...generateSpeech(format, 1).next().value];
/** What is left after a second in which to recover. */
const laterSpeech = speech.slice(SAMPLE_RATE_HZ);
const silence = twoSecondsOf(() => 0);

describe.each([
  ['encoder', encoder, 2, []],
  ['decoder', decoder, 2 * VECTOR_SAMPLES, ['setPostfilter']],
])('the LD-CELP %s', (_, module, frameBytes, extraExports) => {
  it('imports nothing and exports only the guest interface', () => {
    expect(WebAssembly.Module.imports(module)).toEqual([]);
    const names = WebAssembly.Module.exports(module).map(({ name }) => name);
    expect(names.sort()).toEqual(['frame', 'frameType', 'inputPointer', 'memory', 'outputPointer', ...extraExports]);
  });

  it('adapts in the last frame of every four', () => {
    const guest = start(module);
    for (let frame = 0; frame < 400; frame++) {
      expect([guest.frame(), guest.frameType()]).toEqual([frameBytes, frame % 4 === 3 ? 1 : 0]);
    }
  });
});

describe('the LD-CELP round trip', () => {
  it('reproduces speech from 10-bit indices', () => {
    const indices = encode(speech);
    expect(indices.filter((index) => index < 0 || index >= INDEX_COUNT)).toEqual([]);
    expect(snrDb(speech, decode(indices, { hasPostfilter: false }))).toBeGreaterThan(FLOOR_DB);
  });

  it('postfilters by default, which changes the waveform a little and the level hardly at all', () => {
    const indices = encode(speech);
    const [plain, postfiltered] = [decode(indices, { hasPostfilter: false }), decode(indices)];
    expect(snrDb(plain, postfiltered)).toBeGreaterThan(FLOOR_DB);
    expect(snrDb(plain, postfiltered)).toBeLessThan(30);
    expect(Math.abs(decibels(energy(postfiltered) / energy(plain)))).toBeLessThan(0.5);
  });

  it('keeps silence 60 dB below full scale', () => {
    expect(Math.max(...decode(encode(silence)).map(Math.abs))).toBeLessThan(MAX_SAMPLE / 1000);
  });

  it('saturates at full scale instead of wrapping', () => {
    const settled = decode(encode(twoSecondsOf(() => MAX_SAMPLE))).slice(SAMPLE_RATE_HZ);
    expect(Math.max(...settled)).toBe(MAX_SAMPLE);
    expect(Math.min(...settled)).toBeGreaterThan(0);
  });

  it.each([
    ['silence', silence],
    ['speech that stops dead', [...speech, ...silence]],
    ['full-scale noise', fullScaleNoise()],
    ...[2, 6, 18, 80, 2000].map((period) => [`a full-scale square wave of period ${period}`, squareWave(period)]),
  ])('recovers from %s', (_, opening) => {
    const indices = encode([...opening, ...speech]);
    expect(snrDb(laterSpeech, decode(indices, { hasPostfilter: false }))).toBeGreaterThan(FLOOR_DB);
    expect(snrDb(laterSpeech, decode(indices))).toBeGreaterThan(FLOOR_DB);
  });

  it.each([
    ['random indices', fullScaleNoise().map((word) => word & (INDEX_COUNT - 1))],
    ['random words with stray high bits', fullScaleNoise()],
    ['the loudest index, repeated', twoSecondsOf(() => INDEX_COUNT - 1)],
  ])('falls back into step with the encoder after %s', (_, garbage) => {
    expect(snrDb(laterSpeech, decode([...garbage, ...encode(speech)]))).toBeGreaterThan(FLOOR_DB);
  });
});
