/** The operating points that Linux takes from a device tree for one CPU, after drivers/opp/of.c and core.c of 6.12. */

import { InputError } from '../../base/errors.js';
import { isPossible, PLAUSIBLE } from '../../base/plausible.js';
import { cellsIn, type DeviceTree, type DtsNode, isEnabled, WHOLE_TREE } from './dts.js';

/** A voltage in µV, with the least and the most that will do. */
interface Supply {
  readonly target: number;
  readonly least: number;
  readonly most: number;
}

export interface Opp {
  readonly node: DtsNode;
  readonly frequencyHz: number;
  /** One voltage, or one for each grade of chip. */
  readonly supplies: readonly Supply[];
  readonly microwatts?: number;
  readonly latencyNs?: number;
}

export function tableOf({ properties }: DtsNode): string | undefined {
  return properties.get('operating-points-v2') ?? properties.get('operating-points');
}

/** The older binding is a list of kilohertz and microvolts. */
function listedOpps(tree: DeviceTree, cpu: DtsNode): Opp[] {
  const cells = tree.numbersIn(cpu, 'operating-points');
  if (cells.length === 0 || cells.length % 2 !== 0)
    throw new InputError(`${tree.placeOf(cpu)}: operating-points has ${cells.length} cells; give pairs of kHz and µV`);
  const [latencyNs] = tree.numbersIn(cpu, 'clock-latency');
  const tolerance = (tree.numbersIn(cpu, 'voltage-tolerance')[0] ?? 0) / 100;
  return cells.flatMap((kilohertz, at) => {
    const target = cells[at + 1];
    const supplies = [{ target, least: target * (1 - tolerance), most: target * (1 + tolerance) }];
    return at % 2 === 0 ? [{ node: cpu, frequencyHz: 1e3 * kilohertz, supplies, latencyNs }] : [];
  });
}

/** A voltage is one cell or three, and the CPU's supply comes first. Two or more supplies are told by their order. */
function suppliesOf(tree: DeviceTree, node: DtsNode): Supply[] {
  const names = [...node.properties.keys()].filter((name) => /^opp-microvolt(-|$)/.test(name));
  return (names.includes('opp-microvolt') ? ['opp-microvolt'] : names).flatMap((name) => {
    const cells = tree.numbersIn(node, name);
    const [target, least, most] = cells;
    const isRange = cells.length % 3 === 0 && least <= target && target <= most;
    return cells.length === 0 ? [] : [isRange ? { target, least, most } : { target, least: target, most: target }];
  });
}

export function oppsOf(tree: DeviceTree, cpu: DtsNode): Opp[] {
  const [reference] = cellsIn(cpu.properties.get('operating-points-v2'));
  if (reference === undefined) return listedOpps(tree, cpu);
  const nodes = [...(tree.find(reference)?.children.values() ?? [])].filter(
    (node) => node.properties.has('opp-hz') && isEnabled(node) && !node.properties.has('turbo-mode'),
  );
  if (nodes.length === 0)
    throw new InputError(
      `${tree.placeOf(cpu)}: the operating points of ${reference} are not in this file; ${WHOLE_TREE}`,
    );
  return nodes.map((node) => {
    // dtc prints a 64-bit number as two cells.
    const [high = 0, low] = tree.numbersIn(node, 'opp-hz');
    const powers = tree.numbersIn(node, 'opp-microwatt');
    return {
      node,
      frequencyHz: low === undefined || node.properties.get('opp-hz')?.includes('/bits/') ? high : high * 2 ** 32 + low,
      supplies: suppliesOf(tree, node),
      microwatts: powers.length > 0 ? powers.reduce((a, b) => a + b) : undefined,
      latencyNs: tree.numbersIn(node, 'clock-latency-ns')[0],
    };
  });
}

export interface Regulator {
  readonly node: DtsNode;
  /** Whether Linux keeps the point, by regulator_is_supported_voltage(). */
  canSupply(opp: Opp): boolean;
}

/** The CPU's regulator, if the tree says what it can supply. The steps of a PMIC are in its driver, so any will do here. */
export function regulatorOf(tree: DeviceTree, { properties }: DtsNode): Regulator | undefined {
  const [reference] = cellsIn(properties.get('cpu0-supply') ?? properties.get('cpu-supply'));
  const node = reference === undefined ? undefined : tree.find(reference);
  if (!node) return undefined;
  const [[lowest], [highest]] = ['min', 'max'].map((end) => tree.numbersIn(node, `regulator-${end}-microvolt`));
  if (lowest === undefined || highest === undefined) return undefined;
  const steps = tree
    .numbersIn(node, node.properties.has('states') ? 'states' : 'voltage-table')
    .filter((microvolts, at) => at % 2 === 0 && microvolts >= lowest && microvolts <= highest);
  const isContinuous =
    steps.length === 0 && lowest < highest && node.properties.get('compatible') === '"pwm-regulator"';
  const suits = ({ target, least, most }: Supply): boolean => {
    // A voltage in the wrong unit is kept, to be refused as that.
    if (!isPossible(target / 1e6, PLAUSIBLE.voltage)) return true;
    if (isContinuous) return least >= lowest && most <= highest;
    return steps.length > 0 ? steps.some((step) => step >= least && step <= most) : least <= highest && most >= lowest;
  };
  return { node, canSupply: ({ supplies }) => supplies.length === 0 || supplies.some(suits) };
}
