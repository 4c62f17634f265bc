/** Streams the events of a file in Chrome's trace-event format, a piece of the file at a time. */

import { readFileSync } from 'node:fs';
import { constants, gunzipSync } from 'node:zlib';
import { InputError } from '../../../base/errors.js';
import { readRange } from '../../../base/files/read-range.js';
import { requireReadableFile } from '../../../base/files/readable-file.js';
import { unicodeEncodingOf } from '../../../base/files/text.js';

const PIECE_BYTES = 1 << 16;
const MOST_UNPACKED_MIB = 2000;
const MOST_EVENT_CHARACTERS = 2 ** 28;
const EVENTS_KEY = 'traceEvents';
const [NEWLINE, QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [...'\n"\\[]{}'].map((sign) =>
  sign.charCodeAt(0),
);

export type TraceEvent = Readonly<Record<string, unknown>>;

const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;
const startsAsJson = (bytes: Buffer): boolean =>
  /^\s*[[{]/.test(new TextDecoder(unicodeEncodingOf(bytes)).decode(bytes));

/** Node has no synchronous stream for gzip, so the JSON is held whole, outside the heap. What a cut leaves is read. */
function unpacked(path: string, bytes: Buffer, chunkSize: number): Buffer {
  try {
    const maxOutputLength = MOST_UNPACKED_MIB * 2 ** 20;
    return gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH, chunkSize, maxOutputLength });
  } catch (error) {
    throw new InputError(
      (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE'
        ? `${path} unpacks to over ${MOST_UNPACKED_MIB} MiB; unpack it with gunzip, and give the JSON`
        : `${path} is a damaged gzip file; save it again`,
    );
  }
}

/** Yields nothing for a file that is not JSON. */
function* piecesOf(path: string): Generator<Buffer> {
  const { size } = requireReadableFile(path);
  const first = readRange(path, { start: 0, end: PIECE_BYTES });
  if (!startsAsJson(isGzip(first) ? unpacked(path, first, PIECE_BYTES).subarray(0, PIECE_BYTES) : first)) return;
  if (!isGzip(first)) {
    for (let start = 0; start < size; start += PIECE_BYTES) yield readRange(path, { start, end: start + PIECE_BYTES });
    return;
  }
  const packed = readFileSync(path);
  // The last four bytes give the unpacked size. One chunk of that size saves a copy of the whole.
  const statedBytes = Math.min(packed.readUInt32LE(size - 4), 100 * size, MOST_UNPACKED_MIB * 2 ** 20);
  const whole = unpacked(path, packed, statedBytes + PIECE_BYTES);
  for (let start = 0; start < whole.length; start += PIECE_BYTES) yield whole.subarray(start, start + PIECE_BYTES);
}

/** Python writes NaN and Infinity, which JSON lacks. */
function parsed(text: string): TraceEvent {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(text.replace(/-?\b(NaN|Infinity)\b/g, 'null'));
  }
}

/**
 * Finds where each event starts and ends, and leaves the rest to `JSON.parse`, which is several times as fast as a
 * streaming parser. The events are the objects in the outermost list, or in the list under `traceEvents`.
 */
class EventSplitter {
  /** Whether the file has shown itself to be a trace. */
  isTrace = false;
  isDone = false;
  private line = 1;
  private depth = 0;
  /** The depth inside the list of events, once that has begun. */
  private listDepth = -1;
  private isInString = false;
  private isEscaped = false;
  /** The start of the last string in the outermost object. */
  private key = '';
  /** The part of an open event that earlier pieces held. */
  private carried = '';
  private eventLine = 0;

  constructor(
    private readonly path: string,
    private readonly visit: (event: TraceEvent, line: number) => void,
  ) {}

  /** The format lets a bare list stop after any event. */
  get isCutOff(): boolean {
    return !this.isDone && (this.listDepth > 1 || this.depth > this.listDepth);
  }

  write(text: string): void {
    let eventStart = 0;
    for (let at = 0; at < text.length && !this.isDone; at++) {
      const code = text.charCodeAt(at);
      if (code === NEWLINE) this.line++;
      else if (this.isInString) this.readInString(code);
      else if (code === QUOTE) {
        this.isInString = true;
        this.key = '';
      } else if (code === OPEN_OBJECT || code === OPEN_LIST) {
        if (this.depth === this.listDepth) [eventStart, this.eventLine] = [at, this.line];
        this.descend(code);
      } else if (code === CLOSE_OBJECT || code === CLOSE_LIST) {
        if (--this.depth === this.listDepth) this.take(text.slice(eventStart, at + 1));
        else if (this.depth < Math.max(this.listDepth, 1)) this.isDone = true;
      }
    }
    if (this.listDepth > 0 && this.depth > this.listDepth) this.carried += text.slice(eventStart);
    if (this.carried.length > MOST_EVENT_CHARACTERS) this.take('');
  }

  private readInString(code: number): void {
    if (this.isEscaped) this.isEscaped = false;
    else if (code === BACKSLASH) this.isEscaped = true;
    else if (code === QUOTE) this.isInString = false;
    else if (this.depth === 1 && this.key.length <= EVENTS_KEY.length) this.key += String.fromCharCode(code);
  }

  private descend(code: number): void {
    this.depth++;
    if (code !== OPEN_LIST || this.listDepth > 0) return;
    this.isTrace = this.depth === 2 && this.key === EVENTS_KEY;
    if (this.isTrace || this.depth === 1) this.listDepth = this.depth;
  }

  private take(end: string): void {
    let event: TraceEvent | undefined;
    try {
      event = parsed(this.carried + end);
    } catch {
      if (this.isTrace)
        throw new InputError(`${this.path}:${this.eventLine}: this event is not JSON; correct it, or trace again`);
    }
    this.carried = '';
    this.isTrace ||= typeof event?.ph === 'string';
    if (event && this.isTrace) this.visit(event, this.eventLine);
    // Some writers start a list with an empty object.
    else if (!event || Array.isArray(event) || Object.keys(event).length > 0) this.isDone = true;
  }
}

/** Calls `visit` for each whole event. Returns nothing if the file is no trace. */
export function readTraceEvents(
  path: string,
  visit: (event: TraceEvent, line: number) => void,
): { isCutOff: boolean } | undefined {
  const splitter = new EventSplitter(path, visit);
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for (const piece of piecesOf(path)) {
    decoder ??= new TextDecoder(unicodeEncodingOf(piece));
    splitter.write(decoder.decode(piece, { stream: true }));
    if (splitter.isDone) break;
  }
  return splitter.isTrace ? { isCutOff: splitter.isCutOff } : undefined;
}
