/** Sections about the study as a whole. */

import { mean } from '../study/mean.js';
import type { FigureResult, Results, RunResult, SweepResult } from '../study/results.js';
import { comparisonColumns, missesOf } from './comparisons.js';
import { percent, plural, signedPercent } from './format.js';
import { type Column, ifKnown, rankByEnergy, type Section, tabulate } from './sections.js';

export function showsSpeed({ config: { machine } }: Results): boolean {
  return Boolean(machine.levels ?? machine.clock.boost);
}

export function oracleNote({ workloads }: Results): string {
  const oracles = [...new Set(workloads.flatMap(({ oracle }) => oracle ?? []))];
  if (oracles.length > 0) return `The gap is measured from ${oracles.join(' or ')}.`;
  return 'Add an oracle, such as oracle+intra+dvs, to the policies to see the energy gap to it.';
}

export function rankingSection(results: Results): Section {
  const { runs: pool, workloads, config } = results;
  const runsOf = (policy: string): RunResult[] => pool.filter((run) => run.policy === policy);
  const meanOver = (policy: string, measure: (run: RunResult) => number | undefined): number | undefined => {
    const values = runsOf(policy).flatMap((run) => measure(run) ?? []);
    return values.length > 0 ? mean(values) : undefined;
  };
  // Each workload weighs the same, whatever its size.
  const relativeEnergy = ({ workload, summary }: RunResult): number =>
    summary.energyJ / Math.max(...pool.filter((run) => run.workload === workload).map((run) => run.summary.energyJ));
  const columns: Column<string>[] = [
    ['Policy', (policy) => policy],
    ...comparisonColumns((policy: string) => ({ runs: runsOf(policy), pool }), showsSpeed(results)),
    ['Missed', (policy) => missesOf(runsOf(policy))],
    [
      'Oracle gap',
      (policy) =>
        ifKnown(
          meanOver(policy, ({ summary }) => summary.oracleGap),
          signedPercent,
        ),
    ],
  ];
  return {
    title: 'Ranking',
    notes: [`Least energy first; means over ${plural(workloads.length, 'workload')}.`, oracleNote(results)],
    ...rankByEnergy(config.policies, columns, (policy) => meanOver(policy, relativeEnergy) ?? 0),
  };
}

export function sweepSection(results: Results, { name, vary, points }: SweepResult): Section {
  const lines = points.flatMap(({ value, runs: ofPoint }) =>
    [...new Set(ofPoint.map(({ policy }) => policy))].map((policy) => ({
      policy,
      value: [value].flat().join(', '),
      runs: ofPoint.filter((run) => run.policy === policy),
      pool: [...ofPoint, ...results.runs],
    })),
  );
  type Line = (typeof lines)[number];
  const switchesOf = ({ runs }: Line): string | undefined =>
    ifKnown(
      runs[0].summary.modeSwitches,
      () => `${runs.reduce((sum, { summary }) => sum + (summary.modeSwitches ?? 0), 0)}`,
    );
  return {
    title: `Sweep: ${name}`,
    notes: [
      `Varies ${vary.join(' and ')}. Means over the workloads, against base at the same point or else in the main runs.`,
    ],
    ...tabulate(lines, [
      ['Policy', ({ policy }) => policy],
      ['Value', ({ value }) => value],
      ...comparisonColumns((line: Line) => line, showsSpeed(results)),
      ['Missed', ({ runs }) => missesOf(runs)],
      ['Mode switches', switchesOf],
    ]),
  };
}

export function figuresSection(source: string, figures: readonly FigureResult[]): Section {
  const format = ({ metric }: FigureResult, value: number): string =>
    metric.startsWith('mean') ? value.toFixed(1) : percent(value);
  return {
    title: 'Beside the published figures',
    notes: [`From ${source}, which measured other programs.`],
    ...tabulate(figures, [
      ['Figure', ({ label }) => label],
      ['Published', (figure) => ifKnown(figure.published, (value) => format(figure, value)) ?? ''],
      ['Ours', (figure) => ifKnown(figure.ours, (value) => format(figure, value)) ?? 'not run'],
    ]),
  };
}
