/** Rows of Perfetto's slice table, from its user interface or trace_processor. */

import { sampleOf } from '../../../base/csv/cells.js';
import { columnLike, columnsLike, sheetWith, valuesIn } from '../columns.js';
import type { LogFormat } from '../log-format.js';

const STREAM = /^(trackid|utid|upid|tid|pid|thread(name)?|process(name)?|depth)$/;

/** Slices of one kind are numbered, as in `Choreographer#doFrame 1204`. */
export const patternOf = (name: string): string => name.replace(/([\s#:(=])-?\d+\b.*$/, '$1*');

export const perfetto: LogFormat = {
  name: 'Perfetto',
  open(file) {
    const sheet = sheetWith(file, /^ts$/, /^dur$/);
    if (!sheet) return undefined;
    const [wall, running] = [/^dur$/, /^threaddur$/].map((name) => columnLike(sheet, name));
    const sample = sampleOf(sheet);
    return {
      sheet,
      work: valuesIn(sample, running).length > sample.length / 2 ? running : wall,
      unit: 'ns',
      streams: [
        ...columnsLike(sheet, /^name$/).map((column) => ({ ...column, patternOf })),
        ...columnsLike(sheet, STREAM),
      ],
      doubts: ({ index }) => [
        index === wall?.index &&
          "A slice's dur includes any time that its thread slept or waited for a core. Export thread_dur too, if the trace has it.",
      ],
      whyLeftOut(fields, { name, index }): string | undefined {
        if (fields[wall?.index ?? index] === '-1') return 'of slices that had not ended (dur is -1)';
        return /^(\[?NULL\]?|0?)$/.test(fields[index]) ? `with no ${name}` : undefined;
      },
    };
  },
};
