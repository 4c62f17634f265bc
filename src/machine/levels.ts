import type { Machine, WindowLevel } from './schema.js';

/** Level 1 is the machine's own window, which is not pipelined. */
export function firstLevel({ window, issueQueue, core }: Machine): WindowLevel {
  return {
    windowEntries: window.entries,
    issueQueueEntries: issueQueue?.entries ?? window.entries,
    memoryQueueEntries: core.memoryQueueEntries,
    queueStages: 1,
    windowStages: 1,
    number: 1,
  };
}

/** The most entries that any level has. */
export function largest(machine: Machine, size: 'windowEntries' | 'memoryQueueEntries'): number {
  const levels = [firstLevel(machine), ...Object.values(machine.levels?.tables ?? {}).flat()];
  return Math.max(...levels.map((level) => level[size]));
}
