/**
 * Loads a user's module as Node would, TypeScript included. The runtime's own loader keeps a module for the life of the
 * thread, so state would pass from one run to the next, and it does not say which files it read.
 */

import * as fs from 'node:fs';
import * as nodeModule from 'node:module';
import { dirname, extname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type { Jiti } from 'jiti';
import { nativeRequire, pathOf, watchedBuiltIn } from './built-ins.js';
import type { LoadRecord, LoadStyle } from './load-record.js';

/** A syntax error, with its place. */
export class ParseFault extends Error {
  constructor(
    message: string,
    readonly path: string,
    readonly line: number,
  ) {
    super(message);
  }
}

interface LoadedModule {
  exports: unknown;
  isEsm: boolean;
  /** The evaluation of an asynchronous module, which a top-level await may hold up. */
  evaluation?: Promise<unknown>;
}

/** What the loaded modules are given. */
export interface Surroundings {
  /** What they get when they import `framewatt`. */
  readonly toolkit?: object;
  /** What they see in place of the global variables of these names. */
  readonly globals?: Readonly<Record<string, unknown>>;
}

type Body = (...values: unknown[]) => unknown;
type Require = ((specifier: string) => unknown) & { resolve(specifier: string): string };

/** The last two names are what jiti turns `import` and `import.meta.resolve` into. */
const WRAPPER_NAMES = ['exports', 'require', 'module', '__filename', '__dirname', 'jitiImport', 'jitiESMResolve'];
const PARSE_FAULT = /^exports\.__JITI_ERROR__ = (.*)$/;

/** The transformed modules are kept, since transforming is slow and gives the same code for the same text. */
const transformed = new Map<string, { source: string; code: string }>();

/** The body stays on the first line, so that a stack's line numbers are the file's. */
function compiled(code: string, path: string, isAsync: boolean, { globals = {} }: Surroundings): Body {
  const wrapper = `return ${isAsync ? 'async ' : ''}function (${WRAPPER_NAMES}) {${code.replace(/^#!/, '//')}\n}`;
  return compileFunction(wrapper, Object.keys(globals), { filename: path })(...Object.values(globals));
}

/** Returns undefined if the source needs transforming first. */
function compiledAsCommonJs(source: string, path: string, surroundings: Surroundings): Body | undefined {
  if (/\.([cm]?ts|mjs)$/.test(path) || /\bimport\s*\(/.test(source)) return undefined;
  try {
    return compiled(source, path, false, surroundings);
  } catch {
    return undefined;
  }
}

/** What `import` gives for anything but an ES module. */
function namespaceOf(exports: unknown): object {
  return { ...(typeof exports === 'string' ? {} : (exports as object)), default: exports };
}

export class ModuleLoader {
  private readonly modules = new Map<string, LoadedModule>();

  private constructor(
    private readonly jiti: Jiti,
    private readonly record: LoadRecord,
    private readonly surroundings: Surroundings,
  ) {}

  static async create(record: LoadRecord, surroundings: Surroundings = {}): Promise<ModuleLoader> {
    const { createJiti } = await import('jiti');
    return new ModuleLoader(
      createJiti(import.meta.url, { fsCache: false, interopDefault: false }),
      record,
      surroundings,
    );
  }

  /** The module's own exports, whatever its format. */
  async load(path: string): Promise<unknown> {
    const loaded = this.evaluate(path, 'import', []);
    await loaded.evaluation;
    return loaded.exports;
  }

  /** jiti adds what TypeScript allows: a name with no extension, or with the one that it would compile to. */
  resolve(specifier: string, importer: string, style: LoadStyle): string {
    return this.record.resolved(importer, specifier, style, () => {
      const conditions = ['node', style];
      const url = this.jiti.esmResolve(specifier, { parentURL: pathToFileURL(importer), conditions, try: true });
      const path = url?.startsWith('file:')
        ? fileURLToPath(url)
        : nodeModule.createRequire(importer).resolve(specifier);
      return fs.realpathSync(path);
    });
  }

  /** A built-in module, wrapped so that the files read or required through it are recorded too. */
  private builtIn(specifier: string): unknown {
    if (specifier === 'framewatt') return this.surroundings.toolkit;
    if (!nodeModule.isBuiltin(specifier)) return undefined;
    const exports = nativeRequire(specifier);
    const name = specifier.replace(/^node:/, '');
    if (name !== 'module') return watchedBuiltIn(name, exports, this.record);
    const createRequire = (file: unknown): Require => this.requireFor(pathOf(file), []);
    return new Proxy(exports, { get: (_, key) => (key === 'createRequire' ? createRequire : exports[key]) });
  }

  private requireFor(importer: string, chain: readonly string[]): Require {
    const locate = (specifier: string): string =>
      nodeModule.isBuiltin(specifier) ? specifier : this.resolve(specifier, importer, 'require');
    const load = (specifier: string): unknown =>
      this.builtIn(specifier) ?? this.evaluate(locate(specifier), 'require', chain).exports;
    return Object.assign(load, { resolve: locate, cache: {} });
  }

  private async importFrom(importer: string, chain: readonly string[], specifier: string): Promise<unknown> {
    const builtIn = this.builtIn(specifier);
    if (builtIn) return namespaceOf(builtIn);
    if (/^data:/.test(specifier)) return import(specifier);
    const path = this.resolve(specifier, importer, 'import');
    const loaded = this.evaluate(path, 'import', chain);
    // In a cycle, the importer goes on with what there is so far.
    if (!chain.includes(path)) await loaded.evaluation;
    return loaded.isEsm ? loaded.exports : namespaceOf(loaded.exports);
  }

  private evaluate(path: string, style: LoadStyle, importers: readonly string[]): LoadedModule {
    const known = this.modules.get(path);
    if (known) return known;
    const source = this.record.read(path).replace(/^\uFEFF/, '');
    const loaded: LoadedModule = { exports: {}, isEsm: false };
    this.modules.set(path, loaded);
    try {
      if (extname(path) === '.json') loaded.exports = JSON.parse(source);
      else if (extname(path) === '.node') loaded.exports = nativeRequire(path);
      else this.run(loaded, source, path, style, [...importers, path]);
    } catch (error) {
      this.modules.delete(path);
      throw error;
    }
    return loaded;
  }

  private run(loaded: LoadedModule, source: string, path: string, style: LoadStyle, chain: readonly string[]): void {
    const plain = compiledAsCommonJs(source, path, this.surroundings);
    const isAsync = !plain && style === 'import';
    const code = plain ? '' : this.transform(source, path, isAsync);
    // The transform marks a module that has exports, where the module's own text does not.
    loaded.isEsm = code.startsWith('"use strict";Object.defineProperty(exports, "__esModule"') && !/\.cjs$/.test(path);
    const result = (plain ?? compiled(code, path, isAsync, this.surroundings)).call(
      loaded.exports,
      loaded.exports,
      this.requireFor(path, chain),
      loaded,
      path,
      dirname(path),
      (specifier: unknown) => this.importFrom(path, chain, `${specifier}`),
      (specifier: string) => pathToFileURL(this.resolve(specifier, path, 'import')).href,
    );
    if (isAsync) loaded.evaluation = result as Promise<unknown>;
  }

  private transform(source: string, path: string, isAsync: boolean): string {
    const key = `${isAsync} ${path}`;
    const known = transformed.get(key);
    if (known?.source === source) return known.code;
    // With no await to import by, the transformed code has to find a default export itself.
    const options = { ts: /ts$/.test(path), async: isAsync, interopDefault: !isAsync };
    const code = this.jiti.transform({ source, filename: path, ...options });
    const [, fault] = PARSE_FAULT.exec(code) ?? [];
    if (fault) throw new ParseFault(JSON.parse(fault).message.trim(), path, JSON.parse(fault).line);
    transformed.set(key, { source, code });
    return code;
  }
}
