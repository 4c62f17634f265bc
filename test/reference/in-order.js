/** The in-order core, stepped cycle by cycle. */

import { ReferenceMemory } from './memory.js';
import { ReferencePredictor } from './predictor.js';
import { CONTROL_KINDS, executionOf, isMemory } from './units.js';

export class ReferenceInOrderCore {
  constructor(machine) {
    this.machine = machine;
    this.memory = new ReferenceMemory(machine);
    this.predictor = new ReferencePredictor(machine.predictor);
  }

  runFrame(ops, { frequencyHz }) {
    Object.assign(this, { cycle: 0, ops, next: 0, writers: new Map(), inFlight: [], storeBuffer: [] });
    Object.assign(this, { codeLine: undefined, resumeCycle: 0 });
    this.memory.startFrame(frequencyHz);
    for (; this.next < ops.length || this.inFlight.length + this.storeBuffer.length > 0; this.cycle++) {
      this.writeStore();
      this.inFlight = this.inFlight.filter((op) => !this.hasResult(op) || op.freeCycle > this.cycle);
      this.issueGroup();
      this.memory.step(this.cycle);
    }
    return { cycles: this.cycle };
  }

  /** Whether the result is there, or will be in `earlyCycles`. */
  hasResult(op, earlyCycles = 0) {
    return op === undefined || Math.max(op.resultCycle, op.line?.arrivalCycle ?? 0) <= this.cycle + earlyCycles;
  }

  writeStore() {
    if (this.storeBuffer[0]?.arrivalCycle <= this.cycle) this.storeBuffer.shift();
  }

  issueGroup() {
    const { core } = this.machine;
    let blocks = core.fetchBlocks ?? 1;
    for (let slots = core.fetchWidth; slots > 0 && this.next < this.ops.length; slots--) {
      const op = this.ops[this.next];
      if (this.resumeCycle > this.cycle || !this.isFetched(op) || !this.canIssue(op)) return;
      const { resultCycle } = this.issue(op);
      if (!CONTROL_KINDS.includes(op.kind)) continue;
      if (!this.predictor.isRight(op)) this.resumeCycle = resultCycle + core.mispredictPenaltyCycles + 1;
      if (op.address !== op.codeAddress + 4 && --blocks === 0) return;
    }
  }

  isFetched(op) {
    const lineNumber = Math.floor(op.codeAddress / this.machine.lineBytes);
    if (this.codeLine?.lineNumber !== lineNumber)
      this.codeLine = { lineNumber, line: this.memory.fetch({ ...op, age: this.next }, this.cycle) };
    return this.codeLine.line.arrivalCycle <= this.cycle;
  }

  canIssue(op) {
    const { units, core, l1d } = this.machine;
    const { unit } = executionOf(this.machine, op);
    if (this.inFlight.filter((other) => other.unit === unit && other.freeCycle > this.cycle).length >= units[unit])
      return false;
    const producers = op.sources.map((register) => this.writers.get(register));
    if (!isMemory(op)) return producers.every((producer) => this.hasResult(producer));
    const [base, data] = producers;
    const leadCycles = base?.line ? l1d.hitCycles - (l1d.pointerCycles ?? l1d.hitCycles) : 0;
    const hasRoom = op.kind === 'load' || this.storeBuffer.length < core.memoryQueueEntries;
    return (
      this.hasResult(base, leadCycles) && this.hasResult(data, 1) && hasRoom && this.memory.canAccess(op, this.cycle)
    );
  }

  issue(op) {
    const { cycle, memory } = this;
    const { unit, latency, heldCycles } = executionOf(this.machine, op);
    const issued = { unit, freeCycle: cycle + heldCycles, resultCycle: cycle + latency, line: undefined };
    const line = isMemory(op) && memory.access({ ...op, age: this.next, stride: memory.steadyStride(op) }, cycle);
    if (op.kind === 'load') Object.assign(issued, { line, resultCycle: cycle + this.machine.l1d.hitCycles });
    if (op.kind === 'store') this.storeBuffer.push(line);
    if (op.destination) this.writers.set(op.destination, issued);
    this.inFlight.push(issued);
    this.next++;
    return issued;
  }
}
