/** Tools whose output has no frames' work in it, known by their first lines. */

import type { TextFile } from '../../../base/csv/text-file.js';
import { CAPTURE, type HOLDS, holding, type OtherFile } from './kinds.js';

type Tool = readonly [name: string, holds: keyof typeof HOLDS, capture: keyof typeof CAPTURE, signature: RegExp];

/** A signature is looked for in this much of each line, which keeps the search short in a file of one line. */
const LINE_CHARACTERS = 1000;

const TOOLS: readonly Tool[] = [
  ["MSI Afterburner's hardware log", 'samples', 'windows', /Hardware monitoring log v\d/],
  ["HWiNFO's sensor log", 'samples', 'windows', /^"?Date"?[,;]"?Time"?[,;].*\[(MB|MHz|V|%|°C)\]/m],
  ["GPU-Z's sensor log", 'samples', 'windows', /^ *Date *,.*GPU (Core )?Clock \[MHz\]/m],
  ["Windows Performance Monitor's log", 'samples', 'windows', /^"?\(PDH-[CT]SV \d/],
  ["FRAPS's minmaxavg file", 'summary', 'windows', /^Frames, Time \(ms\), Min, Max, Avg/],
  ["Intel Power Gadget's log", 'power', 'meter', /^"?System Time"?, ?"?RDTSC/m],
  ["MangoHud's _summary file", 'summary', 'mangoHud', /^"?0[.,]1% Min FPS/],
  ["the output of PipeWire's pw-top", 'samples', 'audio', /^S +ID +QUANT +RATE +WAIT +BUSY/m],
  ["the output of JACK's jack_cpu_load", 'samples', 'audio', /^jack DSP load \d/m],
  // The refresh period, and then when each frame was wanted, shown and ready.
  [
    'the output of dumpsys SurfaceFlinger --latency',
    'waits',
    'android',
    /^\s*\d{7,8}\n+((0|\d{10,})[\t ]+(0|\d{10,})[\t ]+(0|\d{10,})[\t ]*(\n+|$)){2}/,
  ],
  ["SurfaceFlinger's TimeStats", 'summary', 'android', /^SurfaceFlinger TimeStats|present2present histogram/m],
  [
    'the output of dumpsys gfxinfo without framestats',
    'summary',
    'android',
    /^ *(Total frames rendered|Janky frames): \d/m,
  ],
  ['the output of dumpsys cpuinfo', 'summary', 'android', /^CPU usage from \d+ms to -?\d+ms/m],
  ['the output of dumpsys batterystats', 'power', 'meter', /^Battery History[ (]|^ *Estimated power use \(mAh\)/m],
  ['the output of top', 'samples', 'any', /^top - \d|^ *PID +(PPID +)?USER +.*%CPU/m],
  ['the output of vmstat', 'samples', 'any', /^procs -+memory-+/m],
  ["the output of sysstat's mpstat, pidstat, iostat or sar", 'samples', 'any', /%(usr|user)[ ;]+%(nice|system)/],
  ['the output of turbostat', 'samples', 'any', /\bBusy%\s+Bzy_MHz\b/],
  ['the output of tegrastats', 'samples', 'any', /\bRAM \d+\/\d+MB .*\bCPU \[/],
  [
    'the output of nvidia-smi',
    'samples',
    'any',
    /\butilization\.gpu \[%\]|\bpower\.draw \[W\]|^# +gpu +pwr\b|NVIDIA-SMI \d/m,
  ],
  ['the output of powerstat', 'power', 'meter', /^ *Time +User +Nice +Sys +Idle .*Watts/m],
  ["PowerTOP's report", 'summary', 'any', /P o w e r T O P|^PowerTOP (v?\d|Version)/m],
  ["the output of macOS's powermetrics", 'power', 'meter', /^\*\*\* Sampled system activity/m],
  [
    'the output of cyclictest',
    'waits',
    'any',
    /^T: *\d+ \( *\d+\) (A: *\d+ )?P: *\d+ I:|^# \/dev\/cpu_dma_latency set/m,
  ],
  [
    'the output of perf stat without -I',
    'summary',
    'any',
    /Performance counter stats for |^[\d.]+([,;])(msec)?\1(task-clock|(cpu[-_])?cycles)\b/m,
  ],
  ['the output of perf report', 'summary', 'any', /^# +(Overhead|Children) +(Self|Command|Samples)/m],
  ["hyperfine's results", 'summary', 'any', /^command,mean,stddev,|^ +Time \(mean ± σ\)/m],
  [
    "Google Benchmark's results",
    'summary',
    'any',
    /^name,iterations,real_time,cpu_time|^Benchmark +Time +CPU +Iterations/m,
  ],
  [
    'the output of ffprobe',
    'sizes',
    'codec',
    /^\[(FRAME|PACKET)\]$|^(frame|packet),[\d.]+,.*\n+\2,|^(frame|packet)[,|](\w+_type=)?(video|audio)[,|]|"(best_effort_timestamp|pts_time)":/m,
  ],
  ["FFmpeg's -vstats file", 'sizes', 'codec', /^(out= *\d+ st= *\d+ )?frame= *\d+ q= *[-\d.]+ .*f_size=/m],
  [
    "FFmpeg's output without -benchmark_all",
    'summary',
    'codec',
    /^bench: utime=|^frame= *\d+\sfps= *[\d.]+\s|^ffmpeg version /m,
  ],
];

const KERNEL_TRACE =
  /^# tracer: |\[\d{3}\].* \d+\.\d{6,9}: +(sched:)?(sched_switch|sched_waking|tracing_mark_write|cpu_frequency):/m;

export function otherToolOf({ head }: TextFile): OtherFile | undefined {
  const start = head.map((line) => line.slice(0, LINE_CHARACTERS)).join('\n');
  const [name, holds, capture] = TOOLS.find(([, , , signature]) => signature.test(start)) ?? [];
  if (name && holds && capture) return { what: holding(name, holds), instead: CAPTURE[capture] };
  return KERNEL_TRACE.test(start) ? { what: "a trace of the kernel's events", instead: CAPTURE.slices } : undefined;
}

/** Why a file that no format took is no table either. */
export function whyNoTable({ head: [first = '', second = ''] }: TextFile): string | undefined {
  const start = `${first.slice(0, LINE_CHARACTERS)}\n${second.slice(0, LINE_CHARACTERS)}`;
  const save = "save each frame's cycles or busy time as a column of a CSV file";
  // The escapes of a terminal's colours are text.
  if ((start.match(/[^\P{Cc}\t\n](?!\[)/gu)?.length ?? 0) > 2)
    return `this is not text. Time a clip with framewatt measure, export a Perfetto trace's slices as CSV, or ${save}`;
  if (/^\s*(\[\s*)?\{\s*("|$)|^\s*\[\s*$|^\s*\[\s*\d[\d.]*,|^\s*\[\n\s*[\d{[]/.test(start))
    return `this is JSON, but of no tool whose logs are read; ${save}`;
  return /^\s*<(\?xml|!doctype|html)/i.test(start) ? `this is XML or HTML, and no table; ${save}` : undefined;
}
