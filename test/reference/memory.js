/** The caches and memory, stepped cycle by cycle. Unlike the core, it looks a tag up when the access happens. */

import { Cache } from './cache.js';

/** Sets code apart from data in the L2. */
const CODE_BASE = 2 ** 40;

const cacheOf = ({ sizeKiB, ways }, lineBytes) => new Cache((sizeKiB * 1024) / lineBytes, ways);

export class ReferenceMemory {
  constructor(machine) {
    const { lineBytes, prefetcher, l3, tlb } = machine;
    this.machine = machine;
    this.l2LineBytes = machine.l2.lineBytes ?? lineBytes;
    this.l1i = cacheOf(machine.l1i, lineBytes);
    this.l1d = cacheOf(machine.l1d, lineBytes);
    this.l2 = cacheOf(machine.l2, this.l2LineBytes);
    this.l3 = l3 && cacheOf(l3, this.l2LineBytes);
    this.tlb = tlb && new Cache(tlb.entries, tlb.entries);
    this.strides = prefetcher && new Cache(prefetcher.entries, prefetcher.ways);
  }

  startFrame(frequencyHz) {
    const { l2, memory } = this.machine;
    const cycles = (ns) => Math.ceil((ns * frequencyHz) / 1e9);
    this.l2Cycles = (l2.latencyCycles ?? 0) + cycles(l2.latencyNs);
    this.memoryCycles = cycles(memory.latencyNs);
    this.bankCycles = cycles(this.l2LineBytes / (memory.bytesPerNs / memory.banks));
    this.bankFreeCycles = new Array(memory.banks).fill(0);
    Object.assign(this, { misses: [], reads: [], l2MissCycles: new Set() });
    for (const line of [this.l1i, this.l1d, this.l2].flatMap((cache) => cache.sets.flat())) line.arrivalCycle = 0;
  }

  /** Trains a prefetcher that sees every access, in program order. Returns the access's stride if that is steady. */
  steadyStride(op) {
    return this.strides && this.machine.prefetcher.learnsFrom !== 'misses' ? this.learnStride(op) : 0;
  }

  learnStride({ codeAddress, address }) {
    const { line: entry, isHit } = this.strides.touch(codeAddress / 4);
    const stride = isHit ? address - entry.address : 0;
    const wasSteady = entry.state === 'steady';
    if (!isHit) entry.state = 'initial';
    else if (stride === entry.stride) entry.state = entry.state === 'unpredictable' ? 'transient' : 'steady';
    else entry.state = { steady: 'initial', initial: 'transient' }[entry.state] ?? 'unpredictable';
    Object.assign(entry, { address }, wasSteady ? {} : { stride });
    return entry.state === 'steady' ? stride : 0;
  }

  /** Returns the line, whose `arrivalCycle` is infinite until it is known. */
  access(op, cycle) {
    const found = this.l1d.touch(Math.floor(op.address / this.machine.lineBytes));
    if (op.kind === 'store') found.line.isDirty = true;
    if (found.isHit) return found.line;
    const { prefetcher, tlb } = this.machine;
    const stride = prefetcher?.learnsFrom === 'misses' ? this.learnStride(op) : op.stride;
    const tlbCycles = tlb && !this.tlb.touch(Math.floor(op.address / 1024 / tlb.pageKiB)).isHit ? tlb.missCycles : 0;
    this.addMiss(found, { age: op.age, address: op.address, stride, tlbCycles, stage: 'l1Mshr', cycle });
    return found.line;
  }

  /** Whether the access would hit, or find an MSHR free. */
  canAccess({ address }, cycle) {
    const inFlight = this.misses.filter((miss) => miss.tlbCycles !== undefined && miss.line.arrivalCycle > cycle);
    return this.l1d.holds(Math.floor(address / this.machine.lineBytes)) || inFlight.length < this.machine.l1d.mshrs;
  }

  fetch(op, cycle) {
    const address = CODE_BASE + op.codeAddress;
    const found = this.l1i.touch(Math.floor(address / this.machine.lineBytes));
    if (!found.isHit) this.addMiss(found, { age: op.age, address, stride: 0, stage: 'l2Port', cycle });
    return found.line;
  }

  addMiss({ line, dirtyVictim }, miss) {
    this.misses.push({ ...miss, line, dirtyVictim });
    this.misses.sort((a, b) => a.age - b.age);
  }

  step(cycle) {
    if (this.misses.length > 0) this.stepL1Misses(cycle);
    if (this.reads.length > 0) this.stepMemoryReads(cycle);
    for (const miss of this.misses)
      if (miss.l2Line) miss.line.arrivalCycle = Math.max(miss.cycle, miss.l2Line.arrivalCycle);
  }

  stepL1Misses(cycle) {
    const { l1d, l2, lineBytes } = this.machine;
    this.misses = this.misses.filter((miss) => miss.line.arrivalCycle > cycle || miss.dirtyVictim);
    let freeMshrs = l1d.mshrs - this.misses.filter((miss) => miss.hasMshr && miss.line.arrivalCycle > cycle).length;
    let freePorts = l2.ports;
    for (const miss of this.misses) {
      if (miss.stage === 'l1Mshr' && freeMshrs-- > 0) {
        Object.assign(miss, { hasMshr: true, stage: 'l2Port', cycle: cycle + l1d.hitCycles + miss.tlbCycles });
      }
      if (miss.stage === 'l2Port' && miss.cycle <= cycle && freePorts-- > 0) this.lookUp(miss, cycle);
      if (miss.l2Line && miss.dirtyVictim && freePorts-- > 0) {
        const { line, isHit } = this.l2.touch(Math.floor((miss.dirtyVictim.number * lineBytes) / this.l2LineBytes));
        Object.assign(line, { isDirty: true }, isHit ? {} : { arrivalCycle: 0 });
        miss.dirtyVictim = undefined;
      }
    }
  }

  lookUp(miss, cycle) {
    Object.assign(miss, { stage: 'waiting', cycle: cycle + this.l2Cycles });
    const touch = (number) => {
      const found = this.l2.touch(number);
      if (!found.isHit) this.reads.push({ ...found, ...this.lookUpL3(found), age: miss.age, cycle: miss.cycle });
      return found;
    };
    const { line, isHit } = touch(Math.floor(miss.address / this.l2LineBytes));
    miss.l2Line = line;
    if (!isHit) this.l2MissCycles.add(miss.cycle);
    for (let ahead = 1; miss.stride !== 0 && ahead <= this.machine.prefetcher.degree; ahead++) {
      const number = Math.floor(((miss.address + ahead * miss.stride) >>> 0) / this.l2LineBytes);
      if (!this.l2.holds(number)) touch(number);
    }
    this.reads.sort((a, b) => a.age - b.age);
  }

  /** With an L3, the L2's victim goes there, and the L3's to memory. */
  lookUpL3({ line, dirtyVictim }) {
    if (!this.l3) return {};
    const found = this.l3.touch(line.number);
    if (dirtyVictim) this.l3.touch(dirtyVictim.number).line.isDirty = true;
    return { isInL3: found.isHit, dirtyVictim: found.dirtyVictim };
  }

  stepMemoryReads(cycle) {
    const { l2, l3, memory } = this.machine;
    this.reads = this.reads.filter(({ line }) => line.arrivalCycle > cycle);
    let freeMshrs = l2.mshrs - this.reads.filter(({ hasMshr }) => hasMshr).length;
    for (const read of this.reads) {
      if (read.cycle > cycle || read.line.arrivalCycle < Infinity) continue;
      if (!read.hasMshr && freeMshrs-- > 0)
        Object.assign(read, { hasMshr: true, cycle: cycle + (l3?.latencyCycles ?? 0) });
      if (read.hasMshr && read.isInL3) read.line.arrivalCycle = read.cycle;
      if (read.cycle > cycle) continue;
      const bank = read.line.number % memory.banks;
      if (!read.hasMshr || this.bankFreeCycles[bank] > cycle) continue;
      this.bankFreeCycles[bank] = cycle + (read.dirtyVictim ? 2 : 1) * this.bankCycles;
      read.line.arrivalCycle = cycle + this.memoryCycles;
    }
  }
}
