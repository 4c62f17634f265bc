/** What the kernel's choice of core rested on, and where its energy model led it astray. */

import { greatest, sum } from 'd3-array';
import { listed, percent, plural, withUnit } from '../../base/format.js';
import { isOwnEnergyModel } from '../../machine/devices/device.js';
import type { Device } from '../../machine/devices/schema.js';
import { isDevice } from '../../machine/target.js';
import { builtInParts } from '../../policy/registry.js';
import { splitPolicy } from '../../policy/syntax.js';
import { targetOf } from '../../results/config/replay.js';
import type { DeviceSummary, ResultsView, RunView } from '../../results/format.js';
import { shareOf } from '../../results/standings.js';

/** Work is misplaced if this share of its time would run elsewhere, and it costs this much more than it would there. */
const LEAST_MOVED_SHARE = 0.25;
const LEAST_EXCESS = 0.05;

type Times = DeviceSummary['timeOnClusterS'];

const placedBy = (runs: readonly RunView[], placement: DeviceSummary['placement']): RunView[] =>
  runs.filter(({ summary }) => summary.device?.placement === placement);
const policiesOf = (runs: readonly RunView[]): string[] => [...new Set(runs.map(({ policy }) => policy))];

function oneTableNote({ clusters }: Device): string[] {
  const without = clusters.filter(({ energyModel }) => !energyModel).map(({ name }) => name);
  if (without.length === 0)
    return clusters.every(isOwnEnergyModel)
      ? ["That table is also the kernel's energy model, so no misplacement can show."]
      : [];
  const where = without.length < clusters.length ? `For ${listed(without)}, that` : 'That';
  return [
    `${where} table also serves as the kernel's energy model; a real kernel has its own and may place work worse, so give energyModel if you know it.`,
  ];
}

function startNote(runs: readonly RunView[], { clusters }: Device): string[] {
  const start = runs.find(({ summary }) => summary.device?.startCluster)?.summary.device?.startCluster;
  if (!start || clusters.length === 1) return [];
  const stays = placedBy(runs, 'idle-core').length + placedBy(runs, 'deadline').length > 0;
  return [`Tasks start on ${start}${stays ? ', and without EAS stay while they fit' : ''}; --start-on changes that.`];
}

/** These follow the sentence that names the table of power. */
export function placementNotes({ runs }: ResultsView, device: Device): string[] {
  return [...(placedBy(runs, 'energy-model').length > 0 ? oneTableNote(device) : []), ...startNote(runs, device)];
}

const shareIn = (timesS: Times, cluster: string): number => shareOf(timesS[cluster], sum(Object.values(timesS)));

interface Misplacement {
  readonly run: RunView;
  readonly excess: number;
  readonly text: string;
}

function misplacementIn(run: RunView, { system }: Device): Misplacement[] {
  const { device, energyJ, misses, frames } = run.summary;
  if (!device?.informed) return [];
  const { informed, timeOnClusterS } = device;
  const names = Object.keys(timeOnClusterS);
  const surplusOn = (name: string): number => shareIn(timeOnClusterS, name) - shareIn(informed.timeOnClusterS, name);
  const excess = energyJ / informed.energyJ - 1;
  if (sum(names, (name) => Math.max(surplusOn(name), 0)) < LEAST_MOVED_SHARE || !(excess >= LEAST_EXCESS)) return [];
  const [wrong, right] = [1, -1].map((sign) => greatest(names, (name: string) => sign * surplusOn(name)) as string);
  const mainline = system?.defaultNote ? ", mainline Linux's default," : '';
  const text = [
    `The kernel's energy model misplaces ${run.workload}: under ${run.policy}${mainline} it runs ${percent(shareIn(timeOnClusterS, wrong), 0)} of its time on ${wrong}, for ${withUnit(energyJ, 'J')} and ${misses} of ${frames} deadlines missed.`,
    `A kernel that knew the table of power would run ${percent(shareIn(informed.timeOnClusterS, right), 0)} on ${right}, for ${withUnit(informed.energyJ, 'J')} and ${informed.misses} missed.`,
  ];
  return [{ run, excess, text: text.join(' ') }];
}

/** Only the default policy is checked. The worst case is described. */
function misplacementCautions(runs: readonly RunView[], device: Device): string[] {
  const all = runs.flatMap((run) => misplacementIn(run, device));
  const worst = greatest(all, ({ excess }: Misplacement) => excess);
  if (!worst) return [];
  const others = new Set(all.map(({ run }) => run.workload)).size - 1;
  return [`${worst.text}${others > 0 ? ` The model misplaces ${plural(others, 'other workload')} too.` : ''}`];
}

function disabledEasCautions(runs: readonly RunView[]): string[] {
  const namesEas = (policy: string): boolean =>
    splitPolicy(policy).some(({ spelling }) =>
      builtInParts(spelling).some(({ roles }) => roles?.includes('default-placement')),
    );
  const policies = policiesOf(placedBy(runs, 'idle-core')).filter(namesEas);
  if (policies.length === 0) return [];
  return [
    `${listed(policies)} ran without energy-aware placement, as in Linux, which needs schedutil on every CPU and cores of different capacities for it. A task stays on an idle core that it fits; use pin to choose the cluster.`,
  ];
}

export function placementCautions({ config, runs }: ResultsView): string[] {
  const target = targetOf(config);
  if (!isDevice(target) || target.clusters.length === 1) return [];
  return [...misplacementCautions(runs, target), ...disabledEasCautions(runs)];
}
