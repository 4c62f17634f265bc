/** Runs a module once before any simulation. Guests are deterministic, so one that passes here cannot trap or hang later. */

import { InputError, placed } from '../../base/errors.js';
import { OpWord } from '../../core/ops.js';
import type { Instrument } from '../../guest/instrument.js';
import { buildProgram, loadProgram } from '../../guest/load-program.js';
import { GuestFailure } from '../../guest/module-imports.js';
import { BlockCounter } from '../../guest/sampling/block-counter.js';
import { COUNTING } from '../../guest/sampling/counting-splice.js';
import { StopGuest, Tracer } from '../../guest/tracer.js';
import { TypeKind } from '../../guest/wasm/parser.js';
import { EmptyInput } from '../start.js';
import type { WorkloadFrame } from '../workload.js';
import { copiesOf } from './copies.js';
import type { DriverCode } from './driver-files.js';
import { frameOf, isEnd } from './frame-labels.js';
import { runCopy } from './run.js';
import { isOurAv1Decoder, type ModuleWorkload } from './schema.js';

/** The default budget is about ten seconds of tracing. */
const DEFAULT_INSTRUCTION_BUDGET = 1e9;

interface Meter {
  readonly instrument: Instrument;
  /** The operations since the last call. */
  take(): number;
}

/** Traces everything, so that a guest that is stuck runs past its budget. */
function budgetMeter(manifest: ModuleWorkload, path: string, onProgress: () => void): Meter {
  const { frameFunction, instructionBudget = DEFAULT_INSTRUCTION_BUDGET } = manifest;
  let spent = 0;
  const tracer = new Tracer(loadProgram(path, { frameFunction }), (ops) => {
    onProgress();
    spent += ops.length / OpWord.Count;
    if (spent <= instructionBudget) return;
    throw new GuestFailure(
      `it ran past its budget of ${instructionBudget} operations; raise instructionBudget if it is not stuck`,
    );
  });
  const take = (): number => {
    tracer.flush();
    const operations = spent;
    spent = 0;
    return operations;
  };
  return { instrument: tracer, take };
}

/** A decoder that we ship needs no budget, and counting blocks is far quicker than tracing a long clip. */
function countingMeter({ frameFunction }: ModuleWorkload, path: string): Meter {
  const counter = new BlockCounter(buildProgram(path, { frameFunction }, COUNTING));
  const take = (): number => {
    counter.end();
    const pairs = counter.takeCounts();
    let operations = 0;
    for (let at = 0; at < pairs.length; at += 2) operations += pairs[at + 1] * counter.operations[pairs[at]];
    return operations;
  };
  return { instrument: counter, take };
}

function requireResult({ driver, endResult, frameFunction }: ModuleWorkload, { program }: Instrument): void {
  const [type] = program.frameSignature?.resultTypes ?? [];
  if (endResult !== undefined && !driver && type !== TypeKind.i32 && type !== TypeKind.i64)
    throw new InputError(
      `"${frameFunction}" returns no integer for endResult to match; return one, or remove endResult`,
    );
}

/** Finds the frames, with their types and sizes. */
export async function survey(
  manifest: ModuleWorkload,
  directory: string,
  driver: DriverCode | undefined,
  onProgress: () => void,
): Promise<{ frames: WorkloadFrame[]; operations: number }> {
  const { frameFunction } = manifest;
  const path = copiesOf(manifest, directory).module;
  const { instrument, take } = isOurAv1Decoder(manifest)
    ? countingMeter(manifest, path)
    : budgetMeter(manifest, path, onProgress);
  requireResult(manifest, instrument);
  const isDriven = manifest.driver !== undefined;
  const found = { frames: [] as WorkloadFrame[], operations: 0 };
  let [index, operations, isInFrame] = [0, 0, false];

  // Glue calls the guest without telling us, so a driver's run is observed from its start.
  if (isDriven) instrument.begin();
  try {
    await runCopy(
      manifest,
      directory,
      instrument,
      {
        callGuest: (call) => (isDriven ? call() : instrument.trace(call)),
        onFrameStart(): void {
          if (isDriven) {
            instrument.end();
            instrument.begin();
          }
          onProgress();
          take();
          [operations, isInFrame] = [0, true];
        },
        onWork(isStarting): void {
          const taken = take();
          if (!isStarting) operations += taken;
        },
        onFrameEnd(report, isCounted): void {
          if (isEnd(manifest, report)) throw new StopGuest();
          if (isDriven && operations === 0)
            throw new GuestFailure(
              `its driver did not call ${frameFunction ? `"${frameFunction}"` : 'it'}; do so in every frame, and return null at the end`,
            );
          if (isCounted) {
            found.frames.push(frameOf(manifest, report));
            found.operations += operations;
          }
          [index, isInFrame] = [index + 1, false];
          if (found.frames.length === manifest.frames) throw new StopGuest();
        },
      },
      driver,
    );
  } catch (error) {
    if (error instanceof GuestFailure) throw placed(`${isInFrame ? 'in' : 'before'} frame ${index}`, error);
    if (!(error instanceof StopGuest)) throw error;
  }
  if (found.frames.length > 0) return found;
  throw new EmptyInput(
    isInFrame && (isDriven || manifest.endResult !== undefined)
      ? 'it reported the end before its first frame; check its input, and endResult'
      : `it ended without a whole call of "${frameFunction}"; check its args, and that the function is not inlined`,
  );
}
