/** How Balasubramonian et al. tell one phase of a program from the next (sections 4.1 and 4.2). */

import { OpKind } from '../../core/ops.js';
import type { ClusterControl, Commit } from '../../core/partitions/controls.js';

export interface Interval {
  operations: number;
  cycles: number;
  branches: number;
  accesses: number;
  distant: number;
}

const MIX_TOLERANCE = 0.01;
const IPC_TOLERANCE = 0.1;

const emptyInterval = (): Interval => ({ operations: 0, cycles: 0, branches: 0, accesses: 0, distant: 0 });

export function ipcOf({ operations, cycles }: Interval): number {
  return operations / Math.max(cycles, 1);
}

/** The mix does not depend on the machine, so it shows a new phase even while other counts of clusters are tried. */
export function mixDiffers(interval: Interval, reference: Interval): boolean {
  const most = MIX_TOLERANCE * interval.operations;
  return (
    Math.abs(interval.branches - reference.branches) > most || Math.abs(interval.accesses - reference.accesses) > most
  );
}

export function ipcDiffers(interval: Interval, referenceIpc: number): boolean {
  return Math.abs(ipcOf(interval) - referenceIpc) > IPC_TOLERANCE * referenceIpc;
}

/** Decides after each interval of retired operations. */
export abstract class IntervalControl implements ClusterControl {
  private interval = emptyInterval();

  constructor(
    public clusters: number,
    public intervalOperations: number,
  ) {}

  abstract afterInterval(interval: Interval): void;

  onCommit({ kind, cycles, isDistant }: Commit): void {
    const { interval } = this;
    interval.cycles += cycles;
    interval.branches += Number(kind >= OpKind.Branch);
    interval.accesses += Number(kind === OpKind.Load || kind === OpKind.Store);
    interval.distant += Number(isDistant);
    if (++interval.operations < this.intervalOperations) return;
    this.interval = emptyInterval();
    this.afterInterval(interval);
  }
}
