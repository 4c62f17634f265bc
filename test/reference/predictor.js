import { Cache } from './cache.js';

/** The branch predictor, written for plainness. */
export class ReferencePredictor {
  constructor(settings) {
    this.settings = settings;
    this.biases = new Map();
    this.counters = new Map();
    this.history = 0;
    this.btb = settings.btb && new Cache(settings.btb.entries, settings.btb.ways);
    this.returns = [];
  }

  isRight({ kind, codeAddress, address }) {
    const next = codeAddress + 4;
    if (kind === 'return') return this.returns.pop() === address;
    if (kind === 'call' || kind === 'indirectCall') {
      this.returns = [...this.returns, next].slice(-this.settings.returnStackEntries);
    }
    const isDirectionRight = kind !== 'branch' || this.isDirectionRight(codeAddress / 4, address !== next);
    if (kind === 'branch' && address === next) return isDirectionRight;
    if (!this.btb) return isDirectionRight && !kind.startsWith('indirect');
    const { line: entry } = this.btb.touch(codeAddress / 4);
    const isTargetRight = entry.target === address;
    entry.target = address;
    return isDirectionRight && isTargetRight;
  }

  isDirectionRight(index, taken) {
    const { historyBits } = this.settings;
    if (historyBits !== undefined) {
      const isRight = this.isCounterRight(index ^ this.history, taken);
      this.history = (2 * this.history + taken) % 2 ** historyBits;
      return isRight;
    }
    if (this.biases.has(index)) return this.isCounterRight(index, taken === this.biases.get(index));
    this.biases.set(index, taken);
    return !taken;
  }

  isCounterRight(index, outcome) {
    const at = index % this.settings.counters;
    const counter = this.counters.get(at) ?? 2;
    this.counters.set(at, outcome ? Math.min(counter + 1, 3) : Math.max(counter - 1, 0));
    return outcome === counter >= 2;
  }
}
