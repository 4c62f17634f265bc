import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { digestOf } from '../../io/digest.js';
import { requireReadableFile } from '../../io/readable-file.js';

/** A user's module. The digest covers the local files that it imports too. */
export interface PartSource {
  readonly path: string;
  readonly sha256: string;
}

/** By the spelling in the policy. */
export type PartSources = Readonly<Record<string, PartSource>>;

/** A match in a comment or a string only makes the digest cover more. */
const LOCAL_IMPORT = /\b(?:from|import|require)\s*\(?\s*['"](\.\.?\/[^'"\n]+)['"]/g;

function importedFile(importer: string, specifier: string): string | undefined {
  const path = resolve(dirname(importer), specifier);
  // TypeScript imports name a file by what it would compile to, or with no extension.
  const candidates = [
    path,
    path.replace(/js$/, 'ts'),
    ...['.ts', '.js', '/index.ts', '/index.js'].map((end) => path + end),
  ];
  return candidates.find((candidate) => {
    try {
      return statSync(candidate).isFile();
    } catch {
      return false;
    }
  });
}

/** The text of a module and of each local file that it imports, by path. */
export function filesOfPart(path: string): Map<string, string> {
  const files = new Map([[resolve(path), '']]);
  for (const file of files.keys()) {
    // Git may have changed the line ends, which changes no result.
    const text = readFileSync(file, 'utf8').replaceAll('\r\n', '\n');
    files.set(file, text);
    for (const [, specifier] of text.matchAll(LOCAL_IMPORT)) {
      const imported = importedFile(file, specifier);
      if (imported !== undefined && !files.has(imported)) files.set(imported, '');
    }
  }
  return files;
}

export function digestOfPart(path: string): string {
  const digests = [...filesOfPart(path).values()].map((text) => digestOf(Buffer.from(text)));
  return digestOf(Buffer.concat(digests)).toString('hex');
}

export function requirePartFile(path: string): void {
  requireReadableFile(path);
  if (!/\.[cm]?[jt]s$/.test(path)) throw new InputError(`${path} is not a module; give a .mjs, .js or .ts file`);
}

export function sourcesOf(partFiles: Readonly<Record<string, string>> = {}): PartSources {
  return Object.fromEntries(
    Object.entries(partFiles).map(([spelling, path]) => [
      spelling,
      { path: resolve(path), sha256: digestOfPart(path) },
    ]),
  );
}
