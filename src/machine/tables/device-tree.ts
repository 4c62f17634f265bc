/** The processors of a device tree, with the power that Linux's energy model would give them (drivers/opp/of.c). */

import { greatest, groups, pairs } from 'd3-array';
import { InputError } from '../../base/errors.js';
import { listed } from '../../base/format.js';
import { energyModelOf } from '../devices/rows.js';
import type { Cluster } from '../devices/schema.js';
import { MACHINE_PRESETS } from '../presets.js';
import { doubtAt } from './checked-rows.js';
import { cellsIn, type DeviceTree, type DtsNode, isEnabled, parseDts, WHOLE_TREE } from './dts.js';
import { byFormula, coefficientsFor, dynamicPowerW } from './table-flags.js';
import { fixedUnits, type ReadCluster, type TableFormat } from './table-format.js';
import { type Opp, oppsOf, regulatorOf, tableOf } from './tree-opps.js';

const MEASURE = "give a copy of the running board's /sys/kernel/debug/energy_model, or a CSV table of measured powers";
const UNITS = 'opp-hz is in Hz, operating-points in kHz, and voltages are in µV';
/** What Linux 6.12's trees give each core on one chip. Other chips with that core differ severalfold. */
const EXAMPLES: Readonly<Record<string, readonly [coefficient: number, chip: string]>> = {
  'cortex-a35': [90, 'RK3308'],
  'cortex-a53': [100, 'RK3399'],
  'cortex-a55': [228, 'RK3588'],
  'cortex-a57': [530, 'Juno'],
  'cortex-a72': [436, 'RK3399'],
  'cortex-a73': [550, 'Hi3660'],
  'cortex-a76': [416, 'RK3588'],
};
const OTHER_EXAMPLE = 200;

/** The CPUs that share a table, and the points of it that Linux keeps. */
interface Domain {
  readonly cpus: readonly DtsNode[];
  readonly core: string;
  readonly opps: readonly Opp[];
  /** The tree's own dynamic-power-coefficient. */
  readonly coefficient?: number;
  readonly warnings: readonly (string | false)[];
}

const needsFormula = ({ opps }: Domain): boolean => opps.some(({ microwatts }) => microwatts === undefined);
const megahertzOf = (opps: readonly Opp[]): string =>
  `${listed([...new Set(opps.map(({ frequencyHz }) => `${frequencyHz / 1e6}`))])} MHz`;

/** A cpu-map and a trace unit have nodes that are named after CPUs too. */
function isCpu(node: DtsNode): boolean {
  const { name, properties } = node;
  if (properties.has('device_type')) return properties.get('device_type') === '"cpu"';
  return /^cpu@/i.test(name) || (tableOf(node) !== undefined && /^&?cpu_?[a-z]?\d/i.test(name));
}

/**
 * Linux numbers CPUs in the order of their nodes. `dtc -I fs` prints them in no order, which shows as addresses that
 * fall more than once, or within a cluster. The addresses give the order then.
 */
function inLinuxOrder(cpus: readonly DtsNode[]): readonly DtsNode[] {
  const addressOf = ({ name }: DtsNode): number => Number.parseInt(name.split('@')[1], 16);
  const falls = pairs(cpus).filter(([a, b]) => addressOf(b) < addressOf(a));
  const isShuffled = falls.length > 1 || falls.some(([a, b]) => addressOf(a) >> 8 === addressOf(b) >> 8);
  return isShuffled ? cpus.toSorted((a, b) => addressOf(a) - addressOf(b)) : cpus;
}

/** Older trees give a table to a cluster's first CPU alone, and the like CPUs after it share that one's clock. */
function cpusByTable(all: readonly DtsNode[]): DtsNode[][] {
  let owner: DtsNode | undefined;
  const kindOf = (cpu?: DtsNode): string | undefined => cpu?.properties.get('compatible');
  return groups(all, (cpu) => {
    if (tableOf(cpu) !== undefined || kindOf(cpu) !== kindOf(owner)) owner = cpu;
    return owner && cellsIn(tableOf(owner)).join();
  })
    .map(([, cpus]) => cpus)
    .filter(([first]) => tableOf(first) !== undefined);
}

function domainOf(tree: DeviceTree, cpus: readonly DtsNode[]): Domain {
  const [cpu] = cpus;
  const [all, regulator] = [oppsOf(tree, cpu), regulatorOf(tree, cpu)];
  const opps = all.filter((opp) => regulator?.canSupply(opp) ?? true);
  if (regulator && opps.length === 0)
    throw new InputError(
      `${tree.placeOf(regulator.node)}: this regulator can supply none of the operating points of ${cpu.name}; correct its range, which is in µV`,
    );
  const lost = all.filter((opp) => !opps.some(({ frequencyHz }) => frequencyHz === opp.frequencyHz));
  const gradeOf = ({ node }: Opp): string => cellsIn(node.properties.get('opp-supported-hw')).join();
  const top = greatest(opps, (opp: Opp) => opp.frequencyHz) as Opp;
  const isGraded = gradeOf(top) !== '' && opps.some((opp) => gradeOf(opp) !== gradeOf(top));
  return {
    cpus,
    core: /"arm,([\w-]+)"/.exec(cpu.properties.get('compatible') ?? '')?.[1] ?? '',
    opps,
    coefficient: tree.numbersIn(cpu, 'dynamic-power-coefficient')[0] || undefined,
    warnings: [
      lost.length > 0 &&
        doubtAt(
          tree.placeOf(lost[0].node),
          `the regulator of ${cpu.name} cannot supply the voltage for ${megahertzOf(lost)}, which is left out, as in Linux`,
        ),
      isGraded &&
        doubtAt(
          tree.placeOf(top.node),
          'some points are only for some grades of the chip (opp-supported-hw), and all are kept; remove those that scaling_available_frequencies lacks',
        ),
    ],
  };
}

/** A coefficient would not help a tree with no voltages, so that is refused first. */
function requirePowers(tree: DeviceTree, domains: readonly Domain[], hasCoefficients: boolean): void {
  const bare = domains
    .flatMap(({ opps }) => opps)
    .find(({ supplies, microwatts }) => supplies.length === 0 && microwatts === undefined);
  if (bare)
    throw new InputError(
      `${tree.placeOf(bare.node)}: ${bare.node.name} has no opp-microvolt, as where firmware sets the voltage; ${MEASURE}`,
    );
  const lacking = domains.filter((domain) => needsFormula(domain) && domain.coefficient === undefined);
  if (hasCoefficients || lacking.length === 0) return;
  const exampleOf = ({ core }: Domain): (typeof EXAMPLES)[string] | undefined =>
    Object.hasOwn(EXAMPLES, core) ? EXAMPLES[core] : undefined;
  const values = domains.map((domain) => domain.coefficient ?? exampleOf(domain)?.[0] ?? OTHER_EXAMPLE);
  const origins = lacking.flatMap((domain) =>
    exampleOf(domain) ? `the ${exampleOf(domain)?.[1]}'s ${domain.core}` : [],
  );
  const origin =
    origins.length === lacking.length
      ? `, which is what Linux gives ${listed([...new Set(origins)])}`
      : ', which is a guess';
  const [cpu] = lacking[0].cpus;
  throw new InputError(
    `${tree.placeOf(cpu)}: ${cpu.name} has no dynamic-power-coefficient, so its power is unknown; give one${domains.length > 1 ? ' for each cluster' : ''}, in µW for each MHz and square volt, as in --power-coefficient ${values.join(',')}${origin}`,
  );
}

/** A CPU lists its idle states, or its PSCI power domain does. Those of the domains above are the whole cluster's. */
function idleStatesOf(tree: DeviceTree, { properties }: DtsNode): Cluster['idleStates'] {
  const [domain] = cellsIn(properties.get('power-domains'));
  const references = properties.get('cpu-idle-states') ?? tree.find(domain ?? '')?.properties.get('domain-idle-states');
  const states = [...new Set(cellsIn(references))]
    .flatMap((reference) => tree.find(reference) ?? [])
    .filter(isEnabled)
    .map((node) => ({
      name: node.name.replace(/^[^A-Za-z]+|[^\w-]/g, '').slice(0, 40),
      entryUs: tree.numbersIn(node, 'entry-latency-us').at(0),
      exitUs: tree.numbersIn(node, 'exit-latency-us').at(0),
      wakeupUs: tree.numbersIn(node, 'wakeup-latency-us').at(0),
      residencyUs: tree.numbersIn(node, 'min-residency-us').at(0),
    }));
  return states.length > 0 ? states.sort((a, b) => (a.residencyUs ?? 0) - (b.residencyUs ?? 0)) : undefined;
}

/** Without opp-shared, CPUs that have clocks of their own are scaled apart. */
function hasClockForEach(tree: DeviceTree, cpus: readonly DtsNode[]): boolean {
  const table = tree.find(cellsIn(cpus[0].properties.get('operating-points-v2'))[0] ?? '');
  const clocks = new Set(cpus.flatMap(({ properties }) => properties.get('clocks') ?? []));
  return table?.properties.has('opp-shared') === false && cpus.length > 1 && clocks.size === cpus.length;
}

function clusterOf(tree: DeviceTree, domain: Domain, all: readonly DtsNode[], given: number | undefined): ReadCluster {
  const { cpus, core, opps, coefficient } = domain;
  const priced = opps.map(({ node, frequencyHz, supplies, microwatts, latencyNs = 0 }) => {
    const microvolts = Math.max(...supplies.map(({ target }) => target));
    const row = { place: tree.placeOf(node), frequencyMhz: frequencyHz / 1e6, switchUs: latencyNs / 1e3 };
    const activeW =
      microwatts === undefined
        ? dynamicPowerW((given ?? coefficient) as number, { ...row, volts: microvolts / 1e6 }, 'uV', 'write it in µV')
        : microwatts / 1e6;
    const [modelled] =
      microwatts === undefined
        ? energyModelOf([row], coefficient ?? 0, [microvolts / 1e3])
        : [{ frequencyMhz: row.frequencyMhz, activeW }];
    return { row: { ...row, activeW }, modelled };
  });
  // Chips of different grades list a frequency more than once, and every chip can run at the greatest power.
  const kept = groups(priced, ({ row }) => row.frequencyMhz).map(([, same]) =>
    same.reduce((a, b) => (b.row.activeW > a.row.activeW ? b : a)),
  );
  return {
    core: Object.hasOwn(MACHINE_PRESETS, core) ? core : undefined,
    capacity: tree.numbersIn(cpus[0], 'capacity-dmips-mhz')[0],
    cpus: cpus.map((cpu) => all.indexOf(cpu)),
    coresPerClock: hasClockForEach(tree, cpus) ? 1 : undefined,
    energyModel: kept.every(({ modelled }) => modelled.activeW > 0) ? kept.map(({ modelled }) => modelled) : undefined,
    idleStates: idleStatesOf(tree, cpus[0]),
    rows: kept.map(({ row }) => row),
  };
}

export const deviceTree: TableFormat = ({ path, text }, options) => {
  if (text.slice(0, 4) === 'Ð\nþí')
    throw new InputError(`${path} is a compiled device tree; turn it into source with dtc -I dtb -O dts`);
  if (!/\/dts-v1\/|\bopp-hz\s*=|\boperating-points(-v2)?\s*=|\bcpu@\w+\s*\{/.test(text)) return undefined;
  const tree = parseDts(path, text);
  const all = inLinuxOrder(tree.nodes.filter(isCpu));
  const domains = cpusByTable(all).map((cpus) => domainOf(tree, cpus));
  if (domains.length === 0) {
    const isWhole = all.length > 0 && text.includes('/dts-v1/') && !/[#/]include\b/.test(text);
    const fix = isWhole ? `, as where firmware has the table; ${MEASURE}` : `; ${WHOLE_TREE}`;
    throw new InputError(`${path}:1: no cpu node here has operating points${fix}`);
  }
  const given = coefficientsFor(domains.length, options);
  requirePowers(tree, domains, given !== undefined);
  const clusters = domains.map((domain, at) => clusterOf(tree, domain, all, given?.[at]));
  const formula = domains.some(needsFormula) ? byFormula(given !== undefined) : undefined;
  const others = all.filter((cpu) => !domains.some(({ cpus }) => cpus.includes(cpu)));
  return {
    clusters,
    notation: fixedUnits(domains[0].cpus[0].properties.has('operating-points-v2') ? 'Hz' : 'kHz', UNITS),
    powerSource: formula?.powerSource,
    used: formula && 'powerCoefficient',
    warnings: [
      formula?.warning ?? false,
      ...domains.flatMap(({ warnings }) => warnings),
      others.length > 0 &&
        `Left out of the device tree, since they have no operating points: ${listed(others.map(({ name }) => name))}.`,
      clusters.length > 1 &&
        clusters.some(({ energyModel }) => !energyModel) &&
        'Linux builds no energy model from this tree, so unless its firmware has one, the board runs without energy-aware scheduling.',
    ],
  };
};
