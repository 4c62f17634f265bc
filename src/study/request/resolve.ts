import { InputError, withPlace } from '../../base/errors.js';
import { flagLayer, innerLayer, type Layer, layerOf, mergeLayers, problemError } from '../../base/settings/layer.js';
import type { Path } from '../../base/settings/problem.js';
import { unknownName } from '../../base/settings/suggest.js';
import { validate } from '../../base/settings/validate.js';
import {
  type Deadline,
  DeadlineSchema,
  deadlineProblems,
  looksLikeDuration,
  referencePolicy,
} from '../../engine/deadline.js';
import { machineProblems } from '../../machine/consistency.js';
import { coreOf, fastestCluster } from '../../machine/devices/device.js';
import type { Device } from '../../machine/devices/schema.js';
import { asSampled } from '../../machine/order.js';
import { type Machine, MachineSchema } from '../../machine/schema.js';
import { tableOptionsOf } from '../../machine/tables/table-flags.js';
import { isDevice } from '../../machine/target.js';
import { requireRunnable } from '../../policy/device/device-policy.js';
import { partFilesIn } from '../../policy/syntax.js';
import { needsCore } from '../../policy/traits.js';
import { requirePartFile } from '../../policy/user/source.js';
import { fixedDeadlinesAt } from '../../results/config/fixed-deadlines.js';
import { type Reference, type Study, type StudyFile, StudyFileSchema } from '../../results/config/study.js';
import { type Sweep, sweepPoint, valueText } from '../../results/config/sweeps.js';
import type { Workload } from '../../workload/workload.js';
import { type Kind, loadLayers, pathFrom, withAncestors } from './catalog.js';
import { DEVICE_DEADLINE, devicePoliciesOf, ownPoliciesOf, STUDY_DEFAULTS } from './defaults.js';
import { resolveDevice } from './device.js';
import { requireFewEnoughFrames, requireFewEnoughRuns } from './limits.js';
import { type Override, overrideLayer } from './overrides.js';
import { flagLayersOf, isStudyLevel, overridesIn, type StudyRequest, traceLayersOf } from './study-request.js';
import { deviceWarnings, refuseStrayTableFlags } from './table-device.js';
import { requireInputsForTracks, withTrack } from './track.js';
import { fileAt, resolveWorkload } from './workload.js';

export type { StudyRequest };

class StudyResolver {
  private readonly overrides: Override[];
  private readonly layers: Layer[];
  private readonly file: StudyFile;
  private readonly traceLayers: Layer[];

  /** `base` stands in for a study file. */
  constructor(
    private readonly request: StudyRequest,
    base?: Layer,
  ) {
    if (request.machine !== undefined && request.device !== undefined)
      throw new InputError('--machine and --device both say what to run on; keep one');
    this.overrides = overridesIn(request);
    this.traceLayers = traceLayersOf(request);
    const hasWorkloads = request.workloads || base || this.overrides.some(({ path }) => path.join() === 'workloads');
    const { study = hasWorkloads ? undefined : 'quick' } = request;
    this.layers = [
      flagLayer('the defaults', STUDY_DEFAULTS),
      ...(study === undefined ? [] : loadLayers('study', study)),
      ...(base ? [base] : []),
      ...flagLayersOf(request),
      ...this.overrides.filter(isStudyLevel).map((one) => overrideLayer(one, 0)),
    ];
    this.file = validate('study', this.layers, StudyFileSchema);
  }

  resolve(partFiles: Study['partFiles'] = this.partFiles()): Study {
    const { name, input, seed, concurrent, durationS, fidelity, maxMissRate, sweeps, published, thresholds } =
      this.file;
    const device = this.device();
    const machine = device
      ? (coreOf(fastestCluster(device)) as Machine)
      : validate('machine', this.machineLayers(), MachineSchema, machineProblems);
    const study = {
      name,
      workloads: this.workloads(),
      policies: this.policies(device ?? (fidelity === 'sampled' ? asSampled(machine) : machine)),
      machine,
      device,
      concurrent,
      durationS,
      fidelity,
      deadline: this.deadline(device),
      fixedDeadlines: this.fixedDeadlines(),
      maxMissRate,
      input: input && fileAt(this.layers, ['input'], input),
      seed,
      sweeps,
      published,
      thresholds,
      partFiles,
    };
    requireInputsForTracks(study);
    if (!device) this.refuseDeviceSettings(study);
    if (fidelity === 'sampled') requireBlocks(study);
    this.requireThresholdsApply(study);
    requireFewEnoughRuns(study);
    const points = (sweeps ?? []).flatMap((sweep, index) =>
      withPlace(layerOf(this.layers, ['sweeps']).placeOf(['sweeps', index]), () => pointsOf(study, sweep)),
    );
    requireFewEnoughFrames([study, ...points]);
    this.refuseRepeats(
      'sweeps',
      (sweeps ?? []).map((sweep) => sweep.name),
      'rename one',
    );
    return study;
  }

  /** A setting from a later layer, such as a flag, has a higher rank. */
  private rankOf(path: Path): number {
    return this.layers.indexOf(layerOf(this.layers, path));
  }

  private isDefault(key: keyof StudyFile): boolean {
    return this.rankOf([key]) === 0;
  }

  /** Of a machine and a device, the one that is given later is meant. */
  private device(): Device | undefined {
    const { device } = this.file;
    const isMeant = device !== undefined && this.rankOf(['device']) >= this.rankOf(['machine']);
    const [stray] = this.overridesOf(isMeant ? 'machine' : 'device');
    if (stray) {
      const advice = isMeant
        ? 'this runs on a device, so write device.clusters.NAME.core'
        : 'this runs on a machine, so give --device too';
      throw new InputError(`${stray.placeOf([])}: ${advice}`);
    }
    const layers = isMeant ? [...this.layersAt('device', ['device'], device), ...this.overridesOf('device')] : [];
    refuseStrayTableFlags(layers, this.request);
    if (!isMeant) return undefined;
    const resolved = resolveDevice(layers, 'core');
    for (const warning of deviceWarnings(layers, resolved)) this.request.onWarning?.(warning);
    return resolved;
  }

  deadline(device: Device | undefined): Deadline {
    const reference = device && this.isDefault('deadline') ? DEVICE_DEADLINE : this.file.deadline;
    const layers = [...this.layersAt('deadline', ['deadline'], reference), ...this.overridesOf('deadline')];
    const deadline = validate('deadline', layers, DeadlineSchema, deadlineProblems);
    const policy = referencePolicy(deadline);
    const fixed = device ? 'a device' : this.file.fidelity === 'sampled' && 'a sampled run';
    if (fixed && policy !== undefined && needsCore(policy))
      throw new InputError(
        `the deadline ${deadline.name} needs a core that adapts, which ${fixed} does not have; give a duration`,
      );
    return deadline;
  }

  private refuseDeviceSettings({ workloads }: Study): void {
    const message = 'is for a device; give one, as in --device pixel6, or leave it out';
    for (const key of ['concurrent', 'durationS'] as const)
      if (this.file[key]) throw problemError('study', [layerOf(this.layers, [key])], { path: [key], message });
    const scaled = workloads.find(({ workScale = 1 }) => workScale !== 1);
    if (scaled) throw new InputError(`the workScale of ${scaled.name} ${message}`);
  }

  /** A deadline that is given later, as by `--deadline`, holds for every workload. */
  private fixedDeadlines(): Study['fixedDeadlines'] {
    const { fixedDeadlines } = this.file;
    return fixedDeadlines && this.rankOf(['fixedDeadlines']) >= this.rankOf(['deadline']) ? fixedDeadlines : undefined;
  }

  /** Flags may narrow a study to fewer workloads than its thresholds name. */
  private requireThresholdsApply({ workloads, thresholds }: Study): void {
    const names = workloads.map(({ name }) => name);
    for (const name of Object.keys(thresholds?.workloads ?? {})) {
      const path = ['thresholds', 'workloads', name];
      if (!names.includes(name) && this.rankOf(path) >= this.rankOf(['workloads']))
        throw problemError('study', this.layers, {
          path,
          message: `is not valid: ${unknownName('workload', name, names)}`,
        });
    }
  }

  private machineLayers(): Layer[] {
    return [...this.layersAt('machine', ['machine'], this.file.machine), ...this.overridesOf('machine')];
  }

  private overridesOf(root: string): Layer[] {
    return this.overrides
      .filter(({ path }) => path[0] === root && path.length > 1)
      .map((override) => overrideLayer(override, 1));
  }

  private layersAt(kind: Kind, path: Path, reference: Reference): Layer[] {
    const owner = layerOf(this.layers, path);
    const tableOptions = tableOptionsOf(this.request);
    if (typeof reference !== 'string') return withAncestors(kind, innerLayer(owner, path, reference), tableOptions);
    if (kind === 'deadline' && looksLikeDuration(reference)) {
      return [flagLayer(owner.placeOf(path), { name: reference, basis: reference, factor: 1 })];
    }
    return withPlace(owner.placeOf(path), () => loadLayers(kind, reference, owner.directory, tableOptions));
  }

  private workloads(): Workload[] {
    const { workloads } = this.file;
    const counts = (['frames', 'warmupFrames'] as const).filter((key) => this.file[key] !== undefined);
    const shared = [...counts.map((key) => flagLayer(key, { [key]: this.file[key] })), ...this.overridesOf('workload')];
    const owns = workloads.map((reference, index) => this.layersAt('workload', ['workloads', index], reference));
    const stacks = withTrack(owns, this.layers, this.file.track).map((layers) => [...layers, ...shared]);
    this.cutTraces(stacks);
    const names = stacks.map((layers) => String((mergeLayers(layers) as Partial<Workload>).name));
    for (const override of this.overrides.filter(({ path }) => path[0] === 'workloads' && path.length > 1)) {
      const layer = overrideLayer(override, 2);
      const [, which] = override.path;
      const stack = stacks.find((_, index) => names[index] === which || String(index) === which);
      if (!stack) throw new InputError(`${override.flag}: ${unknownName('workload', which, names)}`);
      stack.push(layer);
    }
    const resolved = stacks.map(resolveWorkload);
    this.refuseRepeats(
      'workloads',
      resolved.map(({ name }) => name),
      'remove one, or give each its own "name"',
    );
    return resolved;
  }

  private cutTraces(stacks: readonly Layer[][]): void {
    const { traceLayers } = this;
    if (traceLayers.length === 0) return;
    const traces = stacks.filter((layers) => (mergeLayers(layers) as Partial<Workload>).kind === 'champsim');
    if (traces.length === 0)
      throw new InputError(`${traceLayers[0].placeOf([])} is for ChampSim traces; give one, or leave the flag out`);
    for (const layers of traces) layers.push(...traceLayers);
  }

  private policies(target: Machine | Device): string[] {
    const usual = isDevice(target) ? devicePoliciesOf(target) : ownPoliciesOf(target);
    const policies = (this.isDefault('policies') && usual) || this.file.policies;
    for (const [index, policy] of policies.entries()) {
      const path = ['policies', index];
      withPlace(`${layerOf(this.layers, path).placeOf(path)}: in "${policy}"`, () => requireRunnable(policy, target));
    }
    this.refuseRepeats('policies', policies, 'remove one');
    return policies;
  }

  private partFiles(): Study['partFiles'] {
    const { policies, sweeps = [] } = this.file;
    const lists: [Path, string[]][] = [
      [['policies'], policies],
      ...sweeps.map((sweep, index): [Path, string[]] => [['sweeps', index, 'policies'], sweep.policies ?? []]),
    ];
    const files = lists.flatMap(([path, list]) =>
      list.flatMap(partFilesIn).map((spelling) => {
        const owner = layerOf(this.layers, path);
        const file = pathFrom(owner.directory, spelling);
        withPlace(owner.placeOf(path), () => requirePartFile(file));
        return [spelling, file];
      }),
    );
    return files.length > 0 ? Object.fromEntries(files) : undefined;
  }

  private refuseRepeats(key: string, names: readonly string[], fix: string): void {
    const seen = new Set<string>();
    const repeated = names.find((name) => seen.size === seen.add(name).size);
    if (repeated === undefined) return;
    throw problemError('study', [layerOf(this.layers, [key])], {
      path: [key],
      message: `has "${repeated}" twice; ${fix}`,
    });
  }
}

function requireBlocks({ workloads }: Study): void {
  const trace = workloads.find(({ kind }) => kind === 'champsim');
  if (trace)
    throw new InputError(
      `${trace.name} is a trace, which has no blocks to count; use --fidelity exact, with --start and --frames`,
    );
}

function pointsOf(whole: Study, sweep: Sweep): Study[] {
  const {
    sweeps: _sweeps,
    published: _published,
    thresholds: _thresholds,
    fixedDeadlines: _fixed,
    partFiles = {},
    ...study
  } = whole;
  const base = flagLayer('the study', JSON.parse(JSON.stringify(study)));
  return sweep.values.map((value) => ({
    ...withPlace(`sweep "${sweep.name}" at ${value}`, () =>
      new StudyResolver(sweepPoint(sweep, value, study.policies), base).resolve(partFiles),
    ),
    fixedDeadlines: fixedDeadlinesAt(whole, sweep.name, valueText(value)),
  }));
}

/** Each point of each sweep, as a study of its own. */
export function sweepStudies(study: Study): Study[] {
  return (study.sweeps ?? []).flatMap((sweep) => pointsOf(study, sweep));
}

/** Reads and checks everything that a study refers to. Throws `InputError` at the first fault. */
export function resolveStudy(request: StudyRequest = {}): Study {
  return new StudyResolver(request).resolve();
}

/** The deadline alone, as a replay needs it. A study must name a workload, and this one is never resolved. */
export function resolveDeadline(request: Pick<StudyRequest, 'deadline' | 'late' | 'buffer' | 'period'>): Deadline {
  return new StudyResolver(request, flagLayer('the defaults', { workloads: [{}] })).deadline(undefined);
}
