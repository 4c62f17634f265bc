/**
 * Long clips from Debian's recording: a sampled run against an exact one on one thread, and then 1080p on pixel6 from a cold
 * cache. It needs Debian's ffmpeg. `npm run bench:long -- 720p` or `1080p` runs one of the two.
 * docs/performance.md quotes it.
 */

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MOVIE } from '../test/support/recordings.js';
import { scratchFolder } from '../test/support/workloads.js';

const FRAMES = 300;
const EXACT_FRAMES = 12;
const folder = scratchFolder();
const ffmpeg = (args) => execFileSync('ffmpeg', ['-v', 'error', ...args]);

function clipOf(size, megabits) {
  const path = join(folder.path, `${size}.mp4`);
  const encoding = `-an -vf scale=${size},setpts=N/30/TB -r 30 -frames:v ${FRAMES} -pix_fmt yuv420p -preset veryfast -b:v ${megabits}M`;
  ffmpeg(['-stream_loop', '1', '-i', MOVIE, ...encoding.split(' '), path]);
  return path;
}

/** Each study has a process of its own, and an empty cache. */
function measured(request, jobs) {
  const code = `import { resolveStudy, runStudy } from ${JSON.stringify(import.meta.resolve('../dist/index.js'))};
    const { runs } = await runStudy(resolveStudy(${JSON.stringify({ workloads: ['h264-dec'], ...request })}), { jobs: ${jobs}, cache: false });
    const [timeS, megabytes] = [performance.now() / 1000, process.resourceUsage().maxRSS / 1000];
    const cpuS = (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
    console.log(JSON.stringify({ timeS, cpuS, megabytes, operations: runs[0].summary.instructions, estimate: runs[0].estimate }));`;
  const script = join(folder.path, 'study.mjs');
  writeFileSync(script, code);
  return JSON.parse(execFileSync(process.execPath, [script]));
}

function print(title, { timeS, megabytes, estimate }, more = '') {
  const error = estimate
    ? `, error ${(100 * estimate.totalError).toFixed(1)}% on ${estimate.checkedFrames} frames`
    : '';
  console.log(`${title}: ${timeS.toFixed(0)} s, ${megabytes.toFixed(0)} MB${error}${more}`);
}

const [only] = process.argv.slice(2);

function againstExact() {
  const request = { input: clipOf('1280x720', 5), policies: ['base'], deadline: 'period' };
  const [start, exact] = [1, EXACT_FRAMES].map((frames) => measured({ ...request, frames }, 1));
  const sampled = measured({ ...request, frames: FRAMES, fidelity: 'sampled' }, 1);
  // Processor time counts V8's compiling threads too. What it takes to start is left out of the exact run alone.
  const [exactRate, sampledRate] = [
    (exact.operations - start.operations) / (exact.cpuS - start.cpuS),
    sampled.operations / sampled.cpuS,
  ];
  print(
    `720p, ${FRAMES} frames, r10k, one thread`,
    sampled,
    `, ${(sampledRate / 1e6).toFixed(0)} million operations a second, ${(sampledRate / exactRate).toFixed(1)} times exact`,
  );
}

function onPhone() {
  const input = clipOf('1920x1080', 10);
  for (const frames of [FRAMES, FRAMES / 10])
    print(`1080p, ${frames} frames, pixel6, two threads`, measured({ input, frames, device: 'pixel6' }, 2));
}

try {
  if (only !== '1080p') againstExact();
  if (only !== '720p') onPhone();
} finally {
  folder.remove();
}
