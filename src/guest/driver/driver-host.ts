/** Runs a module through its driver, frame by frame. */

import { InputError } from '../../base/errors.js';
import type { Instrument } from '../instrument.js';
import type { ModuleHooks, ModuleRun } from '../module-host.js';
import { type FrameReport, GuestFailure, importsFor, trapFailure } from '../module-imports.js';
import { describeThrow } from '../user-code/faults.js';
import { CodeChanged } from '../user-code/load-record.js';
import { createSandbox, type Sandbox } from '../wasi/sandbox.js';
import type { Driver, FrameCall } from './driver.js';
import { glueGlobals } from './glue-globals.js';

export interface DriverRun extends ModuleRun {
  readonly wasm: Uint8Array;
  /** The driver's file, which messages name. */
  readonly path: string;
  /** The input cut into frames, if it has any. */
  readonly pieces?: readonly Uint8Array[];
  /** Evaluates the driver afresh, so that no state passes from one run to the next. */
  load(globals: Record<string, unknown>): Promise<Driver> | Driver;
}

export interface DriverHooks extends ModuleHooks {
  /** Called around each stretch of a frame that is simulated: all of it, or each call of the frame function. */
  onWork(isStarting: boolean): void;
}

/** Emscripten's C library hands long copies to its glue. Names are minified, so the import is known by its text. */
const HOST_COPY =
  /^[\w$]*\(([\w$]+),([\w$]+),([\w$]+)\)(?:=>)?\{?(?:return)?[\w$()]+\.copyWithin\(\1(?:>>>0)?,\2(?:>>>0)?,\2\+\3(?:>>>0)?\);?\}?$/;

class DriverHost {
  private readonly sandbox: Sandbox;
  private instance: WebAssembly.Instance | undefined;
  private isInFrame = false;
  private depth = 0;
  private reported: FrameReport = {};

  constructor(
    private readonly instrument: Instrument,
    private readonly run: DriverRun,
    private readonly hooks: DriverHooks,
  ) {
    this.sandbox = createSandbox(run);
  }

  async play(): Promise<void> {
    const { run, hooks } = this;
    const frame = await this.guarded(() => this.setUp());
    const isWhole = !this.instrument.program.frameSignature;
    for (let index = 0; index < Math.min(run.frames, run.pieces?.length ?? run.frames); index++) {
      this.reported = {};
      this.isInFrame = true;
      hooks.onFrameStart();
      if (isWhole) hooks.onWork(true);
      const said = await this.guarded(() => frame(index, run.pieces?.[index] ?? new Uint8Array(0)));
      if (isWhole) hooks.onWork(false);
      this.isInFrame = false;
      if (said === null) return;
      const { type = this.reported.type, bytes = this.reported.bytes } = typeof said === 'object' ? said : {};
      hooks.onFrameEnd({ type, bytes, result: typeof said === 'number' ? said : this.reported.result });
    }
  }

  private async setUp(): Promise<FrameCall> {
    const { instrument } = this;
    const { wasm, input, files, args, load } = this.run;
    const module = instrument.program.splicedModule;
    const instantiate = (imports?: WebAssembly.Imports): WebAssembly.Instance => this.instantiate(imports);
    const importsMemory = WebAssembly.Module.imports(module).some(({ kind }) => kind === 'memory');
    const createMemory = (descriptor: WebAssembly.MemoryDescriptor): WebAssembly.Memory =>
      importsMemory && !this.instance ? instrument.createMemory(descriptor) : new WebAssembly.Memory(descriptor);
    const driver = await load(glueGlobals({ bytes: wasm, module, instantiate, createMemory }));
    const frame = await driver({ instantiate, wasm, input, files, args: args.slice(1) });
    if (typeof frame !== 'function')
      throw new InputError('its driver returned no function; after the set-up, return (index, data) => { ... }');
    if (!this.instance)
      throw new InputError(
        "its driver's set-up did not instantiate it; await the glue's start, and check that the glue loads this very file",
      );
    return frame;
  }

  private instantiate(glue: WebAssembly.Imports = {}): WebAssembly.Instance {
    const { instrument, sandbox, hooks } = this;
    if (this.instance)
      throw new InputError(
        'its driver instantiated it twice; make one instance in the set-up, and use it for every frame',
      );
    const onReport = (report: FrameReport): void => {
      this.reported = { ...this.reported, ...report };
    };
    const imports = importsFor(
      instrument.program.splicedModule,
      { sandbox, input: this.run.input, onReport },
      (from, name) => this.withCopiesNoted(glue[from]?.[name]),
    );
    this.instance = instrument.instantiate(imports, {
      onMark: (isEntering, result) => {
        this.depth += isEntering ? 1 : -1;
        if (!this.isInFrame || this.depth !== Number(isEntering)) return;
        hooks.onWork(isEntering);
        if (!isEntering) onReport({ result });
      },
      callStart(start, created): void {
        sandbox.attach(created);
        hooks.callGuest(start);
      },
    });
    return this.instance;
  }

  private withCopiesNoted(value: WebAssembly.ImportValue | undefined): WebAssembly.ImportValue | undefined {
    if (typeof value !== 'function' || !HOST_COPY.test(`${value}`.replace(/\s/g, ''))) return value;
    return (destination: number, source: number, bytes: number): unknown => {
      const result = value(destination, source, bytes);
      this.instrument.noteHostCopy({ destination, source, bytes });
      return result;
    };
  }

  /** Tells the faults of the driver and of the guest from what an observer threw through them. */
  private async guarded<Value>(call: () => Value | Promise<Value>): Promise<Value> {
    const outcome = await (async () => ({ value: await call() }))().catch((error: unknown) => ({ error }));
    if (this.instrument.interruption) throw this.instrument.interruption.error;
    if ('value' in outcome) return outcome.value;
    const { error } = outcome;
    if (error instanceof InputError || error instanceof CodeChanged) throw error;
    if (error instanceof WebAssembly.RuntimeError) throw trapFailure(error, this.sandbox);
    throw new GuestFailure(`its driver threw: ${describeThrow(error, this.run.path)}; correct the driver or its input`);
  }
}

export function runDriver(instrument: Instrument, run: DriverRun, hooks: DriverHooks): Promise<void> {
  return new DriverHost(instrument, run, hooks).play();
}
