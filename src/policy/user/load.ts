import { realpathSync } from 'node:fs';
import { InputError, withPlace } from '../../base/errors.js';
import { isSettings } from '../../base/settings/layer.js';
import { unknownName } from '../../base/settings/suggest.js';
import { watchedProcess } from '../../guest/user-code/built-ins.js';
import { loadFault } from '../../guest/user-code/faults.js';
import { LoadRecord } from '../../guest/user-code/load-record.js';
import { ModuleLoader } from '../../guest/user-code/module-loader.js';
import { type AnyPart, type ClockPart, KNOBS } from '../part.js';
import { partFilesIn } from '../syntax.js';
import * as toolkit from '../toolkit.js';
import { CallMarker } from './call-marker.js';
import { guardedPart } from './guard.js';
import type { PartSources } from './source.js';

/** The users' parts, by their spelling in the policy. */
export type UserParts = ReadonlyMap<string, AnyPart>;

export interface LoadedParts {
  readonly parts: UserParts;
  /** Whether the parts have read nothing but the files that their sources list, so that the run may be cached. */
  readonly isCovered: () => boolean;
  /** The mistakes that the parts have made so far without failing, if any. */
  readonly warnings: () => string[] | undefined;
}

function isParameter(value: unknown): boolean {
  return ['number', 'string'].includes(typeof value) || (isSettings(value) && typeof value.parse === 'function');
}

function partIn(exports: unknown): ClockPart {
  const part = isSettings(exports) ? (exports.default ?? exports) : undefined;
  if (!isSettings(part) || typeof part.create !== 'function') {
    throw new InputError('it exports no part; write export default { name, create: (context) => ({ ...hooks }) }');
  }
  const { controls = [], parameters = {} } = part;
  if (!Array.isArray(controls)) throw new InputError(`controls must be a list, from ${KNOBS.join(', ')}`);
  for (const knob of controls)
    if (!KNOBS.includes(knob)) throw new InputError(unknownName('control', `${knob}`, KNOBS));
  if (!isSettings(parameters) || !Object.values(parameters).every(isParameter)) {
    throw new InputError('parameters must give each name a number or text as its default, as in { margin: 0.1 }');
  }
  return part as unknown as ClockPart;
}

/** Every call evaluates the module and all that it imports afresh. */
export async function loadPart(
  spelling: string,
  file: string,
  record: LoadRecord,
  marker: CallMarker,
  warnings: Set<string> = new Set(),
): Promise<AnyPart> {
  const path = realpathSync(file);
  const loader = await ModuleLoader.create(record, { toolkit, globals: { process: watchedProcess(record) } });
  marker.enter('loading');
  const exports = await loader.load(path).catch((error: unknown) => {
    throw loadFault(spelling, path, error);
  });
  marker.leave();
  return guardedPart(
    withPlace(spelling, () => partIn(exports)),
    spelling,
    marker,
    warnings,
  );
}

/** `callWords` is where the parts' calls are marked, if another thread is watching. */
export async function loadUserParts(
  policy: string,
  sources: PartSources = {},
  callWords?: Int32Array,
): Promise<LoadedParts> {
  const parts = new Map<string, AnyPart>();
  const records: LoadRecord[] = [];
  const warnings = new Set<string>();
  for (const spelling of partFilesIn(policy)) {
    const record = new LoadRecord(sources[spelling]);
    const marker = new CallMarker(callWords, Object.keys(sources).indexOf(spelling));
    records.push(record);
    parts.set(spelling, await loadPart(spelling, sources[spelling].files[0].path, record, marker, warnings));
  }
  return {
    parts,
    isCovered: () => !records.some(({ hasStrayed }) => hasStrayed),
    warnings: () => (warnings.size > 0 ? [...warnings] : undefined),
  };
}
