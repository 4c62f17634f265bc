/** What each workload demands of each kind of core. It is simulated once, and cached apart from any policy or deadline. */

import { greatest, group, sum } from 'd3-array';
import { plural } from '../../base/format.js';
import type { CoreRange } from '../../engine/demands/core-timer.js';
import type { CoreDemands } from '../../engine/demands/demand-profile.js';
import { coreOf } from '../../machine/devices/device.js';
import type { Device } from '../../machine/devices/schema.js';
import { hertzOf } from '../../machine/frequencies.js';
import { isInOrder } from '../../machine/order.js';
import type { Machine } from '../../machine/schema.js';
import type { Study } from '../../results/config/study.js';
import type { Estimate } from '../../results/format.js';
import type { Demands } from '../../workload/demands.js';
import { dealt } from '../jobs/deal.js';
import type { Input, Inputs } from '../jobs/inputs.js';
import { demandKeyOf } from '../jobs/job-cache.js';
import { isWorthSampling, timeNotice } from '../jobs/likely-time.js';
import { LEAST_SAMPLED_FRAMES, Sampler, type SamplingRequest } from '../sampling/sampler.js';
import type { RunContext } from '../threads/run-context.js';
import { runStage } from '../threads/stage.js';

/** Unless a study says otherwise, a workload of more operations than this is sampled. */
const MOST_EXACT_OPERATIONS = 1e9;

/** A workload on a study's device. */
export interface Use {
  readonly input: Input;
  readonly study: Study;
}

interface Wanted {
  readonly input: Input;
  readonly range: CoreRange;
  readonly key: string;
}

/** In passes of the plain core. They share the work out, and touch no result. */
const costOf = ({ range }: Wanted): number => (isInOrder(range.machine) ? 2 : 4);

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

function isSampled({ input: { workload }, study }: Use): boolean {
  const canBe = workload.manifest.kind !== 'champsim' && workload.frames.length >= LEAST_SAMPLED_FRAMES;
  return study.fidelity ? study.fidelity === 'sampled' : canBe && workload.estimatedOperations > MOST_EXACT_OPERATIONS;
}

/** One request for each way in which the device's cores have their code compiled, with each core in it once. */
function samplingsOf({ input, study }: Use): SamplingRequest[] {
  const cores = new Map(rangesOf(study.device as Device).map((range) => [JSON.stringify(range), range]));
  const groups = group(cores.values(), ({ machine }) => Boolean(machine.scheduledCode));
  return [...groups.values()].map((same) => ({ input, cores: same, learnsActivity: false }));
}

export class DemandStore {
  private readonly known = new Map<string, CoreDemands>();
  private readonly sampler: Sampler;

  constructor(
    private readonly context: RunContext,
    private readonly inputs: Inputs,
  ) {
    this.sampler = new Sampler(context, inputs);
  }

  async complete(uses: readonly Use[]): Promise<void> {
    await this.sampler.complete(uses.filter(isSampled).flatMap(samplingsOf));
    await this.completeExactly(uses.filter((use) => !isSampled(use)));
  }

  /** By cluster. `complete` must have been given the same use. */
  demandsOf(use: Use): Demands[] {
    const { frames, manifest } = use.input.workload;
    const types = frames.map(({ type }) => type);
    // An encoder learns a frame's size only by encoding it.
    const bytes = 'decoder' in manifest ? Float64Array.from(frames, (frame) => frame.bytes ?? Number.NaN) : undefined;
    const sampled = new Map(
      (isSampled(use) ? samplingsOf(use) : []).flatMap((request) =>
        request.cores.map(
          (range, core) =>
            [demandKeyOf(use.input.workload, range), this.sampler.resultOf(request).byCore[core]] as const,
        ),
      ),
    );
    return this.wanted(use).map(({ key }) => {
      const { cycles, memoryS } = sampled.get(key) ?? (this.known.get(key) as CoreDemands);
      return { types, bytes, cycles: Float64Array.from(cycles), memoryS: Float64Array.from(memoryS) };
    });
  }

  /** The worst of the estimates behind those demands, if they are sampled. */
  estimateOf(use: Use): Estimate | undefined {
    const estimates = (isSampled(use) ? samplingsOf(use) : []).map(
      (request) => this.sampler.resultOf(request).estimate,
    );
    return (
      estimates.find(({ meetsTarget }) => !meetsTarget) ?? greatest(estimates, ({ totalError }: Estimate) => totalError)
    );
  }

  /** Simulates what the cache lacks. One trace serves all of a workload's cores, unless threads would stand idle. */
  private async completeExactly(uses: readonly Use[]): Promise<void> {
    const { context, known } = this;
    const missing = new Map<string, Wanted>();
    for (const one of uses.flatMap((use) => this.wanted(use))) {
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
        dealt(
          cores,
          Math.max(Math.round((context.threads * operationsOf(cores)) / sum(traces, operationsOf)), 1),
          costOf,
        ),
      )
      .map((pile) => ({
        cost: sum(pile, costOf) * operationsOf(pile),
        canBeSampled: isWorthSampling(pile[0].input.workload),
        steps: pile[0].input.workload.frames.length,
        start: (framesDone: Int32Array) => this.simulate(pile, framesDone),
      }));
    const notice = timeNotice(tasks, context.threads);
    if (notice) context.onNotice(notice);
    await runStage('simulating cores', tasks, context);
  }

  private wanted({ input, study }: Use): Wanted[] {
    return rangesOf(study.device as Device).map((range) => ({ input, range, key: demandKeyOf(input.workload, range) }));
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
