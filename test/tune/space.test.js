import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { MACHINE_PRESETS } from '../../dist/machine/presets.js';
import { parsePolicy } from '../../dist/policy/parse.js';
import { PARTS } from '../../dist/policy/registry.js';
import { Ranges } from '../../dist/study/tune/ranges.js';
import { Space } from '../../dist/study/tune/space.js';

// Without a description of its system, a device has every setting.
const pixel6 = { ...DEVICE_PRESETS.pixel6, system: undefined };
const { r10k } = MACHINE_PRESETS;
const namesIn = (policy, options) =>
  new Space(policy, { target: pixel6, ...options }).dimensions.map(({ part, parameter }) => `${part}:${parameter}`);
const LIMITS = ['little', 'mid', 'big'].flatMap((name) => [`limits:cluster=${name}:min`, `limits:cluster=${name}:max`]);

test('a governor on a device is searched with what else Linux lets one set', () => {
  const others = [...LIMITS, 'teo:latency', 'uclamp:min', 'uclamp:max'];
  expect(namesIn('eas+schedutil')).toEqual(['schedutil:limit', ...others]);
  expect(namesIn('schedutil')).toContain('pin:cluster');
  expect(namesIn('eas+schedutil', { ownParameters: true })).toEqual(['schedutil:limit']);
  expect(namesIn('schedutil', { target: r10k })).toEqual(['schedutil:limit']);
  expect(namesIn('poet')).toEqual(['poet:window', 'poet:slack']);
  expect(namesIn('adpf')).toContain('schedutil:limit');
  expect(namesIn('adpf')).not.toContain('uclamp:min');
});

test('what the user fixes stays, under either of its names', () => {
  const space = new Space('ondemand:up_threshold=70:hz=1000+pin:cluster=mid+uclamp:max=512', { target: pixel6 });
  const points = fc.tuple(...space.dimensions.map(({ values }) => fc.nat(values.length - 1)));
  fc.assert(
    fc.property(points, (point) => {
      const [governor, pin, uclamp] = parsePolicy(space.policyAt(point)).map(({ parameters }) => parameters);
      expect([governor.up, governor.hz, pin.cluster, uclamp.max]).toEqual([70, 1000, 'mid', 512]);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test("every built-in part's values read back as distinct settings", () => {
  for (const { name } of PARTS) {
    const space = new Space(name, { target: pixel6, ownParameters: true });
    const defaults = space.dimensions.map(({ defaultIndex }) => defaultIndex);
    for (const [axis, { parameter, values }] of space.dimensions.entries()) {
      const read = values.map(
        (_, index) => parsePolicy(space.policyAt(defaults.with(axis, index)))[0].parameters[parameter],
      );
      expect(new Set(read).size, `${name}:${parameter}`).toBe(values.length);
    }
  }
});

test('an alias is written out once one of its parts changes', () => {
  const space = new Space('intra', { target: r10k });
  const defaults = space.dimensions.map(({ defaultIndex }) => defaultIndex);
  expect(space.policyAt(defaults)).toBe('intra');
  expect(space.policyAt(defaults.with(0, 0))).toMatch(/^critical-iw:\w+=\d+\+hazard-fu$/);
});

test("a user's bare defaults are searched by their kind, and a declared list as it is", () => {
  const listed = { default: 2, search: [1, 4], parse: Number };
  const part = {
    name: 'mine',
    parameters: { frames: 8, gain: -0.5, mode: 'x', listed, held: { ...listed, search: [] } },
  };
  const { dimensions } = new Space('./mine.mjs', { target: r10k, userParts: new Map([['./mine.mjs', part]]) });
  expect(dimensions.map(({ parameter }) => parameter)).toEqual(['frames', 'gain', 'listed']);
  const [frames, gain, own] = dimensions.map(({ values }) => values.map(Number));
  expect([frames.every(Number.isInteger), frames[0], frames.at(-1)]).toEqual([true, 1, 250]);
  expect([gain[0], gain.at(-1)]).toEqual([-16, 0]);
  expect(own).toEqual([1, 2, 4]);
});

test('a range replaces the values, and may open a parameter that has none', () => {
  const ranges = new Ranges(['ondemand:hz=100,1000', 'ondemand:up=90..93']);
  const { dimensions } = new Space('ondemand:hold=1:rate=0', { target: r10k, ranges });
  expect(dimensions.map(({ values }) => values.join(' '))).toEqual(['90 91 92 93 95', '100 250 1000']);
});

test.each([
  ['leeway=0..1', /write part:key=LOW\.\.HIGH/],
  ['dvs:leeway=0.2..0.1', /the lower first/],
  ['dvs:leeway=0..2', /"2", which must be a number from 0/],
  ['dvs:history=1..4', /--policy fixes or does not have; give one of dvs:leeway/],
])('the range %s is refused', (text, message) => {
  expect(() => {
    const ranges = new Ranges([text]);
    new Space('dvs:history=3', { target: r10k, ranges });
    ranges.requireAllUsed();
  }).toThrow(message);
});
