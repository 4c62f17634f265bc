/** Which thresholds hold, when the baseline, the results and the caller each have their own. */

import {
  DEFAULT_THRESHOLDS,
  type Limits,
  limitOf,
  MEASURES,
  type Measure,
  type Thresholds,
  thresholdFor,
} from '../config/thresholds.js';
import type { ResultsView } from '../format.js';
import { NO_LIMIT } from './changes.js';

export class LimitSources {
  private readonly before: Thresholds;
  private readonly after: Thresholds;
  private readonly names: ReadonlySet<string>;

  constructor(
    baseline: ResultsView,
    results: ResultsView,
    private readonly given: Thresholds,
  ) {
    this.before = baseline.config.thresholds ?? {};
    this.after = results.config.thresholds ?? {};
    this.names = new Set([...baseline.workloads, ...results.workloads].map(({ name }) => name));
  }

  /** The limits for a workload or, with no workload, the general ones. */
  limitsFor(workload?: string): Limits {
    const limits: Limits = {};
    for (const measure of MEASURES) {
      const limit = limitOf(this.chosen(measure, workload));
      if (limit !== undefined) limits[measure] = limit;
    }
    return limits;
  }

  /** A sentence for each threshold that the results have changed, and for each that applies to nothing. */
  get notes(): string[] {
    const own = [this.before, this.after].flatMap(({ workloads = {} }) => Object.keys(workloads));
    const general = MEASURES.flatMap((measure) => this.changeNote(measure) ?? []);
    const particular = [...new Set(own)].flatMap((workload) =>
      MEASURES.filter((measure) =>
        [this.before, this.after].some(({ workloads }) => workloads?.[workload]?.[measure] !== undefined),
      ).flatMap((measure) => this.changeNote(measure, workload) ?? []),
    );
    const strays = Object.keys(this.given.workloads ?? {}).filter((name) => !this.names.has(name));
    return [...general, ...particular, ...strays.map((name) => `There are thresholds for ${name}, which did not run.`)];
  }

  /** The results are what is on trial, so they cannot loosen what the baseline states. */
  private chosen(measure: Measure, workload?: string): string | number | undefined {
    const [given, before, after] = [this.given, this.before, this.after].map((one) =>
      thresholdFor(one, measure, workload),
    );
    const isLoosened = before !== undefined && (limitOf(after) ?? NO_LIMIT) > (limitOf(before) ?? NO_LIMIT);
    return given ?? (isLoosened ? before : (after ?? before ?? DEFAULT_THRESHOLDS[measure]));
  }

  private changeNote(measure: Measure, workload?: string): string | undefined {
    const before = thresholdFor(this.before, measure, workload) ?? DEFAULT_THRESHOLDS[measure] ?? 'off';
    const after = thresholdFor(this.after, measure, workload);
    if (after === undefined || limitOf(after) === limitOf(before)) return undefined;
    const change = `The ${measure} threshold${workload === undefined ? '' : ` of ${workload}`} changed: it was ${before} in the baseline and is ${after} in the results`;
    if (thresholdFor(this.given, measure, workload) !== undefined) return `${change}; the one that was given holds.`;
    return this.chosen(measure, workload) === after
      ? `${change}, which holds.`
      : `${change}. The baseline's holds; to loosen it, make the baseline again or give compare --max-${measure}.`;
  }
}
