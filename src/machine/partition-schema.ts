/** The settings of a back end that is cut into clusters, or into clock domains. */

import { count, inUnit, positive, record } from '../base/settings/schema-parts.js';
import Type from '../base/settings/typebox.js';

const queue = (of: string): Type.TInteger => count(`Entries of the issue queue for ${of}.`, 1, 2048);

export const ClustersSchema = record({
  count: count('Each has all of "units", and its share of the LSQ.', 2, 16),
  queueEntries: count("Of each of a cluster's two issue queues, integer and floating-point.", 1, 255),
  registers: count("Results in flight in each of a cluster's two register files.", 1, 2048),
  links: Type.Enum(['ring', 'grid'], { description: 'How clusters are joined, by a link in each direction.' }),
  hopCycles: count('The latency of a link.', 0, 8),
  linkTransfers: count('Values that can enter a link in a cycle.', 1, 255),
  imbalance: count('Steering leaves a cluster with this many more waiting operations than the least loaded.', 1, 4096),
  cache: Type.Enum(['central', 'banked'], {
    description: 'The data cache stands beside the first cluster, or "l1d" is a bank in each.',
  }),
});

export const DomainsSchema = record({
  fifoCycles: count('Cycles of the receiving clock that a crossing takes, from its next edge.', 0, 8),
  slowdowns: Type.Array(Type.Number({ minimum: 1, maximum: 8 }), {
    description: "The states of a domain, as its period over the machine's, in hundredths. They rise from 1.",
    minItems: 1,
    maxItems: 8,
  }),
  thresholdV: inUnit('V', positive('Vt of the delay law V / (V - Vt)^alpha, which gives each state its voltage.', 10)),
  alpha: Type.Number({ description: 'Its exponent.', minimum: 1, maximum: 2 }),
  queues: record({
    integer: queue('integer operations and branches'),
    float: queue('floating-point operations'),
    memory: queue('loads and stores'),
  }),
  critical: Type.Optional(
    record({
      order: Type.Enum(['in-order', 'out-of-order'], { description: 'How each of its queues issues.' }),
      predictor: Type.Enum(['dependency', 'oldest', 'token'], {
        description: 'How criticality is predicted. "oldest" is "dependency" without its rule for producers.',
      }),
      queues: record({ integer: queue('critical integer operations'), float: queue('critical floating-point ones') }),
      units: record({
        alus: count('Its own ALUs.', 1, 32),
        fpus: count('Its own FPUs.', 1, 32),
        intMultipliers: Type.Optional(count('Its own integer multipliers.', 1, 32)),
        fpMultipliers: Type.Optional(count('Its own floating-point multipliers.', 1, 32)),
      }),
    }),
  ),
});
