import { basename, parse } from 'node:path';
import { InputError, withPlace } from '../../base/errors.js';
import { listed } from '../../base/format.js';
import { flagLayer } from '../../base/settings/layer.js';
import { unknownName } from '../../base/settings/suggest.js';
import { fastestCluster } from '../../machine/devices/device.js';
import type { Device } from '../../machine/devices/schema.js';
import type { OppTable } from '../../machine/opp-table.js';
import { isPowerTable, readOppTable } from '../../machine/tables/operating-points.js';
import { decimalMarkOf, TABLE_FLAG_KEYS, tableOptionsOf } from '../../machine/tables/table-flags.js';
import type { TableOptions } from '../../machine/tables/table-format.js';
import { isDevice } from '../../machine/target.js';
import { requireRunnable } from '../../policy/device/device-policy.js';
import { partFilesIn } from '../../policy/syntax.js';
import { requirePartFile } from '../../policy/user/source.js';
import { checkedMissRate } from '../../results/config/miss-bound.js';
import type { ReplayConfig } from '../../results/config/replay.js';
import type { Reference } from '../../results/config/study.js';
import { type FrameLog, readFrameLog } from '../../workload/logs/frame-log.js';
import type { LogOptions } from '../../workload/logs/log-options.js';
import { MAX_WORK_SCALE } from '../../workload/schema.js';
import { builtInNames, loadLayers, withAncestors } from './catalog.js';
import { devicePoliciesOf, REPLAY_POLICIES } from './defaults.js';
import { resolveDevice } from './device.js';
import { flagsOfEach, forOneLog, type LogFlags } from './log-flags.js';
import { areAlike, givenTimesOf, replayDeadline, requirePeriods, sharedDeadlineWarning } from './replay-deadlines.js';
import type { StudyRequest } from './resolve.js';
import { durationOf } from './study-request.js';
import { withSystemOf } from './system-request.js';
import { checkedDevice, deviceWarnings, refuseStrayTableFlags } from './table-device.js';

/** What `framewatt replay` takes. `file` has the frames, and either `opp` or `device` says what they run on. */
export interface ReplayRequest
  extends Readonly<Omit<ReplayConfig['replay'], 'device'>>,
    Pick<StudyRequest, 'device' | 'concurrent' | 'late' | 'buffer' | 'period' | 'policies' | 'maxMissRate'> {
  /** One for all the logs, or one for each: in a list, or with commas between as on the command line. */
  readonly deadline?: Reference | readonly Reference[];
}

export interface Replay {
  readonly config: ReplayConfig;
  readonly log: FrameLog;
  /** The logs of the workloads after the first. */
  readonly moreLogs?: readonly FrameLog[];
  /** The doubts about the first log, and about the table of power. */
  readonly warnings: readonly string[];
}

const KEPT_AS_GIVEN = [
  'systemHas',
  'systemLacks',
  'startOn',
  'measuredOn',
  'workScale',
  'duration',
  'name',
  'measuredAt',
  'column',
  'unit',
  'hint',
  'ignore',
  'where',
  'decimal',
  ...TABLE_FLAG_KEYS,
  'frames',
] as const;
const MAX_NAME_CHARACTERS = 100;

/** Each log is called after its file, with a number if an earlier one has that name. */
function namesOf({ name }: ReplayRequest, files: readonly string[]): string[] {
  if (name === undefined) {
    const names: string[] = [];
    for (const file of files) {
      let own = parse(file).name;
      for (let number = 2; names.includes(own); number++) own = `${parse(file).name}-${number}`;
      names.push(own);
    }
    return names;
  }
  const names = files.length > 1 ? name.split(',').map((one) => one.trim()) : [name];
  if (new Set(names).size !== files.length || names.length !== files.length)
    throw new InputError(
      `--name is "${name}"; give a different name for each of the ${files.length} logs, with commas between`,
    );
  if (names.every((one) => one.trim() !== '' && one.length <= MAX_NAME_CHARACTERS)) return names;
  throw new InputError(`--name is "${name}"; give from 1 to ${MAX_NAME_CHARACTERS} characters`);
}

function deviceOf(reference: Reference, options: TableOptions): { machine: Device; warnings: string[] } {
  const layers =
    typeof reference === 'string'
      ? withPlace('--device', () => loadLayers('device', reference, '.', options))
      : withAncestors('device', flagLayer('--device', reference), options);
  refuseStrayTableFlags(layers, options);
  const machine = resolveDevice(layers, 'capacity');
  return { machine, warnings: deviceWarnings(layers, machine) };
}

function requireClusters({ clusters }: Device, each: readonly LogFlags[]): void {
  const names = clusters.map(({ name }) => name);
  for (const { measuredOn } of each)
    if (measuredOn !== undefined && !names.includes(measuredOn))
      throw new InputError(`--measured-on: ${unknownName('cluster', measuredOn, names)}`);
}

/** A log that does not say where it was measured is taken to be from the fastest cluster. */
function measuredOnWarning(device: Device, each: readonly LogFlags[], logs: readonly FrameLog[]): string | undefined {
  const isOpen = logs.some(({ saysWhereItRan }, at) => !saysWhereItRan && each[at].measuredOn === undefined);
  if (!isOpen || device.clusters.length === 1) return undefined;
  return `The frames are taken to have been measured on the cluster ${fastestCluster(device).name}; --measured-on names another.`;
}

function readTarget(request: ReplayRequest): { machine: OppTable | Device; warnings: string[] } {
  const { opp, device } = request;
  const options = tableOptionsOf(request);
  if (opp !== undefined && device !== undefined)
    throw new InputError('--opp does not go with --device, whose file has the powers and latencies; keep one');
  const path =
    typeof device === 'string' && !builtInNames('device').includes(device) && isPowerTable(device) ? device : opp;
  if (path !== undefined) {
    // Only a device can run several streams.
    const isAsDevice = device !== undefined || request.concurrent === true;
    const read = readOppTable(path, options, isAsDevice);
    return { machine: (!isAsDevice && read.table) || checkedDevice(path, read), warnings: read.warnings };
  }
  if (device !== undefined) return deviceOf(device, options);
  throw new InputError(
    'a replay needs something to run on; give --opp with a table, or --device, as in --device pixel6',
  );
}

/** A table with several clusters is a device, whichever flag names it. */
function targetIn(request: ReplayRequest): ReturnType<typeof readTarget> {
  const { measuredOn, workScale, duration } = request;
  const { machine, warnings } = readTarget(request);
  if (!isDevice(machine)) {
    for (const [flag, value] of Object.entries({
      '--measured-on': measuredOn,
      '--work-scale': workScale,
      '--duration': duration,
      '--system-has': request.systemHas,
      '--system-lacks': request.systemLacks,
      '--start-on': request.startOn,
    }))
      if (value !== undefined)
        throw new InputError(`${flag} is for a device; give --device in place of --opp, or leave it out`);
    return { machine, warnings };
  }
  if (workScale !== undefined && !(workScale > 0 && workScale <= MAX_WORK_SCALE))
    throw new InputError(
      `--work-scale is ${workScale}; give a number above 0 and up to ${MAX_WORK_SCALE}, such as 0.5`,
    );
  if (duration !== undefined) durationOf(duration);
  return { machine: withSystemOf(request, machine), warnings };
}

function policiesIn(request: ReplayRequest, machine: OppTable | Device): readonly string[] {
  const { policies = isDevice(machine) ? devicePoliciesOf(machine) : REPLAY_POLICIES } = request;
  if (policies.length === 0) throw new InputError('--policy is empty; name a policy, or leave the flag out');
  for (const [index, policy] of policies.entries()) {
    withPlace(`--policy: in "${policy}"`, () => {
      if (policies.indexOf(policy) < index) throw new InputError('it is given twice; remove one');
      for (const path of partFilesIn(policy)) requirePartFile(path);
      requireRunnable(policy, machine);
    });
  }
  return policies;
}

/** The request as results keep it. */
function recordOf(request: ReplayRequest, machine: OppTable | Device): ReplayConfig['replay'] {
  const { file, moreFiles = [], opp, device } = request;
  return {
    file: basename(file),
    moreFiles: moreFiles.length > 0 ? moreFiles.map((path) => basename(path)) : undefined,
    opp: opp && basename(opp),
    device: typeof device === 'string' ? basename(device) : device && machine.name,
    ...Object.fromEntries(KEPT_AS_GIVEN.map((key) => [key, request[key]])),
  };
}

function deadlinesAsked({ deadline }: ReplayRequest, each: readonly LogFlags[]): readonly (Reference | undefined)[] {
  if (!Array.isArray(deadline))
    return each.map((own) => (typeof deadline === 'string' ? own.deadline : (deadline as Reference)));
  if (deadline.length === each.length) return deadline;
  throw new InputError(`there are deadlines for ${deadline.length} logs, not ${each.length}; give --deadline`);
}

/** With several logs, what is said of one names it, and proposes flags for it alone. */
function readLog(path: string, options: LogOptions, name: string, reworded?: (message: string) => string): FrameLog {
  if (!reworded) return readFrameLog(path, options);
  try {
    const log = readFrameLog(path, options);
    return { ...log, warnings: log.warnings.map((warning) => `${name}: ${reworded(warning)}`) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(reworded(error.message)) : error;
  }
}

/** Reads and checks all the files. Throws `InputError` at the first fault. */
export function resolveReplay(request: ReplayRequest): Replay {
  const { file, moreFiles = [], decimal: mark } = request;
  const decimal = decimalMarkOf(mark);
  const files = [file, ...moreFiles];
  const names = namesOf(request, files);
  const each = flagsOfEach(
    { ...request, deadline: typeof request.deadline === 'string' ? request.deadline : undefined },
    files.length,
  );
  const { machine, warnings } = targetIn(request);
  if (isDevice(machine)) requireClusters(machine, each);
  const policies = policiesIn(request, machine);
  const asked = deadlinesAsked(request, each).map((deadline, at) => ({
    ...request,
    deadline,
    period: each[at].period,
  }));
  const deadlines = asked.map(replayDeadline);
  const logs = files.map((path, at) => {
    const options = {
      ...asked[at],
      ...each[at],
      deadline: asked[at].deadline,
      decimal,
      target: machine,
      givenTimes: givenTimesOf(deadlines[at]),
    };
    return readLog(path, options, names[at], files.length > 1 ? (message) => forOneLog(message, at, each) : undefined);
  });
  requirePeriods(asked, deadlines, logs);
  const isShared = areAlike(deadlines);
  const doubts = [
    isDevice(machine) && measuredOnWarning(machine, each, logs),
    request.concurrent && sharedDeadlineWarning(request.deadline, deadlines, logs, names),
  ];
  const [log, ...moreLogs] = logs;
  return {
    config: {
      name: moreLogs.length > 0 ? `${names[0]} and ${moreLogs.length} more` : names[0],
      workloads: names.map((name, at) => ({
        name,
        frames: logs[at].cycles.length,
        ...(!isShared && { deadline: deadlines[at] }),
      })),
      policies,
      machine,
      concurrent: request.concurrent || undefined,
      deadline: isShared
        ? deadlines[0]
        : {
            ...deadlines[0],
            name: listed(deadlines.map(({ name }, at) => `${name} for ${names[at]}`)),
            description: undefined,
          },
      maxMissRate: checkedMissRate(request.maxMissRate),
      replay: recordOf(request, machine),
    },
    log,
    moreLogs,
    warnings: [...log.warnings, ...warnings, ...doubts.filter((doubt) => typeof doubt === 'string')],
  };
}
