import { Annotator } from '../../dist/core/annotator.js';
import { Pipeline } from '../../dist/core/pipeline.js';
import { resolveStudy } from '../../dist/index.js';
import { Clock } from '../../dist/machine/clock.js';
import { pooled } from '../../dist/machine/partitions.js';
import { allResources } from '../../dist/machine/resources.js';
import { Policy } from '../../dist/policy/policy.js';
import { ReferenceCore } from '../reference/core.js';
import { ReferenceInOrderCore } from '../reference/in-order.js';
import { packOps } from './ops.js';

/** `r10k` with some settings changed. */
export function machineWith(settings = {}) {
  return resolveStudy({ workloads: ['gsm-enc'], machine: { extends: 'r10k', ...settings } }).machine;
}

export const r10k = machineWith();
export const p6 = machineWith({ extends: 'p6' });

/** What a partitioned machine's parts come to, behind one issue queue that is never short. */
export const monolithOf = (machine) => ({
  ...pooled(machine),
  issueQueue: { entries: machine.window.entries, width: 64 },
});

export const resources = (windowEntries, alus, fpus) => ({ windowEntries, alus, fpus });

function runInTurn(frames, { machine = r10k, policy = 'base', ...rest }, runFrame) {
  const parts = new Policy(policy, machine);
  const { levels, runsAhead } = parts.plan({ index: 0, type: 'frame', deadlineS: 1 });
  const frequencyHz = new Clock(machine.clock).maxHz;
  const setup = {
    configuration: allResources(machine),
    frequencyHz,
    controllers: parts.controllers,
    levels,
    runsAhead,
    ...rest,
  };
  return frames.map((ops) => {
    const timing = runFrame(ops, setup);
    setup.carriedOver = timing.leftOn;
    return timing;
  });
}

export const schemeOf = (policy = 'base', machine = r10k) => new Policy(policy, machine).issueLogic?.scheme;

/** Each frame's timing on the core. */
export function runCore(frames, options = {}) {
  const { machine = r10k, policy = 'base', scheme = schemeOf(policy, machine) } = options;
  const { clusterControl, domainControls } = options.controls ?? new Policy(policy, machine);
  const annotator = new Annotator(machine);
  const pipeline = new Pipeline(machine, { scheme, clusterControl, domainControls });
  return runInTurn(frames, options, (ops, setup) => {
    const words = annotator.annotate(packOps(ops));
    pipeline.startFrame(setup);
    pipeline.run(words);
    return pipeline.finishFrame();
  });
}

export function runReference(frames, options = {}) {
  const { machine = r10k } = options;
  const core = new (machine.core.order === 'in-order' ? ReferenceInOrderCore : ReferenceCore)(machine);
  return runInTurn(frames, options, (ops, setup) => core.runFrame(ops, setup));
}

export const totalCycles = (timings) => timings.reduce((sum, { cycles }) => sum + cycles, 0);

/** The core's cycles over the reference model's, less one. */
export function disagreement(frames, options) {
  return totalCycles(runCore(frames, options)) / totalCycles(runReference(frames, options)) - 1;
}

export function counted({ activity }, event) {
  return activity.reduce((sum, part) => sum + part[event], 0);
}

export function meanPowered({ activity, cycles }, resource) {
  return activity.reduce((sum, part) => sum + part.powered[resource] * part.cycles, 0) / cycles;
}
