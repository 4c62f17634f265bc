import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** Runs a ChampSim binary on the first instructions of a trace, with no warm-up. Gives its IPC and mispredictions. */
export async function runChampSim(binary, tracePath, instructions) {
  const args = ['--warmup-instructions', '0', '--simulation-instructions', `${instructions}`, tracePath];
  const { stdout } = await promisify(execFile)(binary, args, { maxBuffer: 1 << 26 });
  const [, ipc] = /CPU 0 cumulative IPC: ([\d.]+)/.exec(stdout) ?? [];
  if (ipc === undefined) throw new Error(`${binary} printed no IPC`);
  return { ipc: Number(ipc), mispredictionsPerThousand: Number(/MPKI: ([\d.]+)/.exec(stdout)?.[1]) };
}
