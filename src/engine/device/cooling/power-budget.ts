/**
 * A PID controller turns the distance from a trip into a budget of power, which the clock domains share. Linux's
 * power_allocator and the Pixel's thermal HAL have the same controller, and differ in how they share. Neither uses its
 * derivative term by default, so there is none here.
 */

import { sum } from 'd3-array';
import type { PowerBudget, Trip } from '../../../machine/devices/thermal-schema.js';
import type { ClusterState } from '../../../policy/device/system.js';
import { type CoolingRequest, type ThermalGovernor, thresholdAt } from './cooling-device.js';

/** A clock domain's load as the scheduler sees it, in cores. */
export type LoadOf = (cluster: ClusterState) => number;

/** Turns each poll's budget into requests. It is made anew whenever the governor switches on. */
type Sharing = (budgetW: number) => void;

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

/** pid_controller() with the gains of estimate_pid_constants(), and the HAL's updatePowerBudget(). */
function controllerOf(budget: PowerBudget, controlC: number, allW: number): (temperatureC: number) => number {
  const { sustainableW, switchOnC = 0, integralCutoffK = 0, maxIntegralW, minW = 0, maxW = allW } = budget;
  const estimate = controlC > switchOnC ? sustainableW / (controlC - switchOnC) : 0;
  const { overshootWPerK = estimate, undershootWPerK = 2 * estimate, integralWPerK = estimate / 5 } = budget;
  let integralW = 0;
  return (temperatureC) => {
    const errorK = controlC - temperatureC;
    const nextW = errorK < integralCutoffK ? integralW + integralWPerK * errorK : integralW;
    // The HAL clamps its integral. Linux refuses a step that would take it beyond all the power there is.
    if (maxIntegralW !== undefined) integralW = clamp(nextW, -maxIntegralW, maxIntegralW);
    else if (Math.abs(nextW) < allW) integralW = nextW;
    return clamp(sustainableW + errorK * (errorK < 0 ? overshootWPerK : undershootWPerK) + integralW, minW, maxW);
  };
}

/** divvy_up_power(): shares go by what the energy model says each domain draws, and a surplus by what more each can use. */
function byRequestedPower(requests: readonly CoolingRequest[], loadOf: LoadOf): Sharing {
  return (budgetW) => {
    const actors = requests.map((request) => {
      const { device } = request;
      const load = loadOf(device.cluster);
      const requestedW = load * device.coreW(device.maxState - device.cluster.point.index);
      return { request, load, requestedW, mostW: device.fullLoadW(request.lower), grantedW: 0 };
    });
    const totalW = sum(actors, ({ requestedW }) => requestedW) || 1;
    let surplusW = 0;
    for (const actor of actors) {
      const shareW = (budgetW * actor.requestedW) / totalW;
      actor.grantedW = Math.min(shareW, actor.mostW);
      surplusW += shareW - actor.grantedW;
    }
    const roomW = sum(actors, ({ mostW, grantedW }) => mostW - grantedW);
    const filled = roomW > 0 ? Math.min(surplusW / roomW, 1) : 0;
    // cpufreq_power2state() takes an idle domain to have a load of 1%.
    for (const { request, load, mostW, grantedW } of actors)
      request.ask(request.device.stateWithin(mostW - (1 - filled) * (mostW - grantedW), load || 0.01));
  };
}

/**
 * allocatePowerToCdev(): the domains have equal shares, and one that is unthrottled and draws less than its share
 * leaves the rest to the others. Each has an allowance, which moves by what its rail's meter reads under or over its
 * share, and by at most one cooling state a poll.
 */
function byMeteredPower(requests: readonly CoolingRequest[]): Sharing {
  // These states are the HAL's own, before the cooling map limits them.
  const rails = requests.map((request) => ({ request, state: 0, allowanceW: Number.POSITIVE_INFINITY }));
  return (budgetW) => {
    const light = rails.filter(({ request, state }) => state === 0 && request.device.meteredW < budgetW / rails.length);
    const shareW = (budgetW - sum(light, ({ request }) => request.device.meteredW)) / (rails.length - light.length);
    for (const rail of rails) {
      const { device } = rail.request;
      const { meteredW, maxState } = device;
      const spareW = shareW - meteredW;
      if (!light.includes(rail) && !(spareW < 0 && rail.state === maxState)) {
        const movedW = rail.allowanceW + spareW * (meteredW > rail.allowanceW ? rail.allowanceW / meteredW : 1);
        const allowanceW = clamp(movedW, 0, device.fullLoadW(0));
        rail.allowanceW =
          spareW < 0
            ? Math.max(allowanceW, device.fullLoadW(rail.state + 1))
            : Math.min(allowanceW, device.fullLoadW(Math.max(rail.state - 1, 0)));
        rail.state = device.stateWithin(rail.allowanceW, device.cluster.cpus.length);
      }
      rail.request.ask(rail.state);
    }
  };
}

export function powerBudget(
  { temperatureC: controlC, hysteresisK }: Trip,
  budget: PowerBudget,
  requests: readonly CoolingRequest[],
  loadOf: LoadOf,
): ThermalGovernor {
  const isOnAt = thresholdAt(Math.min(budget.switchOnC ?? Number.NEGATIVE_INFINITY, controlC), hysteresisK);
  const allW = sum(requests, ({ device, lower }) => device.fullLoadW(lower));
  let running: { budgetAt: (temperatureC: number) => number; share: Sharing } | undefined;
  return (temperatureC) => {
    if (!isOnAt(temperatureC)) {
      running = undefined;
      for (const request of requests) request.state = 0;
      return;
    }
    running ??= {
      budgetAt: controllerOf(budget, controlC, allW),
      share: budget.governor === 'pixel' ? byMeteredPower(requests) : byRequestedPower(requests, loadOf),
    };
    running.share(running.budgetAt(temperatureC));
  };
}
