/** The clock of the machine that this runs on. Nothing here changes a setting or needs root. */

import { readdirSync, readFileSync } from 'node:fs';
import { guestPath } from '../own-guests.js';

const CHAIN = { cyclesARound: 32, rounds: 10_000, runs: 40 } as const;
/** In a task's stat file, these count from the field after its name. */
const enum StatField {
  State = 0,
  Processor = 36,
}

function ifReadable<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    // The system has no such file, or the task has just ended.
    return undefined;
  }
}

/** What cpufreq says of the processors that a process is running on now: the fastest, if there are several. */
export function cpufreqHz(pid: number, root = '/'): number | undefined {
  const textOf = (path: string): string => ifReadable(() => readFileSync(root + path, 'utf8')) ?? '';
  const clocksHz = (ifReadable(() => readdirSync(`${root}proc/${pid}/task`)) ?? []).map((task) => {
    const stat = textOf(`proc/${pid}/task/${task}/stat`);
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    if (fields[StatField.State] !== 'R') return 0;
    return (
      1000 * Number(textOf(`sys/devices/system/cpu/cpu${fields[StatField.Processor]}/cpufreq/scaling_cur_freq`)) || 0
    );
  });
  return Math.max(0, ...clocksHz) || undefined;
}

let chain: ((rounds: number, other: number) => number) | undefined;

/** The clock of this thread. The fastest of many short runs has met neither an interruption nor the first compiler. */
export function dependentChainHz(): number {
  chain ??= new WebAssembly.Instance(new WebAssembly.Module(readFileSync(guestPath('dependent-chain')))).exports
    .chain as NonNullable<typeof chain>;
  let leastMs = Number.POSITIVE_INFINITY;
  for (let run = 0; run < CHAIN.runs; run++) {
    const startMs = performance.now();
    chain(CHAIN.rounds, run);
    leastMs = Math.min(leastMs, performance.now() - startMs);
  }
  return (1000 * CHAIN.cyclesARound * CHAIN.rounds) / leastMs;
}
