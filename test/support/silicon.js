/** What was measured on real cores, and the kernels that hold the presets against it. docs/cores.md has the sources. */

import { Annotator } from '../../dist/core/annotator.js';
import { OpKind, OpWord, packHeader } from '../../dist/core/ops.js';
import { Pipeline } from '../../dist/core/pipeline.js';
import { Clock } from '../../dist/machine/clock.js';
import { allResources } from '../../dist/machine/resources.js';
import { runCore } from './core.js';
import { seededRandom } from './random-program.js';

/** Speed in a cycle against the Cortex-A53: the mean over the plain C kernels that checkasm timed on each. */
export const SPEEDS_OVER_A53 = { 'cortex-a55': 1.01, 'cortex-a72': 1.79, 'cortex-a76': 2.38 };

/** sbc-bench's nanoseconds a load, by level and then by the KiB that the chase goes through. */
export const MEASURED_CHASES = [
  {
    board: 'ROCK Pi 4C',
    machine: { extends: 'cortex-a53' },
    mhz: 1413,
    levels: {
      L1: { 16: 2.124, 32: 2.128 },
      L2: { 64: 17.57, 128: 18.01, 256: 20.38 },
      memory: { 4096: 181.7, 16384: 183.8 },
    },
  },
  {
    board: 'ROCK Pi 4C',
    machine: { extends: 'cortex-a72' },
    mhz: 1798,
    levels: {
      L1: { 16: 2.225 },
      L2: { 64: 10.47, 128: 11.12, 256: 16.23, 512: 16.18 },
      memory: { 4096: 172, 16384: 195.1 },
    },
  },
  {
    board: 'ROCK 5B',
    machine: { extends: 'cortex-a55' },
    mhz: 1828,
    levels: {
      L1: { 16: 1.103, 32: 1.108 },
      L2: { 64: 10.41 },
      L3: { 256: 15.41, 512: 15.86, 1024: 16.08 },
      memory: { 16384: 115.9 },
    },
  },
  {
    board: 'ROCK 5B',
    machine: { extends: 'cortex-a76' },
    mhz: 2348,
    levels: {
      L1: { 16: 1.704, 64: 1.705 },
      L2: { 128: 5.112, 256: 7.059 },
      L3: { 1024: 18.06, 2048: 20.78 },
      memory: { 16384: 118.5 },
    },
  },
  {
    // No value of the preset comes from this board. Its L3 is smaller, and its kernel has larger pages.
    board: 'Raspberry Pi 5',
    machine: { extends: 'cortex-a76', l3: { sizeKiB: 2048, ways: 16 }, tlb: { pageKiB: 16 } },
    mhz: 2400,
    levels: {
      L1: { 16: 1.667, 64: 1.669 },
      L2: { 128: 5.105, 256: 5.053 },
      L3: { 1024: 17.22 },
      memory: { 16384: 103.3, 65536: 115.9 },
    },
  },
];

const TIMED_LOADS = 4096;

/** The cycles a load of a warm chase through a power of two of KiB. As sbc-bench does, it counts with the bits reversed. */
export function chaseCycles(machine, kib, frequencyHz = new Clock(machine.clock).maxHz) {
  const lineBits = Math.log2((kib * 1024) / machine.lineBytes);
  const loads = (count) => {
    const ops = new Int32Array(count * OpWord.Count);
    for (let load = 0; load < count; load++) {
      let line = 0;
      for (let bit = 0; bit < lineBits; bit++) line = (line << 1) | ((load >> bit) & 1);
      ops.set([packHeader(OpKind.Load, 1, 1, 8), 1, 0x100, line * machine.lineBytes], load * OpWord.Count);
    }
    return ops;
  };
  const annotator = new Annotator(machine);
  annotator.annotate(loads(2 ** lineBits));
  const pipeline = new Pipeline(machine);
  pipeline.startFrame({ configuration: allResources(machine), frequencyHz });
  pipeline.run(annotator.annotate(loads(TIMED_LOADS)));
  return pipeline.finishFrame().cycles / TIMED_LOADS;
}

/** What a misprediction adds to a loop that loads a random byte and branches on it, as in bench/silicon/kernels.c. */
export function mispredictionCycles(machine) {
  const random = seededRandom(1);
  const loop = (isTaken) =>
    Array.from({ length: 4000 }, () => {
      const skips = isTaken();
      return [
        { kind: 'load', codeAddress: 0x100, sources: [1], destination: 2, address: 0, bytes: 1 },
        { kind: 'branch', codeAddress: 0x104, sources: [2], address: skips ? 0x10c : 0x108 },
        ...(skips ? [] : [{ kind: 'intAlu', codeAddress: 0x108, sources: [] }]),
        { kind: 'intAlu', codeAddress: 0x10c, sources: [1], destination: 1 },
        { kind: 'branch', codeAddress: 0x110, sources: [1], address: 0x100 },
      ];
    }).flat();
  const [, steady, unsteady] = runCore([loop(() => true), loop(() => true), loop(() => random() < 0.5)], { machine });
  return (unsteady.cycles - steady.cycles) / unsteady.activity[0].mispredictions;
}
