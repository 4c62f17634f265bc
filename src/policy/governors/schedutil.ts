import { governorSteps } from '../apply/steps.js';
import type { ClusterGovernor } from '../device/hooks.js';
import type { ClusterState, Cpu, System, Task } from '../device/system.js';
import { boostedUtilization, cpuUtilization, performanceFor } from '../device/utilization.js';
import { inSysfs, searching, wholeNumber } from '../parameters.js';
import { type ClockPart, defineClockPart } from '../part.js';
import { wholeLadder } from '../search-values.js';
import { resolveHz } from './cpufreq-policy.js';
import { FULL_CAPACITY, Pelt } from './pelt.js';
import { type Governor, governorHooks, tickParameter, transitionDelayUs, wholeUs } from './scheduler.js';

/** The bandwidth of the core's deadline tasks that are running, or have not yet reached their zero-lag time. */
function reservedOn({ tasks, nowS }: System, cpu: Cpu): number {
  let bandwidth = 0;
  for (const { cpu: own, reservation, isRunnable } of tasks)
    if (own === cpu && reservation && (isRunnable || nowS < reservation.zeroLagS)) bandwidth += reservation.bandwidth;
  return FULL_CAPACITY * bandwidth;
}

/** uclamp_rq_is_capped(). */
function isCapped(system: System, cpu: Cpu): boolean {
  return cpu.clampMax < FULL_CAPACITY && cpuUtilization(system, cpu) >= cpu.clampMax;
}

/** The governor of a device's cluster, which goes by the core that needs the most. */
export function schedutilGovernor(system: System, cluster: ClusterState, limit: number): ClusterGovernor {
  const { clock, cpus, scale } = cluster;
  const limitUs = limit || transitionDelayUs(clock);
  const downLimitUs = Math.max(limitUs, wholeUs(cluster.downRateLimitS));
  let [changedUs, lastHz, hasIdled] = [Number.NEGATIVE_INFINITY, 0, true];
  let { ceilingHz } = cluster;
  /** By task, the floor that its core had at the last decision. */
  const floors = new Float64Array(system.tasks.length);
  const needsMore = ({ cpu, reservation }: Task, task: number): boolean =>
    reservation !== undefined && cpu?.cluster === cluster && reservedOn(system, cpu) > floors[task];
  return (event) => {
    const sinceUs = wholeUs(system.nowS) - changedUs;
    // A core has idled if it wakes for its only task, or has none at a tick.
    hasIdled ||= event !== 'sleep' && cpus[0].runnable.length === Number(event === 'wake');
    // New limits, or a rise in reserved bandwidth, override the rate limit and the hold.
    const isForced = cluster.ceilingHz !== ceilingHz || system.tasks.some(needsMore);
    if (sinceUs < limitUs && !isForced) return undefined;
    ({ ceilingHz } = cluster);
    let performance = 0;
    for (let task = 0; task < floors.length; task++) {
      const { cpu } = system.tasks[task];
      if (cpu?.cluster !== cluster) continue;
      const least = Math.max(cpu.clampMin, reservedOn(system, cpu));
      floors[task] = least;
      performance = Math.max(performance, performanceFor(boostedUtilization(system, cpu), least, cpu.clampMax));
    }
    const nextHz = resolveHz(cluster, (clock.maxHz * performance) / scale, 'atLeast');
    // The kernel holds a busy core's clock only where that core has it to itself, and is not at its clamp.
    const holdsBusy = cpus.length === 1 && !isCapped(system, cpus[0]);
    const isHeld = !isForced && (sinceUs < downLimitUs || (holdsBusy && !hasIdled));
    if (holdsBusy) hasIdled = false;
    if (nextHz === lastHz || (nextHz < lastHz && isHeld)) return undefined;
    [changedUs, lastHz] = [wholeUs(system.nowS), nextHz];
    return nextHz;
  };
}

/** This governor follows sugov_update_single_freq() of Linux 6.12. */
export const schedutil: ClockPart = defineClockPart({
  name: 'schedutil',
  description: "Linux's governor that runs a quarter above the utilization that the scheduler tracks (PELT)",
  controls: ['frequency'],
  reactsTo: 'load',
  roles: ['default-governor'],
  parameters: {
    limit: inSysfs(
      'rate_limit_us',
      searching(
        [1, ...wholeLadder(100, 200_000)],
        wholeNumber("rate_limit_us; 0 for the kernel's default of 1.5 switch latencies, or 1000.", 0, 0),
      ),
      // In sysfs, 0 is no limit at all.
      (text) => (text === '0' ? '1' : text),
    ),
    hz: tickParameter,
  },
  deployment: 'setting',
  steps: ({ parameters: { limit, hz } }) => governorSteps('schedutil', { rate_limit_us: limit }, hz),
  create({ clock, parameters }) {
    const limitUs = parameters.limit || transitionDelayUs(clock);
    const pelt = new Pelt();
    let changedUs = Number.NEGATIVE_INFINITY;
    let hasIdled = true;
    let unaccountedUs = 0;
    const governor: Governor = {
      run(durationUs) {
        unaccountedUs += durationUs;
      },
      idle(durationUs) {
        pelt.idle(durationUs);
        hasIdled = true;
      },
      update(nowUs, event, frequencyHz) {
        // dequeue_task_fair() samples util_est first, so it misses the running since the last tick or wake-up.
        if (event === 'sleep') pelt.sleep();
        pelt.run(unaccountedUs, frequencyHz / clock.maxHz);
        unaccountedUs = 0;
        if (nowUs - changedUs < limitUs) return undefined;
        const utilization = event === 'sleep' ? pelt.utilization : Math.max(pelt.utilization, pelt.estimate);
        const nextHz = clock.atLeast((clock.maxHz * performanceFor(utilization, 0, FULL_CAPACITY)) / FULL_CAPACITY);
        // Without any idle time since the last look, slowing down is likely to be premature.
        const isHeld = !hasIdled && nextHz < frequencyHz;
        hasIdled = false;
        if (isHeld || nextHz === frequencyHz) return undefined;
        changedUs = nowUs;
        return nextHz;
      },
    };
    return governorHooks(governor, clock, parameters.hz);
  },
  onDevice: ({ system, parameters: { hz, limit } }) => ({
    tickHz: hz,
    governor: (cluster) => schedutilGovernor(system, cluster, limit),
  }),
});
