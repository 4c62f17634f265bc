/** A driver can read anything, by any means, so its results are keyed on what it makes the codec do. */

import { messageOf } from '../base/errors.js';
import { TraceDigest } from '../guest/driver/trace-digest.js';
import { loadProgram } from '../guest/load-program.js';
import { guestOf, observeWorkload } from './trace.js';
import type { PreparedWorkload } from './workload.js';

const OTHER_TRACE = 'its driver does not do what it did when the study began';

export async function traceDigestOf(workload: PreparedWorkload, onProgress: () => void = () => {}): Promise<string> {
  const instrument = new TraceDigest(loadProgram(...guestOf(workload)), onProgress);
  await observeWorkload(workload, instrument, () => instrument.mark('frame'));
  return instrument.digest();
}

/** Throws unless a user's driver still gives the trace that the workload's results are keyed on. */
export async function requireSameTrace(workload: PreparedWorkload): Promise<void> {
  if (workload.traceDigest === undefined) return;
  const attempt = (): Promise<string> => traceDigestOf(workload).catch((error: unknown) => ` (${messageOf(error)})`);
  const outcome = await attempt();
  // A driver that differs from each run to the next never gets the same key again, so it misleads no later study.
  if (outcome === workload.traceDigest || outcome !== (await attempt())) return;
  const reason = outcome.startsWith(' (') ? outcome : '';
  throw new Error(`${OTHER_TRACE}${reason}; keep its files and environment as they are, and run the study again`);
}

/** It goes by the message, which is all that is left of an error from another thread or host. */
export function isOtherTrace(error: unknown): boolean {
  return messageOf(error).includes(OTHER_TRACE);
}
