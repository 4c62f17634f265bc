// How often the oracles fail to be a bound, on random cases.
// Usage: node bench/oracle-bound.js [--first-seed N] [--cases N] [--kind K] [--dist OTHER_BUILD] [--list]

import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { sum } from 'd3-array';
import { streamOn } from '../test/support/devices.js';
import { CASE_KINDS, randomCase } from '../test/support/random-devices.js';

const { values: options } = parseArgs({
  options: {
    'first-seed': { type: 'string', default: '100000' },
    cases: { type: 'string', default: '200' },
    kind: { type: 'string', multiple: true, default: CASE_KINDS },
    dist: { type: 'string', default: new URL('../dist', import.meta.url).pathname },
    list: { type: 'boolean' },
  },
});
const load = (path) => import(pathToFileURL(resolve(options.dist, path)));
const { playPolicy } = await load('study/device/play.js');
const { replayPolicy } = await load('study/jobs/replay-policy.js');
const { oppTableOf } = await load('machine/devices/device.js');

const ORACLES = ['oracle+dvs', 'yds'];
const ON_TABLES = ['performance', 'powersave', 'schedutil', 'ondemand', 'dvs', 'forecast'];
const realPoliciesOn = ({ clusters }) => [
  ...ON_TABLES,
  ...['adpf', 'sched-deadline', 'poet'],
  ...clusters.flatMap(({ name }) => [`pin:cluster=${name}+performance`, `pin:cluster=${name}+schedutil`]),
];

async function scoreOf(kind, device, streams, policy) {
  const [{ timing, demands }] = streams;
  const runs =
    kind === 'table'
      ? [
          await replayPolicy(
            { log: demands[0], machine: oppTableOf(device.clusters[0]), timing, policy, partSources: {} },
            {},
          ),
        ]
      : await playPolicy({ device, streams, policy, partSources: {}, hasVariants: false }, {});
  return {
    policy,
    misses: sum(runs, ({ columns }) => sum(columns.flags, (flags) => flags & 1)),
    energyJ: sum(runs, ({ energyByUnitJ }) => sum(Object.values(energyByUnitJ))),
  };
}

const bestOf = (scores) => scores.toSorted((a, b) => a.misses - b.misses || a.energyJ - b.energyJ)[0];
const isBeaten = (oracle, real) =>
  real.misses < oracle.misses || (real.misses === oracle.misses && real.energyJ < oracle.energyJ * (1 - 1e-9));

const rows = {};
for (const kind of options.kind) {
  const row = { 'later than performance': 0, 'oracle+dvs no bound': 0, 'yds no bound': 0, 'no gap': 0 };
  rows[kind] = row;
  for (let at = 0; at < Number(options.cases); at++) {
    const seed = Number(options['first-seed']) + at;
    const { device, streams: written } = randomCase(kind, seed);
    const streams = written.map((stream) => streamOn(device, stream));
    const scores = [];
    for (const policy of [...ORACLES, ...(kind === 'table' ? ON_TABLES : realPoliciesOn(device))]) {
      // A kernel's admission test may refuse sched-deadline.
      const refused = (error) =>
        error.name === 'InputError' && policy === 'sched-deadline' ? [] : Promise.reject(error);
      scores.push(...[await scoreOf(kind, device, streams, policy).catch(refused)].flat());
    }
    const [oracle, yds, ...real] = scores;
    const isLater = Math.max(oracle.misses, yds.misses) > real[0].misses;
    const hasNoGap = isBeaten(bestOf([oracle, yds]), bestOf(real));
    row['later than performance'] += Number(isLater);
    row['oracle+dvs no bound'] += Number(isBeaten(oracle, bestOf(real)));
    row['yds no bound'] += Number(isBeaten(yds, bestOf(real)));
    row['no gap'] += Number(hasNoGap);
    if (options.list && (isLater || hasNoGap)) {
      const [{ late, bufferFrames }] = written;
      const text = ({ policy, misses, energyJ }) => `${policy} ${misses} ${(1e3 * energyJ).toFixed(2)} mJ`;
      console.log(kind, seed, late, bufferFrames, [oracle, yds, real[0], bestOf(real)].map(text).join(' | '));
    }
  }
}
console.table(rows);
