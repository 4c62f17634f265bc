import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { resolveStudy } from '../../dist/index.js';
import { repeatArguments } from '../../dist/report/content/repeat-command.js';
import { demandKeyOf } from '../../dist/study/jobs/job-cache.js';
import { audioArrivals } from '../../dist/workload/codec/audio-periods.js';
import { chooseTrack, trackOf } from '../../dist/workload/codec/tracks.js';

const stream = (fields, dispositions) => ({
  ...fields,
  ...Object.fromEntries(dispositions.map((name) => [`disposition:${name}`, '1'])),
});
const video = (width, ...dispositions) => stream({ codec_type: 'video', width, height: width }, dispositions);
const audio = (channels, ...dispositions) => stream({ codec_type: 'audio', channels }, dispositions);
const tracksOf = (streams) => streams.map((fields, index) => trackOf({ ...fields, index }));

test.each([
  ['the default, though it is smaller', 'video', [video(640), video(320, 'default')], 1],
  ['no cover art, though it is the default', 'video', [video(640, 'attached_pic', 'default'), video(320)], 1],
  ['no single picture', 'video', [{ ...video(640, 'default'), nb_frames: '1' }, video(320)], 1],
  ['the largest picture', 'video', [video(320), audio(2), video(640), video(640)], 2],
  ['the first sound', 'audio', [video(320), audio(1), audio(2)], 1],
  ['no audio description', 'audio', [audio(2, 'visual_impaired'), audio(2)], 1],
  ['no track that is announced and not carried', 'audio', [audio(0, 'default'), audio(2)], 1],
  ['nothing from a song with a cover', 'video', [audio(2), video(640, 'attached_pic')], undefined],
])('a player takes %s', (_, kind, streams, index) => {
  expect(chooseTrack('f', tracksOf(streams), kind)?.index).toBe(index);
});

test('a track of another kind, or none, is refused with those that fit', () => {
  const tracks = tracksOf([video(320), audio(1), audio(2)]);
  expect(() => chooseTrack('f', tracks, 'audio', 0)).toThrow(/track 0 of f is video.* 1 \(audio, mono\) and 2 /);
  expect(() => chooseTrack('f', tracks, 'video', 3)).toThrow(/f has no track 3.* 0 \(video, 320x320\)$/);
});

describe('--track', () => {
  const input = fileURLToPath(import.meta.url);
  const tracksIn = (request) => resolveStudy({ input, ...request }).workloads.map(({ track }) => track);

  test('reaches the workloads that take media, and --set gives one its own', () => {
    const workloads = ['h264-dec', 'av1-dec', 'aac-dec', 'phases'];
    expect(tracksIn({ workloads, track: 1, set: ['workloads.aac-dec.track=2'] })).toEqual([1, 1, 2, undefined]);
  });

  test('is refused where it can mean nothing', () => {
    expect(() => tracksIn({ workloads: ['phases'], track: 0 })).toThrow('is for workloads that take audio or video');
    expect(() => resolveStudy({ workloads: ['aac-dec'], track: 0 })).toThrow('has a track but no file');
  });

  test('is in the command that repeats a study', () => {
    const words = repeatArguments(resolveStudy({ workloads: ['h264-dec', 'vp9-dec'], input, track: 0, frames: 3 }));
    expect(words.join(' ')).toContain('--workload h264-dec,vp9-dec --track 0 --frames 3');
  });
});

test('the same packets with others hidden are other work to the cache', () => {
  const workload = { manifest: { kind: 'codec' }, sourceDigests: ['a'], frames: [{}] };
  const keys = [undefined, [0], [0, 1]].map((hiddenPackets) => demandKeyOf({ ...workload, hiddenPackets }, {}));
  expect(new Set(keys).size).toBe(3);
});

describe('an audio packet', () => {
  /** Each row has the packet's timestamp and duration in the file, and the samples that it gives at 1 kHz. */
  const periodsMs = (rows) => {
    const heard = rows.map(([timeMs, durationMs, samples, paddingSamples = 0]) => ({
      timeS: timeMs / 1000,
      durationS: durationMs / 1000,
      samples,
      sampleRateHz: 1000,
      paddingSamples,
    }));
    const { periodS, periodsS = rows.map(() => periodS) } = audioArrivals(heard, rows.length);
    return periodsS.map((one) => Math.round(1000 * one));
  };

  // biome-ignore format: one case a line
  test.each([
    ['has no jitter from its timestamp', [[0, 20, 20], [45, 20, 20], [46, 20, 20]], [20, 20, 20]],
    ['keeps a pause after it', [[0, 20, 20], [520, 20, 20], [540, 20, 20]], [520, 20, 20]],
    ['is not lengthened by a stated duration that is too long', [[0, 200, 20], [200, 200, 20]], [20, 20]],
    ['has no pause where the timestamps catch up', [[0, 20, 80], [20, 20, 80], [40, 20, 80], [240, 20, 80]], [80, 80, 80, 80]],
    ['loses its padding, down to the shortest packet', [[0, 5, 5], [5, 40, 40], [45, 1, 40, 39]], [5, 40, 5]],
  ])('%s', (_, rows, expected) => {
    expect(periodsMs(rows)).toEqual(expected);
  });
});
