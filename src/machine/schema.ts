import type { Static } from 'typebox';
import { alias, count, inUnit, name, positive, record } from '../base/settings/schema-parts.js';
import Type from '../base/settings/typebox.js';

import { ClustersSchema, DomainsSchema } from './partition-schema.js';
import { SourcesSchema } from './sources.js';

const cacheGeometry = {
  sizeKiB: count('Capacity.', 1, 1 << 18),
  ways: count('Associativity, with least-recently-used replacement.', 1, 64),
};

const cacheBandwidth = {
  ports: count('Accesses that can start in one cycle.', 1, 32),
  mshrs: count('Misses that can be outstanding.', 1, 128),
};

const latency = (what: string): Type.TInteger => count(`Cycles from issue to result for ${what}.`, 1, 1000);

const table = (what: string, most: number): { entries: Type.TInteger; ways: Type.TInteger } => ({
  entries: count(`${what} The sets must be a power of two.`, 1, most),
  ways: count('Associativity.', 1, 64),
});

const LevelSchema = record({
  windowEntries: alias('robEntries', count('The reorder buffer (ROB).', 1, 2048)),
  issueQueueEntries: count('The issue queue.', 1, 2048),
  memoryQueueEntries: alias('lsqEntries', count('The load/store queue (LSQ).', 1, 1024)),
  queueStages: count('Pipeline depth of both queues.', 1, 8),
  windowStages: count('Pipeline depth of reading the reorder buffer.', 1, 8),
});

export const MachineSchema = record({
  name: name(),
  description: Type.Optional(Type.String()),
  sources: Type.Optional(SourcesSchema),
  scheduledCode: Type.Optional(
    Type.Boolean({ description: 'Orders each basic block to hide latencies, as a compiler for in-order cores does.' }),
  ),
  core: record({
    order: Type.Optional(
      Type.Enum(['out-of-order', 'in-order'], { description: 'How operations issue; out-of-order if left out.' }),
    ),
    fetchWidth: count('Operations fetched, renamed and dispatched in a cycle.', 1, 64),
    fetchBlocks: Type.Optional(
      count('Basic blocks, each up to a taken branch, fetched in a cycle; 1 if left out.', 1, 64),
    ),
    retireWidth: count('Operations retired in a cycle.', 1, 64),
    mispredictPenaltyCycles: count('From the result of a mispredicted branch to the next dispatch.', 0, 1000),
    logicalRegisters: count('In each of the two register files; it sizes them for energy.', 8, 1024),
    memoryQueueEntries: alias('lsqEntries', count('The load/store queue (LSQ): loads and stores in flight.', 1, 1024)),
    powerUpCycles: count('Until a unit or window segment that was powered down can be used.', 0, 1000),
  }),
  window: record({
    entries: alias(
      'robEntries',
      count('The reorder buffer (ROB). With no issue queue, operations wait in it too.', 1, 2048),
    ),
    segmentEntries: count('The window powers down in segments of this size.', 1, 2048),
    minSegments: count('Segments that always stay on.', 1, 2048),
  }),
  issueQueue: Type.Optional(
    record({ entries: count('Operations waiting to issue.', 1, 2048), width: count('Issues in a cycle.', 1, 64) }),
  ),
  levels: Type.Optional(
    record({
      transitionCycles: count('The stall at each change of level.', 0, 1000),
      tables: Type.Record(Type.String(), Type.Array(LevelSchema, { minItems: 1, maxItems: 8 }), {
        description: 'By name, the levels from 2 up.',
      }),
    }),
  ),
  clusters: Type.Optional(ClustersSchema),
  domains: Type.Optional(DomainsSchema),
  units: record({
    alus: count('Integer units. They also run what has no units of its own.', 1, 64),
    fpus: count('Floating-point units.', 1, 64),
    addressGenerators: count('Loads and stores that can issue in a cycle.', 1, 64),
    intMultipliers: Type.Optional(count('Units that take integer multiplies and divides from the ALUs.', 1, 64)),
    fpMultipliers: Type.Optional(count('Units that take multiplies, divides and square roots from the FPUs.', 1, 64)),
    branchUnits: Type.Optional(count('Units that take branches, jumps and calls from the ALUs.', 1, 64)),
    storeUnits: Type.Optional(count('Units that take stores from the address generators.', 1, 64)),
  }),
  simd: Type.Optional(
    record({
      arithmeticBits: count('Bits of a vector that one FPU takes in a cycle. Integer vectors run there too.', 8, 128),
      multiplyBits: count('The same for an integer multiplication.', 8, 128),
      loadBits: count('Bits of a vector that one address generator loads in a cycle.', 8, 128),
      intAluCycles: latency('simple operations on integer vectors'),
      intMultiplyCycles: latency('multiplication of integer vectors'),
    }),
  ),
  latencyCycles: record({
    intAlu: latency('simple integer operations and branches'),
    intMultiply: latency('integer multiplication (pipelined)'),
    intDivide: latency('integer division (pipelined)'),
    float: latency('floating-point operations (pipelined)'),
    floatMultiply: Type.Optional(latency('floating-point multiplication, where it differs')),
    floatDivide: latency('floating-point division and square root, which hold their unit'),
  }),
  predictor: record({
    counters: count('Two-bit counters.', 1, 1 << 24),
    historyBits: Type.Optional(count('Makes the predictor gshare. Without it, it is bimodal agree.', 0, 24)),
    tage: Type.Optional(
      record({
        tables: count('Tagged tables, above the counters. Their histories grow geometrically.', 2, 16),
        entries: count('In each table; a power of two.', 2, 1 << 16),
        shortestHistory: count('Branches that the first table goes by.', 1, 1000),
        longestHistory: count('Branches that the last table goes by.', 2, 1000),
      }),
    ),
    indirect: Type.Optional(
      record({
        entries: count('Targets kept by address, and as many by address and history; a power of two.', 2, 1 << 16),
        history: count('Branches that the second table goes by.', 1, 1000),
      }),
    ),
    returnStackEntries: count('Depth of the return-address stack.', 1, 1024),
    btb: Type.Optional(record(table('Targets of taken branches.', 1 << 20))),
  }),
  lineBytes: count('Line size of the L1 caches, and of the L2 unless it gives its own.', 16, 1024),
  l1i: record(cacheGeometry),
  l1d: record({
    ...cacheGeometry,
    ...cacheBandwidth,
    hitCycles: count('From issue to result for a hit.', 1, 100),
    pointerCycles: Type.Optional(count('The same where an in-order core uses the result as an address.', 1, 100)),
  }),
  l2: record({
    ...cacheGeometry,
    ...cacheBandwidth,
    lineBytes: Type.Optional(count('At least the L1 line.', 16, 1024)),
    latencyCycles: Type.Optional(count('What an L2 hit adds to an L1 hit on chip.', 0, 1000)),
    latencyNs: inUnit(
      'ns',
      Type.Number({ description: 'What it adds off chip, whatever the clock.', minimum: 0, maximum: 1000 }),
    ),
  }),
  l3: Type.Optional(
    record({
      ...cacheGeometry,
      latencyCycles: count('What an L3 hit adds to an L2 hit. Its lines are those of the L2.', 1, 1000),
    }),
  ),
  tlb: Type.Optional(
    record({
      entries: count('Pages in the first-level data TLB, which is fully associative.', 1, 1024),
      pageKiB: count('Page size; a power of two.', 1, 1 << 20),
      missCycles: count('What a miss in it adds to a miss in the L1.', 1, 1000),
    }),
  ),
  prefetcher: Type.Optional(
    record({
      ...table('Loads and stores whose stride is kept.', 1 << 20),
      degree: count('Strides ahead that an L1 miss fetches into the L2.', 1, 64),
      learnsFrom: Type.Optional(
        Type.Enum(['accesses', 'misses'], {
          description: 'Whether it sees every access, as by default, or L1 misses.',
        }),
      ),
    }),
  ),
  memory: record({
    latencyNs: inUnit('ns', positive('What a memory access adds to a hit in the last cache.', 2000)),
    banks: count('Banks, interleaved by line.', 1, 64),
    bytesPerNs: Type.Number({ description: 'Bandwidth of all banks together.', minimum: 0.25, maximum: 10_000 }),
  }),
  clock: record({
    scaling: Type.Enum(['continuous', 'discrete'], {
      description: 'Whether frequencies between the points exist, with the voltage interpolated.',
    }),
    points: Type.Array(
      record({
        frequencyMhz: inUnit('MHz', Type.Number({ description: 'Clock frequency.', minimum: 0.001, maximum: 20_000 })),
        voltageV: inUnit('V', positive('Supply voltage.', 10)),
      }),
      { description: 'Operating points, in any order.', minItems: 1 },
    ),
    switchUs: Type.Optional(
      inUnit(
        'us',
        Type.Number({ description: 'The halt at each change of frequency; 0 if left out.', minimum: 0, maximum: 1e6 }),
      ),
    ),
    boost: Type.Optional(
      record({
        frequencyMhz: inUnit(
          'MHz',
          positive('Above the top point. The voltage follows the slope of the last two.', 20_000),
        ),
        switchUs: inUnit(
          'us',
          Type.Number({ description: 'The halt at each change of mode.', minimum: 0, maximum: 1e6 }),
        ),
      }),
    ),
  }),
  power: record({
    isUncalibrated: Type.Optional(
      Type.Boolean({ description: "The energy model's 0.18 micron circuits do not describe it, and reports say so." }),
    ),
    leakageW: inUnit(
      'W',
      Type.Number({ description: 'While busy, with everything on and at the top voltage.', minimum: 0 }),
    ),
    idleW: inUnit('W', Type.Number({ description: 'From the end of a frame to the end of its period.', minimum: 0 })),
  }),
});

export type Machine = Static<typeof MachineSchema>;

/** The sizes and pipeline depths of a window that is three structures. Level 1 is the smallest. */
export type WindowLevel = Static<typeof LevelSchema> & { readonly number?: number };
