/** Stands between a user's part and the simulator, so that a mistake in it is named and never becomes a result. */

import { distance } from 'fastest-levenshtein';
import type { Controller, CoreControls } from '../../core/controller.js';
import { InputError } from '../../errors.js';
import type { ParameterTable, ValuesOf } from '../parameters.js';
import type { AnyPart, ClockContext, ClockPart, FrameProgress, Pace, PolicyHooks, Timer } from '../part.js';
import {
  checkedControls,
  checkedPlan,
  Refusal,
  refuse,
  requireConfiguration,
  requireController,
  requireCore,
  requireFrequency,
  requireKnown,
  requireObject,
  requireTimer,
  requireWhole,
} from './checks.js';
import { describeThrow, PartFault } from './fault.js';

const FUNCTION_HOOKS = ['beforeFrame', 'duringFrame', 'afterFrame'] as const;
/** A part may keep state beside its hooks, so only a key this near to a hook's name is taken for a slip. */
const MOST_EDITS_IN_A_SLIP = 2;

const LEAST_TIMER_STEP_S = 1e-7;

type Attempt = <Result>(hook: string, action: () => Result) => Result;

function deepFrozen<Value>(value: Value): Value {
  if (typeof value === 'object' && value !== null)
    for (const inner of Object.values(Object.freeze(value))) deepFrozen(inner);
  return value;
}

function requireHooks(hooks: PolicyHooks, context: ClockContext<unknown>): void {
  requireObject('its hooks', hooks);
  for (const hook of FUNCTION_HOOKS) {
    if (hooks[hook] !== undefined && typeof hooks[hook] !== 'function') refuse(hook, hooks[hook], 'a function');
    const slip = Object.keys(hooks).find((key) => key !== hook && distance(key, hook) <= MOST_EDITS_IN_A_SLIP);
    if (slip) throw new Refusal(`has no hook called ${slip}; did you mean ${hook}?`);
  }
  for (const hook of ['duringFrame', 'intervals', 'profile'] as const) if (hooks[hook]) requireCore(hook, context);
  if (hooks.issueLogic)
    throw new Refusal('gave issueLogic, which only built-in parts can; combine it with one of them');
  if (hooks.intervals) requireWhole('intervals.instructions', hooks.intervals.instructions, 1);
  if (hooks.profile?.frequencyHz !== undefined) requireFrequency(hooks.profile.frequencyHz, context);
  for (const configuration of hooks.profile?.configurations ?? []) requireConfiguration(configuration, context);
}

function guardedController(
  create: (core: CoreControls) => Controller,
  core: CoreControls,
  attempt: Attempt,
): Controller {
  const controller = create(checkedControls(core));
  requireController(controller);
  return {
    ...controller,
    periodCycles: controller.periodCycles,
    onPeriod: () => attempt('onPeriod', () => controller.onPeriod()),
    onAlarm: (counter) => attempt('onAlarm', () => controller.onAlarm?.(counter)),
  };
}

function guardedTimer(timer: Timer, context: ClockContext<unknown>, attempt: Attempt): Timer {
  const { atS } = timer;
  const fire = (progress: FrameProgress): Pace | undefined => {
    const pace = timer.fire(progress);
    if (pace === undefined) return undefined;
    requireObject('its pace', pace);
    for (const key of Object.keys(pace)) requireKnown('setting', key, ['frequencyHz', 'timer']);
    if (pace.frequencyHz !== undefined) requireFrequency(pace.frequencyHz, context);
    if (pace.timer !== undefined) requireTimer(pace.timer, atS + LEAST_TIMER_STEP_S);
    return { frequencyHz: pace.frequencyHz, timer: pace.timer && guardedTimer(pace.timer, context, attempt) };
  };
  return { atS, fire: (progress) => attempt('timer', () => fire(progress)) };
}

function guardedHooks(hooks: PolicyHooks, context: ClockContext<unknown>, attempt: Attempt): PolicyHooks {
  const { duringFrame, intervals, profile } = hooks;
  return {
    beforeFrame: (frame, earlier) =>
      attempt('beforeFrame', () => {
        const plan = hooks.beforeFrame?.(deepFrozen(frame), deepFrozen(earlier));
        if (plan === undefined || plan === null) return undefined;
        const checked = checkedPlan(plan, context, earlier);
        return checked.timer ? { ...checked, timer: guardedTimer(checked.timer, context, attempt) } : checked;
      }),
    duringFrame:
      duringFrame &&
      ((core) => attempt('duringFrame', () => guardedController(duringFrame.bind(hooks), core, attempt))),
    afterFrame: (frame, outcome) =>
      attempt('afterFrame', () => {
        const result: unknown = hooks.afterFrame?.(deepFrozen(frame), deepFrozen(outcome));
        if (result instanceof Promise) requireObject('its result', result);
      }),
    intervals: intervals && {
      instructions: intervals.instructions,
      afterInterval: (sample) => attempt('afterInterval', () => checkedPlan(intervals.afterInterval(sample), context)),
    },
    profile: profile && {
      configurations: profile.configurations,
      frequencyHz: profile.frequencyHz,
      isOfThePast: profile.isOfThePast,
      receive: (type, outcomes) => attempt('receive', () => profile.receive(type, deepFrozen(outcomes))),
    },
  };
}

export function guardedPart(part: ClockPart, spelling: string): AnyPart {
  const attempting =
    (Fault: new (message: string) => Error): Attempt =>
    (hook, action) => {
      try {
        return action();
      } catch (error) {
        const what = error instanceof Refusal ? error.message : `threw: ${describeThrow(error, spelling)}`;
        throw new Fault(`${hook} of ${spelling} ${what}`);
      }
    };
  return {
    name: spelling,
    controls: part.controls,
    ...(part.controls?.some((knob) => knob !== 'frequency') ? {} : { needsCore: false }),
    parameters: part.parameters,
    // Creating happens before any run, where a fault is still bad input.
    create: (context: ClockContext<ValuesOf<ParameterTable>>) =>
      attempting(InputError)('create', () => {
        const hooks = part.create(deepFrozen(context));
        requireHooks(hooks, context);
        return guardedHooks(hooks, context, attempting(PartFault));
      }),
  };
}
