/**
 * What users' code gets of Node's modules. A file that it reads whole is recorded, so that it can go to a queue's workers
 * with the code. Any other way to learn of the outside world leaves the record incomplete.
 */

import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { LoadRecord } from './load-record.js';

type Call = (...values: unknown[]) => unknown;

/** These lists name what is harmless, so that whatever they forget errs on the side of running again. */
const PURE_MODULE = /^(assert|buffer|console|events|path|querystring|stream|string_decoder|url|util|zlib)(\/|$)/;
const WRITING_CALL = /^(append|write|mkdir|createWriteStream)/;
const HARMLESS_OF_PROCESS = /^(stdout|stderr|exit|nextTick|versions?)$/;

export const nativeRequire: NodeJS.Require = createRequire(import.meta.url);

export function pathOf(file: unknown): string {
  return /^file:/.test(`${file}`) ? fileURLToPath(`${file}`) : resolve(`${file}`);
}

function watchedFiles(exports: Record<string, unknown>, record: LoadRecord): object {
  const watched = (name: string, call: Call): Call => {
    const note = ([file]: unknown[]): void => {
      const isPath = typeof file === 'string' || file instanceof URL;
      if (isPath && name.startsWith('readFile')) record.noteData(pathOf(file));
      else record.hasStrayed = true;
    };
    return new Proxy(call, {
      apply(target, self, values): unknown {
        note(values);
        return Reflect.apply(target, self, values);
      },
      construct(target, values, subclass): object {
        note(values);
        return Reflect.construct(target, values, subclass);
      },
    });
  };
  return new Proxy(exports, {
    get(_, key): unknown {
      const value = exports[key as string];
      if (key === 'promises') return watchedFiles(value as Record<string, unknown>, record);
      const isWatched = typeof key === 'string' && typeof value === 'function' && !WRITING_CALL.test(key);
      return isWatched ? watched(key, value as Call) : value;
    },
  });
}

/** `name` has no `node:` before it. */
export function watchedBuiltIn(name: string, exports: Record<string, unknown>, record: LoadRecord): unknown {
  if (name === 'fs' || name === 'fs/promises') return watchedFiles(exports, record);
  if (!PURE_MODULE.test(name)) record.hasStrayed = true;
  return exports;
}

/** The global `process`, whose environment and arguments are no part of any record. */
export function watchedProcess(record: LoadRecord): object {
  return new Proxy(process, {
    get(_, key): unknown {
      if (typeof key === 'string' && !HARMLESS_OF_PROCESS.test(key)) record.hasStrayed = true;
      return Reflect.get(process, key);
    },
    set: (_, key, value) => Reflect.set(process, key, value),
  });
}
