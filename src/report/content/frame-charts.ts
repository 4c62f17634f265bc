/** The charts that show one run frame by frame. */

import { range } from 'd3-array';
import { percent, plural } from '../../base/format.js';
import type { Device } from '../../machine/devices/schema.js';
import type { FrameList, FrameResult, FrameTrace, ResultsView, RunView } from '../../results/format.js';
import { adviceOf } from '../../results/recommendation.js';
import type { Axis, Plot, Series, Tone } from '../charts/chart.js';
import { type Block, type Choice, type Figure, figure } from '../document.js';
import { clusterFigure, sleepAndHeatFigures } from './device-charts.js';
import { deviceOf, residencyTables } from './device-tables.js';
import { FRAME_AXIS, FrameBuckets, lowPlot } from './frame-buckets.js';

/** The most series of frame types in a chart, which is the number of point shapes. */
const MOST_TYPES = 5;
const SLACK_BINS_PER_DEADLINE = 20;

/** Counts frames by key without grouping them, which would hold them all as objects at once. */
function countsBy<Key>(frames: FrameList, keyOf: (frame: FrameResult) => Key): Map<Key, number> {
  const counts = new Map<Key, number>();
  for (const frame of frames) {
    const key = keyOf(frame);
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts;
}

function timeFigure(frames: FrameList, buckets: FrameBuckets): Figure {
  const counts = countsBy(frames, ({ type }) => type);
  const commonest = [...counts].sort(([, a], [, b]) => b - a).map(([type]) => type);
  const types = new Set(commonest.length > MOST_TYPES ? commonest.slice(0, MOST_TYPES - 1) : commonest);
  const nameOf = ({ type }: FrameResult): string => (types.has(type) ? `type ${type}` : 'other types');
  const byType = buckets.extremes(counts.size > 1 ? nameOf : () => 'frames');
  const misses = buckets.extremes(({ missed }) => (missed ? 'missed' : undefined));
  const series: Series[] = [
    ...[...byType].map(([name, samples], tone): Series => ({ name, tone, mark: 'points', ...samples })),
    { name: 'deadline', tone: 'ink', mark: 'steps', isDashed: true, ...buckets.steps(({ deadlineS }) => deadlineS) },
    ...[...misses].map(([name, samples]): Series => ({ name, tone: 'ink', mark: 'crosses', ...samples })),
  ];
  const video = counts.has('P') ? ' I frames are coded alone, P from earlier frames and B from both sides.' : '';
  const thinned =
    buckets.size > 1
      ? ` Of every ${buckets.size} frames, the fastest and slowest of each type and of the misses are drawn, and lines are their means; frames.csv has them all.`
      : '';
  return figure(
    'frame-times',
    { kind: 'plot', title: 'Time against the deadline', x: FRAME_AXIS, y: { title: 'Busy time', unit: 's' }, series },
    `Each point is a frame. Just under the dashed line is best: room below it could have bought a slower clock.${video}${thinned}`,
  );
}

function settingFigures(buckets: FrameBuckets): Figure[] {
  const steps = (
    name: string,
    tone: Tone,
    measure: (frame: FrameResult) => number | undefined,
    isDashed = false,
  ): Series => ({ name, tone, mark: 'steps', isDashed, ...buckets.steps(measure) });
  const plots: [string, Plot, string][] = [
    [
      'frame-frequency',
      lowPlot('Frequency', FRAME_AXIS, { title: 'Clock', unit: 'Hz' }, [
        steps('clock', 0, ({ frequencyHz }) => frequencyHz),
      ]),
      "Each frame's cycles over its busy time. A slower clock allows a lower voltage.",
    ],
    [
      'frame-window',
      lowPlot('Instruction window', FRAME_AXIS, { title: 'Entries' }, [
        steps('chosen', 1, ({ configuration }) => configuration?.windowEntries, true),
        steps('powered', 0, ({ meanWindow }) => meanWindow),
      ]),
      'The size that the policy chose before each frame, and the mean that its controllers kept powered inside it.',
    ],
    [
      'frame-units',
      lowPlot('Functional units', FRAME_AXIS, { title: 'Units' }, [
        steps('ALUs chosen', 'ink', ({ configuration }) => configuration?.alus, true),
        steps('ALUs powered', 'ink', ({ meanAlus }) => meanAlus),
        steps('FPUs chosen', 1, ({ configuration }) => configuration?.fpus, true),
        steps('FPUs powered', 1, ({ meanFpus }) => meanFpus),
      ]),
      'The same for the integer units (ALUs) and the floating-point units (FPUs).',
    ],
  ];
  return plots.filter(([, { series }]) => series[0].y.length > 0).map((plot) => figure(...plot));
}

/**
 * The share of the frames in each bin of slack. Bin 0 starts at no slack, and the lowest bin also holds every frame
 * that is more than a deadline late.
 */
export function slackShares(frames: FrameList, deadlineS: number): Map<number, number> {
  const bins = SLACK_BINS_PER_DEADLINE;
  const binOf = (frame: FrameResult): number => {
    const bin = Math.floor(((frame.deadlineS - frame.timeS) / deadlineS) * bins);
    return frame.missed ? Math.min(Math.max(bin, -bins), -1) : Math.min(Math.max(bin, 0), bins - 1);
  };
  return new Map([...countsBy(frames, binOf)].map(([bin, count]) => [bin, count / frames.length]));
}

function slackFigure(frames: FrameList, deadlineS: number): Figure {
  const shares = slackShares(frames, deadlineS);
  const columns = (name: string, tone: number, first: number, end: number): Series => ({
    name,
    tone,
    mark: 'columns',
    x: range(first, end + 1).map((bin) => bin / SLACK_BINS_PER_DEADLINE),
    y: range(first, end).map((bin) => shares.get(bin) ?? 0),
  });
  const series = [
    columns('missed', 5, Math.min(0, ...shares.keys()), 0),
    columns('in time', 0, 0, SLACK_BINS_PER_DEADLINE),
  ];
  return figure(
    'slack',
    lowPlot('Slack', { title: 'Slack as a share of the deadline', unit: '%' }, { title: 'Frames', unit: '%' }, series),
    'Slack is the time left when a frame is done. Below zero it was late; a frame more than a whole deadline late counts in the first column.',
  );
}

function insideBlocks(trace: FrameTrace | undefined): Block[] {
  if (!trace) return [{ kind: 'paragraph', text: 'No change inside a frame was recorded for this run.' }];
  const steps = (name: string, tone: number, y: readonly number[] = []): Series => ({
    name,
    tone,
    mark: 'steps',
    isDashed: tone === 1,
    x: range(y.length + 1).map((slice) => slice * trace.sliceS),
    y,
  });
  const units = [steps('ALUs', 0, trace.alus), steps('FPUs', 1, trace.fpus)].filter(({ y }) => y.length > 0);
  const plots: [string, Axis, Series[]][] = [
    ['frequency', { title: 'Clock', unit: 'Hz' }, [steps('clock', 0, trace.frequencyHz)]],
    ['window', { title: 'Entries powered' }, [steps('entries', 0, trace.windowEntries)]],
    ['units', { title: `${units.map(({ name }) => name).join(' and ')} powered` }, units],
  ];
  const shown = plots.filter(([, , series]) => series.some(({ y }) => y.length > 0));
  return shown.map(([name, axis, series]) =>
    figure(
      `inside-${name}`,
      lowPlot(`Inside frame ${trace.frame}: ${name}`, { title: 'Time into the frame', unit: 's' }, axis, series),
      `What the controllers did to the ${name} while one frame ran, as the mean over each of ${series[0].y.length} slices of it.`,
    ),
  );
}

function panelOf({ workload, policy, summary, frames, trace }: RunView, deadlineS: number, device?: Device): Block[] {
  const buckets = new FrameBuckets(frames);
  return [
    { kind: 'heading', text: `${workload} under ${policy}` },
    {
      kind: 'paragraph',
      text: `It missed ${summary.misses} of ${plural(summary.frames, 'deadline')} (${percent(summary.missRate)}).`,
    },
    timeFigure(frames, buckets),
    ...(device ? [clusterFigure(buckets, device)] : []),
    ...settingFigures(buckets),
    ...(device ? sleepAndHeatFigures(buckets, device) : []),
    slackFigure(frames, deadlineS),
    ...(device && summary.device ? residencyTables(summary.device, device) : insideBlocks(trace)),
  ];
}

/**
 * The per-frame panels, opening on the recommended policy where it missed most. Undefined if no run has frames, as in a
 * baseline.
 */
export function framesChoice(results: ResultsView): Choice | undefined {
  const { runs, workloads } = results;
  const policies = [...new Set(runs.map(({ policy }) => policy))];
  const names = workloads.map(({ name }) => name);
  const advice = adviceOf(results);
  const best = (advice.best ?? advice.applications[0])?.policy;
  const interest = ({ policy, summary }: RunView): number => (policy === best ? summary.missRate : -1);
  const panels = runs
    .filter(({ frames }) => frames.length > 0)
    .sort((a, b) => interest(b) - interest(a))
    .map((run) => {
      const workload = names.indexOf(run.workload);
      return {
        picks: [workload, policies.indexOf(run.policy)],
        blocks: panelOf(run, workloads[workload].deadlineS, deviceOf(results)),
      };
    });
  const menus = [
    { label: 'Workload', options: names },
    { label: 'Policy', options: policies },
  ];
  return panels.length > 0 ? { kind: 'choice', menus, panels } : undefined;
}
