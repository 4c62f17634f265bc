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

/**
 * The power that Linux gives each point (dev_pm_opp_calc_power), from whole millivolts and megahertz. The coefficient
 * is in µW for each MHz and square volt.
 */
export function energyModelOf(
  points: readonly Pick<PowerPoint, 'frequencyMhz'>[],
  coefficient: number,
  millivolts: readonly number[],
): PowerPoint[] {
  return points.map(({ frequencyMhz }, at) => {
    const wholeMv = Math.floor(millivolts[at]);
    return {
      frequencyMhz,
      activeW: Math.floor((coefficient * wholeMv * wholeMv * Math.floor(frequencyMhz)) / 1e6) / 1e6,
    };
  });
}

/** No source gives the cost of a migration. This is about what refilling a small L2 from the L3 takes. */
export const MIGRATION_US = 50;
