import { frameTable } from '../tables/owner.js';
import { CacheTags } from './cache-tags.js';

/** How far an entry's stride can be trusted. */
const enum State {
  Initial,
  Steady,
  Transient,
  Unpredictable,
}

/** The next state, at twice the `State` after a stride that was not as expected, and one further after one that was. */
const NEXT_STATES = frameTable(Uint8Array, 8);
NEXT_STATES.set([
  State.Transient,
  State.Steady,
  State.Initial,
  State.Steady,
  State.Unpredictable,
  State.Steady,
  State.Unpredictable,
  State.Transient,
]);

const enum Field {
  Address,
  Stride,
  State,
  Count = 4,
}

/** All ones for the steady state, and otherwise zero. */
const steadyMask = (state: State): number => ((state ^ State.Steady) - 1) >> 31;

/** A reference prediction table in the manner of Baer and Chen: the last address and stride of each load and store. */
export class StridePrefetcher {
  private readonly tags: CacheTags;
  private readonly entries: Int32Array;

  constructor(entries: number, ways: number) {
    this.tags = new CacheTags(entries, ways);
    this.entries = new Int32Array(entries * Field.Count);
  }

  /** Learns from an access. Returns its stride if that is steady, else zero. Masks spare the host its own branches. */
  observe(codeAddress: number, address: number): number {
    const { entries, tags } = this;
    const isKnown = tags.access(codeAddress >>> 2, false);
    const at = tags.slot * Field.Count;
    const stride = (address - entries[at + Field.Address]) | 0;
    entries[at + Field.Address] = address;
    if (!isKnown) {
      entries[at + Field.Stride] = 0;
      entries[at + Field.State] = State.Initial;
      return 0;
    }
    const state = entries[at + Field.State];
    const changedBits = stride ^ entries[at + Field.Stride];
    const next = NEXT_STATES[2 * state + (Math.clz32(changedBits) >> 5)];
    // A steady stride survives one break, such as the start of the next row.
    entries[at + Field.Stride] = stride ^ (changedBits & steadyMask(state));
    entries[at + Field.State] = next;
    return stride & steadyMask(next);
  }
}
