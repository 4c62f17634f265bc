/** The interface of a driver, the module that runs a build with JavaScript glue. */

export interface DriverContext {
  /**
   * Makes the one traced instance of the manifest's module, for glue that takes a hook. Other glue needs no call: it gets
   * that instance when it instantiates the same bytes. Imports that are left out are supplied as for any guest.
   */
  instantiate(imports?: WebAssembly.Imports): WebAssembly.Instance;
  /** The bytes of the manifest's module. */
  readonly wasm: Uint8Array;
  /** The whole input, if the manifest takes one. */
  readonly input?: Uint8Array;
  readonly files: ReadonlyMap<string, Uint8Array>;
  readonly args: readonly string[];
}

/** A number is treated as a frame function's result, and `null` means that there are no more frames. */
export type DrivenFrame = { readonly type?: string; readonly bytes?: number } | number | null | undefined;

/** `data` is the frame's picture, samples or packet, if the manifest has `video`, `audio` or `stream`. */
export type FrameCall = (index: number, data: Uint8Array) => DrivenFrame | Promise<DrivenFrame>;

/** Sets the codec up, which is not simulated, and returns the function that runs one frame. */
export type Driver = (context: DriverContext) => FrameCall | Promise<FrameCall>;
