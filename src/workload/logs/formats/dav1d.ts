/** What dav1d writes under --frametimes: each frame's nanoseconds on a line, and nothing else. */

import { mean } from 'd3-array';
import { findAnySheet } from '../../../base/csv/sheet.js';
import { isRising } from '../columns.js';
import type { LogFormat } from '../log-format.js';

/** Smaller numbers are more likely in some other unit. */
const LEAST_MEAN_NS = 1e5;

export const dav1d: LogFormat = {
  name: 'dav1d',
  open(file) {
    const lines = file.head.map((line) => line.trim()).filter((line) => line !== '');
    const times = lines.map(Number);
    const isTimestamp = times.length > 5 && isRising(times);
    if (!lines.every((line) => /^\d+$/.test(line)) || !((mean(times) ?? 0) >= LEAST_MEAN_NS) || isTimestamp)
      return undefined;
    const sheet = findAnySheet(file);
    return sheet && { sheet, work: { name: '1', index: 0 }, unit: 'ns' };
  },
};
