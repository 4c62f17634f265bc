import { sharedWord } from './pool.js';

export interface Progress {
  readonly stage:
    | 'preparing input'
    | 'finding deadlines'
    | 'simulating cores'
    | 'counting blocks'
    | 'simulating samples'
    | 'running policies'
    | 'tracing'
    | 'timing';
  /** How much of this stage's estimated work is done, from 0 to 1. */
  readonly fraction: number;
}

const REPORT_INTERVAL_MS = 100;

export interface Task<Value> {
  /** The task's estimated cost, in any unit that the stage's tasks share. */
  readonly cost: number;
  /** What the task's counter reaches at its end. */
  readonly steps: number;
  start(counter: Int32Array): Promise<Value>;
}

/** Starts the costliest tasks first, so that no thread is left with a long one at the end. Results keep their order. */
export async function runStage<Value>(
  stage: Progress['stage'],
  tasks: readonly Task<Value>[],
  { onProgress, signal }: { readonly signal: AbortSignal; onProgress(progress: Progress): void },
): Promise<Value[]> {
  signal.throwIfAborted();
  if (tasks.length === 0) return [];
  const entries = tasks.map((task, index) => ({ ...task, index, counter: sharedWord() }));
  const totalCost = tasks.reduce((sum, { cost }) => sum + cost, 0);
  const report = (): void => {
    const doneCost = entries.reduce(
      (sum, { cost, steps, counter }) => sum + cost * (Atomics.load(counter, 0) / steps),
      0,
    );
    if (!signal.aborted) onProgress({ stage, fraction: doneCost / totalCost });
  };

  const values: Value[] = [];
  report();
  const timer = setInterval(report, REPORT_INTERVAL_MS).unref();
  try {
    await Promise.all(
      entries
        .toSorted((a, b) => b.cost - a.cost)
        .map(async ({ start, steps, index, counter }) => {
          values[index] = await start(counter);
          Atomics.store(counter, 0, steps);
        }),
    );
  } finally {
    clearInterval(timer);
  }
  report();
  return values;
}
