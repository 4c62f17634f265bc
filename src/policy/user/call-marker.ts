/** A thread that is stuck in a user's code cannot say so. It marks each call in shared memory, for another to watch. */

export const USER_CALLS = [
  'loading',
  'create',
  'beforeFrame',
  'duringFrame',
  'onPeriod',
  'onAlarm',
  'afterFrame',
  'afterInterval',
  'receive',
  'timer',
  'the driver',
] as const;
export type UserCall = (typeof USER_CALLS)[number];

const enum Word {
  /** The call's serial number, which tells one long call from many short ones. */
  Serial,
  Part,
  /** One more than the call's place in `USER_CALLS`, or zero between calls. */
  Call,
  Count,
}

export interface CallUnderWay {
  readonly serial: number;
  readonly part: number;
  readonly call: UserCall;
}

export function sharedCallWords(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(Word.Count * Int32Array.BYTES_PER_ELEMENT));
}

export function callUnderWay(words: Int32Array): CallUnderWay | undefined {
  const [serial, part, call] = [Word.Serial, Word.Part, Word.Call].map((word) => Atomics.load(words, word));
  return call === 0 ? undefined : { serial, part, call: USER_CALLS[call - 1] };
}

export class CallMarker {
  constructor(
    private readonly words: Int32Array = new Int32Array(Word.Count),
    /** The part's place among the study's user parts. */
    private readonly part = 0,
  ) {}

  enter(call: UserCall): void {
    this.words[Word.Serial]++;
    this.words[Word.Part] = this.part;
    this.words[Word.Call] = USER_CALLS.indexOf(call) + 1;
  }

  leave(): void {
    this.words[Word.Call] = 0;
  }
}
