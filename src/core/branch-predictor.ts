import type { Machine } from '../machine/schema.js';
import { Isa, OpKind } from './ops.js';

const enum Counter {
  WeaklyAgree = 2,
  StronglyAgree = 3,
}

const enum Bias {
  Unset,
  NotTaken,
  Taken,
}

/** A bias bit belongs to the instruction, not to the predictor; this many keep aliasing out of the way. */
const BIAS_ENTRIES = 1 << 20;
const NO_TARGET = -1;

/** A bimodal agree predictor, a return-address stack and an optional table of last indirect targets. */
export class BranchPredictor {
  private readonly counters: Uint8Array;
  private readonly biases = new Uint8Array(BIAS_ENTRIES);
  private readonly returnStack: Int32Array;
  private readonly indirectTargets: Int32Array;
  private returnStackTop = 0;

  constructor({ counters, returnStackEntries, indirectTargets }: Machine['predictor']) {
    this.counters = new Uint8Array(counters).fill(Counter.WeaklyAgree);
    this.returnStack = new Int32Array(returnStackEntries).fill(NO_TARGET);
    this.indirectTargets = new Int32Array(indirectTargets).fill(NO_TARGET);
  }

  /** Predicts a control operation, learns what it really did, and returns whether the prediction was right. */
  predicts(kind: OpKind, codeAddress: number, target: number): boolean {
    const next = codeAddress + Isa.OpBytes;
    const index = codeAddress >>> 2;
    if (kind === OpKind.Branch) return this.predictsDirection(index, target !== next);
    if (kind === OpKind.Return) return this.popReturn() === target;
    if (kind === OpKind.Call || kind === OpKind.IndirectCall) this.pushReturn(next);
    return kind === OpKind.Jump || kind === OpKind.Call || this.predictsTarget(index, target);
  }

  /** Counters say whether a branch will agree with its bias, which is the way it first went. */
  private predictsDirection(index: number, taken: boolean): boolean {
    const direction = taken ? Bias.Taken : Bias.NotTaken;
    const bias = this.biases[index & (BIAS_ENTRIES - 1)];
    if (bias === Bias.Unset) {
      this.biases[index & (BIAS_ENTRIES - 1)] = direction;
      return !taken;
    }
    const at = index & (this.counters.length - 1);
    const counter = this.counters[at];
    const agrees = direction === bias;
    this.counters[at] = agrees ? Math.min(counter + 1, Counter.StronglyAgree) : Math.max(counter - 1, 0);
    return agrees === counter >= Counter.WeaklyAgree;
  }

  private predictsTarget(index: number, target: number): boolean {
    if (this.indirectTargets.length === 0) return false;
    const at = index % this.indirectTargets.length;
    const predicted = this.indirectTargets[at];
    this.indirectTargets[at] = target;
    return predicted === target;
  }

  private pushReturn(address: number): void {
    this.returnStackTop = (this.returnStackTop + 1) % this.returnStack.length;
    this.returnStack[this.returnStackTop] = address;
  }

  private popReturn(): number {
    const address = this.returnStack[this.returnStackTop];
    this.returnStackTop = (this.returnStackTop + this.returnStack.length - 1) % this.returnStack.length;
    return address;
  }
}
