/** Searches policies' parameters for the least energy within a bound on misses. */

import { InputError, withPlace } from '../../base/errors.js';
import { counted } from '../../base/format.js';
import { applicationOf, applyScriptOf } from '../../policy/apply/application.js';
import { absentPartsOf } from '../../policy/apply/deployment.js';
import { loadUserParts, type UserParts } from '../../policy/user/load.js';
import { checkedMissRate, DEVICE_MISS_RATE } from '../../results/config/miss-bound.js';
import type { Study } from '../../results/config/study.js';
import { partDigests } from '../jobs/gather.js';
import type { Replay } from '../request/resolve-replay.js';
import { inRunContext, type RunContext, type WorkOptions } from '../threads/run-context.js';
import { checksOf, wakeEnergiesOf, warningsOf } from './doubts.js';
import { type PolicyTuning, type Trial, TUNE_VERSION, type Tuned } from './format.js';
import { Ranges } from './ranges.js';
import { bestOf, compareTrials, hasHeld, verdictOf } from './score.js';
import { search } from './search.js';
import { type Point, requireSomethingToSearch, Space } from './space.js';
import { replaySubject, type Subject, studySubject } from './subjects.js';
import { type Judge, judgeOf } from './trials.js';

const DEFAULT_TRIALS = 1000;
const DEFAULT_COSTLY_TRIALS = 40;
const MOST_TRIALS = 100_000;
/** Settings up to this far beyond the bound may be bred from, though they cannot win. */
const MOST_LENIENT_MISS_RATE = 0.04;

export interface TuneOptions extends WorkOptions {
  /** The share of each workload's frames that may miss; 0.01 by default. */
  readonly maxMissRate?: number;
  /** The share of each workload's frames, at its end, that the search does not see; 0.5 by default. */
  readonly heldOutShare?: number;
  /** For each policy: 1,000 by default, or 40 where each trial simulates the core. */
  readonly trials?: number;
  readonly seed?: number;
  /** Each is `part:key=LOW..HIGH` or `part:key=A,B,C`. */
  readonly ranges?: readonly string[];
  /** Leaves out the settings of Linux that a policy does not name. */
  readonly ownParameters?: boolean;
  /** Whether a setting must meet the bound with a margin. By default it must, if any frames are held out. */
  readonly margin?: boolean;
  /** Is called after each batch of trials. */
  readonly onTrials?: (progress: TrialProgress) => void;
}

export interface TrialProgress {
  readonly policy: string;
  readonly done: number;
  readonly planned: number;
  readonly best: Trial;
}

interface Goal {
  readonly maxMissRate: number;
  readonly trials: number;
  readonly seed: number;
}

function requireSound(maxMissRate: number, heldOutShare: number, seed: number, trials = 1): void {
  checkedMissRate(maxMissRate);
  const faults = [
    !(heldOutShare >= 0 && heldOutShare < 1) && '--held-out must be from 0% up to but not including 100%',
    !(Number.isSafeInteger(seed) && seed >= 0) && '--seed must be a whole number of 0 or more',
    !(Number.isInteger(trials) && trials >= 1 && trials <= MOST_TRIALS) &&
      `--trials must be a whole number from 1 to ${counted(MOST_TRIALS)}`,
  ];
  const fault = faults.find((one) => one !== false);
  if (fault) throw new InputError(fault);
}

/** A part that hangs would take its whole time limit in each trial, so it ends the search. */
const isHang = ({ message }: Error): boolean => message.includes('FRAMEWATT_PART_TIMEOUT_S');

async function tunePolicy(
  space: Space,
  judge: Judge,
  { maxMissRate, trials, seed }: Goal,
  onTrials: (progress: TrialProgress) => void,
): Promise<PolicyTuning> {
  const { policy, dimensions, leftOut } = space;
  const planned = Math.min(
    trials,
    dimensions.reduce((product, { values }) => product * values.length, 1),
  );
  const compare = (a: Trial, b: Trial, leniency = 0): number =>
    compareTrials(a, b, maxMissRate, leniency * MOST_LENIENT_MISS_RATE);
  const refusals: Error[] = [];
  let [done, leader]: [number, Trial | undefined] = [0, undefined];
  const evaluate = async (points: readonly Point[]): Promise<(Trial | undefined)[]> => {
    const policies = points.map((point) => space.policyAt(point));
    const outcomes = (await judge.trialsOf(policies, leader)).map((trial, index) => {
      if (!(trial instanceof Error)) return trial;
      if (policies[index] === policy || isHang(trial)) throw trial;
      refusals.push(trial);
      return undefined;
    });
    for (const trial of outcomes.filter((one) => one !== undefined)) {
      done++;
      if (!leader || compare(trial, leader) < 0) leader = trial;
    }
    onTrials({ policy, done, planned, best: leader as Trial });
    return outcomes;
  };
  const { tried, best: found, isExhaustive } = await search({ dimensions, evaluate, compare }, trials, seed);
  const defaults = tried[0].outcome;
  const best = bestOf(found.outcome, defaults, maxMissRate) === defaults ? tried[0] : found;
  return {
    policy,
    verdict: verdictOf(best.outcome, defaults, maxMissRate),
    best: best.outcome,
    defaults,
    parameters: dimensions.map(({ part, parameter, values, defaultIndex }, axis) => ({
      part,
      parameter,
      default: values[defaultIndex],
      best: values[best.point[axis]],
      values,
    })),
    leftOut: leftOut.length > 0 ? leftOut : undefined,
    trialCount: tried.length,
    isExhaustive,
    refused: refusals.length > 0 ? { count: refusals.length, firstReason: portable(refusals[0]) } : undefined,
    trials: tried.map(({ outcome }) => outcome),
  };
}

/** A fault in a user's part goes on to a stack, whose paths are this machine's. */
const portable = ({ message }: Error): string => message.split('\n')[0];

/** The parts have loaded on a watched thread by now, so reading their parameters on this one cannot hang. */
async function userPartsOf(policy: string, { partSources }: Subject): Promise<UserParts> {
  return (await loadUserParts(policy, partSources)).parts;
}

async function tuneSubject(
  subject: Subject,
  policies: readonly string[],
  options: TuneOptions & Required<Pick<TuneOptions, 'maxMissRate' | 'heldOutShare' | 'seed'>>,
  context: RunContext,
): Promise<Tuned> {
  const { maxMissRate, heldOutShare, seed, ownParameters } = options;
  const { trials = subject.isCostly ? DEFAULT_COSTLY_TRIALS : DEFAULT_TRIALS } = options;
  const { margin = heldOutShare > 0 } = options;
  const { target } = subject;
  const ranges = new Ranges(options.ranges);
  const spaces: Space[] = [];
  for (const policy of policies) {
    const userParts = await userPartsOf(policy, subject);
    spaces.push(withPlace(`in "${policy}"`, () => new Space(policy, { target, userParts, ranges, ownParameters })));
  }
  ranges.requireAllUsed();
  requireSomethingToSearch(spaces);

  const judge = await judgeOf(subject, policies[0], { maxMissRate, heldOutShare, margin });
  const tunings: PolicyTuning[] = [];
  for (const space of spaces) {
    const onTrials = (progress: TrialProgress): void => {
      // An interrupted trial looks like a refused one, so the search has to be stopped here.
      context.signal.throwIfAborted();
      context.onProgress({
        stage: 'running policies',
        fraction: (tunings.length + progress.done / progress.planned) / spaces.length,
      });
      options.onTrials?.(progress);
    };
    tunings.push(await tunePolicy(space, judge, { maxMissRate, trials, seed }, onTrials));
  }
  const isAbsent = ({ best }: PolicyTuning): boolean => absentPartsOf(best.policy, target).length > 0;
  // Defaults that stand have met the bound on all the frames, which takes the place of a margin.
  const entryOf = ({ verdict, best }: PolicyTuning): Trial =>
    verdict === 'defaults-are-best' ? { ...best, margin: undefined } : best;
  tunings.sort(
    (a, b) => Number(isAbsent(a)) - Number(isAbsent(b)) || compareTrials(entryOf(a), entryOf(b), maxMissRate),
  );

  const [{ verdict, best, defaults }] = tunings;
  const results = await subject.resultsOf(best.policy);
  const { modelVersion, config, workloads } = results;
  const userParts = await userPartsOf(best.policy, subject);
  const isToApply = hasHeld(tunings[0]) && !isAbsent(tunings[0]);
  const defaultResults = best === defaults ? results : await subject.resultsOf(defaults.policy);
  const tuning = {
    tuneVersion: TUNE_VERSION,
    modelVersion,
    verdict,
    best,
    defaults,
    apply: isToApply ? applicationOf(best.policy, target, userParts) : undefined,
    warnings: warningsOf(results, tunings, target, userParts),
    wakeEnergyJ: wakeEnergiesOf(results, defaultResults),
    checks: verdict === 'holds' ? await checksOf(subject, best.policy, defaults.policy) : undefined,
    moreWork: judge.moreWork,
    maxMissRate,
    heldOutShare,
    seed,
    config: { ...config, policies },
    parts: partDigests(subject.partSources),
    workloads,
    policies: tunings,
  };
  return {
    tuning,
    results,
    defaultResults,
    applyScript: tuning.apply && applyScriptOf(best.policy, target, userParts),
  };
}

/** Tunes each policy of a resolved study or replay. The same request and seed give the same result on any machine. */
export async function tune(request: Study | Replay, options: TuneOptions = {}): Promise<Tuned> {
  const { policies, maxMissRate: asked = DEVICE_MISS_RATE } = 'config' in request ? request.config : request;
  const { maxMissRate = asked, heldOutShare = 0.5, seed = 1 } = options;
  requireSound(maxMissRate, heldOutShare, seed, options.trials);
  return inRunContext(options, async (context) => {
    const subject = await ('config' in request ? replaySubject(request, context) : studySubject(request, context));
    return tuneSubject(subject, policies, { ...options, maxMissRate, heldOutShare, seed }, context);
  });
}
