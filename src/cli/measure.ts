import { percent, plural, withUnit } from '../base/format.js';
import { roundedTo } from '../base/numbers.js';
import { readingNotes } from '../report/content/input-notes.js';
import { commandLine } from '../report/content/repeat-command.js';
import { terminalLines } from '../report/grid.js';
import { type MeasuredLog, type MeasureRequest, measureFrames } from '../study/measure.js';
import { notify, supervised } from './supervise.js';

export interface MeasureFlags extends MeasureRequest {
  readonly out: string;
  readonly cache: boolean;
}

function linesOf(log: MeasuredLog): string[] {
  const { frames, workload, timedBy, fallbackReason, passes, statistic, scatter, clockSource, warnings } = log;
  const meanOf = (key: 'timeS' | 'frequencyHz'): number =>
    frames.reduce((sum, frame) => sum + frame[key], 0) / frames.length;
  const untimed = workload.frames - frames.length;
  return [
    `Timed ${plural(frames.length, 'frame')} of ${workload.name} with ${timedBy}, on one thread${fallbackReason ? `, since ${fallbackReason}` : ''}.`,
    ...readingNotes(workload),
    ...(untimed > 0
      ? [`That FFmpeg is timed from one output to the next, which leaves out ${plural(untimed, 'frame')} at the start.`]
      : []),
    `Each row has the ${statistic} time of ${passes} passes, which scatter by ${percent(scatter)}. The mean is ${withUnit(meanOf('timeS'), 's')} at ${withUnit(meanOf('frequencyHz'), 'Hz')}, the clock by ${clockSource}.`,
    ...[...(workload.warnings ?? []), ...warnings].map((warning) => `Warning: ${warning}`),
  ];
}

export async function measure({ out, cache, ...request }: MeasureFlags): Promise<void> {
  const log = await supervised(
    (options) => measureFrames(request, out, { ...options, cache }),
    'interrupted; nothing was written',
  );
  process.stdout.write(terminalLines(linesOf(log)));
  const deadline = log.hasOwnPeriods ? 'period' : `${roundedTo(1000 * log.workload.periodS, 6)}ms`;
  notify(`Wrote ${out}. Next: ${commandLine(['replay', out, '--opp', 'board.csv', '--deadline', deadline])}`);
}
