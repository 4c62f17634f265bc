import { FfmpegInstance } from '../guest/ffmpeg/instance.js';

export interface CodedFrame {
  /** `I`, `P` or `B` for video, and `audio` for audio. */
  readonly type: string;
  readonly bytes: number;
}

/** Lines such as `packet|size=33|pos=0`, as a section's name and its fields. */
function parseLine(line: string): Record<string, string | undefined> {
  const [section, ...fields] = line.split('|');
  return { ...Object.fromEntries(fields.map((field) => field.split('='))), section };
}

/** A stream's frames in coded order, which is the order in which a codec works on them. */
export async function probeFrames(streamPath: string, container: string): Promise<CodedFrame[]> {
  const ffmpeg = await FfmpegInstance.start();
  const entries = 'packet=pos,size:frame=pkt_pos,pict_type';
  const { succeeded, output, errors } = ffmpeg.ffprobe(
    ['-f', container, '-show_entries', entries, '-of', 'compact', 'stream'],
    {
      inputs: { stream: streamPath },
    },
  );
  if (!succeeded) throw new Error(`ffprobe cannot read the encoded stream: ${errors.join('; ')}`);
  const lines = output.map(parseLine);
  const types = new Map(
    lines.filter(({ section }) => section === 'frame').map((frame) => [frame.pkt_pos, frame.pict_type]),
  );
  return lines
    .filter(({ section }) => section === 'packet')
    .map(({ pos, size }) => ({ type: types.get(pos) ?? 'audio', bytes: Number(size) }));
}
