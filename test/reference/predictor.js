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
    this.path = [];
    this.tagged = new Map();
    this.lastTargets = new Map();
    this.pathTargets = new Map();
  }

  isRight({ kind, codeAddress, address }) {
    const next = codeAddress + 4;
    if (kind === 'return') return this.returns.pop() === address;
    if (kind === 'call' || kind === 'indirectCall') {
      this.returns = [...this.returns, next].slice(-this.settings.returnStackEntries);
    }
    const isDirectionRight = kind !== 'branch' || this.isDirectionRight(codeAddress / 4, address !== next);
    const isIndirect = kind.startsWith('indirect');
    const isCascadeRight = isIndirect && this.settings.indirect && this.isCascadeRight(codeAddress / 4, address);
    if (kind === 'branch' || isIndirect) this.path.push(address / 4);
    if (isIndirect && this.settings.indirect) return isCascadeRight;
    if (kind === 'branch' && address === next) return isDirectionRight;
    if (!this.btb) return isDirectionRight && !isIndirect;
    const { line: entry } = this.btb.touch(codeAddress / 4);
    const isTargetRight = entry.target === address;
    entry.target = address;
    return isDirectionRight && isTargetRight;
  }

  isDirectionRight(index, taken) {
    const { historyBits, tage } = this.settings;
    if (tage) return this.isTageRight(index, taken, tage);
    if (historyBits !== undefined) {
      const isRight = this.isCounterRight(index ^ this.history, taken);
      this.history = (2 * this.history + taken) % 2 ** historyBits;
      return isRight;
    }
    if (this.biases.has(index)) return this.isCounterRight(index, taken === this.biases.get(index));
    this.biases.set(index, taken);
    return !taken;
  }

  /** The hash is the core's, so that both meet the same collisions, but it is worked out from the path each time. */
  keyOf(index, branches) {
    const hash = [...this.path.slice(-branches), index].reduce((sum, target) => Math.imul(sum, 0x9e3779b1) + target, 0);
    return Math.imul(hash, 0x85ebca6b) >>> 0;
  }

  isTageRight(index, taken, { tables, entries, shortestHistory, longestHistory }) {
    const ratio = (longestHistory / shortestHistory) ** (1 / (tables - 1));
    const places = Array.from({ length: tables }, (_, table) => {
      const share = (this.keyOf(index, Math.round(shortestHistory * ratio ** table)) / 2 ** 32) * entries;
      const at = table * entries + Math.floor(share);
      return { at, tag: Math.floor((share % 1) * 2048), entry: this.tagged.get(at) };
    });
    const provider = places.findLastIndex(({ tag, entry }) => entry?.tag === tag);
    const isBaseRight = this.isCounterRight(index, taken);
    const entry = places[provider]?.entry;
    const isRight = entry ? taken === entry.counter >= 4 : isBaseRight;
    if (entry) entry.counter = taken ? Math.min(entry.counter + 1, 7) : Math.max(entry.counter - 1, 0);
    if (isRight !== isBaseRight) entry.isUseful = isRight;
    for (const { at, tag, entry: other } of isRight ? [] : places.slice(provider + 1)) {
      if (!other?.isUseful) {
        this.tagged.set(at, { tag, counter: taken ? 4 : 3, isUseful: false });
        break;
      }
      other.isUseful = false;
    }
    return isRight;
  }

  isCascadeRight(index, target) {
    const { entries, history } = this.settings.indirect;
    const key = this.keyOf(index, history);
    const at = Math.floor((key / 2 ** 32) * entries);
    const known = this.pathTargets.get(at);
    const isRight = (known?.key === key ? known.target : this.lastTargets.get(index % entries)) === target;
    this.lastTargets.set(index % entries, target);
    if (!isRight) this.pathTargets.set(at, { key, target });
    return isRight;
  }

  isCounterRight(index, outcome) {
    const at = index % this.settings.counters;
    const counter = this.counters.get(at) ?? 2;
    this.counters.set(at, outcome ? Math.min(counter + 1, 3) : Math.max(counter - 1, 0));
    return outcome === counter >= 2;
  }
}
