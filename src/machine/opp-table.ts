import { Frequencies, hertzOf } from './frequencies.js';

export interface TablePoint {
  readonly frequencyMhz: number;
  readonly powerW: number;
  /** The power while the clock stays at this point with nothing to do, and while it changes to this point. */
  readonly idleW: number;
  /** The halt on changing to this point. */
  readonly switchUs: number;
}

/** One real core, known by its operating points alone. It has no core to simulate. */
export interface OppTable {
  readonly name: string;
  readonly description?: string;
  readonly clock: { readonly scaling: 'discrete'; readonly points: readonly TablePoint[] };
}

export class TableClock extends Frequencies {
  readonly leastIdleW: number;
  private readonly byHz: ReadonlyMap<number, TablePoint>;

  constructor({ points }: OppTable['clock']) {
    super(points.map(hertzOf), false, Math.max(...points.map(({ switchUs }) => switchUs)) / 1e6);
    this.byHz = new Map(points.map((point) => [hertzOf(point), point]));
    this.leastIdleW = Math.min(...points.map(({ idleW }) => idleW));
  }

  /** `frequencyHz` must be one of `stopsHz`. */
  pointAt(frequencyHz: number): TablePoint {
    return this.byHz.get(frequencyHz) as TablePoint;
  }

  override haltToS(frequencyHz: number): number {
    return this.pointAt(frequencyHz).switchUs / 1e6;
  }

  /** A busy cycle saves the idle power of its time. */
  cycleCostAt(frequencyHz: number): number {
    return (this.pointAt(frequencyHz).powerW - this.leastIdleW) / frequencyHz;
  }
}
