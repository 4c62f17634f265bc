/**
 * The schedule with the fewest misses and then the least energy, by dynamic programming over the frames. A state is
 * the setting that a frame ends at, the idle state after it, and how long the next frame waits. Waits are continuous,
 * so they are grouped in buckets, and with a buffer the result is close to the optimum rather than exact.
 */

import { leastBy } from '../../base/least-by.js';
import { timeAt } from '../../workload/demands.js';
import { areFramesIndependent, dueS, isLate, paceS, periodAt } from '../../workload/timing.js';
import type { IdleState } from '../device/system.js';
import { type CostModel, framesOf, type Setting } from './cost-model.js';
import { hullsOf, type SettingCost } from './mixtures.js';
import { Step, Survivors } from './steps.js';

const NEVER = Number.POSITIVE_INFINITY;
/** A mixture aims this share of the deadline early, so that rounding cannot make it late. */
const ROUNDING_SHARE = 1e-9;
/** Each part of a mixture lasts longer than this share of the deadline. */
const LEAST_PART_SHARE = 1e-10;
/** A device's task does not sleep for less than this. */
const LEAST_SLEEP_S = 1e-9;
/** Warm-up frames are in no result, so their energy only breaks ties. */
const WARMUP_WEIGHT = 1e-4;
/** Short runs get the most buckets of waiting time, and long ones fewer, down to the least. */
const WAIT_BUCKETS = { least: 6, most: 48, timesFrames: 40_000 } as const;
/** In a longer run with a buffer, mixtures aim only at the relaxed schedule, which saves planning time. */
const LONG_RUN_FRAMES = 1000;

export interface PlanSettings {
  /** Whether a frame may run at two settings. */
  readonly mixes: boolean;
  /** Whether a frame that will be missed may run the cheapest way. Otherwise it runs the fastest. */
  readonly givesUp: boolean;
  /** The energy that avoiding one miss is worth. Without it, misses come before any energy. */
  readonly missJ?: number;
  /** Whether the plan is likely to be disturbed, so that the fewest buckets will do. */
  readonly isRough?: boolean;
  /** What a frame's work is multiplied by, to allow for what the model lacks. */
  stretchAt(frame: number): number;
  readonly relaxedEndsS?: Float64Array;
}

/** The state in which a frame really starts. */
export interface Start {
  readonly waitS: number;
  /** The time lost to waking and migration, and to changing the clock. */
  delayS(setting: Setting): number;
  haltS(setting: Setting): number;
}

/** The settings that may be used, for each domain that may be, from the slowest clock. */
export type Usable = readonly (readonly Setting[])[];

function settingsIn(usable: Usable): Setting[] {
  return ([] as Setting[]).concat(...usable);
}

function idlePowerW({ awakeW, asleepW }: Setting, state: IdleState | undefined): number {
  return state ? asleepW + state.powerW : awakeW;
}

export class Planner {
  /** The steps that have been priced, as a measure of effort that is the same on any machine. */
  pricedSteps = 0;

  private readonly frames: number;
  private readonly waitBuckets: number;
  private readonly byDomain: readonly Survivors[];
  private readonly bySetting: readonly Survivors[];
  private readonly coldExitsS: readonly number[];
  /** Each idle state's bucket comes after those of the waits. */
  private readonly idleBuckets = new Map<IdleState | undefined, number>();
  /** The step being priced. It is copied only if it survives. */
  private readonly draft: Step;
  /** The work of the frame in hand at each setting. */
  private readonly workS: Float64Array;
  /** The frame in hand. Times count from its arrival. */
  private readonly frame = { index: 0, dueS: 0, paceS: 0, periodS: 0, relaxedEndS: 0, weight: 1, isLast: false };
  /** How the draft starts: after this wait, and with this energy spent. */
  private waitS = 0;
  private startJ = 0;
  private start: Start | undefined;

  constructor(
    readonly model: CostModel,
    readonly settings: PlanSettings,
  ) {
    const { domains } = model;
    const all = domains.flatMap((domain) => domain.settings);
    const { least, most, timesFrames } = WAIT_BUCKETS;
    this.frames = framesOf(model);
    this.waitBuckets = settings.isRough
      ? least
      : Math.min(Math.max(Math.floor(timesFrames / this.frames), least), most);
    this.byDomain = domains.map(() => new Survivors());
    this.bySetting = all.map(() => new Survivors());
    this.coldExitsS = domains.map((domain) => domain.idleStateFor(NEVER)?.exitS ?? 0);
    this.workS = new Float64Array(all.length);
    this.draft = new Step(all[0]);
  }

  /** Plans the frames from `from` up to `to`, after a step that is fixed or from the real state. */
  plan(from: number, to: number, usable: Usable, origin: Step | Start): Step[] {
    const root =
      origin instanceof Step ? Object.assign(origin.copy(), { previous: undefined, misses: 0, energyJ: 0 }) : undefined;
    this.start = origin instanceof Step ? undefined : origin;
    const settings = settingsIn(usable);
    let movers: (Step | undefined)[] = [root];
    let stayers: Step[] = [];
    for (let index = from; index < to; index++) {
      this.enter(index, settings);
      const hulls = this.settings.mixes ? hullsOf(usable, settings, index, this.settings.stretchAt(index)) : [];
      for (const previous of movers) {
        this.offerSingles(previous, usable);
        this.offerMixtures(previous, hulls, true);
      }
      for (const previous of stayers) {
        this.begin(previous, previous.last, true);
        this.offerSingle(this.settings.givesUp || usable.some((own) => own.at(-1) === previous.last));
        this.offerMixtures(previous, hulls, false);
      }
      const fronts: Step[] = [];
      for (const survivors of this.byDomain) survivors.moveTo(fronts);
      stayers = [];
      for (const { id } of settings) this.bySetting[id].moveTo(stayers, fronts);
      movers = fronts;
    }
    const steps: Step[] = [];
    for (let step: Step | undefined = this.bestOf(movers as Step[]); step !== root && step; step = step.previous)
      steps.push(step);
    return steps.reverse();
  }

  /** A plan that stops short of the run's end must not use up the buffer of the frames after it. */
  private bestOf(steps: readonly Step[]): Step {
    const { isLast, relaxedEndS, paceS: pace } = this.frame;
    const fewest = Math.min(...steps.map(({ misses }) => misses));
    const contenders = steps.filter(({ misses }) => misses === fewest);
    const allowedS = Math.max(relaxedEndS - pace, Math.min(...contenders.map(({ waitS }) => waitS)));
    return leastBy(
      contenders.filter(({ waitS }) => isLast || waitS <= allowedS + LEAST_SLEEP_S),
      ({ costJ }) => costJ,
    );
  }

  private enter(index: number, settings: readonly Setting[]): void {
    const { frame, workS } = this;
    const { timing, warmupFrames } = this.model;
    frame.index = index;
    frame.dueS = dueS(timing, index);
    frame.paceS = paceS(timing, index);
    frame.periodS = periodAt(timing, index);
    frame.relaxedEndS = this.settings.relaxedEndsS?.[index - warmupFrames] ?? 0;
    frame.weight = index < warmupFrames ? WARMUP_WEIGHT : 1;
    frame.isLast = index === this.frames - 1;
    const stretch = this.settings.stretchAt(index);
    for (const { id, domain, frequencyHz } of settings)
      workS[id] = stretch * timeAt(domain.demands, index, frequencyHz);
  }

  /** Starts the draft at a setting: the idling before it, the change of clock, and waking and migration. */
  private begin(previous: Step | undefined, first: Setting, isPreset: boolean): void {
    const { draft, model } = this;
    let haltS = 0;
    let delayS = 0;
    let idleJ = 0;
    if (previous) {
      const { last, idleS, idleState } = previous;
      let idleAt = last;
      if (last.domain !== first.domain) {
        idleAt = last.domain.settings[0];
        // A domain that was left only just now may still be changing to its lowest clock.
        haltS = previous.first.domain === first.domain ? first.switchS : this.coldHaltS(first);
        delayS = this.coldExitsS[first.domain.index] + model.migrationS;
      } else {
        if (model.switchesWhileIdle && idleS > 0) idleAt = isPreset ? first : last.domain.settings[0];
        if (idleAt !== first) haltS = first.switchS;
        else if (idleAt !== last) haltS = Math.max(first.switchS - idleS, 0);
        delayS = idleState?.exitS ?? 0;
      }
      idleJ = idleS * idlePowerW(idleAt, idleState);
    } else if (this.start) {
      haltS = this.start.haltS(first);
      delayS = this.start.delayS(first);
    }
    draft.previous = previous;
    draft.first = first;
    draft.isPreset = isPreset;
    draft.startS = haltS + delayS;
    this.waitS = (previous ?? this.start)?.waitS ?? 0;
    this.startJ = idleJ + haltS * first.awakeW + delayS * first.busyW;
  }

  private coldHaltS(setting: Setting): number {
    return setting === setting.domain.settings[0] ? 0 : setting.switchS;
  }

  private offerSingles(previous: Step | undefined, usable: Usable): void {
    const { givesUp } = this.settings;
    const { draft, workS, frame } = this;
    const mayIdleLow = previous && this.model.switchesWhileIdle && previous.idleS > 0;
    let [soonest, fastest, soonestS] = [usable[0][0], usable[0][0], NEVER];
    for (const settings of usable) {
      for (let at = settings.length - 1; at >= 0; at--) {
        const setting = settings[at];
        this.begin(previous, setting, true);
        if (at === settings.length - 1) {
          if (draft.startS + workS[setting.id] < soonestS)
            [soonest, soonestS] = [setting, draft.startS + workS[setting.id]];
          if (workS[setting.id] <= workS[fastest.id]) fastest = setting;
        }
        // Slower clocks are later still.
        if (!givesUp && isLate(this.waitS + workS[setting.id], frame.dueS)) break;
        this.offerSingle(givesUp);
        if (!mayIdleLow || setting.domain !== previous.last.domain) continue;
        const { idleState } = previous;
        if (idlePowerW(setting.domain.settings[0], idleState) >= idlePowerW(setting, idleState)) continue;
        this.begin(previous, setting, false);
        this.offerSingle(givesUp);
      }
    }
    // A move to the fastest core may end this frame later than staying does, and the next ones sooner.
    for (const setting of soonest === fastest ? [soonest] : [soonest, fastest]) {
      this.begin(previous, setting, true);
      this.offerSingle(true);
    }
  }

  private offerSingle(mayMiss: boolean): void {
    const { draft, frame } = this;
    const { first, startS } = draft;
    const availableS = frame.dueS - this.waitS;
    let timeS = startS + this.workS[first.id];
    const isMissed = isLate(timeS, availableS);
    if (isMissed && !mayMiss) return;
    if (isMissed && this.model.timing.late === 'drop') timeS = Math.max(availableS, 0);
    draft.last = first;
    this.offer(timeS, this.startJ + first.busyW * Math.max(timeS - startS, 0), isMissed);
  }

  /** Mixtures end when the frame is due, when the next one arrives, or where the relaxed schedule has them end. */
  private offerMixtures(previous: Step | undefined, hulls: readonly SettingCost[][], mayMove: boolean): void {
    if (hulls.length === 0) return;
    const { dueS: due, paceS: pace, periodS, relaxedEndS } = this.frame;
    const earlyS = ROUNDING_SHARE * due;
    if (relaxedEndS > 0 && this.frames > LONG_RUN_FRAMES) {
      this.offerEndingAt(Math.min(relaxedEndS, due - earlyS), previous, hulls, mayMove);
      return;
    }
    this.offerEndingAt(due - earlyS, previous, hulls, mayMove);
    if (pace < due) this.offerEndingAt(pace - earlyS, previous, hulls, mayMove);
    else if (periodS < due) this.offerEndingAt(periodS - earlyS, previous, hulls, mayMove);
    if (relaxedEndS > 0 && relaxedEndS < due - earlyS) this.offerEndingAt(relaxedEndS, previous, hulls, mayMove);
  }

  private offerEndingAt(
    endS: number,
    previous: Step | undefined,
    hulls: readonly SettingCost[][],
    mayMove: boolean,
  ): void {
    const timeS = endS - ((previous ?? this.start)?.waitS ?? 0);
    const current = previous?.last;
    for (const hull of hulls) {
      const { setting: top } = hull[0];
      if (!mayMove && top.domain !== current?.domain) continue;
      this.begin(previous, top.domain === current?.domain ? current : top, true);
      const usableS = timeS - this.draft.startS - top.switchS;
      let at = 1;
      while (at < hull.length && hull[at].timeS <= usableS) at++;
      if (at === hull.length) continue;
      const [slow, fast] = [hull[at].setting, hull[at - 1].setting];
      if (mayMove || slow === current) this.offerMixture(previous, slow, fast, timeS);
      if (mayMove || fast === current) this.offerMixture(previous, fast, slow, timeS);
      // Starting at the present clock saves a switch.
      if (current?.domain === top.domain && current !== slow && current !== fast && top.switchS > 0)
        this.offerMixture(previous, current, this.workS[current.id] > usableS ? fast : slow, timeS);
    }
  }

  private offerMixture(previous: Step | undefined, first: Setting, last: Setting, timeS: number): void {
    const { draft, workS } = this;
    this.begin(previous, first, true);
    const isMove = first.domain !== last.domain;
    const hasJustLeft = last.domain === previous?.last.domain;
    const haltS = isMove && !hasJustLeft ? this.coldHaltS(last) : last.switchS;
    const delayS = isMove ? this.coldExitsS[last.domain.index] + this.model.migrationS : 0;
    const firstS = workS[first.id];
    const lastS = workS[last.id];
    const share = (timeS - draft.startS - haltS - delayS - lastS) / (firstS - lastS);
    // The engine rounds a sliver of work away, and with it the change of clock that the next frame counts on.
    if (!(Math.min(share * firstS, (1 - share) * lastS) > LEAST_PART_SHARE * this.frame.dueS)) return;
    draft.last = last;
    draft.changeS = draft.startS + share * firstS;
    const lastJ = last.awakeW * haltS + last.busyW * (delayS + (1 - share) * lastS);
    this.offer(timeS, this.startJ + first.busyW * share * firstS + lastJ, false);
  }

  /** Completes the draft with what follows the frame, and keeps a copy if it is among the best. */
  private offer(timeS: number, frameJ: number, isMissed: boolean): void {
    const { draft, frame, model } = this;
    const { previous, last } = draft;
    const { timing, switchesWhileIdle } = model;
    const { missJ } = this.settings;
    this.pricedSteps++;
    const endS = this.waitS + timeS;
    const hasNoBacklog = frame.isLast || frame.index === model.warmupFrames - 1;
    const freeS = timing.late === 'delay' ? endS : Math.min(endS, frame.dueS);
    const waitS = hasNoBacklog ? 0 : Math.max(freeS - frame.paceS, 0);
    const spanS = frame.isLast && !areFramesIndependent(timing) ? Math.max(frame.periodS, frame.dueS) : frame.periodS;
    const idleS = spanS - endS > LEAST_SLEEP_S ? spanS - endS : 0;
    const idleState = idleS > 0 ? last.domain.idleStateFor(idleS) : undefined;
    const exitS = frame.isLast ? 0 : (idleState?.exitS ?? 0);
    const hiddenS = switchesWhileIdle ? Math.min(idleS, last.switchS) : 0;
    // An overrun that the next frame does not wait for lengthens the run.
    const overrunJ = model.unusedW * (endS + idleS - waitS - spanS);
    const idleAt = switchesWhileIdle ? last.domain.settings[0] : last;
    draft.timeS = timeS;
    draft.isMissed = isMissed;
    draft.waitS = waitS;
    draft.idleS = idleS;
    draft.idleState = idleState;
    draft.readyS = waitS + exitS - hiddenS;
    draft.misses = (previous?.misses ?? 0) + (isMissed && missJ === undefined ? frame.weight : 0);
    draft.energyJ = (previous?.energyJ ?? 0) + frame.weight * (frameJ + overrunJ + (isMissed ? (missJ ?? 0) : 0));
    draft.costJ = draft.energyJ + frame.weight * (idleS * idlePowerW(idleAt, idleState) + exitS * last.busyW);

    const isSwitchFree = hiddenS === last.switchS && (switchesWhileIdle || last.switchS === 0);
    const bucket = this.bucketOf(waitS, idleState, isSwitchFree);
    const ofDomain = this.byDomain[last.domain.index];
    const ofSetting = isSwitchFree ? undefined : this.bySetting[last.id];
    if (!ofDomain.wants(draft, bucket) && !ofSetting?.wants(draft, bucket)) return;
    const step = draft.copy();
    ofDomain.add(step, bucket);
    ofSetting?.add(step, bucket);
  }

  /** Waits up to the relaxed schedule's and waits beyond it never share a bucket, so that its own path survives. */
  private bucketOf(waitS: number, idleState: IdleState | undefined, isSwitchFree: boolean): number {
    const { frame, waitBuckets, idleBuckets } = this;
    if (waitS > 0) {
      const slackS = frame.dueS - frame.paceS;
      const bucket = waitS < slackS ? Math.floor((waitBuckets * waitS) / slackS) : waitBuckets;
      return bucket + Number(waitS > frame.relaxedEndS - frame.paceS + LEAST_SLEEP_S);
    }
    let first = idleBuckets.get(idleState);
    if (first === undefined) {
      first = waitBuckets + 2 + 2 * idleBuckets.size;
      idleBuckets.set(idleState, first);
    }
    return first + Number(isSwitchFree);
  }
}
