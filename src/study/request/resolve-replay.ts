import { basename, parse } from 'node:path';
import type { DecimalMark } from '../../base/csv/numbers.js';
import { InputError, withPlace } from '../../base/errors.js';
import { flagLayer } from '../../base/settings/layer.js';
import { unknownName } from '../../base/settings/suggest.js';
import { type Deadline, referencePolicy } from '../../engine/deadline.js';
import { fastestCluster } from '../../machine/devices/device.js';
import type { Device } from '../../machine/devices/schema.js';
import type { OppTable } from '../../machine/opp-table.js';
import { readOppTable } from '../../machine/tables/operating-points.js';
import { isDevice } from '../../machine/target.js';
import { requireRunnable } from '../../policy/device/device-policy.js';
import { partFilesIn } from '../../policy/syntax.js';
import { needsCore } from '../../policy/traits.js';
import { requirePartFile } from '../../policy/user/source.js';
import type { ReplayConfig } from '../../results/config/replay.js';
import type { Reference } from '../../results/config/study.js';
import { type FrameLog, readFrameLog } from '../../workload/logs/frame-log.js';
import { MAX_WORK_SCALE } from '../../workload/schema.js';
import { loadLayers, withAncestors } from './catalog.js';
import { devicePoliciesOf, REPLAY_POLICIES } from './defaults.js';
import { resolveDevice } from './device.js';
import { resolveStudy, type StudyRequest } from './resolve.js';
import { durationOf } from './study-request.js';

/** What `framewatt replay` takes. `file` has the frames, and either `opp` or `device` says what they run on. */
export interface ReplayRequest
  extends Readonly<Omit<ReplayConfig['replay'], 'device'>>,
    Pick<StudyRequest, 'device' | 'deadline' | 'late' | 'buffer' | 'period' | 'policies'> {}

export interface Replay {
  readonly config: ReplayConfig;
  readonly log: FrameLog;
  readonly warnings: readonly string[];
}

const DECIMAL_MARKS = { point: '.', comma: ',' } as const;
const MAX_NAME_CHARACTERS = 100;

function deadlineOf({ deadline, late, buffer, period }: ReplayRequest): Deadline {
  if (deadline === undefined && period === undefined)
    throw new InputError('a replay needs a deadline; give one, as in --deadline 16.7ms or --deadline 60fps');
  const resolved = resolveStudy({ deadline: deadline ?? 'period', late, buffer, period }).deadline;
  if (resolved.basis === 'period' && (resolved.period ?? 'deadline') === 'deadline') {
    throw new InputError(
      `the deadline ${resolved.name} goes by the period, which a log does not give; add it, as in --period 16.7ms`,
    );
  }
  const reference = referencePolicy(resolved);
  if (reference !== undefined && needsCore(reference)) {
    throw new InputError(
      `the deadline ${resolved.name} needs the simulated core, which a replay does not have; give a duration`,
    );
  }
  return resolved;
}

function nameOf({ name, file }: ReplayRequest): string {
  if (name === undefined) return parse(file).name;
  if (name.trim() !== '' && name.length <= MAX_NAME_CHARACTERS) return name;
  throw new InputError(`--name is "${name}"; give from 1 to ${MAX_NAME_CHARACTERS} characters`);
}

function deviceOf(reference: Reference, { opp, idlePower, switchLatency, workScale = 1 }: ReplayRequest): Device {
  const strays = { '--opp': opp, '--idle-power': idlePower, '--switch-latency': switchLatency };
  for (const [flag, value] of Object.entries(strays))
    if (value !== undefined)
      throw new InputError(`${flag} does not go with --device, whose file has the powers and latencies; keep one`);
  if (!(workScale > 0 && workScale <= MAX_WORK_SCALE))
    throw new InputError(
      `--work-scale is ${workScale}; give a number above 0 and up to ${MAX_WORK_SCALE}, such as 0.5`,
    );
  const layers =
    typeof reference === 'string'
      ? withPlace('--device', () => loadLayers('device', reference))
      : withAncestors('device', flagLayer('--device', reference));
  return resolveDevice(layers, 'capacity');
}

/** A log that does not say where it was measured is taken to be from the fastest cluster. */
function measuredOnWarnings(device: Device, { measuredOn }: ReplayRequest): string[] {
  const names = device.clusters.map(({ name }) => name);
  if (measuredOn !== undefined && !names.includes(measuredOn))
    throw new InputError(`--measured-on: ${unknownName('cluster', measuredOn, names)}`);
  const warning = `The frames are taken to have been measured on the cluster ${fastestCluster(device).name}; --measured-on names another.`;
  return measuredOn === undefined && names.length > 1 ? [warning] : [];
}

function targetIn(
  request: ReplayRequest,
  decimal: DecimalMark | undefined,
): { machine: OppTable | Device; warnings: string[] } {
  const { opp, device, idlePower, switchLatency, measuredOn, workScale, duration } = request;
  if (device !== undefined) {
    const machine = deviceOf(device, request);
    if (duration !== undefined) durationOf(duration);
    return { machine, warnings: measuredOnWarnings(machine, request) };
  }
  if (opp === undefined)
    throw new InputError(
      'a replay needs something to run on; give --opp with a table, or --device, as in --device pixel6',
    );
  for (const [flag, value] of Object.entries({
    '--measured-on': measuredOn,
    '--work-scale': workScale,
    '--duration': duration,
  }))
    if (value !== undefined)
      throw new InputError(`${flag} is for a device; give --device in place of --opp, or leave it out`);
  const { table, warnings } = readOppTable(opp, { idlePower, switchLatency, decimal });
  return { machine: table, warnings };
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
    device,
    measuredOn,
    workScale,
    duration,
  } = request;
  if (mark !== undefined && !Object.hasOwn(DECIMAL_MARKS, mark))
    throw new InputError(`--decimal: ${unknownName('mark', mark, Object.keys(DECIMAL_MARKS))}`);
  const decimal = mark && DECIMAL_MARKS[mark];
  const name = nameOf(request);
  const deadline = deadlineOf(request);
  const { machine, warnings } = targetIn(request, decimal);
  const { policies = isDevice(machine) ? devicePoliciesOf(machine) : REPLAY_POLICIES } = request;
  if (policies.length === 0) throw new InputError('--policy is empty; name a policy, or leave the flag out');
  for (const [index, policy] of policies.entries()) {
    withPlace(`--policy: in "${policy}"`, () => {
      if (policies.indexOf(policy) < index) throw new InputError('it is given twice; remove one');
      for (const path of partFilesIn(policy)) requirePartFile(path);
      requireRunnable(policy, machine);
    });
  }
  const log = readFrameLog(file, { measuredAt, column, unit, where, decimal, frames });
  const replay = {
    file: basename(file),
    opp: opp && basename(opp),
    device: typeof device === 'string' ? basename(device) : device && machine.name,
    measuredOn,
    workScale,
    duration,
    name: request.name,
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
    config: { name, workloads: [{ name, frames: log.cycles.length }], policies, machine, deadline, replay },
    log,
    warnings: [...log.warnings, ...warnings],
  };
}
