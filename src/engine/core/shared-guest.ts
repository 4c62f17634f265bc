/** Lets the runs of one workload on one machine share its tracing and annotation. They take turns at each frame. */

import { StopGuest } from '../../guest/tracer.js';
import type { TrialRun } from '../../policy/part.js';
import { FrameTape } from './frame-tape.js';
import { type FrameReader, type FrameSink, type Playback, streamFrames } from './play-frames.js';

/** The pages kept in memory come to 128 MiB. */
const MEMORY_PAGES = 1024;
/** A larger frame would go through a file, which saves little. */
export const MOST_SHARED_FRAME_OPERATIONS = 8e6;

interface Member extends FrameReader {
  resolve(): void;
  reject(error: unknown): void;
}

/** Cuts pages into the chunks that the guest made. A frame meets its timers where those end, so they are part of a result. */
function* rechunked(pages: Iterable<Int32Array>, lengths: readonly number[]): Generator<Int32Array> {
  const iterator = pages[Symbol.iterator]();
  let rest: Int32Array = new Int32Array(0);
  for (const length of lengths) {
    let chunk = rest.subarray(0, length);
    rest = rest.subarray(length);
    if (chunk.length < length) {
      const joined = new Int32Array(length);
      joined.set(chunk);
      for (let filled = chunk.length; filled < length; filled += chunk.length) {
        rest = iterator.next().value;
        chunk = rest.subarray(0, length - filled);
        joined.set(chunk, filled);
        rest = rest.subarray(chunk.length);
      }
      chunk = joined;
    }
    yield chunk;
  }
}

export class SharedGuest {
  readonly profiles: Map<string, readonly TrialRun[]> = new Map();
  private waiting: Member[] = [];

  /** `runs` is how many will take part. Each must `leave` in the end. */
  constructor(
    private readonly playback: Playback,
    private runs: number,
  ) {}

  /** Waits until every run wants a pass over the guest, and takes part in it. */
  read(reader: FrameReader): Promise<void> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ ...reader, resolve, reject });
      this.startIfReady();
    });
  }

  leave(): void {
    this.runs--;
    this.startIfReady();
  }

  /** Profiles read only the start, and go first, so that their runs can then join the others. */
  private startIfReady(): void {
    const { waiting } = this;
    if (waiting.length === 0 || waiting.length < this.runs) return;
    const partial = waiting.filter(({ frames }) => frames < this.playback.workload.frames.length);
    const members = partial.length > 0 ? partial : waiting;
    this.waiting = waiting.filter((member) => !members.includes(member));
    void this.pass(new Set(members));
  }

  /** A run that fails drops out, and the others go on. None is answered before the guest has stopped. */
  private async pass(members: Set<Member>): Promise<void> {
    const tape = new FrameTape(this.playback.scratchDirectory, MEMORY_PAGES);
    const failures = new Map<Member, unknown>();
    const all = [...members];
    const open = (index: number): FrameSink | undefined => {
      const readers = [...members].filter((member) => member.wants(index));
      if (readers.length === 0) return undefined;
      const lengths: number[] = [];
      tape.clear();
      return {
        consume(words): void {
          tape.append(words);
          lengths.push(words.length);
        },
        finish(): void {
          for (const member of readers) {
            try {
              member.visit(tape, index, rechunked(tape, lengths));
            } catch (error) {
              failures.set(member, error);
              members.delete(member);
            }
          }
          if (members.size === 0) throw new StopGuest();
        },
      };
    };
    try {
      await streamFrames(this.playback, open, Math.max(...all.map(({ frames }) => frames))).finally(() => tape.close());
    } catch (error) {
      for (const member of members) failures.set(member, error);
    }
    for (const member of all) {
      if (failures.has(member)) member.reject(failures.get(member));
      else member.resolve();
    }
  }
}
