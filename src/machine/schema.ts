import Type, { type Static } from 'typebox';
import { count, name, positive, record } from '../config/schema-parts.js';

const cacheGeometry = {
  sizeKiB: count('Capacity.', 1, 1 << 18),
  ways: count('Associativity, with least-recently-used replacement.', 1, 64),
};

const cacheBandwidth = {
  ports: count('Accesses that can start in one cycle.', 1, 32),
  mshrs: count('Misses that can be outstanding.', 1, 128),
};

const latency = (what: string): Type.TInteger => count(`Cycles from issue to result for ${what}.`, 1, 1000);

export const MachineSchema = record({
  name: name(),
  description: Type.Optional(Type.String()),
  core: record({
    fetchWidth: count('Operations fetched, renamed and dispatched in a cycle.', 1, 64),
    retireWidth: count('Operations retired in a cycle.', 1, 64),
    mispredictPenaltyCycles: count('From the result of a mispredicted branch to the next dispatch.', 0, 1000),
    logicalRegisters: count('In each of the two register files; it sizes them for energy.', 8, 1024),
    memoryQueueEntries: count('Loads and stores in flight.', 1, 1024),
    powerUpCycles: count('Until a unit or window segment that was powered down can be used.', 0, 1000),
  }),
  window: record({
    entries: count('The instruction window, which is also the reorder buffer.', 1, 2048),
    segmentEntries: count('The window powers down in segments of this size.', 1, 2048),
    minSegments: count('Segments that always stay on.', 1, 2048),
  }),
  units: record({
    alus: count('Integer units. They also run branches.', 1, 64),
    fpus: count('Floating-point units.', 1, 64),
    addressGenerators: count('Loads and stores that can issue in a cycle.', 1, 64),
  }),
  latencyCycles: record({
    intAlu: latency('simple integer operations and branches'),
    intMultiply: latency('integer multiplication (pipelined)'),
    intDivide: latency('integer division (pipelined)'),
    float: latency('floating-point operations (pipelined)'),
    floatDivide: latency('floating-point division and square root, which hold their unit'),
  }),
  predictor: record({
    counters: count('Two-bit counters of the bimodal agree predictor.', 1, 1 << 24),
    returnStackEntries: count('Depth of the return-address stack.', 1, 1024),
    indirectTargets: count('Last targets kept for indirect jumps and calls; with 0, fetch waits for each.', 0, 1 << 20),
  }),
  lineBytes: count('Line size of all three caches.', 16, 1024),
  l1i: record(cacheGeometry),
  l1d: record({ ...cacheGeometry, ...cacheBandwidth, hitCycles: count('From issue to result for a hit.', 1, 100) }),
  l2: record({
    ...cacheGeometry,
    ...cacheBandwidth,
    latencyNs: positive('What an L2 hit adds to an L1 hit. Off chip, so it does not follow the clock.', 1000),
  }),
  memory: record({
    latencyNs: positive('What a memory access adds to an L2 hit.', 2000),
    banks: count('Banks, interleaved by line.', 1, 64),
    bytesPerNs: Type.Number({ description: 'Bandwidth of all banks together.', minimum: 0.25, maximum: 10_000 }),
  }),
  clock: record({
    scaling: Type.Enum(['continuous', 'discrete'], {
      description: 'Whether frequencies between the points exist, with the voltage interpolated.',
    }),
    points: Type.Array(
      record({
        frequencyMhz: Type.Number({ description: 'Clock frequency.', minimum: 0.001, maximum: 20_000 }),
        voltageV: positive('Supply voltage.', 10),
      }),
      { description: 'Operating points, in any order.', minItems: 1 },
    ),
  }),
  power: record({
    leakageW: Type.Number({ description: 'While busy, with everything on and at the top voltage.', minimum: 0 }),
    idleW: Type.Number({ description: 'From the end of a frame to the end of its period.', minimum: 0 }),
  }),
});

export type Machine = Static<typeof MachineSchema>;
