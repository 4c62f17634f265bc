import { wasi } from '@bjorn3/browser_wasi_shim';

/** The clock moves on this far each time it is read, so that a guest that waits for it is not stuck. */
const TICK_NS = 1_000_000n;
/** Numerical Recipes' linear congruential generator. */
const RANDOM_MULTIPLIER = 1_664_525;
const RANDOM_INCREMENT = 1_013_904_223;

/** Returns what fills arrays from one sequence, which is the same in every run. */
export function steadyRandomBytes(): (bytes: Uint8Array) => void {
  let state = 0;
  return (bytes) => {
    for (let index = 0; index < bytes.length; index++) {
      state = (Math.imul(state, RANDOM_MULTIPLIER) + RANDOM_INCREMENT) | 0;
      bytes[index] = state >>> 24;
    }
  };
}

/** Time, sleep and randomness that are the same in every run. */
export function steadyImports(memory: () => DataView): WebAssembly.ModuleImports {
  let nowNs = 0n;
  const fill = steadyRandomBytes();
  return {
    clock_time_get(_clock: number, _precision: bigint, resultAddress: number): number {
      nowNs += TICK_NS;
      memory().setBigUint64(resultAddress, nowNs, true);
      return wasi.ERRNO_SUCCESS;
    },
    /** The first thing waited for happens at once. */
    poll_oneoff(subscriptionsAddress: number, eventsAddress: number, count: number, resultAddress: number): number {
      if (count === 0) return wasi.ERRNO_INVAL;
      const { userdata, eventtype } = wasi.Subscription.read_bytes(memory(), subscriptionsAddress);
      new wasi.Event(userdata, wasi.ERRNO_SUCCESS, eventtype).write_bytes(memory(), eventsAddress);
      memory().setUint32(resultAddress, 1, true);
      return wasi.ERRNO_SUCCESS;
    },
    random_get(address: number, bytes: number): number {
      fill(new Uint8Array(memory().buffer, address >>> 0, bytes));
      return wasi.ERRNO_SUCCESS;
    },
  };
}
