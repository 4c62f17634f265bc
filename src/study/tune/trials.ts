/** Runs settings, and finds how much margin each has. */

import { max, sum } from 'd3-array';
import { isDevice } from '../../machine/target.js';
import { pin } from '../../policy/device/settings.js';
import { unfinishedRatioOf } from '../../results/dropped-work.js';
import type { ResultsView } from '../../results/format.js';
import type { Margin, Trial } from './format.js';
import { countedRateBoundOf, moreWorkFor } from './margin.js';
import { compareTrials, meetsBound, type Played, type Split, splitOf, trialOf, worstMissRateBoundOf } from './score.js';
import type { Stress } from './stress.js';
import type { Subject } from './subjects.js';

export interface Judge {
  /** By workload, the share that the stress run adds to each frame's work. */
  readonly moreWork?: readonly number[];
  /** Gives an error in the place of a policy that cannot run. `leader` is the best trial so far. */
  trialsOf(policies: readonly string[], leader?: Trial): Promise<(Trial | Error)[]>;
}

interface Terms {
  readonly maxMissRate: number;
  readonly heldOutShare: number;
  readonly margin: boolean;
}

/** Cycles differ between clusters, so on a device they are counted on one. */
async function stressesOf(subject: Subject, usual: ResultsView, splits: readonly Split[]): Promise<Stress[]> {
  const { runs } = isDevice(subject.target) ? await subject.resultsOf(pin.name) : usual;
  return runs.map(({ frames }, at) => {
    const searchedFrames = splits[at].searched;
    const work = frames.slice(0, searchedFrames).map((frame) => frame.cycles * (1 + unfinishedRatioOf(frame)));
    return { searchedFrames, moreWork: moreWorkFor(work) };
  });
}

function withStress(trial: Trial, played: Played): Trial {
  const counts = played.map((frames) => [sum(frames, ({ missed }) => Number(missed)), sum(frames, () => 1)]);
  const stressMissRate = max(counts, ([misses, frames]) => misses / frames);
  const stressMissRateBound = max(counts, ([misses, frames]) => countedRateBoundOf(misses, frames));
  return { ...trial, margin: { ...(trial.margin as Margin), stressMissRate, stressMissRateBound } };
}

/** `policy` is any that can run. Its run prepares the inputs, and gives the frames and their deadlines. */
export async function judgeOf(subject: Subject, policy: string, terms: Terms): Promise<Judge> {
  const { maxMissRate, heldOutShare, margin } = terms;
  const usual = await subject.resultsOf(policy);
  const splits = usual.workloads.map((workload) => splitOf(workload, heldOutShare));
  const stresses = margin && subject.stressed ? await stressesOf(subject, usual, splits) : undefined;
  const playStressed = stresses && subject.stressed?.(stresses, usual);

  const judged = (tried: string, played: Played): Trial => {
    const trial = trialOf(tried, played, splits);
    if (!margin || !meetsBound(trial.searched, maxMissRate)) return trial;
    return { ...trial, margin: { missRateBound: worstMissRateBoundOf(played, splits, maxMissRate) } };
  };
  const trialsOf: Judge['trialsOf'] = async (policies, leader) => {
    const trials = (await subject.play(policies)).map((played, at) =>
      played instanceof Error ? played : judged(policies[at], played),
    );
    // The stress run can only lower a trial's rank, so one that is behind already is spared it.
    const contenders = trials.filter(
      (trial): trial is Trial =>
        !(trial instanceof Error) &&
        trial.margin !== undefined &&
        (!leader || compareTrials(trial, leader, maxMissRate) <= 0),
    );
    if (!playStressed || contenders.length === 0) return trials;
    for (const [at, played] of (await playStressed(contenders.map((trial) => trial.policy))).entries())
      trials[trials.indexOf(contenders[at])] = played instanceof Error ? played : withStress(contenders[at], played);
    return trials;
  };
  return { moreWork: stresses?.map(({ moreWork }) => moreWork), trialsOf };
}
