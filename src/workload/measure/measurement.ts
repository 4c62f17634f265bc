import { setImmediate } from 'node:timers/promises';
import { leastIndex, median } from 'd3-array';
import { percent, withUnit } from '../../base/format.js';
import { cpufreqHz, dependentChainHz } from './host-clock.js';
import type { Pass, Stopwatch } from './stopwatch.js';

/** Beyond these a measurement gets a warning. */
const MOST_CLOCK_SPREAD = 0.05;
const MOST_SCATTER = 0.1;
const LEAST_TICKS_A_FRAME = 20;

export interface ClockedPass extends Pass {
  /** The clocks that were seen during the pass. */
  readonly clocksHz: readonly number[];
  readonly clockSource: 'cpufreq' | 'a dependent chain';
}

export interface TimedFrame {
  readonly type: string;
  readonly bytes?: number;
  readonly timeS: number;
  /** The clock in the pass that gave the time. */
  readonly frequencyHz: number;
}

export interface Measurement {
  readonly frames: readonly TimedFrame[];
  readonly firstFrame?: Pass['firstFrame'];
  /** What ran the codec, and whether that was the system's own ffmpeg. */
  readonly timedBy: string;
  readonly isNative: boolean;
  readonly passes: number;
  readonly statistic: 'least' | 'median';
  readonly clockSource: ClockedPass['clockSource'];
  /** How much longer than its least time the median frame usually took. */
  readonly scatter: number;
  readonly warnings: readonly string[];
}

const middleOf = (values: readonly number[]): number => median(values) as number;

async function clockedPass(stopwatch: Stopwatch): Promise<ClockedPass> {
  const clocksHz: number[] = [];
  const beforeHz = dependentChainHz();
  const pass = await stopwatch.run((pid) => clocksHz.push(...[cpufreqHz(pid) ?? []].flat()));
  return clocksHz.length > 0
    ? { ...pass, clocksHz, clockSource: 'cpufreq' }
    : { ...pass, clocksHz: [beforeHz, dependentChainHz()], clockSource: 'a dependent chain' };
}

export function measurementOf(passes: readonly ClockedPass[], stopwatch: Omit<Stopwatch, 'run'>): Measurement {
  const { name, isNative, hasJitter, resolutionS } = stopwatch;
  const passHz = passes.map(({ clocksHz }) => middleOf(clocksHz));
  const count = Math.min(...passes.map(({ frames }) => frames.length));
  const timesByFrame = Array.from({ length: count }, (_, frame) => passes.map(({ timesS }) => timesS[frame]));
  const frames = timesByFrame.map((timesS, frame): TimedFrame => {
    const aimS = hasJitter ? middleOf(timesS) : 0;
    const pass = leastIndex(timesS, (timeS) => Math.abs(timeS - aimS)) as number;
    const { type, bytes } = passes[0].frames[frame];
    return { type, bytes, timeS: timesS[pass], frequencyHz: passHz[pass] };
  });

  const scatter =
    middleOf(timesByFrame.map((timesS) => middleOf(timesS) / Math.max(Math.min(...timesS), resolutionS))) - 1;
  const clocksHz = passes.flatMap((pass) => pass.clocksHz).sort((a, b) => a - b);
  const [slowestHz, fastestHz] = [clocksHz[0], clocksHz[clocksHz.length - 1]];
  const usualS = middleOf(frames.map(({ timeS }) => timeS));
  const warnings = [
    fastestHz > slowestHz * (1 + MOST_CLOCK_SPREAD) &&
      `The clock moved between ${withUnit(slowestHz, 'Hz')} and ${withUnit(fastestHz, 'Hz')}, so the cycles are uncertain. Choose the performance governor, let the machine cool, or keep to one core with taskset.`,
    scatter > MOST_SCATTER &&
      `The passes scatter: a frame usually took ${percent(scatter, 0)} longer than its least time. Stop other work, or give more --passes.`,
    usualS < LEAST_TICKS_A_FRAME * resolutionS &&
      `A frame takes about ${withUnit(usualS, 's')}, and ${name} is timed to about ${withUnit(resolutionS, 's')}, so single frames are rough.`,
  ];
  return {
    frames,
    firstFrame: passes[0].firstFrame,
    timedBy: name,
    isNative,
    passes: passes.length,
    statistic: hasJitter ? 'median' : 'least',
    clockSource: passes[0].clockSource,
    scatter: Math.max(scatter, 0),
    warnings: warnings.filter((warning) => typeof warning === 'string'),
  };
}

/** One more pass comes first and is not counted. It warms the caches, the compiler and the governor. */
export async function takeMeasurement(
  stopwatch: Stopwatch,
  count: number,
  onPass: (done: number) => void,
): Promise<Measurement> {
  const passes: ClockedPass[] = [];
  while (passes.length <= count) {
    passes.push(await clockedPass(stopwatch));
    await setImmediate();
    onPass(passes.length);
  }
  return measurementOf(passes.slice(1), stopwatch);
}
