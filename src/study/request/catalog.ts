/** Finds a study, workload, machine, device or deadline by its built-in name or its path, with all that it extends. */

import { existsSync, readdirSync } from 'node:fs';
import { basename, isAbsolute, join, parse } from 'node:path';
import { InputError, withPlace } from '../../base/errors.js';
import { requireReadableFile } from '../../base/files/readable-file.js';
import { packagePath } from '../../base/package-path.js';
import { flagLayer, type Layer } from '../../base/settings/layer.js';
import { readSettingsFile } from '../../base/settings/settings-file.js';
import { unknownName } from '../../base/settings/suggest.js';
import { DEVICE_PRESETS } from '../../machine/devices/presets.js';
import { MACHINE_PRESETS } from '../../machine/presets.js';
import { isPowerTable, readOppTable } from '../../machine/tables/operating-points.js';
import type { TableOptions } from '../../machine/tables/table-format.js';
import { traceFormatOf } from '../../workload/champsim/detect.js';
import { TRACE_EXTENSION } from '../../workload/champsim/schema.js';

export type Kind = 'study' | 'workload' | 'machine' | 'device' | 'deadline';

const FOLDERS = { study: 'studies', workload: 'workloads', deadline: 'deadlines' } as const;
const PRESETS = { machine: MACHINE_PRESETS, device: DEVICE_PRESETS } as const;
const MAX_EXTENDS_DEPTH = 16;

export function builtInNames(kind: Kind): string[] {
  if (kind === 'machine' || kind === 'device') return Object.keys(PRESETS[kind]);
  const files = readdirSync(packagePath(FOLDERS[kind])).filter((file) => file.endsWith('.json'));
  return files.map((file) => parse(file).name).sort();
}

export function pathFrom(directory: string, path: string): string {
  return isAbsolute(path) ? path : join(directory, path);
}

function builtInLayer(kind: Kind, name: string): Layer {
  const place = `the built-in ${kind} ${name}`;
  if (kind === 'machine' || kind === 'device') return flagLayer(place, PRESETS[kind][name]);
  return { ...readSettingsFile(packagePath(`${FOLDERS[kind]}/${name}.json`)), placeOf: () => place };
}

/** Machines and devices are easily taken for each other. */
function otherKindOf(kind: Kind, name: string): string | undefined {
  if (kind === 'machine' && builtInNames('device').includes(name))
    return `${name} is a device, and a machine is one core; use --device ${name}`;
  if (kind === 'device' && builtInNames('machine').includes(name))
    return `${name} is one core, and a device has clusters of them; use --machine ${name}, or name it as a cluster's core`;
  return undefined;
}

function isTrace(path: string): boolean {
  if (TRACE_EXTENSION.test(path)) return true;
  requireReadableFile(path);
  return traceFormatOf(path) !== undefined;
}

/** A layer that is no file of settings says what it is instead, and a table brings the doubts about it. */
export interface CatalogLayer extends Layer {
  readonly origin?: 'built-in' | 'table';
  readonly warnings?: readonly string[];
}

function findLayer(kind: Kind, reference: string, directory: string, tableOptions?: TableOptions): CatalogLayer {
  const names = builtInNames(kind);
  if (names.includes(reference)) return { ...builtInLayer(kind, reference), origin: 'built-in' };
  const path = pathFrom(directory, reference);
  const looksLikePath = /[/\\]|\.(json|ya?ml)$/i.test(reference) || TRACE_EXTENSION.test(reference);
  if (!looksLikePath && (reference === '' || !existsSync(path)))
    throw new InputError(otherKindOf(kind, reference) ?? unknownName(kind, reference, names));
  if (kind === 'workload' && isTrace(path)) {
    const name =
      basename(reference)
        .replace(/\.(xz|gz|bz2)$/i, '')
        .replace(TRACE_EXTENSION, '') || 'trace';
    return { ...flagLayer('the trace', { name, kind: 'champsim', file: reference }), directory };
  }
  if (kind === 'device' && isPowerTable(path)) {
    // The doubts about the table become its description, which reports show.
    const { device, warnings } = readOppTable(path, tableOptions, true);
    const settings = warnings.length > 0 ? { ...device, description: warnings.join(' ') } : device;
    return { ...flagLayer(path, settings), origin: 'table', warnings };
  }
  const layer = readSettingsFile(path);
  // A file is called after itself, not after what it extends.
  return { ...layer, settings: { name: parse(path).name, ...layer.settings } };
}

/** `layer` on top of everything that it extends. */
export function withAncestors(kind: Kind, layer: Layer, tableOptions?: TableOptions): CatalogLayer[] {
  const layers: CatalogLayer[] = [];
  for (let current = layer; ; ) {
    const { extends: parent, ...settings } = current.settings;
    layers.unshift({ ...current, settings });
    if (parent === undefined) return layers;
    const { directory } = current;
    current = withPlace(current.placeOf(['extends']), () => {
      if (typeof parent !== 'string') throw new InputError(`"extends" must be the name or path of a ${kind}`);
      if (layers.length > MAX_EXTENDS_DEPTH) {
        throw new InputError(
          `"extends" goes round in a circle or over ${MAX_EXTENDS_DEPTH} files deep; end it at a complete ${kind}`,
        );
      }
      return findLayer(kind, parent, directory, tableOptions);
    });
  }
}

export function loadLayers(
  kind: Kind,
  reference: string,
  directory = '.',
  tableOptions?: TableOptions,
): CatalogLayer[] {
  return withAncestors(kind, findLayer(kind, reference, directory, tableOptions), tableOptions);
}
