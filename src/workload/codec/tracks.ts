/** The tracks of a user's file, and the choice of one. */

import { least } from 'd3-array';
import { InputError } from '../../base/errors.js';
import { listed } from '../../base/format.js';
import type { Fields } from './probe.js';
import { titleOf } from './undecodable.js';

export interface Track {
  /** Its number among all the file's streams, as ffprobe gives it. */
  readonly index: number;
  /** `video`, `audio`, `cover art`, `subtitle` and so on. */
  readonly kind: string;
  /** FFmpeg's name for the coding format or, if it has none, the file's own tag for it. */
  readonly format?: string;
  /** For video, the mean period and then the nominal one, as far as they are known. */
  readonly statedPeriodsS: readonly number[];
  /** The unit in which the track counts time. */
  readonly tickS: number;
  readonly sampleRateHz: number;
  readonly title: string;
  /** Of two tracks, a player takes the one that is greater in the first place where these differ. */
  readonly merits: readonly number[];
}

export const TRACK_ENTRIES: string =
  'stream=index,codec_type,codec_name,codec_tag_string,avg_frame_rate,r_frame_rate,time_base,width,height,sample_rate,channels,nb_frames:stream_disposition:stream_tags=language';

/** A player takes a track with one of these dispositions only on request. */
const SECONDARY = ['comment', 'hearing_impaired', 'visual_impaired', 'descriptions', 'dependent'];
const MOST_LISTED_TRACKS = 8;

const isWord = (text = ''): boolean => /^[\w.-]{1,32}$/.test(text) && text !== 'unknown' && text !== 'und';

function quotientOf(fraction = ''): number {
  const [numerator, denominator] = fraction.split('/').map(Number);
  return numerator / denominator;
}

export function trackOf(fields: Fields): Track {
  const has = (disposition: string): boolean => fields[`disposition:${disposition}`] === '1';
  const { codec_type: type = 'data', width, height, channels, 'tag:language': language } = fields;
  const kind = has('attached_pic') ? 'cover art' : type;
  const format = [fields.codec_name, fields.codec_tag_string].find(isWord);
  const pixels = Number(width) * Number(height) || 0;
  const traits = [
    pixels > 0 && `${width}x${height}`,
    Number(channels) > 0 && (['mono', 'stereo'][Number(channels) - 1] ?? `${channels} channels`),
    isWord(language) && language,
    has('default') && 'default',
  ];
  const periodsS = [fields.avg_frame_rate, fields.r_frame_rate].map((rate = '') =>
    quotientOf(rate.split('/').reverse().join('/')),
  );
  return {
    index: Number(fields.index),
    kind,
    format,
    statedPeriodsS: periodsS.filter((periodS) => periodS > 0 && Number.isFinite(periodS)),
    tickS: quotientOf(fields.time_base),
    sampleRateHz: Number(fields.sample_rate),
    title: [format ? `${titleOf(format)} ${kind}` : kind, ...traits].filter(Boolean).join(', '),
    merits: [
      // A broadcast may announce a track that it does not carry, which then has no size and no channels.
      pixels > 0 || Number(channels) > 0,
      !(has('still_image') || has('timed_thumbnails') || fields.nb_frames === '1'),
      has('default'),
      !SECONDARY.some(has),
      pixels,
    ].map(Number),
  };
}

function tracksText(tracks: readonly Track[]): string {
  const named = tracks.slice(0, MOST_LISTED_TRACKS).map(({ index, title }) => `${index} (${title})`);
  return listed(tracks.length > named.length ? [...named, `${tracks.length - named.length} more`] : named);
}

/** The track that was asked for, or else the one that a player would take. There is none if the file has none of the kind. */
export function chooseTrack(
  inputPath: string,
  tracks: readonly Track[],
  kind: string,
  wanted?: number,
): Track | undefined {
  const fitting = tracks.filter((track) => track.kind === kind);
  if (wanted === undefined || fitting.length === 0)
    return least(fitting, (a, b) => b.merits.map((merit, at) => merit - a.merits[at]).find(Boolean) ?? 0);
  const track = tracks.find(({ index }) => index === wanted);
  if (track?.kind === kind) return track;
  const fault = track ? `track ${wanted} of ${inputPath} is ${track.kind}` : `${inputPath} has no track ${wanted}`;
  const mixed = track ? ', or give each workload its own with --set workloads.NAME.track=N' : '';
  throw new InputError(
    `${fault}; give --track the number of one of its ${kind} tracks: ${tracksText(fitting)}${mixed}`,
  );
}

/** Says which track was taken, if there was a choice. */
export function trackNote(track: Track, tracks: readonly Track[], isAskedFor: boolean): string | undefined {
  const others = tracks.filter((other) => other.kind === track.kind && other !== track);
  const taken = `It takes track ${track.index} (${track.title})`;
  if (isAskedFor) return `${taken}.`;
  return others.length > 0 ? `${taken}, as a player would; --track chooses another: ${tracksText(others)}.` : undefined;
}

/** Advice for a decoder that needs `format`, if another track has it. */
export function otherTrackAdvice(tracks: readonly Track[], format: string): string | undefined {
  const track = tracks.find((one) => one.format === format && one.kind !== 'cover art');
  return track && `give --track ${track.index}, which has it`;
}
