import type { Static } from 'typebox';
import { InputError } from '../../base/errors.js';
import { name, record } from '../../base/settings/schema-parts.js';
import Type from '../../base/settings/typebox.js';
import { joinPolicy, splitPolicy, type WrittenPart } from '../../policy/syntax.js';

type Scalar = string | number;

/** One value, or one for each of several settings that vary together. */
export type SettingValue = Scalar | Scalar[];

export const SettingValueSchema: Type.TUnsafe<SettingValue> = Type.Unsafe<SettingValue>({
  type: ['string', 'number', 'array'],
  items: { type: ['string', 'number'] },
});

export function valueText(value: SettingValue): string {
  return [value].flat().join(', ');
}

const MAX_POINTS = 1000;

export const SweepSchema = record({
  name: name(),
  vary: Type.Array(Type.String(), {
    description: 'Each is a path as for --set, or a policy parameter such as dual-turbo:low.',
    minItems: 1,
  }),
  values: Type.Array(SettingValueSchema, {
    description: 'The points of the sweep.',
    minItems: 1,
    maxItems: MAX_POINTS,
  }),
  policies: Type.Optional(
    Type.Array(Type.String(), { description: "What runs at each point; the study's by default.", minItems: 1 }),
  ),
});

export type Sweep = Static<typeof SweepSchema>;

function withParameter(policy: string, part: string, key: string, value: Scalar): string {
  const rewrite = ({ spelling, settings }: WrittenPart): WrittenPart => {
    const others = settings.filter((setting) => setting.split('=')[0].trim() !== key);
    return { spelling, settings: spelling === part ? [...others, `${key}=${value}`] : settings };
  };
  return joinPolicy(splitPolicy(policy).map(rewrite));
}

/** The policies and the overrides that make one point of a sweep. */
export function sweepPoint(
  sweep: Sweep,
  value: SettingValue,
  studyPolicies: readonly string[],
): { policies: string[]; set: string[] } {
  const values = [value].flat();
  if (values.length !== sweep.vary.length) {
    throw new InputError(
      `it varies ${sweep.vary.length} settings but this point has ${values.length} values; give one for each`,
    );
  }
  let policies = [...(sweep.policies ?? studyPolicies)];
  const set: string[] = [];
  for (const [index, setting] of sweep.vary.entries()) {
    const [, part, key] = /^(.+):([^:]+)$/.exec(setting) ?? [];
    if (part === undefined) {
      set.push(`${setting}=${JSON.stringify(values[index])}`);
    } else if (policies.some((policy) => splitPolicy(policy).some(({ spelling }) => spelling === part))) {
      policies = policies.map((policy) => withParameter(policy, part, key, values[index]));
    } else {
      throw new InputError(`no policy has the part ${part}; name one in the sweep's policies`);
    }
  }
  return { policies, set };
}
