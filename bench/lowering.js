/**
 * Our operations a frame beside the instructions that native FFmpeg runs on the same input with its assembly turned
 * off, counted by callgrind. Needs Debian's ffmpeg, valgrind and gcc. docs/validation.md quotes it.
 */

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { OpWord } from '../dist/core/ops.js';
import { encoderOf } from '../dist/workload/codec/codecs.js';
import { encoderArgs } from '../dist/workload/codec/ffmpeg-codec.js';
import { rawMediaOf } from '../dist/workload/codec/media.js';
import { traceWorkload } from '../dist/workload/trace.js';
import { cacheDirectory, prepare, scratchFolder } from '../test/support/workloads.js';

const FRAMES = {
  'gsm-dec': 500,
  'mp3-dec': 100,
  'aac-dec': 100,
  'flac-dec': 50,
  'h263-dec': 25,
  'h263-enc': 25,
  'mpeg2-dec': 25,
  'h264-dec': 25,
};
const folder = scratchFolder();

/** FFmpeg links Highway, whose start-up timing loop uses an instruction that valgrind lacks on some processors. */
function buildTimerStub() {
  const path = join(folder.path, 'timer-stub.so');
  const source = 'unsigned long _ZN3hwy8platform15TimerResolutionEv(void) { return 1; }';
  execFileSync('cc', ['-shared', '-fPIC', '-x', 'c', '-o', path, '-'], { input: source });
  return path;
}

const env = { ...process.env, LD_PRELOAD: buildTimerStub() };

function nativeInstructions({ manifest, sourcePath, frames }) {
  const { encoder, decoder } = manifest;
  const media = rawMediaOf(manifest);
  const [calls, inputArgs, outputArgs] = decoder
    ? [
        ['avcodec_send_packet', 'avcodec_receive_frame'],
        ['-nofind_stream_info', '-f', encoderOf(manifest).container, '-c', decoder.ffmpeg],
        media.writeArgs,
      ]
    : [['avcodec_send_frame', 'avcodec_receive_packet'], media.readArgs, [...encoderArgs(encoder, media), '-f', 'nut']];
  const profile = join(folder.path, 'callgrind.out');
  const callgrind = [
    '-q',
    '--tool=callgrind',
    `--callgrind-out-file=${profile}`,
    ...calls.map((call) => `--toggle-collect=${call}`),
  ];
  const plain = ['-v', 'error', '-y', '-cpuflags', '0', '-threads', '1'];
  const output = [
    '-map',
    '0:0',
    '-threads',
    '1',
    '-frames',
    `${frames.length}`,
    ...outputArgs,
    join(folder.path, 'output'),
  ];
  execFileSync('valgrind', [...callgrind, 'ffmpeg', ...plain, ...inputArgs, '-i', sourcePath, ...output], { env });
  return Number(readFileSync(profile, 'utf8').match(/^totals: (\d+)/m)[1]);
}

const rows = {};
try {
  for (const [name, frames] of Object.entries(FRAMES)) {
    const workload = await prepare(name, frames, folder.path);
    let operations = 0;
    const onOps = (ops) => {
      operations += ops.length / OpWord.Count;
    };
    await traceWorkload(workload, { cacheDirectory, onOps, onFrame() {} });
    const native = nativeInstructions(workload);
    rows[name] = {
      ours: Math.round(operations / frames),
      native: Math.round(native / frames),
      ratio: Number((operations / native).toFixed(2)),
    };
  }
} finally {
  folder.remove();
}
console.log(`Operations and native ${process.arch} instructions a frame`);
console.table(rows);
