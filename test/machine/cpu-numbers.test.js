import { describe, expect, it } from 'vitest';
import { cpusOf } from '../../dist/machine/devices/device.js';
import { deviceProblems } from '../../dist/machine/devices/problems.js';

const points = [{ frequencyMhz: 1000, activeW: 0.1 }];
const deviceOf = (...clusters) => ({
  name: 'd',
  clusters: clusters.map((own, at) => ({ name: `c${at}`, points, ...own })),
});
const numbersOf = (device) => device.clusters.map((cluster) => cpusOf(device, cluster));
const faultsOf = (device) => [...deviceProblems(device)].map(({ path, message }) => `${path.join('.')} ${message}`);

describe("a cluster's CPU numbers", () => {
  it("follow the clusters' order where none are stated", () => {
    expect(numbersOf(deviceOf({ count: 2 }, {}, { count: 2 }))).toEqual([[0, 1], [2], [3, 4]]);
  });

  it('skip those that another cluster states', () => {
    expect(numbersOf(deviceOf({ count: 4 }, { count: 2, cpus: [2, 1] }))).toEqual([
      [0, 3, 4, 5],
      [1, 2],
    ]);
  });

  it('must agree with the count, and not clash', () => {
    expect(faultsOf(deviceOf({ cpus: [0, 1] }, { cpus: [1] }))).toEqual([
      'clusters.0.cpus lists 2 CPUs, but count is 1; set count to 2, or list every core',
      'clusters.1.cpus.0 is 1, which c0 has already; list each CPU once',
    ]);
  });
});
