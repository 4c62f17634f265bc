/** JSON Schemas of the files as people write them, made from the schemas that check them once they are merged. */

import { MachineSchema } from '../machine/schema.js';
import { ResultsSchema } from '../study/results.js';
import { TraceWorkloadSchema } from '../workload/champsim/schema.js';
import { CodecWorkloadSchema } from '../workload/codec/schema.js';
import { ModuleWorkloadSchema } from '../workload/module/schema.js';
import { DeadlineSchema } from './deadline.js';
import { isSettings, type Settings } from './layer.js';
import { StudyFileSchema } from './study.js';
import { KindSchema } from './workload.js';

const QUANTITY = { type: 'string', pattern: '^\\s*[-+.\\deE]+\\s*[A-Za-zµμ]+\\s*$' };

/** Any key may come from what the file extends, so none is required, except inside a list, which is replaced whole. */
function asWritten(schema: unknown, isPartial = true): unknown {
  if (Array.isArray(schema)) return schema.map((item) => asWritten(item, isPartial));
  if (!isSettings(schema)) return schema;
  const { unit, ...rest } = schema;
  if (typeof unit === 'string')
    return { description: `${rest.description} In ${unit}, or as text with a unit.`, anyOf: [rest, QUANTITY] };
  const entries = Object.entries(schema).filter(
    ([key, value]) => !(isPartial && key === 'required' && Array.isArray(value)),
  );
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

/** By the kind of file. */
export function editorSchemas(): Record<string, Settings> {
  const workload = description('workload', CodecWorkloadSchema, ModuleWorkloadSchema, TraceWorkloadSchema, KindSchema);
  const machine = description('machine', MachineSchema);
  const deadline = description('deadline', DeadlineSchema);
  const { workloads, ...others } = StudyFileSchema.properties;
  const reference = (written: object, settings: Settings): Settings => ({
    description: (written as Settings).description,
    anyOf: [{ type: 'string' }, settings],
  });
  const references = {
    workloads: { ...workloads, items: reference(workloads.items, workload) },
    machine: reference(others.machine, machine),
    deadline: reference(others.deadline, deadline),
  };
  const study = description('study', StudyFileSchema, { properties: references });
  const schemas = Object.entries({ study, workload, machine, deadline, results: ResultsSchema });
  return Object.fromEntries(
    schemas.map(([name, schema]) => [
      name,
      { $schema: 'http://json-schema.org/draft-07/schema#', title: `Framewatt ${name}`, ...schema },
    ]),
  );
}
