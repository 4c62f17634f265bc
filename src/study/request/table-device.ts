/** A table of power in the place of a device file. */

import { Document, isMap, visit } from 'yaml';
import { printable } from '../../base/format.js';
import { flagLayer } from '../../base/settings/layer.js';
import { type ReadTable, readOppTable } from '../../machine/tables/operating-points.js';
import type { TableOptions } from '../../machine/tables/table-format.js';
import { resolveDevice } from './device.js';

/** Holds what was read to the rules of a device file. */
export function checkedDevice(path: string, { device }: ReadTable): ReadTable['device'] {
  return resolveDevice([flagLayer(path, device)], 'capacity');
}

/** A table of power as the text of a device file. The doubts about it become comments. */
export function deviceFileOf(path: string, options: TableOptions = {}): string {
  const read = readOppTable(path, options);
  const device = checkedDevice(path, read);
  const document = new Document(device);
  visit(document, {
    Seq(_, { items }): void {
      for (const item of items) if (isMap(item) && !item.has('points')) item.flow = true;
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
