/**
 * Maps a trace's 64-bit addresses into the core's 32 bits, page by page as they are first used, so that no two share
 * an address. Where it can, a page keeps its low 24 bits, which index caches and predictors.
 */

const PAGE_BITS = 12;
const OFFSET_MASK = (1 << PAGE_BITS) - 1;
const SLOTS = 1 << (32 - PAGE_BITS);
/** A slot's number is bits 12 to 23 of its address (its colour) and then the top byte. */
const SLOTS_A_COLOUR = 256;
const FREE = 0;

export class AddressMap {
  /** The page in each slot, as its number plus one. That has 52 bits, so a double holds it exactly. */
  private readonly pages = new Float64Array(SLOTS);
  private readonly lastUses = new Float64Array(SLOTS);
  /** The slots of the pages that did not get their first choice. */
  private readonly displaced = new Map<number, number>();
  private uses = 0;
  /** No slot below this one is free. */
  private firstFree = 0;

  map(low: number, high: number): number {
    const page = (high >>> 0) * SLOTS + (low >>> PAGE_BITS) + 1;
    // The high word is mixed into the top byte, which spreads a program's regions and keeps each in one piece.
    const choice = ((low >>> 4) & 0xfff00) | ((low ^ Math.imul(high, 0x9e3779b1)) >>> 24);
    const slot = this.pages[choice] === page ? choice : (this.displaced.get(page) ?? this.place(page, choice));
    this.lastUses[slot] = ++this.uses;
    return (slot << 24) | ((slot >>> 8) << PAGE_BITS) | (low & OFFSET_MASK);
  }

  private place(page: number, choice: number): number {
    const { pages, lastUses } = this;
    const first = choice - (choice % SLOTS_A_COLOUR);
    let slot = choice;
    for (let step = 1; step < SLOTS_A_COLOUR && pages[slot] !== FREE; step++) {
      const other = first + ((choice + step) % SLOTS_A_COLOUR);
      if (lastUses[other] < lastUses[slot]) slot = other;
    }
    if (pages[slot] !== FREE) {
      while (this.firstFree < SLOTS && pages[this.firstFree] !== FREE) this.firstFree++;
      // Once all 4 GiB are in use, the colour's least recently used page gives up its slot.
      if (this.firstFree < SLOTS) slot = this.firstFree;
      else this.displaced.delete(pages[slot]);
    }
    pages[slot] = page;
    if (slot !== choice) this.displaced.set(page, slot);
    return slot;
  }
}
