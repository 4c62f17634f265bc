import { afterAll, describe, expect, test } from 'vitest';
import { logBench } from '../../support/tool-logs.js';
import { scratchFolder } from '../../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { read, refusalOf, proposedWorkMs } = logBench(folder.path);

describe('mpv', () => {
  /** `ticks` are to a millisecond. Frames last 40 ms, and come each `stepMs`. */
  const statistics = (timesMs, { ticks = 1e3, stepMs = 40, draws = 1, event = 'video-draw' } = {}) =>
    timesMs
      .flatMap((timeMs, at) => [
        ...(at % draws === 0 ? [[stepMs * at, 'value 0.040000 frame-duration']] : []),
        [stepMs * at + 0.002, `start ${event}`],
        [stepMs * at + 0.004, 'start sleep #cplayer'],
        [stepMs * at + 0.002 + timeMs, `end ${event}`],
        [stepMs * (at + 1) - 0.01, 'end sleep #cplayer'],
      ])
      .map(([atMs, text]) => `${Math.round(1e7 + ticks * atMs)} ${text}\n`)
      .join('');

  test.each([
    { ticks: 1e3 },
    { ticks: 1e6 },
    { ticks: 1e3, stepMs: 0.5 },
    { ticks: 1e6, stepMs: 0.5 },
    { ticks: 1e3, stepMs: 400 },
  ])('the unit of the stamps is found, at any pace: %j', (options) => {
    const log = read(statistics([0.3, 0.1, 0.2], options));
    expect(log).toMatchObject({ workMs: [0.3, 0.1, 0.2], periodsMs: [40, 40, 40] });
    expect(log.warned).toContain('does not time its decoder');
    expect(log.warned.includes('--period')).toBe('stepMs' in options);
  });

  test('draws that take next to no time are not blamed on their unit', () => {
    const { warned } = read(statistics([0.003, 0.002, 0.004]));
    expect(warned).toContain('what you meant to time');
    expect(warned).not.toContain('--unit');
  });

  test('the decoder comes first where it is timed, and a wait gets a warning', () => {
    const both = statistics([9, 8], { event: 'decode video' }) + statistics([3, 1]);
    expect(read(both).workMs).toEqual([9, 8]);
    expect(read(both, { where: ['event=video-draw'] }).workMs).toEqual([3, 1]);
    expect(read(both, { where: ['event=sleep'] }).warned).toContain('waiting');
  });

  test("draws at each refresh share their frame's period", () => {
    expect(read(statistics([3, 1, 2, 1, 3, 1], { stepMs: 20, draws: 2 })).periodsMs).toEqual(new Array(6).fill(20));
  });

  test('dropped frames get a warning, and a log with no video a refusal', () => {
    const dropping = statistics([3, 1, 1, 2]).replace(/.* (start|end) video-draw\n/g, (line) =>
      /^10(04|08)/.test(line) ? '' : line,
    );
    expect(read(dropping)).toMatchObject({ workMs: [3, 2], warned: expect.stringContaining('about 2 frames') });
    expect(refusalOf(statistics([1], { event: 'ao fill' }))).toContain('no frame of video');
  });
});

describe('GStreamer', () => {
  const line = (text) =>
    `0:00:00.100000000 \x1b[36m77\x1b[00m 0x5a TRACE \x1b[00;34m GST_TRACER :0::\x1b[00m ${text};\n`;
  const passage = (element, inMs, outMs, pad = 'src') =>
    line(
      `element-latency, element-id=(string)0x1, element=(string)${element}, src=(string)${pad}, time=(guint64)${1e6 * (outMs - inMs)}, ts=(guint64)${1e6 * outMs}`,
    );

  test('the codec is taken, though a queue or a filter takes longer', () => {
    const chain = (atMs, decodeMs) =>
      passage('queue0', atMs - 30, atMs) +
      passage('vp9dec0', atMs, atMs + decodeMs) +
      passage('videoconvert0', atMs + decodeMs, atMs + decodeMs + 9) +
      passage('opusdec0', atMs + 20, atMs + 21);
    const contents = chain(40, 4) + chain(80, 2);
    expect(read(contents).workMs).toEqual([4, 2]);
    expect(read(contents, { where: ['element=videoconvert0'] }).workMs).toEqual([9, 9]);
    expect(read(contents, { where: ['element=queue0'] }).warned).toContain('is waiting');
    expect(read(contents.replaceAll('dec0', 'filter0')).workMs).toEqual([9, 9]);
  });

  // Packets come at 40, 80, 120 and 160 ms. The second record spans two calls, and the third frame has none.
  const inputs = [40, 80, 120, 160].map((atMs) => passage('h264parse0', atMs - 1, atMs)).join('');
  const decoder = passage('avdec_h264-0', 40, 44) + passage('avdec_h264-0', 40, 82) + passage('avdec_h264-0', 160, 165);
  const onward = [44, 82, 123, 165, 200].map((atMs) => passage('identity0', atMs, atMs + 1)).join('');

  test("a decoder that reorders frames is timed by its neighbors' records", () => {
    const log = read(inputs + decoder + onward);
    expect(log.workMs).toEqual([4, 2, 3, 5]);
    expect(log.reading).toContain('1 row of buffers that left with no new input');
    expect(log.warned).not.toContain('several buffers');
  });

  test('without them it gets a warning', () => {
    expect(read(decoder).warned).toContain('include waiting');
    expect(read(inputs + decoder).warned).toContain('may have no record');
  });

  test("GstShark's proctime is read", () => {
    const record = (time) => line(`proctime, element=(string)x264enc0, time=(string)0:00:${time}`);
    expect(read(record('00.004500000') + record('00.002000000')).workMs).toEqual([4.5, 2]);
  });

  test('several pads are refused with flags that work, and a log of no element with what to capture', () => {
    const pads =
      passage('demux0', 1, 2, 'audio_0') + passage('demux0', 3, 7, 'video_0') + passage('demux0', 8, 10, 'video_0');
    expect(proposedWorkMs(pads)).toEqual([[4, 2]]);
    const pipeline =
      'latency, src-element=(string)a, src=(string)src, sink-element=(string)b, time=(guint64)9, ts=(guint64)9';
    expect(refusalOf(line(pipeline))).toContain('flags=element');
  });
});

test("with -debug_ts, FFmpeg's frames go by its packets", () => {
  const call = (realUs, media = 'video') => `bench: ${realUs} user 0 sys ${realUs} real decode_${media} 0.0\n`;
  const packet = (media) => `demuxer -> ist_index:0 type:${media}\n`;
  const video = (realUs) => packet('video') + call(realUs) + call(10);
  expect(read(video(4000) + packet('audio') + call(90, 'audio') + video(2000)).workMs).toEqual([4, 2]);
});
