import { expect, test } from 'vitest';
import { machineWith, monolithOf, runCore, totalCycles } from '../../support/core.js';
import { chain, repeat } from '../../support/kernels.js';
import { ROOMY } from '../../support/partitions.js';
import { randomProgram } from '../../support/random-program.js';

test.each(Object.keys(ROOMY))('with free crossings, equal clocks and room, %s is the monolithic machine', (name) => {
  const machine = machineWith(ROOMY[name]);
  for (const seed of [1, 2, 3]) {
    const frames = [randomProgram(seed, 5000), randomProgram(seed, 5000)];
    const cyclesOn = (one) => totalCycles(runCore(frames, { machine: one }));
    expect(Math.abs(cyclesOn(machine) / cyclesOn(monolithOf(machine)) - 1)).toBeLessThan(0.02);
  }
});

test.each(Object.keys(ROOMY))('%s goes on unchanged when the core moves its origin of time', (name) => {
  // 17,000 divides of 1,000 cycles pass the 2^24 cycles at which it does.
  const machine = machineWith({ extends: name, window: { entries: 16 }, latencyCycles: { intDivide: 1000 } });
  const cyclesOf = (count) => totalCycles(runCore([repeat(count, chain('intDivide'))], { machine }));
  expect(cyclesOf(17_000) - cyclesOf(1000)).toBeCloseTo(16 * (cyclesOf(2000) - cyclesOf(1000)), -3);
});
