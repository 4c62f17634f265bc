import { expect, test } from 'vitest';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { parsePolicy } from '../../dist/policy/parse.js';
import { leftOutNotes } from '../../dist/report/tune/notes.js';
import { gapsInPolicy } from '../../dist/study/tune/gaps.js';
import { Ranges } from '../../dist/study/tune/ranges.js';
import { requireSomethingToSearch, Space } from '../../dist/study/tune/space.js';
import { bigLittle, oneCluster, point } from '../support/devices.js';

const OFF = { name: 'off', exitUs: 100 };
const bare = [point(500, 0.1), point(1000, 0.3), point(1500, 0.6), point(2000, 1)];
const withIdle = bare.map((one) => ({ ...one, idleW: one.activeW / 10 }));
const spaceOn = (cluster, policy = 'schedutil', options = {}) =>
  new Space(policy, { target: oneCluster(cluster), ...options });
const valuesOf = ({ dimensions }, name) =>
  dimensions.find(({ part, parameter }) => `${part.split(':')[0]}:${parameter}` === name)?.values;

test.each([
  ['no idle power', { points: bare, idleStates: [OFF] }, undefined],
  ['idle power at only some clocks', { points: withIdle.with(1, bare[1]), idleStates: [OFF] }, undefined],
  ['idle power', { points: withIdle, idleStates: [OFF] }, ['0', '1000000']],
  ['two states alike', { points: withIdle, idleStates: [OFF, { name: 'deep', exitUs: 500 }] }, ['0', '1000000']],
  [
    'two states that differ',
    {
      points: bare,
      idleStates: [
        { ...OFF, powerW: 0.005 },
        { name: 'deep', exitUs: 500 },
      ],
    },
    ['100', '1000000'],
  ],
])('with %s, a limit on idle states is searched only where it has a cost', (_, cluster, values) => {
  expect(valuesOf(spaceOn(cluster), 'teo:latency')).toEqual(values);
});

test('the boards and the phone that have no idle power keep their idle states', () => {
  for (const name of ['rk3588', 'rk3399', 'snapdragon865']) {
    const space = new Space('schedutil', { target: { ...DEVICE_PRESETS[name], system: undefined } });
    expect(valuesOf(space, 'teo:latency')).toBeUndefined();
    expect(leftOutNotes({ policies: [space] }).join(' ')).toMatch(/teo:latency, since the table has no idle power/);
  }
});

test("where a change of clock is free, the rate limit does not go under the kernel's default of 1 ms", () => {
  const leastOn = (cluster) => Math.min(...valuesOf(spaceOn(cluster), 'schedutil:limit').map(Number).filter(Boolean));
  expect(leastOn({ points: bare })).toBeGreaterThanOrEqual(1000);
  expect(leastOn({ points: bare, switchUs: 50 })).toBe(1);
});

test('a floor under the clock needs cores that sleep, or an idle power that rises with the clock', () => {
  const flat = bare.map((one) => ({ ...one, idleW: 0.01 }));
  const clusters = [{ points: bare }, { points: flat }, { points: withIdle }, { points: bare, idleStates: [OFF] }];
  expect(clusters.map((one) => valuesOf(spaceOn(one), 'limits:min')?.length)).toEqual([undefined, undefined, 4, 4]);
});

test('a clock is not chosen where the table dips, or lacks the idle power that it has elsewhere', () => {
  const dipping = { points: bare.with(2, point(1500, 0.29)), idleStates: [OFF] };
  expect(valuesOf(spaceOn(dipping), 'limits:max')).toEqual(['500MHz', '1000MHz', '0']);
  expect(valuesOf(spaceOn(dipping), 'limits:min')).toEqual(['0', '1000MHz', '2000MHz']);
  const patchy = spaceOn({ points: withIdle.with(1, bare[1]) }, 'userspace');
  expect(valuesOf(patchy, 'userspace:frequency')).toEqual(['500MHz', '1500MHz', '0']);
  expect(patchy.leftOut).toMatchObject([{ parameter: 'frequency', values: ['1000MHz'], cause: 'unpriced' }]);
});

test('a cluster is not pinned to for being the one whose waking has no price', () => {
  const clustersOn = (little) =>
    valuesOf(new Space('schedutil', { target: bigLittle(little, { idleStates: [OFF] }) }), 'pin:cluster');
  expect(clustersOn({})).toEqual(['', 'big']);
  expect(clustersOn({ idleStates: [OFF] })).toEqual(['', 'little', 'big']);
});

test('what the user asks for is searched, and gets a warning', () => {
  const cluster = { points: bare, idleStates: [OFF] };
  const space = spaceOn(cluster, 'schedutil', { ranges: new Ranges(['teo:latency=0']) });
  expect(valuesOf(space, 'teo:latency')).toEqual(['0', '1000000']);
  expect(gapsInPolicy(parsePolicy('schedutil:hz=1000+teo:latency=0'), oneCluster(cluster))).toEqual([
    expect.stringMatching(/^schedutil:hz=1000 cannot be priced/),
    expect.stringMatching(/^teo:latency=0 cannot be priced/),
  ]);
  expect(gapsInPolicy(parsePolicy('schedutil+teo+limits'), oneCluster(cluster))).toEqual([]);
});

test('a refusal says why nothing is left to search', () => {
  const space = spaceOn({ points: bare, idleStates: [OFF] }, 'performance+teo');
  expect(() => requireSomethingToSearch([space])).toThrow(/teo:latency is left out: the table has no idle power/);
});

test('a part that the system lacks is left out, and named', () => {
  const target = oneCluster({ points: withIdle }, { system: { has: { uclamp: false } } });
  const space = new Space('schedutil', { target });
  expect(valuesOf(space, 'uclamp:min')).toBeUndefined();
  expect(valuesOf(space, 'limits:max')).toHaveLength(4);
  expect(space.leftOut).toContainEqual(expect.objectContaining({ part: 'uclamp', cause: 'absent' }));
});
