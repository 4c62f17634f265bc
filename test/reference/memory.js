/** The caches and memory, stepped cycle by cycle. Unlike the core, it looks a tag up when the access happens. */

class Cache {
  constructor({ sizeKiB, ways }, lineBytes) {
    this.ways = ways;
    this.sets = Array.from({ length: (sizeKiB * 1024) / lineBytes / ways }, () => []);
  }

  touch(number) {
    const set = this.sets[number % this.sets.length];
    const at = set.findIndex((line) => line.number === number);
    const line = at >= 0 ? set.splice(at, 1)[0] : { number, isDirty: false, arrivalCycle: Infinity };
    set.unshift(line);
    const victim = set.length > this.ways ? set.pop() : undefined;
    return { line, isHit: at >= 0, dirtyVictim: victim?.isDirty ? victim : undefined };
  }
}

/** Sets code apart from data in the L2. */
const FIRST_CODE_LINE = 2 ** 29;

export class ReferenceMemory {
  constructor(machine) {
    this.machine = machine;
    this.l1i = new Cache(machine.l1i, machine.lineBytes);
    this.l1d = new Cache(machine.l1d, machine.lineBytes);
    this.l2 = new Cache(machine.l2, machine.lineBytes);
  }

  startFrame(frequencyHz) {
    const { l2, memory, lineBytes } = this.machine;
    const cycles = (ns) => Math.ceil((ns * frequencyHz) / 1e9);
    this.l2Cycles = cycles(l2.latencyNs);
    this.memoryCycles = cycles(memory.latencyNs);
    this.bankCycles = cycles(lineBytes / (memory.bytesPerNs / memory.banks));
    this.bankFreeCycles = new Array(memory.banks).fill(0);
    this.misses = [];
    for (const line of [this.l1i, this.l1d].flatMap((cache) => cache.sets.flat())) line.arrivalCycle = 0;
  }

  /** Returns the line, whose `arrivalCycle` is infinite until it is known. */
  access(op, cycle) {
    const found = this.l1d.touch(Math.floor(op.address / this.machine.lineBytes));
    if (op.kind === 'store') found.line.isDirty = true;
    if (!found.isHit) this.addMiss(found, { age: op.age, stage: 'l1Mshr', cycle, isData: true });
    return found.line;
  }

  fetch(op, cycle) {
    const found = this.l1i.touch(FIRST_CODE_LINE + Math.floor(op.codeAddress / this.machine.lineBytes));
    if (!found.isHit) this.addMiss(found, { age: op.age, stage: 'l2Port', cycle, isData: false });
    return found.line;
  }

  addMiss({ line, dirtyVictim }, miss) {
    this.misses.push({ ...miss, line, dirtyVictim });
    this.misses.sort((a, b) => a.age - b.age);
  }

  /** Moves each miss on as far as it can go in this cycle, oldest first. */
  step(cycle) {
    if (this.misses.length === 0) return;
    const { l1d, l2, memory } = this.machine;
    this.misses = this.misses.filter((miss) => miss.line.arrivalCycle > cycle || miss.dirtyVictim);
    const holding = (mshr) => this.misses.filter((miss) => miss[mshr] && miss.line.arrivalCycle > cycle).length;
    let freePorts = l2.ports;
    for (const miss of this.misses) {
      const isAt = (stage) => miss.stage === stage && miss.cycle <= cycle;
      if (isAt('l1Mshr') && holding('hasL1Mshr') < l1d.mshrs) {
        Object.assign(miss, { hasL1Mshr: true, stage: 'l2Port', cycle: cycle + l1d.hitCycles });
      }
      if (isAt('l2Port') && freePorts > 0) {
        freePorts--;
        const { isHit, dirtyVictim } = this.l2.touch(miss.line.number);
        Object.assign(miss, { stage: isHit ? 'done' : 'l2Mshr', cycle: cycle + this.l2Cycles, wasLookedUp: true });
        miss.transfers = dirtyVictim ? 2 : 1;
        if (isHit) miss.line.arrivalCycle = miss.cycle;
      }
      if (miss.wasLookedUp && miss.dirtyVictim && freePorts > 0) {
        freePorts--;
        this.l2.touch(miss.dirtyVictim.number).line.isDirty = true;
        miss.dirtyVictim = undefined;
      }
      if (isAt('l2Mshr') && holding('hasL2Mshr') < l2.mshrs) Object.assign(miss, { hasL2Mshr: true, stage: 'bank' });
      const bank = miss.line.number % memory.banks;
      if (isAt('bank') && this.bankFreeCycles[bank] <= cycle) {
        this.bankFreeCycles[bank] = cycle + miss.transfers * this.bankCycles;
        miss.stage = 'done';
        miss.line.arrivalCycle = cycle + this.memoryCycles;
      }
    }
  }
}
