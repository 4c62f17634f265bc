/** Android's power_profile.xml, which gives milliamperes at the battery. */

import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { InputError } from '../../base/errors.js';
import { lineAt } from '../../base/files/text.js';
import { batteryVoltsFor, pointOf, type ReadCluster, type TableFormat } from './table-format.js';

interface Item {
  readonly place: string;
  readonly texts: readonly string[];
}

/** The names of a cluster's speeds and currents, from the newest releases of Android to the oldest. */
const ARRAYS: readonly ((cluster: number) => readonly [string, string] | undefined)[] = [
  (cluster) => [`cpu.core_speeds.cluster${cluster}`, `cpu.core_power.cluster${cluster}`],
  (cluster) => [`cpu.speeds.cluster${cluster}`, `cpu.active.cluster${cluster}`],
  (cluster) => (cluster === 0 ? ['cpu.speeds', 'cpu.active'] : undefined),
];

function itemsIn(path: string, text: string): Map<string, Item> {
  try {
    // Vendors' files often have a comment or a blank line before the declaration.
    const body = text.replace(/<\?xml[^>]*\?>/, (declaration) => ' '.repeat(declaration.length));
    const elementsIn = (parent: XmlElement | null): XmlElement[] =>
      parent?.children.filter((child) => child instanceof XmlElement) ?? [];
    return new Map(
      elementsIn(parseXml(body, { includeOffsets: true }).root).map((element) => [
        element.attributes.name,
        {
          place: `${path}:${lineAt(text, element.start)}`,
          texts: (element.name === 'array' ? elementsIn(element) : [element]).map((value) => value.text.trim()),
        },
      ]),
    );
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    throw new InputError(`${path}:${error.line}: ${error.message.split(' (line')[0]}; correct the XML there`);
  }
}

function numbersIn(item: Item | undefined): number[] {
  return (item?.texts ?? []).map((text) => {
    if (text !== '' && Number(text) >= 0) return Number(text);
    throw new InputError(`${item?.place}: "${text.slice(0, 40)}" is not a number of zero or more; correct it`);
  });
}

export const powerProfile: TableFormat = ({ path, text }, options) => {
  if (!/^\s*</.test(text) || !/<device\b/.test(text)) return undefined;
  const items = itemsIn(path, text);
  const namesOf = ARRAYS.find((names) => names(0)?.every((name) => items.has(name)));
  if (!namesOf)
    throw new InputError(
      `${path}:1: there are no arrays cpu.core_speeds.cluster0 and cpu.core_power.cluster0; add them, with the kilohertz of scaling_available_frequencies and a current for each`,
    );
  const counts = numbersIn(items.get('cpu.clusters.cores'));
  const clusters: ReadCluster[] = [];
  for (let names = namesOf(0); names && items.has(names[0]); names = namesOf(clusters.length)) {
    const [speeds, currents] = names.map((name) => items.get(name));
    const { place } = speeds as Item;
    const [speedsKhz, currentsMa] = [numbersIn(speeds), numbersIn(currents)];
    if (speedsKhz.length !== currentsMa.length || speedsKhz.length === 0)
      throw new InputError(
        `${place}: ${names[0]} has ${speedsKhz.length} values and ${names[1]} has ${currentsMa.length}; give a current for each speed`,
      );
    // Android adds these to a core's own current whenever any core runs.
    const sharedMa = [`cpu.cluster_power.cluster${clusters.length}`, 'cpu.active'].reduce(
      (total, name) => total + (namesOf === ARRAYS[0] ? (numbersIn(items.get(name))[0] ?? 0) : 0),
      0,
    );
    const volts = batteryVoltsFor(place, options);
    clusters.push({
      count: Math.round(counts[clusters.length]) || undefined,
      rows: speedsKhz.map((speedKhz, at) =>
        pointOf(place, speedKhz / 1e3, ((currentsMa[at] + sharedMa) * volts) / 1e3),
      ),
    });
  }
  const isFlat = clusters.some(
    ({ rows }) => rows.length > 1 && rows.every(({ point }) => point.powerW === rows[0].point.powerW),
  );
  return {
    clusters,
    warnings: [
      isFlat && 'The power profile gives a cluster one current at every speed, so it is probably a placeholder.',
    ],
  };
};
