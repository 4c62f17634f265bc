/** Runs a user's module: a bare one frame by frame, or a WASI command from its start to its exit. */

import { InputError } from '../base/errors.js';
import type { Instrument } from './instrument.js';
import { type FrameReport, GuestFailure, importsFor, trapFailure } from './module-imports.js';
import { CONSTRUCTORS_EXPORT, FRAME_EXPORT } from './splice.js';
import { createSandbox, type SandboxContents } from './wasi/sandbox.js';
import { TypeKind } from './wasm/parser.js';

export interface ModuleHooks {
  /** Makes each call from the host into the guest. */
  callGuest(call: () => void): void;
  /** These two are called around each outermost call of the frame function. */
  onFrameStart(): void;
  onFrameEnd(report: FrameReport): void;
}

export interface ModuleRun extends SandboxContents {
  /** How often to call a bare module. */
  readonly frames: number;
  /** What the guest reads through the import `framewatt.read`. */
  readonly input?: Uint8Array;
}

function callBareModule(
  { exports }: WebAssembly.Instance,
  tracer: Instrument,
  frames: number,
  { callGuest }: ModuleHooks,
): void {
  const [parameter, ...more] = tracer.program.frameSignature?.parameterTypes ?? [];
  if (more.length > 0) {
    throw new InputError(
      "its frame function takes several arguments, but is given only the frame's index; wrap it in one that takes that, or write a driver",
    );
  }
  const frame = exports[FRAME_EXPORT] as (index: number | bigint) => void;
  const initialize = exports._initialize ?? exports[CONSTRUCTORS_EXPORT] ?? exports.__wasm_call_ctors;
  if (typeof initialize === 'function') callGuest(initialize as () => void);
  for (let index = 0; index < frames; index++)
    callGuest(() => frame(parameter === TypeKind.i64 ? BigInt(index) : index));
}

export function runModule(tracer: Instrument, run: ModuleRun, hooks: ModuleHooks): void {
  const sandbox = createSandbox(run);
  let depth = 0;
  let reported: FrameReport = {};
  const onReport = (report: FrameReport): void => {
    if (depth === 0)
      throw new GuestFailure('it called framewatt.report outside its frame function; call it from inside');
    reported = report;
  };
  const imports = importsFor(tracer.program.splicedModule, { sandbox, input: run.input, onReport });
  const onMark = (isEntering: boolean, result?: number): void => {
    if (isEntering && depth++ === 0) {
      reported = {};
      hooks.onFrameStart();
    }
    if (!isEntering && --depth === 0) hooks.onFrameEnd({ ...reported, result });
  };

  let exitCode: number;
  try {
    exitCode = sandbox.untilExit(() => {
      const instance = tracer.instantiate(imports, {
        onMark,
        callStart(start, created): void {
          sandbox.attach(created);
          hooks.callGuest(start);
        },
      });
      const { _start: main } = instance.exports;
      if (typeof main === 'function') hooks.callGuest(main as () => void);
      else callBareModule(instance, tracer, run.frames, hooks);
    });
  } catch (error) {
    // A stack overflow is a RangeError.
    const isTrap = [WebAssembly.RuntimeError, WebAssembly.LinkError, RangeError].some((kind) => error instanceof kind);
    throw isTrap ? trapFailure(error, sandbox) : error;
  }
  if (exitCode !== 0)
    throw new GuestFailure(`it exited with status ${exitCode}${sandbox.lastWords()}; check its args and files`);
}
