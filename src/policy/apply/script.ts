/** Steps as apply.sh: a POSIX script that checks, saves, writes, reads back and can undo. */

import { readFileSync } from 'node:fs';
import { printable } from '../../base/format.js';
import { packagePath } from '../../base/package-path.js';
import { actsOnProcess, LATENCY_FILE, latencyText, maskOf, type Step } from './steps.js';

/** Each step is a call of a function of the template, which checks, makes and verifies it in three passes. */
function callOf(step: Step): string {
  switch (step.kind) {
    case 'governor':
      return `governor ${step.governor}`;
    case 'tunable':
      return `tunable ${step.governor} ${step.file} ${step.value}`;
    case 'frequency':
      return `frequency ${step.file} ${step.khz} ${step.cpus?.join(' ') ?? '$(all_cpus)'}`;
    case 'idle-latency':
      return `cpu_files ${LATENCY_FILE} ${latencyText(step.latencyUs)} $(all_cpus)`;
    case 'energy-aware':
      return 'energy_aware';
    case 'affinity':
      return `affinity ${maskOf(step.cpus)} ${step.cpus.join(' ')}`;
    case 'uclamp':
      return `uclamp ${step.min} ${step.max}`;
    case 'tick-rate':
      return `[ $pass != check ] || say 'the kernel must be built with CONFIG_HZ=${step.tickHz}, which this script cannot check'`;
  }
}

export function scriptOf(subject: string, steps: readonly Step[]): string {
  const fields: Readonly<Record<string, string>> = {
    // The subject has names that users chose, and stands in a comment, which only a line break could end.
    SUBJECT: printable(subject),
    NEEDS_PID: steps.some(actsOnProcess) ? 'true' : 'false',
    STEPS: steps.map(callOf).join('\n  '),
  };
  return readFileSync(packagePath('templates/apply.sh'), 'utf8').replace(/@([A-Z_]+)@/g, (_, key) => fields[key]);
}
