import { expect, test } from 'vitest';
import { bigLittle, play, point, times } from '../support/devices.js';

test("as in Linux 6.12, a cluster's least frequency does not steer eas away from it", async () => {
  // A cycle of work costs 0.04 nJ on little at its lowest clock, 1.8 nJ at its top, and 0.4 nJ on big.
  const device = bigLittle({ points: [point(500, 0.01), point(1000, 0.9)] });
  const { frames } = await play(device, 'eas+schedutil+limits:cluster=little:min=1GHz', times(60, 0.2));
  expect(frames.at(-1)).toMatchObject({ cluster: 'little', frequencyHz: 1e9 });
});
