import { readFileSync } from 'node:fs';
import { type DriverHooks, runDriver } from '../../guest/driver/driver-host.js';
import type { Instrument } from '../../guest/instrument.js';
import { runModule } from '../../guest/module-host.js';
import type { FrameReport } from '../../guest/module-imports.js';
import { copiesOf } from './copies.js';
import { type DriverCode, OWN_DRIVER, packedDriver } from './driver-files.js';
import { piecesOf, skippedFramesOf } from './input.js';
import { inputNameOf, type ModuleWorkload } from './schema.js';

/** The frame's hooks are told whether it counts. One that does not lies before the start, or is a hidden packet. */
export interface CopyHooks extends Omit<DriverHooks, 'onWork' | 'onFrameEnd'> {
  onWork(isStarting: boolean, isCounted: boolean): void;
  onFrameEnd(report: FrameReport, isCounted: boolean): void;
}

/** A user's driver runs from its packed copy, unless `driver` is given. */
export async function runCopy(
  manifest: ModuleWorkload,
  directory: string,
  instrument: Instrument,
  copyHooks: CopyHooks,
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
  const skipped = skippedFramesOf(manifest);
  const run = { args: [name, ...args], files, input, frames: pieces?.length ?? skipped + frames };
  let index = 0;
  const isCounted = (frame: number): boolean => frame >= skipped && !pieces?.[frame]?.isHidden;
  const hooks: DriverHooks = {
    ...copyHooks,
    onWork: (isStarting) => copyHooks.onWork(isStarting, isCounted(index)),
    onFrameEnd: (report) => copyHooks.onFrameEnd(report, isCounted(index++)),
  };
  if (manifest.driver !== undefined) {
    const code = driver ?? (copies.driver ? packedDriver(copies.driver) : OWN_DRIVER);
    const wasm = readFileSync(copies.module);
    return runDriver(instrument, { ...run, ...code, wasm, pieces: pieces?.map(({ data }) => data) }, hooks);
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
  return runCopy(manifest, directory, instrument, {
    callGuest: (call) => call(),
    onFrameStart(): void {},
    onWork(isStarting, isCounted): void {
      if (!isCounted) return;
      if (isStarting) instrument.begin();
      else instrument.end();
    },
    onFrameEnd(_report, isCounted): void {
      if (isCounted) onFrame();
    },
  });
}
