/** The study's input as a user's module gets it: the file itself, raw audio or video, or a stream's packets. */

import { copyFileSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { InputError } from '../../base/errors.js';
import { digestOf, digestOfFiles } from '../../base/files/digest.js';
import { parseDurationS } from '../../base/settings/quantity.js';
import { arrivalsOf, inOrder } from '../codec/arrivals.js';
import { type RawMedia, rawMediaOf } from '../codec/media.js';
import { probeInput } from '../codec/probe.js';
import { convertToRaw, generateRaw, listPackets } from '../codec/raw-input.js';
import type { CodecWorkload } from '../codec/schema.js';
import { AV1, titleOf, undecodable } from '../codec/undecodable.js';
import { fromKeyFrame, SPARE_PACKETS, type UsersFile } from '../codec/users-file.js';
import { EmptyInput, startFrameOf, startSOf } from '../start.js';
import type { InputChoice, PreparedSource } from '../workload.js';
import { copyPackets, packetsIn } from './packets.js';
import { inputNameOf, type ModuleWorkload } from './schema.js';

export type PreparedInput = Pick<PreparedSource, 'periodS' | 'periodsS'> & Partial<Pick<PreparedSource, 'input'>>;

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
export function piecesOf(manifest: ModuleWorkload, input: Buffer): Uint8Array[] | undefined {
  if (manifest.stream) return packetsIn(input);
  const frameBytes = mediaOf(manifest)?.frameBytes;
  if (frameBytes === undefined) return undefined;
  return Array.from({ length: input.length / frameBytes }, (_, at) =>
    input.subarray(at * frameBytes, (at + 1) * frameBytes),
  );
}

function requireRoom(bytes: number, fix: string): void {
  if (bytes > MOST_INPUT_BYTES) throw new InputError(`its input would be over the limit of 1 GiB; ${fix}`);
}

async function openFile(
  manifest: ModuleWorkload,
  media: RawMedia,
  inputPath: string,
  listPath: string,
): Promise<UsersFile> {
  const { start = 0 } = manifest;
  const file = { inputPath, startS: 0, ...(await probeInput(inputPath, media)) };
  let startS = startSOf(manifest, file.statedPeriodsS[0] ?? media.periodS);
  if (typeof start === 'number' && start > 0 && media.streamKind === 'video') {
    const { timesS } = await listPackets(media, { packets: start + 1 + SPARE_PACKETS }, file, listPath);
    if (timesS.length > 0) startS = inOrder(timesS).filter((timeS) => timeS >= 0)[start] ?? Number.POSITIVE_INFINITY;
  }
  // Past the end, a seek would land on the last key frame.
  if (startS >= (file.durationS ?? Number.POSITIVE_INFINITY)) throw new EmptyInput();
  return { ...file, startS };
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
  const file = await openFile(manifest, media, inputPath, path);
  if (file.format !== stream)
    throw new InputError(`${needs}, but ${inputPath} holds ${file.format ? titleOf(file.format) : 'none'}; ${fix}`);
  const { packets, ...times } = await copyPackets(media, frames, await fromKeyFrame(media, file, dirname(path)), path);
  requireRoom(statSync(path).size, 'give fewer --frames');
  const statedPeriodsS = file.statedPeriodsS.length > 0 ? file.statedPeriodsS : [media.periodS];
  const arrivals = period
    ? { periodS: periodSOf(manifest) }
    : arrivalsOf({ ...times, delayFrames: 0 }, packets, statedPeriodsS, manifest.warmupFrames);
  // The same packets at other times are another task for a policy.
  const sha256 = digestOf(Buffer.from(JSON.stringify([await digestOfFiles([path]), arrivals.periodsS]))).toString(
    'hex',
  );
  return { ...arrivals, input: { kind: 'stream', name: basename(inputPath), sha256 } };
}

async function prepareRaw(
  manifest: ModuleWorkload,
  media: RawMedia,
  { inputPath, seed }: InputChoice,
  path: string,
): Promise<PreparedInput['input']> {
  const { frames } = manifest;
  requireRoom(frames * media.frameBytes, `give ${Math.floor(MOST_INPUT_BYTES / media.frameBytes)} frames or fewer`);
  if (inputPath === undefined) {
    const skippedFrames = startFrameOf(manifest, media.periodS);
    if (skippedFrames > MOST_SKIPPED_FRAMES)
      throw new InputError(
        `a generated clip can start no later than frame ${MOST_SKIPPED_FRAMES}; give an earlier start`,
      );
    generateRaw(media, frames, seed, path, skippedFrames);
    return { kind: 'generated', clip: media.clip, seed };
  }
  const file = await openFile(manifest, media, inputPath, path);
  if (file.format === AV1) throw undecodable(inputPath, media.streamKind, AV1);
  await convertToRaw(media, frames, file, path);
  return { kind: 'file', name: basename(inputPath), sha256: await digestOfFiles([path]) };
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
  if (media) return { periodS, input: await prepareRaw(manifest, media, choice, path) };
  const { inputPath } = choice;
  if (inputPath === undefined)
    throw new InputError(`it reads its input as "${inputNameOf(manifest)}", and has none; give a file with --input`);
  requireRoom(statSync(inputPath).size, 'give a smaller file');
  copyFileSync(inputPath, path);
  return { periodS, input: { kind: 'stream', name: basename(inputPath), sha256: await digestOfFiles([path]) } };
}
