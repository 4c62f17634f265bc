/** Which policy to use. On a real system that is one which can be set today, and the default unless another is clearly better. */

import { isSimulated } from '../machine/target.js';
import { type Deployment, deploymentOf, isDefaultPolicy } from '../policy/apply/deployment.js';
import { targetOf } from './config/replay.js';
import { Contest, type Scenario } from './contest.js';
import type { ResultsView } from './format.js';
import type { Recommendation } from './recommendation-format.js';
import { basePolicyOf, rankingOf, type Standing } from './standings.js';

/** A cheaper policy that meets the bound, and was passed over. */
export interface Tie {
  readonly rival: Standing;
  /** The scenarios that its lead does not survive. There are none if the lead is within the run's own error. */
  readonly reversals: readonly Scenario[];
}

export interface Choice {
  readonly best: Standing;
  readonly tie?: Tie;
}

export interface Advice extends Partial<Choice> {
  readonly contest: Contest;
  /** Whether the target is a device or a table, where only a setting of the system can be used today. */
  readonly isRealSystem: boolean;
  /** Every policy, with the least energy first. */
  readonly ranking: readonly Standing[];
  /** The policies that could be recommended. On a simulated machine those are all that can be built. */
  readonly candidates: readonly Standing[];
  /** What runs if nothing is set, if it was among the policies. On a simulated machine it is the baseline. */
  readonly usual?: Standing;
  /** The policies that need a change to the application. */
  readonly applications: readonly Standing[];
  /** The best of those, if it meets the bound and is clearly better than `best`. */
  readonly application?: Standing;
  deploymentOf(policy: string): Deployment;
}

/** The cheapest challenger that meets the bound and clearly beats the incumbent, or else the incumbent. */
function challenge(contest: Contest, challengers: readonly Standing[], incumbent?: Standing): Choice | undefined {
  const sound = contest.withinBound(challengers.filter((one) => one !== incumbent));
  if (!incumbent || !contest.meetsBound(incumbent)) return sound[0] && { best: sound[0] };
  const reversalsOf = (one: Standing): Scenario[] => contest.reversalsOf(one, incumbent);
  const best = sound.find((one) => contest.isCheaper(one, incumbent) && reversalsOf(one).length === 0) ?? incumbent;
  const [rival] = sound;
  if (!rival || contest.leadOf(rival, best) <= 0) return { best };
  return { best, tie: { rival, reversals: contest.isCheaper(rival, incumbent) ? reversalsOf(rival) : [] } };
}

/** With nothing inside the bound, the default stays only if nothing is less late. */
function leastLate(contest: Contest, candidates: readonly Standing[], usual?: Standing): Choice | undefined {
  const best = contest.leastLate(candidates);
  const isAsGood = best && usual && contest.compareLateness(best, usual) === 0 && !contest.isCheaper(best, usual);
  return best && { best: isAsGood ? usual : best };
}

export function adviceOf(results: Pick<ResultsView, 'config' | 'runs'>): Advice {
  const target = targetOf(results.config);
  const isRealSystem = !isSimulated(target);
  const contest = new Contest(results);
  const ranking = rankingOf(results.runs);
  const deploymentHere = (policy: string): Deployment => {
    const deployment = deploymentOf(policy, target);
    return isRealSystem || deployment === 'ideal' ? deployment : 'setting';
  };
  const all = (deployment: Deployment): Standing[] =>
    ranking.filter(({ policy }) => deploymentHere(policy) === deployment);
  const [candidates, applications] = [all('setting'), all('application')];
  const base = basePolicyOf(results.runs);
  const usual = candidates.find(({ policy }) => (isRealSystem ? isDefaultPolicy(policy, target) : policy === base));
  const choice = challenge(contest, candidates, usual) ?? leastLate(contest, candidates, usual);
  const changed = challenge(contest, applications, choice?.best)?.best;
  return {
    ...choice,
    contest,
    isRealSystem,
    ranking,
    candidates,
    usual,
    applications,
    application: changed === choice?.best ? undefined : changed,
    deploymentOf: deploymentHere,
  };
}

/** A single policy is no choice, so none is recommended. */
export function recommendedIn({ best, ranking }: Advice): Standing | undefined {
  return ranking.filter(({ isIdeal }) => !isIdeal).length > 1 ? best : undefined;
}

function recommendationOf(results: ResultsView): Recommendation | undefined {
  const advice = adviceOf(results);
  const { contest, usual, tie, application } = advice;
  const best = recommendedIn(advice);
  return (
    best && {
      policy: best.policy,
      maxMissRate: contest.maxMissRate,
      meetsBound: contest.meetsBound(best),
      defaultPolicy: usual?.policy,
      savingOverDefault: usual && (best === usual ? 0 : 1 - best.relativeEnergy / usual.relativeEnergy),
      tiesWith: tie?.rival.policy,
      applicationPolicy: application?.policy,
    }
  );
}

export function withRecommendation<Whole extends ResultsView>(results: Whole): Whole {
  return { ...results, recommendation: recommendationOf(results) };
}
