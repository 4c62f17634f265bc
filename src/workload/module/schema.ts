import { isAbsolute, posix } from 'node:path';
import type { Static } from 'typebox';
import type { Problem } from '../../base/settings/problem.js';
import { count, record } from '../../base/settings/schema-parts.js';
import Type from '../../base/settings/typebox.js';
import { CodecWorkloadSchema, codecProblems } from '../codec/schema.js';
import { AV1_DECODER } from '../own-guests.js';
import { periodProblems, periodSchema, workloadBasics } from '../schema.js';

const path = (description: string): Type.TString => Type.String({ description, minLength: 1 });

export const FRAME_TYPE = /^[A-Za-z0-9][\w-]{0,19}$/;
/** The key of `frameTypes` that stands for every result that is not listed. */
export const OTHER_RESULTS = 'other';

export const ModuleWorkloadSchema = record({
  ...workloadBasics,
  kind: Type.Literal('wasm'),
  module: path('The path of a WebAssembly module.'),
  frameFunction: Type.Optional(
    Type.String({
      description: 'Each call of this function is a frame. Under a driver, only its calls are simulated.',
      minLength: 1,
    }),
  ),
  driver: Type.Optional(
    path('The path of a JavaScript or TypeScript module that sets the codec up and calls each frame.'),
  ),
  period: Type.Optional(periodSchema),
  frameTypes: Type.Optional(
    Type.Unsafe<Record<string, string>>({
      description: `The type of a frame, by the frame function's result or "${OTHER_RESULTS}".`,
      type: 'object',
      additionalProperties: Type.String(),
    }),
  ),
  endResult: Type.Optional(
    Type.Unsafe<number | number[]>({
      description: 'The result, or results, by which the frame function says that there are no more frames.',
      type: ['integer', 'array'],
      items: Type.Integer(),
    }),
  ),
  input: Type.Optional(path("The file to run on, unless the study's input replaces it.")),
  inputAs: Type.Optional(path('The file name under which the guest sees the input.')),
  track: CodecWorkloadSchema.properties.track,
  video: CodecWorkloadSchema.properties.video,
  audio: CodecWorkloadSchema.properties.audio,
  stream: Type.Optional(
    Type.Enum(['av1', 'vp8', 'vp9'], {
      description: "The driver gets the input's packets, which must be in this format.",
    }),
  ),
  args: Type.Optional(Type.Array(Type.String(), { description: "A WASI command's arguments." })),
  files: Type.Optional(
    Type.Unsafe<string[] | Record<string, string>>({
      description: 'All the files that the guest sees: a list of paths, or paths by the name that it sees.',
      type: ['array', 'object'],
      items: path('A file.'),
      additionalProperties: path('A file.'),
    }),
  ),
  instructionBudget: Type.Optional(count('Operations that a frame, or the code between two, may run.', 1, 1e15)),
});

export type ModuleManifest = Static<typeof ModuleWorkloadSchema>;

/** A manifest with its paths resolved, and each file under the name that the guest sees. */
export type ModuleWorkload = Omit<ModuleManifest, 'files'> & { readonly files?: Readonly<Record<string, string>> };

const MEDIA_KEYS = ['video', 'audio', 'stream'] as const;

export function takesMedia(manifest: Partial<Pick<ModuleManifest, (typeof MEDIA_KEYS)[number]>>): boolean {
  return MEDIA_KEYS.some((key) => manifest[key] !== undefined);
}

export function takesInput(manifest: Omit<ModuleManifest, 'files'>): boolean {
  return takesMedia(manifest) || manifest.input !== undefined || manifest.inputAs !== undefined;
}

export function inputNameOf({ inputAs = 'input' }: Pick<ModuleManifest, 'inputAs'>): string {
  return posix.normalize(inputAs);
}

/** A user's driver is code that can do whatever this process can. Ours is part of the build. */
export function hasUsersDriver({ driver }: Pick<ModuleManifest, 'driver'>): boolean {
  return driver !== undefined && driver !== AV1_DECODER;
}

export function isOurAv1Decoder({ module, driver }: Pick<ModuleManifest, 'module' | 'driver'>): boolean {
  return module === AV1_DECODER && driver === AV1_DECODER;
}

function staysInside(path: string): boolean {
  return !isAbsolute(path) && !path.split('/').includes('..');
}

/** Each file's key in the manifest, the name that the guest sees, and its path as written. */
export function listedFiles({ files = [] }: ModuleManifest): { key: string; name: string; path: string }[] {
  return Object.entries(files).map(([key, path]) => {
    const listedName = staysInside(path) ? path : posix.basename(path);
    return { key, name: posix.normalize(Array.isArray(files) ? listedName : key), path };
  });
}

function* frameProblems({ frameFunction, driver, frameTypes = {} }: ModuleManifest): Generator<Problem> {
  if (frameFunction === undefined && driver === undefined)
    yield { path: [], message: 'needs a "frameFunction", or a "driver" for a build with JavaScript glue' };
  for (const [result, type] of Object.entries(frameTypes)) {
    const path = ['frameTypes', result];
    if (!/^(0|-?[1-9]\d*)$/.test(result) && result !== OTHER_RESULTS)
      yield { path, message: `is not a result; write a whole number, as in { "73": "I" }, or "${OTHER_RESULTS}"` };
    if (!FRAME_TYPE.test(type))
      yield { path, message: `is "${type}" but must be a word of up to 20 letters or digits, such as "I"` };
  }
}

function* mediaProblems(manifest: ModuleManifest): Generator<Problem> {
  const { name, frames, period, video, audio, stream, driver } = manifest;
  const [first, second] = MEDIA_KEYS.filter((key) => manifest[key] !== undefined);
  if (period !== undefined) yield* periodProblems({ period });
  else if (!first) yield { path: [], message: 'needs a "period", such as 20ms or 50fps' };
  if (second) yield { path: [second], message: `cannot go with "${first}"; keep one` };
  else if (video) yield* codecProblems({ name, frames, kind: 'codec', video, audio, decoder: { ffmpeg: 'rawvideo' } });
  if (manifest.track !== undefined && !first)
    yield { path: ['track'], message: 'needs "video", "audio" or "stream"; add one, or leave it out' };
  if (stream && !driver)
    yield { path: ['stream'], message: 'gives packets to a driver; add one, or use "inputAs" for the file itself' };
  if (driver === AV1_DECODER && stream !== 'av1') yield { path: ['driver'], message: 'needs "stream": "av1"' };
}

export function* moduleProblems(manifest: ModuleManifest): Generator<Problem> {
  yield* frameProblems(manifest);
  yield* mediaProblems(manifest);
  const files = listedFiles(manifest).map(({ key, name }) => ({ path: ['files', key], name }));
  if (takesInput(manifest)) files.push({ path: ['inputAs'], name: inputNameOf(manifest) });
  for (const file of files) {
    const { path } = file;
    if (!staysInside(file.name) || /(^\.|\/)$/.test(file.name)) {
      yield { path, message: 'is not a name inside the guest\'s folder; write one such as "input.raw"' };
    }
    if (files.some((other) => other !== file && `${other.name}/`.startsWith(`${file.name}/`))) {
      yield {
        path,
        message: `clashes with another file at "${file.name}"; write files as { "name": "path" } with different names`,
      };
    }
  }
}
