import type { Static } from 'typebox';
import { count, inUnit, name, positive, record } from '../../base/settings/schema-parts.js';
import Type from '../../base/settings/typebox.js';
import type { Machine } from '../schema.js';
import { SourcesSchema } from '../sources.js';
import { OperatingSystemSchema } from './operating-system.js';
import { ThermalSchema } from './thermal-schema.js';

const watts = (description: string): Type.TNumber =>
  inUnit('W', Type.Number({ description, minimum: 0, maximum: 10_000 }));
const microseconds = (description: string): Type.TOptional<Type.TNumber> =>
  Type.Optional(inUnit('us', Type.Number({ description, minimum: 0, maximum: 1e6 })));
const plainName = (description: string): Type.TString =>
  Type.String({ description, pattern: '^[A-Za-z][A-Za-z0-9_-]*$', maxLength: 40 });

const RUNNING_POINT = {
  frequencyMhz: inUnit('MHz', Type.Number({ description: 'Clock frequency.', minimum: 0.001, maximum: 20_000 })),
  activeW: inUnit('W', positive('What one core draws while it runs.', 10_000)),
};

const PointsSchema = Type.Array(
  record({
    ...RUNNING_POINT,
    idleW: Type.Optional(watts('What one core draws while it is idle and awake.')),
    sharedW: Type.Optional(watts('What a clock domain draws once, while any of its cores is awake.')),
  }),
  { description: 'Operating points, in any order.', minItems: 1, maxItems: 1000 },
);

const IdleStateSchema = record({
  name: plainName('What reports call it.'),
  powerW: Type.Optional(watts('What one core draws in it.')),
  entryUs: microseconds('How long the core takes to enter it. It counts only towards a limit on latency.'),
  exitUs: microseconds('How long the core takes to wake, at its active power.'),
  wakeupUs: microseconds('What a limit on latency is held against (wakeup-latency-us); entry plus exit if left out.'),
  residencyUs: microseconds('The shortest sleep for which it is chosen.'),
});

const ClusterSchema = record({
  name: plainName('What policies and reports call it.'),
  core: Type.Optional(
    Type.Unsafe<string | Machine>({
      type: ['string', 'object'],
      description: 'The machine that times its frames in a run: a built-in, the path of a file, or settings.',
    }),
  ),
  capacity: Type.Optional(positive('Work in a cycle, relative to the other clusters. A replay needs it.', 1e6)),
  schedulerCapacity: Type.Optional(
    positive('What Linux takes that to be (capacity-dmips-mhz), where it differs.', 1e6),
  ),
  count: Type.Optional(count('Cores; 1 if left out.', 1, 64)),
  cpus: Type.Optional(
    Type.Array(count('A CPU number.', 0, 4095), {
      description: "Linux's numbers for its cores. If left out, they follow the order of the clusters.",
      minItems: 1,
      maxItems: 64,
    }),
  ),
  coresPerClock: Type.Optional(
    count('The cores of each clock domain (cpufreq policy), if the cluster has several; all if left out.', 1, 64),
  ),
  points: PointsSchema,
  energyModel: Type.Optional(
    Type.Array(record(RUNNING_POINT), {
      description: "What Linux takes a core to draw, which is what it places tasks by; the points' power if left out.",
      minItems: 1,
      maxItems: 1000,
    }),
  ),
  switchUs: microseconds('The halt at each change of clock.'),
  downRateLimitUs: microseconds('How long after a change schedutil may not lower the clock, as in Android kernels.'),
  idleStates: Type.Optional(Type.Array(IdleStateSchema, { description: 'From the shallowest.', maxItems: 16 })),
});

export const DeviceSchema = record({
  name: name(),
  description: Type.Optional(Type.String()),
  sources: Type.Optional(SourcesSchema),
  powerSource: Type.Optional(
    record({
      name: Type.String({ description: 'Where the powers come from.' }),
      isMeasured: Type.Boolean({ description: 'Whether they were measured, or come from a formula.' }),
    }),
  ),
  system: Type.Optional(OperatingSystemSchema),
  clusters: Type.Array(ClusterSchema, { description: 'Each has its own clock.', minItems: 1, maxItems: 16 }),
  startCluster: Type.Optional(plainName('The cluster on which tasks start; the fastest if left out.')),
  migrationUs: microseconds('How long a task that has moved to another core takes to go on, at its active power.'),
  thermal: Type.Optional(ThermalSchema),
  otherTables: Type.Optional(
    Type.Array(
      record({
        name: name(),
        clusters: Type.Record(Type.String(), PointsSchema, { description: 'Points, by cluster.' }),
      }),
      { description: 'Other tables of power, under which reports check their winner.', maxItems: 8 },
    ),
  ),
});

/** A phone or a board. The core of each cluster is a built-in's name, or a whole machine. */
export type Device = Static<typeof DeviceSchema>;
export type Cluster = Static<typeof ClusterSchema>;
export type PowerPoint = Cluster['points'][number];
export type { Thermal } from './thermal-schema.js';
