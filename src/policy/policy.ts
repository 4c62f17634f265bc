import { InputError } from '../base/errors.js';
import type { ControllerFactory } from '../core/controller.js';
import type { ClusterControl, DomainControl } from '../core/partitions/controls.js';
import { isSampled } from '../machine/order.js';
import { clockOf, isSimulated, type Target } from '../machine/target.js';
import { requireMonolithic } from './hardware.js';
import { frequencyPartOf, parsePolicy } from './parse.js';
import type {
  ClockPart,
  FrameInfo,
  FramePlan,
  IntervalControl,
  IssueLogic,
  OracleHooks,
  Outcome,
  PolicyHooks,
  ProfileRequest,
} from './part.js';
import type { UserParts } from './user/load.js';

const HARDWARE_HOOKS = ['duringFrame', 'issueLogic', 'clusterControl', 'domainControls'] as const;
const NO_PLAN: FramePlan = Object.freeze({});

/** Asks each part in turn for a frame's plan, and tells each what came of it. */
export class FramePlanner {
  constructor(protected readonly hooks: PolicyHooks<Outcome>[] = []) {}

  /** `foreseen` is what the policy's oracle has chosen, if it has one. */
  plan(frame: FrameInfo, foreseen: FramePlan = NO_PLAN): FramePlan {
    let plan = foreseen;
    for (const hooks of this.hooks) {
      const own = hooks.beforeFrame?.(frame, plan);
      if (own) plan = plan === NO_PLAN ? own : { ...plan, ...own };
    }
    return plan;
  }

  learn(frame: FrameInfo, outcome: Outcome): void {
    for (const hooks of this.hooks) hooks.afterFrame?.(frame, outcome);
  }
}

/** A policy's parts, working together on one core for one run. */
export class Policy extends FramePlanner {
  readonly controllers: readonly ControllerFactory[];
  readonly profileRequests: readonly ProfileRequest[];
  readonly issueLogic: IssueLogic | undefined;
  readonly clusterControl: ClusterControl | undefined;
  readonly domainControls: readonly DomainControl[];
  readonly intervals: IntervalControl | undefined;
  /** Equal for two policies that add the same hardware. A user's part may keep state anywhere, so its policy has none. */
  readonly hardwareKey: string | undefined;
  /** The hooks that see the future, which come from an oracle part alone. */
  readonly oracle: Pick<OracleHooks, 'foresee' | 'profileOffline'> = {};

  constructor(text: string, machine: Target, userParts?: UserParts) {
    super();
    const chosen = parsePolicy(text, userParts);
    const clock = clockOf(machine);
    const frequencyPart = frequencyPartOf(chosen);
    for (const { part, spelling, parameters } of chosen) {
      if (!isSimulated(machine) && !('needsCore' in part)) {
        throw new InputError(
          `${spelling} needs the simulated core, which a replay does not have; leave it out, or use framewatt run`,
        );
      }
      if (isSimulated(machine) && isSampled(machine) && !('needsCore' in part)) {
        throw new InputError(
          `${spelling} adapts the core, and a sampled run knows each frame only on the core as it was built; leave it out, or use --fidelity exact`,
        );
      }
      // Every other part has just been found to be on a simulated machine, which is all that its context adds.
      const hooks = (part as ClockPart).create({ machine, clock, parameters, frequencyPart });
      if (isSimulated(machine) && (hooks.duringFrame || hooks.issueLogic)) requireMonolithic(machine);
      this.hooks.push(hooks);
      if ('seeks' in part) this.oracle = hooks as OracleHooks;
    }
    const hardware = chosen.filter((_, at) => HARDWARE_HOOKS.some((name) => this.hooks[at][name]));
    this.hardwareKey = userParts?.size
      ? undefined
      : JSON.stringify(hardware.map(({ part, parameters }) => [part.name, parameters]));
    this.controllers = this.hooks.flatMap(({ duringFrame }) => duringFrame ?? []);
    this.intervals = this.hooks.find(({ intervals }) => intervals)?.intervals;
    this.issueLogic = this.hooks.find(({ issueLogic }) => issueLogic)?.issueLogic;
    this.clusterControl = this.hooks.find(({ clusterControl }) => clusterControl)?.clusterControl;
    this.domainControls = this.hooks.flatMap(({ domainControls }) => domainControls ?? []);
    this.profileRequests = this.hooks.flatMap(({ profile }) => profile ?? []);
  }
}
