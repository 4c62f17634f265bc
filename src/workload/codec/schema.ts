import type { Static } from 'typebox';
import type { Problem } from '../../base/settings/problem.js';
import { count, inUnit, positive, record } from '../../base/settings/schema-parts.js';
import Type from '../../base/settings/typebox.js';
import { GUEST_DECODERS, GUEST_ENCODERS, GUEST_SAMPLE_RATE_HZ } from '../own-guests.js';
import { workloadBasics } from '../schema.js';

/** A name that can stand on FFmpeg's command line without being read as an option. */
const IDENTIFIER = '^[A-Za-z0-9][A-Za-z0-9_:-]*$';
const identifier = (description: string): Type.TString => Type.String({ description, pattern: IDENTIFIER });

const VideoSchema = record({
  width: count('Pixels; an even number.', 16, 8192),
  height: count('Pixels; an even number.', 16, 8192),
  framesPerSecond: inUnit('fps', positive('Sets the period.', 1000)),
});

const AudioSchema = record({
  clip: Type.Enum(['speech', 'music'], { description: 'What to generate when there is no input.' }),
  sampleRateHz: inUnit('Hz', count('Samples a second in each channel.', 8000, 48_000)),
  channels: count('Mono or stereo.', 1, 2),
  frameSamples: count("Samples of each channel in one of the codec's frames. Sets the period.", 1, 65_536),
});

function nameIn<Table extends object>(table: Table, description: string): Type.TUnsafe<keyof Table> {
  return Type.Unsafe<keyof Table>({ enum: Object.keys(table), description });
}

const EncoderSchema = record({
  ffmpeg: Type.Optional(identifier("One of FFmpeg's encoders.")),
  guest: Type.Optional(nameIn(GUEST_ENCODERS, 'One of our own encoders.')),
  bitsPerSecond: Type.Optional(count('Target bit rate.', 1000, 1e9)),
  gop: Type.Optional(count('Frames from one I frame to the next.', 1, 600)),
  bFrames: Type.Optional(count('B frames between reference frames.', 0, 16)),
  options: Type.Optional(
    Type.Record(Type.String({ pattern: IDENTIFIER }), Type.Unsafe<string | number>({ type: ['string', 'number'] }), {
      description: 'Further FFmpeg output options, without their dash.',
      additionalProperties: false,
    }),
  ),
});

export const CodecWorkloadSchema = record({
  ...workloadBasics,
  kind: Type.Literal('codec'),
  input: Type.Optional(
    Type.String({ description: "Audio or video to run on, unless the study's input replaces it.", minLength: 1 }),
  ),
  track: Type.Optional(
    count("The input's track, by ffprobe's stream number. The default is the one that a player takes.", 0, 9999),
  ),
  video: Type.Optional(VideoSchema),
  audio: Type.Optional(AudioSchema),
  // Without an encoder, a decoder needs an input in its own format.
  encoder: Type.Optional(EncoderSchema),
  // Where there is a decoder it is measured, and the encoder only makes its stream.
  decoder: Type.Optional(
    record({
      ffmpeg: Type.Optional(identifier("One of FFmpeg's decoders.")),
      guest: Type.Optional(nameIn(GUEST_DECODERS, 'One of our own decoders.')),
    }),
  ),
});

export type CodecWorkload = Static<typeof CodecWorkloadSchema>;
export type EncoderSettings = Static<typeof EncoderSchema>;
export type VideoFormat = Static<typeof VideoSchema>;
export type AudioFormat = Static<typeof AudioSchema>;

function* guestProblems({ audio, encoder = {}, decoder }: CodecWorkload): Generator<Problem> {
  const made = encoder.guest && GUEST_ENCODERS[encoder.guest];
  const isOurFormat = Object.values(GUEST_DECODERS).some(({ format }) => format === made?.format);
  if (decoder && (decoder.guest ? GUEST_DECODERS[decoder.guest].format !== made?.format : isOurFormat)) {
    yield { path: ['decoder'], message: 'cannot read what the encoder makes; pair ldcelp-decoder with ldcelp-encoder' };
  }
  if (!made) return;
  const setting = Object.keys(encoder).find((key) => key !== 'guest');
  if (setting) yield { path: ['encoder', setting], message: `does not apply to ${encoder.guest}; remove it` };
  if (
    audio?.sampleRateHz !== GUEST_SAMPLE_RATE_HZ ||
    audio.channels !== 1 ||
    audio.frameSamples !== made.frameSamples
  ) {
    const format = `sampleRateHz ${GUEST_SAMPLE_RATE_HZ}, channels 1 and frameSamples ${made.frameSamples}`;
    yield { path: ['audio'], message: `must have ${format} for ${encoder.guest}` };
  }
}

export function* codecProblems(workload: CodecWorkload): Generator<Problem> {
  const { video, audio } = workload;
  if (!video === !audio) yield { path: [], message: 'needs either "video" or "audio", and not both' };
  if (!workload.encoder && !workload.decoder) yield { path: [], message: 'needs an "encoder", a "decoder" or both' };
  for (const side of ['width', 'height'] as const) {
    if (video && video[side] % 2 !== 0) yield { path: ['video', side], message: `is ${video[side]}; make it even` };
  }
  for (const role of ['encoder', 'decoder'] as const) {
    const codec = workload[role];
    if (codec && !codec.ffmpeg === !codec.guest)
      yield { path: [role], message: 'needs either "ffmpeg" or "guest", and not both' };
  }
  yield* guestProblems(workload);
}
