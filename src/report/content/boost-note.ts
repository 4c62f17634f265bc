/** A boost clock lowers IPC, which looks like a fault until it is explained. */

import { least } from 'd3-array';
import { withUnit } from '../../base/format.js';
import { isSimulated } from '../../machine/target.js';
import { targetOf } from '../../results/config/replay.js';
import type { ResultsView, RunView } from '../../results/format.js';
import { basePolicyOf } from '../../results/standings.js';

const boostedS = ({ summary }: RunView): number => summary.timeInModeS?.boost ?? 0;
const isAlwaysBoosted = (run: RunView): boolean => boostedS(run) > 0 && !run.summary.timeInModeS?.resize;

/** The greatest fall of IPC from base to a run that differs from it only in its clock. */
function greatestFall(runs: readonly RunView[]): string {
  const base = basePolicyOf(runs);
  const falls = runs.filter(isAlwaysBoosted).flatMap(({ workload, summary: { ipc } }) => {
    const baseIpc = runs.find((run) => run.policy === base && run.workload === workload)?.summary.ipc;
    return ipc && baseIpc && ipc.toPrecision(3) !== baseIpc.toPrecision(3) ? { workload, ipc, baseIpc } : [];
  });
  const fall = least(falls, ({ ipc, baseIpc }) => ipc / baseIpc);
  if (!fall || fall.ipc > fall.baseIpc) return '';
  return ` (on ${fall.workload}, from ${fall.baseIpc.toPrecision(3)} to ${fall.ipc.toPrecision(3)})`;
}

/** Returns one paragraph if any run used the boost clock, and otherwise none. */
export function boostNotes({ config, runs, sweeps = [] }: ResultsView): string[] {
  const machine = targetOf(config);
  const allRuns = [...runs, ...sweeps.flatMap(({ points }) => points.flatMap((point) => point.runs))];
  if (!isSimulated(machine) || !machine.clock?.boost || !allRuns.some((run) => boostedS(run) > 0)) return [];
  const { latencyNs } = machine.memory;
  const topMhz = Math.max(...machine.clock.points.map(({ frequencyMhz }) => frequencyMhz));
  const cyclesAt = (mhz: number): string =>
    `${Math.round((latencyNs * mhz) / 1000)} cycles at ${withUnit(mhz * 1e6, 'Hz')}`;
  return [
    `IPC falls as the clock rises${greatestFall(runs)}, because memory does not speed up: its ${latencyNs} ns are ${cyclesAt(topMhz)}, but ${cyclesAt(machine.clock.boost.frequencyMhz)}. Speed is IPC × clock, so judge a boost by its time and not by its IPC.`,
  ];
}
