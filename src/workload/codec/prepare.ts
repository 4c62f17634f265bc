import { basename, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { digestOfFiles } from '../../base/files/digest.js';
import { startFrameOf } from '../start.js';
import type { InputChoice, InputDescription, InputReading, PreparedSource } from '../workload.js';
import type { StreamContents } from './codec.js';
import { encoderOf } from './codecs.js';
import { type CodecSource, copiedSource } from './copied-stream.js';
import { type RawMedia, rawMediaOf } from './media.js';
import { formatOfCodec } from './probe.js';
import { generateRaw } from './raw-input.js';
import type { CodecWorkload } from './schema.js';
import { otherTrackAdvice } from './tracks.js';
import { AV1, titleOf, undecodable } from './undecodable.js';
import { convertFile, openFile, type UsersFile } from './users-file.js';

/** Operations for each byte of raw media. */
const TYPICAL_OPERATIONS = { video: { decoder: 15, encoder: 100 }, audio: { decoder: 60, encoder: 250 } } as const;

const MOST_SKIPPED_FRAMES = 100_000;

/** Encoders that the bundled FFmpeg lists, but that are known never to return. Naming them spares the wait. */
const STALLING_ENCODERS: readonly (string | undefined)[] = ['libx265'];

/** A decoder whose stream cannot be made has to be given one. */
function requireEncoder(manifest: CodecWorkload, file: UsersFile | undefined, decoderFormat?: string): void {
  const { encoder } = manifest;
  if (encoder && !STALLING_ENCODERS.includes(encoder.ffmpeg)) return;
  const cause = encoder && `the bundled FFmpeg's encoder "${encoder.ffmpeg}" makes no progress`;
  if (!decoderFormat) throw new InputError(`${cause}; choose another for encoder.ffmpeg, such as libx264`);
  const media = rawMediaOf(manifest);
  const wanted = `${titleOf(decoderFormat)} ${media.streamKind}`;
  const given = file ? `, but ${file.inputPath} holds ${titleOf(file.track.format ?? 'another format')}` : '';
  const fix =
    (file && otherTrackAdvice(file.tracks, decoderFormat)) ??
    `give one, or make one with your own FFmpeg, as in: ffmpeg -i FILE -c:${media.streamKind[0]} ${decoderFormat} clip.mkv`;
  throw new InputError(
    `it needs a file of ${wanted} as --input, since ${cause ?? 'it has no encoder'}${given}; ${fix}`,
  );
}

function checkStream(
  { decoder }: CodecWorkload,
  media: RawMedia,
  stream: StreamContents,
  decoderFormat?: string,
): void {
  if (decoderFormat && decoderFormat !== stream.format) {
    throw new InputError(
      `the encoder makes ${stream.format}, but ${decoder?.ffmpeg} decodes ${decoderFormat}; correct one of them`,
    );
  }
  const { frameDurationS = media.periodS, frames } = stream;
  if (frameDurationS !== media.periodS) {
    const times = (frameDurationS / media.periodS).toPrecision(4);
    throw new InputError(`the encoder's frames are ${times} times as long as audio.frameSamples says; correct it`);
  }
  if (frames.length === 0)
    throw new InputError('the encoder made no frames; give it more input, or correct its options');
}

/** Makes the raw media and encodes it once, untraced, which gives a decoder its stream and both sides their frames. */
async function encodeSource(
  manifest: CodecWorkload,
  file: UsersFile | undefined,
  seed: number,
  directory: string,
  decoderFormat?: string,
): Promise<CodecSource> {
  if (file?.track.format === AV1) throw undecodable(file.inputPath, 'video', AV1);
  requireEncoder(manifest, file, decoderFormat);
  const rawPath = join(directory, 'raw');
  const streamPath = join(directory, 'stream');
  const media = rawMediaOf(manifest);
  let input: InputDescription = { kind: 'generated', clip: media.clip, seed };
  let rawFrames = manifest.frames;
  let reading: InputReading | undefined;
  if (file === undefined) {
    const skippedFrames = startFrameOf(manifest, media.periodS);
    if (skippedFrames > MOST_SKIPPED_FRAMES)
      throw new InputError(
        `a generated clip is made from its first frame on, so start is limited to frame ${MOST_SKIPPED_FRAMES}; give an earlier one, or another seed`,
      );
    generateRaw(media, rawFrames, seed, rawPath, skippedFrames);
  } else {
    ({ frames: rawFrames, reading } = await convertFile(file, media, manifest, rawFrames, rawPath));
    input = { kind: 'file', name: basename(file.inputPath), sha256: await digestOfFiles([rawPath]) };
  }
  const stream = await encoderOf(manifest).encode(rawPath, streamPath);
  checkStream(manifest, media, stream, decoderFormat);
  // An audio encoder pads the end with frames of its own.
  const frames = stream.frames.slice(0, rawFrames);
  return { input, sourcePath: manifest.decoder ? streamPath : rawPath, periodS: media.periodS, frames, reading };
}

export async function prepareCodec(
  manifest: CodecWorkload,
  { inputPath, seed }: InputChoice,
  directory: string,
): Promise<PreparedSource> {
  const { encoder, decoder } = manifest;
  const media = rawMediaOf(manifest);
  if (encoder?.ffmpeg) await formatOfCodec(encoder.ffmpeg, 'encoder', media);
  const format = decoder?.ffmpeg && (await formatOfCodec(decoder.ffmpeg, 'decoder', media));
  const file = inputPath === undefined ? undefined : await openFile(inputPath, media, manifest.track);
  const { frameBytes = media.frameBytes, ...source } =
    format && file?.track.format === format
      ? await copiedSource(manifest, file, directory)
      : await encodeSource(manifest, file, seed, directory, format);
  const operationsPerByte = TYPICAL_OPERATIONS[media.streamKind][decoder ? 'decoder' : 'encoder'];
  return { manifest, ...source, estimatedOperations: source.frames.length * frameBytes * operationsPerByte };
}
