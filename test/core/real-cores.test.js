import { describe, expect, test } from 'vitest';
import { OpKind } from '../../dist/core/ops.js';
import { BranchPredictor } from '../../dist/core/prediction/branch-predictor.js';
import { listBuiltIns } from '../../dist/index.js';
import { cautionsOf } from '../../dist/report/content/cautions.js';
import { counted, machineWith, r10k, runCore, runReference } from '../support/core.js';
import { chain, cyclesPerIteration, independent, load, repeat, store } from '../support/kernels.js';
import { seededRandom } from '../support/random-program.js';
import { chaseCycles, MEASURED_CHASES } from '../support/silicon.js';

const REAL = listBuiltIns('machines').filter(({ sources }) => sources);
const a72 = machineWith({ extends: 'cortex-a72' });
const a76 = machineWith({ extends: 'cortex-a76' });

test.each(MEASURED_CHASES)('chases on $machine.extends are within 15% of the $board', ({ machine, mhz, levels }) => {
  for (const [kib, ns] of Object.values(levels)
    .flatMap(Object.entries)
    .filter(([kib]) => kib <= 16_384))
    expect(Math.abs(chaseCycles(machineWith(machine), Number(kib), mhz * 1e6) / ((ns * mhz) / 1000) - 1)).toBeLessThan(
      0.15,
    );
});

test('each value of the six real cores has exactly one source, and each source a value', () => {
  const leaves = (value, path) =>
    typeof value === 'object' && !Array.isArray(value)
      ? Object.entries(value).flatMap(([key, inner]) => leaves(inner, `${path}${key}.`))
      : [path];
  expect(REAL.map(({ name }) => name)).toEqual([
    'cortex-a53',
    'cortex-a55',
    'cortex-a72',
    'cortex-a76',
    'cortex-x1',
    'zen5',
  ]);
  for (const { name, description: _description, sources, ...values } of REAL) {
    const [paths, cited] = [leaves(values, ''), sources.flatMap(({ settings }) => settings)];
    const covers = (setting, path) => path.startsWith(`${setting}.`);
    expect([name, paths.filter((path) => cited.filter((setting) => covers(setting, path)).length !== 1)]).toEqual([
      name,
      [],
    ]);
    expect([name, cited.filter((setting) => !paths.some((path) => covers(setting, path)))]).toEqual([name, []]);
  }
});

test('reports say that the joules of a real core mean nothing', () => {
  const cautions = (machine) => cautionsOf({ runs: [], workloads: [], config: { machine } }).join();
  for (const machine of REAL) expect(cautions(machine)).toContain(`The joules of ${machine.name} mean nothing`);
  expect(cautions(r10k)).toBe('');
});

describe.each([
  ['core', runCore],
  ['reference model', runReference],
])('on the out-of-order %s', (_, run) => {
  const cost = (makeOps, machine, rest) => cyclesPerIteration(makeOps, { run, machine, iterations: 240, ...rest });
  const vector = (makeOp) => () => ({ ...makeOp(), isVector: true });

  test('vectors take their width and their latency, and cost nothing more without `simd`', () => {
    const kernels = [independent('intAlu'), independent('intMultiply'), chain('intAlu'), chain('intMultiply')].map(
      vector,
    );
    expect(kernels.map((kernel) => cost(kernel, a76))).toEqual([0.5, 2, 2, 5]);
    expect(cost(vector(independent('float')), a72)).toBe(1);
    expect(cost(vector(chain('intAlu')), r10k)).toBe(1);
  });

  test('branches and stores have their own units', () => {
    const branch = { kind: 'branch', address: 0x104 };
    expect(cost(() => [independent('intAlu')(), independent('intAlu')(), branch], a72)).toBe(1);
    expect([cost(() => load(0), a72), cost(() => [load(0), store(64)], a72)]).toEqual([1, 1]);
  });

  test('a chase adds up the levels that it goes through, and the TLB', () => {
    const small = {
      l1d: { sizeKiB: 1 },
      l1i: { sizeKiB: 1 },
      l2: { sizeKiB: 2 },
      l3: { sizeKiB: 6 },
      tlb: { entries: 3, pageKiB: 1 },
    };
    const machine = { ...machineWith({ extends: 'cortex-a76', ...small }), prefetcher: undefined };
    const chase = (kib) => (index) =>
      load(((index % kib) * 1024 + Math.floor(index / kib) * 64) % (kib * 1024), { sources: [2] });
    const lines = (kib) => (index) => chase(kib)(index % (16 * kib));
    const costs = [1, 4, 8].map((kib) => cost(lines(kib), machine, { iterations: 128, frequencyHz: 1e9 }));
    expect(costs).toEqual([4, 4 + 5 + 8 + 26, 4 + 5 + 8 + 26 + 100]);
  });
});

test('a prefetcher that learns from misses runs ahead of a scan of bytes, and L3 hits are counted', () => {
  const scan = (first) => repeat(4096, (index) => load(first + 8 * index));
  const misses = (machine) => counted(runCore([scan(0)], { machine })[0], 'l2Misses');
  // One miss is of code, and three find the stride.
  expect([misses(a76), misses({ ...a76, prefetcher: undefined })]).toEqual([4, 513]);
  const small = {
    ...machineWith({ extends: 'cortex-a76', l1i: { sizeKiB: 4 }, l1d: { sizeKiB: 4 }, l2: { sizeKiB: 8 } }),
    prefetcher: undefined,
  };
  expect(runCore([scan(0), scan(0)], { machine: small }).map((timing) => counted(timing, 'l3Hits'))).toEqual([0, 512]);
});

describe('prediction', () => {
  const lateMisses = (settings, step) => {
    const predictor = new BranchPredictor(settings);
    return Array.from({ length: 4000 }, (_, index) => step(predictor, index))
      .slice(2000)
      .filter((isRight) => !isRight).length;
  };
  const branch = (predictor, address, taken) => predictor.predicts(OpKind.Branch, address, taken ? 0x40 : address + 4);
  const loop = (trips) => (predictor, index) => branch(predictor, 0x100, index % trips !== 0);

  test('TAGE learns the end of any loop that fits its longest history, and of no longer one', () => {
    expect([5, 40, 125, 200].map((trips) => lateMisses(a76.predictor, loop(trips)))).toEqual([0, 0, 0, 2000 / 200]);
    expect(lateMisses(r10k.predictor, loop(40))).toBe(2000 / 40);
  });

  test('it learns a branch that repeats a random one, and does no better than chance on that one', () => {
    const random = seededRandom(1);
    const pair = (isFirstCounted) => (predictor) => {
      const taken = random() < 0.5;
      return [branch(predictor, 0x100, taken), branch(predictor, 0x200, taken)][isFirstCounted ? 0 : 1];
    };
    expect(lateMisses(a76.predictor, pair(false))).toBe(0);
    expect(lateMisses(a76.predictor, pair(true)) / 2000).toBeCloseTo(0.5, 1);
  });

  test('the indirect predictor learns a cycle of targets, which a BTB always gets wrong', () => {
    const jump = (predictor, index) => predictor.predicts(OpKind.IndirectJump, 0x100, 0x1000 + 64 * (index % 5));
    expect([a76, machineWith({ extends: 'p6' })].map(({ predictor }) => lateMisses(predictor, jump))).toEqual([
      0, 2000,
    ]);
  });
});

test.each([
  [{ extends: 'cortex-a76', core: { order: 'in-order' } }, 'cannot go with issueQueue'],
  [{ extends: 'cortex-a76', l3: { sizeKiB: 384 } }, 'make L3 the larger'],
  [{ extends: 'cortex-a76', l3: { sizeKiB: 4096 } }, 'sets are a power of two'],
  [{ extends: 'cortex-a76', l1d: { pointerCycles: 3 } }, 'is for an in-order core'],
  [{ extends: 'cortex-a55', l1d: { pointerCycles: 4 } }, 'at most l1d.hitCycles'],
  [{ extends: 'cortex-a55', predictor: { historyBits: 4 } }, 'cannot go with historyBits'],
  [{ extends: 'cortex-a55', predictor: { tage: { entries: 300 } } }, 'power of two'],
  [{ extends: 'cortex-a55', predictor: { tage: { longestHistory: 3 } } }, 'more than shortestHistory'],
  [{ extends: 'clustered', simd: a76.simd }, 'needs an issue queue'],
])('%j is refused', (settings, message) => {
  expect(() => machineWith(settings)).toThrow(message);
});
