import { basename, dirname, extname } from 'node:path';
import { listed, plural, printable } from '../base/format.js';

/** Says what was written, with the charts counted and not named. */
export function writtenLine(paths: readonly string[]): string {
  const names = paths.filter((path) => extname(path) !== '.svg').map((path) => basename(path));
  const charts = paths.length - names.length;
  const all = listed([...names, ...(charts > 0 ? [plural(charts, 'chart')] : [])]);
  return printable(`Wrote ${all} to ${dirname(paths[0])}`);
}

export function announce(paths: readonly string[]): void {
  process.stderr.write(`\n${writtenLine(paths)}\n`);
}
