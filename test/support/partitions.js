/** Settings under which a crossing costs nothing, and no partition is ever short of entries or units of its own. */

const queues = { integer: 128, float: 128 };
const units = { alus: 8, fpus: 8, intMultipliers: 8, fpMultipliers: 8 };

export const FREE_LINKS = { hopCycles: 0, linkTransfers: 255 };

export const ROOMY = {
  clustered: {
    extends: 'clustered',
    clusters: { ...FREE_LINKS, count: 4, queueEntries: 255, registers: 480 },
    units: { ...units, addressGenerators: 8 },
  },
  gals: { extends: 'gals', domains: { fifoCycles: 0, queues: { ...queues, memory: 128 } } },
  'gals-critical': {
    extends: 'gals-critical',
    units,
    domains: { fifoCycles: 0, queues: { ...queues, memory: 128 }, critical: { order: 'out-of-order', units, queues } },
  },
};
