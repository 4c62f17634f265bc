import { InputError } from '../../base/errors.js';
import type { Device } from '../../machine/devices/schema.js';
import { MACHINE_PRESETS } from '../../machine/presets.js';
import { clockOf, isDevice, type Target } from '../../machine/target.js';
import { DEFAULT_TICK_HZ } from '../governors/scheduler.js';
import { type ChosenPart, frequencyPartOf, parsePolicy } from '../parse.js';
import type { ClockPart, Knob, Outcome, PolicyHooks, Role } from '../part.js';
import { FramePlanner, Policy } from '../policy.js';
import { namesWith } from '../registry.js';
import { isPartFile } from '../syntax.js';
import { runsOn } from '../traits.js';
import type { UserParts } from '../user/load.js';
import type { DeviceContext, DeviceHooks, Retrial } from './hooks.js';
import { System } from './system.js';

type Context = DeviceContext<ChosenPart['parameters']>;

/** Adds what a kernel has whether it is asked for or not. */
export function withDefaults(chosen: readonly ChosenPart[]): ChosenPart[] {
  const lacks = (knob: Knob): boolean => !chosen.some(({ part }) => part.controls?.includes(knob));
  const ifSo = (isWanted: boolean, role: Role): ChosenPart[] => (isWanted ? parsePolicy(namesWith(role)[0]) : []);
  const needsGovernor = lacks('frequency') && chosen.some(({ part }) => part.needsGovernor);
  // The idle governor comes first, as others ask it what a sleep costs.
  const isIdle = ({ part }: ChosenPart): boolean => part.controls?.includes('idle') ?? false;
  return [
    ...ifSo(lacks('idle'), 'default-idle'),
    ...chosen.filter(isIdle),
    ...ifSo(lacks('placement'), 'default-placement'),
    ...chosen.filter((one) => !isIdle(one)),
    ...ifSo(needsGovernor, 'default-governor'),
  ];
}

function refuseCorePart(spelling: string, device: Device): never {
  const machines = Object.values(MACHINE_PRESETS);
  const { name } = (!isPartFile(spelling) && machines.find((machine) => runsOn(spelling, machine))) || machines[0];
  throw new InputError(
    `${spelling} adapts the core, and the cores of ${device.name} are as they were built; use --machine ${name}, which has that hardware`,
  );
}

/** A part that knows one clock is made once for each cluster. All of them learn from every frame, in their own cycles. */
function forEachCluster(part: ClockPart, { system, parameters, frequencyPart }: Context): PolicyHooks<Outcome> {
  const clusters = system.namedClusters;
  const all = clusters.map(({ table, clock }) => part.create({ machine: table, clock, parameters, frequencyPart }));
  const indexOf = (name: string | undefined): number => clusters.findIndex((cluster) => cluster.name === name);
  return {
    beforeFrame: (frame, plan) => all[indexOf(plan.cluster ?? frame.cluster)].beforeFrame?.(frame, plan),
    afterFrame(frame, outcome): void {
      for (const [index, hooks] of all.entries()) {
        if (!hooks.afterFrame) continue;
        const scale = clusters[indexOf(outcome.cluster)].capacity / clusters[index].capacity;
        const { cycles, frequencyHz } = outcome;
        hooks.afterFrame(
          frame,
          scale === 1
            ? outcome
            : { ...outcome, cycles: scale * cycles, instructions: scale * cycles, frequencyHz: scale * frequencyHz },
        );
      }
    },
  };
}

function forAllClusters(part: ClockPart, { system, parameters, frequencyPart }: Context): PolicyHooks<Outcome> {
  const clusters = system.namedClusters.map(({ name, clock, capacity, namedCpus }) => ({
    name,
    clock,
    capacity,
    count: namedCpus.length,
  }));
  return part.create({ machine: system.device, clock: clockOf(system.device), clusters, parameters, frequencyPart });
}

/** A policy's parts, working together on a device for one run. */
export class DevicePolicy {
  /** Scheduler ticks a second, if any part acts on them. */
  readonly tickHz: number | undefined;
  readonly governor: DeviceHooks['governor'];
  readonly restingHz: number;
  readonly placement: DeviceHooks['placement'];
  readonly selectCpu: DeviceHooks['selectCpu'];
  readonly balance: DeviceHooks['balance'];
  readonly improve: DeviceHooks['improve'];
  /** By task. */
  readonly planners: readonly FramePlanner[];

  constructor(text: string, system: System, userParts?: UserParts, retrial?: Retrial) {
    const chosen = withDefaults(parsePolicy(text, userParts));
    const frequencyPart = frequencyPartOf(chosen);
    const all = chosen.map(({ part, spelling, parameters }): DeviceHooks => {
      if (!('needsCore' in part)) refuseCorePart(spelling, system.device);
      if (retrial && 'seeks' in part) return retrial(system);
      const context = { system, parameters, frequencyPart };
      const create = part.spansClusters ? forAllClusters : forEachCluster;
      return part.onDevice?.(context) ?? { stream: () => create(part as ClockPart, context) };
    });
    const ticks = all.flatMap(({ tickHz }) => tickHz ?? []);
    this.tickHz = ticks.find((tickHz) => tickHz !== DEFAULT_TICK_HZ) ?? ticks[0];
    this.governor = all.find(({ governor }) => governor)?.governor;
    this.restingHz = all.find(({ restingHz }) => restingHz)?.restingHz ?? 0;
    this.placement = all.find(({ placement }) => placement)?.placement;
    this.selectCpu = all.find(({ selectCpu }) => selectCpu)?.selectCpu;
    this.balance = all.find(({ balance }) => balance)?.balance;
    this.improve = all.find(({ improve }) => improve)?.improve;
    this.planners = system.tasks.map((task) => new FramePlanner(all.flatMap(({ stream }) => stream?.(task) ?? [])));
  }
}

/** Makes the policy once, which throws if it cannot run on the target. */
export function requireRunnable(text: string, target: Target, userParts?: UserParts): void {
  if (!isDevice(target)) {
    new Policy(text, target, userParts);
    return;
  }
  const timing = { periodS: 1e6, deadlineS: 1e6, late: 'independent', bufferFrames: 0 } as const;
  const demands = target.clusters.map(() => ({ cycles: new Float64Array(0) }));
  const system = new System(target, [{ timing, warmupFrames: 0, demands }]);
  const { governor } = new DevicePolicy(text, system, userParts);
  for (const cluster of system.clusters) governor?.(cluster);
}
