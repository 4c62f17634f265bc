/** Random targets and streams for checking the oracles, as plain data. The same seed gives the same case. */

import { seededRandom } from './random-program.js';

export const CASE_KINDS = ['table', 'device', 'streams', 'heat'];

function dice(seed) {
  const random = seededRandom(seed);
  const between = (least, most) => least + (most - least) * random();
  const oneOf = (...values) => values[Math.floor(random() * values.length)];
  return { between, oneOf, listOf: (count, make) => Array.from({ length: count }, (_, at) => make(at)) };
}

/** Power grows roughly as the square of the clock, with enough noise to make some points inefficient. */
function randomPoints({ between, oneOf, listOf }, topMhz, topW) {
  const count = oneOf(2, 3, 4, 6);
  const [idleShare, idleGrows, sharedShare] = [oneOf(0, 0.01, 0.05), oneOf(0, 1), oneOf(0, 0, 0.1)];
  return listOf(count, (at) => {
    const share = 0.3 + (0.7 * at) / (count - 1);
    return {
      frequencyMhz: Math.round(topMhz * share),
      activeW: topW * share ** 2 * between(0.8, 1.2),
      idleW: topW * idleShare * share ** idleGrows,
      sharedW: topW * sharedShare * share,
    };
  });
}

function randomDevice(roll, clusterCount) {
  const { between, oneOf, listOf } = roll;
  const clusters = listOf(clusterCount, (at) => {
    const capacity = 0.6 ** (clusterCount - 1 - at);
    const points = randomPoints(roll, at === clusterCount - 1 ? 2000 : between(1400, 2000), capacity ** 2);
    const exitUs = between(20, 400);
    const idleStates = [
      { name: 'light', powerW: points[0].idleW / 2, exitUs, residencyUs: exitUs * between(1, 8) },
      { name: 'deep', powerW: 0, exitUs: 3 * exitUs, residencyUs: exitUs * between(8, 20) },
    ].slice(0, oneOf(0, 1, 2));
    return {
      name: `c${at}`,
      capacity,
      count: oneOf(1, 1, 2, 4),
      points,
      switchUs: oneOf(0, 50, 500, 1000),
      idleStates,
    };
  });
  return { name: 'random', clusters, migrationUs: oneOf(0, 100, 600) };
}

/** `load` is the mean share of a period that a frame takes on the fastest core, which runs at 2 GHz. */
function randomStream({ between, oneOf, listOf }, frames, periodMs, load, rules) {
  const [spread, memoryShare] = [oneOf(0.05, 0.3, 0.7), oneOf(0, 0, 0.2)];
  const timesMs = listOf(frames, (at) => periodMs * load * between(1 - spread, 1 + spread) * (at % 8 ? 0.9 : 1.7));
  return {
    megacycles: timesMs.map((ms) => 2 * ms * (1 - memoryShare)),
    memoryMs: timesMs.map((ms) => ms * memoryShare),
    periodMs,
    deadlineMs: periodMs * oneOf(1, 1, 1, 0.8),
    ...rules,
  };
}

/** A `device` and its `streams`. The one cluster of a `table` case stands for the table. */
export function randomCase(kind, seed) {
  const roll = dice(seed);
  const { between, oneOf, listOf } = roll;
  const device = randomDevice(roll, kind === 'table' ? 1 : oneOf(1, 2, 3));
  const rules = { late: oneOf('independent', 'delay', 'drop'), bufferFrames: oneOf(0, 0, 1, 2) };
  const count = { streams: oneOf(2, 3), heat: oneOf(1, 1, 2) }[kind] ?? 1;
  const spanMs = kind === 'heat' ? 800 : 320;
  const streams = listOf(count, () => {
    const periodMs = oneOf(16, 16, 32, 10);
    return randomStream(roll, spanMs / periodMs, periodMs, between(0.05, count > 1 ? 0.5 : 0.7), rules);
  });
  if (kind === 'heat') {
    const trips = [{ temperatureC: 45, hysteresisK: oneOf(0, 2) }];
    device.thermal = {
      resistanceKPerW: between(40, 200),
      timeConstantS: between(0.1, 0.6),
      pollS: oneOf(0.05, 0.1),
      trips,
    };
  }
  return { device, streams };
}
