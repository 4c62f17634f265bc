/** Reads a device from its layers, with the cores that its clusters name. */

import { InputError, withPlace } from '../../base/errors.js';
import {
  innerLayer,
  isSettings,
  type Layer,
  layerOf,
  mergeLayers,
  problemError,
  type Settings,
} from '../../base/settings/layer.js';
import { unknownName } from '../../base/settings/suggest.js';
import { validate } from '../../base/settings/validate.js';
import { machineProblems } from '../../machine/consistency.js';
import { freeCpus } from '../../machine/devices/device.js';
import { deviceProblems } from '../../machine/devices/problems.js';
import { type Cluster, type Device, DeviceSchema } from '../../machine/devices/schema.js';
import { MachineSchema } from '../../machine/schema.js';
import { deploymentOf } from '../../policy/apply/deployment.js';
import { requireRunnable } from '../../policy/device/device-policy.js';
import { builtInNames, loadLayers, withAncestors } from './catalog.js';

/** A layer may change clusters by name, as in `clusters: { big: { count: 1 } }`. Layers merge lists by index. */
function byIndex(layer: Layer, below: readonly Layer[]): Layer {
  const { clusters } = layer.settings;
  const inherited = (mergeLayers(below) as Settings).clusters;
  if (!isSettings(clusters) || !Array.isArray(inherited)) return layer;
  const names = inherited.map((cluster) => String(cluster?.name));
  const keys = new Map(
    Object.keys(clusters).map((key) => {
      const index = /^\d+$/.test(key) && Number(key) < names.length ? Number(key) : names.indexOf(key);
      if (index < 0) throw new InputError(`${layer.placeOf(['clusters', key])}: ${unknownName('cluster', key, names)}`);
      return [`${index}`, key];
    }),
  );
  return {
    ...layer,
    settings: {
      ...layer.settings,
      clusters: Object.fromEntries([...keys].map(([index, key]) => [index, clusters[key]])),
    },
    placeOf: ([root, index, ...rest]) =>
      layer.placeOf(
        [root, root === 'clusters' ? (keys.get(`${index}`) ?? index) : index, ...rest].filter(
          (key) => key !== undefined,
        ),
      ),
  };
}

/** What a device says of its powers no longer holds once a later layer has replaced some of them. */
function withoutStaleSources(layers: readonly Layer[]): Layer[] {
  const setsPoints = ({ settings: { clusters } }: Layer): boolean =>
    Array.isArray(clusters) ||
    (isSettings(clusters) && Object.values(clusters).some((one) => isSettings(one) && 'points' in one));
  const last = layers.findLastIndex(setsPoints);
  return layers.map((layer, index) => {
    const {
      powerSource: _power,
      otherTables: _tables,
      sources: _sources,
      description: _description,
      ...settings
    } = layer.settings;
    return index < last ? { ...layer, settings } : layer;
  });
}

/** Inherited cooling states name the inherited clusters, so they go when a later layer lists its own. */
function withoutStaleCoolingStates(layers: readonly Layer[]): Layer[] {
  const last = layers.findLastIndex(({ settings }) => Array.isArray(settings.clusters));
  return layers.map((layer, index) => {
    const { thermal } = layer.settings;
    if (index >= last || !isSettings(thermal) || !Array.isArray(thermal.trips)) return layer;
    const trips = thermal.trips.map((trip) => {
      const { coolingStates: _states, ...rest } = isSettings(trip) ? trip : ({} as Settings);
      return isSettings(trip) ? rest : trip;
    });
    return { ...layer, settings: { ...layer.settings, thermal: { ...thermal, trips } } };
  });
}

/** A layer that changes a cluster's count alone keeps the first of its inherited CPU numbers, or adds free ones. */
function withCountedCpus(layer: Layer, below: readonly Layer[]): Layer {
  const { clusters } = layer.settings;
  const inherited = (mergeLayers(below) as Settings).clusters;
  if (!isSettings(clusters) || !Array.isArray(inherited)) return layer;
  const taken = new Set(inherited.flatMap((cluster) => cluster?.cpus ?? []));
  const takeFree = freeCpus(taken);
  const counted = Object.entries(clusters).map(([index, own]) => {
    const cpus = inherited[Number(index)]?.cpus;
    if (!isSettings(own) || 'cpus' in own || !Array.isArray(cpus) || !(Number(own.count) <= 64)) return [index, own];
    return [index, { ...own, cpus: Array.from({ length: Number(own.count) }, (_, at) => cpus[at] ?? takeFree()) }];
  });
  return { ...layer, settings: { ...layer.settings, clusters: Object.fromEntries(counted) } };
}

/** New measurements of the same points leave the kernel's model as it is. Points at other frequencies are another chip's. */
function withoutStaleModel(layers: readonly Layer[], cluster: Cluster, index: number): Cluster {
  const { energyModel, ...rest } = cluster;
  if (!energyModel) return cluster;
  const depthOf = (key: string): number => layers.indexOf(layerOf(layers, ['clusters', index, key]));
  const isCovered = cluster.points.every((point) => energyModel.some((row) => row.frequencyMhz === point.frequencyMhz));
  return isCovered || depthOf('energyModel') >= depthOf('points') ? cluster : rest;
}

/** A built-in core keeps its name, and any other becomes a whole machine. */
function coreAt(layers: readonly Layer[], { core }: Cluster, index: number): Cluster['core'] {
  if (core === undefined || (typeof core === 'string' && builtInNames('machine').includes(core))) return core;
  const path = ['clusters', index, 'core'];
  const owner = layerOf(layers, path);
  const own =
    typeof core === 'string'
      ? withPlace(owner.placeOf(path), () => loadLayers('machine', core, owner.directory))
      : withAncestors('machine', innerLayer(owner, path, core));
  return validate('machine', own, MachineSchema, machineProblems);
}

const NEEDS = {
  core: 'framewatt run simulates each cluster, so add one such as core: cortex-a55 in a device file',
  capacity: 'a replay needs the work that each cluster does in a cycle, so add one such as capacity: 0.5',
} as const;

function requireSettableDefault(layers: readonly Layer[], device: Device): void {
  const policy = device.system?.defaultPolicy;
  if (policy === undefined) return;
  const path = ['system', 'defaultPolicy'];
  withPlace(layerOf(layers, path).placeOf(path), () => {
    requireRunnable(policy, device);
    if (deploymentOf(policy, device) !== 'setting')
      throw new InputError(`${policy} is no setting that this system has; give one such as eas+schedutil or ondemand`);
  });
}

/** A run needs each cluster's `core`, and a replay its `capacity`. */
export function resolveDevice(written: readonly Layer[], needed: keyof typeof NEEDS): Device {
  const layers = withoutStaleSources(
    withoutStaleCoolingStates(
      written.reduce<Layer[]>((below, layer) => below.concat(withCountedCpus(byIndex(layer, below), below)), []),
    ),
  );
  const device = validate('device', layers, DeviceSchema, deviceProblems);
  const lacking = device.clusters.findIndex((cluster) => cluster[needed] === undefined);
  if (lacking >= 0 && (needed === 'core' || device.clusters.length > 1))
    throw problemError('device', layers, {
      path: ['clusters', lacking],
      message: `has no ${needed}; ${NEEDS[needed]}`,
    });
  const clusters = device.clusters
    .map((cluster, index) => withoutStaleModel(layers, cluster, index))
    .map((cluster, index) =>
      cluster.core === undefined ? cluster : { ...cluster, core: coreAt(layers, cluster, index) },
    );
  const resolved = { ...device, clusters };
  requireSettableDefault(layers, resolved);
  return resolved;
}
