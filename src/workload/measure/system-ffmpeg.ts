/** Times the system's own ffmpeg, which has the assembly that people really run. */

import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from 'd3-array';
import { containerOf } from '../codec/codecs.js';
import { CONTAINER, encoderArgs } from '../codec/ffmpeg-codec.js';
import { rawMediaOf } from '../codec/media.js';
import { probePackets, probeStream } from '../codec/probe.js';
import type { CodecWorkload } from '../codec/schema.js';
import { ivfOf } from '../module/av1/ivf.js';
import { decodeTimesS, encodeTimesS, intervalsS } from './ffmpeg-logs.js';
import { hiddenPacketsOf, type MeasuredWorkload, storedPacketsOf } from './measured.js';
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

/** The options that name the input and its decoder, and those of the output. */
function endsOf({ manifest, sourcePath }: MeasuredWorkload, directory: string, outputPath: string): string[][] {
  const nowhere = ['-f', 'null', '-'];
  if (manifest.kind === 'wasm') {
    const streamPath = join(directory, 'stream.ivf');
    writeFileSync(streamPath, ivfOf(storedPacketsOf(manifest, sourcePath).map(({ data }) => data)));
    return [['-f', 'ivf', '-c', 'libdav1d', '-i', `file:${streamPath}`], nowhere];
  }
  const { encoder = {}, decoder } = manifest;
  const source = ['-i', `file:${sourcePath}`];
  if (decoder) return [['-f', containerOf(manifest), '-c', decoder.ffmpeg as string, ...source], nowhere];
  const media = rawMediaOf(manifest);
  return [
    [...media.readArgs, ...source],
    [...encoderArgs(encoder, media), '-f', CONTAINER, `file:${outputPath}`],
  ];
}

function commandOf([input, output]: readonly string[][], timing: readonly string[]): string[] {
  const general = ['-hide_banner', '-nostdin', '-nostats', '-y', '-loglevel', 'repeat+info'];
  return [...general, '-threads', '1', ...input, '-map', '0:0', '-threads', '1', ...timing, ...output];
}

/** What a pass gives. */
interface Outputs {
  readonly frames: Pass['frames'];
  /** For each of the codec's outputs, whether it belongs to a hidden packet. Those past the end do not. */
  readonly areHidden: readonly boolean[];
  readonly delayFrames: number;
}

async function outputsOf(
  workload: MeasuredWorkload,
  hidden: ReadonlySet<number>,
  outputPath: string,
): Promise<Outputs> {
  const { manifest, sourcePath, frames } = workload;
  if (manifest.kind === 'wasm')
    return { frames, areHidden: range(frames.length + hidden.size).map((place) => hidden.has(place)), delayFrames: 0 };
  if (manifest.decoder) {
    const { packets, delayFrames } = await probePackets(sourcePath, containerOf(manifest));
    return { frames, areHidden: packets.flatMap(({ type }, place) => (type ? hidden.has(place) : [])), delayFrames };
  }
  // The system's encoder is another build, which may choose other types and sizes.
  const encoded = await probeStream(outputPath, CONTAINER);
  return { frames: encoded.frames.slice(0, frames.length), areHidden: [], delayFrames: 0 };
}

/** Gives frames the times from one output to the next. */
export function byInterval({ frames, areHidden, delayFrames }: Outputs, timesS: readonly number[]): Pass {
  // The first stamp has none before it, and comes only after the frames that the decoder and the filter hold back.
  const untimed = delayFrames + STAMP_DELAY_FRAMES + 1;
  const firstFrame = untimed - areHidden.slice(0, untimed).filter(Boolean).length;
  const timed = frames.slice(firstFrame).map(({ type, bytes }) => ({ type, bytes }));
  const countedS = timesS.filter((_, at) => !areHidden[untimed + at]);
  return { ...byFrame(timed, countedS), firstFrame };
}

function requireRunnable({ encoder = {}, decoder }: CodecWorkload): void {
  if (!(decoder ?? encoder).ffmpeg) throw new NoSystemFfmpeg("this codec is not one of FFmpeg's");
  // The bundled FFmpeg sees no files, and a manifest must not reach any through the system's either.
  if (!decoder && Object.values(encoder.options ?? {}).some((value) => /[/\\]/.test(`${value}`)))
    throw new NoSystemFfmpeg("one of the encoder's options could name a file");
}

/** Throws `NoSystemFfmpeg` if there is none that can run the workload, and so may any pass. */
export async function systemStopwatch(workload: MeasuredWorkload, host: Host): Promise<Stopwatch> {
  const { manifest } = workload;
  if (manifest.kind === 'codec') requireRunnable(manifest);
  const about = (await ffmpeg(['-version'], host)).join('\n');
  const isSerial = Number(/libavcodec +(\d+)/.exec(about)?.[1]) <= LAST_SERIAL_LIBAVCODEC;
  const outputPath = join(host.directory, 'encoded');
  const args = commandOf(endsOf(workload, host.directory, outputPath), isSerial ? BENCHMARK : PRINT_STAMPS);
  const packetTimesS = manifest.kind === 'wasm' || manifest.decoder ? decodeTimesS : encodeTimesS;
  const hidden = new Set(hiddenPacketsOf(workload));
  let outputs: Outputs | undefined;
  return {
    name: `the system's FFmpeg ${/version n?([\w.-]+)/.exec(about)?.[1] ?? ''}`.trim(),
    isNative: true,
    hasJitter: !isSerial,
    resolutionS: isSerial ? 1e-6 : 2e-5,
    async run(sampleClock): Promise<Pass> {
      const lines = await ffmpeg(args, host, sampleClock);
      outputs ??= await outputsOf(workload, hidden, outputPath);
      const pass = isSerial
        ? byFrame(
            outputs.frames,
            packetTimesS(lines).filter((_, place) => !hidden.has(place)),
          )
        : byInterval(outputs, intervalsS(lines));
      if (pass.frames.length === 0) throw new NoSystemFfmpeg("the system's ffmpeg timed no frame");
      return pass;
    },
  };
}
