import { createContext, Script } from 'node:vm';

/** A call into the guest did not return in time. The guest cannot be used again. */
export class GuestStalled extends Error {}

const CALL = new Script('call()');

/** Returns what makes calls under a time limit. A script's timeout is the one way for a thread to stop its own loop. */
export function timeLimited(limitS: number): <Result>(call: () => Result) => Result {
  const context = createContext();
  return (call) => {
    context.call = call;
    try {
      return CALL.runInContext(context, { timeout: Math.ceil(1000 * limitS) });
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? new GuestStalled() : error;
    }
  };
}
