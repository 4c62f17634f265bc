import type { DomainControl, QueueLoad } from '../../core/partitions/controls.js';
import { type Parameter, wholeNumber } from '../parameters.js';

export const intervalParameter: Parameter<number> = wholeNumber('Operations between decisions.', 10_000, 1);

/** Marculescu, section 4.5: sets the non-critical cluster's state from the mean occupancy of its queues in each interval. */
export abstract class OccupancyControl implements DomainControl {
  readonly domain = 'non-critical';
  state = 0;
  private operations = 0;
  private cycles = 0;
  private entryCycles = 0;

  constructor(
    private readonly slowestState: number,
    private readonly intervalOperations: number,
  ) {}

  onCycle({ occupancy }: QueueLoad): void {
    this.cycles++;
    this.entryCycles += occupancy;
  }

  onCommit(): void {
    if (++this.operations < this.intervalOperations) return;
    const state = this.state + this.statesSlower(this.entryCycles / Math.max(this.cycles, 1));
    this.state = Math.min(Math.max(state, 0), this.slowestState);
    this.operations = this.cycles = this.entryCycles = 0;
  }

  /** Negative to speed up. */
  protected abstract statesSlower(meanOccupancy: number): number;
}
