/** A replay's logs as streams on its table or device, ready to be played under any policy. */

import { max, mean, sum } from 'd3-array';
import { type Deadline, timingOf, type WorkloadTimes } from '../engine/deadline.js';
import type { Device } from '../machine/devices/schema.js';
import { type OppTable, TableClock } from '../machine/opp-table.js';
import { isDevice } from '../machine/target.js';
import type { DeviceStream } from '../policy/device/system.js';
import { partFilesIn } from '../policy/syntax.js';
import type { PartSources } from '../policy/user/source.js';
import { fixedDeadlineOf } from '../results/config/fixed-deadlines.js';
import type { ReplayConfig } from '../results/config/replay.js';
import type { RunView } from '../results/format.js';
import { FrameTable } from '../results/frame-table.js';
import { summarize } from '../results/summary.js';
import { workOfLog, workOfLogOn } from '../results/work/record.js';
import type { Work } from '../results/work/schema.js';
import { timeAt } from '../workload/demands.js';
import type { FrameLog } from '../workload/logs/frame-log.js';
import { measuredCluster } from '../workload/logs/ran-on.js';
import type { Timing } from '../workload/timing.js';
import { deviceRuns, needsVariants, type PlayOptions, pauseFor } from './device/runs.js';
import { countedFramesOf, lasting, durationOf as lengthOf, scaledDemands, timingOn } from './device/streams.js';
import { replayPolicy } from './jobs/replay-policy.js';
import { requireRoomForRuns } from './request/limits.js';
import { valuesOfEach } from './request/log-flags.js';
import type { Replay } from './request/resolve-replay.js';
import { durationOf } from './request/study-request.js';

/** A log, with what the request says of it alone. */
interface NamedLog {
  readonly name: string;
  readonly log: FrameLog;
  readonly deadline: Deadline;
  readonly measuredOn?: string;
}

/** What results say of one log's frames. */
export interface LogStream extends NamedLog {
  readonly frames: number;
  readonly timing: Timing;
  readonly work: Work;
}

/** The logs that run together: one, or under `--concurrent` all. A policy gives a run for each. */
export interface Player {
  readonly streams: readonly LogStream[];
  play(policy: string, partSources: PartSources, options: PlayOptions): Promise<RunView[]>;
}

/** A log's own periods stand for a workload's. Without any, its frames arrive a deadline apart. */
function timesOf({ periodsS, deadlinesS }: FrameLog): WorkloadTimes {
  return { periodS: periodsS && mean(periodsS), periodsS, deadlinesS };
}

function tablePlayer(config: ReplayConfig, named: NamedLog, machine: OppTable): Player {
  const { name, log, deadline } = named;
  const { maxHz } = new TableClock(machine.clock);
  const slowestS = log.cycles.reduce((slowest, _, index) => Math.max(slowest, timeAt(log, index, maxHz)), 0);
  const timing = timingOf(deadline, timesOf(log), slowestS, fixedDeadlineOf(config, name));
  return {
    streams: [{ ...named, frames: log.cycles.length, timing, work: workOfLog(log, maxHz) }],
    async play(policy, partSources, options) {
      const { pool, framesDone } = options;
      const request = { name, log, machine, timing, policy, partSources };
      const { columns, energyByUnitJ, trace, warnings } = await (pool && partFilesIn(policy).length > 0
        ? pool.replay(request, framesDone)
        : replayPolicy(request, { pause: pauseFor(options) }));
      const frames = new FrameTable(log, columns);
      const summary = summarize(frames, energyByUnitJ);
      return [{ workload: name, policy, machine: machine.name, summary, trace, warnings, frames }];
    },
  };
}

/** A cluster of half the capacity takes twice the cycles. The memory time is the same on all. */
function clipOf(config: ReplayConfig, { name, log, deadline, measuredOn }: NamedLog, device: Device): DeviceStream {
  const { workScale = 1 } = config.replay;
  const { capacity: measured = 1 } = measuredCluster(device, measuredOn);
  const clip = {
    warmupFrames: 0,
    demands: device.clusters.map(({ capacity = 1 }) => scaledDemands(log, (workScale * measured) / capacity)),
  };
  return { ...clip, timing: timingOn(device, clip, deadline, timesOf(log), fixedDeadlineOf(config, name)) };
}

/** Streams that run together all last as long as the longest, unless the request says how long. */
function devicePlayer(config: ReplayConfig, logs: readonly NamedLog[], device: Device): Player {
  const { duration } = config.replay;
  const clips = logs.map((named) => clipOf(config, named, device));
  const longestS = logs.length > 1 ? max(clips, lengthOf) : undefined;
  const streams = clips.map((clip) => lasting(clip, duration === undefined ? longestS : durationOf(duration)));
  const names = logs.map(({ name }) => name);
  return {
    streams: streams.map((stream, at) => {
      const frames = countedFramesOf(stream);
      return {
        ...logs[at],
        frames,
        timing: stream.timing,
        work: workOfLogOn(device, clips[at].demands, { end: frames }),
      };
    }),
    play(policy, partSources, options) {
      const hasVariants = needsVariants(policy, config.policies);
      return deviceRuns({ device, streams, policy, partSources, hasVariants }, names, options);
    },
  };
}

export function framesOf(players: readonly Player[]): number {
  return sum(players, ({ streams }) => sum(streams, ({ frames }) => frames));
}

/** Repeating the frames to fill a duration is held to the limit that `run` has. */
export function playersOf({ config, log: first, moreLogs = [] }: Replay): Player[] {
  const { machine, workloads, concurrent, policies, replay } = config;
  const clusters = valuesOfEach('measuredOn', replay.measuredOn, 1 + moreLogs.length);
  const logs = [first, ...moreLogs].map(
    (log, at): NamedLog => ({
      name: moreLogs.length > 0 ? workloads[at].name : config.name,
      log,
      deadline: workloads[at].deadline ?? config.deadline,
      measuredOn: clusters[at],
    }),
  );
  if (!isDevice(machine)) return logs.map((named) => tablePlayer(config, named, machine));
  const players = (concurrent ? [logs] : logs.map((named) => [named])).map((own) => devicePlayer(config, own, machine));
  if (framesOf(players) > sum(logs, ({ log }) => log.cycles.length))
    requireRoomForRuns(framesOf(players) * policies.length, 'shorten --duration, name fewer policies');
  return players;
}
