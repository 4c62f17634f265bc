import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { range } from 'd3-array';
import { afterAll, expect, test } from 'vitest';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { applicationOf } from '../../dist/policy/apply/application.js';
import { scratchFolder } from '../support/workloads.js';

const { pixel6 } = DEVICE_PRESETS;
const folder = scratchFolder();
afterAll(folder.remove);
const CPUS = 'sys/devices/system/cpu';
const CPU_FILES = ['governor', 'min_freq', 'max_freq', 'setspeed'].map((name) => `cpufreq/scaling_${name}`);
const TUNABLES = [
  'policy0/schedutil/rate_limit_us',
  'policy4/schedutil/rate_limit_us',
  'ondemand/up_threshold',
  'ondemand/sampling_down_factor',
];

/** Runs a policy's lines on a mock of sysfs, with the two tools stubbed. Returns what was written to each file. */
function applied(policy) {
  const root = mkdtempSync(join(folder.path, 'root-'));
  const files = [
    ...range(8).flatMap((cpu) =>
      [...CPU_FILES, 'power/pm_qos_resume_latency_us'].map((file) => `${CPUS}/cpu${cpu}/${file}`),
    ),
    ...TUNABLES.map((file) => `${CPUS}/cpufreq/${file}`),
    'proc/sys/kernel/sched_energy_aware',
    'taskset',
    'uclampset',
  ];
  for (const file of files) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), '');
  }
  const lines = applicationOf(policy, pixel6).lines.map((line) => line.replace(/(?<=[ =])\//g, './'));
  const stubs = ['taskset', 'uclampset'].map((tool) => `${tool}() { echo "$@" > ${tool}; }`);
  execFileSync('sh', ['-ec', ['PID=77', ...stubs, ...lines].join('\n')], { cwd: root });
  const written = files.map((file) => [file.replace(`${CPUS}/`, ''), readFileSync(join(root, file), 'utf8').trim()]);
  return Object.fromEntries(written.filter(([, text]) => text !== ''));
}

const onCpus = (cpus, file, text) => Object.fromEntries(cpus.map((cpu) => [`cpu${cpu}/${file}`, text]));

test('the lines set the governor, its tunables, the limits, the clamps and the cores', () => {
  expect(
    applied('schedutil:limit=500+pin:cluster=mid+uclamp:min=128+limits:cluster=big:min=1.2GHz:max=2GHz+teo:latency=0'),
  ).toEqual({
    ...onCpus(range(8), 'cpufreq/scaling_governor', 'schedutil'),
    ...onCpus(range(8), 'power/pm_qos_resume_latency_us', 'n/a'),
    // These are the big cluster's points just inside the two limits.
    ...onCpus([6, 7], 'cpufreq/scaling_min_freq', '1277000'),
    ...onCpus([6, 7], 'cpufreq/scaling_max_freq', '1826000'),
    'cpufreq/policy0/schedutil/rate_limit_us': '500',
    'cpufreq/policy4/schedutil/rate_limit_us': '500',
    taskset: '-a -p 30 77',
    uclampset: '-a -m 128 -M 1024 -p 77',
  });
});

test("tunables are found where all policies share them, and a kernel's own default is left alone", () => {
  expect(applied('eas+ondemand:up=60')).toEqual({
    ...onCpus(range(8), 'cpufreq/scaling_governor', 'ondemand'),
    'cpufreq/ondemand/up_threshold': '60',
    'cpufreq/ondemand/sampling_down_factor': '1',
  });
});

test("a fixed clock is each cluster's nearest point", () => {
  const written = applied('userspace:frequency=2GHz');
  expect([0, 4, 6].map((cpu) => written[`cpu${cpu}/cpufreq/scaling_setspeed`])).toEqual([
    '1803000',
    '2130000',
    '2048000',
  ]);
});

test("conservative's thresholds never cross on the way from 80 and 20", () => {
  const orderOf = (policy) =>
    applicationOf(policy, pixel6)
      .lines.join()
      .match(/(up|down)(?=_threshold')/g);
  expect(orderOf('conservative:up=15:down=5')).toEqual(['down', 'up']);
  expect(orderOf('conservative:up=95:down=90')).toEqual(['up', 'down']);
});

test('parts that Linux lacks have no lines', () => {
  expect(applicationOf('poet', pixel6)).toBeUndefined();
  expect(applicationOf('adpf', pixel6).partsWithoutLines).toEqual(['adpf']);
});
