/** Times the system's own ffmpeg, which has the assembly that people really run. */

import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { containerOf } from '../codec/codecs.js';
import { CONTAINER, encoderArgs } from '../codec/ffmpeg-codec.js';
import { rawMediaOf } from '../codec/media.js';
import { probeStream } from '../codec/probe.js';
import type { CodecWorkload } from '../codec/schema.js';
import type { PreparedWorkload } from '../workload.js';
import { decodeTimesS, encodeTimesS, intervalsS } from './ffmpeg-logs.js';
import { byFrame, CLOCK_SAMPLE_MS, type Pass, type Stopwatch } from './stopwatch.js';

/** This is FFmpeg 5.1. Later ones run each stage on a thread of its own, and their benchmark misses the codec's work. */
const LAST_SERIAL_LIBAVCODEC = 59;
const BENCHMARK = ['-benchmark_all', '-debug_ts'];
const PRINT_STAMPS = ['-bsf', 'setts=pts=PTS+0*print(time(0)):dts=DTS'];
/** The filter stamps a packet only when the next has come. */
const STAMP_DELAY_FRAMES = 1;
const MOST_LOG_BYTES = 2 ** 29 - 24;

/** The system's ffmpeg cannot run the workload. The message completes "since ...". */
export class NoSystemFfmpeg extends Error {}

interface Host {
  readonly directory: string;
  readonly signal: AbortSignal;
}

function ffmpeg(
  args: readonly string[],
  { directory, signal }: Host,
  sampleClock?: (pid: number) => void,
): Promise<string[]> {
  const options = {
    cwd: directory,
    signal,
    maxBuffer: MOST_LOG_BYTES,
    env: { ...process.env, AV_LOG_FORCE_NOCOLOR: '1', FFREPORT: undefined },
  };
  return new Promise((resolve, reject) => {
    const { pid } = execFile('ffmpeg', args, options, (error, stdout, stderr) => {
      clearInterval(sampler);
      const lines = `${stdout}${stderr}`.trim().split(/\r?\n/);
      if (!error) resolve(lines);
      else if (error.code === 'ENOENT') reject(new NoSystemFfmpeg('the system has no ffmpeg'));
      else reject(new NoSystemFfmpeg(`the system's ffmpeg failed (${lines.at(-1) || error.code || error.signal})`));
    });
    const sampler = setInterval(() => pid !== undefined && sampleClock?.(pid), CLOCK_SAMPLE_MS);
  });
}

function commandOf(
  { manifest, sourcePath }: PreparedWorkload<CodecWorkload>,
  timing: readonly string[],
  outputPath: string,
): string[] {
  const { encoder = {}, decoder } = manifest;
  const media = rawMediaOf(manifest);
  const [input, output] = decoder
    ? [
        ['-f', containerOf(manifest), '-c', decoder.ffmpeg as string],
        ['-f', 'null', '-'],
      ]
    : [media.readArgs, [...encoderArgs(encoder, media), '-f', CONTAINER, `file:${outputPath}`]];
  const general = ['-hide_banner', '-nostdin', '-nostats', '-y', '-loglevel', 'repeat+info'];
  return [
    ...general,
    '-threads',
    '1',
    ...input,
    '-i',
    `file:${sourcePath}`,
    '-map',
    '0:0',
    '-threads',
    '1',
    ...timing,
    ...output,
  ];
}

function requireRunnable({ encoder = {}, decoder }: CodecWorkload): void {
  if (!(decoder ?? encoder).ffmpeg) throw new NoSystemFfmpeg("this codec is not one of FFmpeg's");
  // The bundled FFmpeg sees no files, and a manifest must not reach any through the system's either.
  if (!decoder && Object.values(encoder.options ?? {}).some((value) => /[/\\]/.test(`${value}`)))
    throw new NoSystemFfmpeg("one of the encoder's options could name a file");
}

/** Throws `NoSystemFfmpeg` if there is none that can run the workload, and so may any pass. */
export async function systemStopwatch(workload: PreparedWorkload<CodecWorkload>, host: Host): Promise<Stopwatch> {
  const { manifest, sourcePath } = workload;
  requireRunnable(manifest);
  const about = (await ffmpeg(['-version'], host)).join('\n');
  const isSerial = Number(/libavcodec +(\d+)/.exec(about)?.[1]) <= LAST_SERIAL_LIBAVCODEC;
  const outputPath = join(host.directory, 'encoded');
  const args = commandOf(workload, isSerial ? BENCHMARK : PRINT_STAMPS, outputPath);

  // The system's encoder is another build, which may choose other types and sizes.
  const describe = async (): Promise<{ frames: Pass['frames']; delayFrames: number }> => {
    const { frames, delayFrames = 0 } = await (manifest.decoder
      ? probeStream(sourcePath, containerOf(manifest))
      : probeStream(outputPath, CONTAINER));
    return { frames: frames.slice(0, workload.frames.length), delayFrames: manifest.decoder ? delayFrames : 0 };
  };
  let described: Awaited<ReturnType<typeof describe>> | undefined;
  return {
    name: `the system's FFmpeg ${/version n?([\w.-]+)/.exec(about)?.[1] ?? ''}`.trim(),
    isNative: true,
    hasJitter: !isSerial,
    resolutionS: isSerial ? 1e-6 : 2e-5,
    async run(sampleClock): Promise<Pass> {
      const lines = await ffmpeg(args, host, sampleClock);
      described ??= await describe();
      const { frames, delayFrames } = described;
      // The first stamp has none before it, and comes only after the frames that the decoder and the filter hold back.
      const firstFrame = delayFrames + STAMP_DELAY_FRAMES + 1;
      const timed = frames.slice(firstFrame).map(({ type, bytes }) => ({ type, bytes }));
      const pass = isSerial
        ? byFrame(frames, (manifest.decoder ? decodeTimesS : encodeTimesS)(lines))
        : { ...byFrame(timed, intervalsS(lines)), firstFrame };
      if (pass.frames.length === 0) throw new NoSystemFfmpeg("the system's ffmpeg timed no frame");
      return pass;
    },
  };
}
