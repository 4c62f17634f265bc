/** Runs a user's module: a bare one frame by frame, or a WASI command from its start to its exit. */

import { InputError, messageOf } from '../base/errors.js';
import type { Instrument } from './instrument.js';
import { FRAME_EXPORT } from './splice.js';
import { createSandbox, type Sandbox, type SandboxContents } from './wasi/sandbox.js';
import { TypeKind } from './wasm/parser.js';

export interface ModuleHooks {
  /** Makes each call from the host into the guest. */
  callGuest(call: () => void): void;
  /** These two are called around each outermost call of the frame function. */
  onFrameStart(): void;
  onFrameEnd(): void;
}

export interface ModuleRun extends SandboxContents {
  /** How often to call a bare module. */
  readonly frames: number;
}

/** The guest itself went wrong, as opposed to its manifest or its build. */
export class GuestFailure extends InputError {}

function importsFor(module: WebAssembly.Module, sandbox: Sandbox): WebAssembly.Imports {
  const imports: Record<string, WebAssembly.ModuleImports> = {
    wasi_snapshot_preview1: sandbox.imports,
    // AssemblyScript imports this unless it is told not to.
    env: {
      abort(): never {
        throw new WebAssembly.RuntimeError('it called abort');
      },
    },
  };
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    if (Object.hasOwn(imports, from) && Object.hasOwn(imports[from], name)) continue;
    throw new InputError(
      `it imports ${from}.${name}, and only WASI preview 1 is supplied; build it without that import`,
    );
  }
  return imports;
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
      "its frame function takes several arguments, but is given only the frame's index; wrap it in one that takes that",
    );
  }
  const frame = exports[FRAME_EXPORT] as (index: number | bigint) => void;
  if (typeof exports._initialize === 'function') callGuest(exports._initialize as () => void);
  for (let index = 0; index < frames; index++)
    callGuest(() => frame(parameter === TypeKind.i64 ? BigInt(index) : index));
}

export function runModule(tracer: Instrument, run: ModuleRun, hooks: ModuleHooks): void {
  const sandbox = createSandbox(run);
  const imports = importsFor(tracer.program.splicedModule, sandbox);
  let depth = 0;
  const onMark = (isEntering: boolean): void => {
    if (isEntering && depth++ === 0) hooks.onFrameStart();
    if (!isEntering && --depth === 0) hooks.onFrameEnd();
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
    throw isTrap
      ? new GuestFailure(`it trapped (${messageOf(error)})${sandbox.lastWords()}; correct the guest or its input`)
      : error;
  }
  if (exitCode !== 0)
    throw new GuestFailure(`it exited with status ${exitCode}${sandbox.lastWords()}; check its args and files`);
}
