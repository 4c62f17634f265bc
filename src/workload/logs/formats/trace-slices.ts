/** The slices of a trace: the spans of time that its events mark on each thread. Times are in microseconds. */

import { requireHeap } from '../../../base/heap.js';
import { patternOf } from './perfetto.js';
import { readTraceEvents, type TraceEvent } from './trace-events.js';

/** A list grows by half when it is full, and is held twice while it does. */
const HEAP_BYTES = { aSlice: 100, aTrack: 600 } as const;
const EVENTS_BETWEEN_CHECKS = 1 << 15;
/** Of the asynchronous events, only those of `performance.measure` and `console.time` span a thread's own work. */
const USER_TIMING = /user_?timing|console/;
const NUMBERS_A_SLICE = 5;

export interface Slice {
  readonly start: number;
  readonly wall: number;
  /** The time for which its thread ran, or NaN. */
  readonly running: number;
  /** When a callback of `requestAnimationFrame` was asked for, or NaN. */
  readonly requested: number;
  readonly line: number;
}

/** The slices of one name on one thread. They are kept as bare numbers, since a trace has millions. */
export class Track {
  unfinished = 0;
  totalTime = 0;
  private readonly numbers: number[] = [];

  constructor(
    readonly thread: Thread,
    readonly name: string,
  ) {}

  get count(): number {
    return this.numbers.length / NUMBERS_A_SLICE;
  }

  add({ start, wall, running, requested, line }: Slice): void {
    if (!(wall >= 0 && Number.isFinite(start))) {
      this.unfinished++;
      return;
    }
    this.numbers.push(start, wall, running, requested, line);
    this.totalTime += running >= 0 ? running : wall;
  }

  /** In order of time, and without those that lie inside another, whose time would count twice. */
  outermost(): Slice[] {
    const slices = Array.from({ length: this.count }, (_, at): Slice => {
      const [start, wall, running, requested, line] = this.numbers.slice(
        NUMBERS_A_SLICE * at,
        NUMBERS_A_SLICE * (at + 1),
      );
      return { start, wall, running, requested, line };
    }).sort((a, b) => a.start - b.start || b.wall - a.wall);
    let end = Number.NEGATIVE_INFINITY;
    return slices.filter(({ start, wall }) => {
      const isInside = start + wall <= end;
      end = Math.max(end, start + wall);
      return !isInside;
    });
  }
}

interface Begun {
  readonly track: Track;
  readonly start: number;
  readonly threadStart: number;
  readonly requested: number;
  readonly line: number;
}

export interface Thread {
  readonly pid: string;
  readonly tid: string;
  name: string;
  readonly tracks: Map<string, Track>;
  readonly stack: Begun[];
  /** When each callback that has not run yet was asked for. */
  readonly requests: Map<string, number>;
}

export interface Trace {
  readonly tracks: readonly Track[];
  readonly processNames: ReadonlyMap<string, string>;
  readonly isCutOff: boolean;
}

interface Args {
  readonly name?: unknown;
  readonly data?: { readonly frame?: unknown; readonly id?: unknown };
}

/** Some writers put numbers in quotes. */
const numberOf = (value: unknown): number =>
  typeof value === 'number' ? value : typeof value === 'string' ? Number.parseFloat(value) : Number.NaN;
const textOf = (value: unknown): string => (typeof value === 'object' ? JSON.stringify(value) : `${value ?? ''}`);

function callbackOf({ args }: TraceEvent): string {
  const { data } = (args ?? {}) as Args;
  return `${textOf(data?.frame)} ${textOf(data?.id)}`;
}

class SliceCollector {
  readonly tracks: Track[] = [];
  readonly processNames = new Map<string, string>();
  private readonly threads = new Map<string, Thread>();
  private readonly measures = new Map<string, Begun>();
  private events = 0;

  constructor(private readonly path: string) {}

  take(event: TraceEvent, line: number): void {
    if (++this.events % EVENTS_BETWEEN_CHECKS === 0) {
      const bytes = HEAP_BYTES.aSlice * this.events + HEAP_BYTES.aTrack * (this.tracks.length + this.threads.size);
      requireHeap(bytes, `the first ${this.events} events of ${this.path}`, 'trace fewer categories');
    }
    const { ph: phase, name } = event;
    if (phase === 'X') this.end(this.begin(event, line), numberOf(event.dur), numberOf(event.tdur));
    else if (phase === 'B') this.threadOf(event).stack.push(this.begin(event, line));
    else if (phase === 'E') this.endAt(this.threadOf(event).stack.pop(), event);
    else if (phase === 'M') this.takeName(event);
    else if (name === 'RequestAnimationFrame') this.threadOf(event).requests.set(callbackOf(event), numberOf(event.ts));
    else if ((phase === 'b' || phase === 'e') && USER_TIMING.test(textOf(event.cat))) this.takeMeasure(event, line);
  }

  private threadOf(event: TraceEvent): Thread {
    const [pid, tid] = [textOf(event.pid), textOf(event.tid)];
    const key = `${pid} ${tid}`;
    if (!this.threads.has(key))
      this.threads.set(key, { pid, tid, name: '', tracks: new Map(), stack: [], requests: new Map() });
    return this.threads.get(key) as Thread;
  }

  private begin(event: TraceEvent, line: number): Begun {
    const thread = this.threadOf(event);
    const written = textOf(event.name);
    const name = thread.tracks.has(written) ? written : patternOf(written.trim());
    const track = thread.tracks.get(name) ?? this.tracks[this.tracks.push(new Track(thread, name)) - 1];
    thread.tracks.set(name, track);
    track.unfinished++;
    const callback = name === 'FireAnimationFrame' ? callbackOf(event) : '';
    const requested = thread.requests.get(callback) ?? Number.NaN;
    thread.requests.delete(callback);
    return { track, start: numberOf(event.ts), threadStart: numberOf(event.tts), requested, line };
  }

  private end({ track, start, requested, line }: Begun, wall: number, running: number): void {
    track.unfinished--;
    track.add({ start, wall, running, requested, line });
  }

  /** An end whose beginning came before the trace is passed over. */
  private endAt(begun: Begun | undefined, { ts, tts }: TraceEvent): void {
    if (begun) this.end(begun, numberOf(ts) - begun.start, numberOf(tts) - begun.threadStart);
  }

  private takeMeasure(event: TraceEvent, line: number): void {
    const key = [event.pid, event.name, event.id ?? event.id2].map(textOf).join(' ');
    // A measure is logged after the fact, so its thread times are not those of its ends.
    if (event.ph === 'b') this.measures.set(key, this.begin({ ...event, tts: undefined }, line));
    else this.endAt(this.measures.get(key), event);
    if (event.ph === 'e') this.measures.delete(key);
  }

  private takeName(event: TraceEvent): void {
    const name = textOf((event.args as Args | undefined)?.name).trim();
    if (event.name === 'thread_name') this.threadOf(event).name = name;
    if (event.name === 'process_name') this.processNames.set(textOf(event.pid), name);
  }
}

/** Returns nothing for a file that is no trace. */
export function readTrace(path: string): Trace | undefined {
  const collector = new SliceCollector(path);
  const ending = readTraceEvents(path, (event, line) => collector.take(event, line));
  const { tracks, processNames } = collector;
  return ending && { tracks: tracks.filter(({ count }) => count > 0), processNames, ...ending };
}
