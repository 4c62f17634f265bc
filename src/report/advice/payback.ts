/** Rankings leave out the energy of profiling, which a short clip may never win back. */

import { greatest } from 'd3-array';
import { counted, withUnit } from '../../base/format.js';
import type { RunView } from '../../results/format.js';
import type { Standing } from '../../results/standings.js';

/** Profiling that costs less than this share of its run changes no choice worth a sentence. */
const LEAST_NOTABLE_SHARE = 0.1;

const profilingJ = ({ profiling }: RunView): number => profiling?.energyJ ?? 0;
const energyAFrameJ = ({ summary }: RunView): number => summary.energyJ / summary.frames;

/** The frames that a run takes to win back its profiling energy, or infinity if it saves nothing against the rival. */
function paybackFrames(run: RunView, rival: RunView): number {
  const savingJ = energyAFrameJ(rival) - energyAFrameJ(run);
  return savingJ > 0 ? Math.ceil(profilingJ(run) / savingJ) : Number.POSITIVE_INFINITY;
}

/** `choices` are the policies that one could use instead, the cheapest first. */
export function paybackNote(best: Standing, choices: readonly Standing[]): string | undefined {
  const costly = best.runs.filter((run) => profilingJ(run) >= LEAST_NOTABLE_SHARE * run.summary.energyJ);
  if (costly.length === 0) return undefined;
  const costOf = (run: RunView): string =>
    `On ${run.workload} it first spends ${withUnit(profilingJ(run), 'J')} on profiling, beside ${withUnit(run.summary.energyJ, 'J')} on the ${run.summary.frames} frames.`;
  const rival = choices.find(({ runs }) => runs.every((run) => profilingJ(run) === 0));
  const paybacks = costly.flatMap((run) => {
    const other = rival?.runs.find(({ workload }) => workload === run.workload);
    return other ? [{ run, frames: paybackFrames(run, other) }] : [];
  });
  const slowest = greatest(paybacks, ({ frames }) => frames);
  if (!rival || !slowest)
    return `${costOf(costly[0])} Add a policy that needs none, such as base, to see when that is paid back.`;
  const when = Number.isFinite(slowest.frames)
    ? `paid back after ${counted(slowest.frames)} frames`
    : 'never paid back';
  const rank = paybacks.length > 1 ? '; no workload takes longer' : '';
  return `${costOf(slowest.run)} Against ${rival.policy}, which needs none, that is ${when}${rank}.`;
}
