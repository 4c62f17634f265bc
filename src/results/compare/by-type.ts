/** A run's changes for each type of frame. They show where a change lies, and have no thresholds. */

import { MEASURES, type Measure } from '../config/thresholds.js';
import type { TypeTotals } from '../work/schema.js';
import { type Changes, SUMMARY_KEYS } from './changes.js';
import type { WorkChange } from './work-change.js';

export interface TypeComparison {
  readonly type: string;
  /** The frames of this type in the baseline and in the results. */
  readonly frames: { readonly before: number; readonly after: number };
  /** The change in their work, as a fraction, frame for frame. */
  readonly work?: number;
  /** Misses are each side's own count. A type that only one side has shows no changes. */
  readonly changes: Changes;
}

function changesBetween(earlier: TypeTotals, later: TypeTotals, ofRun: Changes): Changes {
  const entries = MEASURES.flatMap((measure): [Measure, Changes[Measure]][] => {
    const [before, after] = [earlier[SUMMARY_KEYS[measure]], later[SUMMARY_KEYS[measure]]];
    if (before === undefined || after === undefined) return [];
    const change = measure === 'misses' ? after - before : after / later.frames / (before / earlier.frames) - 1 || 0;
    const obstacle = ofRun[measure]?.obstacle;
    return [[measure, { before, after, change, isRegression: false, ...(obstacle && { obstacle }) }]];
  });
  return Object.fromEntries(entries);
}

/** It is empty unless both sides' types are known, and there are several. */
export function comparedByType(
  before: readonly TypeTotals[],
  after: readonly TypeTotals[],
  ofRun: Changes,
  work?: WorkChange,
): TypeComparison[] {
  const types = [...new Set([...before, ...after].map(({ type }) => type))];
  if (before.length === 0 || after.length === 0 || types.length === 1) return [];
  return types.map((type) => {
    const [earlier, later] = [before, after].map((side) => side.find((one) => one.type === type));
    return {
      type,
      frames: { before: earlier?.frames ?? 0, after: later?.frames ?? 0 },
      work: work?.byType.find((one) => one.type === type)?.change,
      changes: earlier && later ? changesBetween(earlier, later, ofRun) : {},
    };
  });
}
