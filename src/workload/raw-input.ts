import { closeSync, openSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { InputError } from '../errors.js';
import { FfmpegInstance } from '../guest/ffmpeg/instance.js';
import type { RawMedia } from './media.js';

export function generateRaw(media: RawMedia, frames: number, seed: number, rawPath: string): void {
  const clip = media.generate(seed);
  const descriptor = openSync(rawPath, 'w');
  try {
    for (let frame = 0; frame < frames; frame++) writeFileSync(descriptor, clip.next().value);
  } finally {
    closeSync(descriptor);
  }
}

/** Converts the start of a user's file, untraced. Returns how many whole frames it held, up to `frames`. */
export async function convertToRaw(
  media: RawMedia,
  frames: number,
  inputPath: string,
  rawPath: string,
): Promise<number> {
  // The user's name never reaches the command line. Its extension does, since some formats have no header.
  const name = `input${/^\.[A-Za-z0-9]{1,8}$/.exec(extname(inputPath)) ?? ''}`;
  const ffmpeg = await FfmpegInstance.start();
  const { succeeded, errors } = ffmpeg.ffmpeg(['-i', name, ...media.convertArgs(frames), ...media.writeArgs, 'raw'], {
    inputs: { [name]: inputPath },
    outputs: { raw: rawPath },
  });
  if (errors.some((line) => line.includes('matches no streams'))) {
    const other = media.streamKind === 'video' ? 'audio' : 'video';
    throw new InputError(
      `${inputPath} has no ${media.streamKind}; give a file that has, or choose ${other} workloads with --workload`,
    );
  }
  if (!succeeded) {
    const reason = errors.at(-1)?.replace(`${name}: `, '') ?? 'no reason given';
    throw new InputError(
      `FFmpeg cannot read ${inputPath} (${reason}); give an audio or video file, such as WAV or MP4`,
    );
  }
  const wholeFrames = Math.floor(statSync(rawPath).size / media.frameBytes);
  if (wholeFrames === 0)
    throw new InputError(`${inputPath} holds less than one frame of ${media.streamKind}; give a longer file`);
  truncateSync(rawPath, wholeFrames * media.frameBytes);
  return wholeFrames;
}
