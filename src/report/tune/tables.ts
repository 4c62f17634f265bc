import { counted, percent, signedPercent, withUnit } from '../../base/format.js';
import type { PolicyTuning, Score, SearchedParameter, Trial, Tuning } from '../../study/tune/format.js';
import { compareScores } from '../../study/tune/score.js';
import { type Column, numberColumn, type Table, tabulate, textColumn } from '../table.js';

const LEADING_TRIALS = 10;
/** More values than this are given as a range. */
const MOST_LISTED_VALUES = 5;

const joules = (energyJ: number): string => withUnit(energyJ, 'J');
const rate = (share: number): string => percent(share, 2);

function scoreColumns<Item>(trialOf: (item: Item) => Trial): Column<Item>[] {
  const pair = (name: string, scoreOf: (item: Item) => Score | undefined): Column<Item>[] => [
    numberColumn([`${name} energy`, ''], (item) => scoreOf(item)?.energyJ, joules),
    numberColumn([`${name} misses`, ''], (item) => scoreOf(item)?.worstMissRate, rate),
  ];
  return [...pair('Searched', (item) => trialOf(item).searched), ...pair('Held-out', (item) => trialOf(item).heldOut)];
}

const worstNote = ({ workloads }: Tuning): string[] =>
  workloads.length > 1 ? ['Misses are those of the workload that misses most.'] : [];

export function comparisonTable(tuning: Tuning): Table {
  const { policies } = tuning;
  const rows = policies.flatMap(({ policy, best, defaults }) =>
    (['searched', 'heldOut'] as const).flatMap((frames) => {
      const [tuned, usual] = [best[frames], defaults[frames]];
      return tuned && usual ? [{ policy, frames, tuned, usual }] : [];
    }),
  );
  return tabulate('Tuned against the defaults', ['Energy and missed deadlines.', ...worstNote(tuning)], rows, [
    textColumn('Policy', ({ policy }) => (policies.length > 1 ? policy : undefined)),
    textColumn('Frames', ({ frames }) => (frames === 'searched' ? 'searched' : 'held out')),
    numberColumn(['Defaults', ''], ({ usual }) => usual.energyJ, joules),
    numberColumn(['Missed', ''], ({ usual }) => usual.worstMissRate, rate),
    numberColumn(['Tuned', ''], ({ tuned }) => tuned.energyJ, joules),
    numberColumn(['Missed', ''], ({ tuned }) => tuned.worstMissRate, rate),
    numberColumn(['Change', ''], ({ tuned, usual }) => tuned.energyJ / usual.energyJ - 1, signedPercent),
  ]);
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
  const others = trials
    .filter((trial) => trial.policy !== best.policy)
    .sort((a, b) => compareScores(a.searched, b.searched, tuning.maxMissRate));
  // Settings that differ only where it has no effect would fill the table.
  const distinct = [best, ...others].filter(
    (trial, at, all) => at === 0 || compareScores(trial.searched, all[at - 1].searched, tuning.maxMissRate) !== 0,
  );
  return tabulate(
    `The best settings of ${policy}`,
    ['Ranked on the searched frames.', ...worstNote(tuning)],
    distinct.slice(0, LEADING_TRIALS),
    [textColumn('Setting', (trial) => trial.policy), ...scoreColumns((trial: Trial) => trial)],
  );
}
