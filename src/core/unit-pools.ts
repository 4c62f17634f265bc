/** The pools of units that run operations, for code that tells multipliers from the other units. */

import type { Machine } from '../machine/schema.js';
import { unitClassOf } from './opcodes.js';
import { Header, OpKind } from './ops.js';
import { frameTable } from './tables/owner.js';

export const enum Pool {
  Alu,
  AddressGenerator,
  IntMultiplier,
  Fpu,
  FloatMultiplier,
  Count,
}

/** The class of `Unit` that runs each `OpKind`. Every caller gets its own copy. */
export function unitsByKind(): Int32Array {
  const units = frameTable(Int32Array, Header.KindMask + 1);
  for (let kind = 0; kind < units.length; kind++) units[kind] = unitClassOf(kind);
  return units;
}

export interface UnitPools {
  /** The pool that runs each `OpKind`. */
  readonly poolOfKind: Int32Array;
  /** The number of units in each `Pool`. */
  readonly sizes: Uint8Array;
}

export function unitPoolsOf(units: Machine['units']): UnitPools {
  const { alus, addressGenerators, intMultipliers = 0, fpus, fpMultipliers = 0 } = units;
  const poolOfKind = unitsByKind().map((unit) => [Pool.Alu, Pool.Fpu, Pool.AddressGenerator][unit]);
  if (intMultipliers > 0) poolOfKind[OpKind.IntMultiply] = poolOfKind[OpKind.IntDivide] = Pool.IntMultiplier;
  if (fpMultipliers > 0) poolOfKind[OpKind.FloatMultiply] = poolOfKind[OpKind.FloatDivide] = Pool.FloatMultiplier;
  return { poolOfKind, sizes: Uint8Array.of(alus, addressGenerators, intMultipliers, fpus, fpMultipliers) };
}
