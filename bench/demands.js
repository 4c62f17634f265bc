/**
 * Holds the time that a device takes from each frame's cycles and memory time against a full simulation, at every
 * operating point of every built-in device. docs/validation.md quotes it.
 */

import { DEVICE_PRESETS } from '../dist/machine/devices/presets.js';
import { demandErrors } from '../test/support/demands.js';
import { MOVIE, SHORT_MOVIE, SPEECH } from '../test/support/recordings.js';
import { prepare, scratchFolder } from '../test/support/workloads.js';

const WORKLOADS = [
  ['h264-dec', 4, SHORT_MOVIE],
  ['vp9-dec', 3, MOVIE],
  ['mpeg2-dec', 4, MOVIE],
  ['opus-dec', 12, SPEECH],
  ['aac-dec', 12, SPEECH],
  ['rotate-4k', 1],
];
const percent = (share) => `${(100 * share).toFixed(2)}%`;

const folder = scratchFolder();
try {
  const rows = {};
  for (const [name, frames, input] of WORKLOADS) {
    const workload = await prepare(name, frames, folder.path, input);
    rows[name] = {};
    for (const device of Object.values(DEVICE_PRESETS))
      rows[name][device.name] = percent(Math.max(...(await demandErrors(workload, device)).map(Math.abs)));
  }
  console.log('The worst frame at the worst point');
  console.table(rows);
} finally {
  folder.remove();
}
