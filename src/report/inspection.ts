import { percent, withUnit } from '../base/format.js';
import { type Dependences, MOST_TAGS, MOST_USES, WAKEUP_DISTANCES } from '../core/issue/scheme.js';
import type { FrameGroup, Inspection, Spread } from '../study/inspect.js';
import { inputNotes } from './content/input-notes.js';
import { renderGrid, terminalParagraphs } from './grid.js';

type Line = readonly [label: string, cell?: (group: FrameGroup) => string];

const MIX_LABELS: Readonly<Record<string, string>> = {
  intAlu: 'integer ALU',
  intMultiplyDivide: 'integer multiply, divide',
  float: 'floating point',
  load: 'load',
  store: 'store',
  branch: 'conditional branch',
  jumpCallReturn: 'jump, call, return',
};

function spreadLines(
  label: string,
  spreadOf: (group: FrameGroup) => Spread,
  format: (value: number) => string,
): Line[] {
  return [
    [`${label}, mean`, (group) => format(spreadOf(group).mean)],
    ['  standard deviation', (group) => percent(spreadOf(group).standardDeviation / spreadOf(group).mean)],
    ['  least', (group) => format(spreadOf(group).min)],
    ['  most', (group) => format(spreadOf(group).max)],
  ];
}

function histogramLines(title: string, key: keyof Dependences, bins: readonly string[]): Line[] {
  return [
    [title],
    ...bins.map((bin, index): Line => [`  ${bin}`, ({ dependences }) => percent(dependences?.[key][index] ?? 0)]),
  ];
}

const countsUpTo = (most: number): string[] =>
  Array.from({ length: most + 1 }, (_, count) => `${count}${count === most ? ' or more' : ''}`);

const LINES: readonly Line[] = [
  ['Frames', ({ frames }) => `${frames}`],
  ...spreadLines(
    'Operations a frame',
    ({ instructions }) => instructions,
    (count) => withUnit(count, '').trim(),
  ),
  ...spreadLines(
    'IPC',
    ({ ipc }) => ipc,
    (ipc) => ipc.toFixed(2),
  ),
  ['Operation mix'],
  ...Object.entries(MIX_LABELS).map(([key, label]): Line => [`  ${label}`, ({ mix }) => percent(mix[key])]),
  ['Per thousand operations'],
  ['  mispredictions', ({ perThousand }) => perThousand.mispredictions.toFixed(2)],
  ['  L1 instruction misses', ({ perThousand }) => perThousand.l1iMisses.toFixed(2)],
  ['  L1 data misses', ({ perThousand }) => perThousand.l1dMisses.toFixed(2)],
  ['  L2 misses', ({ perThousand }) => perThousand.l2Misses.toFixed(2)],
];

const L3_LINE: Line = ['  L3 misses', ({ perThousand }) => (perThousand.l2Misses - perThousand.l3Hits).toFixed(2)];

const DEPENDENCE_LINES: readonly Line[] = [
  ...histogramLines('Uses of a value', 'usesPerValue', countsUpTo(MOST_USES)),
  ...histogramLines('Successors waiting for a result', 'successors', countsUpTo(MOST_USES)),
  ...histogramLines('Wake-up distance, in operations', 'wakeupDistances', [
    ...WAKEUP_DISTANCES.map((most, bin) => `${(WAKEUP_DISTANCES[bin - 1] ?? 0) + 1} to ${most}`),
    'further',
  ]),
  ...histogramLines('Tags in a cycle', 'tagsPerCycle', countsUpTo(MOST_TAGS)),
];

export function renderInspection({ workload, machine, byType, all }: Inspection): string {
  const types = Object.entries(byType);
  const groups = types.length > 1 ? [...types, ['all', all] as const] : types;
  const lines = [
    ...LINES,
    ...(all.perThousand.l3Hits > 0 ? [L3_LINE] : []),
    ...(all.dependences ? DEPENDENCE_LINES : []),
  ];
  const rows = lines.map(([label, cell]) => [label, ...groups.map(([, group]) => cell?.(group) ?? '')]);
  const heading = terminalParagraphs([
    `${workload.name} on ${machine}: ${inputNotes(workload).join(' ')}`,
    ...(workload.warnings ?? []),
  ]);
  return `${heading}\n${renderGrid(['Frame type', ...groups.map(([type]) => type)], rows)}`;
}
