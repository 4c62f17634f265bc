/** Chrome's trace-event JSON, from its DevTools, Puppeteer, Playwright, Perfetto's traceconv and many other tools. */

import { bisector, greatest, rollups, sum } from 'd3-array';
import { type Row, sheetOfRows } from '../../../base/csv/sheet.js';
import { InputError } from '../../../base/errors.js';
import { readRange } from '../../../base/files/read-range.js';
import { listed, plural, printable, withUnit } from '../../../base/format.js';
import { flagText } from '../columns.js';
import { matches, writtenConditions } from '../frame-rows.js';
import type { LogFormat, ToolLog } from '../log-format.js';
import { readTrace, type Slice, type Trace, type Track } from './trace-slices.js';

const CALLBACK = 'FireAnimationFrame';
/** Slices that are one to a frame, from the best: Chrome's whole frame, its script, and the frames of Android and Flutter. */
const FRAME_NAMES = [
  /^ProxyMain::BeginMainFrame$/,
  /^FireAnimationFrame$/,
  /^Choreographer#doFrame( \*)?$/,
  /^Animator::BeginFrame$/,
  /^DrawFrames?( \*)?$/,
  /^frame\W*$/i,
];
const TASK_NAMES = ['RunTask', 'ThreadControllerImpl::RunTask'];
const TRACK_COLUMNS = ['name', 'pid', 'tid', 'process', 'thread'];
const COLUMNS = [...TRACK_COLUMNS, 'dur', 'tdur', 'task'];
const MOST_SUGGESTIONS = 4;
const PROTOBUF = /\.(pftrace|perfetto-trace)(\.gz)?$|(^|[/\\])chrometrace\.log$/;

const labelsOf = ({ name, thread }: Track, { processNames }: Trace): string[] => [
  name,
  thread.pid,
  thread.tid,
  processNames.get(thread.pid) ?? '',
  thread.name,
];

const threadFlags = ({ thread: { pid, tid } }: Track): string =>
  `${flagText('--where', `pid=${pid}`)} ${flagText('--where', `tid=${tid}`)}`;

/** Time leads, but a slice that came once is no frame. */
function namesByTime(tracks: readonly Track[]): { name: string; busiest: Track }[] {
  return rollups(tracks, busiestOf, ({ name }) => name)
    .map(([name, busiest]) => ({ name, busiest }))
    .sort(({ busiest: a }, { busiest: b }) => Number(b.count > 1) - Number(a.count > 1) || b.totalTime - a.totalTime);
}

function busiestOf(tracks: readonly Track[]): Track {
  const repeated = tracks.filter(({ count }) => count > 1);
  return greatest(repeated.length > 0 ? repeated : tracks, ({ totalTime }: Track) => totalTime) as Track;
}

function namesError(path: string, fault: string, tracks: readonly Track[]): InputError {
  const all = namesByTime(tracks);
  const isLikely = ({ name, busiest }: (typeof all)[number]): boolean => /frame/i.test(name) && busiest.count > 1;
  const names = [...all.filter(isLikely), ...all.filter((one) => !isLikely(one))].slice(0, MOST_SUGGESTIONS);
  const items = names.map(
    ({ name, busiest }) =>
      `${printable(name)} (${plural(busiest.count, 'slice')}, ${withUnit(busiest.totalTime / 1e6, 's')})`,
  );
  if (all.length > names.length) items.push(`${all.length - names.length} more`);
  const flags = names.map(({ name }) => flagText('--where', `name=${name}`));
  return new InputError(
    `${path}:1: ${fault}. It has ${listed(items)}; name the slice that is one frame's work, as in ${flags.join(' or ')}`,
  );
}

/** The tracks of the one name that is taken for frames, on the threads that `--where` allows. */
function frameTracks(path: string, trace: Trace, where: readonly string[]): Track[] {
  if (trace.tracks.length === 0)
    throw new InputError(
      `${path}:1: this trace has no slice with a duration; trace again, in Chrome with the categories cc and devtools.timeline`,
    );
  const conditions = writtenConditions({ path, line: 1, names: COLUMNS, delimiter: ',' }, where).filter(
    ({ column }) => column.index < TRACK_COLUMNS.length,
  );
  const allowed = trace.tracks.filter((track) =>
    conditions.every(({ column, value }) => matches(labelsOf(track, trace)[column.index], value)),
  );
  if (allowed.length === 0) throw namesError(path, `no slice of this trace has ${where.join(' and ')}`, trace.tracks);
  const names = [...new Set(allowed.map(({ name }) => name))];
  // A numbered name, such as `draw *`, is also a pattern that other names may match.
  const exact = names.find((one) => conditions.some(({ column, value }) => column.name === 'name' && value === one));
  const [likeliest] = FRAME_NAMES.flatMap((known) => names.filter((one) => known.test(one)));
  const name = exact ?? (names.length === 1 ? names[0] : likeliest);
  if (name === undefined) throw namesError(path, 'no slice of this trace is known to be a frame', allowed);
  return allowed.filter((track) => track.name === name);
}

const timeOf = ({ running, wall }: Slice): number => (running >= 0 ? running : wall);

/** Returns what finds the task of the thread's event loop that a slice ran in. */
function taskFinder({ thread, name }: Track): (slice: Slice) => Slice | undefined {
  const track = TASK_NAMES.map((one) => thread.tracks.get(one)).find((one) => one?.count);
  const tasks = track && !TASK_NAMES.includes(name) ? track.outermost() : [];
  const { right } = bisector(({ start }: Slice) => start);
  return ({ start }) => {
    const task = tasks[right(tasks, start) - 1];
    return task && start < task.start + task.wall ? task : undefined;
  };
}

/**
 * A page may have several callbacks in a frame. One that was asked for before a frame began belongs to that frame. If
 * the trace lacks the request, those of one task are taken together.
 */
function framesOf(track: Track, taskOf: (slice: Slice) => Slice | undefined): Slice[][] {
  const frames: Slice[][] = [];
  for (const slice of track.outermost()) {
    const frame = track.name === CALLBACK ? frames.at(-1) : undefined;
    const task = frame && Number.isNaN(slice.requested) && taskOf(slice);
    if (frame && (slice.requested < frame[0].start || (task && task === taskOf(frame[0])))) frame.push(slice);
    else frames.push([slice]);
  }
  return frames;
}

function logOf(path: string, trace: Trace, tracks: readonly Track[]): ToolLog {
  const track = busiestOf(tracks);
  const labels = labelsOf(track, trace);
  const taskOf = taskFinder(track);
  const frames = framesOf(track, taskOf);
  const tasks = frames.map(([first]) => taskOf(first));
  const rows = frames.map((slices, at): Row => {
    const task = tasks[at];
    const times = [sum(slices, ({ wall }) => wall), sum(slices, timeOf), task ? timeOf(task) : sum(slices, timeOf)];
    return { fields: [...labels, ...times.map((time) => time.toFixed(4))], line: slices[0].line };
  });
  const slices = frames.flat();
  const wallTimed = slices.filter(({ running }) => !(running >= 0)).length;
  const work = wallTimed < slices.length ? 'tdur' : 'dur';
  const known = tasks.filter((task) => task !== undefined);
  const hasOwnTasks = known.length > 0 && new Set(known).size === known.length;
  const others = tracks.filter((other) => other !== track).sort((a, b) => b.totalTime - a.totalTime);
  const [name, thread] = [track.name, track.thread.name && ` (${track.thread.name})`].map(printable);
  const totals = (index: number): string => withUnit(sum(rows, ({ fields }) => +fields[index]) / 1e6, 's');
  return {
    sheet: sheetOfRows({ path }, COLUMNS, rows),
    work: { name: work, index: COLUMNS.indexOf(work) },
    unit: 'us',
    // Other programs write such traces too, some in the wrong unit.
    isUnitCertain: track.name === CALLBACK || FRAME_NAMES[0].test(track.name),
    notes: [
      `The frames are the slices ${name} of process ${labels[1]}, thread ${labels[2]}${thread}.`,
      trace.tracks.some((other) => other.name !== track.name) && 'Another is chosen with --where name=NAME.',
      slices.length > frames.length && `Its ${slices.length} callbacks make ${plural(frames.length, 'frame')}.`,
      track.count > slices.length &&
        `${plural(track.count - slices.length, 'slice')} lay inside another, and did not count again.`,
      track.unfinished > 0 && `${plural(track.unfinished, 'slice')} had not ended, and did not count.`,
    ],
    doubts: (chosen) => [
      others.length > 0 &&
        `${name} ran on ${tracks.length} threads, and only the busiest is replayed. The next has ${plural(others[0].count, 'slice')}; ${threadFlags(others[0])} keeps it.`,
      trace.isCutOff && 'The trace is cut off. Its whole events were read.',
      (chosen.name === 'dur' || wallTimed === slices.length) &&
        "A slice's dur includes any time that its thread slept or waited for a core. Thread time (tdur) does not, if the trace has it.",
      chosen.name === 'tdur' &&
        wallTimed > 0 &&
        `${plural(wallTimed, 'slice')} had no tdur, and got dur, which includes any waiting.`,
      track.name === CALLBACK &&
        chosen.name !== 'task' &&
        `${CALLBACK} is only a frame's script, without style, layout and paint. ${
          hasOwnTasks
            ? `It took ${totals(chosen.index)}, and the whole tasks around it ${totals(COLUMNS.indexOf('task'))}; --column task replays those.`
            : 'Trace the category cc for whole frames.'
        }`,
    ],
  };
}

export const chromeTrace: LogFormat = {
  name: "Chrome's trace events",
  stream(path, { where = [] }) {
    const trace = readTrace(path);
    if (trace) return logOf(path, trace, frameTracks(path, trace, where));
    // A trace in protobuf starts with the tag of its first packet, or is compressed.
    if (PROTOBUF.test(path) && [0x0a, 0x1f].includes(readRange(path, { start: 0, end: 1 })[0]))
      throw new InputError(
        `${path} is a trace in Perfetto's protobuf; convert it with traceconv json, or start Chrome with --trace-startup-format=json`,
      );
    return undefined;
  },
};
