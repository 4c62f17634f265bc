/** The log of `framewatt measure`. It has each frame's time, and the cycles that the time comes to. */

import { columnLike, sheetWith } from '../columns.js';
import type { LogFormat } from '../log-format.js';

export const measured: LogFormat = {
  name: 'framewatt measure',
  open(file) {
    const sheet = sheetWith(file, /^cycles$/, /^timems$/, /^timedby$/);
    return sheet && { sheet, work: columnLike(sheet, /^cycles$/), isUnitCertain: true };
  },
};
