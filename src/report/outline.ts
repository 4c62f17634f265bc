/** What a report says, apart from how it looks. */

import type { Results } from '../study/results.js';
import type { Section } from './sections.js';
import { figuresSection, rankingSection, showsSpeed, sweepSection } from './study-sections.js';
import { workloadSections } from './workload-sections.js';

export interface Outline {
  readonly title: string;
  readonly setting: string;
  readonly ranking: Section;
  /** Published figures and sweeps. */
  readonly findings: readonly Section[];
  readonly workloads: readonly Section[];
  readonly terms: readonly (readonly [term: string, meaning: string])[];
}

const TERMS: Outline['terms'] = [
  ['Saving', 'Energy saved against base, the whole machine at its top frequency.'],
  ['Missed', 'Frames that took longer than their deadline.'],
  [
    'Oracle gap',
    "Energy above that of the study's best oracle, which knows each frame in advance. A policy that misses deadlines can come in below it.",
  ],
  ['IPC', 'Operations retired in a cycle.'],
  ['Clock', 'Cycles over busy time.'],
  ['Window, ALUs, FPUs', 'Window entries and units that were powered, averaged over busy cycles.'],
];

const SPEED_TERMS: Outline['terms'] = [
  ['Speed-up', "Base's busy time over the policy's, less one. Means are geometric."],
  ['EDP, 1/EDP', 'Busy energy times busy time, and the gain in its inverse over base.'],
  ['Level', 'A size of the reorder buffer and both queues; 1 is the smallest.'],
  ['Episodes', 'Times that runahead ran ahead of a missing load.'],
];

export function outlineOf(results: Results): Outline {
  const { config, figures, sweeps = [] } = results;
  const published = config.published && figures ? [figuresSection(config.published.source, figures)] : [];
  return {
    title: `Framewatt: ${config.name}`,
    setting: `Machine ${config.machine.name}, deadline ${config.deadline.name}.`,
    ranking: rankingSection(results),
    findings: [...published, ...sweeps.map((sweep) => sweepSection(results, sweep))],
    workloads: results.workloads.flatMap((workload) => workloadSections(results, workload)),
    terms: showsSpeed(results) ? [...TERMS, ...SPEED_TERMS] : TERMS,
  };
}
