/** What the search left out, and what a reader should doubt in its result. */

import { group, max } from 'd3-array';
import { exactPercent, listed, percent, plural, withUnit } from '../../base/format.js';
import { defaultPolicyOf, isDefaultPolicy, systemOf } from '../../policy/apply/deployment.js';
import { targetOf } from '../../results/config/replay.js';
import type { Check, LeftOut, PolicyTuning, Score, Tuned, Tuning } from '../../study/tune/format.js';
import { gainOf, hasMargin, LEAST_KEPT_SHARE, meetsBound } from '../../study/tune/score.js';
import { cautionsOf } from '../content/cautions.js';
import { placementCautions } from '../content/placement-notes.js';
import { wakingCautions } from '../content/waking.js';

/** More values than this are given as a range. */
const MOST_LISTED_VALUES = 3;
/** The margin's cost is mentioned from this share of the energy on. */
const NOTABLE_MARGIN_COST = 0.1;

function nameOf({ part, parameter, values }: LeftOut): string {
  const name = parameter ? `${part}:${parameter}` : part;
  if (!values) return name;
  return `${name}=${values.length > MOST_LISTED_VALUES ? `${values[0]}..${values.at(-1)}` : values.join(',')}`;
}

/** One note for each reason, however many policies and clusters it touches. */
export function leftOutNotes({ policies }: Tuning): string[] {
  const byReason = group(
    policies.flatMap(({ leftOut = [] }) => leftOut),
    ({ reason }) => reason,
  );
  return [...byReason].map(
    ([reason, all]) => `Not searched: ${listed([...new Set(all.map(nameOf))])}, since ${reason}.`,
  );
}

export function wakingNotes({ wakeEnergyJ, best, defaults }: Tuning): string[] {
  if (!wakeEnergyJ) return [];
  const shareOf = (wakeJ: number, { energyJ }: Score): string =>
    `${withUnit(wakeJ, 'J')} (${percent(wakeJ / energyJ, 0)})`;
  const theirs =
    best.policy === defaults.policy ? '' : `, and ${shareOf(wakeEnergyJ.defaults, defaults)} of the defaults'`;
  return [
    `Over all the frames, waking cores takes ${shareOf(wakeEnergyJ.best, best)} of the setting's energy${theirs}.`,
  ];
}

export function refusalNotes({ policy, refused }: PolicyTuning): string[] {
  if (!refused) return [];
  return [
    `${plural(refused.count, 'setting')} of ${policy} could not run, and are no trials. The first: ${refused.firstReason}`,
  ];
}

/** With so few frames, the bound is in effect one of no misses, and says little of frames to come. */
function shortnessCautions({ best: { searched, heldOut }, maxMissRate }: Tuning): string[] {
  const frames = Math.min(searched.frames, heldOut?.frames ?? searched.frames);
  if (maxMissRate === 0 || frames * maxMissRate >= 1) return [];
  return [
    `In ${plural(frames, 'frame')}, one miss is already over ${exactPercent(maxMissRate)}, so the bound allows none. Give more frames.`,
  ];
}

function marginCautions({ best, verdict, maxMissRate }: Tuning): string[] {
  if (!best.margin || verdict === 'defaults-are-best' || hasMargin(best, maxMissRate)) return [];
  const { missRateBound, stressMissRate } = best.margin;
  const stress = stressMissRate ? `, and it misses ${percent(stressMissRate, 2)} of the stress run` : '';
  return [
    `No setting had the whole margin, so the safest was chosen, whatever it costs. Its miss rate may be as high as ${percent(missRateBound, 2)}${stress}.`,
  ];
}

function marginCostNotes({ best, policies: [{ trials = [] }], maxMissRate }: Tuning): string[] {
  const within = trials.filter(({ searched }) => meetsBound(searched, maxMissRate));
  const saving = max(within, ({ searched }) => gainOf(searched, best.searched)) ?? 0;
  if (!best.margin || saving < NOTABLE_MARGIN_COST) return [];
  return [
    `The margin has a price: on the searched frames, a setting without it met the bound with ${percent(saving, 0)} less energy. If you can bear more misses, raise --max-miss-rate.`,
  ];
}

function checkCautions({ checks = [], best, defaults, maxMissRate }: Tuning): string[] {
  const gain = 1 - best.energyJ / defaults.energyJ;
  const doubtOf = ({ name, energyJ, worstMissRate, defaultsEnergyJ, defaultsWorstMissRate }: Check): string[] => {
    if (worstMissRate > maxMissRate)
      return [
        `With ${name} the setting breaks the bound: it misses ${percent(worstMissRate, 2)} of all the frames, and the defaults ${percent(defaultsWorstMissRate, 2)}.`,
      ];
    const left = 1 - energyJ / defaultsEnergyJ;
    const change = `${percent(Math.abs(left))} ${left < 0 ? 'more' : 'less'}`;
    return gain > 0 && left <= LEAST_KEPT_SHARE * gain && defaultsWorstMissRate <= maxMissRate
      ? [`With ${name} the gain is gone: the setting takes ${change} energy than the defaults.`]
      : [];
  };
  return checks.flatMap(doubtOf);
}

function dropCautions({ best, defaults }: Tuning): string[] {
  const drops = [best, defaults].filter(({ unfinishedJ }) => unfinishedJ);
  return drops.length > 0
    ? ['A dropped frame is no saving, so these energies include what finishing each would have cost.']
    : [];
}

/** Where the defaults are the system's own: how the real default differs from them, and whether it misplaces the work. */
function systemDefaultCautions({ results, defaultResults = results }: Tuned): string[] {
  const target = targetOf(results.config);
  if (!defaultResults.runs.some(({ policy }) => isDefaultPolicy(policy, target))) return [];
  const { defaultNote } = systemOf(target);
  const said = placementCautions(results);
  return [
    ...(defaultNote ? [`The system's default is taken to be ${defaultPolicyOf(target)}. ${defaultNote}`] : []),
    ...placementCautions(defaultResults).filter((text) => !said.includes(text)),
  ];
}

export function cautionsIn(tuned: Tuned): string[] {
  const { tuning, results, defaultResults } = tuned;
  // A gain that comes from cheaper wake-ups is in doubt too, even if waking does not dominate the best setting.
  const wakingOfDefaults = wakingCautions(results.runs).length > 0 ? [] : wakingCautions(defaultResults?.runs ?? []);
  return [
    ...results.workloads.flatMap(({ name, track, reading }) => (track === undefined ? [] : `${name}: ${reading}`)),
    ...cautionsOf(results),
    ...wakingOfDefaults,
    ...systemDefaultCautions(tuned),
    ...(tuning.warnings ?? []),
    ...shortnessCautions(tuning),
    ...dropCautions(tuning),
    ...marginCautions(tuning),
    ...marginCostNotes(tuning),
    ...checkCautions(tuning),
  ];
}
