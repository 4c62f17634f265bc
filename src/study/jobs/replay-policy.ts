/** One policy on measured frames. */

import { DemandExecutor } from '../../engine/demand-executor.js';
import { runStream } from '../../engine/event-loop.js';
import { type OppTable, TableClock } from '../../machine/opp-table.js';
import { Policy } from '../../policy/policy.js';
import { loadUserParts } from '../../policy/user/load.js';
import type { PartSources } from '../../policy/user/source.js';
import type { FrameTrace } from '../../results/format.js';
import { emptyColumns, type FrameColumns, storeFrame } from '../../results/frame-table.js';
import { FrameWatch } from '../../results/frame-trace.js';
import type { FrameLog } from '../../workload/logs/frame-log.js';
import { isLate, type Timing } from '../../workload/timing.js';

export interface ReplayRunRequest {
  readonly name: string;
  readonly log: FrameLog;
  readonly machine: OppTable;
  readonly timing: Timing;
  readonly policy: string;
  readonly partSources: PartSources;
}

export interface ReplayedRun {
  readonly columns: FrameColumns;
  readonly energyByUnitJ: Readonly<Record<string, number>>;
  readonly trace?: FrameTrace;
  readonly warnings?: string[];
}

export interface ReplayHooks {
  onFrameDone?(frames: number): void;
  /** Gives the event loop a turn now and then, for progress and aborts. */
  pause?(frames: number): Promise<void>;
  readonly callWords?: Int32Array;
}

export async function replayPolicy(
  request: ReplayRunRequest,
  { onFrameDone, pause, callWords }: ReplayHooks,
): Promise<ReplayedRun> {
  const { log, machine, timing } = request;
  const { parts, warnings } = await loadUserParts(request.policy, request.partSources, callWords);
  const policy = new Policy(request.policy, machine, parts);
  const executor = new DemandExecutor(log, new TableClock(machine.clock), pause);
  await policy.oracle.profileOffline?.(executor.offlineProfile(timing));

  const stream = { timing, frames: log.cycles.length };
  const hasStalls = log.memoryS !== undefined || executor.clock.latencyS > 0;
  const columns = emptyColumns(stream.frames);
  const energyByUnitJ = { active: 0, idle: 0 };
  const watch = new FrameWatch(stream.frames);
  await runStream(stream, executor, policy, {
    isWatching: (index) => watch.isWatching(index),
    onFrame(frame, execution, availableS): void {
      const { cycles, timeS, energyJ, frequencyHz, memoryS = 0, isDropped = false } = execution.outcome;
      energyByUnitJ.active += execution.activeJ;
      energyByUnitJ.idle += energyJ - execution.activeJ;
      watch.add(frame, execution);
      storeFrame(columns, frame.index, {
        cycles,
        timeS,
        stallS: hasStalls ? memoryS + execution.haltS : undefined,
        energyJ,
        frequencyHz,
        deadlineS: availableS,
        missed: isDropped || isLate(timeS, availableS),
        dropped: isDropped,
        doneShare: execution.doneShare,
      });
      onFrameDone?.(frame.index + 1);
    },
  });
  return { columns, energyByUnitJ, trace: watch.trace, warnings: warnings() };
}
