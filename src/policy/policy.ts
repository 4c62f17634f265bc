import type { ControllerFactory } from '../core/controller.js';
import { Clock } from '../machine/clock.js';
import type { Machine } from '../machine/schema.js';
import { parsePolicy } from './parse.js';
import type {
  FrameInfo,
  FrameOutcome,
  FramePlan,
  IntervalControl,
  OracleHooks,
  PolicyHooks,
  ProfileRequest,
} from './part.js';
import type { UserParts } from './user/load.js';

/** A policy's parts, working together for one run. */
export class Policy {
  readonly controllers: readonly ControllerFactory[];
  readonly profileRequests: readonly ProfileRequest[];
  readonly intervals: IntervalControl | undefined;
  /** The hooks that see the future, which come from an oracle part alone. */
  readonly oracle: Pick<OracleHooks, 'foresee' | 'survey'> = {};
  private readonly hooks: PolicyHooks[] = [];

  constructor(text: string, machine: Machine, userParts?: UserParts) {
    const chosen = parsePolicy(text, userParts);
    const clock = new Clock(machine.clock);
    const scalesFrequency = chosen.some(({ part }) => part.controls?.includes('frequency'));
    for (const { part, parameters } of chosen) {
      const context = { machine, clock, parameters, scalesFrequency };
      const hooks = part.create(context);
      this.hooks.push(hooks);
      if ('seeks' in part) this.oracle = hooks as OracleHooks;
    }
    this.controllers = this.hooks.flatMap(({ duringFrame }) => duringFrame ?? []);
    this.intervals = this.hooks.find(({ intervals }) => intervals)?.intervals;
    this.profileRequests = this.hooks.flatMap(({ profile }) => profile ?? []);
  }

  /** `foreseen` is what the policy's oracle has chosen, if it has one. */
  plan(frame: FrameInfo, foreseen: FramePlan = {}): FramePlan {
    let plan = foreseen;
    for (const hooks of this.hooks) plan = { ...plan, ...hooks.beforeFrame?.(frame, plan) };
    return plan;
  }

  learn(frame: FrameInfo, outcome: FrameOutcome): void {
    for (const hooks of this.hooks) hooks.afterFrame?.(frame, outcome);
  }
}
