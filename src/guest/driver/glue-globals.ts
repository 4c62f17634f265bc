/** The global variables that a driver and its glue see in place of the real ones. */

import { steadyRandomBytes } from '../wasi/steady-imports.js';

export interface TracedModule {
  readonly bytes: Uint8Array;
  readonly module: WebAssembly.Module;
  instantiate(imports?: WebAssembly.Imports): WebAssembly.Instance;
  createMemory(descriptor: WebAssembly.MemoryDescriptor): WebAssembly.Memory;
}

/** A class that makes its objects another way. `instanceof` and the static methods still work. */
function constructedBy<Class extends object>(original: Class, make: (...values: never[]) => object): Class {
  return new Proxy(original, { construct: (_, values) => make(...(values as never[])) });
}

/** The methods of the host's objects work only on the objects themselves. */
function overlaid(original: object, own: Readonly<Record<string, unknown>>): object {
  return new Proxy(original, {
    get(_, key: string): unknown {
      if (Object.hasOwn(own, key)) return own[key];
      const value = Reflect.get(original, key);
      return typeof value === 'function' && /^[a-z]/.test(key) ? value.bind(original) : value;
    },
  });
}

/** However the glue compiles the manifest's module, it gets the traced one. Any other module runs as it is. */
function tracingWebAssembly(traced: TracedModule): object {
  const compile = (source: BufferSource): WebAssembly.Module => {
    const bytes = ArrayBuffer.isView(source)
      ? Buffer.from(source.buffer, source.byteOffset, source.byteLength)
      : Buffer.from(source);
    return bytes.equals(traced.bytes) ? traced.module : new WebAssembly.Module(source);
  };
  const create = (module: WebAssembly.Module, imports?: WebAssembly.Imports): WebAssembly.Instance =>
    module === traced.module ? traced.instantiate(imports) : new WebAssembly.Instance(module, imports);
  const instantiate = async (
    source: BufferSource | WebAssembly.Module,
    imports?: WebAssembly.Imports,
  ): Promise<object> => {
    // Glue counts on the rest of its own script running first.
    await undefined;
    if (source instanceof WebAssembly.Module) return create(source, imports);
    const module = compile(source);
    return { module, instance: create(module, imports) };
  };
  const bodyOf = async (response: Response | Promise<Response>): Promise<ArrayBuffer> => (await response).arrayBuffer();
  return overlaid(WebAssembly, {
    Module: constructedBy(WebAssembly.Module, compile),
    Instance: constructedBy(WebAssembly.Instance, create),
    Memory: constructedBy(WebAssembly.Memory, traced.createMemory),
    compile: async (source: BufferSource) => compile(source),
    instantiate,
    compileStreaming: async (response: Response) => compile(await bodyOf(response)),
    instantiateStreaming: async (response: Response, imports?: WebAssembly.Imports) =>
      instantiate(await bodyOf(response), imports),
  });
}

/** Time and chance would steer allocations and hash tables, and with them the data addresses. */
export function glueGlobals(traced: TracedModule): Record<string, unknown> {
  let nowMs = 0;
  const now = (): number => ++nowMs;
  const fill = steadyRandomBytes();
  const getRandomValues = <View extends ArrayBufferView>(view: View): View => {
    fill(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
    return view;
  };
  const steadyDate = constructedBy(Date, (...values) => Reflect.construct(Date, values.length > 0 ? values : [now()]));
  return {
    WebAssembly: tracingWebAssembly(traced),
    Date: new Proxy(steadyDate, { get: (target, key) => (key === 'now' ? now : Reflect.get(target, key)) }),
    performance: overlaid(performance, { now, timeOrigin: 0 }),
    crypto: overlaid(crypto, { getRandomValues }),
    Math: Object.assign(Object.create(Math), { random: () => getRandomValues(new Uint32Array(1))[0] / 2 ** 32 }),
  };
}
