import { spawnSync } from 'node:child_process';
import { range } from 'd3-array';
import { afterAll, describe, expect, test } from 'vitest';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { applicationOf, applyScriptOf } from '../../dist/policy/apply/application.js';
import { defaultPolicyOf, deploymentOf, isDefaultPolicy } from '../../dist/policy/apply/deployment.js';
import { maskOf } from '../../dist/policy/apply/steps.js';
import { PARTS } from '../../dist/policy/registry.js';
import { inPolicies, mockSysfs } from '../support/mock-sysfs.js';
import { scratchFolder } from '../support/workloads.js';

const { pixel6, rk3588 } = DEVICE_PRESETS;
const folder = scratchFolder();
afterAll(folder.remove);
const ALL = [0, 4, 6];

/** Runs lines on the mock, with the two tools stubbed. Returns the exit status and the tools' command lines. */
function paste(lines, { root }) {
  const stubs = ['taskset', 'uclampset'].map((tool) => `${tool}() { echo "${tool} $*" >&3; }`);
  const text = ['PID=77', ...stubs, ...lines.map((line) => line.replace(/(?<=[ =])\//g, './'))].join('\n');
  const { status, output } = spawnSync('sh', ['-ec', text], {
    cwd: root,
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
  });
  return { status, calls: String(output[3]).split('\n').slice(0, -1) };
}

function applied(policy) {
  const sysfs = mockSysfs(folder.path);
  expect(paste(applicationOf(policy, pixel6).lines, sysfs).status).toBe(0);
  return sysfs.changed();
}

describe('the lines', () => {
  const POLICY = 'pin:cluster=mid+uclamp:min=128+limits:cluster=big:min=1.2GHz:max=2GHz+teo:latency=0';

  test('set the tunables, the limits, the clamps and the cores', () => {
    const sysfs = mockSysfs(folder.path);
    expect(paste(applicationOf(`schedutil:limit=500+${POLICY}`, pixel6).lines, sysfs)).toEqual({
      status: 0,
      // CPUs 4 and 5 are 0b110000.
      calls: ['taskset -a -p 30 77', 'uclampset -a -m 128 -M 1024 -p 77'],
    });
    expect(sysfs.changed()).toEqual({
      ...inPolicies(ALL, 'schedutil/rate_limit_us', '500'),
      ...Object.fromEntries(range(8).map((cpu) => [`cpu${cpu}/power/pm_qos_resume_latency_us`, 'n/a'])),
      // These are the big cluster's points just inside the two limits.
      'cpufreq/policy6/scaling_min_freq': '1277000',
      'cpufreq/policy6/scaling_max_freq': '1826000',
    });
  });

  test('are undone by the lines that follow them', () => {
    const sysfs = mockSysfs(folder.path);
    const { lines, undoLines } = applicationOf(`powersave+${POLICY}`, pixel6);
    paste(lines, sysfs);
    expect(sysfs.changed()).toMatchObject(inPolicies(ALL, 'scaling_governor', 'powersave'));
    expect(paste(undoLines, sysfs).calls).toEqual(['uclampset -a -m 0 -M 1024 -p 77', 'taskset -a -p ff 77']);
    expect(sysfs.changed()).toEqual({});
  });

  test("find tunables that all policies share, and leave a kernel's own default alone", () => {
    expect(applied('ondemand:up=60')).toEqual({
      ...inPolicies(ALL, 'scaling_governor', 'ondemand'),
      'cpufreq/ondemand/up_threshold': '60',
      'cpufreq/ondemand/sampling_down_factor': '1',
    });
  });

  test('fail where the kernel has no such tunable', () => {
    const sysfs = mockSysfs(folder.path, inPolicies(ALL, 'schedutil/rate_limit_us', undefined));
    expect(paste(applicationOf('schedutil:limit=500', pixel6).lines, sysfs).status).not.toBe(0);
  });

  test('write sched_energy_aware only under schedutil, as Linux refuses it otherwise', () => {
    expect(applied('eas+schedutil')).toEqual({ 'proc/sys/kernel/sched_energy_aware': '1' });
    expect(applied('eas+performance')).toEqual(inPolicies(ALL, 'scaling_governor', 'performance'));
  });

  test('choose performance for a policy with no governor, which the model runs at the top clock', () => {
    expect(applied('pin:cluster=big')).toEqual(inPolicies(ALL, 'scaling_governor', 'performance'));
  });

  test("fix a clock at each cluster's nearest point", () => {
    const written = applied('userspace:frequency=2GHz');
    expect(ALL.map((policy) => written[`cpufreq/policy${policy}/scaling_setspeed`])).toEqual([
      '1803000',
      '2130000',
      '2048000',
    ]);
  });

  test("never let conservative's thresholds cross on the way from 80 and 20", () => {
    const orderOf = (policy) =>
      applicationOf(policy, pixel6)
        .lines.join()
        .match(/(up|down)(?=_threshold')/g);
    expect(orderOf('conservative:up=15:down=5')).toEqual(['down', 'up']);
    expect(orderOf('conservative:up=95:down=90')).toEqual(['up', 'down']);
  });

  test("use the device's own CPU numbers, in masks of any width", () => {
    const cpus = [
      [0, 3, 4, 5],
      [1, 2],
      [6, 7],
    ];
    const device = { ...pixel6, clusters: pixel6.clusters.map((cluster, at) => ({ ...cluster, cpus: cpus[at] })) };
    expect(applicationOf('pin:cluster=mid', device).lines).toContain('taskset -a -p 6 "$PID"');
    expect(maskOf([0, 31, 32, 64])).toBe('10000000180000001');
  });

  test('leave out the parts that Linux lacks', () => {
    expect(applicationOf('poet', pixel6)).toBeUndefined();
    expect(applicationOf('adpf', pixel6).partsWithoutLines).toEqual(['adpf']);
  });
});

test("a user's text in apply.sh stays in its comment", () => {
  const script = applyScriptOf('performance', { ...pixel6, name: "a\nreboot $& @STEPS@ '" });
  expect(script.split('\n')[1]).toBe("# Framewatt: applies performance on a reboot $& @STEPS@ '");
});

describe('what a policy takes to deploy', () => {
  test.each([
    ['pin:cluster=big+schedutil', 'setting', 'setting'],
    ['ondemand', 'absent', 'setting'],
    ['schedutil+limits:max=1GHz', 'absent', 'setting'],
    ['uclamp:min=100', 'setting', 'absent'],
    ['schedutil+teo:latency=0', 'setting', 'absent'],
    ['adpf', 'application', 'absent'],
    ['forecast+pin', 'application', 'application'],
    ['./mine.mjs+pin', 'application', 'application'],
    ['of-a-later-release', 'application', 'application'],
    ['oracle+dvs', 'ideal', 'ideal'],
  ])('%s is %s on Android and %s on Debian', (policy, onAndroid, onDebian) => {
    expect([pixel6, rk3588].map((device) => deploymentOf(policy, device))).toEqual([onAndroid, onDebian]);
  });

  test('every part with steps declares that it is a setting', () => {
    const kinds = PARTS.filter(({ steps }) => steps).map(({ deployment }) => deployment);
    expect(new Set(kinds)).toEqual(new Set(['setting']));
  });

  test('the default is known however it is written, and a device may name another', () => {
    const spellings = ['schedutil', 'schedutil+eas', 'teo+eas+schedutil:hz=250', 'schedutil:limit=5', 'eas', 'x'];
    expect(spellings.map((policy) => isDefaultPolicy(policy, pixel6))).toEqual([true, true, true, false, false, false]);
    const board = { ...rk3588, system: { defaultPolicy: 'ondemand' } };
    expect([defaultPolicyOf(board), isDefaultPolicy('schedutil', board)]).toEqual(['ondemand', false]);
    expect(applicationOf('performance', board).undoLines.join()).toContain('echo ondemand');
  });
});
