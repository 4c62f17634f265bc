import type { Resources } from '../machine/resources.js';
import type { Cost } from '../policy/efficient-costs.js';
import type { FramePlan, IntervalSample, Survey } from '../policy/part.js';
import { type Playback, recordFrames, streamFrames } from './play-frames.js';
import { type Hardware, Processor } from './processor.js';
import type { Timing } from './timeline.js';

/** Runs the whole workload under one plan, and returns each interval's time. The last is what was left over. */
async function timeIntervals(playback: Playback, plan: FramePlan, instructions: number): Promise<number[]> {
  const timesS: number[] = [];
  const afterInterval = ({ timeS }: IntervalSample): FramePlan => {
    timesS.push(timeS);
    return plan;
  };
  const hardware = { intervals: { instructions, afterInterval }, issueLogic: playback.issueLogic };
  const processor = new Processor(playback.machine, hardware, playback.workload.periodS);
  await streamFrames(playback, () => processor.stream(plan, undefined, () => {}));
  return [...timesS, timesS.reduce((leftS, timeS) => leftS - timeS, processor.runningS)];
}

/** Memory's share of the cycles grows in step with the clock, so the slowest and fastest runs give all between. */
function eachFrameCosts(
  playback: Playback,
  hardware: Hardware,
  frequenciesHz: readonly number[],
  visit: (costs: Cost[]) => void,
): Promise<void> {
  // With no span, the energies have no idling in them.
  const processor = new Processor(playback.machine, hardware, 0);
  const [leastHz, mostHz] = [frequenciesHz[0], frequenciesHz[frequenciesHz.length - 1]];
  let carriedOver: Resources | undefined;
  return recordFrames(playback, (frame) => {
    const execute = processor.executor(frame, carriedOver);
    const [slowest, fastest] = [execute({ frequencyHz: leastHz }), execute({ frequencyHz: mostHz })];
    carriedOver = slowest.leftOn;
    const costAt = (frequencyHz: number): Cost => {
      const share = (frequencyHz - leastHz) / (mostHz - leastHz || 1);
      const between = (slow: number, fast: number): number => slow + share * (fast - slow);
      const timeS = between(slowest.outcome.cycles, fastest.outcome.cycles) / frequencyHz;
      const busyJ = between(slowest.energyAt(frequencyHz), fastest.energyAt(frequencyHz));
      return { frequencyHz, timeS, energyJ: busyJ - playback.machine.power.idleW * timeS };
    };
    visit(frequenciesHz.map(costAt));
  });
}

export function surveyOf(playback: Playback, timing: Timing, hardware: Hardware): Survey {
  return {
    timing,
    timeIntervals: (plan, instructions) => timeIntervals(playback, plan, instructions),
    eachFrameCosts: (frequenciesHz, visit) => eachFrameCosts(playback, hardware, frequenciesHz, visit),
  };
}
