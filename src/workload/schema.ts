import Type, { type Static } from 'typebox';
import type { Problem } from '../config/problem.js';
import { count, name, positive, record } from '../config/schema-parts.js';

export const MAX_FRAMES = 1_000_000;

/** A name that can stand on FFmpeg's command line without being read as an option. */
const IDENTIFIER = '^[A-Za-z0-9][A-Za-z0-9_:-]*$';
const identifier = (description: string): Type.TString => Type.String({ description, pattern: IDENTIFIER });

const VideoSchema = record({
  width: count('Pixels; an even number.', 16, 8192),
  height: count('Pixels; an even number.', 16, 8192),
  framesPerSecond: positive('Sets the period.', 1000),
});

const AudioSchema = record({
  clip: Type.Enum(['speech', 'music'], { description: 'What to generate when there is no input.' }),
  sampleRateHz: count('Samples a second in each channel.', 8000, 48_000),
  channels: count('Mono or stereo.', 1, 2),
  frameSamples: count("Samples of each channel in one of the codec's frames. Sets the period.", 1, 65_536),
});

export const WorkloadSchema = record({
  name: name(),
  description: Type.Optional(Type.String()),
  kind: Type.Enum(['codec']),
  frames: count('How many frames to run.', 1, MAX_FRAMES),
  video: Type.Optional(VideoSchema),
  audio: Type.Optional(AudioSchema),
  encoder: record({
    ffmpeg: Type.Optional(identifier("One of FFmpeg's encoders.")),
    guest: Type.Optional(Type.Enum(['gsm-encoder'], { description: 'One of our own encoders.' })),
    bitsPerSecond: Type.Optional(count('Target bit rate.', 1000, 1e9)),
    gop: Type.Optional(count('Frames from one I frame to the next.', 1, 600)),
    bFrames: Type.Optional(count('B frames between reference frames.', 0, 16)),
    options: Type.Optional(
      Type.Record(Type.String({ pattern: IDENTIFIER }), Type.Union([Type.String(), Type.Number()]), {
        description: 'Further FFmpeg output options, without their dash.',
        additionalProperties: false,
      }),
    ),
  }),
  decoder: Type.Optional(
    record({ ffmpeg: identifier("One of FFmpeg's decoders. It is measured, and the encoder only makes its stream.") }),
  ),
});

export type Workload = Static<typeof WorkloadSchema>;
export type VideoFormat = Static<typeof VideoSchema>;
export type AudioFormat = Static<typeof AudioSchema>;

export function* workloadProblems({ video, audio, encoder }: Workload): Generator<Problem> {
  if (!video === !audio) yield { path: [], message: 'needs either "video" or "audio", and not both' };
  for (const side of ['width', 'height'] as const) {
    if (video && video[side] % 2 !== 0) yield { path: ['video', side], message: `is ${video[side]}; make it even` };
  }
  if (!encoder.ffmpeg === !encoder.guest) {
    yield { path: ['encoder'], message: 'needs either "ffmpeg" or "guest", and not both' };
  }
  if (!encoder.guest) return;
  const setting = Object.keys(encoder).find((key) => key !== 'guest');
  if (setting) yield { path: ['encoder', setting], message: `does not apply to ${encoder.guest}; remove it` };
  if (audio?.sampleRateHz !== 8000 || audio.channels !== 1 || audio.frameSamples !== 160) {
    yield {
      path: ['audio'],
      message: `must have sampleRateHz 8000, channels 1 and frameSamples 160 for ${encoder.guest}`,
    };
  }
}
