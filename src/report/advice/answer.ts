/** Which policy to use, and why. */

import { greatest } from 'd3-array';
import { exactPercent, listed, percent } from '../../base/format.js';
import { type Application, applicationOf } from '../../policy/apply/application.js';
import { targetOf } from '../../results/config/replay.js';
import { MEASURES } from '../../results/figures.js';
import type { ResultsView } from '../../results/format.js';
import { type Advice, adviceOf, recommendedIn } from '../../results/recommendation.js';
import { referenceName, type Standing } from '../../results/standings.js';
import { showsSpeed } from '../content/columns.js';
import { mechanismNote } from './mechanism.js';
import { paybackNote } from './payback.js';
import { against, missCount, type Reason, versus, worstMisses } from './phrases.js';
import { absenceNote, applicationNote, defaultNote } from './real-system.js';
import { sensitivityNote } from './sensitivity.js';

export interface Answer {
  readonly headline: string;
  readonly reasons: readonly string[];
  /** How to set the recommended policy, where it is a change that meets the bound. */
  readonly application?: Application;
  /** What a change to the application would gain over it. */
  readonly further?: string;
}

function record(best: Standing, { usual, isRealSystem }: Advice, reference: string): string {
  const rival = isRealSystem && usual !== best ? usual : undefined;
  const isReference = best.pairs.every(([ours, other]) => ours === other);
  const comparisons = [
    ...(rival ? [versus(best, rival, `the default (${rival.policy})`)] : []),
    ...(!isReference && rival?.policy !== reference ? [against(best.relativeEnergy, reference)] : []),
  ];
  const spent =
    comparisons.length > 0 ? `spends ${comparisons.join(', ')}${comparisons.length > 1 ? ',' : ''} and ` : '';
  const theirs = rival ? `; the default misses ${missCount(rival)}` : '';
  return `${best.policy} ${spent}misses ${missCount(best)} of ${best.frames} deadlines${theirs}.`;
}

function tieRule({ tie, usual, contest }: Advice, best: Standing): string | undefined {
  if (!tie || !usual) return undefined;
  const { rival, reversals } = tie;
  const error = contest.samplingError > 0 ? `the sampling error of ${percent(contest.samplingError)}` : 'rounding';
  const doubt =
    reversals.length > 0 ? `does not survive ${listed(reversals.map(({ name }) => name))}` : `is within ${error}`;
  return `${rival.policy} spends ${versus(rival, best)}, but its lead over ${usual.policy} ${doubt}, so those two tie.`;
}

function lateHeadline({ contest, candidates, application }: Advice, best: Standing): string {
  const kind = application ? 'setting' : 'policy';
  const tied = candidates.filter((one) => contest.compareLateness(one, best) === 0).map(({ policy }) => policy);
  const tie = `${tied.length === candidates.length ? 'they all' : listed(tied)} tie on misses, and ${best.policy} spends least`;
  return `No ${kind} meets the deadlines; ${tied.length > 1 ? tie : `${best.policy} is the least late`}`;
}

function headlineAndRule(advice: Advice, best: Standing, fastest?: Standing): [string, string] {
  const { contest, isRealSystem, usual } = advice;
  const bound = exactPercent(contest.maxMissRate);
  if (!recommendedIn(advice)) return [`Only ${best.policy} was tried`, 'Add policies to get a recommendation.'];
  if (!contest.meetsBound(best)) {
    return [
      lateHeadline(advice, best),
      `Each${advice.application ? ' setting' : ''} misses more than ${bound} of them on some workload. Lengthen the deadline, use a faster ${isRealSystem ? 'device' : 'machine'}, or raise --max-miss-rate.`,
    ];
  }
  const use = isRealSystem && best === usual ? `Keep the default, ${best.policy}` : `Use ${best.policy}`;
  const kind = isRealSystem ? 'settings' : 'policies';
  return [
    fastest && fastest !== best ? `${use} for energy, or ${fastest.policy} for speed` : use,
    tieRule(advice, best) ??
      `Of the ${kind} that miss at most ${bound} of the deadlines of each workload, it spends the least.`,
  ];
}

function rivals({ candidates, applications, contest, tie }: Advice, best: Standing, isBrief: boolean): Reason[] {
  if (!contest.meetsBound(best)) return [];
  const [cheapest] = candidates;
  const next = contest.withinBound(candidates).find((other) => contest.leadOf(other, best) <= 0 && other !== best);
  const flawlessIn = (some: readonly Standing[]): Standing | undefined =>
    best.misses > 0 ? some.find(({ misses }) => misses === 0) : undefined;
  const flawless = flawlessIn(candidates);
  const changed = flawless ? undefined : flawlessIn(applications);
  const isWithinError = next && !tie && contest.samplingError > 0 && !contest.isCheaper(best, next);
  return [
    !contest.meetsBound(cheapest) &&
      `${cheapest.policy} spends ${versus(cheapest, best)}, but ${worstMisses(cheapest)}.`,
    isWithinError
      ? `It ties with ${next.policy}, whose ${versus(next, best)} is within the sampling error.`
      : !isBrief && next !== flawless && next && `Next is ${next.policy}, with ${versus(next, best)}.`,
    flawless && `If no deadline may be missed, use ${flawless.policy}, with ${versus(flawless, best)}.`,
    changed &&
      `No setting misses none; ${changed.policy} does, with ${versus(changed, best)} and a change to the application.`,
  ];
}

const sentencesOf = (reasons: readonly Reason[]): string[] => reasons.filter((reason) => typeof reason === 'string');

function withoutCandidates(results: ResultsView, advice: Advice): Answer {
  const real = advice.ranking.filter(({ isIdeal }) => !isIdeal);
  if (real.length === 0) {
    const reason = 'Only oracles and ideal hardware ran, and neither can be built. Add other policies.';
    return { headline: 'Nothing to recommend', reasons: [reason] };
  }
  const target = targetOf(results.config);
  const [only] = real;
  return {
    headline: real.length > 1 ? 'None of these policies can be set today' : `Only ${only.policy} was tried`,
    reasons: sentencesOf([
      real.length > 1 ? applicationNote(advice) : record(only, advice, referenceName(results.runs)),
      real.length === 1 && advice.applications.length === 1 && 'It needs a change to the application.',
      absenceNote(advice, target),
      defaultNote(advice, target),
    ]),
  };
}

/** A brief answer leaves out what the ranking above it shows, and where each of many workloads ran. */
export function answerOf(results: ResultsView, { isBrief = false } = {}): Answer {
  const advice = adviceOf(results);
  const { best, candidates, contest, isRealSystem, usual } = advice;
  if (!best) return withoutCandidates(results, advice);
  const target = targetOf(results.config);
  const reference = referenceName(results.runs);
  const speedupOf = ({ pairs }: Standing): number => MEASURES.speedup(pairs);
  const fastest = showsSpeed(results)
    ? greatest(
        candidates.filter((one) => speedupOf(one) > 0),
        speedupOf,
      )
    : undefined;
  const [headline, rule] = headlineAndRule(advice, best, fastest);
  const { oracleGap } = best;
  const isChoice = recommendedIn(advice) !== undefined;
  const reasons = sentencesOf([
    `${record(best, advice, reference)} ${rule}`,
    isRealSystem && (isChoice || best === usual) && defaultNote(advice, target),
    mechanismNote(best, isBrief),
    sensitivityNote(advice),
    paybackNote(best, contest.meetsBound(best) ? contest.withinBound(candidates) : candidates),
    !isBrief &&
      oracleGap !== undefined &&
      `It spends ${against(1 + oracleGap, 'the oracle')}, which knows each frame in advance and cannot be built.`,
    ...rivals(advice, best, isBrief),
    absenceNote(advice, target),
    fastest && `${fastest.policy} is the fastest: ${percent(speedupOf(fastest))} faster than ${reference}.`,
  ]);
  const isToApply = isRealSystem && isChoice && best !== usual && contest.meetsBound(best);
  const application = isToApply ? applicationOf(best.policy, target) : undefined;
  return { headline, reasons, application, further: applicationNote(advice) };
}
