/** CapFrameX's records: JSON with a list for each of PresentMon's columns, in each run. */

import { sheetOfRows } from '../../../base/csv/sheet.js';
import { InputError } from '../../../base/errors.js';
import type { LogFormat } from '../log-format.js';
import { presentedFrames } from './presentmon.js';

interface Run {
  readonly CaptureData?: Readonly<Record<string, unknown>>;
}

function runsIn(path: string, text: string): Run[] {
  try {
    return [...JSON.parse(text).Runs];
  } catch {
    throw new InputError(
      `${path}:1: this looks like a record of CapFrameX, but its JSON is damaged or cut off; save it again`,
    );
  }
}

export const capFrameX: LogFormat = {
  name: 'CapFrameX',
  open(file, request) {
    const { path, text } = file;
    if (!/^\s*\{/.test(text) || !text.includes('"CaptureData"')) return undefined;
    const runs = runsIn(path, text);
    const listOf = (run: Run, name: string): unknown[] => {
      const list = run?.CaptureData?.[name];
      return Array.isArray(list) ? list : [];
    };
    // A column that was not captured is saved as zeros.
    const names = Object.keys(runs[0]?.CaptureData ?? {}).filter(
      (name) =>
        name === 'MsBetweenPresents' ||
        runs.every((run) => listOf(run, name).some((value) => typeof value === 'number' && value !== 0)),
    );
    const rows = runs.flatMap((run, number) =>
      listOf(run, 'MsBetweenPresents').map((_, frame) => ({
        fields: [`${number + 1}`, ...names.map((name) => `${listOf(run, name)[frame] ?? 'NA'}`.replace('NaN', 'NA'))],
        line: 1,
      })),
    );
    return presentedFrames(sheetOfRows(file, ['Run', ...names], rows), request);
  },
};
