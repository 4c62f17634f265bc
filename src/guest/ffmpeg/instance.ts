import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Instrument } from '../instrument.js';
import { type GuestFileSystem, type GuestFiles, mountHostFiles } from './host-files.js';

const require = createRequire(import.meta.url);
export const FFMPEG_MODULE_PATH: string = require.resolve('@ffmpeg/core/wasm');

type Import = (...values: number[]) => unknown;

/** The object that the package's Emscripten glue makes. */
interface Glue {
  readonly FS: GuestFileSystem;
  readonly HEAPU8: Uint8Array<ArrayBuffer>;
  readonly asm: WebAssembly.Exports;
  _malloc(bytes: number): number;
  exec(...args: string[]): number;
  ffprobe(...args: string[]): number;
  setLogger(log: (entry: { type: 'stdout' | 'stderr'; message: string }) => void): void;
}

type GlueFactory = (options: {
  instantiateWasm(
    imports: Record<string, Record<string, Import>>,
    done: (instance: WebAssembly.Instance) => void,
  ): void;
}) => Promise<Glue>;

export interface Outcome {
  readonly succeeded: boolean;
  readonly output: readonly string[];
  readonly errors: readonly string[];
}

/** The build's own 64 KB stack overflows into static data, as in VP9 and stereo Opus encoding, so it gets another. */
const STACK_BYTES = 4 << 20;
const STACK_ALIGNMENT = 16;
/** The minified name of `stackRestore`. */
const STACK_RESTORE_EXPORT = 'Ea';

/** This many lines are enough to explain a failure; a damaged stream can log without end. */
const MAX_ERROR_LINES = 8;
/** The prefix of a log line, such as `[h263 @ 0xdee980]`. */
const LOG_PREFIX = /^\[.*? @ 0x\w+\] /;

/** The module without probes. It is needed only while input is prepared, so the collector may take its 70 MB back. */
let plainModule: WeakRef<WebAssembly.Module> | undefined;

function instantiatePlain(imports: WebAssembly.Imports): WebAssembly.Instance {
  const module = plainModule?.deref() ?? new WebAssembly.Module(readFileSync(FFMPEG_MODULE_PATH));
  plainModule = new WeakRef(module);
  return new WebAssembly.Instance(module, imports);
}

/** Imports to replace, by the glue's names for them. */
function replacementImports(heap: () => Uint8Array, tracer: Instrument | undefined): Record<string, Import> {
  const reservedBytes = tracer?.reservedBytes;
  return {
    // The clock, the time zone and the locale would steer allocations, and with them every data address.
    _emscripten_date_now: () => 0,
    _emscripten_get_now: () => 0,
    __tzset_js: () => 0,
    _environ_get: () => 0,
    _environ_sizes_get: (countAddress, bytesAddress) => {
      for (const address of [countAddress, bytesAddress]) heap().fill(0, address, address + 4);
      return 0;
    },
    // A playlist given as input must not reach the network.
    ___syscall_socket: () => -1,
    ...(reservedBytes !== undefined && { _emscripten_resize_heap: (bytes) => bytes >>> 0 <= reservedBytes }),
    // The C library hands long copies to the host, where no probe sees them.
    _emscripten_memcpy_big: (destination, source, bytes) => {
      heap().copyWithin(destination, source, source + bytes);
      tracer?.noteHostCopy({ destination, source, bytes });
    },
  };
}

/** FFmpeg, good for one command: its command line leaves state behind that breaks later ones. */
export class FfmpegInstance {
  private constructor(private readonly glue: Glue) {}

  /** Without a tracer, the instance runs the module as shipped. */
  static async start(tracer?: Instrument): Promise<FfmpegInstance> {
    // The glue is built for a web worker.
    const scope = globalThis as { self?: unknown; location?: unknown };
    scope.self ??= globalThis;
    scope.location ??= { href: '' };
    const createGlue: GlueFactory = require('@ffmpeg/core');
    const glue = await createGlue({
      instantiateWasm(this: Glue, imports, done): void {
        const replacements = replacementImports(() => this.HEAPU8, tracer);
        for (const functions of Object.values(imports)) {
          for (const [key, { name }] of Object.entries(functions))
            functions[key] = replacements[name] ?? functions[key];
        }
        done(tracer ? tracer.instantiate(imports) : instantiatePlain(imports));
      },
    });
    (glue.asm[STACK_RESTORE_EXPORT] as (top: number) => void)(
      (glue._malloc(STACK_BYTES) + STACK_BYTES) & -STACK_ALIGNMENT,
    );
    return new FfmpegInstance(glue);
  }

  /** The guest's memory. It may grow during any call, so take this view anew after each. */
  get memory(): Buffer {
    return Buffer.from(this.glue.HEAPU8.buffer);
  }

  get functionTable(): WebAssembly.Table {
    // Export names are minified. The guest's table comes before the one that the probes add.
    return Object.values(this.glue.asm).find((value) => value instanceof WebAssembly.Table) as WebAssembly.Table;
  }

  /** `onLog` gets every line of the log, of which the outcome keeps only the first. */
  ffmpeg(args: readonly string[], files: GuestFiles, onLog?: (line: string) => void): Outcome {
    return this.command(files, () => this.glue.exec('-v', 'error', ...args) === 0, onLog);
  }

  ffprobe(args: readonly string[], files: GuestFiles): Outcome {
    // This build's ffprobe sets a status only when it fails.
    return this.command(files, () => this.glue.ffprobe('-v', 'error', ...args) <= 0);
  }

  private command(files: GuestFiles, run: () => boolean, onLog?: (line: string) => void): Outcome {
    const output: string[] = [];
    const errors: string[] = [];
    this.glue.setLogger(({ type, message }) => {
      if (type === 'stderr') onLog?.(message);
      if (type === 'stdout') output.push(message);
      // This build ends every command by aborting.
      else if (message !== 'Aborted()' && errors.length < MAX_ERROR_LINES)
        errors.push(message.replace(LOG_PREFIX, '').trim());
    });
    const unmount = mountHostFiles(this.glue.FS, files);
    try {
      return { succeeded: run(), output, errors };
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      return { succeeded: false, output, errors: [...errors, `it crashed: ${error.message}`] };
    } finally {
      unmount();
    }
  }
}
