/** Steps as lines to paste into a root shell. Each fails visibly if its file or its tool is not there. */

import { CPU_FOLDER, ENERGY_AWARE_FILE, LATENCY_FILE, latencyText, maskOf, type Step } from './steps.js';

type FrequencyStep = Extract<Step, { kind: 'frequency' }>;

/** What the system has before anything is set. */
export interface SystemDefaults {
  readonly governor: string;
  readonly cpus: readonly number[];
}

const writeToAll = (file: string, value: string | number): string =>
  `echo ${value} | tee ${CPU_FOLDER}/cpu[0-9]*/${file}`;

/** `source` prints the value, and may use the folder `$d`. */
function forEachCpu({ cpus, file }: FrequencyStep, source: string): string {
  const folders = cpus ? `for n in ${cpus.join(' ')}; do d=${CPU_FOLDER}/cpu$n/cpufreq;` : undefined;
  return `${folders ?? `for d in ${CPU_FOLDER}/cpu[0-9]*/cpufreq; do`} ${source} > $d/${file}; done`;
}

function lineOf(step: Step): string {
  switch (step.kind) {
    case 'governor':
      return writeToAll('cpufreq/scaling_governor', step.governor);
    case 'tunable':
      // The driver decides whether there is one set of tunables or one for each policy, so the line looks for them.
      return `f=$(find ${CPU_FOLDER}/cpufreq -path '*/${step.governor}/${step.file}'); echo ${step.value} | tee \${f:?no ${step.file}}`;
    case 'frequency':
      return forEachCpu(step, `echo ${step.khz}`);
    case 'idle-latency':
      return writeToAll(LATENCY_FILE, latencyText(step.latencyUs));
    case 'energy-aware':
      return `echo 1 > ${ENERGY_AWARE_FILE}`;
    case 'affinity':
      return `taskset -a -p ${maskOf(step.cpus)} "$PID"`;
    case 'uclamp':
      return `uclampset -a -m ${step.min} -M ${step.max} -p "$PID"`;
    case 'tick-rate':
      return `# The kernel must be built with CONFIG_HZ=${step.tickHz}.`;
  }
}

export function applyLines(steps: readonly Step[]): string[] {
  return steps.map(lineOf);
}

const HARDWARE_LIMITS = { scaling_min_freq: 'cpuinfo_min_freq', scaling_max_freq: 'cpuinfo_max_freq' } as const;

function undoLineOf(step: Step, { cpus }: SystemDefaults): string[] {
  switch (step.kind) {
    case 'frequency':
      return step.file === 'scaling_setspeed' ? [] : [forEachCpu(step, `cat $d/${HARDWARE_LIMITS[step.file]}`)];
    case 'idle-latency':
      return [writeToAll(LATENCY_FILE, 0)];
    case 'affinity':
      return [lineOf({ kind: 'affinity', cpus })];
    case 'uclamp':
      return [lineOf({ kind: 'uclamp', min: 0, max: 1024 })];
    default:
      return [];
  }
}

/** Linux frees a governor's tunables when no CPU has that governor, so leaving it for a moment resets them. */
function governorUndoLines(steps: readonly Step[], { governor }: SystemDefaults): string[] {
  const choose = (name: string): string => lineOf({ kind: 'governor', governor: name });
  if (steps.some((step) => step.kind === 'governor' && step.governor !== governor)) return [choose(governor)];
  return steps.some(({ kind }) => kind === 'tunable') ? [choose('performance'), choose(governor)] : [];
}

export function undoLines(steps: readonly Step[], defaults: SystemDefaults): string[] {
  return [...steps.toReversed().flatMap((step) => undoLineOf(step, defaults)), ...governorUndoLines(steps, defaults)];
}
