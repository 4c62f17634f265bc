import { printable } from '../base/format.js';
import type { FrameResult, ResultsView } from '../results/format.js';
import { type LocatedRun, locatedRuns } from '../results/located-runs.js';
import { inBatches } from './batches.js';

export type Field = string | number | boolean | undefined;

/** Spreadsheets run text that starts with one of these as a formula, unless an apostrophe comes first. */
const FORMULA_START = /^\s*[=+\-@]/;

function fieldText(field: Field): string {
  if (typeof field !== 'string') return field === undefined ? '' : String(field);
  if (/^\w*$/.test(field)) return field;
  const text = printable(FORMULA_START.test(field) ? `'${field}` : field);
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvLine(fields: readonly Field[]): string {
  return `${fields.map(fieldText).join(',')}\n`;
}

/** Nested values get dotted names, as in `energyByUnitJ.fetch`. Histograms are left out. */
function flattened(record: object, prefix = ''): [string, Field][] {
  return Object.entries(record).flatMap(([key, value]): [string, Field][] => {
    if (Array.isArray(value)) return [];
    if (typeof value === 'object') return flattened(value, `${prefix}${key}.`);
    return value === undefined ? [] : [[prefix + key, value]];
  });
}

function identityOf(
  { run: { workload, policy, machine }, point }: LocatedRun,
  hasSweeps: boolean,
): Record<string, Field> {
  return { workload, policy, machine, ...(hasSweeps && { sweep: point?.sweep ?? '', value: point?.value ?? '' }) };
}

/** Columns have the names, and so the units, of results.json. */
export function runsCsv(results: ResultsView): string {
  const rows = locatedRuns(results).map((located) => {
    const { summary, profiling, estimate } = located.run;
    return new Map(
      flattened({ ...identityOf(located, Boolean(results.sweeps?.length)), ...summary, profiling, estimate }),
    );
  });
  const headings = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  return [headings, ...rows.map((row) => headings.map((heading) => row.get(heading)))].map(csvLine).join('');
}

const FRAME_KEYS = [
  ...[
    'type',
    'bytes',
    'instructions',
    'cycles',
    'timeS',
    'stallS',
    'deadlineS',
    'missed',
    'dropped',
    'energyJ',
    'frequencyHz',
  ],
  ...['meanWindow', 'meanAlus', 'meanFpus', 'cluster', 'sleepS', 'temperatureC'],
] as Exclude<keyof FrameResult, 'configuration'>[];
const RESOURCES = ['windowEntries', 'alus', 'fpus'] as const;

/** The keys that any frame has a value for. */
function knownKeys(runs: readonly LocatedRun[]): Set<string> {
  const known = new Set<string>();
  for (const { run } of runs)
    for (const frame of run.frames)
      for (const key in frame) if (frame[key as keyof FrameResult] !== undefined) known.add(key);
  return known;
}

function* frameLines(results: ResultsView): Generator<string> {
  const runs = locatedRuns(results);
  const hasSweeps = Boolean(results.sweeps?.length);
  const known = knownKeys(runs);
  const keys = FRAME_KEYS.filter((key) => known.has(key));
  const resources = known.has('configuration') ? RESOURCES : [];
  for (const [position, located] of runs.entries()) {
    const identity = identityOf(located, hasSweeps);
    if (position === 0)
      yield csvLine([...Object.keys(identity), 'frame', ...keys, ...resources.map((key) => `configuration.${key}`)]);
    const start = csvLine(Object.values(identity)).slice(0, -1);
    let index = 0;
    for (const frame of located.run.frames) {
      let line = `${start},${index++}`;
      for (const key of keys) line += `,${fieldText(frame[key])}`;
      for (const key of resources) line += `,${fieldText(frame.configuration?.[key])}`;
      yield `${line}\n`;
    }
  }
}

export function framesCsv(results: ResultsView): Iterable<string> {
  return inBatches(frameLines(results));
}
