import type { Machine } from '../../machine/schema.js';
import { ceilLog2 } from '../arithmetic.js';
import { type PathHistory, type Span, spanOf } from './path-history.js';

/**
 * The cascaded predictor of Driesen and Hölzle. Each jump's last target is the first guess. Only a jump that this
 * fails for takes an entry in the second table, which goes by the path to it.
 */
export class IndirectPredictor {
  private readonly lastTargets: Int32Array;
  private readonly pathKeys: Int32Array;
  private readonly pathTargets: Int32Array;
  private readonly span: Span;
  private readonly keyShift: number;

  constructor(
    { entries, history: branches }: NonNullable<Machine['predictor']['indirect']>,
    private readonly history: PathHistory,
  ) {
    this.lastTargets = new Int32Array(entries);
    this.pathKeys = new Int32Array(entries);
    this.pathTargets = new Int32Array(entries);
    this.span = spanOf(branches);
    this.keyShift = 32 - ceilLog2(entries);
  }

  /** Learns where the jump with this index went, and returns whether that was predicted. */
  predicts(index: number, target: number): boolean {
    const { lastTargets, pathKeys, pathTargets } = this;
    const own = index & (lastTargets.length - 1);
    const key = this.history.keyOf(index, this.span);
    const at = key >>> this.keyShift;
    const isRight = (pathKeys[at] === key ? pathTargets[at] : lastTargets[own]) === target;
    lastTargets[own] = target;
    if (isRight) return true;
    pathKeys[at] = key;
    pathTargets[at] = target;
    return false;
  }
}
