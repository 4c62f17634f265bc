import type { Codec, Encoder } from './codec.js';
import { ffmpegDecoder, ffmpegEncoder } from './ffmpeg-codec.js';
import { guestEncoder } from './guest-codec.js';
import { rawMediaOf } from './media.js';
import type { Workload } from './schema.js';

export function encoderOf(workload: Workload): Encoder {
  const { encoder } = workload;
  const media = rawMediaOf(workload);
  return encoder.guest ? guestEncoder(encoder.guest, media) : ffmpegEncoder(encoder.ffmpeg as string, encoder, media);
}

/** The codec whose work is simulated. */
export function measuredCodecOf(workload: Workload): Codec {
  const encoder = encoderOf(workload);
  return workload.decoder ? ffmpegDecoder(workload.decoder.ffmpeg, encoder.container, rawMediaOf(workload)) : encoder;
}
