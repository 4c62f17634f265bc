/** Two boards whose power nobody has published, so it comes from the formula in their device trees. */

import { cortexA72, cortexA76 } from '../presets/cortex-big.js';
import { cortexA53, cortexA55 } from '../presets/cortex-little.js';
import type { Machine } from '../schema.js';
import { cited, unverified } from '../sources.js';
import { DEBIAN } from './operating-system.js';
import { energyModelOf, MIGRATION_US } from './rows.js';
import type { Cluster, Device } from './schema.js';

/** The cores' presets have these boards' voltages. The coefficient is in µW for each MHz and square volt. */
function byFormula(
  { name, clock }: Machine,
  coefficient: number,
): Pick<Cluster, 'core' | 'points' | 'energyModel' | 'switchUs'> {
  const points = clock.points.map(({ frequencyMhz, voltageV }) => ({
    frequencyMhz,
    activeW: Math.round(coefficient * voltageV * voltageV * frequencyMhz) / 1e6,
  }));
  const millivolts = clock.points.map(({ voltageV }) => Math.round(voltageV * 1e6) / 1e3);
  return { core: name, points, energyModel: energyModelOf(points, coefficient, millivolts), switchUs: 40 };
}

const COMMON: Pick<Device, 'sources' | 'powerSource' | 'migrationUs'> = {
  sources: [
    cited("Linux's device tree", 'clusters thermal.trips thermal.pollS'),
    cited("checkasm's timings of plain C", 'clusters.capacity'),
    unverified('Our choice for a board with no heat sink', 'migrationUs thermal.resistanceKPerW thermal.timeConstantS'),
  ],
  powerSource: {
    name: "C·V²·f with the coefficients in Linux's device tree, which overstates what a slow clock saves",
    isMeasured: false,
  },
  migrationUs: MIGRATION_US,
};
const HEAT = { resistanceKPerW: 25, timeConstantS: 60, pollS: 0.1 } as const;

const RK3588_IDLE: Cluster['idleStates'] = [{ name: 'off', powerW: 0, entryUs: 100, exitUs: 120, residencyUs: 1000 }];

export const rk3588: Device = {
  name: 'rk3588',
  description: 'A board with four Cortex-A55 and four Cortex-A76',
  ...COMMON,
  system: DEBIAN,
  clusters: [
    {
      name: 'little',
      ...byFormula(cortexA55, 228),
      capacity: 1.01,
      schedulerCapacity: 530,
      count: 4,
      idleStates: RK3588_IDLE,
    },
    {
      name: 'big',
      ...byFormula(cortexA76, 416),
      capacity: 2.38,
      schedulerCapacity: 1024,
      count: 4,
      coresPerClock: 2,
      idleStates: RK3588_IDLE,
    },
  ],
  thermal: { ...HEAT, trips: [{ temperatureC: 85, hysteresisK: 2 }] },
};

const RK3399_IDLE: Cluster['idleStates'] = [
  { name: 'off', powerW: 0, entryUs: 120, exitUs: 250, residencyUs: 900 },
  { name: 'cluster-off', powerW: 0, entryUs: 400, exitUs: 500, residencyUs: 2000 },
];

export const rk3399: Device = {
  name: 'rk3399',
  description: 'A board with four Cortex-A53 and two Cortex-A72',
  ...COMMON,
  system: DEBIAN,
  clusters: [
    {
      name: 'little',
      ...byFormula(cortexA53, 100),
      capacity: 1,
      schedulerCapacity: 485,
      count: 4,
      idleStates: RK3399_IDLE,
    },
    {
      name: 'big',
      ...byFormula(cortexA72, 436),
      capacity: 1.79,
      schedulerCapacity: 1024,
      count: 2,
      idleStates: RK3399_IDLE,
    },
  ],
  thermal: {
    ...HEAT,
    trips: [
      { temperatureC: 70, hysteresisK: 2, clusters: ['big'] },
      { temperatureC: 75, hysteresisK: 2 },
    ],
  },
};
