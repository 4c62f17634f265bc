/** What a user's part may hand back. Each check throws a `Refusal` that completes "the part ...". */

import { inspect, isDeepStrictEqual, types } from 'node:util';
import { isSettings } from '../../base/settings/layer.js';
import { unknownName } from '../../base/settings/suggest.js';
import { COUNTERS, type Controller, type CoreControls } from '../../core/controller.js';
import { isResizable, isSampled } from '../../machine/order.js';
import { allResources, leastResources, type Resources } from '../../machine/resources.js';
import type { Machine } from '../../machine/schema.js';
import { isDevice, isSimulated } from '../../machine/target.js';
import type { ClockContext, FramePlan, Timer } from '../part.js';
import { levelsOf } from '../window-levels.js';

export class Refusal extends Error {}

type Context = Pick<ClockContext<unknown>, 'machine' | 'clock' | 'clusters'>;

/** A frequency this far under the slowest clock was meant in other units. */
const LEAST_SHARE_OF_SLOWEST_CLOCK = 1e-3;

export function refuse(name: string, value: unknown, requirement: string): never {
  throw new Refusal(
    `gave ${name} = ${inspect(value, { breakLength: Number.POSITIVE_INFINITY })}; it must be ${requirement}`,
  );
}

export function requireWhole(name: string, value: unknown, least: number, most = Number.MAX_SAFE_INTEGER): void {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) return;
  refuse(
    name,
    value,
    `a whole number ${most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`}`,
  );
}

export function requireKnown(what: string, name: unknown, known: readonly string[]): void {
  if (!known.includes(name as string)) throw new Refusal(`used an ${unknownName(what, String(name), known)}`);
}

/** An async function or a generator returns before its work is done, and the simulation does not wait. */
export function requireFinished(value: unknown, name = 'its result'): void {
  if (typeof value !== 'object' || value === null) return;
  if (types.isGeneratorObject(value)) throw new Refusal(`gave a generator as ${name}; remove "*"`);
  if (!(value instanceof Promise)) return;
  // The promise's rejection, left unhandled, would hide this message.
  value.catch(() => {});
  throw new Refusal(`gave a promise as ${name}; remove "async"`);
}

export function requireObject(name: string, value: unknown): asserts value is object {
  requireFinished(value, name);
  if (!isSettings(value)) refuse(name, value, 'an object');
}

export function requireFunction(name: string, value: unknown): void {
  if (typeof value !== 'function') refuse(name, value, 'a function');
  if (types.isAsyncFunction(value)) throw new Refusal(`gave an async ${name}, which nothing waits for; remove "async"`);
}

export function requireFrequency(frequencyHz: unknown, { clock }: Pick<Context, 'clock'>): void {
  const leastHz = clock.minHz * LEAST_SHARE_OF_SLOWEST_CLOCK;
  if (typeof frequencyHz === 'number' && frequencyHz >= leastHz && frequencyHz <= clock.maxHz) return;
  refuse(
    'frequencyHz',
    frequencyHz,
    `hertz from ${clock.minHz} to ${clock.maxHz}; clock.atLeast(hz) gives the nearest`,
  );
}

export function requireCluster(name: unknown, { clusters }: Context): void {
  if (!clusters) throw new Refusal('gave a cluster, which needs a device; give one, as in --device pixel6');
  requireKnown(
    'cluster',
    name,
    clusters.map((cluster) => cluster.name),
  );
}

export function requireCore(name: string, { machine }: Context): Machine {
  if (isSimulated(machine) && isSampled(machine))
    throw new Refusal(`gave ${name}, which needs every operation simulated; use --fidelity exact`);
  if (isSimulated(machine)) return machine;
  const offered = isDevice(machine)
    ? 'a device has only a cluster and a frequency to set, so use --machine r10k'
    : 'a replay has only a frequency to set';
  throw new Refusal(`gave ${name}, which needs the simulated core; ${offered}`);
}

export function requireConfiguration(configuration: unknown, context: Context): void {
  const machine = requireCore('a configuration', context);
  requireObject('configuration', configuration);
  const [least, most] = [(isResizable(machine) ? leastResources : allResources)(machine), allResources(machine)];
  const resources = Object.keys(most) as (keyof Resources)[];
  const given = configuration as Resources;
  for (const key of Object.keys(given)) requireKnown('resource', key, resources);
  // Only a controller can do without an FPU, since it wakes one when there is work.
  for (const key of resources) requireWhole(`configuration.${key}`, given[key], Math.max(least[key], 1), most[key]);
  const { segmentEntries } = machine.window;
  if (given.windowEntries % segmentEntries !== 0)
    refuse('configuration.windowEntries', given.windowEntries, `a multiple of ${segmentEntries}`);
}

function requireLevels(levels: unknown, machine: Machine): void {
  const tables = Object.keys(machine.levels?.tables ?? {}).map((table) => levelsOf(machine, table));
  const allowed = tables.flatMap((table) => [table, ...table.map((level) => [level])]);
  if (!allowed.some((one) => isDeepStrictEqual(one, levels)))
    refuse('levels', levels, 'a table or one level from levelsOf()');
}

/** Each timer must be later than the last, or a frame would never end. */
export function requireTimer(timer: unknown, leastS: number): void {
  requireObject('timer', timer);
  const { atS, fire } = timer as Timer;
  if (typeof atS !== 'number' || !(atS >= leastS))
    refuse('timer.atS', atS, `seconds from the start of the frame, and at least ${leastS}`);
  requireFunction('timer.fire', fire);
}

const flag =
  (name: string, needs: (machine: Machine) => unknown, hardware = '') =>
  (value: unknown, context: Context): void => {
    if (typeof value !== 'boolean') refuse(name, value, 'true or false');
    if (value && !needs(requireCore(name, context))) refuse(name, value, `left out on a machine with no ${hardware}`);
  };

const PLAN_CHECKS: Readonly<Record<keyof FramePlan, (value: unknown, context: Context) => void>> = {
  configuration: requireConfiguration,
  frequencyHz: requireFrequency,
  cluster: requireCluster,
  timer: (timer) => requireTimer(timer, 0),
  expectedIpc: (ipc) => (Number.isFinite(ipc) && (ipc as number) > 0) || refuse('expectedIpc', ipc, 'more than zero'),
  suspendControllers: flag('suspendControllers', () => true),
  isBoosted: flag('isBoosted', ({ clock }) => clock.boost, 'boost clock'),
  levels: (levels, context) => requireLevels(levels, requireCore('levels', context)),
  runsAhead: flag('runsAhead', ({ issueQueue }) => issueQueue, 'issue queue'),
  mode: (mode) => typeof mode === 'string' || refuse('mode', mode, 'a name'),
};

const RESOURCE_KEYS: readonly (keyof Resources)[] = ['windowEntries', 'alus', 'fpus'];

/** Whether a value has the keys of a plan or a configuration, and no others. */
export function looksLikePlan(value: unknown): boolean {
  const keys = isSettings(value) ? Object.keys(value) : [];
  const isKnown = (key: string): boolean => Object.hasOwn(PLAN_CHECKS, key) || RESOURCE_KEYS.some((one) => one === key);
  return keys.length > 0 && keys.every(isKnown);
}

/** `earlier` is what other parts have decided, which a part may hand back as it is. */
export function checkedPlan(plan: unknown, context: Context, earlier: FramePlan = {}): FramePlan {
  requireObject('its plan', plan);
  for (const [key, value] of Object.entries(plan) as [keyof FramePlan, unknown][]) {
    requireKnown('setting', key, Object.keys(PLAN_CHECKS));
    if (value !== undefined && value !== earlier[key]) PLAN_CHECKS[key](value, context);
  }
  // The part may go on to change what it returned, which results keep.
  const { configuration } = plan as FramePlan;
  if (!configuration) return { ...plan };
  const { windowEntries, alus, fpus } = configuration;
  return { ...plan, configuration: { windowEntries, alus, fpus } };
}

export function requireController(controller: Controller): void {
  requireObject('its controller', controller);
  const { periodCycles, onPeriod, alarms = {}, lastFpuIdleCycles = 1, windowEntryBits = 0 } = controller;
  requireWhole('periodCycles', periodCycles, 1);
  requireFunction('onPeriod', onPeriod);
  if (controller.onAlarm) requireFunction('onAlarm', controller.onAlarm);
  requireWhole('lastFpuIdleCycles', lastFpuIdleCycles, 1);
  requireWhole('windowEntryBits', windowEntryBits, 0, 64);
  for (const [counter, threshold] of Object.entries(alarms)) {
    requireKnown('counter', counter, COUNTERS);
    requireWhole(`alarms.${counter}`, threshold, 1);
  }
}

export function checkedControls(core: CoreControls): CoreControls {
  const { windowEntries, alus, fpus } = core.limit;
  const limit = Object.freeze({ windowEntries, alus, fpus });
  return {
    limit,
    get active(): Resources {
      return Object.freeze({ ...core.active });
    },
    count(counter): number {
      requireKnown('counter', counter, COUNTERS);
      return core.count(counter);
    },
    restart(counter): void {
      requireKnown('counter', counter, COUNTERS);
      core.restart(counter);
    },
    resize(resource, steps): void {
      requireKnown('resource', resource, Object.keys(limit));
      if (!Number.isInteger(steps)) refuse(`the steps of ${resource}`, steps, 'a whole number');
      core.resize(resource, steps);
    },
    setOverlapTag(cycles): void {
      requireWhole('the overlap tag', cycles, 0);
      core.setOverlapTag(cycles);
    },
  };
}
