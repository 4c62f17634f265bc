/**
 * Holds zen5 against the host, frame by frame, beside native FFmpeg with and without its assembly. It needs Debian's gcc,
 * libavcodec-dev, libavformat-dev, python3-imageio and codec2-examples. `npm run bench:silicon -- ROUNDS` takes more or
 * fewer passes. docs/validation.md quotes it.
 */

import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deviation, mean, median, min, sum } from 'd3-array';
import { simulateRun } from '../dist/study/jobs/simulate.js';
import { machineWith } from '../test/support/core.js';
import { LONG_SPEECH, MOVIE, SHORT_MOVIE } from '../test/support/recordings.js';
import { chaseCycles, mispredictionCycles } from '../test/support/silicon.js';
import { cacheDirectory, prepare, scratchFolder } from '../test/support/workloads.js';

const CODECS = {
  'h264-dec': [SHORT_MOVIE, 36],
  'vp9-dec': [MOVIE, 60],
  'mpeg2-dec': [MOVIE, 60],
  'h263-dec': [MOVIE, 100],
  'mjpeg-dec': [MOVIE, 60],
  'mp3-dec': [LONG_SPEECH, 300],
};
/** The first frames build tables and allocate pictures, on both sides. */
const WARMUP_FRAMES = 4;
const ROUNDS = Number(process.argv[2] ?? 200);

const zen5 = machineWith({ extends: 'zen5' });
const folder = scratchFolder();

function linesOf(program, args, libraries = []) {
  const source = fileURLToPath(new URL(`silicon/${program}.c`, import.meta.url));
  const binary = join(folder.path, program);
  execFileSync('cc', ['-O2', source, '-o', binary, ...libraries]);
  const output = execFileSync(binary, args, { encoding: 'utf8', maxBuffer: 1 << 28 });
  return output
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
}

function correlation(xs, ys) {
  const [meanX, meanY] = [mean(xs), mean(ys)];
  return sum(xs, (x, at) => (x - meanX) * (ys[at] - meanY)) / ((xs.length - 1) * deviation(xs) * deviation(ys));
}

/** Each pass's cycles for each counted frame. A frame may have several packets. */
function passesOf(lines, { frames }) {
  return lines.map(([, , hz, ...timesS]) =>
    frames.map(({ packets = 1 }) => hz * sum(timesS.splice(0, packets), Number)).slice(WARMUP_FRAMES),
  );
}

const leastOf = (passes) => passes[0].map((_, frame) => min(passes, (pass) => pass[frame]));
const percent = (share) => `${(100 * share).toFixed(1)}%`;

function compare(ours, plainPasses, assemblyPasses) {
  const plain = leastOf(plainPasses);
  const scale = sum(plain) / sum(ours);
  const halves = [0, 1].map((half) => leastOf(plainPasses.filter((_, round) => round % 2 === half)));
  return {
    frames: ours.length,
    correlation: correlation(ours, plain).toFixed(3),
    'median error': percent(median(ours, (cycles, frame) => Math.abs((scale * cycles) / plain[frame] - 1))),
    'ours over C': (1 / scale).toFixed(2),
    'C over assembly': (sum(plain) / sum(leastOf(assemblyPasses))).toFixed(2),
    'frames vary': percent(deviation(plain) / mean(plain)),
    'median pass over least': (median(plainPasses, (pass) => sum(pass)) / sum(plain)).toFixed(2),
    'odd against even rounds': correlation(...halves).toFixed(3),
  };
}

function printKernels() {
  const rows = linesOf('kernels', []).map(([name, host]) => {
    const kib = /^chase-(\d+)/.exec(name)?.[1];
    const others = { ...zen5.latencyCycles, misprediction: name === 'misprediction' && mispredictionCycles(zen5) };
    const ours = kib ? chaseCycles(zen5, Number(kib)) : others[name];
    return [name, { host: Number(host), ...(ours && { zen5: Number(ours.toFixed(1)) }) }];
  });
  console.log(`Small kernels, in cycles (${cpus()[0].model})`);
  console.table(Object.fromEntries(rows));
}

try {
  printKernels();
  const workloads = [];
  for (const [name, [input, frames]] of Object.entries(CODECS))
    workloads.push(await prepare(name, frames, folder.path, input));
  const streams = workloads.flatMap(({ manifest, sourcePath }) => [manifest.decoder.ffmpeg, sourcePath]);
  const lines = linesOf('decode', [ROUNDS, ...streams], ['-lavcodec', '-lavformat', '-lavutil']);

  const rows = {};
  for (const [number, workload] of workloads.entries()) {
    const timing = { periodS: workload.periodS, deadlineS: workload.periodS, late: 'independent', bufferFrames: 0 };
    const request = { workload, timing, policy: 'base', machine: zen5, scratchDirectory: folder.path, cacheDirectory };
    const { frames } = await simulateRun(request, () => {});
    const passes = (kind) =>
      passesOf(
        lines.filter((line) => line[0] === `${number}` && line[1] === kind),
        workload,
      );
    const ours = frames.slice(WARMUP_FRAMES).map(({ cycles }) => cycles);
    rows[workload.manifest.name] = compare(ours, passes('c'), passes('assembly'));
  }
  console.log(`zen5 against each frame's least cycles on the host in ${ROUNDS} rounds`);
  console.table(rows);
} finally {
  folder.remove();
}
