/** The study's input as a user's module gets it: the file itself, raw audio or video, or a stream's packets. */

import { copyFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { sum } from 'd3-array';
import { InputError } from '../../base/errors.js';
import { digestOf, digestOfFiles } from '../../base/files/digest.js';
import { parseDurationS } from '../../base/settings/quantity.js';
import { arrivalsOf } from '../codec/arrivals.js';
import { arrivalTimesS, cutOf } from '../codec/cut.js';
import { type RawMedia, rawMediaOf } from '../codec/media.js';
import { generateRaw } from '../codec/raw-input.js';
import type { CodecWorkload } from '../codec/schema.js';
import { otherTrackAdvice } from '../codec/tracks.js';
import { titleOf } from '../codec/undecodable.js';
import { convertFile, excerptOf, openFile, readingOfCut } from '../codec/users-file.js';
import { startFrameOf } from '../start.js';
import type { InputChoice, PreparedSource } from '../workload.js';
import { copyPackets, packetsIn, type StoredPacket } from './packets.js';
import { inputNameOf, type ModuleWorkload } from './schema.js';

export type PreparedInput = Pick<PreparedSource, 'periodS' | 'periodsS' | 'reading'> &
  Partial<Pick<PreparedSource, 'input'>>;

/** The input is held in memory. */
const MOST_INPUT_BYTES = 2 ** 30;
const MOST_SKIPPED_FRAMES = 100_000;
/** A stream keeps its own size, so only the rate counts here, and only if the file states none. */
const ANY_VIDEO = { width: 16, height: 16, framesPerSecond: 30 };

function mediaOf({ video, audio, stream }: ModuleWorkload): RawMedia | undefined {
  if (!video && !audio && !stream) return undefined;
  return rawMediaOf({ video: stream ? ANY_VIDEO : video, audio } as CodecWorkload);
}

function periodSOf(manifest: ModuleWorkload): number {
  return manifest.period ? (parseDurationS(manifest.period) as number) : (mediaOf(manifest) as RawMedia).periodS;
}

/** Media are cut at the start. Any other guest has to run through the frames before it. */
export function skippedFramesOf(manifest: ModuleWorkload): number {
  return mediaOf(manifest) ? 0 : startFrameOf(manifest, periodSOf(manifest));
}

/** The prepared input, a piece for each frame, if it has frames. */
export function piecesOf(manifest: ModuleWorkload, input: Buffer): StoredPacket[] | undefined {
  if (manifest.stream) return packetsIn(input);
  const frameBytes = mediaOf(manifest)?.frameBytes;
  if (frameBytes === undefined) return undefined;
  return Array.from({ length: input.length / frameBytes }, (_, at) => ({
    data: input.subarray(at * frameBytes, (at + 1) * frameBytes),
    isHidden: false,
  }));
}

function requireRoom(bytes: number, fix: string): void {
  if (bytes > MOST_INPUT_BYTES) throw new InputError(`its input would be over the limit of 1 GiB; ${fix}`);
}

async function prepareStream(
  manifest: ModuleWorkload,
  media: RawMedia,
  inputPath: string | undefined,
  path: string,
): Promise<PreparedInput> {
  const { stream = '', frames, period } = manifest;
  const needs = `it needs a file of ${titleOf(stream)} video as --input`;
  const fix = `give one, or make one with your own FFmpeg, as in: ffmpeg -i FILE -pix_fmt yuv420p -c:v ${stream} clip.mkv`;
  if (inputPath === undefined) throw new InputError(`${needs}, since it has no encoder; ${fix}`);
  const file = await openFile(inputPath, media, manifest.track);
  const { format, tickS } = file.track;
  if (format !== stream)
    throw new InputError(
      `${needs}, but ${inputPath} holds ${titleOf(format ?? 'another format')}; ${otherTrackAdvice(file.tracks, stream) ?? fix}`,
    );
  const cut = await cutOf(file, manifest, frames, media.periodS);
  const shown = cut.packets.filter(({ isHidden }) => !isHidden);
  const counted = Math.min(shown.length, frames);
  const packets = cut.packets.slice(0, cut.packets.indexOf(shown[counted - 1]) + 1);
  requireRoom(
    sum(packets, ({ bytes }) => bytes),
    'give fewer --frames',
  );
  await copyPackets(media, packets, excerptOf(file), cut.range, path);
  const statedPeriodsS = file.track.statedPeriodsS.length > 0 ? file.track.statedPeriodsS : [media.periodS];
  const timesS = arrivalTimesS(
    cut,
    shown.map(({ timeS }) => timeS),
  );
  const arrivals = period
    ? { periodS: periodSOf(manifest) }
    : arrivalsOf({ timesS, tickS, delayFrames: 0 }, counted, statedPeriodsS, manifest.warmupFrames);
  const reading = await readingOfCut(file, manifest, cut, packets.length - counted - cut.leadInPackets, arrivals);
  // The same packets at other times are another task for a policy.
  const sha256 = digestOf(Buffer.from(JSON.stringify([await digestOfFiles([path]), arrivals.periodsS]))).toString(
    'hex',
  );
  return {
    ...arrivals,
    input: { kind: 'stream', name: basename(inputPath), sha256 },
    reading: period ? { ...reading, periodWarnings: [] } : reading,
  };
}

async function prepareRaw(
  manifest: ModuleWorkload,
  media: RawMedia,
  { inputPath, seed }: InputChoice,
  path: string,
): Promise<Pick<PreparedInput, 'input' | 'reading'>> {
  const { frames } = manifest;
  requireRoom(frames * media.frameBytes, `give ${Math.floor(MOST_INPUT_BYTES / media.frameBytes)} frames or fewer`);
  if (inputPath === undefined) {
    const skippedFrames = startFrameOf(manifest, media.periodS);
    if (skippedFrames > MOST_SKIPPED_FRAMES)
      throw new InputError(
        `a generated clip can start no later than frame ${MOST_SKIPPED_FRAMES}; give an earlier start`,
      );
    generateRaw(media, frames, seed, path, skippedFrames);
    return { input: { kind: 'generated', clip: media.clip, seed } };
  }
  const { reading } = await convertFile(
    await openFile(inputPath, media, manifest.track),
    media,
    manifest,
    frames,
    path,
  );
  return { input: { kind: 'file', name: basename(inputPath), sha256: await digestOfFiles([path]) }, reading };
}

/** Writes the input to `path`, which is given if the module takes one. */
export async function prepareInput(
  manifest: ModuleWorkload,
  choice: InputChoice,
  path?: string,
): Promise<PreparedInput> {
  const periodS = periodSOf(manifest);
  if (path === undefined) return { periodS };
  const media = mediaOf(manifest);
  if (media && manifest.stream) return prepareStream(manifest, media, choice.inputPath, path);
  if (media) return { periodS, ...(await prepareRaw(manifest, media, choice, path)) };
  const { inputPath } = choice;
  if (inputPath === undefined)
    throw new InputError(`it reads its input as "${inputNameOf(manifest)}", and has none; give a file with --input`);
  requireRoom(statSync(inputPath).size, 'give a smaller file');
  copyFileSync(inputPath, path);
  return { periodS, input: { kind: 'stream', name: basename(inputPath), sha256: await digestOfFiles([path]) } };
}
