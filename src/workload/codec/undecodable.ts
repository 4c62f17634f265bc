/** What to tell a user whose file is intact, but in a format that the bundled FFmpeg cannot decode. */

import { InputError } from '../../base/errors.js';

/** FFmpeg lists a decoder for AV1, but that one only drives graphics hardware. */
export const AV1 = 'av1';

const TITLES: Readonly<Record<string, string>> = { av1: 'AV1', hevc: 'HEVC', h264: 'H.264', vvc: 'VVC', vvc1: 'VVC' };
const CONVERSIONS = { video: 'ffmpeg -i FILE -c:v ffv1 -an clip.mkv', audio: 'ffmpeg -i FILE clip.wav' } as const;

export function titleOf(format: string): string {
  return Object.hasOwn(TITLES, format) ? TITLES[format] : format;
}

export function undecodable(inputPath: string, streamKind: 'video' | 'audio', format: string | undefined): InputError {
  const contents = format ? `${titleOf(format)} ${streamKind}` : `${streamKind} in an unknown format`;
  const ownWorkload = format === AV1 ? 'run it with --workload av1-dec, or ' : '';
  return new InputError(
    `${inputPath} holds ${contents}, which the bundled FFmpeg cannot decode; ${ownWorkload}convert it with an FFmpeg that can, as in: ${CONVERSIONS[streamKind]}`,
  );
}
