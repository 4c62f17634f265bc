/** The processors of a device tree, with the power that Linux's energy model would give them (drivers/opp/of.c). */

import { groups, pairs } from 'd3-array';
import { InputError } from '../../base/errors.js';
import { lineAt } from '../../base/files/text.js';
import type { Cluster } from '../devices/schema.js';
import { MACHINE_PRESETS } from '../presets.js';
import { cellsIn, type DeviceTree, type DtsNode, parseDts } from './dts.js';
import { type PlacedPoint, pointOf, type ReadCluster, type TableFormat } from './table-format.js';

const WHOLE_TREE = "give the board's whole tree, from dtc -I fs /proc/device-tree, or its energy_model";

/** An operating point, with either a voltage or a power. */
interface Opp {
  readonly node: DtsNode;
  readonly frequencyHz: number;
  readonly microvolts?: number;
  readonly microwatts?: number;
  readonly latencyNs?: number;
}

class Processors {
  /** Whether any power came from the coefficient. */
  usesFormula = false;

  constructor(
    private readonly tree: DeviceTree,
    private readonly placeOf: (node: DtsNode) => string,
  ) {}

  clusterOf(cpus: readonly DtsNode[], all: readonly DtsNode[]): ReadCluster {
    const [cpu] = cpus;
    const core = /"arm,([\w-]+)"/.exec(cpu.properties.get('compatible') ?? '')?.[1] ?? '';
    const points = this.oppsOf(cpu).map((opp) => this.priced(opp, cpu));
    // Chips of different grades list a frequency more than once, and every chip can run at the greatest power.
    const rows = groups(points, ({ point }) => point.frequencyMhz).map(([, same]) =>
      same.reduce((a, b) => (b.point.powerW > a.point.powerW ? b : a)),
    );
    return {
      core: Object.hasOwn(MACHINE_PRESETS, core) ? core : undefined,
      capacity: this.numbersIn(cpu, 'capacity-dmips-mhz')[0],
      cpus: cpus.map((node) => all.indexOf(node)),
      idleStates: this.idleStatesOf(cpu),
      rows,
    };
  }

  private numbersIn(node: DtsNode, property: string): number[] {
    return cellsIn(node.properties.get(property)).map((cell) => {
      const value = Number(cell.replace(/^\((.*)\)$/, '$1').replace(/U?L*$/, ''));
      if (value >= 0) return value;
      throw new InputError(
        `${this.placeOf(node)}: ${property} has ${cell}, which is not a plain number; ${WHOLE_TREE}`,
      );
    });
  }

  private oppsOf(cpu: DtsNode): Opp[] {
    const [reference] = cellsIn(cpu.properties.get('operating-points-v2'));
    if (reference === undefined) {
      const cells = this.numbersIn(cpu, 'operating-points');
      const [latencyNs] = this.numbersIn(cpu, 'clock-latency');
      return cells.flatMap((kilohertz, at) =>
        at % 2 === 0 ? [{ node: cpu, frequencyHz: 1e3 * kilohertz, microvolts: cells[at + 1], latencyNs }] : [],
      );
    }
    const table = this.tree.find(reference);
    const opps = [...(table?.children.values() ?? [])].filter(
      ({ properties }) => properties.has('opp-hz') && isEnabled(properties) && !properties.has('turbo-mode'),
    );
    if (opps.length === 0)
      throw new InputError(
        `${this.placeOf(cpu)}: the operating points of ${reference} are not in this file; ${WHOLE_TREE}`,
      );
    return opps.map((node) => {
      // dtc prints a 64-bit number as two cells.
      const [high, low] = this.numbersIn(node, 'opp-hz');
      const voltages = [...node.properties.keys()]
        .filter((name) => /^opp-microvolt(-|$)/.test(name))
        .map((name) => this.numbersIn(node, name)[0]);
      const powers = this.numbersIn(node, 'opp-microwatt');
      return {
        node,
        frequencyHz:
          low === undefined || node.properties.get('opp-hz')?.includes('/bits/') ? high : high * 2 ** 32 + low,
        microvolts:
          this.numbersIn(node, 'opp-microvolt')[0] ?? (voltages.length > 0 ? Math.max(...voltages) : undefined),
        microwatts: powers.length > 0 ? powers.reduce((a, b) => a + b) : undefined,
        latencyNs: this.numbersIn(node, 'clock-latency-ns')[0],
      };
    });
  }

  private priced({ node, frequencyHz, microvolts, microwatts, latencyNs = 0 }: Opp, cpu: DtsNode): PlacedPoint {
    const [place, frequencyMhz] = [this.placeOf(node), frequencyHz / 1e6];
    if (microwatts !== undefined) return pointOf(place, frequencyMhz, microwatts / 1e6, latencyNs / 1e3);
    const [coefficient] = this.numbersIn(cpu, 'dynamic-power-coefficient');
    if (coefficient === undefined)
      throw new InputError(
        `${this.placeOf(cpu)}: ${cpu.name} has no dynamic-power-coefficient, so its power is unknown; add one, or ${WHOLE_TREE}`,
      );
    if (microvolts === undefined)
      throw new InputError(
        `${place}: ${node.name} has no opp-microvolt, as where firmware sets the voltage; give the device's energy_model instead`,
      );
    this.usesFormula = true;
    // The coefficient is in microwatts for a megahertz and a volt squared.
    return pointOf(place, frequencyMhz, (coefficient * (microvolts / 1e3) ** 2 * frequencyMhz) / 1e12, latencyNs / 1e3);
  }

  private idleStatesOf(cpu: DtsNode): Cluster['idleStates'] {
    const states = cellsIn(cpu.properties.get('cpu-idle-states'))
      .flatMap((reference) => this.tree.find(reference) ?? [])
      .filter(({ properties }) => isEnabled(properties))
      .map((node) => ({
        name: node.name.replace(/^[^A-Za-z]+|[^\w-]/g, '').slice(0, 40),
        exitUs: this.numbersIn(node, 'exit-latency-us')[0],
        residencyUs: this.numbersIn(node, 'min-residency-us')[0],
      }));
    return states.length > 0 ? states.sort((a, b) => a.residencyUs - b.residencyUs) : undefined;
  }
}

function isEnabled(properties: DtsNode['properties']): boolean {
  return !/disabled|fail/.test(properties.get('status') ?? '');
}

/** A cpu-map and a trace unit have nodes that are named after CPUs too. */
function isCpu({ name, properties }: DtsNode): boolean {
  if (properties.has('device_type')) return properties.get('device_type') === '"cpu"';
  const hasPoints = properties.has('operating-points-v2') || properties.has('operating-points');
  return /^cpu@/i.test(name) || (hasPoints && /^&?cpu_?[a-z]?\d/i.test(name));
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

export const deviceTree: TableFormat = ({ path, text }) => {
  if (text.slice(0, 4) === 'Ð\nþí')
    throw new InputError(`${path} is a compiled device tree; turn it into source with dtc -I dtb -O dts`);
  if (!/\/dts-v1\/|\bopp-hz\s*=|\boperating-points(-v2)?\s*=|\bcpu@\w+\s*\{/.test(text)) return undefined;
  const tree = parseDts(path, text);
  const tableOf = ({ properties }: DtsNode): string | undefined =>
    properties.get('operating-points-v2') ?? properties.get('operating-points');
  const all = inLinuxOrder(tree.nodes.filter(isCpu));
  const cpus = all.filter((cpu) => tableOf(cpu) !== undefined);
  if (cpus.length === 0) throw new InputError(`${path}:1: no cpu node here has operating points; ${WHOLE_TREE}`);
  const processors = new Processors(tree, ({ offset }) => `${path}:${lineAt(text, offset)}`);
  const clusters = groups(cpus, (cpu) => cellsIn(tableOf(cpu)).join()).map(([, own]) => processors.clusterOf(own, all));
  const formula = "C·V²·f, with the device tree's dynamic-power-coefficient";
  return {
    clusters,
    powerSource: processors.usesFormula ? { name: formula, isMeasured: false } : undefined,
    warnings: [
      processors.usesFormula &&
        `The powers are not measured, and come from a formula: ${formula}. It has no leakage, so it overstates what a slow clock saves.`,
    ],
  };
};
