import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Annotator } from '../../dist/core/annotator.js';
import { configurationsOf } from '../../dist/policy/configurations.js';
import { Policy } from '../../dist/policy/policy.js';
import { machineWith, r10k } from '../support/core.js';
import { frameRunner } from '../support/engine.js';
import { packOps } from '../support/ops.js';
import { randomProgram } from '../support/random-program.js';

/** A frame with many cache misses, whose cycles depend strongly on the clock. */
function bench(text, seed, machine = r10k) {
  const words = packOps(randomProgram(seed, 4000));
  new Annotator(machine).annotate(words);
  const policy = new Policy(text, machine);
  const execute = frameRunner(machine, policy, [words]);
  const outcomeOf = (plan) => execute(plan).outcome;
  const oracleAt = (deadlineS) => {
    const frame = { index: 0, type: 'P', deadlineS };
    const foreseen = policy.oracle.foresee(frame, (plan) => ({ ...outcomeOf(plan), energyAt: execute(plan).energyAt }));
    return outcomeOf(policy.plan(frame, foreseen));
  };
  const bruteForceJ = (deadlineS, frequenciesHz) => {
    const outcomes = configurationsOf(machine, 'listed').flatMap((configuration) =>
      frequenciesHz.map((frequencyHz) => outcomeOf({ configuration, frequencyHz })),
    );
    return Math.min(...outcomes.filter(({ timeS }) => timeS <= deadlineS).map(({ energyJ }) => energyJ));
  };
  return { oracleAt, bruteForceJ, wholeMachineS: outcomeOf({ suspendControllers: true }).timeS };
}

function expectOptimal(text, machine, frequenciesHz, tolerance) {
  fc.assert(
    fc.property(fc.nat(1000), fc.integer({ min: 100, max: 500 }), (seed, percent) => {
      const { oracleAt, bruteForceJ, wholeMachineS } = bench(text, seed, machine);
      const deadlineS = (wholeMachineS * percent) / 100;
      const { timeS, energyJ } = oracleAt(deadlineS);
      expect(timeS).toBeLessThanOrEqual(deadlineS);
      expect(energyJ / bruteForceJ(deadlineS, frequenciesHz)).toBeLessThanOrEqual(1 + tolerance);
    }),
    { seed: 1, numRuns: 10, endOnFailure: true },
  );
}

const EVERY_10_MHZ = Array.from({ length: 91 }, (_, step) => 100e6 + 10e6 * step);
const POINTS = [100e6, 150e6, 400e6, 600e6, 800e6, 1e9];

test('without dvs it equals brute force over the configurations', () => {
  expectOptimal('oracle', r10k, [1e9], 0);
  expectOptimal('oracle+intra', r10k, [1e9], 0);
});

test('with a table of operating points it equals brute force', () => {
  expectOptimal('oracle+dvs', machineWith({ clock: { scaling: 'discrete' } }), POINTS, 0);
});

test('with a continuous clock no configuration at any 10 MHz step does better', () => {
  expectOptimal('oracle+dvs', r10k, EVERY_10_MHZ, 0.001);
});

test('with leakage it runs faster than the deadline needs', () => {
  const machine = machineWith({ clock: { scaling: 'discrete' }, power: { leakageW: 10 } });
  expectOptimal('oracle+dvs', machine, POINTS, 0);
  expect(bench('oracle+dvs', 1, machine).oracleAt(1).frequencyHz).toBeGreaterThan(100e6);
  expect(bench('oracle+dvs', 1).oracleAt(1).frequencyHz).toBe(100e6);
});

test('it meets a deadline that only the whole machine without controllers can', () => {
  const { oracleAt, bruteForceJ, wholeMachineS } = bench('oracle+intra+dvs', 5);
  expect(bruteForceJ(wholeMachineS, [1e9])).toBe(Infinity);
  expect(oracleAt(wholeMachineS).timeS).toBeLessThanOrEqual(wholeMachineS);
});

test('it takes the fastest way when the deadline cannot be met', () => {
  const { oracleAt, wholeMachineS } = bench('oracle+intra+dvs', 5);
  expect(oracleAt(wholeMachineS / 2).timeS).toBeLessThanOrEqual(wholeMachineS);
});

test('trials that share a simulation give what each gives alone', () => {
  const sparseFloats = randomProgram(3, 3000).filter(({ kind }, index) => !kind.startsWith('float') || index % 7 === 0);
  for (const ops of [
    sparseFloats.filter(({ kind }) => !kind.startsWith('float')),
    sparseFloats,
    randomProgram(3, 3000),
  ]) {
    const words = new Annotator(r10k).annotate(packOps(ops));
    let plays = 0;
    const pages = {
      *[Symbol.iterator]() {
        plays++;
        yield words;
      },
    };
    const executor = () => frameRunner(r10k, {}, pages);
    const plans = configurationsOf(r10k, 'all').map((configuration) => ({ configuration }));
    const execute = executor();
    const together = plans.map((plan) => execute(plan).outcome);
    if (!ops.some(({ kind }) => kind.startsWith('float'))) expect(plays).toBe(plans.length / 3);
    expect(together).toEqual(plans.map((plan) => executor()(plan).outcome));
  }
});
