/** Which unit runs an operation, how long it holds it, and when its result comes. */

export const CONTROL_KINDS = ['branch', 'jump', 'call', 'return', 'indirectJump', 'indirectCall'];
export const isMemory = ({ kind }) => kind === 'load' || kind === 'store';
export const isFloat = ({ kind }) => kind.startsWith('float');

function scalarUnit(units, op) {
  const { kind } = op;
  if (isMemory(op)) return kind === 'store' && units.storeUnits ? 'storeUnits' : 'addressGenerators';
  if (/^int(Multiply|Divide)$/.test(kind) && units.intMultipliers) return 'intMultipliers';
  if (/^float(Multiply|Divide)$/.test(kind) && units.fpMultipliers) return 'fpMultipliers';
  if (CONTROL_KINDS.includes(kind) && units.branchUnits) return 'branchUnits';
  return isFloat(op) ? 'fpus' : 'alus';
}

export function executionOf({ units, simd, latencyCycles }, op) {
  const unit = scalarUnit(units, op);
  const latency = latencyCycles[op.kind] ?? latencyCycles[isFloat(op) ? 'float' : 'intAlu'];
  if (op.kind === 'floatDivide') return { unit, latency, heldCycles: latency };
  if (!simd || !(op.isVector || op.bytes === 16) || op.kind === 'store') return { unit, latency, heldCycles: 1 };
  const heldCycles = Math.ceil(
    128 / ({ load: simd.loadBits, intMultiply: simd.multiplyBits }[op.kind] ?? simd.arithmeticBits),
  );
  const vectorLatency = { intAlu: simd.intAluCycles, intMultiply: simd.intMultiplyCycles }[op.kind];
  return vectorLatency ? { unit: 'fpus', latency: vectorLatency, heldCycles } : { unit, latency, heldCycles };
}
