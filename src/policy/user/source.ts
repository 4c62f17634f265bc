import { InputError } from '../../base/errors.js';
import { requireReadableFile } from '../../base/files/readable-file.js';
import type { CodeSource } from '../../guest/user-code/source.js';

/** The sources of the users' parts, by their spelling in the policy. */
export type PartSources = Readonly<Record<string, CodeSource>>;

export function requirePartFile(path: string): void {
  requireReadableFile(path);
  if (!/\.[cm]?[jt]s$/.test(path)) throw new InputError(`${path} is not a module; give a .mjs, .js or .ts file`);
}
