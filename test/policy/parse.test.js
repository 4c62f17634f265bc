import { expect, test } from 'vitest';
import { InputError } from '../../dist/index.js';
import { configurationsOf } from '../../dist/policy/configurations.js';
import { parsePolicy } from '../../dist/policy/parse.js';
import { machineWith, r10k, resources } from '../support/core.js';

const parsed = (text) => parsePolicy(text).map(({ part, parameters }) => [part.name, parameters]);

test("parts have the paper's defaults, and the one that picks the configuration goes first", () => {
  expect(parsed('dvs:leeway=0.01+intra+inter')).toEqual([
    ['inter', { configs: 'listed', profile: 'offline', history: 5, leeway: 0.04 }],
    ['dvs', { history: 5, leeway: 0.01 }],
    ['critical-iw', { period: 200, issues: 40, stalls: 20, interval: 400, bits: 4 }],
    ['hazard-fu', { period: 200, hazards: 80, low: 4 }],
  ]);
  expect(parsed('periodic-iw+util-fu:period=16:idle=9')).toEqual([
    ['periodic-iw', { period: 200, issues: 1, grow: 5 }],
    ['util-fu', { period: 16, high: 0.86, low: 4, idle: 9 }],
  ]);
});

test.each([
  ['intr+dvs', /did you mean "(inter|intra)"/],
  ['Critical_IW', 'did you mean "critical-iw"'],
  ['constructor', 'unknown policy part'],
  ['critical-iw:perod=400', 'did you mean "period"'],
  ['critical-iw:period=0', 'a whole number from 1'],
  ['critical-iw:period=1.5', 'a whole number from 1'],
  ['critical-iw:period', 'has no value'],
  ['dvs:leeway=1', 'not including 1'],
  ['dvs:history=2:history=3', 'given twice'],
  ['inter:profile=later', 'offline or online'],
  ['base:x=1', 'takes no parameters'],
  ['intra:period=400', 'write critical-iw+hazard-fu'],
  ['inter++dvs', 'a part is missing'],
  ['inter+oracle', "inter and oracle both choose each frame's configuration"],
  ['intra+util-fu', 'intra and util-fu both power functional units'],
  ['periodic-iw+critical-iw', 'both resize the window'],
  ['dvs+dvs', 'both choose the frequency'],
])('%s is refused with the reason', (text, message) => {
  expect(() => parsePolicy(text)).toThrow(InputError);
  expect(() => parsePolicy(text)).toThrow(message);
});

test('there are ten listed configurations and 54 in all, cut to fit the machine', () => {
  expect(configurationsOf(r10k, 'listed')).toHaveLength(10);
  expect(configurationsOf(r10k, 'all')).toHaveLength(54);
  const small = machineWith({ window: { entries: 40, segmentEntries: 10 }, units: { alus: 3, fpus: 1 } });
  expect(configurationsOf(small, 'listed')).toEqual([resources(40, 3, 1), resources(40, 2, 1), resources(20, 2, 1)]);
  expect(configurationsOf(machineWith({ window: { entries: 256 } }), 'listed')[0]).toEqual(resources(256, 6, 4));
});
