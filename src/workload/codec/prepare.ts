import { basename, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { digestOfFiles } from '../../base/files/digest.js';
import { EmptyInput, startFrameOf, startSOf } from '../start.js';
import type { InputChoice, InputDescription, PreparedSource } from '../workload.js';
import type { StreamContents } from './codec.js';
import { encoderOf } from './codecs.js';
import { type RawMedia, rawMediaOf } from './media.js';
import { formatOfCodec, probeInput, probeStream } from './probe.js';
import { convertToRaw, copyStream, type Excerpt, generateRaw } from './raw-input.js';
import type { CodecWorkload } from './schema.js';

type Source = Pick<PreparedSource, 'input' | 'sourcePath' | 'periodS' | 'frames'> & {
  /** The size of a raw frame, if it is not the manifest's. */
  readonly frameBytes?: number;
};

/** Operations for each byte of raw media. */
const TYPICAL_OPERATIONS = { video: { decoder: 15, encoder: 100 }, audio: { decoder: 60, encoder: 250 } } as const;
/** Packets copied beyond those asked for, since some may yield no picture. */
const SPARE_PACKETS = 16;

const MOST_SKIPPED_FRAMES = 100_000;

/** Frames are counted at the file's own rate. Past its end, a seek would land on the last key frame. */
async function excerptOf(manifest: CodecWorkload, inputPath: string): Promise<Excerpt> {
  if (!manifest.start) return { inputPath, startS: 0 };
  const media = rawMediaOf(manifest);
  const { periodS = media.periodS, durationS = Number.POSITIVE_INFINITY } = await probeInput(inputPath, media);
  const startS = startSOf(manifest, periodS);
  if (startS >= durationS) throw new EmptyInput();
  return { inputPath, startS };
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
  { inputPath, seed }: InputChoice,
  directory: string,
  decoderFormat?: string,
): Promise<Source> {
  const rawPath = join(directory, 'raw');
  const streamPath = join(directory, 'stream');
  const media = rawMediaOf(manifest);
  let input: InputDescription = { kind: 'generated', clip: media.clip, seed };
  let rawFrames = manifest.frames;
  if (inputPath === undefined) {
    const skippedFrames = startFrameOf(manifest, media.periodS);
    if (skippedFrames > MOST_SKIPPED_FRAMES)
      throw new InputError(
        `a generated clip is made from its first frame on, so start is limited to frame ${MOST_SKIPPED_FRAMES}; give an earlier one, or another seed`,
      );
    generateRaw(media, rawFrames, seed, rawPath, skippedFrames);
  } else {
    rawFrames = await convertToRaw(media, rawFrames, await excerptOf(manifest, inputPath), rawPath);
    input = { kind: 'file', name: basename(inputPath), sha256: await digestOfFiles([rawPath]) };
  }
  const stream = await encoderOf(manifest).encode(rawPath, streamPath);
  checkStream(manifest, media, stream, decoderFormat);
  // An audio encoder pads the end with frames of its own.
  const frames = stream.frames.slice(0, rawFrames);
  return { input, sourcePath: manifest.decoder ? streamPath : rawPath, periodS: media.periodS, frames };
}

/** The user's own packets, if they are in the decoder's format. Their period replaces the manifest's. */
async function copiedSource(
  manifest: CodecWorkload,
  inputPath: string,
  directory: string,
  decoderFormat: string,
): Promise<Source | undefined> {
  const media = rawMediaOf(manifest);
  const { format, periodS = media.periodS } = await probeInput(inputPath, media);
  if (format !== decoderFormat) return undefined;
  const sourcePath = join(directory, 'stream');
  const { container } = encoderOf(manifest);
  await copyStream(media, manifest.frames + SPARE_PACKETS, await excerptOf(manifest, inputPath), container, sourcePath);
  const { frames, frameDurationS = periodS, frameBytes } = await probeStream(sourcePath, container);
  if (frames.length === 0) throw new EmptyInput(`${inputPath} holds no frame that can be decoded; give an intact file`);
  const input = { kind: 'stream', name: basename(inputPath), sha256: await digestOfFiles([sourcePath]) } as const;
  return { input, sourcePath, periodS: frameDurationS, frames: frames.slice(0, manifest.frames), frameBytes };
}

export async function prepareCodec(
  manifest: CodecWorkload,
  choice: InputChoice,
  directory: string,
): Promise<PreparedSource> {
  const { encoder, decoder } = manifest;
  const media = rawMediaOf(manifest);
  if (encoder.ffmpeg) await formatOfCodec(encoder.ffmpeg, 'encoder', media);
  const format = decoder?.ffmpeg && (await formatOfCodec(decoder.ffmpeg, 'decoder', media));
  const copied = format && choice.inputPath && (await copiedSource(manifest, choice.inputPath, directory, format));
  const { frameBytes = media.frameBytes, ...source } =
    copied || (await encodeSource(manifest, choice, directory, format));
  const operationsPerByte = TYPICAL_OPERATIONS[media.streamKind][decoder ? 'decoder' : 'encoder'];
  return { manifest, ...source, estimatedOperations: source.frames.length * frameBytes * operationsPerByte };
}
