/** Sentences that stand for tables where a screen has no room for them. */

import { greatest, group, least } from 'd3-array';
import { listed, percent, plural } from '../../base/format.js';
import { valueText } from '../../results/config/sweeps.js';
import type { ResultsView, SweepResult } from '../../results/format.js';
import { adviceOf } from '../../results/recommendation.js';
import { meanOver, perFrameShare, referenceName, standingsOf } from '../../results/standings.js';
import { inputNotes, readingNotes } from './input-notes.js';

/** With more workloads than this, only what is unusual about their inputs is said. */
const MOST_DESCRIBED_WORKLOADS = 3;
/** Our figure counts as close to a paper's when it is within five percentage points. */
const CLOSE_DISTANCE = 0.05;

/** What the workloads ran on. A note that several of them share is given once. */
export function inputDigest({ workloads }: ResultsView): string[] {
  if (workloads.length <= MOST_DESCRIBED_WORKLOADS)
    return workloads.flatMap((workload) =>
      inputNotes(workload).map((note, place) => (place === 0 ? `${workload.name}: ${note}` : note)),
    );
  const generated = workloads.filter(({ input }) => input.kind === 'generated').length;
  const source = generated > 0 ? `, ${generated === workloads.length ? 'all' : generated} on generated input` : '';
  const notes = workloads.flatMap((workload) => readingNotes(workload).map((note) => ({ name: workload.name, note })));
  return [
    `${plural(workloads.length, 'workload')}${source}: ${listed(workloads.map(({ name }) => name))}.`,
    ...[...group(notes, ({ note }) => note)].map(
      ([note, own]) => `${own.length === workloads.length ? 'Each' : listed(own.map(({ name }) => name))}: ${note}`,
    ),
  ];
}

/** Names the sweep's cheapest choice. All points are held against the main runs, so that they can be compared. */
export function sweepDigest(results: ResultsView, { name, points }: SweepResult): string {
  const { runs } = results;
  const { contest, deploymentOf, isRealSystem } = adviceOf(results);
  const choices = points.flatMap(({ value, runs: own }) =>
    standingsOf(own, runs)
      .filter((standing) => deploymentOf(standing.policy) === 'setting' && contest.meetsBound(standing))
      .map(({ policy, pairs }) => ({
        policy,
        value,
        share: meanOver(pairs, perFrameShare('energyJ')),
      })),
  );
  const best = least(choices, ({ share }) => share);
  const outcome = best
    ? `${best.policy} at ${valueText(best.value)} spends least within the bound on misses, ${percent(best.share)} of the energy of ${referenceName(runs)} in the main runs`
    : `no policy that can be ${isRealSystem ? 'set today' : 'built'} stays within the bound on misses`;
  return `Sweep of ${name}, ${plural(points.length, 'value')}: ${outcome}.`;
}

/** Counts the paper's percentages that ours are close to, and names the furthest. Mean sizes are left out. */
export function figuresDigest({ figures = [] }: ResultsView): string {
  const pairs = figures.flatMap(({ label, metric, published, ours }) =>
    metric.startsWith('mean') || published === undefined || ours === undefined
      ? []
      : { label, published, ours, distance: Math.abs(ours - published) },
  );
  const furthest = greatest(pairs, ({ distance }) => distance);
  if (!furthest) return "This run has no percentage to set beside the paper's.";
  const close = pairs.filter(({ distance }) => distance <= CLOSE_DISTANCE).length;
  return `Beside the paper: ${close} of ${plural(pairs.length, 'published percentage')} within ${100 * CLOSE_DISTANCE} points. The furthest is "${furthest.label}": ${percent(furthest.ours)} here, ${percent(furthest.published)} there.`;
}
