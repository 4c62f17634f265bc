import { basename, relative } from 'node:path';
import { InputError, messageOf } from '../../base/errors.js';
import { CodeChanged } from './load-record.js';
import { ParseFault } from './module-loader.js';

/** The message, with the innermost line of the module at `path` that the stack shows. */
export function describeThrow(error: unknown, path: string): string {
  const file = basename(path);
  const trace =
    (error instanceof Error &&
      error.stack?.split('\n').find((line) => /^\s+at /.test(line) && line.includes(`/${file}`))) ||
    '';
  const [, line] = /:(\d+):\d+\)?$/.exec(trace) ?? [];
  const [message] = messageOf(error).split('\n');
  return line ? `${message} (${file}:${line})` : message;
}

export function loadFault(spelling: string, path: string, error: unknown): unknown {
  if (error instanceof CodeChanged) return error;
  if (!(error instanceof ParseFault))
    return new InputError(`${spelling} does not load: ${describeThrow(error, path).trim()}; correct it`);
  const file = error.path === path ? spelling : relative('.', error.path);
  return new InputError(`${file}:${error.line} does not load: ${error.message}; correct it`);
}
