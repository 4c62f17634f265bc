import { readFileSync } from 'node:fs';
import { digestOf } from '../io/digest.js';
import { cached } from '../io/disk-cache.js';
import { Program } from './program.js';
import { SPLICE_VERSION, spliceProbes } from './splice.js';
import { readModuleLayout } from './wasm/module-layout.js';

export function buildProgram(bytes: Uint8Array, cacheDirectory?: string): Program {
  const layout = readModuleLayout(bytes);
  const key = `spliced-${SPLICE_VERSION}-${digestOf(bytes).toString('hex')}`;
  return new Program(layout, new WebAssembly.Module(cached(cacheDirectory, key, () => spliceProbes(layout))));
}

const programsByPath = new Map<string, Program>();

/** Builds a module's program once for each thread, so that later jobs find it compiled and lowered. */
export function loadProgram(path: string, cacheDirectory?: string): Program {
  const program = programsByPath.get(path) ?? buildProgram(readFileSync(path), cacheDirectory);
  programsByPath.set(path, program);
  return program;
}
