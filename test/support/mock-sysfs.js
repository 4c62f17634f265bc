/** A folder laid out as /sys and /proc/sys are on a board with eight CPUs in three cpufreq policies. */

import { mkdirSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

export const CPUS = 'sys/devices/system/cpu';
const POLICIES = { 0: [0, 1, 2, 3], 4: [4, 5], 6: [6, 7] };

const POLICY_FILES = {
  scaling_governor: 'schedutil',
  scaling_available_governors: 'conservative ondemand userspace powersave performance schedutil ',
  scaling_min_freq: '300000',
  scaling_max_freq: '3000000',
  scaling_setspeed: '300000',
  cpuinfo_min_freq: '300000',
  cpuinfo_max_freq: '3000000',
  'schedutil/rate_limit_us': '1000',
};

/** `changes` replaces files by their path under the CPUs' folder, or leaves them out if their text is undefined. */
export function mockSysfs(parent, changes = {}) {
  const root = mkdtempSync(join(parent, 'root-'));
  const files = { 'cpufreq/ondemand/up_threshold': '95', 'cpufreq/ondemand/sampling_down_factor': '2' };
  for (const [policy, cpus] of Object.entries(POLICIES)) {
    for (const [file, text] of Object.entries(POLICY_FILES)) files[`cpufreq/policy${policy}/${file}`] = text;
    for (const cpu of cpus) files[`cpu${cpu}/power/pm_qos_resume_latency_us`] = '0';
  }
  const write = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  };
  for (const [path, text] of Object.entries({ ...files, ...changes }))
    if (text !== undefined) write(`${CPUS}/${path}`, text);
  for (const [policy, cpus] of Object.entries(POLICIES))
    for (const cpu of cpus) symlinkSync(`../cpufreq/policy${policy}`, join(root, CPUS, `cpu${cpu}/cpufreq`));
  write('proc/sys/kernel/sched_energy_aware', 0);
  write('proc/sys/kernel/sched_util_clamp_max', 1024);

  const pathsIn = (folder) =>
    readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      if (entry.isDirectory()) return pathsIn(join(folder, entry.name));
      return entry.isFile() ? join(folder, entry.name) : [];
    });
  const contents = () =>
    Object.fromEntries(
      ['sys', 'proc']
        .flatMap((top) => pathsIn(join(root, top)))
        .map((path) => [relative(root, path).replace(`${CPUS}/`, ''), readFileSync(path, 'utf8').trim()]),
    );
  const before = contents();
  return {
    root,
    /** The files that differ from how they began. */
    changed: () => Object.fromEntries(Object.entries(contents()).filter(([path, text]) => text !== before[path])),
  };
}

export const inPolicies = (policies, file, text) =>
  Object.fromEntries(policies.map((policy) => [`cpufreq/policy${policy}/${file}`, text]));
