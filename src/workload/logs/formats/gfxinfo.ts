/** Android's `dumpsys gfxinfo PACKAGE`: for each window, a table of its latest frames. */

import { numberIn } from '../../../base/csv/cell.js';
import { fieldsIn, type Row, sheetOfRows } from '../../../base/csv/sheet.js';
import type { TextFile } from '../../../base/csv/text-file.js';
import { InputError } from '../../../base/errors.js';
import { OVERSTATED } from '../doubts.js';
import type { LogFormat, ToolLog } from '../log-format.js';
import { type DumpedRow, framestatsLog, LONGEST_FRAME_NS } from './gfxinfo-framestats.js';

/** The first group of each is the delimiter, which a spreadsheet may have changed. */
const FRAMESTATS = /^[ \t"]*Flags"?([,;\t]).*\bIntendedVsync\b.*\bFrameCompleted\b/m;
/** Android 4 has no Prepare. */
const PROFILE = /^[ \t",;]*Draw"?([,;\t ])[ "]*(Prepare\W+)?Process\W+Execute[ \t",;]*$/m;
const WINDOW = /^\s*(?:Window: (\S+)|(\S+)\/android\.view\.ViewRootImpl@)/;
const DUMP = /^(Applications Graphics Acceleration Info:|\*\* Graphics info for pid )/;

interface Table {
  readonly names: readonly string[];
  readonly rows: readonly DumpedRow[];
}

/** The rows of numbers under each line like `header`. */
function tableUnder(header: RegExp, { text }: TextFile): Table | undefined {
  const [, delimiter] = header.exec(text) ?? [];
  if (delimiter === undefined) return undefined;
  const cellsOf = (line: string): string[] => fieldsIn(line, delimiter).filter((field) => field !== '');
  const rows: DumpedRow[] = [];
  let [names, window, dump, isInTable] = [[] as string[], '', 0, false];
  for (const [index, line] of text.split('\n').entries()) {
    window = WINDOW.exec(line)?.slice(1).join('') ?? window;
    if (header.test(line)) [names, dump, isInTable] = [names.length > 0 ? names : cellsOf(line), dump + 1, true];
    else if (FRAMESTATS.test(line) || PROFILE.test(line)) isInTable = false;
    else if (isInTable && /^[\s",;]*-?\d[^\p{L}]*(e\+\d[^\p{L}]*)*$/iu.test(line)) {
      const fields = cellsOf(line).slice(0, names.length);
      if (fields.length === names.length) rows.push({ fields, line: index + 1, window, dump });
    }
  }
  return rows.length > 0 ? { names, rows } : undefined;
}

/** Each column is the time of one stage in milliseconds, and they follow one another. */
function profileLog(file: TextFile, { names, rows: dumped }: Table): ToolLog {
  const rows = dumped.map(({ fields, line, window }): Row => {
    const stagesMs = fields.map(numberIn);
    const totalMs = stagesMs.reduce((sum, stageMs) => sum + stageMs);
    return { fields: [...stagesMs.map(String), totalMs.toFixed(6), window], line };
  });
  const work = { name: 'Total', index: names.length };
  return {
    sheet: sheetOfRows(file, [...names, work.name, 'Window'], rows),
    work,
    unit: 'ms',
    streams: [{ name: 'Window', index: names.length + 1 }],
    notes: [`Total is ${names.join(' + ')}.`],
    whyLeftOut(fields): string | undefined {
      const isPossible = fields.slice(0, work.index + 1).every((ms) => +ms >= 0 && +ms * 1e6 <= LONGEST_FRAME_NS);
      return isPossible ? undefined : 'with an impossible time';
    },
    doubts: ({ name }) => [
      /^(Total|Execute)$/.test(name) && `Execute includes any waiting for buffers and the GPU. ${OVERSTATED}`,
    ],
  };
}

export const gfxinfo: LogFormat = {
  name: 'gfxinfo',
  open(file, request) {
    const { path, text, head } = file;
    const framestats = text.includes('IntendedVsync') && tableUnder(FRAMESTATS, file);
    if (framestats) return framestatsLog(file, framestats.names, framestats.rows, request);
    const profile = text.includes('Execute') && tableUnder(PROFILE, file);
    if (profile) return profileLog(file, profile);
    const line = head.findIndex((one) => DUMP.test(one) || FRAMESTATS.test(one)) + 1;
    if (line === 0) return undefined;
    throw new InputError(
      `${path}:${line}: this dump of gfxinfo is a summary, with no row for any frame; use the app, then run adb shell dumpsys gfxinfo PACKAGE framestats`,
    );
  },
};
