/** Figure 5 of Kora, Yamaguchi and Ando, line by line. With one level it does nothing. */
export class ReferenceLevels {
  constructor(levels, memoryCycles, transitionCycles) {
    Object.assign(this, { levels, memoryCycles, transitionCycles });
    Object.assign(this, { index: 0, shrinkCycle: -1, doShrink: false, stalledUntil: 0, switches: 0 });
  }

  get level() {
    return this.levels[this.index];
  }

  /** Sets `isAllocating` and `isStalled` for this cycle. `fitsInto` says whether a level's regions are vacant. */
  step(cycle, hasL2Miss, fitsInto) {
    const before = this.index;
    this.isAllocating = true;
    if (hasL2Miss) {
      this.index = Math.min(this.index + 1, this.levels.length - 1);
      this.shrinkCycle = cycle + this.memoryCycles;
      this.doShrink = false;
    } else if (cycle === this.shrinkCycle) {
      this.doShrink = true;
    }
    if (this.index > 0 && this.doShrink) {
      if (fitsInto(this.levels[this.index - 1])) {
        this.index--;
        this.shrinkCycle = cycle + this.memoryCycles;
        this.doShrink = false;
      } else {
        this.isAllocating = false;
      }
    }
    if (this.index !== before) {
      this.switches++;
      this.stalledUntil = cycle + this.transitionCycles;
    }
    this.isStalled = cycle < this.stalledUntil;
  }
}
