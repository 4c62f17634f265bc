import { cited, unverified } from '../sources.js';
import { ANDROID } from './operating-system.js';
import { energyModelOf, MIGRATION_US, pointsOf } from './rows.js';
import type { Cluster, Device } from './schema.js';

// The rows are MHz, and mW at the battery with one core running CoreMark, less an idle phone's. So idling is free here,
// and the little cores' figures are noisy. They stand as they were measured.
// biome-ignore format: The rows are a table.
const LITTLE = pointsOf([
  [300, 41.05], [403.2, 49.21], [518.4, 75.74], [614.4, 43.94],
  [691.2, 48.96], [787.2, 52.71], [883.2, 58.85], [979.2, 64.11],
  [1075.2, 69.58], [1171.2, 74.79], [1248, 78.11], [1344, 85.02],
  [1420.8, 88.18], [1516.8, 95.01], [1612.8, 98.98], [1708.8, 102.69],
  [1804.8, 115.21],
]);
// biome-ignore format: The rows are a table.
const MID = pointsOf([
  [710.4, 126.26], [825.6, 148.38], [940.8, 169.12], [1056, 192.46],
  [1171.2, 216.52], [1286.4, 237.04], [1382.4, 265.45], [1478.4, 292.12],
  [1574.4, 322.88], [1670.4, 358.1], [1766.4, 391.13], [1862.4, 446.38],
  [1958.4, 443.49], [2054.4, 508.29], [2150.4, 555.67], [2246.4, 611.15],
  [2342.4, 665.14], [2419.2, 710.34],
]);
// biome-ignore format: The rows are a table.
const BIG = pointsOf([
  [844.8, 172.16], [960, 190.53], [1075.2, 219.18], [1190.4, 243.9],
  [1305.6, 268.97], [1401.6, 293.85], [1516.8, 326.48], [1632, 361.07],
  [1747.2, 380.92], [1862.4, 440.48], [1977.6, 484.64], [2073.6, 522.08],
  [2169.6, 655.41], [2265.6, 679.1], [2361.6, 701.63], [2457.6, 701.8],
  [2553.6, 785.19], [2649.6, 855.26], [2745.6, 926.9], [2841.6, 984.18],
]);

// The voltages are in the chip's fuses, and differ between phones. These are a Mi 10T Pro's.
// biome-ignore format: The rows are a table.
const MILLIVOLTS = {
  little: [584, 584, 584, 584, 584, 600, 608, 616, 632, 644, 668, 696, 720, 752, 768, 784, 800],
  mid: [600, 620, 640, 660, 680, 700, 720, 740, 760, 784, 804, 824, 844, 868, 884, 908, 928, 944],
  big: [588, 604, 620, 636, 648, 660, 676, 692, 708, 724, 740, 756, 800, 800, 816, 832, 852, 876, 892, 912],
};

const A77: Omit<Cluster, 'name' | 'points'> = {
  core: 'cortex-a76',
  capacity: 8.48,
  schedulerCapacity: 1024,
  idleStates: [{ name: 'off', powerW: 0, entryUs: 702, exitUs: 1061, residencyUs: 4488 }],
};

export const snapdragon865: Device = {
  name: 'snapdragon865',
  description: 'A phone with four Cortex-A55, and three and one Cortex-A77, which are timed as Cortex-A76',
  sources: [
    cited('freqbench, with CoreMark a MHz as the capacity', 'clusters.points clusters.capacity'),
    cited(
      "Linux's device tree of the sm8250",
      'clusters.count clusters.schedulerCapacity clusters.idleStates thermal.trips thermal.pollS',
    ),
    cited("That tree's coefficients, with freqbench's voltages", 'clusters.energyModel'),
    unverified('Our choice, as none is published', 'migrationUs thermal.resistanceKPerW thermal.timeConstantS'),
  ],
  powerSource: { name: "freqbench's run of the sm8250", isMeasured: true },
  system: {
    ...ANDROID,
    defaultNote: "That default is mainline Linux's; phones with this chip ship their vendor's scheduler.",
  },
  clusters: [
    {
      name: 'little',
      core: 'cortex-a55',
      capacity: 3.71,
      schedulerCapacity: 448,
      count: 4,
      points: LITTLE,
      energyModel: energyModelOf(LITTLE, 105, MILLIVOLTS.little),
      idleStates: [{ name: 'off', powerW: 0, entryUs: 360, exitUs: 531, residencyUs: 3934 }],
    },
    { name: 'mid', ...A77, count: 3, points: MID, energyModel: energyModelOf(MID, 379, MILLIVOLTS.mid) },
    { name: 'big', ...A77, count: 1, points: BIG, energyModel: energyModelOf(BIG, 444, MILLIVOLTS.big) },
  ],
  migrationUs: MIGRATION_US,
  thermal: {
    resistanceKPerW: 25,
    timeConstantS: 60,
    pollS: 0.25,
    // The tree's second trip, at 95 °C, slows the same cores, so step_wise does no more there.
    trips: [{ temperatureC: 90, hysteresisK: 2 }],
  },
};
