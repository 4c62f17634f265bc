import type { DeviceClock } from '../machine/device.js';
import type { Pace, Rehearsal } from '../policy/part.js';
import { isLate, type Slot } from '../study/timeline.js';
import type { Step } from '../study/trace.js';

export interface MeasuredWork {
  readonly cycles: number;
  readonly memoryS: number;
}

export interface PlayedFrame extends Rehearsal {
  readonly activeJ: number;
  readonly haltS: number;
  /** Where it left the clock. */
  readonly lastHz: number;
}

const NO_CORE = Object.freeze({ windowEntries: 0, alus: 0, fpus: 0 });

/**
 * One measured frame on a device. Its stalls are spread evenly through it and draw the busy power. A change of
 * frequency halts it at the idle power. `fromHz` is absent for the first frame, whose clock is set beforehand.
 */
export function playFrame(
  work: MeasuredWork,
  pace: Pace,
  clock: DeviceClock,
  fromHz: number | undefined,
  slot: Slot,
  steps?: Step[],
): PlayedFrame {
  let frequencyHz = clock.atLeast(pace.frequencyHz ?? clock.maxHz);
  let { timer } = pace;
  let currentHz = fromHz ?? frequencyHz;
  let [elapsedS, haltS, activeJ, idleJ, clockCycles] = [0, 0, 0, 0, 0];
  let left = 1;
  let firstHz: number | undefined;
  let isSteady = true;

  while (left > 0 && elapsedS < slot.dropS) {
    const point = clock.pointAt(frequencyHz);
    if (frequencyHz !== currentHz) {
      const switchS = Math.min(point.switchUs / 1e6, slot.dropS - elapsedS);
      elapsedS += switchS;
      haltS += switchS;
      idleJ += point.idleW * switchS;
      currentHz = frequencyHz;
    }
    firstHz ??= frequencyHz;
    isSteady &&= frequencyHz === firstHz;
    steps?.push({ startS: steps.length > 0 ? elapsedS : 0, frequencyHz });

    const wholeS = work.cycles / frequencyHz + work.memoryS;
    const untilS = Math.max(Math.min(timer?.atS ?? slot.dropS, slot.dropS), elapsedS);
    const isFinished = !isLate(elapsedS + left * wholeS, untilS);
    const runS = isFinished ? left * wholeS : untilS - elapsedS;
    left = isFinished ? 0 : left - runS / wholeS;
    elapsedS = isFinished ? elapsedS + runS : untilS;
    activeJ += point.powerW * runS;
    clockCycles += frequencyHz * runS;
    if (!timer || isFinished || elapsedS >= slot.dropS) continue;

    const next = timer.fire({ elapsedS, cycles: (1 - left) * work.cycles, frequencyHz });
    frequencyHz = clock.atLeast(next?.frequencyHz ?? frequencyHz);
    timer = next?.timer;
  }

  const cycles = (1 - left) * work.cycles;
  const runningS = elapsedS - haltS;
  // Timers that change nothing must not leave their rounding in the time.
  const timeS = isSteady && left === 0 ? haltS + work.cycles / currentHz + work.memoryS : elapsedS;
  const meanHz = isSteady || runningS <= 0 ? currentHz : clockCycles / runningS;
  const energyJ = activeJ + idleJ + clock.pointAt(currentHz).idleW * Math.max(slot.spanS - timeS, 0);
  return {
    configuration: NO_CORE,
    frequencyHz: meanHz,
    instructions: cycles,
    cycles,
    ipc: cycles > 0 ? cycles / clockCycles : 1,
    timeS,
    energyJ,
    busyPowerW: runningS > 0 ? activeJ / runningS : 0,
    memoryS: (1 - left) * work.memoryS,
    isDropped: left > 0,
    energyAt: (otherHz) => playFrame(work, { frequencyHz: otherHz }, clock, fromHz, slot).energyJ,
    activeJ,
    haltS,
    lastHz: currentHz,
  };
}
