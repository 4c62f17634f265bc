import { plural, withUnit } from '../../base/format.js';
import type { WorkloadResult } from '../../results/format.js';
import type { InputDescription } from '../../workload/workload.js';

type Described = Omit<WorkloadResult, 'deadlineS'> & { readonly deadlineS?: number };

function sourceOf(input: InputDescription): string {
  if (input.kind === 'generated') return `generated ${input.clip} (seed ${input.seed})`;
  if (input.kind === 'log') return `${input.name}, as measured`;
  if (input.kind === 'trace') return `the ChampSim trace ${input.name}`;
  if (input.kind === 'module') return `the module ${input.name}, on its own data`;
  return `${input.name}, ${input.kind === 'stream' ? 'decoded as it is' : 'converted'}`;
}

function timeText(meanS: number, [leastS, mostS]: readonly number[] = []): string {
  return leastS === mostS ? withUnit(meanS, 's') : `from ${withUnit(leastS, 's')} to ${withUnit(mostS, 's')}`;
}

/** How the input was read, where that differs from running all the frames that were asked for as they are. */
export function readingNotes(workload: Described): string[] {
  const { frames, sourceFrames = frames, requestedFrames, start, workScale = 1, periodS, reading } = workload;
  const notes = reading ? [reading] : [];
  if (start) notes.push(`It starts ${typeof start === 'number' ? plural(start, 'frame') : start} into the input.`);
  if (sourceFrames < frames)
    notes.push(
      `Its ${plural(sourceFrames, 'frame')} ${sourceFrames > 1 ? 'are' : 'is'} repeated to last ${withUnit(frames * periodS, 's')}.`,
    );
  if (sourceFrames > frames)
    notes.push(`Its ${sourceFrames} frames are cut to last ${withUnit(frames * periodS, 's')}.`);
  if (workScale !== 1) notes.push(`Each frame's cycles are multiplied by ${workScale}.`);
  if (sourceFrames < requestedFrames)
    notes.push(`The input is short: it gave ${sourceFrames} of the ${requestedFrames} frames asked for.`);
  return notes;
}

/** Says what a workload ran on, and whether that was less than was asked for. */
export function inputNotes(workload: Described): string[] {
  const { input, frames, warmupFrames, periodS, deadlineS, periodRangeS, deadlineRangeS } = workload;
  const deadline = deadlineS === undefined ? '' : `, deadline ${timeText(deadlineS, deadlineRangeS)}`;
  return [
    `${plural(frames, 'frame')} of ${sourceOf(input)}; period ${timeText(periodS, periodRangeS)}${deadline}.`,
    ...readingNotes(workload),
    ...(warmupFrames ? [`The figures leave out a warm-up of ${plural(warmupFrames, 'frame')}.`] : []),
  ];
}
