import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseDurationS } from '../../base/settings/quantity.js';
import type { Instrument } from '../../guest/instrument.js';
import { type ModuleHooks, runModule } from '../../guest/module-host.js';
import { startFrameOf } from '../start.js';
import type { ModuleWorkload } from './schema.js';

/** Where `prepareModule` keeps its copies: the module, then its files. */
export function copyPaths({ files = {} }: ModuleWorkload, directory: string): string[] {
  return [join(directory, 'module.wasm'), ...Object.keys(files).map((_, index) => join(directory, `file-${index}`))];
}

export function skippedFramesOf(manifest: ModuleWorkload): number {
  return startFrameOf(manifest, parseDurationS(manifest.period) as number);
}

export function runCopy(manifest: ModuleWorkload, directory: string, instrument: Instrument, hooks: ModuleHooks): void {
  const { name, frames, args = [], files = {} } = manifest;
  const [, ...filePaths] = copyPaths(manifest, directory);
  const contents = new Map(Object.keys(files).map((fileName, index) => [fileName, readFileSync(filePaths[index])]));
  runModule(instrument, { args: [name, ...args], files: contents, frames: skippedFramesOf(manifest) + frames }, hooks);
}

export function observeModule(
  manifest: ModuleWorkload,
  directory: string,
  instrument: Instrument,
  onFrame: () => void,
): void {
  let skipped = skippedFramesOf(manifest);
  runCopy(manifest, directory, instrument, {
    callGuest: (call) => call(),
    onFrameStart(): void {
      if (skipped <= 0) instrument.begin();
    },
    onFrameEnd(): void {
      if (skipped-- > 0) return;
      instrument.end();
      onFrame();
    },
  });
}
