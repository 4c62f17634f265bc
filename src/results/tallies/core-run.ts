import { type ByUnit, byUnit, ofBuiltUnits } from '../../energy/model.js';
import type { CoreExecution } from '../../engine/core/execution.js';
import type { Processor } from '../../engine/core/processor.js';
import { firstLevel } from '../../machine/levels.js';
import type { Resources } from '../../machine/resources.js';
import type { FrameInfo, IssueLogic } from '../../policy/part.js';
import type { MeasuredFrame, QueueSummary, Residency } from '../format.js';
import { type EventCounts, sumEvents } from './events.js';
import { PartitionTally } from './partition-tally.js';
import { dependencesOf, QueueTally } from './queue-tally.js';
import { ResidencyTally } from './residency.js';

export interface CoreTotals {
  readonly frames: readonly MeasuredFrame[];
  readonly energyByUnitJ: Readonly<Record<string, number>>;
  readonly eventsByType: readonly (readonly [type: string, EventCounts])[];
  readonly residency: Residency;
  readonly issueQueue?: QueueSummary;
}

function meanPowered({ activity, outcome }: CoreExecution, resource: keyof Resources): number {
  return activity.reduce((sum, part) => sum + part.powered[resource] * part.cycles, 0) / outcome.cycles;
}

/** Adds up a run on the simulated core, frame by frame. */
export class CoreTally {
  private readonly frames: MeasuredFrame[] = [];
  private energyByUnitJ: ByUnit = byUnit(() => 0);
  private readonly eventsByType = new Map<string, EventCounts>();
  private readonly residency = new ResidencyTally();
  private readonly partitions: PartitionTally;
  private readonly queue: QueueTally | undefined;

  constructor(
    private readonly processor: Processor,
    issueLogic: IssueLogic | undefined,
  ) {
    const { machine, model } = processor;
    this.partitions = new PartitionTally(machine, model);
    this.queue =
      issueLogic && new QueueTally(model, issueLogic.design.wakeupBits?.(firstLevel(machine).issueQueueEntries));
  }

  add({ type, bytes }: FrameInfo, execution: CoreExecution): void {
    this.residency.add(execution);
    this.partitions.add(execution);
    this.queue?.add(execution);
    const earlier = this.eventsByType.get(type);
    const events = { ...sumEvents(execution.activity), dependences: dependencesOf(execution) };
    this.eventsByType.set(type, sumEvents(earlier ? [earlier, events] : [events]));
    this.energyByUnitJ = byUnit((unit) => this.energyByUnitJ[unit] + execution.energyByUnitJ[unit]);
    const { instructions, cycles, timeS, energyJ, frequencyHz, configuration } = execution.outcome;
    this.frames.push({
      type,
      bytes,
      instructions,
      cycles,
      timeS,
      stallS: this.processor.clock.latencyS > 0 ? execution.haltS : undefined,
      energyJ,
      frequencyHz,
      configuration,
      meanWindow: meanPowered(execution, 'windowEntries'),
      meanAlus: meanPowered(execution, 'alus'),
      meanFpus: meanPowered(execution, 'fpus'),
      doneShare: execution.doneShare,
    });
  }

  get totals(): CoreTotals {
    return {
      frames: this.frames,
      energyByUnitJ: ofBuiltUnits(this.energyByUnitJ, this.processor.machine),
      eventsByType: [...this.eventsByType],
      residency: { ...this.residency.residency, ...this.partitions.summary },
      issueQueue: this.queue?.summary,
    };
  }
}
