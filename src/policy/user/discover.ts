import { realpathSync } from 'node:fs';
import { sep } from 'node:path';
import { placed } from '../../base/errors.js';
import { LoadRecord } from '../../guest/user-code/load-record.js';
import { ModuleLoader } from '../../guest/user-code/module-loader.js';
import type { Target } from '../../machine/target.js';
import { requireRunnable } from '../device/device-policy.js';
import type { AnyPart } from '../part.js';
import { partFilesIn } from '../syntax.js';
import { CallMarker } from './call-marker.js';
import { loadPart } from './load.js';
import type { PartSources } from './source.js';

export interface DiscoveryRequest {
  /** The paths of the users' parts, by their spelling in the policies. */
  readonly partFiles: Readonly<Record<string, string>>;
  readonly uses: readonly { readonly policy: string; readonly machine: Target }[];
}

/** A match in a comment or a string only makes the source cover more. */
const LOCAL_IMPORT = /\b(?:from|import|(require))\s*\(?\s*['"](\.\.?\/[^'"\n]+)['"]/g;

/** A hook may import a file only when it is called. The files that the source names are added, so they travel too. */
async function addNamedImports(path: string, record: LoadRecord): Promise<void> {
  const loader = await ModuleLoader.create(record);
  const paths = new Set([path]);
  for (const importer of paths) {
    for (const [, isRequire, specifier] of record.read(importer).matchAll(LOCAL_IMPORT)) {
      try {
        const imported = loader.resolve(specifier, importer, isRequire ? 'require' : 'import');
        if (!imported.includes(`${sep}node_modules${sep}`)) paths.add(imported);
      } catch {
        // If the match really is an import, loading says what is wrong with it.
      }
    }
  }
}

/** Loads and creates each policy once. That finds its faults before any run, and the files that its parts need. */
export async function discoverSources(
  { partFiles, uses }: DiscoveryRequest,
  callWords?: Int32Array,
): Promise<PartSources> {
  const spellings = Object.keys(partFiles);
  const found = spellings.map((spelling, index) => ({
    path: realpathSync(partFiles[spelling]),
    record: new LoadRecord(),
    marker: new CallMarker(callWords, index),
  }));
  for (const { path, record } of found) await addNamedImports(path, record);
  for (const { policy, machine } of uses) {
    try {
      const parts = new Map<string, AnyPart>();
      for (const spelling of partFilesIn(policy)) {
        const { path, record, marker } = found[spellings.indexOf(spelling)];
        parts.set(spelling, await loadPart(spelling, path, record, marker));
      }
      requireRunnable(policy, machine, parts);
    } catch (error) {
      throw placed(`in "${policy}"`, error);
    }
  }
  return Object.fromEntries(found.map(({ path, record }, index) => [spellings[index], record.sourceOf(path)]));
}
