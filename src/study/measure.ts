/** Times a codec's frames on the machine that this runs on, and writes them as a log for a replay. */

import { basename, dirname } from 'node:path';
import { InputError } from '../base/errors.js';
import { type OutputSet, requireOutputFolder, writeOutputs } from '../base/files/output-folder.js';
import { readRange } from '../base/files/read-range.js';
import { parseDurationS } from '../base/settings/quantity.js';
import { BASELINE_POLICY } from '../policy/traits.js';
import { inputFilesOf, type Reference } from '../results/config/study.js';
import { bundledStopwatch } from '../workload/measure/bundled.js';
import { isMeasurable } from '../workload/measure/measured.js';
import { type Measurement, takeMeasurement } from '../workload/measure/measurement.js';
import type { Stopwatch } from '../workload/measure/stopwatch.js';
import { NoSystemFfmpeg, systemStopwatch } from '../workload/measure/system-ffmpeg.js';
import { describeWorkload } from './jobs/gather.js';
import { Inputs } from './jobs/inputs.js';
import { resolveStudy, type StudyRequest } from './request/resolve.js';
import { inRunContext, type WorkOptions } from './threads/run-context.js';

export interface MeasureRequest extends Pick<StudyRequest, 'input' | 'frames' | 'start' | 'track' | 'period' | 'set'> {
  readonly workload: Reference;
  readonly passes?: number;
  /** Times the bundled WebAssembly even if the system has an ffmpeg. */
  readonly bundled?: boolean;
}

export interface MeasuredLog extends Measurement {
  readonly workload: ReturnType<typeof describeWorkload>;
  /** Why the system's ffmpeg was not used, if it was wanted. */
  readonly fallbackReason?: string;
  /** Whether the log has each frame's own period. */
  readonly hasOwnPeriods: boolean;
}

const PASSES = { usual: 9, least: 2, most: 1000 } as const;
const HEADER = 'frame,type,bytes,time_ms,clock_mhz,cycles,timed_by';

/** Where frames differ in length, a last column gives a replay each frame's period. */
function csvOf({ frames, firstFrame = 0, isNative }: Measurement, periodsS: readonly number[] | undefined): string {
  const rows = frames.map(({ type, bytes = '', timeS, frequencyHz }, index) => {
    const cells = [
      index,
      type,
      bytes,
      (timeS * 1e3).toFixed(6),
      (frequencyHz / 1e6).toFixed(0),
      Math.round(timeS * frequencyHz),
      isNative ? 'ffmpeg' : 'wasm',
      ...(periodsS ? [(periodsS[firstFrame + index] * 1e3).toFixed(6)] : []),
    ];
    return `${cells.join(',')}\n`;
  });
  return `${HEADER}${periodsS ? ',period_ms' : ''}\n${rows.join('')}`;
}

function outputAt(path: string): OutputSet {
  const startsWith =
    (head: string) =>
    (file: string): boolean =>
      Buffer.from(readRange(file, { start: 0, end: head.length })).toString() === head;
  // The reports of run and replay have a frames.csv too.
  const isOfOtherKind = startsWith('workload,policy,machine,');
  return { kinds: [{ name: basename(path), isOurs: startsWith(HEADER), isOfOtherKind }] };
}

export async function measureFrames(
  { workload, passes = PASSES.usual, bundled, ...rest }: MeasureRequest,
  path: string,
  options: WorkOptions = {},
): Promise<MeasuredLog> {
  const study = resolveStudy({ ...rest, workloads: [workload], warmupFrames: 0, policies: [BASELINE_POLICY] });
  const [manifest] = study.workloads;
  if (!isMeasurable(manifest))
    throw new InputError(
      `--workload: ${manifest.name} is of the kind ${manifest.kind}, and measure times codecs; choose one such as h264-dec`,
    );
  if (!Number.isInteger(passes) || passes < PASSES.least || passes > PASSES.most)
    throw new InputError(`--passes is ${passes}; give from ${PASSES.least} to ${PASSES.most}`);
  const { period } = study.deadline;
  const givenPeriodS = parseDurationS(period ?? '');
  if (period !== undefined && givenPeriodS === undefined)
    throw new InputError(
      `--period is "${period}", and measure has no deadline; give a duration, such as 20ms or 50fps`,
    );
  requireOutputFolder(dirname(path), outputAt(path), inputFilesOf(study));

  return inRunContext(options, async (context) => {
    const { scratchDirectory: directory, signal, onProgress } = context;
    const source = { study, manifest };
    const own = await new Inputs(context).prepareOne(source);
    const prepared = { ...own, manifest, ...(givenPeriodS && { periodS: givenPeriodS, periodsS: undefined }) };
    const time = (stopwatch: Stopwatch): Promise<Measurement> =>
      takeMeasurement(stopwatch, passes, (done) => {
        signal.throwIfAborted();
        onProgress({ stage: 'timing', fraction: done / (passes + 1) });
      });
    let fallbackReason: string | undefined;
    const native = bundled
      ? undefined
      : await systemStopwatch(prepared, { directory, signal })
          .then(time)
          .catch((error: unknown) => {
            signal.throwIfAborted();
            if (!(error instanceof NoSystemFfmpeg)) throw error;
            fallbackReason = error.message;
          });
    const measurement = native ?? (await time(bundledStopwatch(prepared)));
    writeOutputs(dirname(path), outputAt(path), { [basename(path)]: csvOf(measurement, prepared.periodsS) });
    return {
      ...measurement,
      workload: describeWorkload(prepared, study.deadline),
      fallbackReason,
      hasOwnPeriods: prepared.periodsS !== undefined,
    };
  });
}
