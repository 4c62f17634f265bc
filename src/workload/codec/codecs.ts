import type { Codec, Encoder } from './codec.js';
import { ffmpegDecoder, ffmpegEncoder } from './ffmpeg-codec.js';
import { guestDecoder, guestEncoder } from './guest-codec.js';
import { rawMediaOf } from './media.js';
import type { CodecWorkload } from './schema.js';

export function encoderOf(workload: CodecWorkload): Encoder {
  const { encoder } = workload;
  const media = rawMediaOf(workload);
  return encoder.guest ? guestEncoder(encoder.guest, media) : ffmpegEncoder(encoder.ffmpeg as string, encoder, media);
}

/** The codec whose work is simulated. */
export function measuredCodecOf(workload: CodecWorkload): Codec {
  const { decoder } = workload;
  if (decoder?.guest) return guestDecoder(decoder.guest);
  const encoder = encoderOf(workload);
  return decoder?.ffmpeg ? ffmpegDecoder(decoder.ffmpeg, encoder.container, rawMediaOf(workload)) : encoder;
}
