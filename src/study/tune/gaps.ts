/**
 * The values that a table of power cannot price. Where a table lacks a cost, the model takes it as zero, and a search
 * would report that as a saving. Most rules are for one of Linux's settings, by its name there.
 */

import { listed, withUnit } from '../../base/format.js';
import { oppTableOf } from '../../machine/devices/device.js';
import type { Cluster } from '../../machine/devices/schema.js';
import { hertzOf } from '../../machine/frequencies.js';
import { TableClock, type TablePoint } from '../../machine/opp-table.js';
import { isDevice, isSimulated, type Target } from '../../machine/target.js';
import { pin } from '../../policy/device/settings.js';
import { latencyUsOf } from '../../policy/device/system.js';
import { DEFAULT_TICK_HZ, tickParameter, transitionDelayUs } from '../../policy/governors/scheduler.js';
import { type Parameter, parametersIn, type Setting } from '../../policy/parameters.js';
import type { ChosenPart } from '../../policy/parse.js';

/** The cores that share a clock, with their points from the slowest. A table of one core has no idle states. */
interface Domain {
  readonly name: string;
  readonly points: readonly TablePoint[];
  readonly idleStates: readonly { readonly powerW: number; readonly latencyUs: number }[];
}

/** Returns why the value cannot be priced, if it cannot. */
type Rule = (value: number, domains: readonly Domain[]) => string | undefined;

const fromSlowest = (points: readonly TablePoint[]): TablePoint[] => points.toSorted((a, b) => hertzOf(a) - hertzOf(b));
const namesOf = (domains: readonly Domain[]): string => listed(domains.map(({ name }) => name));
const clockOf = ({ points }: Domain): TableClock => new TableClock({ scaling: 'discrete', points });

function domainsOf({ target, parameters }: Setting): Domain[] {
  if (isSimulated(target)) return [];
  if (!isDevice(target)) return [{ name: target.name, points: fromSlowest(target.clock.points), idleStates: [] }];
  return target.clusters
    .filter(({ name }) => !parameters.cluster || name === parameters.cluster)
    .map((cluster) => ({
      name: cluster.name,
      points: fromSlowest(oppTableOf(cluster).clock.points),
      idleStates: (cluster.idleStates ?? []).map((state) => ({
        powerW: state.powerW ?? 0,
        latencyUs: latencyUsOf(state),
      })),
    }));
}

/** A limit is priced if every core that it keeps out of the deepest state draws more for that. */
const idleLatency: Rule = (limitUs, domains) => {
  const allowedIn = ({ idleStates }: Domain): Domain['idleStates'][number] | undefined =>
    idleStates.findLast(({ latencyUs }) => limitUs > 0 && latencyUs <= limitUs);
  const unpriced = domains.filter((domain) => {
    const [allowed, deepest] = [allowedIn(domain), domain.idleStates.at(-1)];
    const powerW = allowed?.powerW ?? Math.min(...domain.points.map(({ idleW }) => idleW));
    return deepest && allowed !== deepest && powerW <= deepest.powerW;
  });
  if (unpriced.length === 0) return undefined;
  return unpriced.some((domain) => !allowedIn(domain))
    ? `the table has no idle power for ${namesOf(unpriced)}, so a core that stays awake would seem to cost nothing (give each point's idleW to price it)`
    : `the idle states of ${namesOf(unpriced)} all draw the same in the table, so a shallower one would seem to cost nothing (give each state's powerW to price it)`;
};

const rateLimit: Rule = (limitUs, domains) => {
  const unpriced = domains.filter(
    (domain) => clockOf(domain).latencyS === 0 && limitUs < transitionDelayUs(clockOf(domain)),
  );
  return unpriced.length > 0
    ? `the table has no switch latency for ${namesOf(unpriced)}, so changing the clock more often than by default would seem to cost nothing (give switchUs or --switch-latency to price it)`
    : undefined;
};

/** A clock is chosen only at points whose figures can be right: no core draws less as it speeds up. */
function atSoundPoint(round: 'atLeast' | 'atMost'): Rule {
  return (frequencyHz, domains) => {
    for (const domain of domains) {
      const { name, points } = domain;
      const at = points.findIndex((point) => hertzOf(point) === clockOf(domain)[round](frequencyHz));
      if (at > 0 && points[at].powerW < points[at - 1].powerW)
        return `the table has ${name} draw less there than at the clock below, which is an error of measurement`;
      if (points[at]?.idleW === 0 && points.some(({ idleW }) => idleW > 0))
        return `the table has no idle power for ${name} there, though it has at other clocks`;
    }
    return undefined;
  };
}

/** A floor holds the voltage up while nothing runs, which matters on cores that have no state to sleep in. */
const floor: Rule = (frequencyHz, domains) => {
  const unpriced = domains.filter(
    ({ idleStates, points }) =>
      idleStates.length === 0 &&
      frequencyHz > hertzOf(points[0]) &&
      points.every(({ idleW }) => idleW === points[0].idleW),
  );
  return unpriced.length > 0
    ? "the table does not say how idle power rises with the clock, so a clock that is held high between frames would seem to cost nothing (give each point's idleW to price it)"
    : atSoundPoint('atLeast')(frequencyHz, domains);
};

const RULES: Readonly<Record<string, Rule | undefined>> = {
  cpu_dma_latency: idleLatency,
  rate_limit_us: rateLimit,
  scaling_min_freq: floor,
  scaling_max_freq: atSoundPoint('atMost'),
  scaling_setspeed: atSoundPoint('atLeast'),
};

/** A cluster of which nothing is known between frames would win over those whose waking has a price. */
function placement(name: string, target: Target): string | undefined {
  if (!isDevice(target)) return undefined;
  const paysToWake = ({ idleStates = [] }: Cluster): boolean => idleStates.some(({ exitUs = 0 }) => exitUs > 0);
  const cluster = target.clusters.find((one) => one.name === name);
  const isFree = cluster && !paysToWake(cluster) && cluster.points.every(({ idleW = 0 }) => idleW === 0);
  return isFree && target.clusters.some(paysToWake)
    ? `the table has neither an idle power nor an exit latency for ${name}, so only the other clusters would pay to wake (give its idleStates to price it)`
    : undefined;
}

/** Returns why a value of a parameter cannot be priced, if it cannot. A default stands, as it is no choice. */
export function gapIn(
  parameter: Parameter<number | string>,
  value: number | string,
  setting: Setting,
): string | undefined {
  if (value === parameter.default) return undefined;
  if (typeof value === 'string')
    return parameter === pin.parameters?.cluster ? placement(value, setting.target) : undefined;
  if (parameter === tickParameter && value > DEFAULT_TICK_HZ)
    return `a tick costs nothing in the model, so more than ${withUnit(DEFAULT_TICK_HZ, 'Hz')} would seem free`;
  return RULES[parameter.sysfs?.name ?? '']?.(value, domainsOf(setting));
}

/** The values in a policy that cannot be priced, each with the reason. Only the user can have put them there. */
export function gapsInPolicy(parts: readonly ChosenPart[], target: Target): string[] {
  return parts.flatMap(({ part, spelling, parameters }) =>
    [...parametersIn(part.parameters)].flatMap(([key, parameter]) => {
      const value = parameters[key];
      const reason = gapIn(parameter, value, { target, parameters });
      return reason ? [`${spelling}:${key}=${parameter.write?.(value) ?? value} cannot be priced: ${reason}.`] : [];
    }),
  );
}

/** Why a cluster's figures at one of its clocks cannot be right, if they cannot. */
export function gapAtClock(target: Target, cluster: string, frequencyHz: number): string | undefined {
  return atSoundPoint('atLeast')(frequencyHz, domainsOf({ target, parameters: { cluster } }));
}
