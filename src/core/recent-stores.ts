import { ringLength } from './arithmetic.js';

/** An access is at most this wide, so it touches one granule or two. */
const GRANULE_SHIFT = 4;
const FILTER_ENTRIES = 4096;

/** Finds, for a load, the youngest store to its bytes that could still be in the memory queue. */
export class RecentStores {
  /** After `load` has found a store: whether that store has all of the load's bytes. */
  covers = false;

  private readonly starts: Int32Array;
  /** Zero for a load. */
  private readonly storedBytes: Uint8Array;
  /** By granule, the last store that may have touched it. Most loads need look no further. */
  private readonly lastStores = new Int32Array(FILTER_ENTRIES);
  private readonly mask: number;
  /** Numbers the memory operations. It wraps, and only differences are used. */
  private sequence: number;

  constructor(private readonly queueEntries: number) {
    const length = ringLength(queueEntries);
    this.starts = new Int32Array(length);
    this.storedBytes = new Uint8Array(length);
    this.mask = length - 1;
    this.sequence = length;
  }

  store(address: number, bytes: number): void {
    const sequence = this.enqueue(address, bytes);
    this.lastStores[granuleOf(address)] = sequence;
    this.lastStores[granuleOf(address + bytes - 1)] = sequence;
  }

  /** Returns how many memory operations back the store is, or zero if there is none. */
  load(address: number, bytes: number): number {
    const sequence = this.enqueue(address, 0);
    const sinceFirst = (sequence - this.lastStores[granuleOf(address)]) >>> 0;
    const sinceLast = (sequence - this.lastStores[granuleOf(address + bytes - 1)]) >>> 0;
    for (let distance = Math.min(sinceFirst, sinceLast); distance < this.queueEntries; distance++) {
      const slot = (sequence - distance) & this.mask;
      const storedBytes = this.storedBytes[slot];
      const offset = (address - this.starts[slot]) | 0;
      if (storedBytes > 0 && offset < storedBytes && offset + bytes > 0) {
        this.covers = offset >= 0 && offset + bytes <= storedBytes;
        return distance;
      }
    }
    return 0;
  }

  private enqueue(address: number, storedBytes: number): number {
    const sequence = (this.sequence + 1) | 0;
    this.sequence = sequence;
    this.starts[sequence & this.mask] = address;
    this.storedBytes[sequence & this.mask] = storedBytes;
    return sequence;
  }
}

function granuleOf(address: number): number {
  return (address >> GRANULE_SHIFT) & (FILTER_ENTRIES - 1);
}
