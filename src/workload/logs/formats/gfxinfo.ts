/** Android's `dumpsys gfxinfo PACKAGE`: for each window, a table of its latest frames. */

import { numberIn } from '../../../base/csv/cell.js';
import { squashed } from '../../../base/csv/headings.js';
import { SPACES } from '../../../base/csv/rows.js';
import { fieldsIn, type Row, sheetOfRows } from '../../../base/csv/sheet.js';
import type { TextFile } from '../../../base/csv/text-file.js';
import { InputError } from '../../../base/errors.js';
import { requireHeap } from '../../../base/heap.js';
import { OVERSTATED } from '../doubts.js';
import type { LogFormat, ToolLog } from '../log-format.js';
import { type DumpedRow, framestatsLog, LONGEST_FRAME_NS } from './gfxinfo-framestats.js';

/** The columns that make a header. A spreadsheet may have changed their order, their case and the delimiter. */
const FRAMESTATS = ['Flags', 'IntendedVsync', 'FrameCompleted'];
const STAGES = ['Draw', 'Process', 'Execute'];
/** Android 4 has no Prepare. */
const ALL_STAGES = ['Draw', 'Prepare', 'Process', 'Execute'];
const DELIMITERS = [',', ';', '\t', SPACES];
const HEADER_WORD = /intended.?vsync|execute/i;
const MOST_HEADER_CHARACTERS = 2000;
const HEAP_BYTES = { aCell: 130, aRow: 700 } as const;
const WINDOW = /^\s*(?:Window: (\S+)|(\S+)\/android\.view\.ViewRootImpl@)/;

interface Table {
  readonly names: readonly string[];
  readonly rows: readonly DumpedRow[];
}

const bareName = (name: string): string => squashed(name).replace(/(?<=draw|prepare|process|execute)ms$/, '');

function headerIn(line: string): { names: string[]; delimiter: string; needs: readonly string[] } | undefined {
  if (line.length > MOST_HEADER_CHARACTERS || !HEADER_WORD.test(line)) return undefined;
  for (const delimiter of DELIMITERS) {
    const names = fieldsIn(line, delimiter);
    const squashedNames = names.map(bareName);
    const needs = [FRAMESTATS, STAGES].find((own) => own.every((name) => squashedNames.includes(squashed(name))));
    if (needs) return { names, delimiter, needs };
  }
  return undefined;
}

/** The rows under each header that has the columns `needs`. A row is a line that is mostly numbers. */
function tableWith(path: string, needs: readonly string[], lines: readonly string[]): Table | undefined {
  const rows: DumpedRow[] = [];
  let header: ReturnType<typeof headerIn>;
  let [names, window, dump] = [[] as string[], '', 0];
  for (const [index, line] of lines.entries()) {
    window = WINDOW.exec(line)?.slice(1).join('') ?? window;
    const next = headerIn(line);
    if (next) [header, dump] = [next.needs === needs ? next : undefined, dump + 1];
    if (!header) continue;
    const { names: written, delimiter } = header;
    if (names.length === 0) {
      names = written.filter((name) => name !== '');
      const bytes = lines.length * (HEAP_BYTES.aRow + HEAP_BYTES.aCell * names.length);
      requireHeap(bytes, `the rows of ${path}`, 'shorten it');
    }
    const cells = fieldsIn(line, delimiter);
    if (2 * cells.filter((cell) => /^-?\p{Nd}/u.test(cell)).length < names.length) continue;
    rows.push({ fields: names.map((name) => cells[written.indexOf(name)] ?? ''), line: index + 1, window, dump });
  }
  return rows.length > 0 ? { names, rows } : undefined;
}

/** Each column is the time of one stage in milliseconds, and they follow one another. */
function profileLog(file: TextFile, table: Table): ToolLog {
  const written = table.names.map(bareName);
  const names = ALL_STAGES.filter((name) => written.includes(squashed(name)));
  const places = names.map((name) => written.indexOf(squashed(name)));
  const rows = table.rows.map(({ fields, line, window }): Row => {
    const stagesMs = places.map((at) => numberIn(fields[at]));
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
      return isPossible ? undefined : 'with a missing or impossible time';
    },
    doubts: ({ name }) => [
      /^(Total|Execute)$/.test(name) && `Execute includes any waiting for buffers and the GPU. ${OVERSTATED}`,
    ],
  };
}

export const gfxinfo: LogFormat = {
  name: 'gfxinfo',
  open(file, request) {
    const { path, text } = file;
    const lines = HEADER_WORD.test(text) ? text.split('\n') : [];
    const framestats = tableWith(path, FRAMESTATS, lines);
    if (framestats) return framestatsLog(file, framestats.names, framestats.rows, request);
    const profile = tableWith(path, STAGES, lines);
    if (profile) return profileLog(file, profile);
    const line = lines.findIndex(headerIn) + 1;
    if (line === 0) return undefined;
    throw new InputError(
      `${path}:${line}: this table of gfxinfo has no frames; use the app, then run adb shell dumpsys gfxinfo PACKAGE framestats`,
    );
  },
};
