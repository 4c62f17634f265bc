import { type LineRecord, Note } from '../annotation.js';
import { OpWord } from '../ops.js';

/** Collects the line records of a chunk of operations, and then puts each before its access. */
export class LineRecords {
  /** The word of the chunk before which each record goes. */
  private readonly places: number[] = [];
  private readonly words: number[] = [];
  private merged = new Int32Array(0);

  add(at: number, type: LineRecord, l2Slot: number, miss: number, codeAddress: number): void {
    this.places.push(at);
    this.words.push(type, l2Slot, Note.IsRecord | (miss << Note.DataMissShift), codeAddress);
  }

  /** Returns `ops` if there are no records, and otherwise an array that the next call reuses. */
  placeAmong(ops: Int32Array): Int32Array {
    const { places, words } = this;
    if (places.length === 0) return ops;
    const length = ops.length + words.length;
    if (this.merged.length < length) this.merged = new Int32Array(2 * length);
    const { merged } = this;
    merged.set(ops);
    // Working from the end moves each operation once.
    let end = ops.length;
    for (let record = places.length - 1; record >= 0; record--) {
      const at = places[record];
      const first = record * OpWord.Count;
      merged.copyWithin(at + first + OpWord.Count, at, end);
      for (let word = first; word < first + OpWord.Count; word++) merged[at + word] = words[word];
      end = at;
    }
    places.length = words.length = 0;
    return merged.subarray(0, length);
  }
}
