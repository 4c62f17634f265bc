/** What x265 writes under --csv. Its "Stall Time" is its threads' waiting, and has nothing to do with memory. */

import { headerError } from '../../../base/csv/headings.js';
import { columnLike, sheetWith } from '../columns.js';
import { OVERSTATED } from '../doubts.js';
import type { LogFormat } from '../log-format.js';

export const x265: LogFormat = {
  name: 'x265',
  open(file) {
    const sheet =
      sheetWith(file, /^(encodeorder|totalctutimems)$/) ?? sheetWith(file, /^command$/, /^elapsedtime$/, /^bitrate$/);
    if (!sheet) return undefined;
    // This is the time that all the workers spent on the frame.
    const work = columnLike(sheet, /^totalctutimems$/);
    if (!work)
      throw headerError(
        sheet,
        "this log of x265's has no time for each frame; encode again with --csv-log-level 2, into a new file",
      );
    return {
      sheet,
      work,
      bits: columnLike(sheet, /^bits$/),
      doubts: ({ name }) => [
        /wall|wait|stall|total frame/i.test(name) && `x265's ${name} includes waiting for other threads. ${OVERSTATED}`,
      ],
    };
  },
};
