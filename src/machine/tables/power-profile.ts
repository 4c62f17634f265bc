/** Android's power_profile.xml, which gives milliamperes at the battery. It is read as PowerProfile.java reads it. */

import { InputError } from '../../base/errors.js';
import { plural } from '../../base/format.js';
import { doubtAt } from './checked-rows.js';
import {
  FREQUENCIES_COMMAND,
  type Item,
  type Items,
  itemsIn,
  numbered,
  numbersIn,
  policyFrequencies,
} from './profile-items.js';
import { BATTERY_ADVICE, batteryVoltsFor } from './table-flags.js';
import { countsBetween, fixedUnits, type ReadCluster, type TableFormat, type TableOptions } from './table-format.js';

/** One cluster's arrays. */
interface Curve {
  /** The number in their names, which is the cluster's index or its first CPU. */
  readonly number: number;
  readonly speedsKhz: readonly number[];
  /** Where the speeds are from. */
  readonly speedsName: string;
  readonly currents: Item;
  /** The items that Android adds once, however many of the cluster's cores run. */
  readonly shared: readonly string[];
}

const STEPS = 'cpu.scaling_step_power.policy';
/** The forms that have speeds, from the newest. The oldest has one cluster, and no number. */
const FORMS = [
  { speeds: 'cpu.core_speeds.cluster', currents: 'cpu.core_power.cluster', shared: 'cpu.cluster_power.cluster' },
  { speeds: 'cpu.speeds.cluster', currents: 'cpu.active.cluster' },
  { speeds: 'cpu.speeds', currents: 'cpu.active' },
] as const;
/** Android's default profile has this one speed, and this current for everything. */
const TEMPLATE = { speedKhz: 400_000, currentMa: 0.1 } as const;
/** The first cluster's currents in the samples of Android's own tests, which some vendors ship. */
const SAMPLE_MA = '10,20,30';
const INSTEAD =
  "use the vendor's own profile, which is in an overlay of framework-res, the kernel's energy_model, or a run of freqbench";

function curvesWithSpeeds(items: Items): Curve[] {
  for (const form of FORMS) {
    const lone = items.get(form.speeds);
    const arrays = lone ? [[0, lone] as const] : numbered(items, form.speeds);
    const currentsOf = (number: number): Item | undefined => items.get(`${form.currents}${lone ? '' : number}`);
    if (arrays.length === 0 || !currentsOf(arrays[0][0])) continue;
    return arrays.map(([number, speeds]) => ({
      number,
      speedsKhz: numbersIn(speeds),
      speedsName: speeds.name,
      currents: currentsOf(number) ?? { name: `${form.currents}${number}`, values: [], place: speeds.place },
      shared: 'shared' in form ? [`${form.shared}${number}`, 'cpu.active'] : [],
    }));
  }
  return [];
}

/** The newest form has a current for each of the kernel's frequencies, and does not list those. */
function curvesOfSteps(items: Items, options: TableOptions): { curves: Curve[]; warning: string | false } {
  const policies = numbered(items, STEPS);
  const curvesWith = (speeds: readonly (readonly number[])[], speedsName: string): Curve[] =>
    policies.map(([number, currents], at) => ({
      number,
      speedsKhz: speeds[at],
      speedsName,
      currents,
      shared: [`cpu.scaling_policy_power.policy${number}`, 'cpu.active'],
    }));
  if (options.frequencies !== undefined) {
    const speeds = policyFrequencies(
      options.frequencies,
      policies.map(([number]) => number),
    );
    return { curves: curvesWith(speeds, '--frequencies'), warning: false };
  }
  const areEnough = (speeds: readonly (readonly number[])[]): boolean =>
    policies.every(([, { values }], at) => speeds[at]?.length === values.length);
  const commented = policies.map(([, { values }]) => values.flatMap(({ commentKhz }) => commentKhz ?? []));
  const older = numbered(items, FORMS[0].speeds).map(([, speeds]) => numbersIn(speeds));
  const check = `To take the kernel's, save them with ${FREQUENCIES_COMMAND} and give --frequencies frequencies.txt.`;
  if (areEnough(older))
    return {
      curves: curvesWith(older, 'cpu.core_speeds'),
      warning: `The power profile's steps are taken to be at the speeds of cpu.core_speeds, in that order. ${check}`,
    };
  if (areEnough(commented))
    return {
      curves: curvesWith(commented, 'its comments'),
      warning: `The power profile has no frequencies, so they are taken from its comments. ${check}`,
    };
  const curves = curvesWithSpeeds(items);
  if (curves.length > 0 && !isTemplate(curves))
    return { curves, warning: `The power profile's steps have no frequencies, so its older arrays are read. ${check}` };
  const flags = `--frequencies frequencies.txt${options.batteryVoltage === undefined ? ` ${BATTERY_ADVICE}` : ''}`;
  throw new InputError(
    `${policies[0][1].place()}: this form of the profile has currents, and leaves their frequencies to the kernel; save those with ${FREQUENCIES_COMMAND} and give ${flags}`,
  );
}

function isTemplate(curves: readonly Curve[]): boolean {
  return curves.every(
    ({ speedsKhz, currents }) =>
      speedsKhz.join() === `${TEMPLATE.speedKhz}` ||
      (currents.values.length > 0 && numbersIn(currents).every((currentMa) => currentMa === TEMPLATE.currentMa)),
  );
}

function requirePairs({ speedsKhz, speedsName, currents: { name, values, place } }: Curve): void {
  if (speedsKhz.length !== values.length || values.length === 0)
    throw new InputError(
      `${place()}: ${speedsName} has ${speedsKhz.length} values and ${name} has ${values.length}; give a current for each speed`,
    );
}

function rowsOf({ speedsKhz, currents, shared }: Curve, items: Items, volts: number): ReadCluster['rows'] {
  const currentsMa = numbersIn(currents);
  const sharedMa = shared.reduce((total, name) => total + (numbersIn(items.get(name))[0] ?? 0), 0);
  // Some profiles count a core's current from its slowest speed, and have the rest in the cluster's.
  const ownMa = currentsMa.includes(0) ? sharedMa : 0;
  return currents.values.map(({ place }, at) => ({
    place: place(),
    frequencyMhz: speedsKhz[at] / 1e3,
    activeW: ((currentsMa[at] + ownMa) * volts) / 1e3,
    sharedW: ((sharedMa - ownMa) * volts) / 1e3,
  }));
}

export const powerProfile: TableFormat = ({ path, text }, options) => {
  if (!/^\s*</.test(text) || !/<device\b/.test(text)) return undefined;
  const items = itemsIn(path, text);
  const hasSteps = numbered(items, STEPS).length > 0;
  const { curves, warning } = hasSteps
    ? curvesOfSteps(items, options)
    : { curves: curvesWithSpeeds(items), warning: false as const };
  if (curves.length === 0)
    throw new InputError(
      `${path}:1: there are no arrays cpu.core_speeds.cluster0 and cpu.core_power.cluster0; add them, with the kilohertz of scaling_available_frequencies and a current for each`,
    );
  const [{ currents: first }] = curves;
  if (isTemplate(curves))
    throw new InputError(`${first.place()}: this is Android's placeholder template, and no measurement; ${INSTEAD}`);
  curves.forEach(requirePairs);
  const volts = batteryVoltsFor(first.place(), options);
  const cores = items.get('cpu.clusters.cores');
  const [counts, between] = [numbersIn(cores), countsBetween(curves.map(({ number }) => number))];
  return {
    clusters: curves.map((curve, at) => ({
      count: Math.round(counts[at]) || between[at],
      rows: rowsOf(curve, items, volts),
    })),
    notation: fixedUnits('kHz', "a profile's speeds are in kHz and its currents in mA"),
    used: hasSteps ? 'frequencies' : undefined,
    warnings: [
      warning,
      numbersIn(first).join() === SAMPLE_MA &&
        doubtAt(
          first.place(),
          `these are the sample currents of Android's tests, so it is probably a placeholder; ${INSTEAD}`,
        ),
      cores !== undefined &&
        counts.length !== curves.length &&
        doubtAt(
          cores.place(),
          `cpu.clusters.cores counts ${plural(counts.length, 'cluster')}, and there are currents for ${curves.length}; give each cluster its count and its arrays`,
        ),
    ],
  };
};
