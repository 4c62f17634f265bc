/** Questions put to FFmpeg about streams and codecs. */

import { InputError } from '../../base/errors.js';
import { unknownName } from '../../base/settings/suggest.js';
import type { CodecRole } from '../../guest/ffmpeg/codec-hook.js';
import { FfmpegInstance } from '../../guest/ffmpeg/instance.js';
import type { WorkloadFrame } from '../workload.js';
import type { StreamContents } from './codec.js';
import type { RawMedia } from './media.js';
import { guestNameOf } from './raw-input.js';
import { AV1 } from './undecodable.js';

type Fields = Readonly<Record<string, string | undefined>>;

/** Runs ffprobe, and returns what gives the fields of each `packet|size=33|pos=0` line of a section. */
async function probe(args: readonly string[], name: string, path: string): Promise<(section: string) => Fields[]> {
  const ffmpeg = await FfmpegInstance.start();
  const { output } = ffmpeg.ffprobe([...args, '-of', 'compact', name], { inputs: { [name]: path } });
  return (section) =>
    output
      .filter((line) => line.startsWith(`${section}|`))
      .map((line) => Object.fromEntries(line.split('|').map((field) => field.split('='))));
}

function videoFrames(packets: readonly Fields[], pictures: readonly Fields[]): WorkloadFrame[] {
  const types = new Map(pictures.map((picture) => [picture.pkt_pos, picture.pict_type]));
  const frames: WorkloadFrame[] = [];
  let waiting = { bytes: 0, packets: 0 };
  for (const { pos, size } of packets) {
    waiting = { bytes: waiting.bytes + Number(size), packets: waiting.packets + 1 };
    const type = types.get(pos);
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

export async function probeStream(streamPath: string, container: string): Promise<StreamContents> {
  const entries =
    'packet=pos,size:frame=pkt_pos,pict_type,nb_samples:stream=codec_name,sample_rate,has_b_frames,width,height,pix_fmt';
  const linesOf = await probe(['-f', container, '-show_entries', entries], 'stream', streamPath);
  const [{ codec_name: format = 'unknown', sample_rate: sampleRateHz, has_b_frames: delay = 0, ...picture } = {}] =
    linesOf('stream');
  const decoded = linesOf('frame');
  if (sampleRateHz === undefined)
    return {
      format,
      frames: videoFrames(linesOf('packet'), decoded),
      delayFrames: Number(delay),
      frameBytes: pictureBytes(picture),
    };
  // The first and the last frame may be cut short.
  const frameSamples = decoded.reduce((most, frame) => Math.max(most, Number(frame.nb_samples)), 0);
  const frames =
    decoded.length > 0 ? linesOf('packet').map(({ size }) => ({ type: 'audio', bytes: Number(size) })) : [];
  return { format, frames, frameDurationS: decoded.length > 2 ? frameSamples / Number(sampleRateHz) : undefined };
}

/** What a user's file says of itself. */
export interface InputFacts {
  /** FFmpeg's name for the coding format or, if it has none, the file's own tag for it. */
  readonly format?: string;
  /** For video, the mean period and then the nominal one, as far as they are known. */
  readonly statedPeriodsS: readonly number[];
  readonly durationS?: number;
}

export async function probeInput(inputPath: string, { streamSpecifier }: RawMedia): Promise<InputFacts> {
  const args = [
    '-select_streams',
    streamSpecifier,
    '-show_entries',
    'stream=codec_name,codec_tag_string,avg_frame_rate,r_frame_rate:format=duration',
  ];
  const linesOf = await probe(args, guestNameOf(inputPath), inputPath);
  const [[stream], [file]] = [linesOf('stream'), linesOf('format')];
  const periodsS = [stream?.avg_frame_rate, stream?.r_frame_rate].map((rate = '') => {
    const [frames, seconds] = rate.split('/').map(Number);
    return seconds / frames;
  });
  return {
    format: [stream?.codec_name, stream?.codec_tag_string].find(
      (name = '') => name !== 'unknown' && /^[\w.-]+$/.test(name),
    ),
    statedPeriodsS: periodsS.filter((periodS) => periodS > 0 && Number.isFinite(periodS)),
    durationS: Number(file?.duration) || undefined,
  };
}

/** The coding format that one of FFmpeg's codecs works on: `mp3` for `mp3float`. */
export async function formatOfCodec(name: string, role: CodecRole, { streamKind }: RawMedia): Promise<string> {
  const { output } = (await FfmpegInstance.start()).ffmpeg([`-${role}s`], {});
  const formats = new Map<string, string>();
  for (const line of output) {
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
