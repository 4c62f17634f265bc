import { studyIn } from '../../results/config/replay.js';
import { valueText } from '../../results/config/sweeps.js';
import type { Pair } from '../../results/figures.js';
import type { ResultsView, SweepResult } from '../../results/format.js';
import { meanOver, perFrameShare, referenceName, standingsOf } from '../../results/standings.js';
import type { Series } from '../charts/chart.js';
import { type Figure, figure } from '../document.js';
import { showsSpeed } from './columns.js';

export function sweepFigures(results: ResultsView, { name, vary, points }: SweepResult, index: number): Figure[] {
  const { config, runs } = results;
  // A sweep may have rewritten a policy's name, so each policy is identified by its place in the list.
  const policies = studyIn(config)?.sweeps?.[index]?.policies ?? config.policies;
  const standings = points.map((point) => standingsOf(point.runs, runs));
  const curves = (file: string, title: string, yTitle: string, measure: (...pair: Pair) => number): Figure => {
    const series = policies.map((policy, place): Series => {
      const x = points.flatMap((_, at) => (standings[at][place] ? [at] : []));
      return {
        name: policy,
        tone: place,
        mark: 'curve',
        x,
        y: x.map((at) => meanOver(standings[at][place].pairs, measure)),
      };
    });
    const x = { title: vary.join(', '), labels: points.map(({ value }) => valueText(value)) };
    return figure(
      `sweep-${index + 1}-${file}`,
      {
        kind: 'plot',
        title: `${name}: ${title}`,
        x,
        y: { title: yTitle, unit: '%', floats: file !== 'misses' },
        series,
      },
      `Lower is better. The ${title} of ${policies.length > 1 ? 'each policy' : policies[0]} at each value, as a mean over the workloads. Values are spaced evenly.`,
    );
  };
  const reference = `${referenceName(runs)} in the main runs`;
  const hasMisses = standings.flat().some(({ misses }) => misses > 0);
  return [
    curves('energy', 'energy', `Share of ${reference}`, perFrameShare('energyJ')),
    ...(showsSpeed(results) ? [curves('time', 'busy time', `Share of ${reference}`, perFrameShare('timeS'))] : []),
    ...(hasMisses ? [curves('misses', 'miss rate', 'Deadlines missed', ({ missRate }) => missRate)] : []),
  ];
}
