/** The settings of a policy that a search may choose from. */

import { group } from 'd3-array';
import { InputError, withPlace } from '../../base/errors.js';
import { isDevice, type Target } from '../../machine/target.js';
import { systemHas } from '../../policy/apply/deployment.js';
import { withDefaults } from '../../policy/device/device-policy.js';
import { type Parameter, parametersIn, searchValuesOf } from '../../policy/parameters.js';
import { givenParameters, parseParameters, parsePolicy } from '../../policy/parse.js';
import type { AnyPart } from '../../policy/part.js';
import { builtInParts, PARTS } from '../../policy/registry.js';
import { joinPolicy, splitPolicy, type WrittenPart } from '../../policy/syntax.js';
import type { UserParts } from '../../policy/user/load.js';
import type { LeftOut } from './format.js';
import { gapIn } from './gaps.js';
import type { Ranges } from './ranges.js';

/** A parameter that is searched. */
export interface Dimension {
  /** The part as it is written, with the settings that are fixed. */
  readonly part: string;
  readonly parameter: string;
  /** As they are written in a policy, in an order in which neighbours act alike. */
  readonly values: readonly string[];
  readonly defaultIndex: number;
}

/** An index into the values of each dimension. */
export type Point = readonly number[];

export interface SpaceOptions {
  readonly target: Target;
  readonly userParts?: UserParts;
  readonly ranges?: Ranges;
  /** Whether to leave out the settings of Linux that the policy does not name. */
  readonly ownParameters?: boolean;
}

/** A part that the user did not name is written only where one of its parameters leaves its default. */
interface Slot extends WrittenPart {
  readonly part: AnyPart;
  readonly isNamed: boolean;
}

function namedSlots(policy: string, userParts: UserParts | undefined): Slot[] {
  return splitPolicy(policy).flatMap(({ spelling, settings }) => {
    const own = userParts?.get(spelling);
    if (own) return [{ spelling, settings, part: own, isNamed: true }];
    // An alias takes no parameters, so its parts are written out.
    return builtInParts(spelling).map((part) => ({ spelling: part.name, settings, part, isNamed: true }));
  });
}

/** Where a governor of Linux follows the load, whatever else Linux lets one set is searched with it. */
function companionSlots(policy: string, { target, userParts, ownParameters }: SpaceOptions): Slot[] {
  if (ownParameters || !isDevice(target)) return [];
  const chosen = parsePolicy(policy, userParts);
  const named = chosen.map(({ part }) => part);
  const governor = withDefaults(chosen).find(({ part }) => part.controls?.includes('frequency'))?.part;
  if (governor?.deployment !== 'setting' || governor.fixesFrequency) return [];
  const taken = named.flatMap(({ controls = [] }) => controls);
  return [governor, ...PARTS.filter(({ companions }) => companions)]
    .filter((part) => !named.includes(part) && !part.controls?.some((knob) => taken.includes(knob)))
    .flatMap((part) =>
      (part.companions?.(target) ?? [[]]).map((settings) => ({ spelling: part.name, settings, part, isNamed: false })),
    );
}

/** Values that cannot be priced go to `leftOut`, unless the user has asked for them. */
function dimensionsOf(slot: Slot, { target, ranges }: SpaceOptions, leftOut: LeftOut[]): Dimension[] {
  const { part, spelling, settings } = slot;
  const fixed = givenParameters(part, settings);
  const setting = { target, parameters: parseParameters(part, settings) };
  const dimensionOf = (key: string, parameter: Parameter<number | string>): Dimension => {
    const asked = ranges?.valuesFor(spelling, key, parameter);
    const search = asked ?? parameter.search;
    const textOf = (value: number | string): string => parameter.write?.(value) ?? String(value);
    const isWritable = (value: number | string): boolean =>
      !/[+:,]/.test(textOf(value)) && parameter.parse(textOf(value)) !== undefined;
    const all = [...new Set(searchValuesOf({ ...parameter, search }, setting))].filter(
      (value) => value === parameter.default || isWritable(value),
    );
    const byGap = group(all, (value) => (asked ? undefined : gapIn(parameter, value, setting)));
    const values = byGap.get(undefined) ?? [];
    const gaps = [...byGap].flatMap(([reason, unpriced]): LeftOut[] =>
      reason
        ? [{ part: joinPolicy([slot]), parameter: key, values: unpriced.map(textOf), cause: 'unpriced', reason }]
        : [],
    );
    // One reason is enough for a parameter that is not searched at all.
    leftOut.push(...(values.length > 1 ? gaps : gaps.slice(0, 1).map((gap) => ({ ...gap, values: undefined }))));
    return {
      part: joinPolicy([slot]),
      parameter: key,
      values: values.map(textOf),
      defaultIndex: values.indexOf(parameter.default),
    };
  };
  return [...parametersIn(part.parameters)]
    .filter(([key]) => !fixed.has(key))
    .map(([key, parameter]) => withPlace(`${spelling}:${key}`, () => dimensionOf(key, parameter)))
    .filter(({ values }) => values.length > 1);
}

export function absenceOf(part: string, { name }: Target): string {
  return `the system of ${name} cannot set it (if yours can, add --system-has ${part})`;
}

export class Space {
  readonly dimensions: readonly Dimension[];
  readonly leftOut: LeftOut[];
  private readonly slots: readonly (Slot & { readonly dimensions: readonly Dimension[] })[];

  constructor(
    readonly policy: string,
    options: SpaceOptions,
  ) {
    const { target, userParts, ranges } = options;
    const companions = companionSlots(policy, options);
    const absent = new Set(
      companions.map(({ spelling }) => spelling).filter((name) => !systemHas(target, name) && !ranges?.names(name)),
    );
    this.leftOut = [...absent].map((part) => ({ part, cause: 'absent', reason: absenceOf(part, target) }));
    const unpriced: LeftOut[] = [];
    this.slots = [...namedSlots(policy, userParts), ...companions]
      .map((slot) => ({ ...slot, dimensions: dimensionsOf(slot, options, unpriced) }))
      .filter(({ spelling }) => !absent.has(spelling));
    // A user who has the absent part should know if it could not be searched either way.
    this.leftOut.unshift(
      ...unpriced.filter(({ part, values }) => !values || !absent.has(splitPolicy(part)[0].spelling)),
    );
    this.dimensions = this.slots.flatMap(({ dimensions }) => dimensions);
  }

  /** The policy at a point. At the defaults, it is the policy as the user wrote it. */
  policyAt(point: Point): string {
    if (this.dimensions.every(({ defaultIndex }, axis) => point[axis] === defaultIndex)) return this.policy;
    const changeIn = (dimension: Dimension): string[] => {
      const index = point[this.dimensions.indexOf(dimension)];
      return index === dimension.defaultIndex ? [] : [`${dimension.parameter}=${dimension.values[index]}`];
    };
    return joinPolicy(
      this.slots.flatMap(({ spelling, settings, isNamed, dimensions }) => {
        const changes = dimensions.flatMap(changeIn);
        return isNamed || changes.length > 0 ? [{ spelling, settings: [...settings, ...changes] }] : [];
      }),
    );
  }
}

export function requireSomethingToSearch(spaces: readonly Space[]): void {
  if (spaces.length > 1 || spaces[0].dimensions.length > 0) return;
  const [{ policy, leftOut }] = spaces;
  const reasons = leftOut.map(
    ({ part, parameter, reason }) => `\n${part}${parameter ? `:${parameter}` : ''} is left out: ${reason}`,
  );
  throw new InputError(
    `--policy: "${policy}" has no parameter left to search; leave out a value that it fixes, or name another policy (framewatt list policies shows their parameters)${reasons.join('')}`,
  );
}
