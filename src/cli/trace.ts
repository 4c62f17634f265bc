import { plural } from '../base/format.js';
import { writeTrace } from '../index.js';
import { notify, type SimulationFlags, supervised } from './supervise.js';

export interface TraceFlags extends Omit<SimulationFlags, 'machine'> {
  readonly workload: string;
  readonly out: string;
}

export async function trace({ out, cache, ...request }: TraceFlags): Promise<void> {
  const { workload, records } = await supervised((options) => writeTrace(request, out, { ...options, cache }));
  const short = workload.frames < workload.requestedFrames ? ', which is all that its input gave' : '';
  if (workload.reading) notify(workload.reading);
  notify(`Wrote ${records} instructions to ${out}: ${plural(workload.frames, 'frame')} of ${workload.name}${short}`);
}
