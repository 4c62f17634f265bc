import type { Machine } from './schema.js';

interface OperatingPoint {
  readonly frequencyHz: number;
  readonly voltageV: number;
}

/** The frequencies that a machine can run at, and the voltage that each needs. */
export class Clock {
  readonly minHz: number;
  readonly maxHz: number;
  /** From the slowest to the fastest. */
  readonly points: readonly OperatingPoint[];
  readonly isContinuous: boolean;
  /** Beyond `maxHz`, and only for the parts that ask for it. */
  readonly boostHz: number;
  /** The halt on entering or leaving it. */
  readonly switchS: number;

  constructor({ scaling, points, boost }: Machine['clock']) {
    this.points = points
      .map(({ frequencyMhz, voltageV }) => ({ frequencyHz: Math.round(frequencyMhz * 1e6), voltageV }))
      .sort((a, b) => a.frequencyHz - b.frequencyHz);
    this.minHz = this.points[0].frequencyHz;
    this.maxHz = this.points[points.length - 1].frequencyHz;
    this.isContinuous = scaling === 'continuous';
    this.boostHz = boost ? Math.round(boost.frequencyMhz * 1e6) : this.maxHz;
    this.switchS = (boost?.switchUs ?? 0) / 1e6;
  }

  /** The slowest frequency that is at least `neededHz`, or else the fastest there is. */
  atLeast(neededHz: number): number {
    if (this.isContinuous) return Math.min(Math.max(Math.ceil(neededHz), this.minHz), this.maxHz);
    return this.points.find(({ frequencyHz }) => frequencyHz >= neededHz)?.frequencyHz ?? this.maxHz;
  }

  voltageAt(frequencyHz: number): number {
    // Past the top point, the line through the last two goes on.
    const index = this.points.findIndex((point) => point.frequencyHz >= Math.min(frequencyHz, this.maxHz));
    const above = this.points[index];
    if (above.frequencyHz === frequencyHz || index === 0) return above.voltageV;
    const below = this.points[index - 1];
    const share = (frequencyHz - below.frequencyHz) / (above.frequencyHz - below.frequencyHz);
    return below.voltageV + share * (above.voltageV - below.voltageV);
  }
}
