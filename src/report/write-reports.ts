import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { writeFileAtomically } from '../io/atomic-write.js';
import type { Results } from '../study/results.js';
import { renderHtml } from './html.js';
import { renderJson } from './json.js';
import { renderMarkdown } from './markdown.js';

const RENDERERS = { 'results.json': renderJson, 'report.md': renderMarkdown, 'report.html': renderHtml } as const;

/** Finds out before a long run, and without creating anything, whether its reports could be written. */
export function requireReportDirectory(directory: string): void {
  let nearest = resolve(directory);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  const refuse = (reason: string): never => {
    throw new InputError(`cannot write to ${directory}: ${reason}; choose another folder with --out`);
  };
  if (!statSync(nearest).isDirectory()) refuse(`${nearest} is a file`);
  const blocked = Object.keys(RENDERERS).find((name) =>
    statSync(join(directory, name), { throwIfNoEntry: false })?.isDirectory(),
  );
  if (blocked) refuse(`${blocked} in it is a folder`);
  try {
    accessSync(nearest, constants.W_OK);
  } catch {
    refuse(`${nearest} is read-only`);
  }
}

/** Writes results.json, report.md and report.html, and returns their paths. */
export function writeReports(results: Results, directory: string): string[] {
  return Object.entries(RENDERERS).map(([name, render]) => {
    const path = join(directory, name);
    writeFileAtomically(path, render(results));
    return path;
  });
}
