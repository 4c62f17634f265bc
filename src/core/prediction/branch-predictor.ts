import type { Machine } from '../../machine/schema.js';
import { CacheTags } from '../memory/cache-tags.js';
import { Isa, OpKind } from '../ops.js';
import { AgreePredictor, type DirectionPredictor, GsharePredictor } from './direction-predictors.js';
import { IndirectPredictor } from './indirect-predictor.js';
import { PathHistory } from './path-history.js';
import { TagePredictor } from './tage.js';

const NO_TARGET = -1;

function directionsOf({ counters, historyBits, tage }: Machine['predictor'], history: PathHistory): DirectionPredictor {
  if (tage) return new TagePredictor(counters, tage, history);
  return historyBits === undefined ? new AgreePredictor(counters) : new GsharePredictor(counters, historyBits);
}

/** A direction predictor and a return-address stack, with a BTB and an indirect predictor if the machine has them. */
export class BranchPredictor {
  private readonly directions: DirectionPredictor;
  private readonly returnStack: Int32Array;
  private readonly btb: { readonly tags: CacheTags; readonly targets: Int32Array } | undefined;
  private readonly indirect: IndirectPredictor | undefined;
  /** The path through conditional branches and indirect jumps, if a predictor goes by it. */
  private readonly history: PathHistory | undefined;
  private returnStackTop = 0;

  constructor(predictor: Machine['predictor']) {
    const { returnStackEntries, btb, tage, indirect } = predictor;
    const history = new PathHistory();
    this.directions = directionsOf(predictor, history);
    this.returnStack = new Int32Array(returnStackEntries).fill(NO_TARGET);
    this.btb = btb && { tags: new CacheTags(btb.entries, btb.ways), targets: new Int32Array(btb.entries) };
    this.indirect = indirect && new IndirectPredictor(indirect, history);
    this.history = tage || indirect ? history : undefined;
  }

  /** Predicts a control operation, learns what it really did, and returns whether the prediction was right. */
  predicts(kind: OpKind, codeAddress: number, target: number): boolean {
    const next = codeAddress + Isa.OpBytes;
    const index = codeAddress >>> 2;
    if (kind === OpKind.Return) return this.popReturn() === target;
    if (kind === OpKind.Call || kind === OpKind.IndirectCall) this.pushReturn(next);
    if (kind >= OpKind.IndirectJump) return this.knowsIndirectTarget(index, target);
    if (kind !== OpKind.Branch) return this.knowsTarget(index, target);
    const isDirectionRight = this.directions.predicts(index, target !== next);
    this.history?.add(target);
    return (this.btb === undefined || target === next || this.knowsTarget(index, target)) && isDirectionRight;
  }

  /** With neither a predictor of its own nor a BTB, fetch waits for the target. */
  private knowsIndirectTarget(index: number, target: number): boolean {
    const isRight =
      this.indirect?.predicts(index, target) ?? (this.btb !== undefined && this.knowsTarget(index, target));
    this.history?.add(target);
    return isRight;
  }

  /** With no BTB, the decoder supplies direct targets in time. */
  private knowsTarget(index: number, target: number): boolean {
    if (!this.btb) return true;
    const { tags, targets } = this.btb;
    const isRight = tags.access(index, false) && targets[tags.slot] === target;
    targets[tags.slot] = target;
    return isRight;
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
