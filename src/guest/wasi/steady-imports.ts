import { wasi } from '@bjorn3/browser_wasi_shim';

/** The clock moves on this far each time it is read, so that a guest that waits for it is not stuck. */
const TICK_NS = 1_000_000n;
/** Numerical Recipes' linear congruential generator. */
const RANDOM_MULTIPLIER = 1_664_525;
const RANDOM_INCREMENT = 1_013_904_223;

/** Time, sleep and randomness that are the same in every run. */
export function steadyImports(memory: () => DataView): WebAssembly.ModuleImports {
  let nowNs = 0n;
  let randomState = 0;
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
      const view = memory();
      for (let index = 0; index < bytes; index++) {
        randomState = (Math.imul(randomState, RANDOM_MULTIPLIER) + RANDOM_INCREMENT) | 0;
        view.setUint8(address + index, randomState >>> 24);
      }
      return wasi.ERRNO_SUCCESS;
    },
  };
}
