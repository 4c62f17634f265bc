/** Android's `dumpsys gfxinfo PACKAGE framestats`: for each window, a table of when its frames passed each stage. */

import { fieldsIn, type Row, sheetOfRows } from '../../../base/csv/sheet.js';
import { columnLike, difference } from '../columns.js';
import { OVERSTATED } from '../doubts.js';
import type { LogFormat } from '../log-format.js';

const HEADER = /^\s*Flags,.*\bIntendedVsync,.*\bFrameCompleted\b/m;
const WINDOW = /^\s*(?:Window: (\S+)|(\S+)\/android\.view\.ViewRootImpl@)/;
/** A frame that has not ended has this, or 0. */
const PENDING = '9223372036854775807';

export const gfxinfo: LogFormat = {
  name: 'gfxinfo',
  open(file) {
    const header = file.text.includes('IntendedVsync') && HEADER.exec(file.text)?.index;
    if (typeof header !== 'number') return undefined;
    const [own] = file.text
      .slice(header)
      .trimStart()
      .split('\n', 1)
      .map((line) => fieldsIn(line, ','));
    const names = own.filter((name) => name !== '');
    const rows: Row[] = [];
    const seen = new Set<string>();
    let window = '';
    for (const [index, line] of file.text.split('\n').entries()) {
      window = WINDOW.exec(line)?.slice(1).join('') ?? window;
      const fields = /^\s*\d+,-?\d+,/.test(line) ? fieldsIn(line, ',').slice(0, names.length) : [];
      if (fields.length < names.length) continue;
      // A dump holds only the last 120 frames, so people append many, which overlap.
      const key = `${window} ${fields[0]} ${fields[names.indexOf('IntendedVsync')]}`;
      rows.push({ fields: [...fields, window, seen.has(key) ? 'yes' : 'no'], line: index + 1 });
      seen.add(key);
    }
    const sheet = sheetOfRows(file, [...names, 'Window', 'Repeated'], rows);
    const [start, end] = ['IntendedVsync', 'FrameCompleted'].map((name) => ({ name, index: names.indexOf(name) }));
    const due = columnLike(sheet, /^framedeadline$/);
    return {
      sheet,
      work: difference(end, start),
      unit: 'ns',
      deadline: due && difference(due, start),
      streams: [{ name: 'Window', index: names.length }],
      whyLeftOut(fields): string | undefined {
        if (fields[0] !== '0') return 'with Flags set, which Android counts as outliers';
        if (fields[end.index] === PENDING || Number(fields[end.index]) <= Number(fields[start.index]))
          return 'of frames that had not ended';
        return fields.at(-1) === 'yes' ? 'that an earlier dump has' : undefined;
      },
      doubts: ({ index }) => [
        index === end.index &&
          `FrameCompleted comes after two threads' work and any waiting for buffers and the GPU. ${OVERSTATED}`,
      ],
    };
  },
};
