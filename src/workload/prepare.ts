import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { digestOfFile } from '../io/digest.js';
import { encoderOf } from './codecs.js';
import { rawMediaOf } from './media.js';
import { type CodedFrame, probeFrames } from './probe.js';
import { convertToRaw, generateRaw } from './raw-input.js';
import type { Workload } from './schema.js';

export type InputDescription =
  | { readonly kind: 'generated'; readonly clip: string; readonly seed: number }
  /** The digest is of the raw media that was used, after conversion. */
  | { readonly kind: 'file'; readonly name: string; readonly rawSha256: string };

/** A workload with its input on disk and its frames known. It is plain data, for sending to workers. */
export interface PreparedWorkload {
  readonly manifest: Workload;
  readonly input: InputDescription;
  /** What the measured codec reads: raw media for an encoder, the coded stream for a decoder. */
  readonly codecInputPath: string;
  readonly periodS: number;
  /** Fewer than the manifest asks for when the input is short. */
  readonly frames: readonly CodedFrame[];
}

export interface InputChoice {
  readonly inputPath?: string;
  readonly seed: number;
}

/** Makes the raw input and encodes it once, untraced, which gives a decoder its stream and both sides their frames. */
export async function prepareWorkload(
  manifest: Workload,
  { inputPath, seed }: InputChoice,
  directory: string,
): Promise<PreparedWorkload> {
  mkdirSync(directory, { recursive: true });
  const rawPath = join(directory, 'raw');
  const streamPath = join(directory, 'stream');
  const media = rawMediaOf(manifest);

  let input: InputDescription = { kind: 'generated', clip: media.clip, seed };
  let rawFrames = manifest.frames;
  if (inputPath === undefined) {
    generateRaw(media, rawFrames, seed, rawPath);
  } else {
    rawFrames = await convertToRaw(media, rawFrames, inputPath, rawPath);
    input = { kind: 'file', name: basename(inputPath), rawSha256: await digestOfFile(rawPath) };
  }

  const encoder = encoderOf(manifest);
  await encoder.run(rawPath, streamPath);
  // An audio encoder pads the end with frames of its own.
  const frames = (await probeFrames(streamPath, encoder.container)).slice(0, rawFrames);
  return { manifest, input, codecInputPath: manifest.decoder ? streamPath : rawPath, periodS: media.periodS, frames };
}
