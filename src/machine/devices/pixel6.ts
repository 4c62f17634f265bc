import { cited, unverified } from '../sources.js';
import { ANDROID } from './operating-system.js';
import { energyModelOf, MIGRATION_US, pointsOf } from './rows.js';
import type { Device } from './schema.js';
import type { Trip } from './thermal-schema.js';

// Wattson's rows are MHz, and mW for a core that runs, for one that waits for an interrupt, and for the cluster. The
// little cores' depend on the other clocks, and are those with the Cortex-A76 at its lowest.
// biome-ignore format: The rows are a table.
const LITTLE = pointsOf([
  [300, 21.84, 0.47, 3.73], [574, 35.85, 0.93, 5.73], [738, 47.66, 1.08, 6.62], [930, 81.16, 1.27, 9.64],
  [1098, 109.45, 1.47, 12.93], [1197, 128.64, 1.54, 14.5], [1328, 135.89, 1.84, 17], [1401, 184.12, 2.06, 18.85],
  [1598, 196.05, 2.36, 24.83], [1704, 234.84, 2.73, 28.98], [1803, 342.95, 3.49, 35.71],
]);
// biome-ignore format: The rows are a table.
const MID = pointsOf([
  [400, 28.51, 5.24], [553, 43.63, 6.1], [696, 54.73, 6.76], [799, 65.01, 6.89],
  [910, 80.33, 7.61], [1024, 92.91, 8.32], [1197, 132.46, 8.09], [1328, 146.82, 9.6],
  [1491, 183.2, 11.58], [1663, 238.55, 12.02], [1836, 259.04, 16.11], [1999, 361.98, 15.7],
  [2130, 428.51, 18.94], [2253, 527.05, 23.5],
]);
// biome-ignore format: The rows are a table.
const BIG = pointsOf([
  [500, 87.31, 16.14], [851, 170.29, 19.88], [984, 207.43, 20.55], [1106, 251.88, 23.06],
  [1277, 306.57, 25.12], [1426, 382.61, 26.76], [1582, 465.9, 29.74], [1745, 556.25, 32.87],
  [1826, 613.51, 36.01], [2048, 758.89, 41.67], [2188, 874.03, 47.92], [2252, 949.55, 51.07],
  [2401, 1099.53, 57.42], [2507, 1267.19, 66.14], [2630, 1500.6, 82.36], [2704, 1660.81, 95.11],
  [2802, 1942.89, 121.43],
]);

// freqbench's rows are MHz, and mW on the cluster's rail with one core running CoreMark and with none.
// biome-ignore format: The rows are a table.
const FREQBENCH_LITTLE = pointsOf([
  [300, 56.1, 39], [574, 80, 36.9], [738, 94.5, 36.5], [930, 111.9, 36.2],
  [1098, 127.8, 36.2], [1197, 137.7, 36.4], [1328, 150.1, 36.3], [1401, 157.4, 36.5],
  [1598, 177.3, 36.5], [1704, 188.7, 36.8], [1803, 236.9, 36.9],
]);
// biome-ignore format: The rows are a table.
const FREQBENCH_MID = pointsOf([
  [400, 23.5, 6.7], [553, 33.7, 7.1], [696, 43.9, 7.5], [799, 51.9, 7.9],
  [910, 62.4, 8.4], [1024, 73, 8.7], [1197, 93.9, 9.4], [1328, 110.4, 9.9],
  [1491, 140.7, 10.9], [1663, 176.3, 11.9], [1836, 218.5, 13.2], [1999, 272.8, 14.9],
  [2130, 334, 17.1], [2253, 400, 19.5],
]);
// biome-ignore format: The rows are a table.
const FREQBENCH_BIG = pointsOf([
  [500, 53.1, 14], [851, 102.2, 16.4], [984, 123.6, 17.1], [1106, 152.4, 18.5],
  [1277, 188.5, 20.2], [1426, 226.5, 21.8], [1582, 276.7, 23.7], [1745, 343.8, 25.8],
  [1826, 382.4, 27.7], [2048, 487.6, 31.4], [2188, 645.4, 35.4], [2252, 702, 36.8],
  [2401, 820.5, 40.7], [2507, 945.4, 46.5], [2630, 1126.2, 56.4], [2704, 1208.4, 62.4],
  [2802, 1370.7, 78.8],
]);

// biome-ignore format: The rows are a table.
const MILLIVOLTS = {
  little: [537.5, 600, 618.75, 668.75, 712.5, 731.25, 762.5, 781.25, 831.25, 862.5, 906.25],
  mid: [506.25, 537.5, 562.5, 581.25, 606.25, 625, 662.5, 687.5, 731.25, 775, 818.75, 868.75, 918.75, 968.75],
  big: [500, 556.25, 575, 606.25, 631.25, 662.5, 693.75, 731.25, 750, 793.75, 831.25, 850, 887.5, 925, 968.75, 1000,
    1056.25],
};

const SKIN_PID = {
  governor: 'pixel',
  sustainableW: 0.8,
  switchOnC: 37,
  integralWPerK: 0.005,
  integralCutoffK: 2,
} as const;

// The thermal HAL has two sensors on the skin that slow the CPUs, VIRTUAL-SKIN-CPU and VIRTUAL-SKIN-CPU-GPU. Each has a
// PID controller, with a CdevCeiling for each cluster. The last two trips are their LimitInfo.
const SKIN_TRIPS: Trip[] = [
  {
    temperatureC: 41,
    hysteresisK: 1.9,
    coolingStates: { little: { max: 8 }, mid: { max: 11 }, big: { max: 14 } },
    powerBudget: { ...SKIN_PID, overshootWPerK: 0.4, undershootWPerK: 0.4, maxIntegralW: 0.3, minW: 0.8, maxW: 10 },
  },
  {
    temperatureC: 45,
    hysteresisK: 1.9,
    coolingStates: { little: { max: 8 }, mid: { max: 8 }, big: { max: 14 } },
    powerBudget: { ...SKIN_PID, overshootWPerK: 0.3, undershootWPerK: 0.3, maxIntegralW: 0.7, maxW: 3.9 },
  },
  {
    temperatureC: 46.5,
    hysteresisK: 1.4,
    coolingStates: { little: { min: 8, max: 8 }, mid: { min: 11, max: 11 }, big: { min: 14, max: 14 } },
  },
  { temperatureC: 52, hysteresisK: 1.9, coolingStates: { little: { min: 10 }, mid: { min: 13 }, big: { min: 16 } } },
];

export const pixel6: Device = {
  name: 'pixel6',
  description: 'A phone with four Cortex-A55, two Cortex-A76 and two Cortex-X1',
  sources: [
    cited("Perfetto's Wattson", 'clusters.points clusters.idleStates.powerW'),
    cited('freqbench, with CoreMark a MHz as the capacity', 'clusters.capacity otherTables'),
    cited("Linux's device tree of the gs101", 'clusters.count clusters.schedulerCapacity clusters.idleStates'),
    cited("That tree's coefficients, with the voltages of a later patch to mainline", 'clusters.energyModel'),
    cited("The phone's power and thermal configuration", 'clusters.downRateLimitUs thermal.trips thermal.pollS'),
    unverified("The configuration's 800 mW at 41 °C, in air of 25 °C", 'thermal.resistanceKPerW'),
    unverified('Our choice, as none is published', 'migrationUs thermal.timeConstantS'),
  ],
  powerSource: { name: "Perfetto's Wattson tables for the Tensor", isMeasured: true },
  system: {
    ...ANDROID,
    // The power HAL writes scaling_min_freq and scaling_max_freq whenever a hint begins or ends.
    has: { ...ANDROID.has, limits: false },
    defaultNote: "That default is mainline Linux's; a Pixel ships its own governor and placement (sched_pixel).",
  },
  clusters: [
    {
      name: 'little',
      core: 'cortex-a55',
      capacity: 3.71,
      schedulerCapacity: 250,
      count: 4,
      points: LITTLE,
      energyModel: energyModelOf(LITTLE, 70, MILLIVOLTS.little),
      downRateLimitUs: 5000,
      idleStates: [{ name: 'off', powerW: 0, entryUs: 70, exitUs: 160, residencyUs: 2000 }],
    },
    {
      name: 'mid',
      core: 'cortex-a76',
      capacity: 7.75,
      schedulerCapacity: 620,
      count: 2,
      points: MID,
      energyModel: energyModelOf(MID, 284, MILLIVOLTS.mid),
      downRateLimitUs: 20_000,
      idleStates: [{ name: 'off', powerW: 0, entryUs: 150, exitUs: 190, residencyUs: 2500 }],
    },
    {
      name: 'big',
      core: 'cortex-x1',
      capacity: 9.29,
      schedulerCapacity: 1024,
      count: 2,
      points: BIG,
      energyModel: energyModelOf(BIG, 650, MILLIVOLTS.big),
      downRateLimitUs: 20_000,
      idleStates: [{ name: 'off', powerW: 0, entryUs: 235, exitUs: 220, residencyUs: 3500 }],
    },
  ],
  migrationUs: MIGRATION_US,
  // This is the temperature of the skin, which is what the phone throttles by.
  thermal: { resistanceKPerW: 20, timeConstantS: 120, pollS: 7, trips: SKIN_TRIPS },
  otherTables: [
    { name: "freqbench's table", clusters: { little: FREQBENCH_LITTLE, mid: FREQBENCH_MID, big: FREQBENCH_BIG } },
  ],
};
