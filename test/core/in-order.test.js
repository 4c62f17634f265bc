import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Annotator } from '../../dist/core/annotator.js';
import { Pipeline } from '../../dist/core/pipeline.js';
import { Policy } from '../../dist/policy/policy.js';
import { disagreement, machineWith, runCore, runReference } from '../support/core.js';
import { chain, cyclesPerIteration, independent, load, repeat, store } from '../support/kernels.js';
import { packOps } from '../support/ops.js';
import { randomProgram } from '../support/random-program.js';

const a53 = machineWith({ extends: 'cortex-a53' });
const a55 = machineWith({ extends: 'cortex-a55' });
const vector = (makeOp) => () => ({ ...makeOp(), isVector: true });
const use = (register) => ({ kind: 'intAlu', sources: [register], destination: 3 });

describe.each([
  ['core', runCore],
  ['reference model', runReference],
])('the in-order %s', (_, run) => {
  const cost = (makeOps, machine = a53, rest = {}) =>
    cyclesPerIteration(makeOps, { run, machine, iterations: 240, ...rest });

  test('issues two independent operations a cycle, one of a chain, and one to each single unit', () => {
    const kernels = [
      independent('intAlu'),
      chain('intAlu'),
      chain('intMultiply'),
      independent('intMultiply'),
      () => load(0),
    ];
    expect(kernels.map((kernel) => cost(kernel))).toEqual([0.5, 1, 3, 1, 1]);
  });

  test('lets nothing pass a stalled operation', () => {
    const others = new Array(4).fill({ kind: 'intAlu', destination: 4 });
    // The use waits for the third cycle, and it, the four others and the next load then take three cycles in pairs.
    expect(cost(() => [load(0), use(2), ...others])).toBe(5);
    expect(cost(() => [load(0), ...others, use(2)])).toBe(3);
  });

  test('pairs a load with a store only where each has a unit', () => {
    const pair = () => [load(0), store(64)];
    expect([cost(pair), cost(pair, a55)]).toEqual([2, 1]);
  });

  test('has a result sooner as an address on the A55', () => {
    const chase = () => load(0, { sources: [2] });
    expect([cost(chase), cost(chase, a55), cost(() => [load(0), use(2)], a55)]).toEqual([3, 2, 3]);
  });

  test('takes two cycles of an FPU or of the load unit for a vector, and runs integer vectors on the FPUs', () => {
    const kernels = [
      independent('float'),
      vector(independent('float')),
      vector(independent('intAlu')),
      vector(chain('intAlu')),
    ];
    expect([...kernels, () => load(0, { bytes: 16 })].map((kernel) => cost(kernel))).toEqual([0.5, 1, 1, 2, 2]);
  });

  test('overlaps as many misses as it has MSHRs, unless each is used at once', () => {
    const machine = { ...a53, prefetcher: undefined };
    const missing = (index) => load((index * 64) % 65_536);
    const options = { iterations: 1024 };
    expect(cost(missing, machine, options)).toBeCloseTo(26 / 4, 1);
    expect(cost((index) => [missing(index), use(2)], machine, options)).toBe(26);
  });

  test('a mispredicted branch takes the published 9 cycles', () => {
    // With no BTB or indirect predictor, every indirect jump is mispredicted.
    const machine = { ...a53, predictor: { counters: 4, returnStackEntries: 1 } };
    expect(cost(() => ({ kind: 'indirectJump', address: 0x100 }), machine)).toBe(9);
  });
});

test('a frame that outlasts a move of the origin takes the cycles that arithmetic says', () => {
  const machine = { ...a53, latencyCycles: { ...a53.latencyCycles, intDivide: 1000 } };
  const [annotator, pipeline] = [new Annotator(machine), new Pipeline(machine)];
  const cyclesOf = (chunks) => {
    pipeline.startFrame({ configuration: { windowEntries: 8, alus: 2, fpus: 2 }, frequencyHz: 1e9 });
    for (let chunk = 0; chunk < chunks; chunk++)
      pipeline.run(annotator.annotate(packOps(repeat(1000, chain('intDivide')))));
    return pipeline.finishFrame().cycles;
  };
  cyclesOf(1);
  expect(cyclesOf(40) - cyclesOf(1)).toBe(39e6);
});

test.each(['inter', 'intra', 'in-order', 'runahead'])(
  '%s is refused, naming a machine that has its hardware',
  (policy) => {
    expect(() => new Policy(policy, a53)).toThrow(/cortex-a53 has no .*; use --machine (r10k|p6)/);
  },
);

describe('the core is within 1% of the reference model', () => {
  test('on random programs and in-order machines with an L3', () => {
    const between = (min, max) => fc.integer({ min, max });
    const settings = fc.record({
      core: fc.record({ fetchWidth: between(1, 4), memoryQueueEntries: between(1, 8), fetchBlocks: between(1, 2) }),
      units: fc.record({ alus: between(1, 4), fpus: between(1, 3), addressGenerators: between(1, 2) }),
      l1d: fc.record({ mshrs: between(1, 6) }),
    });
    const small = { l1d: { sizeKiB: 4 }, l2: { sizeKiB: 32 }, l3: { sizeKiB: 96 } };
    fc.assert(
      fc.property(fc.nat(), settings, (seed, own) => {
        const machine = machineWith({ extends: 'cortex-a55', ...small, ...own, l1d: { ...small.l1d, ...own.l1d } });
        expect(Math.abs(disagreement([randomProgram(seed, 6000)], { machine }))).toBeLessThan(0.01);
      }),
      { seed: 1, numRuns: 8, endOnFailure: true },
    );
  });
});
