import { sum } from 'd3-array';
import type { ResultsView, RunView } from '../../results/format.js';
import { meanOver, paretoFront, rankingOf, referenceName, type Standing } from '../../results/standings.js';
import { ranTogether } from '../../results/summary.js';
import type { Series, Tone } from '../charts/chart.js';
import { type Block, type Choice, type Figure, figure } from '../document.js';
import { unitTerm } from './glossary.js';
import { withWakingApartJ } from './waking.js';

function energyBlocks(ranking: readonly Standing[], reference: string, scope: string): Block[] {
  const energies = ranking.flatMap(({ pairs }) => pairs.map(([ours]) => withWakingApartJ(ours)));
  const units = [...new Set(energies.flatMap(Object.keys))].filter((unit) =>
    energies.some((byUnitJ) => byUnitJ[unit] > 0),
  );
  const isInJoules = ranking.every(({ runs }) => runs.length === 1 || ranTogether(runs));
  const rows = ranking.map(({ policy, pairs }) => ({
    label: policy,
    values: units.map((unit) =>
      isInJoules
        ? sum(pairs, ([ours]) => withWakingApartJ(ours)[unit])
        : meanOver(pairs, (ours, other) => (withWakingApartJ(ours)[unit] ?? 0) / other.energyJ),
    ),
  }));
  const axis = isInJoules
    ? { title: 'Energy of all frames', unit: 'J' }
    : { title: `Energy as a share of ${reference}`, unit: '%' };
  const terms = units.map(unitTerm);
  return [
    figure(
      'energy',
      { kind: 'bars', title: `Energy by unit, ${scope}`, axis, parts: terms.map(([name]) => name), rows },
      `Shorter is better. Each bar stacks the parts of the processor in the order of the legend. ${isInJoules ? 'J is joules; m is a thousandth and µ a millionth.' : 'Every workload weighs the same.'}`,
    ),
    { kind: 'terms', title: 'What the units are', terms },
  ];
}

function paretoFigure(ranking: readonly Standing[], reference: string, scope: string): Figure {
  const front = paretoFront(ranking);
  const points = (name: string, tone: Tone, members: readonly Standing[]): Series => ({
    name,
    tone,
    mark: 'points',
    x: members.map(({ missRate }) => missRate),
    y: members.map(({ relativeEnergy }) => relativeEnergy),
    labels: members.map(({ policy }) => policy),
  });
  const series: Series[] = [
    points(
      'beaten',
      1,
      ranking.filter((one) => !one.isIdeal && !front.includes(one)),
    ),
    points(
      'cannot be built',
      2,
      ranking.filter(({ isIdeal }) => isIdeal),
    ),
    { ...points('Pareto front', 0, front), mark: 'curve' },
  ];
  return figure(
    'pareto',
    {
      kind: 'plot',
      title: `Energy against misses, ${scope}`,
      x: {
        title: ranking[0].runs.length > 1 ? 'Deadlines missed, mean of the workloads' : 'Deadlines missed',
        unit: '%',
      },
      y: { title: `Energy as a share of ${reference}`, unit: '%' },
      series,
    },
    'Lower and further left is better. A policy is on the Pareto front when no other that can be built has less energy without more misses, or fewer misses without more energy.',
  );
}

function gapFigures(ranking: readonly Standing[], scope: string): Figure[] {
  const rows = ranking.flatMap(({ policy, oracleGap }) =>
    oracleGap === undefined ? [] : [{ label: policy, values: [oracleGap] }],
  );
  if (rows.length === 0) return [];
  return [
    figure(
      'oracle-gap',
      {
        kind: 'bars',
        title: `Gap to the oracle, ${scope}`,
        axis: { title: 'Energy above the oracle', unit: '%' },
        parts: ['gap'],
        rows,
      },
      'The oracle knows each frame in advance and runs it the cheapest way that is in time. The gap is what a better policy could still win.',
    ),
  ];
}

function panelOf(runs: readonly RunView[], scope: string): Block[] {
  const ranking = rankingOf(runs);
  const reference = referenceName(runs);
  return [
    ...energyBlocks(ranking, reference, scope),
    paretoFigure(ranking, reference, scope),
    ...gapFigures(ranking, scope),
  ];
}

export function energyChoice({ runs, workloads }: ResultsView): Choice {
  const each = workloads.map(({ name }): [string, RunView[]] => [name, runs.filter((run) => run.workload === name)]);
  const scopes: [string, RunView[]][] = each.length > 1 ? [['all workloads', runs], ...each] : each;
  return {
    kind: 'choice',
    menus: [{ label: 'Workload', options: scopes.map(([name]) => name) }],
    panels: scopes.map(([name, own], index) => ({ picks: [index], blocks: panelOf(own, name) })),
  };
}
