/** What each workload demands of each kind of core. It is simulated once, and cached apart from any policy or deadline. */

import { group, sum } from 'd3-array';
import { plural } from '../../base/format.js';
import { leastBy } from '../../base/least-by.js';
import type { CoreDemands, CoreRange } from '../../engine/device/demand-profile.js';
import { coreOf } from '../../machine/devices/device.js';
import type { Device } from '../../machine/devices/schema.js';
import { hertzOf } from '../../machine/frequencies.js';
import { isInOrder } from '../../machine/order.js';
import type { Machine } from '../../machine/schema.js';
import type { Demands } from '../../workload/demands.js';
import type { Input, Inputs } from '../jobs/inputs.js';
import { demandKeyOf } from '../jobs/job-cache.js';
import type { RunContext } from '../threads/run-context.js';
import { runStage } from '../threads/stage.js';

interface Wanted {
  readonly input: Input;
  readonly range: CoreRange;
  readonly key: string;
}

/** In passes of the plain core. They share the work out, and touch no result. */
const costOf = ({ range }: Wanted): number => (isInOrder(range.machine) ? 2 : 3);

/** Each cluster's core, with the range of clocks of all the clusters that have that core. */
export function rangesOf({ clusters }: Device): CoreRange[] {
  const cores = clusters.map((cluster) => JSON.stringify(coreOf(cluster)));
  return clusters.map((cluster, index) => {
    const frequenciesHz = clusters.flatMap(({ points }, other) =>
      cores[other] === cores[index] ? points.map(hertzOf) : [],
    );
    const [slowestHz, fastestHz] = [Math.min(...frequenciesHz), Math.max(...frequenciesHz)];
    const machine = coreOf(cluster) as Machine;
    // The core sizes its tables by its top clock, which is now the cluster's.
    const clock: Machine['clock'] = { scaling: 'discrete', points: [{ frequencyMhz: fastestHz / 1e6, voltageV: 1 }] };
    return { machine: { ...machine, clock }, slowestHz, fastestHz };
  });
}

function dealt(wanted: readonly Wanted[], hands: number): Wanted[][] {
  const piles: Wanted[][] = Array.from({ length: Math.min(hands, wanted.length) }, () => []);
  for (const one of wanted.toSorted((a, b) => costOf(b) - costOf(a)))
    leastBy(piles, (pile) => sum(pile, costOf)).push(one);
  return piles;
}

export class DemandStore {
  private readonly known = new Map<string, CoreDemands>();

  constructor(
    private readonly context: RunContext,
    private readonly inputs: Inputs,
  ) {}

  /** Simulates what the cache lacks. One trace serves all of a workload's cores, unless threads would stand idle. */
  async complete(uses: readonly { input: Input; device: Device }[]): Promise<void> {
    const { context, known } = this;
    const missing = new Map<string, Wanted>();
    for (const one of uses.flatMap(({ input, device }) => this.wanted(input, device))) {
      const cached = known.get(one.key) ?? context.jobCache.get<CoreDemands>(one.key);
      if (cached) known.set(one.key, cached);
      else missing.set(one.key, one);
    }
    if (known.size > 0)
      context.onNotice(
        `${known.size} of ${plural(known.size + missing.size, 'simulation')} of a core came from the cache`,
      );
    await this.inputs.putOnDisk([...missing.values()].map(({ input }) => input));
    const traces = [
      ...group(missing.values(), ({ input, range }) => `${input.key} ${Boolean(range.machine.scheduledCode)}`).values(),
    ];
    const operationsOf = ([{ input }]: readonly Wanted[]): number => input.workload.estimatedOperations;
    const tasks = traces
      .flatMap((cores) =>
        dealt(cores, Math.max(Math.round((context.threads * operationsOf(cores)) / sum(traces, operationsOf)), 1)),
      )
      .map((pile) => ({
        cost: sum(pile, costOf) * operationsOf(pile),
        steps: pile[0].input.workload.frames.length,
        start: (framesDone: Int32Array) => this.simulate(pile, framesDone),
      }));
    await runStage('simulating cores', tasks, context);
  }

  /** By cluster. `complete` must have been given the same input and device. */
  demandsOf(input: Input, device: Device): Demands[] {
    const { frames, manifest } = input.workload;
    const types = frames.map(({ type }) => type);
    // An encoder learns a frame's size only by encoding it.
    const bytes = 'decoder' in manifest ? Float64Array.from(frames, (frame) => frame.bytes ?? Number.NaN) : undefined;
    return this.wanted(input, device).map(({ key }) => {
      const { cycles, memoryS } = this.known.get(key) as CoreDemands;
      return { types, bytes, cycles: Float64Array.from(cycles), memoryS: Float64Array.from(memoryS) };
    });
  }

  private wanted(input: Input, device: Device): Wanted[] {
    return rangesOf(device).map((range) => ({ input, range, key: demandKeyOf(input.workload, range) }));
  }

  private async simulate(pile: readonly Wanted[], framesDone: Int32Array): Promise<void> {
    const { pool, jobCache, cacheDirectory } = this.context;
    const request = { workload: pile[0].input.workload, cores: pile.map(({ range }) => range), cacheDirectory };
    for (const [index, demands] of (await pool.profile(request, framesDone)).entries()) {
      jobCache.set(pile[index].key, demands);
      this.known.set(pile[index].key, demands);
    }
  }
}
