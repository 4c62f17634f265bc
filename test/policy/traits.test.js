import { expect, test } from 'vitest';
import { InputError } from '../../dist/index.js';
import { MACHINE_PRESETS } from '../../dist/machine/presets.js';
import * as deviceParts from '../../dist/policy/device/parts.js';
import { Policy } from '../../dist/policy/policy.js';
import { PARTS } from '../../dist/policy/registry.js';
import { orBaseline, reactionOf } from '../../dist/policy/traits.js';
import { estimatePasses } from '../../dist/study/jobs/cost.js';

const { r10k, p6, clustered } = MACHINE_PRESETS;

function onItsMachine(name) {
  for (const machine of Object.values(MACHINE_PRESETS)) {
    try {
      return new Policy(name, machine);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  throw new Error(`no preset runs ${name}`);
}

// The cache serves such a part's run under any deadline, and compare judges it under any.
test.each(PARTS.filter((part) => !part.reactsTo && !Object.values(deviceParts).includes(part)).map(({ name }) => name))(
  "%s reads none of a frame's times",
  (name) => {
    const read = [];
    const frame = new Proxy(
      { index: 0, type: 'P' },
      { get: (known, key) => (key in known ? known[key] : read.push(key)) },
    );
    const policy = onItsMachine(name);
    policy.learn(frame, policy.plan(frame));
    expect([read, policy.oracle.foresee]).toEqual([[], undefined]);
  },
);

test('a policy reacts to the most that any of its parts does, and a part of unknown make to everything', () => {
  const policies = ['intra', 'intra+schedutil', 'inter+schedutil', './mine.mjs', 'of-a-later-release'];
  expect(policies.map(reactionOf)).toEqual([undefined, 'load', 'deadline', 'deadline', 'deadline']);
});

test("a job's cost follows from what its parts declare", () => {
  // One trace, and twelve trials that count double with controllers.
  expect(['base', 'oracle', 'oracle+intra'].map((policy) => estimatePasses(policy, r10k))).toEqual([2, 13, 25]);
});

test('the baseline stands in where a machine lacks the hardware', () => {
  expect([orBaseline('intra', r10k), orBaseline('intra', clustered)]).toEqual(['intra', 'base']);
});

test('mlp-resize has levels and no mode, since it never leaves one', () => {
  expect(Object.keys(new Policy('mlp-resize', p6).plan({}))).toEqual(['levels']);
});
