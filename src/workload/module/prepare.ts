import { copyFileSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError, messageOf, placed, withPlace } from '../../base/errors.js';
import { digestOfFiles } from '../../base/files/digest.js';
import { parseDurationS } from '../../base/settings/quantity.js';
import { OpWord } from '../../core/ops.js';
import { loadProgram } from '../../guest/load-program.js';
import { GuestFailure } from '../../guest/module-host.js';
import { StopGuest, Tracer } from '../../guest/tracer.js';
import { GUEST_MODULES, guestPath } from '../own-guests.js';
import { EmptyInput } from '../start.js';
import type { PreparedSource } from '../workload.js';
import { copyPaths, runCopy, skippedFramesOf } from './run.js';
import type { ModuleWorkload } from './schema.js';

/** The default budget is about ten seconds of tracing. */
const DEFAULT_INSTRUCTION_BUDGET = 1e9;

function requireValidModule(path: string): void {
  try {
    new WebAssembly.Module(readFileSync(path));
  } catch (error) {
    const reason = messageOf(error).replace(/^WebAssembly\.Module\(\): /, '');
    throw new InputError(
      `not a WebAssembly module that this runtime can load (${reason}); give a .wasm binary for wasm32`,
    );
  }
}

/**
 * Runs the module once with everything traced, to count its frames and hold it to its budget. Guests are
 * deterministic, so a module that passes here cannot trap or hang in a later run.
 */
function survey(manifest: ModuleWorkload, directory: string): { frames: number; operations: number } {
  const { frameFunction, instructionBudget = DEFAULT_INSTRUCTION_BUDGET } = manifest;
  const found = { frames: -skippedFramesOf(manifest), operations: 0 };
  let isInFrame = false;
  let spent = 0;
  const place = (): string => `${isInFrame ? 'in' : 'before'} frame ${skippedFramesOf(manifest) + found.frames}`;
  const spend = (ops: Int32Array): void => {
    spent += ops.length / OpWord.Count;
    if (spent <= instructionBudget) return;
    throw new GuestFailure(
      `it ran past its budget of ${instructionBudget} operations; raise instructionBudget if it is not stuck`,
    );
  };

  const tracer = new Tracer(loadProgram(copyPaths(manifest, directory)[0], { frameFunction }), spend);
  try {
    runCopy(manifest, directory, tracer, {
      callGuest: (call) => tracer.trace(call),
      onFrameStart(): void {
        tracer.flush();
        isInFrame = true;
        spent = 0;
      },
      onFrameEnd(): void {
        tracer.flush();
        if (found.frames >= 0) found.operations += spent;
        isInFrame = false;
        spent = 0;
        if (++found.frames === manifest.frames) throw new StopGuest();
      },
    });
  } catch (error) {
    if (!(error instanceof StopGuest)) throw error instanceof GuestFailure ? placed(place(), error) : error;
  }
  if (found.frames <= 0) {
    throw new EmptyInput(
      `it ended without a whole call of "${frameFunction}"; check its args, and that the function is not inlined`,
    );
  }
  return found;
}

export async function prepareModule(manifest: ModuleWorkload, directory: string): Promise<PreparedSource> {
  const { module, files = {}, period } = manifest;
  const originals = [GUEST_MODULES.includes(module) ? guestPath(module) : module, ...Object.values(files)];
  // Every job must see the same bytes, even if the user builds again meanwhile.
  const copies = copyPaths(manifest, directory);
  for (const [index, original] of originals.entries()) copyFileSync(original, copies[index]);
  const { frames, operations } = withPlace(module, () => {
    requireValidModule(copies[0]);
    return survey(manifest, directory);
  });
  return {
    manifest,
    input: { kind: 'module', name: basename(module), sha256: await digestOfFiles(copies) },
    sourcePath: directory,
    periodS: parseDurationS(period) as number,
    frames: Array.from({ length: frames }, () => ({ type: 'frame' })),
    estimatedOperations: operations,
  };
}
