/** Runs of a whole workload on the simulated core, for oracles to plan from. */

import type { Carried } from '../../core/frame.js';
import type { Cost } from '../../policy/efficient-costs.js';
import type { FramePlan, IntervalSample, OfflineProfile } from '../../policy/part.js';
import type { Timing } from '../../workload/timing.js';
import { runStream } from '../event-loop.js';
import { NEVER, runFrame } from '../frame-run.js';
import { CoreExecutor } from './core-executor.js';
import type { Playback } from './play-frames.js';
import { type Hardware, Processor } from './processor.js';
import { repeatableFrames } from './repeatable-frames.js';

/** Runs the whole workload under one plan, and returns each interval's time. The last time is that of the remainder. */
async function timeIntervals(
  playback: Playback,
  timing: Timing,
  plan: FramePlan,
  instructions: number,
): Promise<number[]> {
  const timesS: number[] = [];
  const afterInterval = ({ timeS }: IntervalSample): FramePlan => {
    timesS.push(timeS);
    return plan;
  };
  const executor = new CoreExecutor(playback, new Processor(playback.machine, playback), instructions);
  await runStream(
    { timing: { ...timing, late: 'independent' }, frames: playback.workload.frames.length },
    executor,
    { plan: () => plan, learn(): void {}, oracle: {}, intervals: { instructions, afterInterval } },
    { isWatching: () => false, onFrame(): void {} },
  );
  return [...timesS, timesS.reduce((leftS, timeS) => leftS - timeS, executor.runningS)];
}

/** Memory's share of the cycles grows in step with the clock, so the slowest and fastest runs give all between. */
function eachFrameCosts(
  playback: Playback,
  hardware: Hardware,
  frequenciesHz: readonly number[],
  visit: (costs: Cost[]) => void,
): Promise<void> {
  const processor = new Processor(playback.machine, hardware);
  // With no span, the energies have no idling in them.
  const alone = { clock: processor.clock, spanS: 0, dropS: NEVER };
  const [leastHz, mostHz] = [frequenciesHz[0], frequenciesHz[frequenciesHz.length - 1]];
  let carriedOver: Carried | undefined;
  return repeatableFrames(playback, processor, (starter, index) => {
    const work = { start: starter({ carriedOver }) };
    const [slowest, fastest] = [leastHz, mostHz].map((frequencyHz) => runFrame(work, { frequencyHz }, alone));
    carriedOver = slowest.leftOn;
    const costAt = (frequencyHz: number): Cost => {
      const share = (frequencyHz - leastHz) / (mostHz - leastHz || 1);
      const between = (slow: number, fast: number): number => slow + share * (fast - slow);
      const timeS = between(slowest.outcome.cycles, fastest.outcome.cycles) / frequencyHz;
      const busyJ = between(slowest.energyAt(frequencyHz), fastest.energyAt(frequencyHz));
      return { frequencyHz, timeS, energyJ: busyJ - playback.machine.power.idleW * timeS };
    };
    if (index >= playback.workload.warmupFrames) visit(frequenciesHz.map(costAt));
  });
}

export function offlineProfileOf(playback: Playback, timing: Timing, hardware: Hardware): OfflineProfile {
  return {
    timing,
    warmupFrames: playback.workload.warmupFrames,
    timeIntervals: (plan, instructions) => timeIntervals(playback, timing, plan, instructions),
    eachFrameCosts: (frequenciesHz, visit) => eachFrameCosts(playback, hardware, frequenciesHz, visit),
  };
}
