/** Finds the workloads of earlier results that later ones have under another name. */

import { isDeepStrictEqual } from 'node:util';
import { withoutFolders } from '../workload/files.js';
import { isReplay } from './config/replay.js';
import type { OutcomesView, ResultsView } from './format.js';

/** A study or a replay, with its results if it has run. */
export type Named = Pick<ResultsView, 'config'> & Partial<Pick<ResultsView, 'workloads'>>;

interface Traits {
  readonly name: string;
  readonly formerNames: readonly string[];
  /** What is run: a manifest without its name, or a log's file name and length. */
  readonly source: unknown;
  /** The same by the digest of its files, in place of their names. */
  readonly contents?: unknown;
}

function traitsOf({ config, workloads = [] }: Named): Traits[] {
  const digestOf = (name: string): string | undefined => {
    const input = workloads.find((workload) => workload.name === name)?.input;
    return input && ['log', 'module', 'trace'].includes(input.kind) && 'sha256' in input ? input.sha256 : undefined;
  };
  if (isReplay(config)) {
    const files = [config.replay.file, ...(config.replay.moreFiles ?? [])];
    const { column, where } = config.replay;
    return config.workloads.map(({ name, frames }, at) => ({
      name,
      formerNames: [],
      source: JSON.stringify([files[at], frames, column, where]),
      contents: digestOf(name),
    }));
  }
  return config.workloads.map((manifest) => {
    const { name, formerNames = [], description: _description, frames: _frames, ...rest } = withoutFolders(manifest);
    const source = JSON.parse(JSON.stringify(rest));
    const { module: _module, driver: _driver, file: _file, ...settings } = source;
    return { name, formerNames, source, contents: digestOf(name) && [digestOf(name), settings] };
  });
}

/** The signs of a rename, the surest first. */
const SIGNS: readonly ((earlier: Traits, later: Traits) => boolean)[] = [
  (earlier, later) => later.formerNames.includes(earlier.name),
  (earlier, later) => later.contents !== undefined && isDeepStrictEqual(earlier.contents, later.contents),
  (earlier, later) => isDeepStrictEqual(earlier.source, later.source),
];

/** The new names, by the old. Only a name that went is paired with one that came, and only if no other pairing fits. */
export function renamesBetween(earlier: Named, later: Named): Map<string, string> {
  const [before, after] = [traitsOf(earlier), traitsOf(later)];
  const lacking = (own: Traits[], other: Traits[]): Set<Traits> =>
    new Set(own.filter(({ name }) => !other.some((one) => one.name === name)));
  const [gone, come] = [lacking(before, after), lacking(after, before)];
  const renames = new Map<string, string>();
  for (const isSign of SIGNS) {
    for (const old of gone) {
      const fits = [...come].filter((one) => isSign(old, one));
      if (fits.length !== 1 || [...gone].filter((one) => isSign(one, fits[0])).length > 1) continue;
      renames.set(old.name, fits[0].name);
      gone.delete(old);
      come.delete(fits[0]);
    }
  }
  return renames;
}

/** The results as they would be under the new names, with the thresholds of single workloads. */
export function renamed(results: ResultsView, renames: ReadonlyMap<string, string>): ResultsView {
  if (renames.size === 0) return results;
  const nameOf = (name: string): string => renames.get(name) ?? name;
  const named = <Item extends { readonly name: string }>(item: Item): Item => ({ ...item, name: nameOf(item.name) });
  const outcomesOf = <Some extends OutcomesView>(some: Some): Some => ({
    ...some,
    workloads: some.workloads.map(named),
    runs: some.runs.map((run) => ({ ...run, workload: nameOf(run.workload) })),
  });
  const { thresholds } = results.config;
  const own = Object.entries(thresholds?.workloads ?? {}).map(([name, limits]) => [nameOf(name), limits]);
  const config = {
    ...results.config,
    workloads: results.config.workloads.map((workload) => named(workload)),
    thresholds: thresholds && { ...thresholds, workloads: Object.fromEntries(own) },
  } as ResultsView['config'];
  const sweeps = results.sweeps?.map((sweep) => ({ ...sweep, points: sweep.points.map(outcomesOf) }));
  return { ...outcomesOf(results), config, sweeps };
}

export function renameNote([before, after]: readonly [string, string]): string {
  return `${after} is taken to be the workload that was called ${before}.`;
}
