/** When a stream's frames arrive, and when they are due. */

export const LATE_RULES = ['independent', 'delay', 'drop'] as const;
export type LateRule = (typeof LATE_RULES)[number];

/** Times that differ from frame to frame. Each list has a value for every frame, those of the warm-up included. */
export interface OwnTimes {
  /** The time from each frame's arrival until the next one's. */
  readonly periodsS?: ArrayLike<number>;
  readonly deadlinesS?: ArrayLike<number>;
}

/**
 * Frames arrive a period apart, and each is due its deadline and the buffer's periods after that. Where frames have
 * their own times, `periodS` and `deadlineS` are the means.
 */
export interface Timing extends OwnTimes {
  readonly periodS: number;
  readonly deadlineS: number;
  readonly late: LateRule;
  readonly bufferFrames: number;
}

export function periodAt({ periodS, periodsS }: Timing, frame: number): number {
  return periodsS === undefined ? periodS : periodsS[frame];
}

export function deadlineAt({ deadlineS, deadlinesS }: Timing, frame: number): number {
  return deadlinesS === undefined ? deadlineS : deadlinesS[frame];
}

/** The timing of some of the frames, in the order given. */
export function timingOfFrames(timing: Timing, frames: () => ArrayLike<number>): Timing {
  const { periodsS, deadlinesS } = timing;
  const chosen = (timesS: ArrayLike<number>): Float64Array => Float64Array.from(frames(), (frame) => timesS[frame]);
  return {
    ...timing,
    ...(periodsS && { periodsS: chosen(periodsS) }),
    ...(deadlinesS && { deadlinesS: chosen(deadlinesS) }),
  };
}

/** The timing of the counted frames, with the first of them as frame 0. */
export function afterWarmup(timing: Timing, warmupFrames: number): Timing {
  const { length } = timing.periodsS ?? timing.deadlinesS ?? [];
  return timingOfFrames(timing, () => Int32Array.from({ length: length - warmupFrames }, (_, at) => warmupFrames + at));
}

/** A frame that fits exactly is in time, however its sums round. */
const ROUNDING = 1e-12;

export function isLate(timeS: number, availableS: number): boolean {
  return timeS > availableS + ROUNDING * Math.abs(availableS);
}

/** Whether each frame starts on arrival and runs to its end, whatever the others do. */
export function areFramesIndependent({ late, bufferFrames }: Timing): boolean {
  return late === 'independent' && bufferFrames === 0;
}

/** The time from a frame's arrival until it is due. With no frame named, it is the mean. */
export function dueS(timing: Timing, frame?: number): number {
  return (frame === undefined ? timing.deadlineS : deadlineAt(timing, frame)) + timing.bufferFrames * timing.periodS;
}

/** How long a frame may take without making the next wait. */
export function paceS(timing: Timing, frame: number): number {
  const periodS = periodAt(timing, frame);
  return timing.late === 'independent' ? Math.max(periodS, deadlineAt(timing, frame)) : periodS;
}

/**
 * How long the next frame waits for one that would end `endS` after its own arrival. Negative if there is time to
 * spare.
 */
export function backlogS(timing: Timing, frame: number, endS: number): number {
  const freeS = timing.late === 'delay' ? endS : Math.min(endS, dueS(timing, frame));
  return freeS - paceS(timing, frame);
}
