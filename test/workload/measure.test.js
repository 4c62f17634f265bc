import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { measureFrames } from '../../dist/index.js';
import { readFrameLog } from '../../dist/workload/logs/frame-log.js';
import { decodeTimesS, encodeTimesS, intervalsS } from '../../dist/workload/measure/ffmpeg-logs.js';
import { cpufreqHz } from '../../dist/workload/measure/host-clock.js';
import { measurementOf } from '../../dist/workload/measure/measurement.js';
import { byFrame } from '../../dist/workload/measure/stopwatch.js';
import { byInterval } from '../../dist/workload/measure/system-ffmpeg.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const bench = (step, microseconds) =>
  `bench:        0 user        0 sys ${`${microseconds}`.padStart(8)} real ${step}_video 0.0 `;
const inMicroseconds = (timesS) => timesS.map((timeS) => Math.round(timeS * 1e6));

test("FFmpeg's logs give each packet its own time", () => {
  const [packet, made] = ['demuxer -> ist_index:0 type:video', 'encoder -> type:video pkt_pts:0'];
  const decoding = [
    packet,
    bench('decode', 900),
    bench('decode', 2),
    bench('encode', 7),
    packet,
    bench('decode', 300),
    bench('decode', 1),
  ];
  expect(inMicroseconds(decodeTimesS(decoding))).toEqual([900, 300]);
  // The first call only buffers, the one after each packet also writes it, and the last packet comes from the flush.
  const encoding = [
    bench('decode', 5),
    bench('encode', 10),
    bench('encode', 500),
    made,
    bench('encode', 40),
    bench('flush', 200),
    made,
    bench('flush', 300),
    made,
  ];
  expect(inMicroseconds(encodeTimesS(encoding))).toEqual([510, 200, 300]);
  expect(
    inMicroseconds(intervalsS(['[Eval @ 0x1] 100.000100', 'Stream #0:0: 29.970000 fps', '[Eval @ 0x1] 100.000350'])),
  ).toEqual([250]);
  expect(byFrame([{ packets: 2 }, {}, { packets: 2 }], [1, 2, 4, 8]).timesS).toEqual([3, 4]);
});

test('times between outputs leave out those of hidden packets, and the outputs that come too early to be timed', () => {
  const frames = [1, 2, 3].map((bytes) => ({ type: 'P', bytes }));
  const timed = (areHidden) => byInterval({ frames, areHidden, delayFrames: 0 }, [12, 13, 14, 15, 16]);
  // The first interval, 12, is that of output 2.
  expect(timed([true, true, true, false, true])).toEqual({ frames, timesS: [13, 15, 16], firstFrame: 0 });
  expect(timed([true])).toEqual({ frames: frames.slice(1), timesS: [12, 13], firstFrame: 1 });
});

const STOPWATCH = { name: 'it', isNative: true, hasJitter: false, resolutionS: 1e-6 };
const pass = (timesS, ...clocksHz) => ({
  frames: [{ type: 'I', bytes: 9 }, { type: 'P' }],
  timesS,
  clocksHz,
  clockSource: 'cpufreq',
});
const STEADY = [pass([0.0102, 0.004], 1e9), pass([0.01, 0.0042], 1.01e9), pass([0.0104, 0.0041], 1e9)];

test("a frame keeps its least time with that pass's clock, or its median where times jitter", () => {
  expect(measurementOf(STEADY, STOPWATCH)).toMatchObject({
    frames: [
      { type: 'I', bytes: 9, timeS: 0.01, frequencyHz: 1.01e9 },
      { type: 'P', timeS: 0.004, frequencyHz: 1e9 },
    ],
    scatter: expect.closeTo((0.02 + 0.025) / 2, 9),
    warnings: [],
  });
  expect(measurementOf(STEADY, { ...STOPWATCH, hasJitter: true }).frames.map(({ timeS }) => timeS)).toEqual([
    0.0102, 0.0041,
  ]);
});

test.each([
  [[...STEADY, pass([0.01, 0.004], 1e9, 6e8, 1e9)], STOPWATCH, 'The clock moved between 600 MHz and 1.01 GHz'],
  [[STEADY[0], pass([0.0204, 0.008], 1e9)], STOPWATCH, 'usually took 50% longer'],
  [STEADY, { ...STOPWATCH, resolutionS: 1e-3 }, 'single frames are rough'],
])('a doubtful measurement gets its warning (%#)', (passes, stopwatch, warning) => {
  expect(measurementOf(passes, stopwatch).warnings).toEqual([expect.stringContaining(warning)]);
});

test('cpufreq is read for the processor that the process is running on', () => {
  const stat = (state, processor) => `7 (ff) mpeg) ${state} ${new Array(35).fill(0).join(' ')} ${processor} 0 0`;
  const files = {
    'proc/7/task/7/stat': stat('S', 0),
    'proc/7/task/8/stat': stat('R', 4),
    'proc/9/task/9/stat': stat('R', 2),
    'sys/devices/system/cpu/cpu0/cpufreq/scaling_cur_freq': '2400000\n',
    'sys/devices/system/cpu/cpu4/cpufreq/scaling_cur_freq': '1800000\n',
  };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder.path, name)), { recursive: true });
    writeFileSync(join(folder.path, name), text);
  }
  expect([7, 9, 11].map((pid) => cpufreqHz(pid, `${folder.path}/`))).toEqual([1.8e9, undefined, undefined]);
});

test('one of our own codecs is timed as WebAssembly, into a log that a replay reads, and no other file is replaced', async () => {
  const path = join(folder.path, 'frames.csv');
  const request = { workload: 'ldcelp-enc', frames: 8, passes: 2 };
  writeFileSync(path, 'frame,cycles\n0,1\n');
  await expect(measureFrames(request, path)).rejects.toThrow('was not written by Framewatt');
  await expect(measureFrames({ workload: 'phases' }, path)).rejects.toThrow('measure times codecs');
  writeFileSync(path, '');
  const { frames, isNative, fallbackReason } = await measureFrames(request, path, { cache: false });
  expect([isNative, fallbackReason]).toEqual([false, "this codec is not one of FFmpeg's"]);
  const log = readFrameLog(path);
  expect([new Set(log.types), new Set(log.bytes), log.warnings]).toEqual([
    new Set(['plain', 'adapt']),
    new Set([2]),
    [],
  ]);
  expect([...log.cycles]).toEqual(frames.map(({ timeS, frequencyHz }) => Math.round(timeS * frequencyHz)));
  expect(readFileSync(path, 'utf8')).toMatch(/^frame,type,bytes,time_ms,clock_mhz,cycles,timed_by\n(.*,wasm\n){8}$/);
});
