/** A replay is arithmetic, and its results are large, so it runs on the calling thread. */

import { setImmediate } from 'node:timers/promises';
import { timingOf } from '../config/deadline.js';
import { placed } from '../errors.js';
import { DeviceClock } from '../machine/device.js';
import type { Survey } from '../policy/part.js';
import { Policy } from '../policy/policy.js';
import { partFilesIn } from '../policy/syntax.js';
import { atFrame } from '../policy/user/fault.js';
import { loadUserParts } from '../policy/user/load.js';
import { sourcesOf } from '../policy/user/source.js';
import { partDigests } from '../study/gather.js';
import {
  FORMAT_VERSION,
  type FrameResult,
  type FrameTrace,
  MODEL_VERSION,
  type Results,
  type RunResult,
} from '../study/results.js';
import type { RunOptions } from '../study/run-study.js';
import { summarize, withOracleGaps } from '../study/summary.js';
import { isLate, Timeline, type Timing } from '../study/timeline.js';
import { isWatched, type Step, traceOf } from '../study/trace.js';
import { digestOfLog, type FrameLog } from './frame-log.js';
import { type MeasuredWork, playFrame } from './play-frame.js';
import type { Replay } from './resolve-replay.js';

/** Between these, the event loop gets a turn, for progress and aborts. */
const FRAMES_AT_A_TIME = 20_000;

interface Stage {
  readonly log: FrameLog;
  readonly clock: DeviceClock;
  readonly timing: Timing;
}

function workAt({ cycles, memoryS }: FrameLog, index: number): MeasuredWork {
  return { cycles: cycles[index], memoryS: memoryS?.[index] ?? 0 };
}

function surveyOf({ log, clock, timing }: Stage): Survey {
  return {
    timing,
    timeIntervals: () => Promise.reject(new Error('a replay has no operations to count')),
    async eachFrameCosts(frequenciesHz, visit): Promise<void> {
      const netPowersW = frequenciesHz.map((frequencyHz) => clock.cycleCostAt(frequencyHz) * frequencyHz);
      for (let index = 0; index < log.cycles.length; index++) {
        const { cycles, memoryS } = workAt(log, index);
        visit(
          frequenciesHz.map((frequencyHz, at) => {
            const timeS = cycles / frequencyHz + memoryS;
            return { frequencyHz, timeS, energyJ: netPowersW[at] * timeS };
          }),
        );
      }
    },
  };
}

async function replayPolicy(
  stage: Stage,
  policy: Policy,
  pause: (frames: number) => Promise<void>,
): Promise<Pick<RunResult, 'summary' | 'trace' | 'frames'>> {
  const { log, clock, timing } = stage;
  const count = log.cycles.length;
  const hasStalls = log.memoryS !== undefined || clock.latencyS > 0;
  const timeline = new Timeline(timing, count);
  const frames: FrameResult[] = [];
  const energyByUnitJ = { active: 0, idle: 0 };
  let trace: FrameTrace | undefined;
  let fromHz: number | undefined;

  const playNext = (index: number): void => {
    const { slot, availableS } = timeline;
    const work = workAt(log, index);
    const size = log.bytes?.[index];
    const frame = timeline.info(log.types?.[index] ?? 'frame', Number.isNaN(size) ? undefined : size);
    const foreseen = policy.oracle.foresee?.(frame, (plan) =>
      playFrame(work, plan, clock, fromHz, { spanS: slot.spanS, dropS: Number.POSITIVE_INFINITY }),
    );
    const steps: Step[] | undefined = isWatched(index, count, trace) ? [] : undefined;
    const played = playFrame(work, policy.plan(frame, foreseen), clock, fromHz, slot, steps);
    const { cycles, timeS, energyJ, frequencyHz, activeJ, isDropped } = played;
    policy.learn(frame, played);
    timeline.advance(timeS);
    fromHz = played.lastHz;
    energyByUnitJ.active += activeJ;
    energyByUnitJ.idle += energyJ - activeJ;
    if (steps && steps.length > 1) trace = traceOf(index, timeS, steps);
    frames.push({
      type: frame.type,
      bytes: frame.bytes,
      cycles,
      timeS,
      stallS: hasStalls ? (played.memoryS ?? 0) + played.haltS : undefined,
      energyJ,
      frequencyHz,
      deadlineS: availableS,
      missed: isDropped || isLate(timeS, availableS),
      dropped: isDropped || undefined,
    });
  };

  await policy.oracle.survey?.(surveyOf(stage));
  try {
    for (let index = 0; index < count; index++) {
      if (index % FRAMES_AT_A_TIME === 0) await pause(index);
      playNext(index);
    }
  } catch (error) {
    throw atFrame(`at frame ${frames.length}`, error);
  }
  return { summary: summarize(frames, energyByUnitJ), trace, frames };
}

/** Runs every policy on measured frames. The results are like those of `runStudy`, less what needs a core. */
export async function runReplay(
  { config, log, warnings }: Replay,
  { signal, onProgress }: Pick<RunOptions, 'signal' | 'onProgress'> = {},
): Promise<Results> {
  const { name, machine, policies, deadline, replay } = config;
  const count = log.cycles.length;
  const clock = new DeviceClock(machine.clock);
  const slowestS = log.cycles.reduce(
    (slowest, cycles, index) => Math.max(slowest, cycles / clock.maxHz + (log.memoryS?.[index] ?? 0)),
    0,
  );
  const timing = timingOf(deadline, undefined, slowestS);
  const partSources = sourcesOf(Object.fromEntries(policies.flatMap(partFilesIn).map((path) => [path, path])));

  const created: Policy[] = [];
  for (const policy of policies) {
    try {
      created.push(new Policy(policy, machine, await loadUserParts(policy, partSources)));
    } catch (error) {
      throw placed(`in "${policy}"`, error);
    }
  }
  const played: RunResult[] = [];
  for (const [index, policy] of policies.entries()) {
    const pause = async (frames: number): Promise<void> => {
      onProgress?.({ stage: 'running policies', fraction: (index + frames / count) / policies.length });
      await setImmediate();
      signal?.throwIfAborted();
    };
    // Letting go of each policy frees what an oracle has planned.
    played.push({
      workload: name,
      policy,
      machine: machine.name,
      ...(await replayPolicy({ log, clock, timing }, created.shift() as Policy, pause)),
    });
  }
  onProgress?.({ stage: 'running policies', fraction: 1 });

  const { oracle, runs } = withOracleGaps(played);
  const workload = {
    name,
    input: { kind: 'log', name: replay.file, sha256: digestOfLog(log) } as const,
    frames: count,
    requestedFrames: replay.frames ?? count,
    periodS: timing.periodS,
    deadlineS: timing.deadlineS,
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
