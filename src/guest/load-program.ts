import { readFileSync } from 'node:fs';
import { digestOf } from '../base/files/digest.js';
import { cached } from '../base/files/disk-cache.js';
import { readRange } from '../base/files/read-range.js';
import { Program } from './program.js';
import { SPLICE_VERSION, spliceProbes } from './splice.js';
import { findFunction } from './wasm/function-names.js';
import { type ModuleLayout, readModuleLayout } from './wasm/module-layout.js';

export interface ProgramOptions {
  /** The name of a function whose calls are frames. */
  readonly frameFunction?: string;
  readonly cacheDirectory?: string;
}

/** A kind of probe. One with no `key` is not worth keeping on disk. */
export interface Splicing {
  readonly key?: string;
  splice(bytes: Uint8Array, layout: ModuleLayout, frameFunction?: number): Uint8Array<ArrayBuffer>;
}

const TRACING: Splicing = { key: 'spliced', splice: spliceProbes };

/** The file must stay as it is: functions are read from it as they are lowered, which saves holding all of it. */
export function buildProgram(
  path: string,
  { frameFunction, cacheDirectory }: ProgramOptions = {},
  { key, splice }: Splicing = TRACING,
): Program {
  const bytes = readFileSync(path);
  const layout = readModuleLayout(bytes);
  const frameIndex = frameFunction === undefined ? undefined : findFunction(bytes, layout, frameFunction);
  const spliceNow = (): Uint8Array<ArrayBuffer> => splice(bytes, layout, frameIndex);
  const entry = key && `${key}-${SPLICE_VERSION}-${digestOf(bytes).toString('hex')}-${frameIndex ?? 'unmarked'}`;
  const spliced = new WebAssembly.Module(entry ? cached(cacheDirectory, entry, spliceNow) : spliceNow());
  const frameSignature = frameIndex === undefined ? undefined : layout.functions[frameIndex];
  // A closure made here would keep `bytes` alive.
  return new Program(layout, readRange.bind(undefined, path), spliced, frameSignature);
}

const programs = new Map<string, Program>();

/** Builds a module's program once for each thread, so that later jobs find it compiled and lowered. */
export function loadProgram(path: string, options: ProgramOptions = {}): Program {
  const key = JSON.stringify([path, options.frameFunction]);
  const program = programs.get(key) ?? buildProgram(path, options);
  programs.set(key, program);
  return program;
}
