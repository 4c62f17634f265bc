import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { generateMusic } from '../../dist/workload/clips/music.js';
import { cosine, sine } from '../../dist/workload/clips/sine.js';
import { generateSpeech } from '../../dist/workload/clips/speech.js';
import { generateVideo } from '../../dist/workload/clips/video.js';

const SEEDS = [0, 1, 2, 3];
const SMALL_PICTURE = { width: 96, height: 72 };
const TELEPHONE = { sampleRateHz: 8000, channels: 1, frameSamples: 160 };
const STEREO = { sampleRateHz: 32000, channels: 2, frameSamples: 160 };

const take = (frames, count) => Array.from({ length: count }, () => frames.next().value.slice());
const join = (frames) => frames.flatMap((frame) => [...frame]);
const digest = (frames) => createHash('sha256').update(join(frames).join()).digest('hex').slice(0, 16);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rms = (values) => Math.sqrt(meanProduct(values, values));
const share = (items, isCounted) => items.filter(isCounted).length / items.length;
const meanDifference = (a, b) => a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) / a.length;

function meanProduct(a, b) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum / a.length;
}

const correlation = (a, b) => meanProduct(a, b) / (rms(a) * rms(b));

describe.each([
  ['video', generateVideo, SMALL_PICTURE, '7e1caa61d75dfa11'],
  ['speech', generateSpeech, TELEPHONE, '7f4620b84e3f7630'],
  ['music', generateMusic, STEREO, '51c04d44e2816055'],
])('the %s clip', (_name, generate, format, digestOfSeed1) => {
  const digestOf = (seed) => digest(take(generate(format, seed), 30));

  it('has the same bytes for a seed, on every run and every engine', () => {
    expect([digestOf(1), digestOf(1)]).toEqual([digestOfSeed1, digestOfSeed1]);
  });

  it('has other bytes for other seeds', () => {
    expect(new Set([0, 1, 2, 2 ** 32 + 1].map(digestOf)).size).toBe(4);
  });
});

describe('portable arithmetic', () => {
  it('is all that the generators use', () => {
    const directory = new URL('../../src/workload/clips/', import.meta.url);
    const source = readdirSync(directory).map((name) => readFileSync(new URL(name, directory), 'utf8'));
    expect(source.join('\n').match(/Math\.(?!sqrt|floor|round|abs|min|max|imul)\w+| \*\* /g)).toBeNull();
  });

  it('gives an accurate sine and cosine', () => {
    for (let turns = -2; turns < 2; turns += 0.013) {
      expect(sine(turns)).toBeCloseTo(Math.sin(2 * Math.PI * turns), 6);
      expect(cosine(turns)).toBeCloseTo(Math.cos(2 * Math.PI * turns), 6);
    }
  });
});

describe('video', () => {
  const { width, height } = SMALL_PICTURE;
  const lumaOf = (frame) => frame.subarray(0, width * height);

  /** A cut is a change far larger than the changes on either side of it. */
  function findCuts(frames) {
    const changes = frames.map((frame, i) => (i === 0 ? 0 : meanDifference(frame, frames[i - 1])));
    return [...changes.keys()].filter((i) => changes[i] > 1.7 * Math.max(changes[i - 1], changes[i + 1]));
  }

  const BLOCK_PIXELS = 8;

  function blockError(frame, earlier, corner, displacement) {
    let error = 0;
    for (let row = corner; row < corner + BLOCK_PIXELS * width; row += width) {
      for (let i = row; i < row + BLOCK_PIXELS; i++) error += Math.abs(frame[i] - earlier[i + displacement]);
    }
    return error;
  }

  /** A full motion search for each block away from the border. */
  function matchBlocks(frame, earlier, rangePixels) {
    const offsets = Array.from({ length: 2 * rangePixels + 1 }, (_, i) => i - rangePixels);
    const displacements = offsets.flatMap((dy) => offsets.map((dx) => dy * width + dx));
    const matches = [];
    for (let y = BLOCK_PIXELS; y < height - BLOCK_PIXELS; y += BLOCK_PIXELS) {
      for (let x = BLOCK_PIXELS; x < width - BLOCK_PIXELS; x += BLOCK_PIXELS) {
        const errors = displacements.map((displacement) => blockError(frame, earlier, y * width + x, displacement));
        const error = Math.min(...errors);
        matches.push({ error, displacement: displacements[errors.indexOf(error)] });
      }
    }
    return matches;
  }

  it.each([
    [16, 16],
    [18, 50],
    [1920, 1080],
  ])('fills a %ix%i frame with legal levels', (width, height) => {
    const frame = generateVideo({ width, height }, 1).next().value;
    expect(frame.length).toBe(width * height * 1.5);
    expect(frame.every((level) => level >= 16 && level <= 235)).toBe(true);
  });

  it.each([
    [15, 16],
    [16, 0],
    [16, Number.NaN],
  ])('refuses a %dx%d picture', (width, height) => {
    expect(() => generateVideo({ width, height }, 1).next()).toThrow(/even width and height/);
  });

  it.each(SEEDS)('cuts first between frames 14 and 22, then every 15 to 45 frames (seed %i)', (seed) => {
    const cuts = findCuts(take(generateVideo(SMALL_PICTURE, seed), 120));
    expect(cuts.length).toBeGreaterThanOrEqual(3);
    expect(cuts[0]).toBeGreaterThanOrEqual(14);
    expect(cuts[0]).toBeLessThanOrEqual(22);
    const lengths = cuts.slice(1).map((cut, i) => cut - cuts[i]);
    expect(lengths.filter((length) => length < 15 || length > 45)).toEqual([]);
  });

  it.each(SEEDS)('has motion that a search finds, in several directions (seed %i)', (seed) => {
    const frames = take(generateVideo(SMALL_PICTURE, seed), 9);
    const [still, moved] = [0, 6].map((rangePixels) => matchBlocks(frames[8], frames[0], rangePixels));
    const meanError = (matches) => mean(matches.map(({ error }) => error));
    expect(meanError(moved)).toBeLessThan(0.6 * meanError(still));
    expect(new Set(moved.map(({ displacement }) => displacement)).size).toBeGreaterThan(4);
  });

  it.each(SEEDS)('has smooth areas, edges and colour (seed %i)', (seed) => {
    const [frame] = take(generateVideo(SMALL_PICTURE, seed), 1);
    const steps = [...lumaOf(frame).subarray(1)].map((level, i) => Math.abs(level - frame[i]));
    expect(share(steps, (step) => step <= 3)).toBeGreaterThan(0.2);
    expect(share(steps, (step) => step >= 20)).toBeGreaterThan(0.01);
    expect(rms([...frame.subarray(width * height)].map((level) => level - 128))).toBeGreaterThan(4);
  });

  it('shows the same scene at twice the resolution', () => {
    const [small] = take(generateVideo(SMALL_PICTURE, 1), 1);
    const [large] = take(generateVideo({ width: 2 * width, height: 2 * height }, 1), 1);
    const reduced = lumaOf(small).map((_, i) => {
      const corner = 4 * width * Math.floor(i / width) + 2 * (i % width);
      return mean([0, 1, 2 * width, 2 * width + 1].map((offset) => large[corner + offset]));
    });
    expect(meanDifference(reduced, small)).toBeLessThan(5);
  });
});

describe.each([
  ['speech', generateSpeech],
  ['music', generateMusic],
])('%s framing', (_name, generate) => {
  it('does not change the samples', () => {
    const inShortFrames = take(generate({ ...STEREO, frameSamples: 7 }, 1), 1152);
    const inLongFrames = take(generate({ ...STEREO, frameSamples: 1152 }, 1), 7);
    expect(inLongFrames[0].length).toBe(2 * 1152);
    expect(digest(inShortFrames)).toBe(digest(inLongFrames));
  });

  it.each([8000, 11025, 48000])('starts with sound and keeps clear of full scale at %i Hz', (sampleRateHz) => {
    const frames = take(generate({ sampleRateHz, channels: 2, frameSamples: Math.round(sampleRateHz / 50) }, 1), 50);
    expect(rms(frames[0])).toBeGreaterThan(500);
    expect(frames.every((frame) => frame.every((sample) => Math.abs(sample) < 29000))).toBe(true);
  });

  it.each([{ sampleRateHz: 0 }, { channels: 0 }, { frameSamples: 1.5 }])('refuses %o', (fault) => {
    expect(() => generate({ ...STEREO, ...fault }, 1).next()).toThrow(Object.keys(fault)[0]);
  });
});

describe('speech', () => {
  const frameSamples = 320;
  const pitchLags = Array.from({ length: 81 }, (_, i) => 30 + i);

  function classify(frame) {
    if (rms(frame) < 100) return 'quiet';
    const periodicity = Math.max(...pitchLags.map((lag) => correlation(frame.subarray(lag), frame.subarray(0, -lag))));
    if (periodicity > 0.6) return 'periodic';
    return periodicity < 0.35 ? 'noisy' : 'mixed';
  }

  it.each(SEEDS)('starts voiced, then has periodic, noisy and quiet frames (seed %i)', (seed) => {
    const frames = take(generateSpeech({ ...TELEPHONE, frameSamples }, seed), 100);
    const kinds = frames.map(classify);
    expect(kinds[0]).toBe('periodic');
    expect(share(kinds, (kind) => kind === 'periodic')).toBeGreaterThan(0.3);
    expect(share(kinds, (kind) => kind === 'noisy')).toBeGreaterThan(0.04);
    expect(share(kinds, (kind) => kind === 'quiet')).toBeGreaterThan(0.04);
    expect(Math.min(...frames.map(rms)), 'room noise').toBeGreaterThan(8);
  });
});

describe.each(SEEDS)('music (seed %i)', (seed) => {
  const channelOf = (samples, channel) => samples.filter((_, i) => i % 2 === channel);
  const threeSeconds = () => take(generateMusic(STEREO, seed), 600);

  it('has transients: treble that leaps by 10 dB within 10 ms', () => {
    const treble = threeSeconds().map((frame) => rms([...frame.subarray(2)].map((sample, i) => sample - frame[i])));
    const leaps = treble.map((level, i) => level > 3.2 * treble[i - 2]);
    expect(leaps.filter((isLeap, i) => isLeap && !leaps[i - 1]).length).toBeGreaterThanOrEqual(4);
  });

  it('has channels that are related but not alike', () => {
    const samples = join(threeSeconds());
    const likeness = correlation(channelOf(samples, 0), channelOf(samples, 1));
    expect(likeness).toBeGreaterThan(0.4);
    expect(likeness).toBeLessThan(0.97);
  });
});
