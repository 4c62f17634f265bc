import type { FrameTiming } from '../core/pipeline.js';
import { type ByUnit, byUnit } from '../energy/model.js';
import type { Resources } from '../machine/resources.js';
import type { Foresight } from '../policy/part.js';
import { Policy } from '../policy/policy.js';
import { type Playback, playFrames } from './play-frames.js';
import { Processor } from './processor.js';
import { runProfiles } from './profile.js';
import type { MeasuredFrame, ProfilingCost } from './results.js';

export interface RunRequest extends Playback {
  readonly policy: string;
  readonly deadlineS: number;
}

/** One policy on one workload, before its frames are held against the deadline. */
export interface SimulatedRun {
  readonly frames: readonly MeasuredFrame[];
  readonly energyByUnitJ: ByUnit;
  readonly profiling?: ProfilingCost;
}

function meanPowered({ activity, cycles }: FrameTiming, resource: keyof Resources): number {
  return activity.reduce((sum, part) => sum + part.powered[resource] * part.cycles, 0) / cycles;
}

export async function simulateRun(request: RunRequest, onFrameDone: (frames: number) => void): Promise<SimulatedRun> {
  const { workload, machine, deadlineS } = request;
  const policy = new Policy(request.policy, machine);
  const processor = new Processor(machine, policy.controllers, workload.periodS);
  const { profileRequests } = policy;
  const profiling = profileRequests.length > 0 ? await runProfiles(request, processor, profileRequests) : undefined;

  const frames: MeasuredFrame[] = [];
  let totalByUnitJ = byUnit(() => 0);
  let carriedOver: Resources | undefined;
  await playFrames(request, (frame, index) => {
    const info = { index, type: workload.frames[index].type, deadlineS };
    const execute = processor.executor(frame, carriedOver);
    const foresight: Foresight = (plan) => {
      const { outcome, energyAt } = execute(plan);
      return { ...outcome, energyAt };
    };
    const { outcome, timing, energyByUnitJ } = execute(policy.plan(info, foresight));
    policy.learn(info, outcome);

    carriedOver = timing.leftOn;
    totalByUnitJ = byUnit((unit) => totalByUnitJ[unit] + energyByUnitJ[unit]);
    const { instructions, cycles, timeS, energyJ, frequencyHz, configuration } = outcome;
    frames.push({
      type: info.type,
      instructions,
      cycles,
      timeS,
      energyJ,
      frequencyHz,
      configuration,
      meanWindow: meanPowered(timing, 'windowEntries'),
      meanAlus: meanPowered(timing, 'alus'),
      meanFpus: meanPowered(timing, 'fpus'),
    });
    onFrameDone(frames.length);
  });
  return { frames, energyByUnitJ: totalByUnitJ, profiling };
}
