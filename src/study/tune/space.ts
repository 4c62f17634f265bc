/** The settings of a policy that a search may choose from. */

import { InputError, withPlace } from '../../base/errors.js';
import { isDevice, type Target } from '../../machine/target.js';
import { withDefaults } from '../../policy/device/device-policy.js';
import { type Parameter, parametersIn, searchValuesOf } from '../../policy/parameters.js';
import { givenParameters, parseParameters, parsePolicy } from '../../policy/parse.js';
import type { AnyPart } from '../../policy/part.js';
import { builtInParts, PARTS } from '../../policy/registry.js';
import { joinPolicy, splitPolicy, type WrittenPart } from '../../policy/syntax.js';
import type { UserParts } from '../../policy/user/load.js';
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

function dimensionsOf(slot: Slot, { target, ranges }: SpaceOptions): Dimension[] {
  const { part, spelling, settings } = slot;
  const fixed = givenParameters(part, settings);
  const setting = { target, parameters: parseParameters(part, settings) };
  const dimensionOf = (key: string, parameter: Parameter<number | string>): Dimension => {
    const search = ranges?.valuesFor(spelling, key, parameter) ?? parameter.search;
    const textOf = (value: number | string): string => parameter.write?.(value) ?? String(value);
    const isWritable = (value: number | string): boolean =>
      !/[+:,]/.test(textOf(value)) && parameter.parse(textOf(value)) !== undefined;
    const values = [...new Set(searchValuesOf({ ...parameter, search }, setting))].filter(
      (value) => value === parameter.default || isWritable(value),
    );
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

export class Space {
  readonly dimensions: readonly Dimension[];
  private readonly slots: readonly (Slot & { readonly dimensions: readonly Dimension[] })[];

  constructor(
    readonly policy: string,
    options: SpaceOptions,
  ) {
    const slots = [...namedSlots(policy, options.userParts), ...companionSlots(policy, options)];
    this.slots = slots.map((slot) => ({ ...slot, dimensions: dimensionsOf(slot, options) }));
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
  throw new InputError(
    `--policy: "${spaces[0].policy}" has no parameter left to search; leave out a value that it fixes, or name another policy (framewatt list policies shows their parameters)`,
  );
}
