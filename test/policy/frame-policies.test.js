import { describe, expect, test } from 'vitest';
import { Policy } from '../../dist/policy/policy.js';
import { r10k, resources } from '../support/core.js';

const frame = (deadlineS, type = 'P') => ({ index: 0, type, deadlineS });

describe('dvs', () => {
  test('asks for the largest of the last five frames of the type, at the last IPC less 4%', () => {
    const policy = new Policy('dvs', r10k);
    for (const [instructions, ipc] of [
      [9e6, 1],
      [1e6, 1],
      [4.8e6, 1],
      [1e6, 1],
      [1e6, 1],
      [1e6, 2],
    ]) {
      policy.learn(frame(0.01), { instructions, ipc });
    }
    policy.learn(frame(0.01, 'I'), { instructions: 50e6, ipc: 9 });
    expect(policy.plan(frame(0.01)).frequencyHz).toBeCloseTo(4.8e6 / (0.01 * 2 * 0.96), 3);
  });

  test('leaves the first frame of a type at the top frequency', () => {
    const policy = new Policy('dvs', r10k);
    policy.learn(frame(0.01, 'I'), { instructions: 1e6, ipc: 2 });
    expect(policy.plan(frame(0.01))).toEqual({});
  });
});

describe('inter', () => {
  const [BIG, MIDDLE, SMALL] = [resources(128, 6, 4), resources(64, 4, 1), resources(16, 2, 1)];
  // P/IPC is 10, 4 and 3; P/IPC^3 is 0.63, 0.44 and 3. Every other configuration is worse on all counts.
  const TABLE = [
    { configuration: BIG, ipc: 4, busyPowerW: 40 },
    { configuration: MIDDLE, ipc: 3, busyPowerW: 12 },
    { configuration: SMALL, ipc: 1, busyPowerW: 3 },
  ];
  const outcomeOf = (configuration) => ({
    configuration,
    instructions: 0.96e6,
    ipc: 0.9,
    busyPowerW: 99,
    ...TABLE.find((row) => JSON.stringify(row.configuration) === JSON.stringify(configuration)),
  });

  function profiled(text) {
    const policy = new Policy(text, r10k);
    const [{ configurations, receive }] = policy.profileRequests;
    receive('P', configurations.map(outcomeOf));
    return policy;
  }

  // With the leeway, a frame needs 1e6 / IPC cycles.
  test.each([
    ['inter', 2e-3, SMALL, 'the least P/IPC'],
    ['inter', 0.5e-3, MIDDLE, 'the least P/IPC of those in time'],
    ['inter', 0.1e-3, BIG, 'the fastest, when none is in time'],
    ['inter+dvs', 2e-3, MIDDLE, 'the least P/IPC^3'],
    ['inter+dvs', 0.3e-3, BIG, 'the least P/IPC^3 of those in time'],
    ['inter+dvs', 5e-3, MIDDLE, 'the least P/IPC of those in time at the lowest frequency'],
    ['inter+dvs', 20e-3, SMALL, 'the least P/IPC, when all are in time at the lowest frequency'],
  ])('%s with a deadline of %d s takes %o: %s', (text, deadlineS, expected) => {
    expect(profiled(text).plan(frame(deadlineS)).configuration).toEqual(expected);
  });

  test("the frequency follows the last frame's IPC, scaled when the configuration changes", () => {
    const policy = profiled('dvs+inter');
    policy.learn(frame(2e-3), { ...outcomeOf(BIG), ipc: 2 });
    const { configuration, frequencyHz } = policy.plan(frame(2e-3));
    expect(configuration).toEqual(MIDDLE);
    expect(frequencyHz).toBeCloseTo(1e6 / (2e-3 * 1.5), 3);
  });

  test("online profiling spends each type's first ten frames, at the top frequency", () => {
    const policy = new Policy('inter:profile=online+dvs', r10k);
    expect(policy.profileRequests).toEqual([]);
    const plans = Array.from({ length: 11 }, () => {
      const plan = policy.plan(frame(2e-3));
      policy.learn(frame(2e-3), outcomeOf(plan.configuration));
      return plan;
    });
    expect(new Set(plans.slice(0, 10).map(({ configuration }) => JSON.stringify(configuration))).size).toBe(10);
    expect(plans.slice(0, 10).map(({ frequencyHz }) => frequencyHz)).toEqual(new Array(10).fill(1e9));
    expect(plans[10].configuration).toEqual(MIDDLE);
    expect(policy.plan(frame(2e-3, 'B'))).toEqual({ configuration: BIG, frequencyHz: 1e9 });
  });
});
