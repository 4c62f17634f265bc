import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readOppTable } from '../../dist/machine/tables/operating-points.js';
import { scratchFolder } from './workloads.js';

export const array = (name, ...values) =>
  `<array name="${name}">\n${values.map((value) => `<value>${value}</value>\n`).join('')}</array>`;
export const item = (name, value) => `<item name="${name}">${value}</item>`;
export const profile = (...items) => `<device name="Android">\n${items.join('\n')}\n</device>`;

export const oppNode = (megahertz, microvolts) =>
  `opp-${megahertz} { opp-hz = /bits/ 64 <${megahertz}000000>; opp-microvolt = ${microvolts}; };`;
export const cpuNode = (address, core, rest) =>
  `cpu@${address} { device_type = "cpu"; compatible = "arm,cortex-${core}"; ${rest} };`;
export const tree = (cpus, ...nodes) => `/dts-v1/;\n/ {\ncpus {\n${cpus.join('\n')}\n};\n${nodes.join('\n')}\n};\n`;

/** The flags that a message proposes, with their values. */
export const flagsIn = (message) =>
  [...message.matchAll(/(--[a-z-]+) ([\w.]+(?:,\d+)*)/g)].map((match) => match.slice(1));

export function tableBench() {
  const { path, remove } = scratchFolder();
  const saved = (name, contents) => {
    writeFileSync(join(path, name), contents);
    return join(path, name);
  };
  const read = (contents, options) => readOppTable(saved('table.txt', contents), options);
  /** Reads a table that is refused, with just the flags that the refusal proposes. */
  const followed = (contents) => {
    try {
      read(contents);
    } catch ({ message }) {
      const options = flagsIn(message).map(([flag, value]) => [
        flag.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase()),
        value.endsWith('.txt') ? join(path, value) : value,
      ]);
      return read(contents, Object.fromEntries(options));
    }
    throw new Error('the table was not refused');
  };
  return { path, saved, read, followed, remove };
}
