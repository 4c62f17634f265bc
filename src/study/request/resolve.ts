import { InputError, withPlace } from '../../base/errors.js';
import { flagLayer, innerLayer, type Layer, layerOf, mergeLayers, problemError } from '../../base/settings/layer.js';
import type { Path } from '../../base/settings/problem.js';
import { unknownName } from '../../base/settings/suggest.js';
import { validate } from '../../base/settings/validate.js';
import { DeadlineSchema, deadlineProblems, looksLikeDuration } from '../../engine/deadline.js';
import { machineProblems } from '../../machine/consistency.js';
import { type Machine, MachineSchema } from '../../machine/schema.js';
import { Policy } from '../../policy/policy.js';
import { partFilesIn } from '../../policy/syntax.js';
import { requirePartFile } from '../../policy/user/source.js';
import { fixedDeadlinesAt } from '../../results/config/fixed-deadlines.js';
import { type Reference, type Study, type StudyFile, StudyFileSchema } from '../../results/config/study.js';
import { type Sweep, sweepPoint, valueText } from '../../results/config/sweeps.js';
import type { LateRule } from '../../workload/timing.js';
import type { Workload } from '../../workload/workload.js';
import { type Kind, loadLayers, pathFrom, withAncestors } from './catalog.js';
import { ownPoliciesOf, STUDY_DEFAULTS } from './defaults.js';
import { requireFewEnoughFrames, requireFewEnoughRuns } from './limits.js';
import { type Override, overrideLayer, parseOverride } from './overrides.js';
import { fileAt, resolveWorkload } from './workload.js';

/** What `framewatt run` takes. Each field replaces the study's own. */
export interface StudyRequest {
  /** A built-in name or a path. With neither this nor `workloads`, the study is `quick`. */
  readonly study?: string;
  readonly workloads?: readonly Reference[];
  readonly policies?: readonly string[];
  readonly machine?: Reference;
  readonly deadline?: Reference;
  /** These three are the deadline's `late`, `bufferFrames` and `period`. */
  readonly late?: LateRule;
  readonly buffer?: number;
  readonly period?: string;
  readonly input?: string;
  readonly frames?: number;
  /** So many frames are run before the counted ones. */
  readonly warmupFrames?: number;
  /** The instructions in each frame of a ChampSim trace. */
  readonly frameInstructions?: number;
  /** Overrides of the form `PATH=VALUE`, which are applied last. */
  readonly set?: readonly string[];
}

const FLAGS = {
  workloads: '--workload',
  policies: '--policy',
  machine: '--machine',
  deadline: '--deadline',
  input: '--input',
  frames: '--frames',
  warmupFrames: '--warmup-frames',
} as const;

const DEADLINE_FLAGS = { late: 'late', buffer: 'bufferFrames', period: 'period' } as const;

function overridesIn(request: StudyRequest): Override[] {
  const flags = (Object.keys(DEADLINE_FLAGS) as (keyof typeof DEADLINE_FLAGS)[]).filter(
    (key) => request[key] !== undefined,
  );
  return [
    ...flags.map((key) => ({ flag: `--${key}`, path: ['deadline', DEADLINE_FLAGS[key]], value: request[key] })),
    ...(request.set ?? []).map(parseOverride),
  ];
}

/** Whether an override sets a key of the study file, rather than reaching into what that key refers to. */
function isStudyLevel({ path }: Override): boolean {
  return path.length === 1 || !['machine', 'deadline', 'workload', 'workloads'].includes(path[0]);
}

class StudyResolver {
  private readonly overrides: Override[];
  private readonly layers: Layer[];
  private readonly file: StudyFile;
  private readonly frameInstructions: number | undefined;

  /** `base` stands in for a study file. */
  constructor(request: StudyRequest, base?: Layer) {
    this.overrides = overridesIn(request);
    this.frameInstructions = request.frameInstructions;
    const hasWorkloads = request.workloads || base || this.overrides.some(({ path }) => path.join() === 'workloads');
    const { study = hasWorkloads ? undefined : 'quick' } = request;
    const flags = (Object.keys(FLAGS) as (keyof typeof FLAGS)[]).filter((key) => request[key] !== undefined);
    this.layers = [
      flagLayer('the defaults', STUDY_DEFAULTS),
      ...(study === undefined ? [] : loadLayers('study', study)),
      ...(base ? [base] : []),
      ...flags.map((key) => flagLayer(FLAGS[key], { [key]: request[key] })),
      ...this.overrides.filter(isStudyLevel).map((one) => overrideLayer(one, 0)),
    ];
    this.file = validate('study', this.layers, StudyFileSchema);
  }

  resolve(partFiles: Study['partFiles'] = this.partFiles()): Study {
    const { name, input, seed, sweeps, published, thresholds } = this.file;
    const machine = validate('machine', this.description('machine'), MachineSchema, machineProblems);
    const study = {
      name,
      workloads: this.workloads(),
      policies: this.policies(machine),
      machine,
      deadline: validate('deadline', this.description('deadline'), DeadlineSchema, deadlineProblems),
      fixedDeadlines: this.fixedDeadlines(),
      input: input && fileAt(this.layers, ['input'], input),
      seed,
      sweeps,
      published,
      thresholds,
      partFiles,
    };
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

  private description(kind: 'machine' | 'deadline'): Layer[] {
    return [...this.layersAt(kind, [kind], this.file[kind]), ...this.overridesOf(kind)];
  }

  private overridesOf(root: string): Layer[] {
    return this.overrides
      .filter(({ path }) => path[0] === root && path.length > 1)
      .map((override) => overrideLayer(override, 1));
  }

  private layersAt(kind: Kind, path: Path, reference: Reference): Layer[] {
    const owner = layerOf(this.layers, path);
    if (typeof reference !== 'string') return withAncestors(kind, innerLayer(owner, path, reference));
    if (kind === 'deadline' && looksLikeDuration(reference)) {
      return [flagLayer(owner.placeOf(path), { name: reference, basis: reference, factor: 1 })];
    }
    return withPlace(owner.placeOf(path), () => loadLayers(kind, reference, owner.directory));
  }

  private workloads(): Workload[] {
    const { workloads } = this.file;
    const counts = (['frames', 'warmupFrames'] as const).filter((key) => this.file[key] !== undefined);
    const shared = [...counts.map((key) => flagLayer(key, { [key]: this.file[key] })), ...this.overridesOf('workload')];
    const stacks = workloads.map((reference, index) => [
      ...this.layersAt('workload', ['workloads', index], reference),
      ...shared,
    ]);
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
    const { frameInstructions } = this;
    if (frameInstructions === undefined) return;
    const traces = stacks.filter((layers) => (mergeLayers(layers) as Partial<Workload>).kind === 'champsim');
    if (traces.length === 0)
      throw new InputError('--frame-instructions is for ChampSim traces; give one, or leave the flag out');
    for (const layers of traces) layers.push(flagLayer('--frame-instructions', { frameInstructions }));
  }

  private policies(machine: Machine): string[] {
    const isDefault = layerOf(this.layers, ['policies']) === this.layers[0];
    const policies = (isDefault && ownPoliciesOf(machine)) || this.file.policies;
    for (const [index, policy] of policies.entries()) {
      const path = ['policies', index];
      withPlace(`${layerOf(this.layers, path).placeOf(path)}: in "${policy}"`, () => new Policy(policy, machine));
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
