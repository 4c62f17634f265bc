import { basename, parse } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { type Deadline, yardstickPolicy } from '../config/deadline.js';
import { resolveStudy, type StudyRequest } from '../config/resolve.js';
import { unknownName } from '../config/suggest.js';
import { InputError, withPlace } from '../errors.js';
import { Policy } from '../policy/policy.js';
import { partFilesIn } from '../policy/syntax.js';
import { requirePartFile } from '../policy/user/source.js';
import { type FrameLog, readFrameLog } from './frame-log.js';
import { readDevice } from './operating-points.js';
import type { ReplayConfig } from './replay-config.js';

/** What `framewatt replay` takes. `file` has the frames, and `opp` the operating points. */
export interface ReplayRequest
  extends Readonly<ReplayConfig['replay']>,
    Pick<StudyRequest, 'deadline' | 'late' | 'buffer' | 'period' | 'policies'> {}

export interface Replay {
  readonly config: ReplayConfig;
  readonly log: FrameLog;
  readonly warnings: readonly string[];
}

const DEFAULT_POLICIES = [
  'performance',
  'powersave',
  'ondemand',
  'conservative',
  'schedutil',
  'pid',
  'dvs',
  'forecast',
  'yds',
];
const DECIMAL_MARKS = { point: '.', comma: ',' } as const;
/** What one frame of one run takes in the results, with room for the garbage of making it. */
const HEAP_BYTES_A_FRAME = 260;

function deadlineOf({ deadline, late, buffer, period }: ReplayRequest): Deadline {
  if (deadline === undefined && period === undefined)
    throw new InputError('a replay needs a deadline; give one, as in --deadline 16.7ms or --deadline 60fps');
  const resolved = resolveStudy({ deadline: deadline ?? 'period', late, buffer, period }).deadline;
  if (resolved.basis === 'period' && (resolved.period ?? 'deadline') === 'deadline') {
    throw new InputError(
      `the deadline ${resolved.name} goes by the period, which a log does not give; add it, as in --period 16.7ms`,
    );
  }
  if (yardstickPolicy(resolved) === 'intra') {
    throw new InputError(
      `the deadline ${resolved.name} needs the simulated core, which a replay does not have; give a duration`,
    );
  }
  return resolved;
}

function requireRoom(frames: number, policies: number): void {
  const neededMib = Math.ceil((frames * policies * HEAP_BYTES_A_FRAME) / 2 ** 20);
  if (neededMib * 2 ** 20 <= getHeapStatistics().heap_size_limit) return;
  throw new InputError(
    `${frames} frames under ${policies} policies need about ${neededMib} MiB; name fewer policies, use --frames, or set NODE_OPTIONS=--max-old-space-size=${neededMib}`,
  );
}

/** Reads and checks both files. Throws `InputError` at the first fault. */
export function resolveReplay(request: ReplayRequest): Replay {
  const {
    file,
    opp,
    measuredAt,
    column,
    unit,
    where,
    decimal: mark,
    idlePower,
    switchLatency,
    frames,
    policies = DEFAULT_POLICIES,
  } = request;
  if (mark !== undefined && !Object.hasOwn(DECIMAL_MARKS, mark))
    throw new InputError(`--decimal: ${unknownName('mark', mark, Object.keys(DECIMAL_MARKS))}`);
  const decimal = mark && DECIMAL_MARKS[mark];
  const deadline = deadlineOf(request);
  const { device, warnings } = readDevice(opp, { idlePower, switchLatency, decimal });
  if (policies.length === 0) throw new InputError('--policy is empty; name a policy, or leave the flag out');
  for (const [index, policy] of policies.entries()) {
    withPlace(`--policy: in "${policy}"`, () => {
      if (policies.indexOf(policy) < index) throw new InputError('it is given twice; remove one');
      for (const path of partFilesIn(policy)) requirePartFile(path);
      new Policy(policy, device);
    });
  }
  const log = readFrameLog(file, { measuredAt, column, unit, where, decimal, frames });
  requireRoom(log.cycles.length, policies.length);
  const { name } = parse(file);
  const replay = {
    file: basename(file),
    opp: basename(opp),
    measuredAt,
    column,
    unit,
    where,
    decimal: mark,
    idlePower,
    switchLatency,
    frames,
  };
  return {
    config: { name, workloads: [{ name, frames: log.cycles.length }], policies, machine: device, deadline, replay },
    log,
    warnings: [...log.warnings, ...warnings],
  };
}
