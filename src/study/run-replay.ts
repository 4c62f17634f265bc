import { counted } from '../base/format.js';
import { requireHeap } from '../base/heap.js';
import { partFilesIn } from '../policy/syntax.js';
import { discoverSources } from '../policy/user/discover.js';
import {
  FORMAT_VERSION,
  MODEL_VERSION,
  type OutcomesView,
  type Results,
  type ResultsView,
  type RunView,
  type WorkloadResult,
} from '../results/format.js';
import { withRecommendation } from '../results/recommendation.js';
import { withOracleGaps } from '../results/summary.js';
import { lowFrameRatesOf } from '../results/tallies/low-rates.js';
import { digestOfLog } from '../workload/logs/frame-log.js';
import { describeTiming, partDigests } from './jobs/gather.js';
import { framesOf, type LogStream, type Player, playersOf } from './replay-players.js';
import type { Replay } from './request/resolve-replay.js';
import type { RunOptions } from './run-study.js';
import { type Pool, sharedWord } from './threads/pool.js';

/** What one frame of one run takes as an object, with room for the collector to work in. */
const HEAP_BYTES_A_FRAME = 320;
const PROGRESS_MS = 100;

export type ReplayOptions = Pick<RunOptions, 'signal' | 'onProgress'>;

function describeStream(
  { config: { replay }, warnings: ofFirst }: Replay,
  stream: LogStream,
  at: number,
): WorkloadResult {
  const { name, log, frames, timing, work } = stream;
  const warnings = at === 0 ? ofFirst : log.warnings;
  return {
    name,
    input: { kind: 'log', name: [replay.file, ...(replay.moreFiles ?? [])][at], sha256: digestOfLog(log) },
    frames,
    requestedFrames: replay.frames ?? log.cycles.length,
    sourceFrames: frames === log.cycles.length ? undefined : log.cycles.length,
    workScale: replay.workScale,
    ...describeTiming(timing),
    work,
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

  const allFrames = policies.length * framesOf(players);
  let framesBefore = 0;
  const playOnce = async (player: Player, policy: string): Promise<RunView[]> => {
    const framesDone = sharedWord();
    const report = (): void =>
      onProgress?.({ stage: 'running policies', fraction: (framesBefore + Atomics.load(framesDone, 0)) / allFrames });
    report();
    const timer = setInterval(report, PROGRESS_MS);
    const runs = await player
      .play(policy, partSources, { pool, signal, framesDone })
      .finally(() => clearInterval(timer));
    framesBefore += framesOf([player]);
    return runs.map((run, at) => ({
      ...run,
      summary: { ...run.summary, lowFrameRatesHz: lowFrameRatesOf(run.frames, player.streams[at].timing) },
    }));
  };

  const outcomes: OutcomesView = { workloads: [], runs: [] };
  for (const player of players) {
    const played: RunView[][] = [];
    for (const policy of policies) played.push(await playOnce(player, policy));
    for (const [at, stream] of player.streams.entries()) {
      const { oracle, runs } = withOracleGaps(played.map((together) => together[at]));
      outcomes.workloads.push({ ...describeStream(replay, stream, outcomes.workloads.length), oracle });
      outcomes.runs.push(...runs);
    }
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
  const [frames, policies] = [framesOf(players), replay.config.policies.length];
  requireHeap(
    // Reading and planning take as much as one policy more.
    frames * (policies + 1) * HEAP_BYTES_A_FRAME,
    `${counted(frames)} frames under ${policies} policies`,
    'name fewer policies, use fewer frames',
  );
  const results = await replayToTables(replay, options, undefined, players);
  return { ...results, runs: results.runs.map((run) => ({ ...run, frames: [...run.frames] })) };
}
