/** How a workload's work changed, apart from any policy. */

import { isDeepStrictEqual } from 'node:util';
import { range } from 'd3-array';
import { isReplay } from '../config/replay.js';
import { locatedOutcomes } from '../located-runs.js';
import { amountAt, levelOf, unpackLevels } from '../work/levels.js';
import { type RecoveredWork, recoveredWork } from '../work/recover.js';
import type { Work } from '../work/schema.js';
import { ROUNDING } from './conditions.js';
import { allowanceFor, differInFidelity } from './estimates.js';
import { haveSameInput, haveSameMachine } from './setup.js';
import type { Side } from './side.js';
import { type Amounts, canMatch, leastChange } from './unmatched.js';

/** A simulated frame that runs the same code moves a little with the caches and predictors that other frames leave. */
const MOST_SIMULATED_DRIFT = 0.01;

export interface WorkChange {
  /** The totals of the first series that both records have. */
  readonly before: number;
  readonly after: number;
  /** A fraction of `before`, frame for frame. */
  readonly change: number;
  /** The least that the change can be, given the errors of estimates and any frames that one side lacks. */
  readonly leastChange: number;
  /** `less` and `same` are of the total, and say too that no frame's work is known to have risen. */
  readonly trend: 'less' | 'same' | 'more';
  /** Whether single frames were compared, and not only totals. */
  readonly isByFrame: boolean;
  /** Whether the comparison was of as many frames on each side. */
  readonly isMatched: boolean;
  /** Whether each frame's work is known not to have risen at all, and not merely by less than the drift. */
  readonly isCertain: boolean;
  /** The frames whose work rose. In a long stream, each stands for the first of its group. */
  readonly risen?: { readonly frames: number; readonly first: number };
  readonly byType: readonly { readonly type: string; readonly change: number }[];
}

function recovered({ results, workload, point }: Side): RecoveredWork | undefined {
  const [outcomes] = locatedOutcomes(results).find(([, own]) => isDeepStrictEqual(own, point)) ?? [];
  const runs = outcomes?.runs.filter((run) => run.workload === workload.name) ?? [];
  return recoveredWork(results.config, workload, runs);
}

const namesIn = ({ series }: Work): string[] => series.map(({ name }) => name);

/** The records of the two sides, if they measure the same thing. A stored record is preferred to a recovered one. */
function recordsOf(before: Side, after: Side): RecoveredWork[] | undefined {
  const stored = ({ workload }: Side): Work | undefined => workload.work;
  for (const ofEarlier of [stored, recovered]) {
    const earlier = ofEarlier(before);
    for (const ofLater of earlier ? [stored, recovered] : []) {
      const later = ofLater(after);
      if (earlier && later && namesIn(later).some((name) => namesIn(earlier).includes(name))) return [earlier, later];
    }
  }
  return undefined;
}

/** A series' levels, or none if they were not kept. */
function levelsIn({ frames, framesPerLevel = 1, series }: Work, name: string): number[] {
  const levels = unpackLevels(series.find((one) => one.name === name)?.levels ?? '');
  return levels.length === Math.ceil(frames / framesPerLevel) ? levels : [];
}

const totalIn = ({ series }: Work, name: string): number => series.find((one) => one.name === name)?.total as number;

function amountsIn(work: Work, name: string, isLater: boolean): Amounts {
  const { frames, framesPerLevel = 1 } = work;
  // The level of a group is an upper bound on its frames, and only the later side wants such a bound.
  const levels = framesPerLevel > 1 && !isLater ? [] : levelsIn(work, name);
  const each =
    levels.length > 0 ? range(frames).map((frame) => amountAt(levels[Math.floor(frame / framesPerLevel)])) : [];
  return { frames, total: totalIn(work, name), each };
}

function changesByType(earlier: Work, later: Work): WorkChange['byType'] {
  if (namesIn(earlier)[0] !== namesIn(later)[0]) return [];
  return (later.byType ?? []).flatMap(({ type, frames, total }) => {
    const before = earlier.byType?.find((one) => one.type === type);
    return before?.total ? [{ type, change: total / frames / (before.total / before.frames) - 1 }] : [];
  });
}

function isSameLog({ workload: before }: Side, { workload: after }: Side): boolean {
  return (
    before.input.kind === 'log' &&
    after.input.kind === 'log' &&
    before.input.sha256 === after.input.sha256 &&
    before.workScale === after.workScale
  );
}

/** `limit` is the tightest threshold. Returns undefined if the work is not known, or cannot be compared. */
export function workChangeOf(before: Side, after: Side, limit: number): WorkChange | undefined {
  if (!haveSameMachine(before, after) || !haveSameInput(before, after) || differInFidelity(before.run, after.run))
    return undefined;
  const [earlier, later] = recordsOf(before, after) ?? [];
  if (!earlier) return undefined;
  const names = namesIn(later).filter((name) => namesIn(earlier).includes(name));
  const changeIn = (name: string): number =>
    totalIn(later, name) / later.frames / (totalIn(earlier, name) / earlier.frames) - 1 || 0;
  const error = (earlier.error ?? 0) + (later.error ?? 0);
  const isMatched = earlier.frames === later.frames;
  const change = error > 0 && isMatched && isSameLog(before, after) ? 0 : changeIn(names[0]);

  const frameError = (before.run.estimate?.medianFrameError ?? 0) + (after.run.estimate?.medianFrameError ?? 0);
  const drift = isReplay(after.results.config) ? 0 : Math.min(limit, MOST_SIMULATED_DRIFT) + frameError;
  const levels = names.map((name) => [levelsIn(earlier, name), levelsIn(later, name)]);
  const [first, second] = levels[0];
  const hasGroups = (earlier.framesPerLevel ?? later.framesPerLevel) !== undefined;
  const isByFrame = levels.flat().every(({ length }) => length > 0) && (isMatched || !hasGroups);
  const risesBy =
    (share: number, steps = levelOf(1 + share)) =>
    (from: number, to: number): boolean =>
      levels.some(([a, b]) => b[to] - a[from] > steps);
  const [hasRisen, hasRisenAtAll] = [risesBy(drift), risesBy(0)];
  const matched = isByFrame && isMatched ? range(first.length) : [];
  const risen = matched.filter((at) => hasRisen(at, at));
  const span = later.framesPerLevel ?? 1;

  // Memory stalls that only the later log has are work that the shared series do not show.
  const hasNewStalls = namesIn(later).includes('timeS') && !names.includes('timeS');
  const isMore =
    hasNewStalls ||
    change > ROUNDING ||
    names.slice(1).some((name) => changeIn(name) > drift + ROUNDING) ||
    (isByFrame && (isMatched ? risen.length > 0 : !canMatch(first.length, second.length, hasRisen)));
  const bound = isMatched ? change : leastChange(amountsIn(earlier, names[0], false), amountsIn(later, names[0], true));
  return {
    before: totalIn(earlier, names[0]),
    after: totalIn(later, names[0]),
    change: Math.abs(change) > ROUNDING ? change : 0,
    leastChange: bound - error - allowanceFor('time', before.run, after.run),
    trend: isMore ? 'more' : change < -error - ROUNDING ? 'less' : 'same',
    isByFrame,
    isMatched,
    isCertain: matched.length > 0 && !matched.some((at) => hasRisenAtAll(at, at)),
    risen: risen.length > 0 ? { frames: risen.length, first: risen[0] * span } : undefined,
    byType: changesByType(earlier, later),
  };
}
