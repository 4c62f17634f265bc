import { constants } from 'node:os';
import { printable } from '../base/format.js';
import type { RunOptions } from '../index.js';
import { withoutPasswords } from '../study/queue/address.js';
import { ProgressBar } from './progress-bar.js';

/** The flags of every command that simulates. */
export interface SimulationFlags {
  readonly machine?: string;
  readonly input?: string;
  readonly track?: number;
  readonly frames?: number;
  readonly start?: number | string;
  readonly frameInstructions?: number;
  readonly warmupInstructions?: number;
  readonly set?: string[];
  readonly cache: boolean;
}

/** A shell reports death by a signal as this plus the signal's number. */
const SIGNAL_STATUS_BASE = 128;

/** Turns Ctrl-C into an abort, so that scratch files are removed. A second one ends the process at once. */
function abortOnSignals(message: string): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(name, () => {
      process.exitCode = SIGNAL_STATUS_BASE + constants.signals[name];
      controller.abort(new Error(message));
    });
  }
  return controller.signal;
}

export function notify(message: string): void {
  process.stderr.write(`${printable(withoutPasswords(message))}\n`);
}

/** Runs a simulation that shows its progress and can be interrupted. */
export function supervised<Result>(
  simulate: (options: Required<Pick<RunOptions, 'signal' | 'onProgress' | 'onNotice'>>) => Promise<Result>,
  interruption = 'interrupted; nothing was written, and the cache, if it is on, has the finished runs',
): Promise<Result> {
  const bar = new ProgressBar(process.stderr);
  const onNotice = (message: string): void => {
    bar.close();
    notify(message);
  };
  return simulate({
    signal: abortOnSignals(interruption),
    onProgress: (progress) => bar.show(progress),
    onNotice,
  }).finally(() => bar.close());
}
