import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';

const LINE_BYTES = 64;
const LARGEST_CACHE_BYTES = 4 * 2 ** 20;

const compile = (name) =>
  new WebAssembly.Module(readFileSync(new URL(`../../dist/guests/${name}.wasm`, import.meta.url)));
const start = (name) => new WebAssembly.Instance(compile(name)).exports;

it.each(['rotate-4k', 'pointer-chase', 'phases'])('%s imports nothing and stays within 32 to 80 MB', (name) => {
  expect(WebAssembly.Module.imports(compile(name))).toEqual([]);
  const { memory, frame } = start(name);
  const bytes = memory.buffer.byteLength;
  expect(bytes).toBeGreaterThanOrEqual(32 * 2 ** 20);
  expect(bytes).toBeLessThan(80e6);
  frame(0);
  expect(memory.buffer.byteLength).toBe(bytes);
});

describe('rotate-4k', () => {
  const WIDTH = 3840;
  const HEIGHT = 2160;
  const STRIPS = 72;
  /** Half a pixel to the nearest sample, and what 16 bits of fraction lose across the picture. */
  const TOLERANCE_PIXELS = 0.5 + (WIDTH + HEIGHT) / 2 / 2 ** 17;

  const guest = start('rotate-4k');
  const source = new Int32Array(guest.memory.buffer, guest.sourcePointer(), WIDTH * HEIGHT);
  const output = new Int32Array(guest.memory.buffer, guest.outputPointer(), WIDTH * HEIGHT);
  const wrappedDistance = (difference, size) => Math.abs(difference - size * Math.round(difference / size));

  function drawStripAlone(index) {
    output.fill(-1);
    const sum = guest.frame(index);
    const pixels = [];
    for (let at = 0; at < output.length; at++) if (output[at] >= 0) pixels.push(output[at]);
    return { sum, pixels };
  }

  it('numbers the pixels of its source', () => {
    expect(source.findIndex((pixel, at) => pixel !== at)).toBe(-1);
  });

  it.each([0, 31, 94])('fills picture %i with the nearest samples of the rotated source', (picture) => {
    output.fill(-1);
    for (let strip = 0; strip < STRIPS; strip++) guest.frame(picture * STRIPS + strip);
    expect(output.includes(-1)).toBe(false);

    const angle = 1.2 + 0.15 * Math.sin(0.05 * picture);
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    let worstPixels = 0;
    for (let at = 0; at < output.length; at++) {
      const right = (at % WIDTH) - WIDTH / 2;
      const down = Math.floor(at / WIDTH) - HEIGHT / 2;
      const errorX = WIDTH / 2 + right * cosine - down * sine - (output[at] % WIDTH);
      const errorY = HEIGHT / 2 + right * sine + down * cosine - Math.floor(output[at] / WIDTH);
      worstPixels = Math.max(worstPixels, wrappedDistance(errorX, WIDTH), wrappedDistance(errorY, HEIGHT));
    }
    expect(worstPixels).toBeLessThan(TOLERANCE_PIXELS);
  });

  it.each([0, 2300, 2 ** 31 - 1])('sums strip %i, which reads more than a cache holds', (index) => {
    const { sum, pixels } = drawStripAlone(index);
    expect(pixels.length).toBe((WIDTH * HEIGHT) / STRIPS);
    expect(sum).toBe(pixels.reduce((total, pixel) => (total + pixel) | 0, 0));
    const lines = new Set(pixels.map((pixel) => Math.floor((4 * pixel) / LINE_BYTES)));
    expect(lines.size * LINE_BYTES).toBeGreaterThan(LARGEST_CACHE_BYTES);
  });
});

describe('pointer-chase', () => {
  const NODE_COUNT = 2 ** 19;
  const NODES_PER_FRAME = 20_000;

  const guest = start('pointer-chase');
  const words = new Int32Array(guest.memory.buffer);
  const first = guest.nodesPointer();
  const nextOf = (node) => words[node / 4];
  const valueAt = (node) => words[node / 4 + 1];

  it('links every line of 32 MB into one cycle, with no stride to predict', () => {
    const visits = new Uint8Array(NODE_COUNT);
    let node = first;
    let repeatedStrides = 0;
    for (let step = 0; step < NODE_COUNT; step++) {
      visits[(node - first) / LINE_BYTES]++;
      const next = nextOf(node);
      if (nextOf(next) - next === next - node) repeatedStrides++;
      node = next;
    }
    expect(first % LINE_BYTES).toBe(0);
    expect(node).toBe(first);
    expect(visits.findIndex((count) => count !== 1)).toBe(-1);
    expect(repeatedStrides).toBeLessThan(10);
  });

  it('carries on from frame to frame, round the cycle and beyond', () => {
    let node = first;
    for (let index = 0; index * NODES_PER_FRAME < 1.5 * NODE_COUNT; index++) {
      let checksum = index;
      for (let step = 0; step < NODES_PER_FRAME; step++, node = nextOf(node)) {
        checksum = (Math.imul(checksum, 31) + valueAt(node)) | 0;
      }
      expect(guest.frame(index)).toBe(checksum);
    }
  });
});

describe('phases', () => {
  const LOOK_UPS = 3 * 2 ** 16;
  const SLOT_BITS = 22;
  const BLOCKS = 480;
  const BLOCK_SAMPLES = 1024;
  const { fround } = Math;

  const scramble = (value) => Math.imul(value ^ (value >>> 16), 0x9e3779b9);

  function lookUps(index) {
    let sum = 0;
    for (let i = 0; i < LOOK_UPS; i++) {
      const hash = scramble(scramble(scramble(Math.imul(index, LOOK_UPS) + i)));
      const entry = BigInt(hash >>> (32 - SLOT_BITS)) * 0x9e3779b97f4a7n;
      const [low, high] = [entry, entry >> 32n].map((half) => Number(BigInt.asIntN(32, half)));
      sum = (sum + scramble(scramble(low ^ hash) + high)) | 0;
    }
    return sum;
  }

  /** A symmetric filter, given from its centre outwards, with every product and sum rounded to 32 bits. */
  const filter = (samples, taps) =>
    Array.from({ length: samples.length - 6 }, (_, at) =>
      taps.reduce((sum, tap, reach) => {
        const pair = reach === 0 ? samples[at + 3] : samples[at + 3 - reach] + samples[at + 3 + reach];
        return fround(sum + fround(tap * pair));
      }, 0),
    );

  function filteredEnergy(seed) {
    let random = seed;
    let energy = 0;
    for (let block = 0; block < BLOCKS; block++) {
      const noise = Array.from({ length: BLOCK_SAMPLES + 12 }, () => {
        random = (Math.imul(random, 1664525) + 1013904223) | 0;
        return random >> 16;
      });
      const smoothed = filter(noise, [20, 15, 6, 1]).map((sum) => sum >> 6);
      const passed = filter(smoothed, [0.75, -0.21875, -0.125, -0.03125]);
      energy = fround(energy + passed.reduce((sum, sample) => fround(sum + fround(sample * sample)), 0));
    }
    return energy;
  }

  const guest = start('phases');

  it.each([1, 2 ** 31 - 1])('matches a model of both phases in frame %i', (index) => {
    const found = lookUps(index);
    const [energyBits] = new Int32Array(Float32Array.of(filteredEnergy(found)).buffer);
    expect(guest.frame(index)).toBe(found ^ energyBits);
  });
});
