import type { PowerPoint } from './schema.js';

type Row = readonly [megahertz: number, activeMw: number, idleMw?: number, sharedMw?: number];

/** Shifting the decimal point keeps the digits that the source has. */
const wattsOf = (milliwatts: number): number => Number(`${milliwatts}e-3`);

export function pointsOf(rows: readonly Row[]): PowerPoint[] {
  return rows.map(([frequencyMhz, activeMw, idleMw, sharedMw]) => ({
    frequencyMhz,
    activeW: wattsOf(activeMw),
    ...(idleMw !== undefined && { idleW: wattsOf(idleMw) }),
    ...(sharedMw !== undefined && { sharedW: wattsOf(sharedMw) }),
  }));
}

/** No source gives the cost of a migration. This is about what refilling a small L2 from the L3 takes. */
export const MIGRATION_US = 50;
