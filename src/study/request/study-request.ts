/** What a caller may ask of a study, and how that becomes layers over the study's own settings. */

import { InputError } from '../../base/errors.js';
import { flagLayer, type Layer } from '../../base/settings/layer.js';
import { parseLongDurationS } from '../../base/settings/quantity.js';
import type { TableRequest } from '../../machine/tables/table-flags.js';
import type { Reference, StudyFile } from '../../results/config/study.js';
import type { LateRule } from '../../workload/timing.js';
import { type Override, parseOverride } from './overrides.js';
import { type SystemRequest, systemOverridesIn } from './system-request.js';

/** What `framewatt run` takes. Each field replaces the study's own. */
export interface StudyRequest extends SystemRequest, TableRequest {
  /** A built-in name or a path. With neither this nor `workloads`, the study is `quick`. */
  readonly study?: string;
  readonly workloads?: readonly Reference[];
  readonly policies?: readonly string[];
  readonly machine?: Reference;
  /** A phone or a board, in place of a machine. The three after it are for a device alone. */
  readonly device?: Reference;
  readonly concurrent?: boolean;
  readonly duration?: string;
  readonly workScale?: number;
  readonly fidelity?: StudyFile['fidelity'];
  readonly deadline?: Reference;
  /** These three are the deadline's `late`, `bufferFrames` and `period`. */
  readonly late?: LateRule;
  readonly buffer?: number;
  readonly period?: string;
  /** The share of each workload's frames that the recommended policy may miss. */
  readonly maxMissRate?: number;
  readonly input?: string;
  /** The input's track, by its stream number in ffprobe. */
  readonly track?: number;
  readonly frames?: number;
  /** How far into its input each workload starts: a number of frames, or a time such as `90s`. */
  readonly start?: number | string;
  /** So many frames are run before the counted ones. */
  readonly warmupFrames?: number;
  /** The instructions in each frame of a ChampSim trace. */
  readonly frameInstructions?: number;
  /** So many instructions of a ChampSim trace are run before the counted frames. */
  readonly warmupInstructions?: number;
  /** Overrides of the form `PATH=VALUE`, which are applied last. */
  readonly set?: readonly string[];
  /** Is told of each doubt about the device's file or table of power. */
  readonly onWarning?: (warning: string) => void;
}

const FLAGS = {
  workloads: '--workload',
  policies: '--policy',
  machine: '--machine',
  device: '--device',
  concurrent: '--concurrent',
  fidelity: '--fidelity',
  deadline: '--deadline',
  maxMissRate: '--max-miss-rate',
  input: '--input',
  track: '--track',
  frames: '--frames',
  warmupFrames: '--warmup-frames',
} as const;

const DEADLINE_FLAGS = { late: 'late', buffer: 'bufferFrames', period: 'period' } as const;

export function durationOf(text: string): number {
  const durationS = parseLongDurationS(text) ?? 0;
  if (durationS > 0) return durationS;
  throw new InputError(`--duration is "${text}" but must be a time with its unit, such as 30s or 10min`);
}

export function overridesIn(request: StudyRequest): Override[] {
  const flags = (Object.keys(DEADLINE_FLAGS) as (keyof typeof DEADLINE_FLAGS)[]).filter(
    (key) => request[key] !== undefined,
  );
  return [
    ...flags.map((key) => ({ flag: `--${key}`, path: ['deadline', DEADLINE_FLAGS[key]], value: request[key] })),
    ...(request.duration === undefined
      ? []
      : [{ flag: '--duration', path: ['durationS'], value: durationOf(request.duration) }]),
    ...(request.workScale === undefined
      ? []
      : [{ flag: '--work-scale', path: ['workload', 'workScale'], value: request.workScale }]),
    ...(request.start === undefined ? [] : [{ flag: '--start', path: ['workload', 'start'], value: request.start }]),
    ...systemOverridesIn(request),
    ...(request.set ?? []).map(parseOverride),
  ];
}

/** Whether an override sets a key of the study file, rather than reaching into what that key refers to. */
export function isStudyLevel({ path }: Override): boolean {
  return path.length === 1 || !['machine', 'device', 'deadline', 'workload', 'workloads'].includes(path[0]);
}

const TRACE_FLAGS = { frameInstructions: '--frame-instructions', warmupInstructions: '--warmup-instructions' } as const;

/** The flags that apply to ChampSim traces alone, as layers over such a workload. */
export function traceLayersOf(request: StudyRequest): Layer[] {
  const given = (Object.keys(TRACE_FLAGS) as (keyof typeof TRACE_FLAGS)[]).filter((key) => request[key] !== undefined);
  return given.map((key) => flagLayer(TRACE_FLAGS[key], { [key]: request[key] }));
}

export function flagLayersOf(request: StudyRequest): Layer[] {
  const given = (Object.keys(FLAGS) as (keyof typeof FLAGS)[]).filter((key) => request[key] !== undefined);
  return given.map((key) => flagLayer(FLAGS[key], { [key]: request[key] }));
}
