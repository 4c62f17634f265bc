/** Which policy to use, and why. */

import { greatest } from 'd3-array';
import { listed, percent, withUnit } from '../../base/format.js';
import { MEASURES } from '../../results/figures.js';
import type { ResultsView, RunSummary, RunView } from '../../results/format.js';
import { TOLERATED_MISS_RATE } from '../content/cautions.js';
import { meanPowerOf, milliwatts, showsSpeed } from '../content/columns.js';
import { clusterShareOf } from '../content/device-tables.js';
import { isSound, recommended } from '../content/recommendation.js';
import { meanClockHz, meanOver, rankingOf, referenceName, type Standing } from '../content/standings.js';
import type { Block } from '../document.js';
import { paybackNote } from './payback.js';
import { sensitivityNote } from './sensitivity.js';

const TOLERANCE = percent(TOLERATED_MISS_RATE, 0);
/** A resource counts as a cause of the saving when this much less of it was used. */
const LEAST_NOTABLE_CUT = 0.03;
const MOST_BRIEF_PLACEMENTS = 2;

function against(ratio: number, other?: string): string {
  const text = percent(Math.abs(ratio - 1));
  if (text === percent(0)) return `the same energy${other ? ` as ${other}` : ''}`;
  return `${text} ${ratio < 1 ? 'less' : 'more'} energy${other ? ` than ${other}` : ''}`;
}

function record({ policy, relativeEnergy, misses, frames }: Standing, reference: string): string {
  const missed = `misses ${misses === 0 ? 'none' : misses} of ${frames} deadlines`;
  return `${policy} ${policy === reference ? '' : `spends ${against(relativeEnergy, reference)} and `}${missed}.`;
}

const CAUSES: readonly [
  measure: (summary: RunSummary) => number | undefined,
  say: (ours: number, other: number) => string,
][] = [
  [meanClockHz, (ours, other) => `a clock of ${withUnit(ours, 'Hz')} (not ${withUnit(other, 'Hz')})`],
  [({ meanWindow }) => meanWindow, (ours, other) => `${ours.toFixed(0)} of ${other.toFixed(0)} window entries`],
  [({ meanAlus }) => meanAlus, (ours, other) => `${ours.toFixed(1)} of ${other.toFixed(0)} integer units`],
  [({ meanFpus }) => meanFpus, (ours, other) => `${ours.toFixed(1)} of ${other.toFixed(0)} floating-point units`],
];

function causes({ pairs, relativeEnergy }: Standing): string | false {
  const found = CAUSES.flatMap(([measure, say]) => {
    const [ours, other] = [meanOver(pairs, measure), meanOver(pairs, (_, reference) => measure(reference))];
    return ours < other * (1 - LEAST_NOTABLE_CUT) ? [say(ours, other)] : [];
  });
  return relativeEnergy < 1 && found.length > 0 && `Why: on average it runs with ${listed(found)}.`;
}

/** On a device, the power and each stream's main cluster and clock. */
function placement(best: Standing): string | undefined {
  const powerW = meanPowerOf(best);
  if (powerW === undefined) return undefined;
  const places = best.runs.flatMap(({ workload, summary }) => {
    const { device } = summary;
    if (!device) return [];
    const cluster = greatest(
      Object.keys(device.timeOnClusterS),
      (name: string) => device.timeOnClusterS[name],
    ) as string;
    return `${workload} runs ${percent(clusterShareOf(device, cluster), 0)} of its time on ${cluster}, at a mean of ${withUnit(meanClockHz(summary), 'Hz')}`;
  });
  return `The cores draw ${milliwatts(powerW)}: ${places.join('; ')}.`;
}

function rivals(best: Standing, real: readonly Standing[], isBrief: boolean): (string | false | undefined)[] {
  const versusBest = (other: Standing): string => against(other.relativeEnergy / best.relativeEnergy);
  const [cheapest] = real;
  const worst = greatest(cheapest.runs, ({ summary }) => summary.missRate) as RunView;
  const next = real.find((other) => other !== best && isSound(other));
  const flawless = best.misses > 0 ? real.find(({ misses }) => misses === 0) : undefined;
  return [
    cheapest !== best &&
      `${cheapest.policy} spends ${versusBest(cheapest)}, but misses ${percent(cheapest.worstMissRate)} of the deadlines of ${worst.workload}.`,
    !isBrief && next !== flawless && next && `Next is ${next.policy}, with ${versusBest(next)}.`,
    flawless && `If no deadline may be missed, use ${flawless.policy}, with ${versusBest(flawless)}.`,
  ];
}

function headlineAndRule(best: Standing, real: readonly Standing[], fastest?: Standing): [string, string] {
  if (real.length === 1) return [`Only ${best.policy} was tried`, 'Add policies to get a recommendation.'];
  if (isSound(best)) {
    return [
      fastest && fastest !== best
        ? `Use ${best.policy} for energy, or ${fastest.policy} for speed`
        : `Use ${best.policy}`,
      `Of the policies that miss at most ${TOLERANCE} of the deadlines of each workload, it spends the least.`,
    ];
  }
  const tied = real.filter(({ missRate }) => missRate === best.missRate).map(({ policy }) => policy);
  const tie = `${tied.length === real.length ? 'they all' : listed(tied)} tie on misses, and ${best.policy} spends least`;
  return [
    `No policy meets the deadlines; ${tied.length > 1 ? tie : `${best.policy} misses fewest`}`,
    `Each misses more than ${TOLERANCE} of them on some workload. Lengthen the deadline, or use a faster machine.`,
  ];
}

/** A brief answer leaves out what the ranking above it shows, and where each of many workloads ran. */
export function answerOf(results: ResultsView, { isBrief = false } = {}): Extract<Block, { kind: 'answer' }> {
  const best = recommended(results.runs);
  if (!best) {
    return {
      kind: 'answer',
      headline: 'Nothing to recommend',
      reasons: ['Only oracles and ideal hardware ran, and neither can be built. Add other policies.'],
    };
  }
  const ranking = rankingOf(results.runs);
  const real = ranking.filter(({ isIdeal }) => !isIdeal).map((one) => (one.policy === best.policy ? best : one));
  const reference = referenceName(results.runs);
  const speedupOf = ({ pairs }: Standing): number => MEASURES.speedup(pairs);
  const fastest = showsSpeed(results)
    ? greatest(
        real.filter((one) => speedupOf(one) > 0),
        speedupOf,
      )
    : undefined;
  const [headline, rule] = headlineAndRule(best, real, fastest);
  const { oracleGap } = best;
  const reasons = [
    `${record(best, ranking.length > 1 ? reference : best.policy)} ${rule}`,
    isBrief && best.runs.length > MOST_BRIEF_PLACEMENTS ? causes(best) : (placement(best) ?? causes(best)),
    sensitivityNote(results.runs),
    paybackNote(
      best,
      real.filter((one) => isSound(one) || !isSound(best)),
    ),
    !isBrief &&
      oracleGap !== undefined &&
      `It spends ${against(1 + oracleGap, 'the oracle')}, which knows each frame in advance and cannot be built.`,
    ...rivals(best, real, isBrief),
    fastest && `${fastest.policy} is the fastest: ${percent(speedupOf(fastest))} faster than ${reference}.`,
  ];
  return { kind: 'answer', headline, reasons: reasons.filter((reason) => typeof reason === 'string') };
}
