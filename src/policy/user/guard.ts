/** Stands between a user's part and the simulator, so that a mistake in it is named and never becomes a result. */

import { distance } from 'fastest-levenshtein';
import { InputError } from '../../base/errors.js';
import type { Controller, CoreControls } from '../../core/controller.js';
import { describeThrow } from '../../guest/user-code/faults.js';
import type { ParameterTable, ValuesOf } from '../parameters.js';
import type {
  AnyPart,
  ClockContext,
  ClockPart,
  FrameProgress,
  FrequencyRequest,
  Knob,
  PolicyHooks,
  Timer,
} from '../part.js';
import type { CallMarker, UserCall } from './call-marker.js';
import {
  checkedControls,
  checkedPlan,
  looksLikePlan,
  Refusal,
  refuse,
  requireCluster,
  requireConfiguration,
  requireController,
  requireCore,
  requireFinished,
  requireFrequency,
  requireFunction,
  requireKnown,
  requireObject,
  requireTimer,
  requireWhole,
} from './checks.js';
import { PartFault } from './fault.js';

const FUNCTION_HOOKS = ['beforeFrame', 'duringFrame', 'afterFrame'] as const;
/** A part may keep state beside its hooks, so only a key this near to a hook's name is taken for a slip. */
const MOST_EDITS_IN_A_SLIP = 2;

/** A part that controls only these needs no core. */
const CLOCK_KNOBS: readonly Knob[] = ['frequency', 'placement'];

const LEAST_TIMER_STEP_S = 1e-7;

/** A timer that changes the clock this often with no work done between has the frame halted for good. */
const MOST_FRUITLESS_SWITCHES = 10_000;

/** Users' parts are promised a configuration in every outcome, and an empty one where there is no core. */
const EMPTY_CONFIGURATION = { configuration: { windowEntries: 0, alus: 0, fpus: 0 } };

const BUILT_IN_HOOKS = ['issueLogic', 'clusterControl', 'domainControls'] as const;
const ORACLE_HOOKS = ['foresee', 'profileOffline', 'survey'] as const;
/** These hooks are called only from inside what another hook gives. Each maps to that outer hook. */
const INNER_HOOKS = {
  onPeriod: 'duringFrame',
  onAlarm: 'duringFrame',
  afterInterval: 'intervals',
  receive: 'profile',
} as const;

/** What a hook whose result is not used must do in place of returning a plan. */
const WITHOUT_RESULT = {
  onPeriod: 'call core.resize to change a size, or return a timer from beforeFrame to change the clock',
  onAlarm: 'call core.resize to change a size',
  afterFrame: 'keep the plan, and return it from beforeFrame',
  receive: 'keep the plan, and return it from beforeFrame',
} as const;

type Attempt = <Result>(hook: UserCall, action: () => Result) => Result;

function deepFrozen<Value>(value: Value): Value {
  if (typeof value === 'object' && value !== null)
    for (const inner of Object.values(Object.freeze(value))) deepFrozen(inner);
  return value;
}

/** Refuses hooks that would never be called, since the part would otherwise seem to work. */
function refuseIdleHooks(hooks: PolicyHooks): void {
  const isFunction = (key: string): boolean => typeof Reflect.get(hooks, key) === 'function';
  const builtIn = BUILT_IN_HOOKS.find((hook) => hooks[hook]);
  if (builtIn) throw new Refusal(`gave ${builtIn}, which only built-in parts can; combine it with one of them`);
  const foreseeing = ORACLE_HOOKS.find(isFunction);
  if (foreseeing) throw new Refusal(`gave ${foreseeing}, but only built-in oracles see the future; remove it`);
  for (const [inner, outer] of Object.entries(INNER_HOOKS))
    if (isFunction(inner) && !hooks[outer]) throw new Refusal(`gave ${inner}, which belongs inside ${outer}; move it`);
}

function requireHooks(hooks: PolicyHooks, context: ClockContext<unknown>): void {
  requireObject('its hooks', hooks);
  for (const hook of FUNCTION_HOOKS) {
    if (hooks[hook] !== undefined && typeof hooks[hook] !== 'function') refuse(hook, hooks[hook], 'a function');
    const slip = Object.keys(hooks).find((key) => key !== hook && distance(key, hook) <= MOST_EDITS_IN_A_SLIP);
    if (slip) throw new Refusal(`has no hook called ${slip}; did you mean ${hook}?`);
  }
  for (const hook of ['duringFrame', 'intervals', 'profile'] as const) if (hooks[hook]) requireCore(hook, context);
  refuseIdleHooks(hooks);
  if (hooks.intervals) {
    requireWhole('intervals.instructions', hooks.intervals.instructions, 1);
    requireFunction('intervals.afterInterval', hooks.intervals.afterInterval);
  }
  if (hooks.profile) requireFunction('profile.receive', hooks.profile.receive);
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

function guardedTimer(
  timer: Timer,
  context: ClockContext<unknown>,
  attempt: Attempt,
  stall = { cycles: 0, switches: 0 },
): Timer {
  const { atS } = timer;
  const fire = (progress: FrameProgress): FrequencyRequest | undefined => {
    const request = timer.fire(progress);
    if (request === undefined) return undefined;
    requireObject('its request', request);
    for (const key of Object.keys(request)) requireKnown('setting', key, ['frequencyHz', 'cluster', 'timer']);
    if (request.cluster !== undefined) requireCluster(request.cluster, context);
    if (request.frequencyHz !== undefined) requireFrequency(request.frequencyHz, context);
    if (request.timer !== undefined) requireTimer(request.timer, atS + LEAST_TIMER_STEP_S);
    const isMove = (request.cluster ?? progress.cluster) !== progress.cluster;
    const isSwitch =
      isMove || context.clock.atLeast(request.frequencyHz ?? progress.frequencyHz) !== progress.frequencyHz;
    const { cycles } = progress;
    const switches = cycles === stall.cycles ? stall.switches + Number(isSwitch) : 0;
    if (switches > MOST_FRUITLESS_SWITCHES)
      throw new Refusal('keeps changing the frequency with no work done between; leave more than the switch latency');
    const next = request.timer && guardedTimer(request.timer, context, attempt, { cycles, switches });
    return { frequencyHz: request.frequencyHz, cluster: request.cluster, timer: next };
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
      attempt('afterFrame', () =>
        hooks.afterFrame?.(deepFrozen(frame), deepFrozen({ ...EMPTY_CONFIGURATION, ...outcome })),
      ),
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

/** A mistake that changes no result, such as a plan that nothing reads, is added to `warnings`. */
export function guardedPart(part: ClockPart, spelling: string, marker: CallMarker, warnings: Set<string>): AnyPart {
  const checkUnused = (hook: keyof typeof WITHOUT_RESULT, result: unknown): void => {
    requireFinished(result);
    if (looksLikePlan(result))
      warnings.add(`${hook} of ${spelling} returned a plan, which is ignored; ${WITHOUT_RESULT[hook]}.`);
  };
  const attempting =
    (Fault: new (message: string) => Error): Attempt =>
    (hook, action) => {
      marker.enter(hook);
      try {
        const result = action();
        if (result !== undefined && hook in WITHOUT_RESULT) checkUnused(hook as keyof typeof WITHOUT_RESULT, result);
        return result;
      } catch (error) {
        const what = error instanceof Refusal ? error.message : `threw: ${describeThrow(error, spelling)}`;
        throw new Fault(`${hook} of ${spelling} ${what}`);
      } finally {
        marker.leave();
      }
    };
  return {
    name: spelling,
    controls: part.controls,
    ...(part.controls?.some((knob) => !CLOCK_KNOBS.includes(knob)) ? {} : { needsCore: false, spansClusters: true }),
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
