import { mergeLayers } from '../../base/settings/layer.js';
import { parametersIn } from '../../policy/parameters.js';
import type { AnyPart } from '../../policy/part.js';
import { ALIASES, PARTS } from '../../policy/registry.js';
import { builtInNames, type Kind, loadLayers } from './catalog.js';

export const LIST_TOPICS = ['workloads', 'policies', 'machines', 'devices', 'deadlines', 'studies'] as const;
export type ListTopic = (typeof LIST_TOPICS)[number];

export interface ParameterEntry {
  readonly name: string;
  readonly default: number | string;
  readonly description: string;
}

/** A built-in. Except for a policy part, it is the whole description, ready to be saved and edited. */
export interface ListEntry {
  readonly name: string;
  readonly description?: string;
  readonly parameters?: readonly ParameterEntry[];
}

const KINDS: Readonly<Record<Exclude<ListTopic, 'policies'>, Kind>> = {
  workloads: 'workload',
  machines: 'machine',
  devices: 'device',
  deadlines: 'deadline',
  studies: 'study',
};

function describePart({ name, description, parameters }: AnyPart): ListEntry {
  const entries = [...parametersIn(parameters)];
  return {
    name,
    description,
    parameters: entries.map(([key, parameter]) => ({
      name: key,
      default: parameter.default,
      description: parameter.description,
    })),
  };
}

export function listBuiltIns(topic: ListTopic): ListEntry[] {
  if (topic !== 'policies') {
    return builtInNames(KINDS[topic]).map((name) => mergeLayers(loadLayers(KINDS[topic], name)) as ListEntry);
  }
  const aliases = [...ALIASES].map(([name, parts]) => ({
    name,
    description: `Short for ${parts.map((part) => part.name).join('+')}`,
    parameters: [],
  }));
  return [...PARTS.map(describePart), ...aliases];
}
