import { counted } from '../base/format.js';
import { requireHeap } from '../base/heap.js';
import { timingOf } from '../engine/deadline.js';
import { fastestCluster } from '../machine/devices/device.js';
import type { Device } from '../machine/devices/schema.js';
import { type OppTable, TableClock } from '../machine/opp-table.js';
import { isDevice } from '../machine/target.js';
import { partFilesIn } from '../policy/syntax.js';
import { discoverSources } from '../policy/user/discover.js';
import type { PartSources } from '../policy/user/source.js';
import { fixedDeadlineOf } from '../results/config/fixed-deadlines.js';
import { FORMAT_VERSION, MODEL_VERSION, type Results, type ResultsView, type RunView } from '../results/format.js';
import { FrameTable } from '../results/frame-table.js';
import { summarize, withOracleGaps } from '../results/summary.js';
import { timeAt } from '../workload/demands.js';
import { digestOfLog } from '../workload/logs/frame-log.js';
import type { Timing } from '../workload/timing.js';
import { deviceRuns, needsVariants, type PlayOptions, pauseFor } from './device/runs.js';
import { countedFramesOf, lasting, scaledDemands, timingOn } from './device/streams.js';
import { partDigests } from './jobs/gather.js';
import { replayPolicy } from './jobs/replay-policy.js';
import type { Replay } from './request/resolve-replay.js';
import { durationOf } from './request/study-request.js';
import type { RunOptions } from './run-study.js';
import { type Pool, sharedWord } from './threads/pool.js';

/** What one frame of one run takes as an object, with room for the collector to work in. */
const HEAP_BYTES_A_FRAME = 320;
const PROGRESS_MS = 100;

export type ReplayOptions = Pick<RunOptions, 'signal' | 'onProgress'>;

/** How a replay's frames run under one policy, and what results say of them. */
interface Player {
  readonly frames: number;
  readonly timing: Timing;
  play(policy: string, partSources: PartSources, options: PlayOptions): Promise<RunView>;
}

function tablePlayer({ config, log }: Replay, machine: OppTable): Player {
  const { name } = config;
  const { maxHz } = new TableClock(machine.clock);
  const slowestS = log.cycles.reduce((slowest, _, index) => Math.max(slowest, timeAt(log, index, maxHz)), 0);
  const timing = timingOf(config.deadline, {}, slowestS, fixedDeadlineOf(config, name));
  return {
    frames: log.cycles.length,
    timing,
    async play(policy, partSources, options) {
      const { pool, framesDone } = options;
      const request = { name, log, machine, timing, policy, partSources };
      const { columns, energyByUnitJ, trace } = await (pool && partFilesIn(policy).length > 0
        ? pool.replay(request, framesDone)
        : replayPolicy(request, { pause: pauseFor(options) }));
      const frames = new FrameTable(log, columns);
      return {
        workload: name,
        policy,
        machine: machine.name,
        summary: summarize(frames, energyByUnitJ),
        trace,
        frames,
      };
    },
  };
}

/** A cluster of half the capacity takes twice the cycles. The memory time is the same on all. */
function devicePlayer({ config, log }: Replay, device: Device): Player {
  const { measuredOn, workScale = 1, duration } = config.replay;
  const { capacity: measured = 1 } = device.clusters.find(({ name }) => name === measuredOn) ?? fastestCluster(device);
  const clip = {
    warmupFrames: 0,
    demands: device.clusters.map(({ capacity = 1 }) => scaledDemands(log, (workScale * measured) / capacity)),
  };
  const timing = timingOn(device, clip, config.deadline, {}, fixedDeadlineOf(config, config.name));
  const stream = lasting({ ...clip, timing }, duration === undefined ? undefined : durationOf(duration));
  return {
    frames: countedFramesOf(stream),
    timing,
    async play(policy, partSources, options) {
      const request = {
        device,
        streams: [stream],
        policy,
        partSources,
        hasVariants: needsVariants(policy, config.policies),
      };
      return (await deviceRuns(request, [config.name], options))[0];
    },
  };
}

function playerOf(replay: Replay): Player {
  const { machine } = replay.config;
  return isDevice(machine) ? devicePlayer(replay, machine) : tablePlayer(replay, machine);
}

/**
 * A replay is arithmetic, so it runs on the calling thread, and keeps its frames in tables. With a `pool`, users' parts
 * run there instead, where one that hangs can be named and stopped.
 */
export async function replayToTables(
  replay: Replay,
  { signal, onProgress }: ReplayOptions,
  pool?: Pool,
  player: Player = playerOf(replay),
): Promise<ResultsView> {
  const { config, log, warnings } = replay;
  const { name, machine, policies } = config;
  const ownPolicies = policies.filter((policy) => partFilesIn(policy).length > 0);
  const discovery = {
    partFiles: Object.fromEntries(ownPolicies.flatMap(partFilesIn).map((path) => [path, path])),
    uses: ownPolicies.map((policy) => ({ policy, machine })),
  };
  const partSources = await (pool && ownPolicies.length > 0 ? pool.discover(discovery) : discoverSources(discovery));

  const played: RunView[] = [];
  for (const [index, policy] of policies.entries()) {
    const framesDone = sharedWord();
    const report = (): void =>
      onProgress?.({
        stage: 'running policies',
        fraction: (index + Atomics.load(framesDone, 0) / player.frames) / policies.length,
      });
    report();
    const timer = setInterval(report, PROGRESS_MS);
    played.push(
      await player.play(policy, partSources, { pool, signal, framesDone }).finally(() => clearInterval(timer)),
    );
  }
  onProgress?.({ stage: 'running policies', fraction: 1 });

  const { oracle, runs } = withOracleGaps(played);
  const workload = {
    name,
    input: { kind: 'log', name: config.replay.file, sha256: digestOfLog(log) } as const,
    frames: player.frames,
    requestedFrames: config.replay.frames ?? log.cycles.length,
    sourceFrames: player.frames === log.cycles.length ? undefined : log.cycles.length,
    workScale: config.replay.workScale,
    periodS: player.timing.periodS,
    deadlineS: player.timing.deadlineS,
    warnings: warnings.length > 0 ? [...warnings] : undefined,
    oracle,
  };
  return {
    formatVersion: FORMAT_VERSION,
    modelVersion: MODEL_VERSION,
    config,
    parts: partDigests(partSources),
    workloads: [workload],
    runs,
  };
}

/** Runs every policy on measured frames. The results are like those of `runStudy`, less what needs a core. */
export async function runReplay(replay: Replay, options: ReplayOptions = {}): Promise<Results> {
  const player = playerOf(replay);
  const [frames, policies] = [player.frames, replay.config.policies.length];
  requireHeap(
    // Reading and planning take as much as one policy more.
    frames * (policies + 1) * HEAP_BYTES_A_FRAME,
    `${counted(frames)} frames under ${policies} policies`,
    'name fewer policies, use fewer frames',
  );
  const results = await replayToTables(replay, options, undefined, player);
  return { ...results, runs: results.runs.map((run) => ({ ...run, frames: [...run.frames] })) };
}
