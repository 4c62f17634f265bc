/** A table of power in the place of a device file, and the doubts about either. */

import { Document, isMap, isScalar, visit } from 'yaml';
import { InputError } from '../../base/errors.js';
import { printable } from '../../base/format.js';
import { flagLayer, layerOf } from '../../base/settings/layer.js';
import { deviceDoubts } from '../../machine/devices/problems.js';
import type { Device } from '../../machine/devices/schema.js';
import { doubtAt } from '../../machine/tables/checked-rows.js';
import { type ReadTable, readOppTable } from '../../machine/tables/operating-points.js';
import { TABLE_FLAG_KEYS, TABLE_FLAGS, type TableFlags } from '../../machine/tables/table-flags.js';
import type { TableOptions } from '../../machine/tables/table-format.js';
import type { CatalogLayer } from './catalog.js';
import { resolveDevice } from './device.js';

/** Holds what was read to the rules of a device file. */
export function checkedDevice(path: string, { device }: ReadTable): ReadTable['device'] {
  return resolveDevice([flagLayer(path, device)], 'capacity');
}

/** Refuses the flags that complete a table, where `layers` have none. */
export function refuseStrayTableFlags(layers: readonly CatalogLayer[], flags: TableFlags): void {
  const stray = TABLE_FLAG_KEYS.find((key) => flags[key] !== undefined);
  if (stray === undefined || layers.some(({ origin }) => origin === 'table')) return;
  const fault =
    layers.length > 0
      ? 'does not go with --device, whose file has the powers and latencies; keep one'
      : 'is for a table of power; name one with --device, or leave it out';
  throw new InputError(`${TABLE_FLAGS[stray]} ${fault}`);
}

/** The doubts about what the user wrote of a device, or gave as a table. Built-in ones stand as they were measured. */
export function deviceWarnings(layers: readonly CatalogLayer[], device: Device): string[] {
  const doubts = [...deviceDoubts(device)].flatMap(({ path, message }) => {
    // A layer may reach a cluster by its index or by its name.
    const named = path[0] === 'clusters' ? path.with(1, device.clusters[Number(path[1])].name) : path;
    const [byIndex, byName] = [path, named].map((one) => layers.indexOf(layerOf(layers, one)));
    const owner = layers[Math.max(byIndex, byName)];
    return owner.origin ? [] : doubtAt(owner.placeOf(byName > byIndex ? named : path), message);
  });
  return [...layers.flatMap(({ warnings = [] }) => warnings), ...doubts];
}

/** A table of power as the text of a device file. The doubts about it become comments. */
export function deviceFileOf(path: string, options: TableOptions = {}, onWarning?: (warning: string) => void): string {
  const read = readOppTable(path, options, true);
  const device = checkedDevice(path, read);
  for (const warning of read.warnings) onWarning?.(warning);
  const document = new Document(device);
  visit(document, {
    Seq(_, list): void {
      list.flow = list.items.every(isScalar);
      for (const item of list.items) if (isMap(item) && !item.has('points')) item.flow = true;
    },
  });
  const needsCores = device.clusters.some(({ core }) => core === undefined);
  const notes = [
    ...read.warnings,
    ...(needsCores ? ['For framewatt run, give each cluster a core, such as core: cortex-a55.'] : []),
  ];
  document.commentBefore = notes.map((note) => ` ${printable(note)}`).join('\n') || null;
  return document.toString({ lineWidth: 0 });
}
