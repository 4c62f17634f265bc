import { ringLength } from '../arithmetic.js';

const enum Granule {
  /** An access is at most 16 bytes wide, so it touches one granule or two. */
  Shift = 4,
  Count = 4096,
}

/** The fields of a store. Stores to one granule are chained from the youngest, by their sequence numbers. */
const enum Field {
  Address,
  Bytes,
  /** The store before it in its first granule, and in its last. */
  FirstLink,
  LastLink,
  Count,
}

const granuleOf = (address: number): number => (address >> Granule.Shift) & (Granule.Count - 1);

/** Finds, for a load, the youngest store to its bytes that could still be in the LSQ. */
export class RecentStores {
  /** Whether the store that the last load found has all of that load's bytes. */
  covers = false;

  /** A ring of the last memory operations, by sequence number, in which only stores are written. */
  private readonly stores: Int32Array;
  /** The last store to each granule. Most loads look no further. */
  private readonly youngest: Int32Array;
  private readonly slotMask: number;
  /** The sequence number of the last memory operation. It wraps, and only differences are used. */
  private sequence = 0;

  constructor(private readonly queueEntries: number) {
    const slots = ringLength(queueEntries);
    this.stores = new Int32Array(slots * Field.Count);
    this.youngest = new Int32Array(Granule.Count).fill(-queueEntries);
    this.slotMask = slots - 1;
  }

  /** For a load, returns how many memory operations back its store is. Zero means that there is none. */
  enqueue(address: number, bytes: number, isStore: boolean): number {
    const { youngest, stores, queueEntries } = this;
    const sequence = (this.sequence + 1) | 0;
    this.sequence = sequence;
    const first = granuleOf(address);
    const last = granuleOf((address + bytes - 1) | 0);
    if (isStore) {
      const at = (sequence & this.slotMask) * Field.Count;
      stores[at + Field.Address] = address;
      stores[at + Field.Bytes] = bytes;
      stores[at + Field.FirstLink] = youngest[first];
      stores[at + Field.LastLink] = youngest[last];
      youngest[first] = youngest[last] = sequence;
      return 0;
    }
    if (first === last && (sequence - youngest[first]) >>> 0 >= queueEntries) return 0;
    const distance = this.search(first, address, bytes, queueEntries);
    return first === last ? distance : this.search(last, address, bytes, distance || queueEntries) || distance;
  }

  /** Looks among a granule's stores that are less than `limit` memory operations back. */
  private search(granule: number, address: number, bytes: number, limit: number): number {
    const { stores, sequence } = this;
    for (let store = this.youngest[granule], lastDistance = 0; ; ) {
      const distance = (sequence - store) | 0;
      // A link that is so old that its number has come round again seems to lead forwards.
      if (distance >= limit || distance <= lastDistance) return 0;
      const at = (store & this.slotMask) * Field.Count;
      const offset = (address - stores[at + Field.Address]) | 0;
      if (offset < stores[at + Field.Bytes] && offset + bytes > 0) {
        this.covers = offset >= 0 && offset + bytes <= stores[at + Field.Bytes];
        return distance;
      }
      store = stores[at + (granuleOf(stores[at + Field.Address]) === granule ? Field.FirstLink : Field.LastLink)];
      lastDistance = distance;
    }
  }
}
