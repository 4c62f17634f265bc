/** Which unit runs each operation on a machine, and for how long. */

import type { Resources } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import { latenciesOf } from './latencies.js';
import { Header, Isa, OpKind } from './ops.js';

/** The resources that an operation holds. The first three are also the classes that every machine has. */
export const enum Unit {
  Alu,
  Fpu,
  AddressGenerator,
  CachePort,
  IntMultiplier,
  FloatMultiplier,
  BranchUnit,
  StoreUnit,
  Count,
}

export const OPCODES: number = Header.OpcodeMask + 1;
const VECTOR_BITS = 8 * Isa.VectorBytes;

/** Each table is indexed by opcode. */
export interface OpcodeTables {
  readonly unitClasses: Uint8Array;
  readonly units: Uint8Array;
  /** How long the operation holds its unit. */
  readonly busyCycles: Int32Array;
  /** The cycles from issue until a consumer can issue. The core settles those of a load or a store. */
  readonly latencies: Int32Array;
}

type OpcodeTiming = { readonly [Key in keyof OpcodeTables]: number };

export function unitClassOf(kind: OpKind): Unit {
  if (kind >= OpKind.Float && kind <= OpKind.FloatDivide) return Unit.Fpu;
  return kind === OpKind.Load || kind === OpKind.Store ? Unit.AddressGenerator : Unit.Alu;
}

/** The number of each `Unit`. */
export function unitCountsOf({ units, l1d }: Machine, { alus, fpus }: Resources): number[] {
  const { addressGenerators, intMultipliers = 0, fpMultipliers = 0, branchUnits = 0, storeUnits = 0 } = units;
  return [alus, fpus, addressGenerators, l1d.ports, intMultipliers, fpMultipliers, branchUnits, storeUnits];
}

function unitOf({ intMultipliers, fpMultipliers, branchUnits, storeUnits }: Machine['units'], kind: OpKind): Unit {
  if (intMultipliers && (kind === OpKind.IntMultiply || kind === OpKind.IntDivide)) return Unit.IntMultiplier;
  if (fpMultipliers && (kind === OpKind.FloatMultiply || kind === OpKind.FloatDivide)) return Unit.FloatMultiplier;
  if (branchUnits && kind >= OpKind.Branch) return Unit.BranchUnit;
  return storeUnits && kind === OpKind.Store ? Unit.StoreUnit : unitClassOf(kind);
}

function vectorTiming(simd: NonNullable<Machine['simd']>, kind: OpKind, scalar: OpcodeTiming): OpcodeTiming {
  const cyclesAt = (bits: number): number => Math.ceil(VECTOR_BITS / bits);
  const onFpu = (bits: number, latencies: number): OpcodeTiming => ({
    unitClasses: Unit.Fpu,
    units: Unit.Fpu,
    busyCycles: cyclesAt(bits),
    latencies,
  });
  if (kind === OpKind.IntAlu) return onFpu(simd.arithmeticBits, simd.intAluCycles);
  if (kind === OpKind.IntMultiply) return onFpu(simd.multiplyBits, simd.intMultiplyCycles);
  if (kind === OpKind.Load) return { ...scalar, busyCycles: cyclesAt(simd.loadBits) };
  const isPipelinedFloat = kind === OpKind.Float || kind === OpKind.FloatMultiply;
  return isPipelinedFloat ? { ...scalar, busyCycles: cyclesAt(simd.arithmeticBits) } : scalar;
}

export function opcodeTablesOf({ units, simd, latencyCycles }: Machine): OpcodeTables {
  const latencies = latenciesOf(latencyCycles);
  const timings = Array.from({ length: OPCODES }, (_, opcode): OpcodeTiming => {
    const kind: OpKind = opcode & Header.KindMask;
    const scalar = {
      unitClasses: unitClassOf(kind),
      units: unitOf(units, kind),
      busyCycles: kind === OpKind.FloatDivide ? latencies[kind] : 1,
      latencies: latencies[kind],
    };
    return simd && opcode & Header.IsVector ? vectorTiming(simd, kind, scalar) : scalar;
  });
  const column = (key: keyof OpcodeTables): number[] => timings.map((timing) => timing[key]);
  return {
    unitClasses: Uint8Array.from(column('unitClasses')),
    units: Uint8Array.from(column('units')),
    busyCycles: Int32Array.from(column('busyCycles')),
    latencies: Int32Array.from(column('latencies')),
  };
}
