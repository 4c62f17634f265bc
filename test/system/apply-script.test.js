/** apply.sh on a mock of sysfs and on a real process, under dash, with Debian's own tools and with toybox alone. */

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { applicationOf, applyScriptOf } from '../../dist/policy/apply/application.js';
import { CPUS, inPolicies, mockSysfs } from '../support/mock-sysfs.js';
import { scratchFolder } from '../support/workloads.js';

const { pixel6 } = DEVICE_PRESETS;
const ALL = [0, 4, 6];
const folder = scratchFolder();

/** Debian's toybox has no shell, so it gives every other command, as it does on Android. */
const toyboxPath = join(folder.path, 'toybox');
mkdirSync(toyboxPath);
for (const tool of String(spawnSync('toybox').stdout).trim().split(/\s+/))
  symlinkSync(String(spawnSync('sh', ['-c', 'command -v toybox']).stdout).trim(), join(toyboxPath, tool));

/** This host's kernel may lack uclamp, so a stand-in keeps each thread's clamps in a file. */
const stubPath = join(folder.path, 'stubs');
mkdirSync(stubPath);
writeFileSync(
  join(stubPath, 'uclampset'),
  `#!/bin/sh
case $1 in
  -p) echo "node ($2) util_clamp: $(cat "$FRAMEWATT_ROOT/clamp-$2" 2>/dev/null || echo 'min: 0 max: 1024')" ;;
  -m) echo "min: $2 max: $4" >"$FRAMEWATT_ROOT/clamp-$6" ;;
  -a) for t in /proc/$7/task/*; do echo "min: $3 max: $5" >"$FRAMEWATT_ROOT/clamp-\${t##*/}"; done ;;
esac
`,
  { mode: 0o755 },
);

let player;
beforeAll(async () => {
  player = spawn(process.execPath, ['-e', 'console.log(); setInterval(() => {}, 1e6)']);
  await once(player.stdout, 'data');
});
afterAll(() => {
  player.kill();
  folder.remove();
});

const threads = () => readdirSync(`/proc/${player.pid}/task`);
const cpusOfThreads = () =>
  threads().map((id) => /Cpus_allowed_list:\s*(\S+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))[1]);

/** The phone, with its first cluster on one CPU that the player may really use. */
function withFirstCpu() {
  const cpu = Number.parseInt(cpusOfThreads()[0], 10);
  return { cpu, device: { ...pixel6, clusters: [{ ...pixel6.clusters[0], count: 1, cpus: [cpu] }] } };
}

describe.each([
  ['util-linux and coreutils', process.env.PATH],
  ['toybox', toyboxPath],
])('with %s', (_, path) => {
  function rehearse(policy, changes, device = pixel6) {
    const sysfs = mockSysfs(folder.path, changes);
    const script = join(sysfs.root, 'a folder', 'apply.sh');
    mkdirSync(join(sysfs.root, 'a folder'));
    writeFileSync(script, applyScriptOf(policy, device));
    const env = { PATH: `${stubPath}:${path}`, FRAMEWATT_ROOT: sysfs.root };
    const run = (...words) => spawnSync('/bin/dash', [script, ...words], { env, encoding: 'utf8' });
    return { ...sysfs, run, isApplied: () => existsSync(`${script}.saved`) };
  }

  test('it checks, applies, refuses to lose the saved values, and restores them', () => {
    const { run, changed, isApplied } = rehearse('eas+schedutil:limit=500+limits:cluster=big:max=2GHz+teo:latency=90', {
      ...inPolicies(ALL, 'scaling_governor', 'vendor'),
      'cpufreq/policy6/scaling_max_freq': '2630000',
      'cpu7/online': '0',
    });
    expect([run('check').status, changed()]).toEqual([0, {}]);
    expect(run()).toMatchObject({ status: 0, stderr: expect.stringContaining('applied') });
    expect(changed()).toEqual({
      ...inPolicies(ALL, 'scaling_governor', 'schedutil'),
      ...inPolicies(ALL, 'schedutil/rate_limit_us', '500'),
      ...Object.fromEntries([0, 1, 2, 3, 4, 5, 6].map((cpu) => [`cpu${cpu}/power/pm_qos_resume_latency_us`, '90'])),
      'cpufreq/policy6/scaling_max_freq': '1826000',
      'proc/sys/kernel/sched_energy_aware': '1',
    });
    expect(run()).toMatchObject({ status: 1, stderr: expect.stringContaining('first run: sh') });
    expect([run('undo').status, changed(), isApplied()]).toEqual([0, {}, false]);
    expect(run('undo').status).toBe(1);
  });

  test('it restores the tunables that the kernel forgot when their governor stopped', () => {
    const { run, changed, root } = rehearse('performance', { 'cpufreq/policy4/schedutil/rate_limit_us': '20000' });
    expect(run().status).toBe(0);
    writeFileSync(join(root, CPUS, 'cpufreq/policy4/schedutil/rate_limit_us'), '1000\n');
    expect([run('undo').status, changed()]).toEqual([0, {}]);
  });

  test.each([
    [
      'ondemand',
      { 'cpufreq/policy6/scaling_available_governors': 'performance schedutil' },
      'modprobe cpufreq_ondemand',
    ],
    ['schedutil:limit=9', inPolicies(ALL, 'schedutil/rate_limit_us', undefined), 'has no rate_limit_us'],
    [
      'powersave+teo:latency=0',
      { 'cpu5/power/pm_qos_resume_latency_us': undefined, 'cpu5/online': 1 },
      'does not exist',
    ],
    [
      'powersave+limits:cluster=big:max=2GHz',
      { 'cpufreq/policy6/scaling_available_frequencies': '1826' },
      '1826000 kHz',
    ],
    ['powersave+pin', {}, "give the codec's process"],
  ])('it changes nothing if a check of %s fails', (policy, changes, message) => {
    const { run, changed, isApplied } = rehearse(policy, changes);
    expect(run()).toMatchObject({ status: 1, stderr: expect.stringMatching(`${message}.*\n.*nothing was changed`) });
    expect([changed(), isApplied()]).toEqual([{}, false]);
  });

  test('it stops at a tunable that turns out to be missing, and undoes the governor', () => {
    const { run, changed, isApplied } = rehearse('conservative+limits:max=1GHz');
    expect(run()).toMatchObject({ status: 1, stderr: expect.stringMatching(/has no up_threshold.*\n.*were undone/) });
    expect([changed(), isApplied()]).toEqual([{}, false]);
  });

  test('it fails if a value does not read back', () => {
    const { run, changed, root } = rehearse('powersave+limits:cluster=big:min=1GHz:max=2GHz');
    // The two limits are now one file, so something else seems to rewrite the first.
    const [least, most] = ['min', 'max'].map((end) => join(root, CPUS, `cpufreq/policy6/scaling_${end}_freq`));
    rmSync(most);
    symlinkSync(least, most);
    expect(run()).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('reads back as 1826000 and not 1106000'),
    });
    expect(changed()).toEqual({});
  });

  test('it pins and clamps every thread of a process, and frees them again', () => {
    const { cpu, device } = withFirstCpu();
    const before = cpusOfThreads();
    const { run, root } = rehearse('pin+uclamp:min=128', { [`cpu${cpu}/online`]: 1 }, device);
    const clamps = () => new Set(threads().map((id) => readFileSync(join(root, `clamp-${id}`), 'utf8').trim()));
    expect(run(String(player.pid))).toMatchObject({ status: 0 });
    expect([cpusOfThreads(), clamps()]).toEqual([before.map(() => String(cpu)), new Set(['min: 128 max: 1024'])]);
    expect(run('undo')).toMatchObject({ status: 0 });
    expect([cpusOfThreads(), clamps()]).toEqual([before, new Set(['min: 0 max: 1024'])]);
  });

  test('the printed line for taskset works, and uclampset knows its flags', () => {
    const { cpu, device } = withFirstCpu();
    const sleeper = spawn('sleep', ['60']);
    const [pin, clamp] = applicationOf('pin+uclamp:min=128', device).lines.slice(-2);
    const paste = (line) =>
      spawnSync('/bin/dash', ['-c', line], { env: { PATH: path, PID: sleeper.pid }, encoding: 'utf8' });
    const [pinned, clamped] = [paste(pin), paste(clamp)];
    const status = readFileSync(`/proc/${sleeper.pid}/status`, 'utf8');
    sleeper.kill();
    expect([pinned.status, status]).toEqual([0, expect.stringContaining(`Cpus_allowed_list:\t${cpu}\n`)]);
    // A kernel with no uclamp refuses the system call, which the tool makes only once it has understood the line.
    expect(clamped.stderr).toMatch(/^$|not supported/);
  });
});
