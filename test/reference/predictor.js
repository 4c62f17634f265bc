/** The branch predictor, written for plainness. */
export class ReferencePredictor {
  constructor(settings) {
    this.settings = settings;
    this.biases = new Map();
    this.counters = new Map();
    this.targets = new Map();
    this.returns = [];
  }

  isRight({ kind, codeAddress, address }) {
    const next = codeAddress + 4;
    if (kind === 'call' || kind === 'indirectCall') {
      this.returns = [...this.returns, next].slice(-this.settings.returnStackEntries);
    }
    if (kind === 'jump' || kind === 'call') return true;
    if (kind === 'return') return this.returns.pop() === address;
    if (kind === 'branch') return this.isDirectionRight(codeAddress, address !== next);
    if (this.settings.indirectTargets === 0) return false;
    const index = (codeAddress / 4) % this.settings.indirectTargets;
    const predicted = this.targets.get(index);
    this.targets.set(index, address);
    return predicted === address;
  }

  isDirectionRight(codeAddress, taken) {
    if (!this.biases.has(codeAddress)) {
      this.biases.set(codeAddress, taken);
      return !taken;
    }
    const bias = this.biases.get(codeAddress);
    const index = (codeAddress / 4) % this.settings.counters;
    const counter = this.counters.get(index) ?? 2;
    this.counters.set(index, taken === bias ? Math.min(counter + 1, 3) : Math.max(counter - 1, 0));
    return taken === (counter >= 2 ? bias : !bias);
  }
}
