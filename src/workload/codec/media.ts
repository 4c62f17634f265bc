import { generateMusic } from '../clips/music.js';
import { generateSpeech } from '../clips/speech.js';
import { generateVideo } from '../clips/video.js';
import type { AudioFormat, CodecWorkload, VideoFormat } from './schema.js';

/** The raw media that a workload's encoder takes, and how FFmpeg is told about it. */
export interface RawMedia {
  readonly clip: 'video' | AudioFormat['clip'];
  readonly streamKind: 'video' | 'audio';
  readonly periodS: number;
  readonly frameBytes: number;
  /** Input options that describe a raw file. */
  readonly readArgs: readonly string[];
  /** Output options that write whatever was decoded as a raw file. */
  readonly writeArgs: readonly string[];
  /** Output options that turn the start of any input into this format. */
  convertArgs(frames: number): string[];
  generate(seed: number): Iterator<Uint8Array | Int16Array, never>;
}

const SAMPLE_BYTES = 2;

function rawVideo(format: VideoFormat): RawMedia {
  const { width, height, framesPerSecond } = format;
  const layout = ['-pix_fmt', 'yuv420p', '-s', `${width}x${height}`];
  return {
    clip: 'video',
    streamKind: 'video',
    periodS: 1 / framesPerSecond,
    frameBytes: (width * height * 3) / 2,
    readArgs: ['-f', 'rawvideo', ...layout, '-r', `${framesPerSecond}`],
    // Each picture becomes one frame: repeating pictures to match the rate would give the codec nothing to do.
    writeArgs: ['-vsync', 'passthrough', '-f', 'rawvideo'],
    convertArgs: (frames) => [...layout, '-frames:v', `${frames}`],
    generate: (seed) => generateVideo(format, seed),
  };
}

function rawAudio(format: AudioFormat): RawMedia {
  const { clip, sampleRateHz, channels, frameSamples } = format;
  const layout = ['-ar', `${sampleRateHz}`, '-ac', `${channels}`];
  const periodS = frameSamples / sampleRateHz;
  return {
    clip,
    streamKind: 'audio',
    periodS,
    frameBytes: frameSamples * channels * SAMPLE_BYTES,
    readArgs: ['-f', 's16le', ...layout],
    writeArgs: ['-f', 's16le'],
    // The length is counted in samples, since a track may start late or have gaps.
    convertArgs: (frames) => {
      const trim = `aresample=${sampleRateHz},asetpts=N/SR/TB,atrim=end_sample=${frames * frameSamples}`;
      return ['-af', trim, ...layout];
    },
    generate: (seed) => (clip === 'speech' ? generateSpeech : generateMusic)(format, seed),
  };
}

export function rawMediaOf({ video, audio }: CodecWorkload): RawMedia {
  return video ? rawVideo(video) : rawAudio(audio as AudioFormat);
}
