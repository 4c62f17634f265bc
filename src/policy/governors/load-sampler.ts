import { InputError } from '../../base/errors.js';
import type { DeviceHooks } from '../device/hooks.js';
import type { System } from '../device/system.js';
import { inSysfs, type Parameter, searching, wholeNumber } from '../parameters.js';
import type { PolicyHooks } from '../part.js';
import { wholeLadder } from '../search-values.js';
import type { CpufreqPolicy } from './cpufreq-policy.js';
import { type Governor, governorHooks, tickParameter, transitionDelayUs, wholeUs } from './scheduler.js';

export const samplingParameters: { rate: Parameter<number>; hz: Parameter<number> } = {
  rate: inSysfs(
    'sampling_rate',
    searching(
      ({ parameters }) => wholeLadder(2e6 / Number(parameters.hz), 1e6),
      wholeNumber(
        "sampling_rate, in µs, of at least two ticks; 0 for the kernel's default of two ticks, or 1.5 switch latencies.",
        0,
        0,
      ),
    ),
  ),
  hz: tickParameter,
};

/** Loads are whole percentages, of the busiest core that shares the clock. */
export interface LoadSample {
  /** The load to decide by. On waking from a long idle, it is the load from before the idle. */
  readonly load: number;
  readonly measuredLoad: number;
  /** Sampling periods that passed idle, if more than two did. */
  readonly idlePeriods: number;
}

/** What `ondemand` and `conservative` share, after dbs_update() of Linux 6.12. */
export class LoadSampler implements Governor {
  /** The factor by which the sampling period is lengthened. */
  periodMultiplier = 1;
  private readonly samplingUs: number;
  private sampledUs = 0;
  /** The ceiling at the last sample, if there was one. */
  private sampledCeilingHz: number | undefined;
  /** Each core's idle time since the last sample, and its load then. */
  private readonly cpus: { idleUs: number; lastLoad: number }[] = [{ idleUs: 0, lastLoad: 0 }];

  constructor(
    private readonly policy: CpufreqPolicy,
    private readonly parameters: { readonly rate: number; readonly hz: number },
    private readonly decide: (sample: LoadSample, frequencyHz: number) => number | undefined,
  ) {
    const { rate, hz } = parameters;
    const leastUs = Math.floor(2e6 / hz);
    if (rate > 0 && rate < leastUs)
      throw new InputError(
        `rate is ${rate} µs, and Linux refuses less than two ticks; give ${leastUs} or more, or raise hz`,
      );
    this.samplingUs = rate || Math.max(leastUs, transitionDelayUs(policy.clock));
  }

  get hooks(): PolicyHooks {
    return governorHooks(this, this.policy.clock, this.parameters.hz);
  }

  run(): void {}

  idle(durationUs: number, cpu = 0): void {
    this.cpus[cpu] ??= { idleUs: 0, lastLoad: 0 };
    this.cpus[cpu].idleUs += durationUs;
  }

  update(nowUs: number, _: unknown, frequencyHz: number): number | undefined {
    const periodUs = this.samplingUs * this.periodMultiplier;
    const elapsedUs = nowUs - this.sampledUs;
    const { ceilingHz } = this.policy;
    // After a change of the limits, the next call samples at once.
    const isDue = elapsedUs >= periodUs || (elapsedUs > 0 && ceilingHz !== (this.sampledCeilingHz ?? ceilingHz));
    if (!isDue) return undefined;
    this.sampledCeilingHz = ceilingHz;
    const sample = { load: 0, measuredLoad: 0, idlePeriods: 0 };
    for (const cpu of this.cpus) {
      const measuredLoad = Math.floor((100 * (elapsedUs - cpu.idleUs)) / elapsedUs);
      const idlePeriods = cpu.idleUs > 2 * periodUs ? Math.floor(cpu.idleUs / periodUs) : 0;
      // A burst after a long idle would look like no load, so it inherits the last one, once.
      const inherits = idlePeriods > 0 && cpu.lastLoad > 0;
      sample.load = Math.max(sample.load, inherits ? cpu.lastLoad : measuredLoad);
      sample.measuredLoad = Math.max(sample.measuredLoad, measuredLoad);
      if (idlePeriods > 0) sample.idlePeriods = Math.min(sample.idlePeriods || idlePeriods, idlePeriods);
      cpu.lastLoad = inherits ? 0 : measuredLoad;
      cpu.idleUs = 0;
    }
    this.sampledUs = nowUs;
    return this.decide(sample, frequencyHz);
  }
}

/** Gives each cluster of a device its own sampler. */
export function samplerHooks(
  system: System,
  tickHz: number,
  samplerFor: (policy: CpufreqPolicy) => LoadSampler,
): DeviceHooks {
  return {
    tickHz,
    governor(cluster) {
      const sampler = samplerFor(cluster);
      const seenIdleUs = cluster.cpus.map(() => 0);
      return (event) => {
        for (const [index, { busyS }] of cluster.cpus.entries()) {
          const idleUs = wholeUs(system.nowS - busyS);
          sampler.idle(idleUs - seenIdleUs[index], index);
          seenIdleUs[index] = idleUs;
        }
        return sampler.update(wholeUs(system.nowS), event, cluster.point.frequencyHz);
      };
    },
  };
}
