/** Energy against misses, for every setting that was tried. */

import { extent } from 'd3-array';
import { exactPercent } from '../../base/format.js';
import { energyWithDroppedWorkJ } from '../../results/dropped-work.js';
import type { Score, Trial, Tuning } from '../../study/tune/format.js';
import type { Plot, Series } from '../charts/chart.js';
import { type Figure, figure } from '../document.js';
import { shortLabelOf } from './wording.js';

/** The close-up reaches this far beyond the bound in misses, and beyond the best and the defaults in energy. */
const NEAR_MISS_RATE = 0.04;
const NEAR_ENERGY_SHARE = 0.05;

type ScoreOf = (trial: Trial) => Score;

function plotOf(title: string, tuning: Tuning, scoreOf: ScoreOf, isShown: (score: Score) => boolean): Plot {
  const { policies, best, defaults, maxMissRate, workloads } = tuning;
  const at = (trials: readonly Trial[]): Pick<Series, 'x' | 'y'> => {
    const scores = trials.map(scoreOf).filter(isShown);
    return { x: scores.map(({ worstMissRate }) => worstMissRate), y: scores.map(energyWithDroppedWorkJ) };
  };
  const tried = policies.map(
    ({ policy, trials = [] }, index): Series => ({
      name: policies.length > 1 ? policy : 'Trials',
      mark: 'points',
      tone: policies.length > 1 ? index + 2 : 'muted',
      ...at(trials),
    }),
  );
  const marked = (name: string, trial: Trial, tone: number): Series => {
    const place = at([trial]);
    return { name, mark: 'crosses', tone, ...place, labels: place.x.map(() => name) };
  };
  const energiesJ = extent(tried.flatMap(({ y }) => y)) as number[];
  return {
    kind: 'plot',
    title,
    x: { title: workloads.length > 1 ? 'Missed deadlines in the worst workload' : 'Missed deadlines', unit: '%' },
    y: { title: 'Energy', unit: 'J', floats: true },
    series: [
      ...tried,
      {
        name: `Bound of ${exactPercent(maxMissRate)}`,
        mark: 'steps',
        tone: 'ink',
        isDashed: true,
        x: [maxMissRate, maxMissRate],
        y: energiesJ,
      },
      marked('Defaults', defaults, 1),
      marked(shortLabelOf(tuning), best, 0),
    ],
  };
}

function closeUpOf(title: string, tuning: Tuning, scoreOf: ScoreOf): Plot {
  const [best, defaults] = [scoreOf(tuning.best), scoreOf(tuning.defaults)];
  const mostRate = Math.max(tuning.maxMissRate, best.worstMissRate) + NEAR_MISS_RATE;
  const mostJ = (1 + NEAR_ENERGY_SHARE) * Math.max(...[best, defaults].map(energyWithDroppedWorkJ));
  return plotOf(
    title,
    tuning,
    scoreOf,
    (score) => score.worstMissRate <= mostRate && energyWithDroppedWorkJ(score) <= mostJ,
  );
}

export function trialFigures(tuning: Tuning): Figure[] {
  const searched: ScoreOf = (trial) => trial.searched;
  const figures = [
    figure(
      'tune-trials',
      plotOf('Every trial, on the searched frames', tuning, searched, () => true),
      `Each point is a setting. The search looks for the lowest point that is on or to the left of the dashed line${tuning.best.margin ? ', and has a margin' : ''}.`,
    ),
    figure(
      'tune-near-bound',
      closeUpOf('Near the bound, on the searched frames', tuning, searched),
      'A close-up of the same trials. The lowest points show what each further miss would save.',
    ),
  ];
  if (!tuning.best.heldOut) return figures;
  const caption =
    'The same settings on the frames that the search did not see. One that has crossed the line was fitted too closely to the searched frames.';
  return [
    ...figures,
    figure(
      'tune-held-out',
      closeUpOf('Near the bound, on the held-out frames', tuning, (trial) => trial.heldOut as Score),
      caption,
    ),
  ];
}
