/** The table and the chart that compare designs of issue logic. */

import { group } from 'd3-array';
import { percent, signedPercent } from '../../base/format.js';
import type { Pair } from '../../results/figures.js';
import type { QueueSummary, ResultsView, RunView } from '../../results/format.js';
import { meanOver, type Standing, standingOf } from '../../results/standings.js';
import { type Block, figure } from '../document.js';
import { type Column, numberColumn, type Table, type Term, tabulate } from '../table.js';
import { missedOfAllColumn, policyColumn } from './columns.js';

type Part = keyof Omit<QueueSummary, 'dependences' | 'wakeupBits'>;

/** Compares each design with the first that the study names, and sorts them with the least queue energy first. */
function designsOf(allRuns: readonly RunView[]): { reference: string; designs: Standing[] } | undefined {
  const runs = allRuns.filter(({ summary }) => summary.issueQueue);
  if (runs.length === 0) return undefined;
  const [{ policy: reference }] = runs;
  const references = runs.filter(({ policy }) => policy === reference);
  const designs = [...group(runs, ({ policy }) => policy).values()].map((own) => standingOf(own, references));
  return {
    reference,
    designs: designs.sort(
      (a, b) => (shareOfReference(a.pairs, 'dynamicJ') ?? 0) - (shareOfReference(b.pairs, 'dynamicJ') ?? 0),
    ),
  };
}

/** A part's mean share of the reference's energy. Undefined if that is zero, as leakage is on some machines. */
function shareOfReference(pairs: readonly Pair[], part: Part, whole: Part = part): number | undefined {
  const share = meanOver(pairs, (ours, other) => (ours.issueQueue?.[part] ?? 0) / (other.issueQueue?.[whole] ?? 0));
  return Number.isFinite(share) ? share : undefined;
}

/** Returns one table if any policy has a design of issue logic, and otherwise none. */
export function queueTables({ runs }: ResultsView): Table[] {
  const { reference, designs } = designsOf(runs) ?? {};
  if (!designs) return [];
  const share = (term: Term, part: Part): Column<Standing> =>
    numberColumn(term, ({ pairs }) => shareOfReference(pairs, part), percent);
  return [
    tabulate('Issue logic', [`Least queue energy first; means over the workloads, against ${reference}.`], designs, [
      policyColumn,
      numberColumn(
        ['IPC', 'Operations retired in a cycle.'],
        ({ pairs }) => meanOver(pairs, ({ ipc }) => ipc),
        (ipc) => ipc.toFixed(2),
      ),
      numberColumn(
        ['IPC change', 'Against the reference.'],
        ({ pairs }) => meanOver(pairs, ({ ipc = 0 }, other) => ipc / (other.ipc ?? 0)) - 1,
        signedPercent,
      ),
      share(
        [
          'Queue',
          "The queue's dynamic energy, as a share of the reference's: wake-up, select, and writing and reading its entries.",
        ],
        'dynamicJ',
      ),
      share(['Wake-up', 'The same for the logic that tells operations of their operands.'], 'wakeupJ'),
      share(['Static', "The same for the queue's leakage."], 'staticJ'),
      numberColumn(
        ['Total', "The whole processor's energy, as a share of the reference's."],
        ({ relativeEnergy }) => relativeEnergy,
        percent,
      ),
      missedOfAllColumn,
      numberColumn(
        ['Cells', 'Memory cells of the wake-up logic, with a CAM cell as two.'],
        ({ pairs }) => pairs[0][0].issueQueue?.wakeupBits,
        String,
      ),
    ]),
  ];
}

export function queueFigures({ runs }: ResultsView): Block[] {
  const { reference, designs } = designsOf(runs) ?? {};
  if (!designs) return [];
  const parts: Readonly<Record<string, Part>> = { entries: 'storageJ', 'wake-up': 'wakeupJ', select: 'selectJ' };
  const rows = designs.map(({ policy, pairs }) => ({
    label: policy,
    values: Object.values(parts).map((part) => shareOfReference(pairs, part, 'dynamicJ') ?? 0),
  }));
  const axis = { title: `Share of the queue of ${reference}`, unit: '%' };
  const caption =
    'Shorter is better. Every design writes and reads an entry for each operation; they differ in how they wake and select.';
  return [
    figure(
      'queue-energy',
      { kind: 'bars', title: 'Dynamic energy of the issue queue', axis, parts: Object.keys(parts), rows },
      caption,
    ),
  ];
}
