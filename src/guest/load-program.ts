import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { digestOf } from '../io/digest.js';
import { cached } from '../io/disk-cache.js';
import { Program } from './program.js';
import { SPLICE_VERSION, spliceProbes } from './splice.js';
import { type ByteRange, readModuleLayout } from './wasm/module-layout.js';

function readRange(path: string, { start, end }: ByteRange): Uint8Array {
  const bytes = new Uint8Array(end - start);
  const descriptor = openSync(path, 'r');
  try {
    readSync(descriptor, bytes, 0, bytes.length, start);
  } finally {
    closeSync(descriptor);
  }
  return bytes;
}

/** The file must stay as it is: functions are read from it as they are lowered, which saves holding all of it. */
export function buildProgram(path: string, cacheDirectory?: string): Program {
  const bytes = readFileSync(path);
  const layout = readModuleLayout(bytes);
  const key = `spliced-${SPLICE_VERSION}-${digestOf(bytes).toString('hex')}`;
  const spliced = new WebAssembly.Module(cached(cacheDirectory, key, () => spliceProbes(bytes, layout)));
  // A closure made here would keep `bytes` alive.
  return new Program(layout, readRange.bind(undefined, path), spliced);
}

const programsByPath = new Map<string, Program>();

/** Builds a module's program once for each thread, so that later jobs find it compiled and lowered. */
export function loadProgram(path: string, cacheDirectory?: string): Program {
  const program = programsByPath.get(path) ?? buildProgram(path, cacheDirectory);
  programsByPath.set(path, program);
  return program;
}
