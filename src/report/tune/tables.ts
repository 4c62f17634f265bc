import { counted, percent, signedPercent, withUnit } from '../../base/format.js';
import { energyWithDroppedWorkJ } from '../../results/dropped-work.js';
import type { PolicyTuning, Score, SearchedParameter, Trial, Tuning } from '../../study/tune/format.js';
import { compareTrials, gainOf } from '../../study/tune/score.js';
import { type Column, ifKnown, numberColumn, type Table, tabulate, textColumn } from '../table.js';
import { shortLabelOf } from './wording.js';

const LEADING_TRIALS = 10;
/** More values than this are given as a range. */
const MOST_LISTED_VALUES = 5;

const joules = (energyJ: number): string => withUnit(energyJ, 'J');
const rate = (share: number): string => percent(share, 2);

function scoreColumns<Item>(trialOf: (item: Item) => Trial): Column<Item>[] {
  const pair = (name: string, scoreOf: (item: Item) => Score | undefined): Column<Item>[] => [
    numberColumn([`${name} energy`, ''], (item) => ifKnown(scoreOf(item), energyWithDroppedWorkJ), joules),
    numberColumn([`${name} misses`, ''], (item) => scoreOf(item)?.worstMissRate, rate),
  ];
  return [...pair('Searched', (item) => trialOf(item).searched), ...pair('Held-out', (item) => trialOf(item).heldOut)];
}

const worstNote = ({ workloads }: Tuning): string[] =>
  workloads.length > 1 ? ['Misses are those of the workload that misses most.'] : [];

export function comparisonTable(tuning: Tuning): Table {
  const { policies } = tuning;
  const rows = policies.flatMap(({ policy, verdict, best, defaults }) =>
    (['searched', 'heldOut'] as const).flatMap((frames) => {
      const [tuned, usual] = [best[frames], defaults[frames]];
      return tuned && usual ? [{ policy, verdict, frames, tuned, usual }] : [];
    }),
  );
  return tabulate(
    `${shortLabelOf(tuning)} against the defaults`,
    ['Energy and missed deadlines.', ...worstNote(tuning)],
    rows,
    [
      textColumn('Policy', ({ policy }) => (policies.length > 1 ? policy : undefined)),
      textColumn('Frames', ({ frames }) => (frames === 'searched' ? 'searched' : 'held out')),
      numberColumn(['Defaults', ''], ({ usual }) => energyWithDroppedWorkJ(usual), joules),
      numberColumn(['Missed', ''], ({ usual }) => usual.worstMissRate, rate),
      numberColumn([shortLabelOf(tuning), ''], ({ tuned }) => energyWithDroppedWorkJ(tuned), joules),
      numberColumn(['Missed', ''], ({ tuned }) => tuned.worstMissRate, rate),
      numberColumn(
        ['Change', ''],
        ({ verdict, tuned, usual }) => (verdict === 'bound-not-met' ? undefined : -gainOf(tuned, usual)),
        signedPercent,
      ),
    ],
  );
}

function describeValues({ values }: SearchedParameter): string {
  if (values.length <= MOST_LISTED_VALUES) return values.map(shown).join(', ');
  // A 0 at the top of a range stands for no limit.
  const last = values.findLast((value) => value !== '0');
  return `${counted(values.length)}, from ${values[0]} to ${last}`;
}

function shown(value: string): string {
  return value || 'unset';
}

export function parameterTable({ policy, parameters }: PolicyTuning): Table {
  return tabulate(`Parameters of ${policy}`, ['Those that were searched. A blank keeps its default.'], parameters, [
    textColumn('Parameter', ({ part, parameter }) => `${part}:${parameter}`),
    textColumn('Default', (one) => shown(one.default)),
    textColumn('Tuned', (one) => (one.best === one.default ? '' : one.best)),
    textColumn('Values', describeValues),
  ]);
}

export function leadingTable(tuning: Tuning, { policy, best, trials = [] }: PolicyTuning): Table {
  // A trial that was spared the stress run has not shown that it has the margin.
  const isSpared = ({ margin }: Trial): boolean =>
    Boolean(tuning.moreWork && margin && margin.stressMissRate === undefined);
  const others = trials
    .filter((trial) => trial.policy !== best.policy && !isSpared(trial))
    .sort((a, b) => compareTrials(a, b, tuning.maxMissRate));
  // Settings that differ only where it has no effect would fill the table.
  const distinct = [best, ...others].filter(
    (trial, at, all) => at === 0 || compareTrials(trial, all[at - 1], tuning.maxMissRate) !== 0,
  );
  return tabulate(
    `The best settings of ${policy}`,
    [`Ranked on the searched frames${best.margin ? ', by margin and then by energy' : ''}.`, ...worstNote(tuning)],
    distinct.slice(0, LEADING_TRIALS),
    [textColumn('Setting', (trial) => trial.policy), ...scoreColumns((trial: Trial) => trial)],
  );
}
