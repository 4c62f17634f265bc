/** The items and arrays of a power_profile.xml, and the frequencies that its newest form leaves to the kernel. */

import { parseXml, XmlComment, XmlElement, XmlError, type XmlNode } from '@rgrove/parse-xml';
import { readTextFile } from '../../base/csv/text-file.js';
import { InputError } from '../../base/errors.js';
import { lineAt } from '../../base/files/text.js';
import { parseQuantity } from '../../base/settings/quantity.js';

export interface Value {
  readonly text: string;
  /** A frequency that a comment beside it names. */
  readonly commentKhz?: number;
  place(): string;
}

export interface Item {
  readonly name: string;
  readonly values: readonly Value[];
  place(): string;
}

export type Items = ReadonlyMap<string, Item>;

export function itemsIn(path: string, text: string): Items {
  const placeOf =
    ({ start }: XmlNode): (() => string) =>
    () =>
      `${path}:${lineAt(text, start)}`;
  const valuesOf = (array: XmlElement): Value[] => {
    const nodes = array.children.filter((node) => node instanceof XmlElement || node instanceof XmlComment);
    return nodes.flatMap((node, at) => {
      if (!(node instanceof XmlElement)) return [];
      const next = nodes[at + 1];
      const isBeside = next instanceof XmlComment && !text.slice(node.end, next.start).includes('\n');
      const [frequency = ''] = (isBeside && /\d+\.?\d* ?[kmg]hz/i.exec(next.content)) || [];
      return [{ text: node.text.trim(), commentKhz: parseQuantity(frequency, 'kHz'), place: placeOf(node) }];
    });
  };
  try {
    // Vendors' files often have a comment or a blank line before the declaration.
    const body = text.replace(/<\?xml[^>]*\?>/, (declaration) => ' '.repeat(declaration.length));
    const { root } = parseXml(body, { includeOffsets: true, preserveComments: true });
    const items = (root?.children.filter((child) => child instanceof XmlElement) ?? []).map((element): Item => {
      const place = placeOf(element);
      // Android takes an empty item as zero.
      const values = element.name === 'array' ? valuesOf(element) : [{ text: element.text.trim() || '0', place }];
      return { name: element.attributes.name ?? '', values, place };
    });
    return new Map(items.map((item) => [item.name, item]));
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    throw new InputError(`${path}:${error.line}: ${error.message.split(' (line')[0]}; correct the XML there`);
  }
}

export function numbersIn(item: Item | undefined): number[] {
  return (item?.values ?? []).map(({ text, place }) => {
    if (text !== '' && Number(text) >= 0 && Number.isFinite(Number(text))) return Number(text);
    throw new InputError(`${place()}: "${text.slice(0, 40)}" is not a number of zero or more; correct it`);
  });
}

/** The items whose names are a prefix and a number, from the lowest number. */
export function numbered(items: Items, prefix: string): [number: number, item: Item][] {
  return [...items.values()]
    .filter(({ name }) => name.startsWith(prefix) && /^\d+$/.test(name.slice(prefix.length)))
    .map((item): [number, Item] => [Number(item.name.slice(prefix.length)), item])
    .sort(([a], [b]) => a - b);
}

export const FREQUENCIES_COMMAND =
  "adb shell 'grep . /sys/devices/system/cpu/cpufreq/policy*/scaling_*_frequencies' > frequencies.txt";

/**
 * Each policy's kilohertz, from what `grep .` printed of its files, or from bare lines in the policies' order. Android's
 * steps are the available frequencies and then the boost ones, in the kernel's order (CpuScalingPolicyReader).
 */
export function policyFrequencies(path: string, policies: readonly number[]): number[][] {
  const lists = readTextFile(path)
    .text.split('\n')
    .flatMap((line) => {
      const [, file = '', list] = /^(\S*_frequencies:)?\s*(\d[\d\s]*)$/.exec(line.trim()) ?? [];
      const policy = Number(/(?:policy|cpu)(\d+)\//.exec(file)?.[1]);
      return list === undefined
        ? []
        : [{ policy, isBoost: file.includes('boost'), khz: list.trim().split(/\s+/).map(Number) }];
    })
    .sort((a, b) => Number(a.isBoost) - Number(b.isBoost));
  const areBare = lists.length === policies.length && lists.every(({ policy }) => Number.isNaN(policy));
  return policies.map((policy, at) => {
    const khz = areBare ? lists[at].khz : lists.flatMap((list) => (list.policy === policy ? list.khz : []));
    if (khz.length > 0) return khz;
    throw new InputError(`--frequencies: ${path} has none for policy${policy}; save them with ${FREQUENCIES_COMMAND}`);
  });
}
