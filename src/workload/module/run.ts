import { readFileSync } from 'node:fs';
import { type DriverHooks, runDriver } from '../../guest/driver/driver-host.js';
import type { Instrument } from '../../guest/instrument.js';
import { runModule } from '../../guest/module-host.js';
import { copiesOf } from './copies.js';
import { type DriverCode, OWN_DRIVER, packedDriver } from './driver-files.js';
import { piecesOf, skippedFramesOf } from './input.js';
import { inputNameOf, type ModuleWorkload } from './schema.js';

/** A user's driver runs from its packed copy, unless `driver` is given. */
export async function runCopy(
  manifest: ModuleWorkload,
  directory: string,
  instrument: Instrument,
  hooks: DriverHooks,
  driver?: DriverCode,
): Promise<void> {
  const { name, frames, args = [] } = manifest;
  const copies = copiesOf(manifest, directory);
  const files = new Map(
    Object.keys(manifest.files ?? {}).map((file, index) => [file, readFileSync(copies.files[index])]),
  );
  const prepared = copies.input === undefined ? undefined : readFileSync(copies.input);
  const pieces = prepared && piecesOf(manifest, prepared);
  // Packets mean nothing once they are joined.
  const input = manifest.stream ? undefined : prepared;
  if (input) files.set(inputNameOf(manifest), input);
  const run = { args: [name, ...args], files, input, frames: pieces?.length ?? skippedFramesOf(manifest) + frames };
  if (manifest.driver !== undefined) {
    const code = driver ?? (copies.driver ? packedDriver(copies.driver) : OWN_DRIVER);
    return runDriver(instrument, { ...run, ...code, wasm: readFileSync(copies.module), pieces }, hooks);
  }
  runModule(instrument, run, {
    callGuest: hooks.callGuest,
    onFrameStart(): void {
      hooks.onFrameStart();
      hooks.onWork(true);
    },
    onFrameEnd(report): void {
      hooks.onWork(false);
      hooks.onFrameEnd(report);
    },
  });
}

export function observeModule(
  manifest: ModuleWorkload,
  directory: string,
  instrument: Instrument,
  onFrame: () => void,
): Promise<void> {
  let skipped = skippedFramesOf(manifest);
  return runCopy(manifest, directory, instrument, {
    callGuest: (call) => call(),
    onFrameStart(): void {},
    onWork(isStarting): void {
      if (skipped > 0) return;
      if (isStarting) instrument.begin();
      else instrument.end();
    },
    onFrameEnd(): void {
      if (skipped-- <= 0) onFrame();
    },
  });
}
