/** JSON Schemas of the files as people write them, made from the schemas that check them once they are merged. */

import type { Shape } from '../../base/settings/aliases.js';
import { isSettings, type Settings } from '../../base/settings/layer.js';
import { DeadlineSchema } from '../../engine/deadline.js';
import { DeviceSchema } from '../../machine/devices/schema.js';
import { MachineSchema } from '../../machine/schema.js';
import { StudyFileSchema } from '../../results/config/study.js';
import { ResultsSchema } from '../../results/format.js';
import { TraceWorkloadSchema } from '../../workload/champsim/schema.js';
import { CodecWorkloadSchema } from '../../workload/codec/schema.js';
import { ModuleWorkloadSchema } from '../../workload/module/schema.js';
import { KindSchema } from './workload.js';

const QUANTITY = { type: 'string', pattern: '^\\s*[-+.\\deE]+\\s*[A-Za-zµμ]+\\s*$' };

/** Any key may come from what the file extends, so none is required, except inside a list, which is replaced whole. */
function asWritten(schema: unknown, isPartial = true): unknown {
  if (Array.isArray(schema)) return schema.map((item) => asWritten(item, isPartial));
  if (!isSettings(schema)) return schema;
  const { unit, ...rest } = schema;
  if (typeof unit === 'string')
    return { description: `${rest.description} In ${unit}, or as text with a unit.`, anyOf: [rest, QUANTITY] };
  const properties = isSettings(schema.properties) ? Object.entries(schema.properties as Record<string, Shape>) : [];
  const aliased = properties.filter(([, { alias }]) => alias);
  const entries = Object.entries(schema).flatMap(([key, value]): [string, unknown][] => {
    if (key === 'alias' || (isPartial && key === 'required' && Array.isArray(value))) return [];
    if (key === 'required')
      return [[key, (value as string[]).filter((name) => !aliased.some(([own]) => own === name))]];
    if (key !== 'properties') return [[key, value]];
    return [[key, Object.fromEntries([...properties, ...aliased.map(([, shape]) => [shape.alias, shape])])]];
  });
  return Object.fromEntries(entries.map(([key, value]) => [key, asWritten(value, isPartial && key !== 'items')]));
}

function description(kind: string, ...schemas: readonly object[]): Settings {
  const properties = Object.assign({}, ...schemas.map((schema) => (asWritten(schema) as Settings).properties));
  const start = { type: 'string', description: `A built-in ${kind}, or the path of a file, to start from.` };
  return {
    type: 'object',
    properties: { $schema: { type: 'string' }, extends: start, ...properties },
    additionalProperties: false,
  };
}

/** The schemas, by the kind of file. */
export function editorSchemas(): Record<string, Settings> {
  const workload = description('workload', CodecWorkloadSchema, ModuleWorkloadSchema, TraceWorkloadSchema, KindSchema);
  const machine = description('machine', MachineSchema);
  const { clusters } = asWritten(DeviceSchema.properties, false) as Record<string, Settings>;
  const changes = { type: 'object', additionalProperties: asWritten(DeviceSchema.properties.clusters.items) };
  const written = description('device', DeviceSchema);
  const byNameToo = {
    description: 'A list replaces the clusters, and a mapping changes them by name.',
    anyOf: [clusters, changes],
  };
  const device = { ...written, properties: { ...(written.properties as Settings), clusters: byNameToo } };
  const deadline = description('deadline', DeadlineSchema);
  const { workloads, ...others } = StudyFileSchema.properties;
  const reference = (written: object, settings: Settings): Settings => ({
    description: (written as Settings).description,
    anyOf: [{ type: 'string' }, settings],
  });
  const references = {
    workloads: { ...workloads, items: reference(workloads.items, workload) },
    machine: reference(others.machine, machine),
    device: reference(others.device, device),
    deadline: reference(others.deadline, deadline),
  };
  const study = description('study', StudyFileSchema, { properties: references });
  const schemas = Object.entries({ study, workload, machine, device, deadline, results: ResultsSchema });
  return Object.fromEntries(
    schemas.map(([name, schema]) => [
      name,
      { $schema: 'http://json-schema.org/draft-07/schema#', title: `Framewatt ${name}`, ...schema },
    ]),
  );
}
