/** The table that `framestats` adds to gfxinfo: when each frame passed each stage, in nanoseconds. */

import { group, median, quantile } from 'd3-array';
import { squashed } from '../../../base/csv/headings.js';
import { type Row, sheetOfRows } from '../../../base/csv/sheet.js';
import type { TextFile } from '../../../base/csv/text-file.js';
import { plural } from '../../../base/format.js';
import { type Column, difference, stepsOf } from '../columns.js';
import { OVERSTATED } from '../doubts.js';
import type { LogRequest, ToolLog } from '../log-format.js';
import { countIn } from './counts.js';

/** Android's own jank statistics pass over any longer time. */
export const LONGEST_FRAME_NS = 10e9;
const LONGEST_PAUSE_NS = 10e9;
/** A window's frames end in order. This allows for ends that come from the GPU's fence in some frames only. */
const MOST_OVERTAKEN_NS = 1e9;
const REFRESH_NS = { least: 1e6, most: 1e9 } as const;
/** A dump holds no more of a window's frames than this. */
const RING_FRAMES = 120;
/** A time that is not known yet is this, or 0. */
const PENDING = 2 ** 63;

export interface DumpedRow extends Row {
  readonly window: string;
  /** Counts the tables in the file. */
  readonly dump: number;
}

interface Frame extends DumpedRow {
  readonly startNs: number;
  readonly endNs: number;
  /** From its start. */
  deadlineNs?: number;
  refreshNs?: number;
  periodNs?: number;
  whyLeftOut?: string;
}

interface Mended {
  deadlines: number;
  pauses: number;
  gaps: number;
}

const READ = ['Flags', 'IntendedVsync', 'FrameDeadline', 'FrameInterval', 'FrameStartTime', 'FrameCompleted'];
const IMPOSSIBLE_END = 'with an impossible end';

function frameOf(row: DumpedRow, names: readonly string[]): Frame {
  const numberAt = (name: string): number => countIn(row.fields[names.indexOf(name)]);
  const [startNs, endNs, dueNs] = ['IntendedVsync', 'FrameCompleted', 'FrameDeadline'].map(numberAt);
  const isSoon = (timeNs: number): boolean => timeNs > startNs && timeNs - startNs <= LONGEST_FRAME_NS;
  const whyNotEnded = endNs <= 0 || endNs >= PENDING ? 'of frames that had not ended' : IMPOSSIBLE_END;
  const isWhole = !Number.isNaN(numberAt('Flags') + startNs + endNs);
  const whyFlagged = numberAt('Flags') === 0 ? undefined : 'with Flags set, which Android counts as outliers';
  const whyLeftOut = isWhole ? whyFlagged : 'with a missing or damaged cell';
  return {
    ...row,
    startNs,
    endNs,
    deadlineNs: isSoon(dueNs) ? dueNs - startNs : undefined,
    // Some versions of Android print these two headings in one order, and their values in the other.
    refreshNs: ['FrameInterval', 'FrameStartTime']
      .map(numberAt)
      .find((timeNs) => timeNs >= REFRESH_NS.least && timeNs <= REFRESH_NS.most && Math.abs(timeNs - startNs) > timeNs),
    whyLeftOut: whyLeftOut ?? (isSoon(endNs) ? undefined : whyNotEnded),
  };
}

/** Marks the rest. People append many dumps, which overlap. */
function keptOf(frames: readonly Frame[]): Frame[] {
  const starts = new Set<number>();
  for (const frame of frames.filter(({ whyLeftOut }) => !whyLeftOut)) {
    if (starts.has(frame.startNs)) frame.whyLeftOut = 'that an earlier dump has';
    starts.add(frame.startNs);
  }
  let next: Frame | undefined;
  for (const frame of frames.filter(({ whyLeftOut }) => !whyLeftOut).reverse()) {
    if (next && next.startNs > frame.startNs && frame.endNs > next.endNs + MOST_OVERTAKEN_NS)
      frame.whyLeftOut = IMPOSSIBLE_END;
    else next = frame;
  }
  return frames.filter(({ whyLeftOut }) => !whyLeftOut);
}

/** Gives each of one window's frames its period, and a deadline if any has one. */
function addTimes(frames: readonly Frame[], mended: Mended): void {
  const kept = keptOf(frames);
  const dumps = group(frames, ({ dump }) => dump);
  const stepsNs = stepsOf(kept.map(({ startNs }) => startNs));
  const forwardNs = stepsNs.filter((stepNs) => stepNs > 0 && stepNs <= LONGEST_PAUSE_NS);
  const refreshNs = median(kept, (frame) => frame.refreshNs) ?? quantile(forwardNs, 0.1);
  const usualNs = median(forwardNs) ?? refreshNs;
  let lastDeadlineNs = kept.find(({ deadlineNs }) => deadlineNs)?.deadlineNs;
  for (const [at, frame] of kept.entries()) {
    const nextDump = kept[at + 1]?.dump === frame.dump ? undefined : dumps.get(kept[at + 1]?.dump);
    const hasLostFrames = nextDump && nextDump.length >= RING_FRAMES && nextDump[0].startNs > frame.startNs;
    if (hasLostFrames && stepsNs[at] > 1.5 * (usualNs ?? 0)) mended.gaps++;
    else if (stepsNs[at] > LONGEST_PAUSE_NS) mended.pauses++;
    frame.periodNs = stepsNs[at] > 0 && !hasLostFrames ? Math.min(stepsNs[at], LONGEST_PAUSE_NS) : usualNs;
    frame.refreshNs ??= refreshNs;
    if (lastDeadlineNs && !frame.deadlineNs) mended.deadlines++;
    frame.deadlineNs ??= lastDeadlineNs;
    lastDeadlineNs = frame.deadlineNs;
  }
}

function leavesDeadlineOpen({ deadline = 'period', period }: LogRequest): boolean {
  const { basis = deadline, factor = 1, period: ownPeriod } = deadline as Record<string, unknown>;
  return basis === 'period' && factor === 1 && (period ?? ownPeriod) === undefined;
}

export function framestatsLog(
  file: TextFile,
  written: readonly string[],
  dumped: readonly DumpedRow[],
  request: LogRequest,
): ToolLog {
  const names = written.map((name) => READ.find((own) => squashed(own) === squashed(name)) ?? name);
  const frames = dumped.map((row) => frameOf(row, names));
  const mended: Mended = { deadlines: 0, pauses: 0, gaps: 0 };
  for (const own of group(frames, ({ window }) => window).values()) addTimes(own, mended);

  const all = [...names, 'Window', 'VsyncStep', 'RefreshInterval', 'LeftOut'];
  const columnOf = (name: string): Column => ({ name, index: all.indexOf(name) });
  const [start, end, due] = ['IntendedVsync', 'FrameCompleted', 'FrameDeadline'].map(columnOf);
  const whole = (timeNs = 0): string => timeNs.toFixed(0);
  const rows = frames.map(({ fields, line, window, startNs, deadlineNs, periodNs, refreshNs, whyLeftOut = '' }) => {
    const own = fields.map((field) =>
      /^-?\d+$/.test(field) || !(countIn(field) >= 0) ? field : whole(countIn(field)),
    );
    if (deadlineNs) own[due.index] = whole(startNs + deadlineNs);
    return { fields: [...own, window, whole(periodNs), whole(refreshNs), whyLeftOut], line };
  });
  // A late frame delays the next, so its step is no deadline. Before Android 12 the deadline is one refresh.
  const refresh = leavesDeadlineOpen(request) ? columnOf('RefreshInterval') : undefined;
  const hasDeadlines = frames.some(({ deadlineNs, whyLeftOut }) => deadlineNs && !whyLeftOut);
  return {
    sheet: sheetOfRows(file, all, rows),
    work: difference(end, start),
    unit: 'ns',
    deadline: hasDeadlines ? difference(due, start) : refresh,
    period: columnOf('VsyncStep'),
    streams: [columnOf('Window')],
    notes: [
      "VsyncStep is the time to the next frame's IntendedVsync.",
      mended.deadlines > 0 && `${plural(mended.deadlines, 'frame')} with no FrameDeadline got that of a neighbor.`,
      mended.pauses > 0 && `${plural(mended.pauses, 'pause')} counted as only ${LONGEST_PAUSE_NS / 1e9} s.`,
    ],
    whyLeftOut: (fields) => fields.at(-1) || undefined,
    doubts: ({ index }) => [
      index === end.index &&
        `FrameCompleted comes after two threads' work and any waiting for buffers and the GPU. ${OVERSTATED}`,
      mended.gaps > 0 &&
        `Frames were lost between dumps in ${plural(mended.gaps, 'place')}, where the rest were joined up. A dump holds only ${RING_FRAMES} frames, so dump more often.`,
    ],
  };
}
