import type { ProfileRequest } from '../../policy/part.js';
import type { WorkloadFrame } from '../../workload/workload.js';
import { runTrial } from '../frame-run.js';
import type { Playback } from './play-frames.js';
import type { Processor } from './processor.js';
import { repeatableFrames } from './repeatable-frames.js';

/** The second frame of each type, since the first meets cold caches; or the first, if it is the only one. */
export function framesToProfile(frames: readonly WorkloadFrame[]): number[] {
  const types = frames.map(({ type }) => type);
  return [...new Set(types)].map((type) => {
    const first = types.indexOf(type);
    return Math.max(first, types.indexOf(type, first + 1));
  });
}

export interface Profiles {
  readonly cost: { readonly frames: number; readonly timeS: number; readonly energyJ: number };
  /** Hands over the profiles that were held back until this frame had run. */
  afterFrame(index: number): void;
}

/**
 * Profiles frames in a separate pass over the start of the clip, with the policy's controllers on. Runs that share a
 * guest and have the same `hardwareKey` simulate each profile once.
 */
export async function runProfiles(
  playback: Playback,
  processor: Processor,
  requests: readonly ProfileRequest[],
  periodS: number,
  hardwareKey?: string,
): Promise<Profiles> {
  const { frames } = playback.workload;
  const cost = { frames: 0, timeS: 0, energyJ: 0 };
  const start = { clock: processor.clock, spanS: periodS };
  const usual = framesToProfile(frames);
  const heldBack: { index: number; deliver(): void }[] = [];
  const known = hardwareKey === undefined ? undefined : playback.shared?.profiles;
  await repeatableFrames(
    playback,
    processor,
    (starter, index) => {
      const work = { start: starter() };
      for (const { configurations, frequencyHz, isOfThePast, receive } of requests) {
        if (!isOfThePast && !usual.includes(index)) continue;
        const key = JSON.stringify([hardwareKey, index, configurations, frequencyHz, periodS]);
        const outcomes =
          known?.get(key) ??
          configurations.map((configuration) => runTrial(work, { configuration, frequencyHz }, start));
        known?.set(key, outcomes);
        const deliver = (): void => receive(frames[index].type, outcomes);
        if (isOfThePast) heldBack.push({ index, deliver });
        else deliver();
        for (const { timeS, busyPowerW } of outcomes) {
          cost.frames++;
          cost.timeS += timeS;
          cost.energyJ += busyPowerW * timeS;
        }
      }
    },
    requests.some(({ isOfThePast }) => isOfThePast) ? [0, ...usual] : usual,
  );
  return {
    cost,
    afterFrame(index): void {
      for (const profile of heldBack) if (profile.index === index) profile.deliver();
    },
  };
}
