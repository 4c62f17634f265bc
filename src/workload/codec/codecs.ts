import type { Codec, Encoder } from './codec.js';
import { CONTAINER, ffmpegDecoder, ffmpegEncoder } from './ffmpeg-codec.js';
import { guestDecoder, guestEncoder } from './guest-codec.js';
import { rawMediaOf } from './media.js';
import type { CodecWorkload, EncoderSettings } from './schema.js';

/** The workload must have an encoder. */
export function encoderOf(workload: CodecWorkload): Encoder {
  const encoder = workload.encoder as EncoderSettings;
  const media = rawMediaOf(workload);
  return encoder.guest ? guestEncoder(encoder.guest, media) : ffmpegEncoder(encoder.ffmpeg as string, encoder, media);
}

/** FFmpeg's name for the kind of file that holds the workload's coded stream. */
export function containerOf(workload: CodecWorkload): string {
  return workload.encoder ? encoderOf(workload).container : CONTAINER;
}

/** The codec whose work is simulated. */
export function measuredCodecOf(workload: CodecWorkload): Codec {
  const { decoder } = workload;
  if (decoder?.guest) return guestDecoder(decoder.guest);
  return decoder?.ffmpeg
    ? ffmpegDecoder(decoder.ffmpeg, containerOf(workload), rawMediaOf(workload))
    : encoderOf(workload);
}
