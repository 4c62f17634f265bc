/**
 * What x264 prints under --verbose: each frame's type and size. It prints no times, so the lines must have been stamped
 * as they came, by `ts` of moreutils or the like.
 */

import { type Row, sheetOfRows } from '../../../base/csv/sheet.js';
import { InputError } from '../../../base/errors.js';
import type { LogFormat } from '../log-format.js';

const FRAME = /frame= *\d+ QP=[\d.]+ NAL=\d Slice:(\w) .*size=(\d+) bytes/;
const STAMP = /^\s*\[?\s*(\d+[.,]\d+)\]?\s/;
const OTHER_LOG = /^#options: .*\bcabac=|^x264 \[info\]: /m;

export const x264: LogFormat = {
  name: 'x264',
  open(file) {
    const { path, text, head } = file;
    if (!head.some((line) => FRAME.test(line) || OTHER_LOG.test(line))) return undefined;
    const rows: Row[] = [];
    let lastStamp: string | undefined;
    for (const [index, line] of text.split('\n').entries()) {
      const [[, type, bytes], [, stamp]] = [FRAME.exec(line) ?? [], STAMP.exec(line) ?? []];
      if (type === undefined || stamp === undefined) continue;
      rows.push({ fields: [type, bytes, lastStamp ?? '', stamp], line: index + 1 });
      lastStamp = stamp;
    }
    if (rows.length === 0) {
      throw new InputError(
        `${path}:1: x264 logs no time for a frame; stamp its lines, as in x264 --verbose --threads 1 ... 2>&1 | ts -s %.s, or encode through ffmpeg -benchmark_all`,
      );
    }
    return {
      sheet: sheetOfRows(file, ['type', 'bytes', 'start_s', 'end_s'], rows),
      whyLeftOut: ([, , start]) => (start === '' ? 'of the first frame, whose start is not stamped' : undefined),
      doubts: () => ["x264's frames are timed from one line to the next, which is their work only under --threads 1."],
    };
  },
};
