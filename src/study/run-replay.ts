import { mean, sum } from 'd3-array';
import { counted } from '../base/format.js';
import { requireHeap } from '../base/heap.js';
import { timingOf, type WorkloadTimes } from '../engine/deadline.js';
import { fastestCluster } from '../machine/devices/device.js';
import type { Device } from '../machine/devices/schema.js';
import { type OppTable, TableClock } from '../machine/opp-table.js';
import { isDevice } from '../machine/target.js';
import { partFilesIn } from '../policy/syntax.js';
import { discoverSources } from '../policy/user/discover.js';
import type { PartSources } from '../policy/user/source.js';
import { fixedDeadlineOf } from '../results/config/fixed-deadlines.js';
import type { ReplayConfig } from '../results/config/replay.js';
import {
  FORMAT_VERSION,
  MODEL_VERSION,
  type OutcomesView,
  type Results,
  type ResultsView,
  type RunView,
  type WorkloadResult,
} from '../results/format.js';
import { FrameTable } from '../results/frame-table.js';
import { withRecommendation } from '../results/recommendation.js';
import { summarize, withOracleGaps } from '../results/summary.js';
import { lowFrameRatesOf } from '../results/tallies/low-rates.js';
import { workOfLog, workOfLogOn } from '../results/work/record.js';
import type { Work } from '../results/work/schema.js';
import { timeAt } from '../workload/demands.js';
import { digestOfLog, type FrameLog } from '../workload/logs/frame-log.js';
import type { Timing } from '../workload/timing.js';
import { deviceRuns, needsVariants, type PlayOptions, pauseFor } from './device/runs.js';
import { countedFramesOf, lasting, scaledDemands, timingOn } from './device/streams.js';
import { describeTiming, partDigests } from './jobs/gather.js';
import { replayPolicy } from './jobs/replay-policy.js';
import type { Replay } from './request/resolve-replay.js';
import { durationOf } from './request/study-request.js';
import type { RunOptions } from './run-study.js';
import { type Pool, sharedWord } from './threads/pool.js';

/** What one frame of one run takes as an object, with room for the collector to work in. */
const HEAP_BYTES_A_FRAME = 320;
const PROGRESS_MS = 100;

export type ReplayOptions = Pick<RunOptions, 'signal' | 'onProgress'>;

/** How one log's frames run under a policy, and what results say of them. */
export interface Player {
  readonly name: string;
  readonly log: FrameLog;
  readonly frames: number;
  readonly timing: Timing;
  readonly work: Work;
  play(policy: string, partSources: PartSources, options: PlayOptions): Promise<RunView>;
}

/** A log's own periods stand for a workload's. Without any, its frames arrive a deadline apart. */
function timesOf({ periodsS, deadlinesS }: FrameLog): WorkloadTimes {
  return { periodS: periodsS && mean(periodsS), periodsS, deadlinesS };
}

function tablePlayer(config: ReplayConfig, name: string, log: FrameLog, machine: OppTable): Player {
  const { maxHz } = new TableClock(machine.clock);
  const slowestS = log.cycles.reduce((slowest, _, index) => Math.max(slowest, timeAt(log, index, maxHz)), 0);
  const timing = timingOf(config.deadline, timesOf(log), slowestS, fixedDeadlineOf(config, name));
  return {
    name,
    log,
    frames: log.cycles.length,
    timing,
    work: workOfLog(log, maxHz),
    async play(policy, partSources, options) {
      const { pool, framesDone } = options;
      const request = { name, log, machine, timing, policy, partSources };
      const { columns, energyByUnitJ, trace, warnings } = await (pool && partFilesIn(policy).length > 0
        ? pool.replay(request, framesDone)
        : replayPolicy(request, { pause: pauseFor(options) }));
      const frames = new FrameTable(log, columns);
      return {
        workload: name,
        policy,
        machine: machine.name,
        summary: summarize(frames, energyByUnitJ),
        trace,
        warnings,
        frames,
      };
    },
  };
}

/** A cluster of half the capacity takes twice the cycles. The memory time is the same on all. */
function devicePlayer(config: ReplayConfig, name: string, log: FrameLog, device: Device): Player {
  const { measuredOn, workScale = 1, duration } = config.replay;
  const { capacity: measured = 1 } =
    device.clusters.find((cluster) => cluster.name === measuredOn) ?? fastestCluster(device);
  const clip = {
    warmupFrames: 0,
    demands: device.clusters.map(({ capacity = 1 }) => scaledDemands(log, (workScale * measured) / capacity)),
  };
  const timing = timingOn(device, clip, config.deadline, timesOf(log), fixedDeadlineOf(config, name));
  const stream = lasting({ ...clip, timing }, duration === undefined ? undefined : durationOf(duration));
  return {
    name,
    log,
    frames: countedFramesOf(stream),
    timing: stream.timing,
    work: workOfLogOn(device, clip.demands, { end: countedFramesOf(stream) }),
    async play(policy, partSources, options) {
      const request = {
        device,
        streams: [stream],
        policy,
        partSources,
        hasVariants: needsVariants(policy, config.policies),
      };
      return (await deviceRuns(request, [name], options))[0];
    },
  };
}

export function playersOf({ config, log, moreLogs = [] }: Replay): Player[] {
  const { machine, workloads } = config;
  return [log, ...moreLogs].map((own, at) => {
    const name = moreLogs.length > 0 ? workloads[at].name : config.name;
    return isDevice(machine) ? devicePlayer(config, name, own, machine) : tablePlayer(config, name, own, machine);
  });
}

function describePlayer({ config: { replay }, warnings: ofFirst }: Replay, player: Player, at: number): WorkloadResult {
  const { name, log, frames, timing } = player;
  const warnings = at === 0 ? ofFirst : log.warnings;
  return {
    name,
    input: { kind: 'log', name: [replay.file, ...(replay.moreFiles ?? [])][at], sha256: digestOfLog(log) },
    frames,
    requestedFrames: replay.frames ?? log.cycles.length,
    sourceFrames: frames === log.cycles.length ? undefined : log.cycles.length,
    workScale: replay.workScale,
    ...describeTiming(timing),
    work: player.work,
    reading: log.reading,
    warnings: warnings.length > 0 ? [...warnings] : undefined,
  };
}

/**
 * A replay is arithmetic, so it runs on the calling thread, and keeps its frames in tables. With a `pool`, users' parts
 * run there instead, where one that hangs can be named and stopped.
 */
export async function replayToTables(
  replay: Replay,
  { signal, onProgress }: ReplayOptions,
  pool?: Pool,
  players: readonly Player[] = playersOf(replay),
): Promise<ResultsView> {
  const { config } = replay;
  const { machine, policies } = config;
  const ownPolicies = policies.filter((policy) => partFilesIn(policy).length > 0);
  const discovery = {
    partFiles: Object.fromEntries(ownPolicies.flatMap(partFilesIn).map((path) => [path, path])),
    uses: ownPolicies.map((policy) => ({ policy, machine })),
  };
  const partSources = await (pool && ownPolicies.length > 0 ? pool.discover(discovery) : discoverSources(discovery));

  const allFrames = policies.length * sum(players, ({ frames }) => frames);
  let framesBefore = 0;
  const playOnce = async (player: Player, policy: string): Promise<RunView> => {
    const framesDone = sharedWord();
    const report = (): void =>
      onProgress?.({ stage: 'running policies', fraction: (framesBefore + Atomics.load(framesDone, 0)) / allFrames });
    report();
    const timer = setInterval(report, PROGRESS_MS);
    const run = await player
      .play(policy, partSources, { pool, signal, framesDone })
      .finally(() => clearInterval(timer));
    framesBefore += player.frames;
    return { ...run, summary: { ...run.summary, lowFrameRatesHz: lowFrameRatesOf(run.frames, player.timing) } };
  };

  const outcomes: OutcomesView = { workloads: [], runs: [] };
  for (const [at, player] of players.entries()) {
    const played: RunView[] = [];
    for (const policy of policies) played.push(await playOnce(player, policy));
    const { oracle, runs } = withOracleGaps(played);
    outcomes.workloads.push({ ...describePlayer(replay, player, at), oracle });
    outcomes.runs.push(...runs);
  }
  onProgress?.({ stage: 'running policies', fraction: 1 });
  return withRecommendation({
    formatVersion: FORMAT_VERSION,
    modelVersion: MODEL_VERSION,
    config,
    parts: partDigests(partSources),
    ...outcomes,
  });
}

/** Runs every policy on measured frames. The results are like those of `runStudy`, less what needs a core. */
export async function runReplay(replay: Replay, options: ReplayOptions = {}): Promise<Results> {
  const players = playersOf(replay);
  const [frames, policies] = [sum(players, (player) => player.frames), replay.config.policies.length];
  requireHeap(
    // Reading and planning take as much as one policy more.
    frames * (policies + 1) * HEAP_BYTES_A_FRAME,
    `${counted(frames)} frames under ${policies} policies`,
    'name fewer policies, use fewer frames',
  );
  const results = await replayToTables(replay, options, undefined, players);
  return { ...results, runs: results.runs.map((run) => ({ ...run, frames: [...run.frames] })) };
}
