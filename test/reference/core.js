/**
 * A slow, obvious model of the same machine: every cycle it looks at every operation in the window. It shares no code
 * with the core. It takes operations as objects, and has its own renaming, predictor and caches.
 */

import { ReferenceControl } from './control.js';
import { ReferenceLevels } from './levels.js';
import { ReferenceMemory } from './memory.js';
import { ReferencePredictor } from './predictor.js';
import { CONTROL_KINDS, executionOf, isFloat, isMemory } from './units.js';

const overlaps = (a, b) => a.address < b.address + b.bytes && b.address < a.address + a.bytes;
const covers = (a, b) => a.address <= b.address && b.address + b.bytes <= a.address + a.bytes;

export class ReferenceCore {
  constructor(machine) {
    this.machine = machine;
    this.memory = new ReferenceMemory(machine);
    this.predictor = new ReferencePredictor(machine.predictor);
    this.usableUnits = { ...machine.units };
    this.usedUnits = { ...machine.units };
  }

  /** Caches and predictors stay warm from one call to the next. */
  runFrame(ops, { configuration, frequencyHz, controllers = [], carriedOver = configuration, levels }) {
    const start = Object.fromEntries(
      Object.entries(configuration).map(([key, most]) => [
        key,
        controllers.length ? Math.min(most, carriedOver[key]) : most,
      ]),
    );
    Object.assign(this, { cycle: 0, ops, next: 0, window: [], queue: [], writers: new Map(), holders: [] });
    Object.assign(this, { codeLine: undefined, unresolved: undefined, floatIdleCycles: 0, waiting: 0 });
    this.memory.startFrame(frequencyHz);
    this.control = new ReferenceControl(this, configuration, start, controllers);

    const { issueQueue, core } = this.machine;
    const own = {
      issueQueueEntries: issueQueue?.entries ?? Infinity,
      memoryQueueEntries: core.memoryQueueEntries,
      queueStages: 1,
      windowStages: 1,
    };
    this.levels = new ReferenceLevels(levels ?? [own], this.memory.memoryCycles, this.machine.levels?.transitionCycles);

    const sums = { windowEntries: 0, alus: 0, fpus: 0 };
    for (
      ;
      this.next < ops.length || this.window.length > 0 || this.queue.some((op) => !this.hasLeft(op));
      this.cycle++
    ) {
      this.control.startCycle(this.cycle, this.floatIdleCycles);
      this.freePorts = this.machine.l1d.ports;
      this.levels.step(this.cycle, this.memory.l2MissCycles.has(this.cycle), (level) => this.fitsInto(level));
      // A change of level stalls the whole pipeline, but not memory.
      if (!this.levels.isStalled) {
        this.retire();
        this.writeStores();
        this.issue();
        this.accessCache();
        if (this.levels.isAllocating) this.dispatch();
      }
      this.memory.step(this.cycle);
      this.endCycle();
      sums.windowEntries += this.control.active.windowEntries;
      sums.alus += this.control.active.alus;
      sums.fpus += this.control.active.fpus;
    }
    const mean = Object.fromEntries(Object.entries(sums).map(([key, sum]) => [key, sum / this.cycle]));
    return { cycles: this.cycle, leftOn: this.control.active, mean, levelSwitches: this.levels.switches };
  }

  fitsInto({ windowEntries, issueQueueEntries, memoryQueueEntries }) {
    while (this.queue[0] && this.hasLeft(this.queue[0])) this.queue.shift();
    return (
      this.window.length <= windowEntries &&
      this.queue.length <= memoryQueueEntries &&
      this.waiting <= issueQueueEntries
    );
  }

  hasResult(op) {
    return op === undefined || op.resultCycle <= this.cycle;
  }

  hasLeft(op) {
    return op.leaveCycle <= this.cycle;
  }

  hasFloatWork() {
    return this.window.some((op) => isFloat(op) && !this.hasResult(op));
  }

  retire() {
    const isComplete = (op) => op.resultCycle < this.cycle;
    for (
      let slots = this.machine.core.retireWidth;
      slots > 0 && this.window[0] && isComplete(this.window[0]);
      slots--
    ) {
      const op = this.window.shift();
      op.isRetired = true;
      if (op.kind === 'load') op.leaveCycle = this.cycle;
      this.control.add('retired', 1);
      this.settleTag(op);
    }
    if (this.window[0] && !isComplete(this.window[0])) this.window[0].stallCycles++;
  }

  /** An operation that had to wait takes its tag from the producer of its last operand. */
  settleTag(op) {
    const awaited = op.producers.filter((producer) => producer?.resultCycle > op.dispatchCycle);
    const lastCycle = Math.max(...awaited.map(({ resultCycle }) => resultCycle));
    const last = awaited.filter(({ resultCycle }) => resultCycle === lastCycle);
    const tag = last.length > 0 ? Math.max(...last.map(({ tag }) => tag)) : op.tag;
    this.control.add('avoidableStalls', Math.min(tag, op.stallCycles));
    op.tag = Math.max(0, tag - op.stallCycles);
    op.producers = op.forwarder = undefined;
  }

  writeStores() {
    for (const op of this.queue) {
      if (op.kind !== 'store' || op.leaveCycle < Infinity) continue;
      if (!op.isRetired || op.line.arrivalCycle > this.cycle || this.freePorts === 0) return;
      this.freePorts--;
      op.leaveCycle = this.cycle + 1;
    }
  }

  issue() {
    const { control, machine, cycle } = this;
    this.holders = this.holders.filter(
      (op) => (op.kind === 'floatDivide' ? op.resultCycle : op.issueCycle + op.heldCycles) > cycle,
    );
    const { usableUnits: most, usedUnits: used } = this;
    most.alus = control.usable('alus');
    most.fpus = control.usable('fpus');
    for (const unit in used) used[unit] = 0;
    for (const { unit } of this.holders) used[unit]++;
    let freeSlots = machine.issueQueue?.width ?? Infinity;
    const { queueStages } = this.levels.level;
    const youngestStart = control.usable('windowEntries') - machine.window.segmentEntries;
    for (let position = 0; position < this.window.length; position++) {
      const op = this.window[position];
      if (op.isIssued) continue;
      const { 0: a, 1: b, 2: c } = op.producers;
      if (!this.hasResult(a) || (op.kind !== 'store' && !(this.hasResult(b) && this.hasResult(c)))) continue;
      if (used[op.unit] >= most[op.unit] || freeSlots === 0) {
        if (!isMemory(op)) control.add(isFloat(op) ? 'fpuHazards' : 'aluHazards', 1);
        continue;
      }
      used[op.unit]++;
      freeSlots--;
      op.isIssued = true;
      this.waiting--;
      op.accessCycle = cycle + queueStages - 1;
      op.issueCycle = cycle;
      if (position >= youngestStart) control.add('youngestIssues', 1);
      if (op.heldCycles > 1) this.holders.push(op);
      if (!isMemory(op)) op.resultCycle = cycle + Math.max(op.latency, queueStages);
    }
    if (used.alus >= control.active.alus) control.add('lastAluBusy', 1);
    if (used.fpus > 0 && used.fpus >= control.active.fpus) control.add('lastFpuBusy', 1);
  }

  accessCache() {
    const { cycle } = this;
    for (const op of this.queue) {
      if (!op.isIssued || op.resultCycle < Infinity) continue;
      if (op.kind === 'store') {
        op.line ??= this.memory.access(op, cycle);
        const dataCycle = op.producers[1]?.resultCycle ?? 0;
        op.resultCycle = Math.max(op.issueCycle + 1, dataCycle);
      } else {
        this.accessForLoad(op);
      }
    }
  }

  accessForLoad(op) {
    const store = op.forwarder;
    if (!op.line) {
      const isHeldUp = store && !(covers(store, op) ? this.hasResult(store) : this.hasLeft(store));
      if (isHeldUp || op.accessCycle > this.cycle || this.freePorts === 0) return;
      this.freePorts--;
      op.line = this.memory.access(op, this.cycle);
      op.hitCycle = this.cycle + this.machine.l1d.hitCycles;
      op.isForwarded = store && !this.hasLeft(store);
    }
    op.resultCycle = op.isForwarded ? op.hitCycle : Math.max(op.hitCycle, op.line.arrivalCycle);
  }

  dispatch() {
    const { core, lineBytes } = this.machine;
    const { level } = this.levels;
    const penaltyCycles = core.mispredictPenaltyCycles + level.windowStages - 1;
    while (this.queue[0] && this.hasLeft(this.queue[0])) this.queue.shift();
    let blocks = core.fetchBlocks ?? 1;
    for (let slots = core.fetchWidth; slots > 0 && this.next < this.ops.length; slots--) {
      if (this.unresolved && this.unresolved.resultCycle + penaltyCycles > this.cycle) return;
      const source = this.ops[this.next];
      const lineNumber = Math.floor(source.codeAddress / lineBytes);
      if (this.codeLine?.lineNumber !== lineNumber) {
        this.codeLine = { lineNumber, line: this.memory.fetch({ ...source, age: this.next }, this.cycle) };
      }
      if (this.codeLine.line.arrivalCycle > this.cycle) return;
      if (this.window.length >= (level.windowEntries ?? this.control.usable('windowEntries'))) return;
      if (this.machine.issueQueue && this.waiting >= level.issueQueueEntries) return;
      if (isMemory(source) && this.queue.length >= level.memoryQueueEntries) return;

      const op = this.enter(source);
      if (!CONTROL_KINDS.includes(op.kind)) continue;
      this.unresolved = this.predictor.isRight(source) ? undefined : op;
      if (op.address !== source.codeAddress + 4 && --blocks === 0) return;
    }
  }

  enter(source) {
    const { unit, latency, heldCycles } = executionOf(this.machine, source);
    const op = {
      kind: source.kind,
      codeAddress: source.codeAddress,
      address: source.address,
      bytes: source.bytes,
      age: this.next++,
      unit,
      latency,
      heldCycles,
      stride: isMemory(source) ? this.memory.steadyStride(source) : 0,
      accessCycle: Infinity,
      producers: source.sources.map((register) => this.writers.get(register)),
      forwarder:
        source.kind === 'load'
          ? this.queue.findLast((older) => older.kind === 'store' && overlaps(older, source))
          : undefined,
      tag: this.control.overlapTag,
      stallCycles: 0,
      dispatchCycle: this.cycle,
      isIssued: false,
      issueCycle: Infinity,
      line: undefined,
      hitCycle: Infinity,
      isForwarded: false,
      resultCycle: Infinity,
      isRetired: false,
      leaveCycle: Infinity,
    };
    if (source.destination) this.writers.set(source.destination, op);
    this.window.push(op);
    this.waiting++;
    if (isMemory(op)) this.queue.push(op);
    if (isFloat(op) && this.control.active.fpus === 0) this.control.resize('fpus', 1);
    return op;
  }

  endCycle() {
    const { control, window } = this;
    if (control.seats.length === 0) return;
    const entries = control.usable('windowEntries');
    if (window.length > entries - this.machine.window.segmentEntries) control.add('youngestOccupied', 1);
    if (window.length >= entries) control.add('windowFull', 1);
    this.floatIdleCycles = this.hasFloatWork() ? 0 : this.floatIdleCycles + 1;
  }
}
