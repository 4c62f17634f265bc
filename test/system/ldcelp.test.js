// Needs Debian's codec2-examples.

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';

const VECTOR_SAMPLES = 5;
const RECORDINGS = ['hts', 'kristoff', 'forig', 'morig', 'mmt1', 'cq_ref', 'vk5qi', 'big_dog'];
/**
 * Two bits a sample give at most 12 dB on a signal that cannot be predicted, so a codec above this floor is gaining
 * from its predictors. G.728 itself gets roughly 15 to 20 dB.
 */
const PLAIN_FLOOR_DB = 14;
/** The postfilter reshapes the spectrum on purpose, which counts as noise here. A wrong level or delay costs more. */
const POSTFILTERED_FLOOR_DB = 12;
/** The predictors gain least on this recording, so it is held only to about that 12 dB. */
const HARDEST_RECORDING = ['ve9qrp_10s', 12, 11];

function instantiate(name) {
  const bytes = readFileSync(new URL(`../../dist/guests/${name}.wasm`, import.meta.url));
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
}

/** Streams 16-bit words through a guest, which takes `inputWords` a frame and gives `outputWords`. */
function stream(guest, words, inputWords, outputWords) {
  const input = new Int16Array(guest.memory.buffer, guest.inputPointer(), inputWords);
  const output = new Int16Array(guest.memory.buffer, guest.outputPointer(), outputWords);
  const result = new Int16Array((words.length / inputWords) * outputWords);
  for (let frame = 0; frame * inputWords < words.length; frame++) {
    input.set(words.subarray(frame * inputWords, (frame + 1) * inputWords));
    guest.frame();
    result.set(output, frame * outputWords);
  }
  return result;
}

function roundTripSnrDb(samples, hasPostfilter) {
  const indices = stream(instantiate('ldcelp-encoder'), samples, VECTOR_SAMPLES, 1);
  const decoder = instantiate('ldcelp-decoder');
  decoder.setPostfilter(hasPostfilter);
  const decoded = stream(decoder, indices, 1, VECTOR_SAMPLES);
  const signal = samples.reduce((sum, sample) => sum + sample ** 2, 0);
  const noise = samples.reduce((sum, sample, index) => sum + (sample - decoded[index]) ** 2, 0);
  return 10 * Math.log10(signal / noise);
}

function readRecording(name) {
  const bytes = readFileSync(`/usr/share/codec2/raw/${name}.raw`);
  const vectorCount = Math.floor(bytes.length / 2 / VECTOR_SAMPLES);
  return Int16Array.from({ length: vectorCount * VECTOR_SAMPLES }, (_, index) => bytes.readInt16LE(2 * index));
}

const cases = [...RECORDINGS.map((name) => [name, PLAIN_FLOOR_DB, POSTFILTERED_FLOOR_DB]), HARDEST_RECORDING];

describe.each(cases)('the LD-CELP round trip of the recording %s', (name, plainFloorDb, postfilteredFloorDb) => {
  it(`keeps the noise ${plainFloorDb} dB down without the postfilter`, () => {
    expect(roundTripSnrDb(readRecording(name), false)).toBeGreaterThan(plainFloorDb);
  });

  it(`keeps the noise ${postfilteredFloorDb} dB down with the postfilter`, () => {
    expect(roundTripSnrDb(readRecording(name), true)).toBeGreaterThan(postfilteredFloorDb);
  });
});
