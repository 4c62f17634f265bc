/** Questions put to FFmpeg about streams and codecs. */

import { InputError } from '../../base/errors.js';
import { unknownName } from '../../base/settings/suggest.js';
import type { CodecRole } from '../../guest/ffmpeg/codec-hook.js';
import { FfmpegInstance, type Outcome } from '../../guest/ffmpeg/instance.js';
import type { WorkloadFrame } from '../workload.js';
import type { StreamContents } from './codec.js';
import type { RawMedia } from './media.js';
import { guestNameOf, unreadable } from './raw-input.js';
import { AV1 } from './undecodable.js';

export type Fields = Readonly<Record<string, string | undefined>>;
/** Gives the fields of each `packet|size=33|pos=0` line of a section. */
type Sections = (section: string) => Fields[];

function sectionsOf(output: readonly string[]): Sections {
  return (section) =>
    output
      .filter((line) => line.startsWith(`${section}|`))
      .map((line) => Object.fromEntries(line.split('|').map((field) => field.split('='))));
}

async function probe(args: readonly string[], name: string, path: string): Promise<Outcome> {
  return (await FfmpegInstance.start()).ffprobe([...args, '-of', 'compact', name], { inputs: { [name]: path } });
}

/** Runs ffprobe on a user's file. */
export async function probeFile(inputPath: string, args: readonly string[]): Promise<Sections> {
  const { output, errors } = await probe(args, guestNameOf(inputPath), inputPath);
  // This build's ffprobe may report success on a file that it could not open.
  if (output.length === 0 && errors.length > 0) throw unreadable({ inputPath }, errors);
  return sectionsOf(output);
}

/** A packet has a type if it yields a picture or sound. */
interface TypedPacket {
  readonly bytes: number;
  readonly type?: string;
}

/** A packet that yields nothing belongs to the frame of the next that does. */
export function framesOf(packets: readonly TypedPacket[]): WorkloadFrame[] {
  const frames: WorkloadFrame[] = [];
  let waiting = { bytes: 0, packets: 0 };
  for (const { bytes, type } of packets) {
    waiting = { bytes: waiting.bytes + bytes, packets: waiting.packets + 1 };
    if (type === undefined) continue;
    frames.push(waiting.packets > 1 ? { type, ...waiting } : { type, bytes: waiting.bytes });
    waiting = { bytes: 0, packets: 0 };
  }
  return frames;
}

function pictureBytes({ width, height, pix_fmt: layout = '' }: Fields): number | undefined {
  const samplesAPixel = /444|gbr|rgb/.test(layout) ? 3 : layout.includes('422') ? 2 : 1.5;
  return Number(width) * Number(height) * samplesAPixel || undefined;
}

export interface ProbedStream extends Omit<StreamContents, 'frames'> {
  readonly packets: readonly (TypedPacket & { readonly position: number })[];
  readonly delayFrames: number;
}

/** Decodes a stream of ours, or its first `most` packets. */
export async function probePackets(streamPath: string, container: string, most?: number): Promise<ProbedStream> {
  const entries =
    'packet=pos,size:frame=pkt_pos,pict_type,nb_samples:stream=codec_name,sample_rate,has_b_frames,width,height,pix_fmt';
  const limit = most === undefined ? [] : ['-read_intervals', `%+#${most}`];
  const { output } = await probe(['-f', container, ...limit, '-show_entries', entries], 'stream', streamPath);
  const linesOf = sectionsOf(output);
  const [{ codec_name: format = 'unknown', sample_rate: sampleRateHz, has_b_frames: delay = 0, ...picture } = {}] =
    linesOf('stream');
  const decoded = linesOf('frame');
  const types = new Map(decoded.map((frame) => [frame.pkt_pos, frame.pict_type]));
  const isAudio = sampleRateHz !== undefined && decoded.length > 0;
  const packets = linesOf('packet').map(({ pos, size }) => ({
    position: Number(pos),
    bytes: Number(size),
    type: isAudio ? 'audio' : types.get(pos),
  }));
  if (!isAudio) return { format, packets, delayFrames: Number(delay), frameBytes: pictureBytes(picture) };
  // The first and the last frame may be cut short.
  const frameSamples = decoded.reduce((longest, frame) => Math.max(longest, Number(frame.nb_samples)), 0);
  const frameDurationS = decoded.length > 2 ? frameSamples / Number(sampleRateHz) : undefined;
  return { format, packets, delayFrames: 0, frameDurationS };
}

export async function probeStream(streamPath: string, container: string): Promise<StreamContents> {
  const { packets, ...stream } = await probePackets(streamPath, container);
  return { ...stream, frames: framesOf(packets) };
}

/** What FFmpeg prints of its codecs, which is the same for every workload. */
const codecLists: Partial<Record<CodecRole, readonly string[]>> = {};

/** The coding format that one of FFmpeg's codecs works on: `mp3` for `mp3float`. */
export async function formatOfCodec(name: string, role: CodecRole, { streamKind }: RawMedia): Promise<string> {
  codecLists[role] ??= (await FfmpegInstance.start()).ffmpeg([`-${role}s`], {}).output;
  const formats = new Map<string, string>();
  for (const line of codecLists[role]) {
    const [, kind, codec, format = codec] = /^ ([VA])\S{5} (\w\S*) .*?(?:\(codec (\S+)\))?$/.exec(line) ?? [];
    if (kind?.toLowerCase() === streamKind[0]) formats.set(codec, format);
  }
  const format = formats.get(name);
  if (!format)
    throw new InputError(`${role}.ffmpeg: ${unknownName(`${streamKind} ${role}`, name, [...formats.keys()])}`);
  if (format === AV1)
    throw new InputError(`${role}.ffmpeg: the bundled FFmpeg cannot decode AV1; use the workload av1-dec`);
  return format;
}
