/** What a user's module may import, and how its faults are told. */

import { InputError, messageOf } from '../base/errors.js';
import type { Sandbox } from './wasi/sandbox.js';

/** The guest itself went wrong, as opposed to its manifest or its build. */
export class GuestFailure extends InputError {}

/** What a guest or its driver says of a frame. */
export interface FrameReport {
  /** What the frame function returned. */
  readonly result?: number;
  /** A name, or a number that stands for one. */
  readonly type?: string | number;
  readonly bytes?: number;
}

export interface HostServices {
  readonly sandbox: Sandbox;
  readonly input?: Uint8Array;
  onReport(report: FrameReport): void;
}

function ownImports({ sandbox, input = new Uint8Array(0), onReport }: HostServices): WebAssembly.Imports {
  let position = 0;
  return {
    wasi_snapshot_preview1: sandbox.imports,
    env: {
      // AssemblyScript imports this unless it is told not to.
      abort(): never {
        throw new WebAssembly.RuntimeError('it called abort');
      },
      // Emscripten's standalone builds tell their host of each growth.
      emscripten_notify_memory_growth(): void {},
    },
    framewatt: {
      report(type: number, bytes: number): void {
        onReport({ type: Number(type), bytes: bytes >= 0 ? Number(bytes) : undefined });
      },
      read(address: number, mostBytes: number): number {
        const piece = input.subarray(position, position + (mostBytes >>> 0));
        new Uint8Array(sandbox.memory().buffer).set(piece, address >>> 0);
        position += piece.length;
        return piece.length;
      },
    },
  };
}

/** Takes each import from the glue's, or else from ours. A function that neither has is a fault only once it is called. */
export function importsFor(
  module: WebAssembly.Module,
  services: HostServices,
  glueImport: (from: string, name: string) => WebAssembly.ImportValue | undefined = () => undefined,
): WebAssembly.Imports {
  const own = ownImports(services);
  const imports: WebAssembly.Imports = Object.create(null);
  for (const { module: from, name, kind } of WebAssembly.Module.imports(module)) {
    const fix = 'build it without that import, or write a driver that supplies it';
    const missing = (): never => {
      throw new GuestFailure(`it called its import ${from}.${name}, which is not supplied; ${fix}`);
    };
    const isOurs = Object.hasOwn(own, from) && Object.hasOwn(own[from], name);
    const value = glueImport(from, name) ?? (isOurs ? own[from][name] : undefined);
    if (value === undefined && kind !== 'function')
      throw new InputError(`it imports ${from}.${name}, a ${kind} that is not supplied; ${fix}`);
    imports[from] ??= Object.create(null);
    imports[from][name] = value ?? missing;
  }
  return imports;
}

export function trapFailure(error: unknown, sandbox: Sandbox): GuestFailure {
  return new GuestFailure(`it trapped (${messageOf(error)})${sandbox.lastWords()}; correct the guest or its input`);
}
