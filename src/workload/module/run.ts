import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadProgram } from '../../guest/load-program.js';
import { type ModuleHooks, runModule } from '../../guest/module-host.js';
import { Tracer } from '../../guest/tracer.js';
import type { TraceHooks } from '../workload.js';
import type { ModuleWorkload } from './schema.js';

/** Where `prepareModule` keeps its copies: the module, then its files. */
export function copyPaths({ files = {} }: ModuleWorkload, directory: string): string[] {
  return [join(directory, 'module.wasm'), ...Object.keys(files).map((_, index) => join(directory, `file-${index}`))];
}

export function runCopy(
  manifest: ModuleWorkload,
  directory: string,
  { onOps, ...passes }: Omit<TraceHooks, 'onFrame'>,
  hooksFor: (tracer: Tracer) => ModuleHooks,
): void {
  const { name, frameFunction, frames, args = [], files = {} } = manifest;
  const [modulePath, ...filePaths] = copyPaths(manifest, directory);
  const tracer = new Tracer(loadProgram(modulePath, { frameFunction }).compiledWith(passes), onOps);
  const contents = new Map(Object.keys(files).map((fileName, index) => [fileName, readFileSync(filePaths[index])]));
  runModule(tracer, { args: [name, ...args], files: contents, frames }, hooksFor(tracer));
}

export function traceModule(manifest: ModuleWorkload, directory: string, hooks: TraceHooks): void {
  runCopy(manifest, directory, hooks, (tracer) => ({
    callGuest: (call) => call(),
    onFrameStart: () => tracer.begin(),
    onFrameEnd(): void {
      tracer.end();
      hooks.onFrame();
    },
  }));
}
