/** Which units run each kind of operation, for those who tell multipliers from the other units. */

import type { Machine } from '../machine/schema.js';
import { Header, OpKind } from './ops.js';
import { Unit } from './schedule.js';
import { smallTable } from './small-table.js';

export const enum Pool {
  Alu,
  AddressGenerator,
  IntMultiplier,
  Fpu,
  FloatMultiplier,
  Count,
}

/** By `OpKind`. */
export const UNIT_OF_KIND: Int32Array = smallTable(Header.KindMask + 1)
  .fill(Unit.Alu)
  .fill(Unit.Fpu, OpKind.Float, OpKind.FloatDivide + 1)
  .fill(Unit.AddressGenerator, OpKind.Load, OpKind.Store + 1);

export interface UnitPools {
  /** By `OpKind`. */
  readonly poolOfKind: Int32Array;
  /** By `Pool`. */
  readonly sizes: Uint8Array;
}

export function unitPoolsOf(units: Machine['units']): UnitPools {
  const { alus, addressGenerators, intMultipliers = 0, fpus, fpMultipliers = 0 } = units;
  const poolOfKind = UNIT_OF_KIND.map((unit) => [Pool.Alu, Pool.Fpu, Pool.AddressGenerator][unit]);
  if (intMultipliers > 0) poolOfKind[OpKind.IntMultiply] = poolOfKind[OpKind.IntDivide] = Pool.IntMultiplier;
  if (fpMultipliers > 0) poolOfKind[OpKind.FloatMultiply] = poolOfKind[OpKind.FloatDivide] = Pool.FloatMultiplier;
  return { poolOfKind, sizes: Uint8Array.of(alus, addressGenerators, intMultipliers, fpus, fpMultipliers) };
}
