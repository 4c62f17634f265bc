/** A user's file: the track to take, how to get raw media from it, and what to say of it. */

import { basename, dirname, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { plural, withUnit } from '../../base/format.js';
import { EmptyInput, type Starting, startSOf } from '../start.js';
import type { InputReading } from '../workload.js';
import type { Arrivals } from './arrivals.js';
import { arrivalTimesS, type Cut, cutOf } from './cut.js';
import { CONTAINER } from './ffmpeg-codec.js';
import type { RawMedia } from './media.js';
import { type ListedFile, MOST_REORDERED_PACKETS, UNTIMED } from './packet-list.js';
import { type ProbedStream, probeFile, probePackets } from './probe.js';
import { convertToRaw, copyStream, type Excerpt } from './raw-input.js';
import { chooseTrack, TRACK_ENTRIES, type Track, trackNote, trackOf } from './tracks.js';
import { AV1, undecodable } from './undecodable.js';

export interface UsersFile extends ListedFile {
  readonly tracks: readonly Track[];
  readonly durationS?: number;
  /** Which track was taken, if there was a choice. */
  readonly reading: InputReading;
}

interface CopyRequest {
  readonly starting: Starting;
  readonly frames: number;
  readonly container: string;
  readonly path: string;
  readonly decodesAll: boolean;
}

/** FFmpeg gives a stream that has no container this tick, and this period if the stream states none. */
const BARE_TICK_S = 1 / 1_200_000;
const GUESSED_PERIOD_S = 1 / 25;
/** A gap of this length may as well be a splice as a pause. */
const DOUBTFUL_PAUSE_S = 60;
/** A seek goes this far before a picture, so that rounding cannot lose it. */
const SEEK_SLACK_S = 1e-5;

export async function openFile(inputPath: string, media: RawMedia, wantedTrack?: number): Promise<UsersFile> {
  const { streamKind } = media;
  const linesOf = await probeFile(inputPath, [
    '-show_entries',
    `${TRACK_ENTRIES}:format=format_name,start_time,duration`,
  ]);
  const tracks = linesOf('stream').map(trackOf);
  const track = chooseTrack(inputPath, tracks, streamKind, wantedTrack);
  if (!track) {
    const other = streamKind === 'video' ? 'audio' : 'video';
    throw new InputError(
      `${inputPath} has no ${streamKind}; give a file that has, or choose ${other} workloads with --workload`,
    );
  }
  const [{ format_name: names = '', start_time: origin, duration } = {}] = linesOf('format');
  const note = trackNote(track, tracks, wantedTrack !== undefined);
  return {
    inputPath,
    container: names.split(',')[0],
    originS: Number(origin) || undefined,
    durationS: Number(duration) || undefined,
    track,
    tracks,
    reading: note ? { track: track.index, notes: [note] } : {},
  };
}

export function excerptOf({ inputPath, track }: UsersFile): Excerpt {
  return { inputPath, stream: track.index, format: track.format };
}

/** Copies a cut into a file of its own, and decodes that, or only a little past the start. */
export async function copyCut(
  file: UsersFile,
  media: RawMedia,
  { starting, frames, container, path, decodesAll }: CopyRequest,
  goesFurther = false,
): Promise<{ cut: Cut; stream: ProbedStream }> {
  const cut = await cutOf(file, starting, frames, media.periodS, goesFurther);
  await copyStream(media, cut.packets.length, excerptOf(file), cut.range, container, path);
  // When ffprobe stops early, it loses the pictures that the decoder still holds.
  const most = decodesAll ? undefined : cut.leadInPackets + 1 + MOST_REORDERED_PACKETS;
  const stream = await probePackets(path, container, most);
  // With intra refresh, a key frame only begins to rebuild the picture, and the start may come before that is done.
  const isRebuilding = cut.skippedS.length > 0 && stream.packets[cut.leadInPackets]?.type === undefined;
  if (goesFurther || !isRebuilding) return { cut, stream };
  return copyCut(file, media, { starting, frames, container, path, decodesAll }, true);
}

/** Whether the track's rate is FFmpeg's default, which shows in that it follows the option that sets the default. */
async function isRateGuessed({ inputPath, container, track }: UsersFile): Promise<boolean> {
  if (track.kind !== 'video') return false;
  if (UNTIMED.includes(container) || (track.tickS === BARE_TICK_S && track.statedPeriodsS.length === 0)) return true;
  if (track.statedPeriodsS[0] !== GUESSED_PERIOD_S) return false;
  if (track.tickS !== BARE_TICK_S && track.tickS !== GUESSED_PERIOD_S) return false;
  // A container refuses the option.
  const linesOf = await probeFile(inputPath, ['-framerate', '37', '-show_entries', TRACK_ENTRIES]).catch(
    (error: unknown) => {
      if (!(error instanceof InputError)) throw error;
    },
  );
  return linesOf?.('stream').map(trackOf)[track.index]?.statedPeriodsS[0] === 1 / 37;
}

function guessedStartWarnings({ inputPath }: UsersFile, { start }: Starting, { skippedS }: Cut): string[] {
  if (typeof start !== 'string' || skippedS.length === 0) return [];
  return [
    `${basename(inputPath)} states no frame rate, so the start at ${start} was taken as frame ${skippedS.length}, at a guessed rate. Give --start a number of frames.`,
  ];
}

/** What to say of a track that is decoded as it is. The file hides `hiddenPackets` of those that run. */
export async function readingOfCut(
  file: UsersFile,
  starting: Starting,
  cut: Cut,
  hiddenPackets: number,
  { periodS, periodsS = [] }: Arrivals,
): Promise<InputReading> {
  const { leadInPackets } = cut;
  const name = basename(file.inputPath);
  const isGuessed = await isRateGuessed(file);
  const cause = file.track.kind === 'audio' ? 'as priming or by an edit list' : 'by an edit list';
  const paused = periodsS.findIndex((ownS) => ownS > DOUBTFUL_PAUSE_S);
  const said = (...sentences: (string | false)[]): string[] => sentences.filter((one) => one !== false);
  return {
    ...file.reading,
    notes: said(
      ...(file.reading.notes ?? []),
      leadInPackets > 0 &&
        `A lead-in of ${plural(leadInPackets, 'packet')} before the start is decoded and not counted.`,
      hiddenPackets > 0 &&
        `The file hides ${plural(hiddenPackets, 'packet')} ${cause}, which ${hiddenPackets > 1 ? 'are' : 'is'} decoded and not counted.`,
    ),
    warnings: isGuessed ? guessedStartWarnings(file, starting, cut) : [],
    periodWarnings: said(
      isGuessed &&
        `${name} states no frame rate, and the period of ${withUnit(periodS, 's')} is a guess. Give run, tune or measure the real one with --period, as in --period 60fps.`,
      paused >= 0 &&
        `In ${name}, frame ${paused} is followed by a pause of ${withUnit(periodsS[paused], 's')}, whose idle energy counts. If that is a splice, give the frames one period with --period, or leave it out with --frames or --start.`,
    ),
  };
}

/** Converts up to `frames` frames from the start on. Returns how many there were, and what to say of them. */
export async function convertFile(
  file: UsersFile,
  media: RawMedia,
  starting: Starting,
  frames: number,
  rawPath: string,
): Promise<{ frames: number; reading: InputReading }> {
  const { inputPath, container, track, durationS = Number.POSITIVE_INFINITY, reading } = file;
  const { start } = starting;
  if (track.format === AV1) throw undecodable(inputPath, media.streamKind, AV1);
  const convert = (excerpt: Excerpt, skippedPictures = 0): Promise<number> =>
    convertToRaw(media, frames, excerpt, rawPath, skippedPictures);
  const excerpt = excerptOf(file);
  if (!start) return { frames: await convert(excerpt), reading };

  const hasNoIndex = container === 'mpegts' || container === 'mpeg' || track.tickS === BARE_TICK_S;
  if (track.kind === 'audio' || (typeof start === 'string' && !hasNoIndex)) {
    const startS = startSOf(starting, media.periodS);
    // Past the end, a seek would land on the last key frame.
    if (startS >= durationS) throw new EmptyInput();
    return { frames: await convert({ ...excerpt, startS }), reading };
  }
  if (!hasNoIndex) {
    const cut = await cutOf(file, starting, 1, media.periodS);
    const shownS = cut.packets.flatMap(({ isHidden, timeS }) => (isHidden ? [] : timeS));
    const startS = arrivalTimesS(cut, shownS)[0] - SEEK_SLACK_S;
    if (!cut.areDecodingTimes) return { frames: await convert({ ...excerpt, startS }), reading };
  }
  // With no index or no presentation times a seek misses the start, so the packets are cut out with their lead-in.
  const path = join(dirname(rawPath), 'excerpt.nut');
  const { cut, stream } = await copyCut(file, media, {
    starting,
    frames,
    container: CONTAINER,
    path,
    decodesAll: false,
  });
  const leadIn = stream.packets.slice(0, cut.leadInPackets);
  return {
    frames: await convert({ ...excerpt, inputPath: path, stream: 0 }, leadIn.filter(({ type }) => type).length),
    reading: { ...reading, warnings: (await isRateGuessed(file)) ? guessedStartWarnings(file, starting, cut) : [] },
  };
}
