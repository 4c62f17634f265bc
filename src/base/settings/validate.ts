import { Ajv, type ErrorObject } from 'ajv';
import type { Static, TSchema } from 'typebox';
import { type Shape, withoutAliases } from './aliases.js';
import { isSettings, type Layer, mergeLayers, problemError } from './layer.js';
import type { Problem } from './problem.js';
import { parseQuantity } from './quantity.js';
import { unknownName } from './suggest.js';

const ajv = new Ajv({
  allErrors: true,
  verbose: true,
  allowUnionTypes: true,
  keywords: ['unit', 'alias'],
  // A command checks a few small values, so compiling is nearly all of the cost. A test checks the schemas themselves.
  meta: false,
  validateSchema: false,
  code: { optimize: false },
});

const TYPE_WORDS: Readonly<Record<string, string>> = {
  integer: 'a whole number',
  number: 'a number',
  string: 'text',
  array: 'a list',
  boolean: 'true or false',
  object: 'an object of keys and values',
};

function requirementOf({ keyword, params, message, parentSchema = {} }: ErrorObject): string {
  const { unit, examples } = parentSchema;
  if (examples) return `must be written like ${examples.join(' or ')}`;
  if (unit && keyword === 'type') return `must be ${TYPE_WORDS[params.type]} of ${unit}, or have a unit of that kind`;
  switch (keyword) {
    case 'type':
      return `must be ${[params.type]
        .flat()
        .map((type: string) => TYPE_WORDS[type])
        .join(' or ')}`;
    case 'minimum':
      return `must be at least ${params.limit}`;
    case 'exclusiveMinimum':
      return `must be more than ${params.limit}`;
    case 'maximum':
      return `must be at most ${params.limit}`;
    case 'minItems':
    case 'minLength':
      return 'must not be empty';
    case 'pattern':
      return 'must be a plain name of letters, digits, _ and -';
    default:
      return message ?? 'is not allowed';
  }
}

function problemOf(error: ErrorObject): Problem {
  const { keyword, params, data, parentSchema } = error;
  const path = error.instancePath.split('/').slice(1);
  if (keyword === 'additionalProperties') {
    const key: string = params.additionalProperty;
    const known = Object.keys(parentSchema?.properties ?? {});
    const advice = known.length > 0 ? unknownName('key', key, known) : 'write a plain name, with no dash before it';
    return { path: [...path, key], message: `is not valid: ${advice}` };
  }
  if (keyword === 'required') {
    const description = parentSchema?.properties[params.missingProperty].description;
    return {
      path: [...path, params.missingProperty],
      message: `is missing; add it${description ? `. ${description}` : ''}`,
    };
  }
  if (keyword === 'enum')
    return { path, message: `is not valid: ${unknownName('value', String(data), params.allowedValues)}` };
  if (keyword === 'maxItems')
    return { path, message: `has ${(data as unknown[]).length} items; give at most ${params.limit}` };
  const shown = typeof data === 'number' ? String(data) : JSON.stringify(data);
  const meaning = keyword === 'type' && parentSchema?.description ? `. ${parentSchema.description}` : '';
  return { path, message: `is ${shown} but ${requirementOf(error)}${meaning}` };
}

/** Neither the order in which keys were written nor the spelling of a number may show in results. */
function normalized(value: unknown, { properties, patternProperties, items, type, unit = '' }: Shape = {}): unknown {
  if (typeof value === 'string' && (type === 'number' || type === 'integer')) {
    return /^\s*-?\d+(\.\d+)?\s*$/.test(value) ? Number(value) : (parseQuantity(value, unit) ?? value);
  }
  if (Array.isArray(value)) return value.map((item) => normalized(item, items));
  if (isSettings(value) && patternProperties) {
    const [shape] = Object.values(patternProperties);
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, normalized(item, shape)]));
  }
  if (!isSettings(value) || !properties) return value;
  const known = Object.keys(properties).filter((key) => key in value);
  const keys = new Set([...known, ...Object.keys(value)]);
  return Object.fromEntries([...keys].map((key) => [key, normalized(value[key], properties[key])]));
}

export function firstProblem(value: unknown, schema: TSchema): Problem | undefined {
  const matches = ajv.compile(schema);
  if (matches(value)) return undefined;
  const errors = matches.errors as ErrorObject[];
  // A misspelt key explains the missing one.
  return problemOf(errors.find(({ keyword }) => keyword === 'additionalProperties') ?? errors[0]);
}

/** Merges the layers and checks the result. The first fault is thrown, with the place that it came from. */
export function validate<Schema extends TSchema>(
  what: string,
  writtenLayers: readonly Layer[],
  schema: Schema,
  findProblems: (value: Static<Schema>) => Iterable<Problem> = () => [],
): Static<Schema> {
  const layers = writtenLayers.map((layer) => withoutAliases(layer, schema));
  const value = normalized(mergeLayers(layers), schema);
  const fault = firstProblem(value, schema);
  if (fault) throw problemError(what, layers, fault);
  for (const problem of findProblems(value as Static<Schema>)) throw problemError(what, layers, problem);
  return value as Static<Schema>;
}
