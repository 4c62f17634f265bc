import { describe, expect, test } from 'vitest';
import { Policy } from '../../dist/policy/policy.js';
import { r10k, resources } from '../support/core.js';

/** A controller on a core whose counters are scripted. */
function scripted(policy, active = resources(64, 3, 2)) {
  const state = { active: { ...active }, counts: {}, tag: undefined };
  const controller = new Policy(policy, r10k).controllers[0]({
    limit: resources(128, 6, 4),
    active: state.active,
    count: (name) => state.counts[name] ?? 0,
    restart: (name) => delete state.counts[name],
    resize: (resource, steps) => {
      state.active[resource] += steps * (resource === 'windowEntries' ? 8 : 1);
    },
    setOverlapTag: (cycles) => {
      state.tag = cycles;
    },
  });
  const after = (act) => (counts, alarm) => {
    state.counts = counts;
    act(alarm);
    return { ...state.active };
  };
  return {
    state,
    controller,
    period: after(() => controller.onPeriod()),
    alarm: after((name) => controller.onAlarm(name)),
  };
}

describe('periodic-iw', () => {
  test('shrinks after a period with no issue from the youngest segment, and grows five periods after any change', () => {
    const { period } = scripted('periodic-iw');
    const sizes = [1, 1, 0, 1, 1, 1, 1, 1, 1].map((youngestIssues) => period({ youngestIssues }).windowEntries);
    expect(sizes).toEqual([64, 64, 56, 56, 56, 56, 56, 64, 64]);
  });
});

describe('critical-iw', () => {
  test('shrinks below 40 issues from the youngest segment', () => {
    const { period } = scripted('critical-iw');
    expect([40, 39].map((youngestIssues) => period({ youngestIssues }).windowEntries)).toEqual([64, 56]);
  });

  test('grows at 20 avoidable stalls, but only once a shrink is ruled out, and then counts afresh', () => {
    const { alarm, state, controller } = scripted('critical-iw');
    expect(controller.alarms).toEqual({ avoidableStalls: 20, youngestIssues: 40 });
    expect(alarm({ avoidableStalls: 20, youngestIssues: 39 }).windowEntries).toBe(64);
    expect(alarm({ avoidableStalls: 19, youngestIssues: 40 }).windowEntries).toBe(64);
    expect(alarm({ avoidableStalls: 20, youngestIssues: 40 }).windowEntries).toBe(72);
    expect(state.counts).toEqual({ youngestIssues: 40 });
  });

  test('tags with the inactive entries over the IPC of 400 cycles, in four bits', () => {
    const { period, state } = scripted('critical-iw', resources(104, 6, 4));
    period({ retired: 500, youngestIssues: 40 });
    expect(state.tag).toBe(15);
    period({ retired: 1100, youngestIssues: 40 });
    expect(state.tag).toBe(24 / 4);
    period({ retired: 0 });
    expect(state.tag).toBe(32 / 4);
  });
});

describe('occupancy-iw', () => {
  test('shrinks when the youngest segment stayed empty, and grows when the window filled', () => {
    const { period } = scripted('occupancy-iw');
    const script = [{}, { youngestOccupied: 1 }, { youngestOccupied: 1, windowFull: 1 }];
    expect(script.map((counts) => period(counts).windowEntries)).toEqual([56, 56, 64]);
  });
});

describe('util-fu', () => {
  test('adds a unit at 86% use of the last, and drops one at four cycles or fewer', () => {
    const { period } = scripted('util-fu');
    expect(period({ lastAluBusy: 171, lastFpuBusy: 5 })).toEqual(resources(64, 3, 2));
    expect(period({ lastAluBusy: 172, lastFpuBusy: 4 })).toEqual(resources(64, 4, 1));
  });

  test('leaves the only FPU to the three-cycle idle timer', () => {
    const { period, controller } = scripted('util-fu', resources(64, 3, 1));
    expect([period({}).fpus, controller.lastFpuIdleCycles]).toEqual([1, 3]);
  });
});

describe('hazard-fu', () => {
  test('adds a unit of the kind that reaches 80 hazards', () => {
    const { alarm, controller } = scripted('hazard-fu');
    expect(controller.alarms).toEqual({ aluHazards: 80, fpuHazards: 80 });
    expect(alarm({}, 'fpuHazards')).toEqual(resources(64, 3, 3));
    expect(alarm({}, 'aluHazards')).toEqual(resources(64, 4, 3));
  });

  test('drops a unit at four busy cycles or fewer, but the only FPU only when unused', () => {
    const { period } = scripted('hazard-fu');
    expect(period({ lastAluBusy: 5, lastFpuBusy: 4 })).toEqual(resources(64, 3, 1));
    expect(period({ lastAluBusy: 4, lastFpuBusy: 1 })).toEqual(resources(64, 2, 1));
    expect(period({ lastAluBusy: 200 })).toEqual(resources(64, 2, 0));
  });
});
