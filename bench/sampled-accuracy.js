/**
 * Sampled against exact, on real recordings, for the in-order and the out-of-order core of rk3588, and the policy that each
 * recommends. `npm run bench:sampled -- WORKLOAD...` takes only some. docs/validation.md quotes it.
 */

import { median, sum } from 'd3-array';
import { resolveStudy, runStudy } from '../dist/index.js';
import { LONG_SPEECH, MOVIE } from '../test/support/recordings.js';

/** The first is the recording's own 720p stream, whose frames are simulated in windows. */
const CLIPS = {
  'h264-dec': [MOVIE, 30],
  'vp9-dec': [MOVIE, 100],
  'mpeg2-dec': [MOVIE, 150],
  'mjpeg-dec': [MOVIE, 100],
  'h263-enc': [MOVIE, 100],
  'mp3-dec': [LONG_SPEECH, 1000],
  'aac-dec': [LONG_SPEECH, 1000],
  'opus-enc': [LONG_SPEECH, 400],
};
const CORES = { A55: 'pin:cluster=little', A76: 'pin:cluster=big' };
const percent = (share) => `${(100 * share).toFixed(1)}%`;

function errorsOf(exact, sampled) {
  const [truth, estimate] = [exact, sampled].map(({ frames }) => frames.map(({ timeS }) => timeS));
  const frameErrors = estimate.map((timeS, frame) => Math.abs(timeS / truth[frame] - 1));
  return `${percent(sum(estimate) / sum(truth) - 1)}, ${percent(median(frameErrors))}`;
}

const rows = {};
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CLIPS)) {
  const [input, frames] = CLIPS[name];
  const request = { workloads: [name], input, frames, device: 'rk3588' };
  const both = async (more) => [
    await runStudy(resolveStudy({ ...request, ...more, fidelity: 'exact' })),
    await runStudy(resolveStudy({ ...request, ...more, fidelity: 'sampled' })),
  ];
  // Without idle states, a pinned frame's time is its cycles at the top clock.
  const set = ['little', 'big'].map((cluster) => `device.clusters.${cluster}.idleStates=[]`);
  const [exact, sampled] = await both({ policies: Object.values(CORES), set: [...set, 'device.thermal.trips=[]'] });
  const { simulatedShare, totalError, medianFrameError } = sampled.runs[0].estimate;
  rows[name] = {
    frames: exact.workloads[0].frames,
    simulated: percent(simulatedShare),
    ...Object.fromEntries(Object.keys(CORES).map((core, at) => [core, errorsOf(exact.runs[at], sampled.runs[at])])),
    'own check': `${percent(totalError)}, ${percent(medianFrameError)}`,
    winners: [...new Set((await both({})).map(({ recommendation }) => recommendation.policy))].join(' | '),
  };
}
console.log("Errors of the total and of the median frame. Two winners are the exact run's and the sampled run's.");
console.table(rows);
