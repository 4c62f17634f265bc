/** Estimates what a workload's frames demand of some cores: count, choose, simulate, check, and price. */

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { sum } from 'd3-array';
import { InputError } from '../../base/errors.js';
import { plural } from '../../base/format.js';
import type { CoreRange } from '../../engine/demands/core-timer.js';
import { BlockCosts } from '../../engine/sampling/block-costs.js';
import { type Census, countsIn } from '../../engine/sampling/census.js';
import { chooseRound } from '../../engine/sampling/choose.js';
import { type Errors, errorsOn, type PricedFrames, PriceList } from '../../engine/sampling/estimate.js';
import { type Stretch, stretchesFor } from '../../engine/sampling/stretches.js';
import { framesToRun, type Window } from '../../engine/sampling/windows.js';
import type { Estimate } from '../../results/format.js';
import type { Input, Inputs } from '../jobs/inputs.js';
import { samplingKeyOf } from '../jobs/job-cache.js';
import type { RunContext } from '../threads/run-context.js';
import { runStage, type Task } from '../threads/stage.js';

const TARGET: Errors = { totalError: 0.03, medianFrameError: 0.04 };
const MOST_ROUNDS = 4;
/** The cold first frame, one to learn from, and one to check on. */
export const LEAST_SAMPLED_FRAMES = 3;
const FRAMES_BETWEEN_PAUSES = 500;

export interface SamplingRequest {
  readonly input: Input;
  /** The cores must agree in `scheduledCode`. */
  readonly cores: readonly CoreRange[];
  /** Whether the first core's activity is wanted too, for its energy. */
  readonly learnsActivity: boolean;
}

/** It goes through JSON unchanged. */
export interface Sampled {
  readonly byCore: readonly PricedFrames[];
  readonly estimate: Estimate;
}

const keyOf = ({ input, cores, learnsActivity }: SamplingRequest): string =>
  samplingKeyOf(input.workload, cores, learnsActivity);

/** Deals the stretches out in their order. Each starts cold, so no result depends on how they are dealt. */
function inShares(stretches: readonly Stretch[], shares: number): Stretch[][] {
  const count = Math.min(shares, stretches.length);
  const edgeOf = (share: number): number => Math.round((share * stretches.length) / count);
  return Array.from({ length: count }, (_, share) => stretches.slice(edgeOf(share), edgeOf(share + 1)));
}

/** One request, from round to round. */
class Sampling {
  isSettled = false;
  private windows: Window[] = [];
  private readonly simulated = new Set<number>();
  private checked: ReadonlySet<number> = new Set();
  private rounds = 0;
  private latest!: { costs: BlockCosts; errors: Errors };

  constructor(
    readonly request: SamplingRequest,
    private readonly census: Census,
  ) {}

  /** The frames that the last round checked on are learnt from in this one. */
  nextRound({ pool, threads }: RunContext): Task<void>[] {
    const { census, simulated } = this;
    const { input, cores } = this.request;
    const { learnt, checked } = chooseRound(census, simulated);
    for (const frame of [...learnt, ...checked]) simulated.add(frame);
    this.checked = new Set(checked);
    this.rounds++;
    return inShares(stretchesFor([...learnt, ...checked], census.frameOperations), threads).map((stretches) => ({
      cost: stretches.length,
      steps: framesToRun(stretches),
      start: async (framesDone) => {
        const request = { workload: input.workload, cores, functions: census.functions, stretches };
        const windows = await pool.sample(request, framesDone);
        // Sums must not depend on which thread finished first.
        this.windows = this.windows.concat(windows).sort((a, b) => a.frame - b.frame);
      },
    }));
  }

  check(): void {
    const { census, windows, checked } = this;
    const { input, learnsActivity } = this.request;
    const learnt = windows.filter(({ frame }) => !checked.has(frame));
    const costs = new BlockCosts(
      census.blockOperations,
      learnt,
      input.workload.frames.map(({ type }) => type),
      learnsActivity,
    );
    this.latest = {
      costs,
      errors: errorsOn(
        windows.filter(({ frame }) => checked.has(frame)),
        costs,
      ),
    };
    const hasFramesLeft = census.frameOperations.length - this.simulated.size >= LEAST_SAMPLED_FRAMES;
    this.isSettled = this.meetsTarget || this.rounds === MOST_ROUNDS || !hasFramesLeft;
  }

  async price(signal: AbortSignal): Promise<Sampled> {
    const { census, windows, checked, simulated, meetsTarget } = this;
    const { cores, learnsActivity } = this.request;
    const list = new PriceList(this.latest.costs, cores, learnsActivity ? windows[0].cores[0].activity[0] : undefined);
    let frames = 0;
    for (const pairs of countsIn(census)) {
      list.add(pairs);
      if (++frames % FRAMES_BETWEEN_PAUSES === 0) await setImmediate(undefined, { signal });
    }
    const simulatedShare = Math.min(sum(windows, ({ operations }) => sum(operations)) / sum(census.frameOperations), 1);
    return {
      byCore: list.byCore,
      estimate: {
        learntFrames: simulated.size - checked.size,
        checkedFrames: checked.size,
        simulatedShare,
        ...this.latest.errors,
        meetsTarget,
      },
    };
  }

  private get meetsTarget(): boolean {
    const { totalError, medianFrameError } = this.latest.errors;
    return totalError <= TARGET.totalError && medianFrameError <= TARGET.medianFrameError;
  }
}

export class Sampler {
  private readonly known = new Map<string, Sampled>();

  constructor(
    private readonly context: RunContext,
    private readonly inputs: Inputs,
  ) {}

  /** `complete` must have been given the same request. */
  resultOf(request: SamplingRequest): Sampled {
    return this.known.get(keyOf(request)) as Sampled;
  }

  /** Samples what the cache lacks. */
  async complete(requests: readonly SamplingRequest[]): Promise<void> {
    const { context, known } = this;
    const missing = new Map<string, SamplingRequest>();
    for (const request of requests) {
      const { frames, manifest } = request.input.workload;
      if (frames.length < LEAST_SAMPLED_FRAMES)
        throw new InputError(
          `${manifest.name} has ${plural(frames.length, 'frame')}, and sampling needs ${LEAST_SAMPLED_FRAMES}; use --fidelity exact`,
        );
      const key = keyOf(request);
      const cached = known.get(key) ?? context.jobCache.get<Sampled>(key);
      if (cached) known.set(key, cached);
      else missing.set(key, request);
    }
    if (known.size > 0)
      context.onNotice(`${known.size} of ${plural(known.size + missing.size, 'estimate')} came from the cache`);
    const inputs = [...new Set([...missing.values()].map(({ input }) => input))];
    await this.inputs.putOnDisk(inputs);
    const censuses = await runStage(
      'counting blocks',
      inputs.map((input) => this.censusOf(input)),
      context,
    );
    const samplings = [...missing.values()].map(
      (request) => new Sampling(request, censuses[inputs.indexOf(request.input)]),
    );
    for (let open = samplings; open.length > 0; open = open.filter(({ isSettled }) => !isSettled)) {
      await runStage(
        'simulating samples',
        open.flatMap((sampling) => sampling.nextRound(context)),
        context,
      );
      for (const sampling of open) sampling.check();
    }
    for (const sampling of samplings) {
      const [key, sampled] = [keyOf(sampling.request), await sampling.price(context.signal)];
      context.jobCache.set(key, sampled);
      known.set(key, sampled);
    }
    for (const { countsPath } of censuses) rmSync(countsPath);
  }

  private censusOf({ workload, directory }: Input): Task<Census> {
    const { pool, cacheDirectory } = this.context;
    return {
      cost: workload.estimatedOperations,
      steps: workload.frames.length,
      start: (framesDone) =>
        pool.count({ workload, countsPath: join(directory, 'counts'), cacheDirectory }, framesDone),
    };
  }
}
