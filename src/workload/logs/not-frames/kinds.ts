/** What people give to `replay` that is not the work of each frame, and what to capture in its place. */

export interface OtherFile {
  /** It completes "this is ...". */
  readonly what: string;
  /** It completes "capture ...". */
  readonly instead: string;
}

export const HOLDS = {
  samples: 'samples on a timer',
  summary: 'a summary of many frames',
  power: 'readings of power',
  waits: 'times of waiting',
  sizes: "a clip's sizes and timestamps",
} as const;

export const CAPTURE = {
  any: "each frame's cycles or busy time, in a row of its own, or sample a program with perf stat -I 20 -x, -e cycles",
  windows: "each frame's CPU time with PresentMon, or with CapFrameX",
  mangoHud: 'every frame with log_interval=0, and give the log that MangoHud writes beside this one',
  android: 'each frame with adb shell dumpsys gfxinfo PACKAGE framestats',
  codec: "each frame's time with framewatt measure, or with ffmpeg -benchmark_all -threads 1 -i CLIP -f null -",
  audio:
    "each cycle's busy time by timing the process callback, or sample the program with perf stat -I 20 -x, -e cycles",
  slices: "the frames' slices in Perfetto, and export their ts, dur and thread_dur as CSV",
  meter: "each frame's cycles or busy time. Power belongs in the table of operating points, as its mean at each clock",
} as const;

export function holding(name: string, holds: keyof typeof HOLDS): string {
  return `${name}, which holds ${HOLDS[holds]}`;
}

export function describeOther({ what, instead }: OtherFile): string {
  return `this is ${what}, and not each frame's work; capture ${instead}`;
}
