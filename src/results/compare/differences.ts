/** What two results were made from, where that differs. */

import { withUnit } from '../../base/format.js';
import { type Change, changesBetween } from '../../base/settings/changes.js';
import { isDevice } from '../../machine/target.js';
import { studyIn, targetOf } from '../config/replay.js';
import type { ResultsView, WorkloadResult } from '../format.js';

export interface Difference {
  readonly kind: 'model version' | 'configuration' | 'input' | 'policy code' | 'deadline';
  readonly text: string;
}

const MOST_VALUE_CHARACTERS = 40;
const DIGEST_CHARACTERS = 8;

function shown(value: unknown): string {
  const text = value === undefined ? 'absent' : JSON.stringify(value);
  return text.length > MOST_VALUE_CHARACTERS ? `${text.slice(0, MOST_VALUE_CHARACTERS)}…` : text;
}

/** The items of both lists that have the same name. */
function matched<Item>(
  before: readonly Item[],
  after: readonly Item[],
  nameOf: (item: Item) => string,
): [string, Item, Item][] {
  return before.flatMap((item): [string, Item, Item][] => {
    const other = after.find((candidate) => nameOf(candidate) === nameOf(item));
    return other ? [[nameOf(item), item, other]] : [];
  });
}

/** Which policies and workloads ran shows in the runs, and names and descriptions change no number. */
function configurationChanges({ config: before }: ResultsView, { config: after }: ResultsView): Change[] {
  const changes = [
    ...changesBetween(targetOf(before), targetOf(after), [isDevice(targetOf(after)) ? 'device' : 'machine']),
    ...changesBetween(before.deadline, after.deadline, ['deadline']),
    ...changesBetween(before.concurrent, after.concurrent, ['concurrent']),
    ...changesBetween(studyIn(before)?.seed, studyIn(after)?.seed, ['seed']),
    ...matched<{ name: string }>(before.workloads, after.workloads, ({ name }) => name).flatMap(([name, a, b]) =>
      changesBetween(a, b, ['workloads', name]),
    ),
    ...matched(studyIn(before)?.sweeps ?? [], studyIn(after)?.sweeps ?? [], ({ name }) => name).flatMap(
      ([name, a, b]) => changesBetween(a.vary, b.vary, ['sweeps', name, 'vary']),
    ),
  ];
  return changes.filter(
    ({ path }) => path.at(-1) !== 'description' && path[2] !== 'formerNames' && path[1] !== 'sources',
  );
}

function inputText({ input, frames }: WorkloadResult): string {
  const source =
    'sha256' in input
      ? `${input.name} (${input.sha256.slice(0, DIGEST_CHARACTERS)})`
      : `generated ${input.clip} (seed ${input.seed})`;
  return `${frames} frames of ${source}`;
}

export function differencesBetween(baseline: ResultsView, results: ResultsView): Difference[] {
  const found: Difference[] = [];
  const note = (kind: Difference['kind'], subject: string, before: string, after: string): void => {
    if (before !== after) found.push({ kind, text: `${subject} was ${before} and is ${after}` });
  };
  note('model version', 'the simulator', `version ${baseline.modelVersion}`, `version ${results.modelVersion}`);
  for (const { path, before, after } of configurationChanges(baseline, results)) {
    found.push({ kind: 'configuration', text: `${path.join('.')} was ${shown(before)} and is ${shown(after)}` });
  }
  for (const [file, before, after] of matched(baseline.parts ?? [], results.parts ?? [], (part) => part.file)) {
    if (before.sha256 !== after.sha256) found.push({ kind: 'policy code', text: `${file} was edited` });
  }
  for (const [name, before, after] of matched(baseline.workloads, results.workloads, (workload) => workload.name)) {
    note('input', name, inputText(before), inputText(after));
    // A deadline that follows the slowest frame moves with the codec, and can hide a miss.
    note('deadline', name, withUnit(before.deadlineS, 's'), withUnit(after.deadlineS, 's'));
  }
  return found;
}

/** One sentence for each kind, with its first few differences. */
export function differenceNotes(differences: readonly Difference[], most = 5): string[] {
  return [...new Set(differences.map(({ kind }) => kind))].map((kind) => {
    const texts = differences.filter((one) => one.kind === kind).map(({ text }) => text);
    const others = texts.length > most ? `; and ${texts.length - most} more` : '';
    return `The ${kind} differs: ${texts.slice(0, most).join('; ')}${others}.`;
  });
}
