import { inspectWorkload, renderInspection } from '../index.js';
import { type SimulationFlags, supervised } from './supervise.js';

export interface InspectFlags extends SimulationFlags {
  readonly json?: boolean;
}

export async function inspect(workload: string, { json, cache, ...request }: InspectFlags): Promise<void> {
  const inspection = await supervised((options) => inspectWorkload({ workload, ...request }, { ...options, cache }));
  process.stdout.write(json ? `${JSON.stringify(inspection, null, 2)}\n` : renderInspection(inspection));
}
