/** Time with each number of clusters and in each state of a clock domain, and the energy of each domain. */

import { percent } from '../../base/format.js';
import { meanClustersOf } from '../../results/figures.js';
import type { ResultsView, RunSummary } from '../../results/format.js';
import { meanOver, referenceName, type Standing, standingsOf } from '../../results/standings.js';
import { type Figure, figure } from '../document.js';
import { numberColumn, type Table, type Term, tabulate } from '../table.js';
import { policyColumn } from './columns.js';

/** A whole in parts, which is shown as a table and as stacked bars. */
interface Breakdown {
  readonly id: string;
  readonly title: string;
  readonly whole: string;
  amountsOf(summary: RunSummary): Readonly<Record<string, number>> | undefined;
  wholeOf(ours: RunSummary, reference: RunSummary): number;
  termOf(part: string): Term;
}

const ofBusyTime = { whole: 'the busy time', wholeOf: ({ timeS }: RunSummary): number => timeS };

function breakdownsOf({ runs }: ResultsView): Breakdown[] {
  const isSlowed = (domain: string): boolean =>
    runs.some(({ summary }) => Object.keys(summary.timeInDomainStateS?.[domain] ?? {}).some((state) => state !== '1'));
  const domains = Object.keys(runs[0]?.summary.timeInDomainStateS ?? {}).filter(isSlowed);
  const all: Breakdown[] = [
    {
      ...ofBusyTime,
      id: 'clusters',
      title: 'Time by number of clusters',
      amountsOf: ({ timeAtClustersS }) => timeAtClustersS,
      termOf: (count) => [`${count} on`, `Time with ${count} clusters powered, draining ones included.`],
    },
    ...domains.map(
      (domain, index): Breakdown => ({
        ...ofBusyTime,
        id: `domain-states-${index + 1}`,
        title: `Time by state of the ${domain} domain`,
        amountsOf: ({ timeInDomainStateS }) => timeInDomainStateS?.[domain],
        termOf: (slowdown) => [`×${slowdown}`, `Time with its clock period ${slowdown} times the machine's.`],
      }),
    ),
    {
      id: 'domain-energy',
      title: 'Energy by clock domain',
      whole: `the energy of ${referenceName(runs)}`,
      amountsOf: ({ energyByDomainJ }) => energyByDomainJ,
      wholeOf: (_, { energyJ }) => energyJ,
      termOf: (domain) => [domain, `Busy energy of the structures on the ${domain} clock.`],
    },
  ];
  return all.filter(({ amountsOf }) => runs.some(({ summary }) => amountsOf(summary)));
}

/** The names of a breakdown's parts. Numbers are sorted in rising order, and other names keep their order. */
function partsOf({ runs }: ResultsView, { amountsOf }: Breakdown): string[] {
  const parts = new Set(runs.flatMap(({ summary }) => Object.keys(amountsOf(summary) ?? {})));
  return [...parts].sort((a, b) => Number(a) - Number(b) || 0);
}

function shareOf({ pairs }: Standing, { amountsOf, wholeOf }: Breakdown, part: string): number {
  return meanOver(pairs, (ours, reference) => (amountsOf(ours)?.[part] ?? 0) / wholeOf(ours, reference));
}

export function partitionTables(results: ResultsView): Table[] {
  const meanColumn = numberColumn<Standing>(
    ['Mean', 'Clusters that were powered, averaged over busy time.'],
    ({ pairs }) => (pairs[0][0].timeAtClustersS ? meanOver(pairs, meanClustersOf) : undefined),
    (clusters) => clusters.toFixed(1),
  );
  return breakdownsOf(results).map((breakdown) =>
    tabulate(breakdown.title, [`Shares of ${breakdown.whole}; means over the workloads.`], standingsOf(results.runs), [
      policyColumn,
      ...partsOf(results, breakdown).map((part) =>
        numberColumn<Standing>(breakdown.termOf(part), (standing) => shareOf(standing, breakdown, part), percent),
      ),
      meanColumn,
    ]),
  );
}

export function partitionFigures(results: ResultsView): Figure[] {
  return breakdownsOf(results).map((breakdown) => {
    const { id, title, whole, termOf } = breakdown;
    const parts = partsOf(results, breakdown);
    const rows = standingsOf(results.runs).map((standing) => ({
      label: standing.policy,
      values: parts.map((part) => shareOf(standing, breakdown, part)),
    }));
    const axis = { title: `Share of ${whole}`, unit: '%' };
    const chart = { kind: 'bars', title, axis, parts: parts.map((part) => termOf(part)[0]), rows } as const;
    return figure(id, chart, 'Each bar stacks its parts in the order of the legend. Every workload weighs the same.');
  });
}
