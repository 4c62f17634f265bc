/** A thread's log from rt-app. `run` is the time in its run events, and `c_period` that of its timers. */

import { columnLike, sheetWith } from '../columns.js';
import { OVERSTATED } from '../doubts.js';
import type { LogFormat } from '../log-format.js';

export const rtApp: LogFormat = {
  name: 'rt-app',
  open(file) {
    const sheet = sheetWith(file, /^idx$/, /^run$/, /^relst$/);
    return (
      sheet && {
        sheet,
        work: columnLike(sheet, /^run$/),
        unit: 'us',
        period: columnLike(sheet, /^cperiod$/),
        streams: [{ name: 'idx', index: 0 }],
        doubts: ({ name }) => [name === 'period' && `rt-app's period includes sleeping. ${OVERSTATED}`],
      }
    );
  },
};
