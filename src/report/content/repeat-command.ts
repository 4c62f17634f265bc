/** The command line that gives a resolved study again, said in terms of this release's built-ins where it can be. */

import { exactPercent, shellWord } from '../../base/format.js';
import { changesBetween } from '../../base/settings/changes.js';
import { mergeLayers } from '../../base/settings/layer.js';
import { type Deadline, looksLikeDuration } from '../../engine/deadline.js';
import { fixedDeadlineOf } from '../../results/config/fixed-deadlines.js';
import { isReplay, type ReplayConfig } from '../../results/config/replay.js';
import type { Study } from '../../results/config/study.js';
import { builtInNames, type Kind, loadLayers } from '../../study/request/catalog.js';
import { DEVICE_DEADLINE, devicePoliciesOf, STUDY_DEFAULTS } from '../../study/request/defaults.js';
import { resolveStudy } from '../../study/request/resolve.js';

const REPLACED_WHOLE = ['workloads', 'deadline', 'sweeps'];

function setting(path: readonly string[], value: unknown): string[] {
  // Plain words need no quotes, unless JSON would read them as something else.
  const isWord =
    typeof value === 'string' && /^[a-z][\w.+-]*$/i.test(value) && !['true', 'false', 'null'].includes(value);
  return ['--set', `${path.join('.')}=${isWord ? value : JSON.stringify(value)}`];
}

/** The `--set` flags that turn the built-in of the same name into `wanted`, if it exists and flags can do so. */
function settingsOnBuiltIn(kind: Kind, wanted: { name: string }, root: readonly string[]): string[] | undefined {
  const { name } = wanted;
  const isDuration = kind === 'deadline' && looksLikeDuration(name);
  if (!isDuration && !builtInNames(kind).includes(name)) return undefined;
  const builtIn = isDuration ? { name, basis: name, factor: 1 } : mergeLayers(loadLayers(kind, name));
  const changes = changesBetween(builtIn, wanted, root);
  const canBeSet = changes.every(({ path, after }) => after !== undefined && path.every((key) => /^[\w-]+$/.test(key)));
  return canBeSet ? changes.flatMap(({ path, after }) => setting(path, after)) : undefined;
}

function descriptionFlags(kind: 'machine' | 'device' | 'deadline', wanted: { name: string }): string[] {
  const settings = settingsOnBuiltIn(kind, wanted, [kind]);
  return settings ? [`--${kind}`, wanted.name, ...settings] : setting([kind], wanted);
}

function workloadFlags({ workloads }: Study): string[] {
  const settings = workloads.map((workload) => settingsOnBuiltIn('workload', workload, ['workloads', workload.name]));
  if (settings.includes(undefined)) return setting(['workloads'], workloads);
  const given = (settings as string[][]).flat().filter((word) => word !== '--set');
  const [first] = workloads;
  const spellings = (key: string, value?: number): string[] =>
    workloads.map(({ name }) => `workloads.${name}.${key}=${value}`);
  const track = 'track' in first ? first.track : undefined;
  const shareTrack = spellings('track', track).every((one) => given.includes(one));
  const rest = given.filter((one) => !(shareTrack && spellings('track', track).includes(one)));
  const shareFrames = rest.join() === spellings('frames', first.frames).join();
  return [
    '--workload',
    workloads.map(({ name }) => name).join(','),
    ...(shareTrack ? ['--track', `${track}`] : []),
    ...(shareFrames ? ['--frames', `${first.frames}`] : rest.flatMap((one) => ['--set', one])),
  ];
}

function flagsFor(key: keyof Study, study: Study): string[] {
  if (key === 'workloads') return workloadFlags(study);
  // A device brings its own machine.
  if (key === 'machine' && study.device) return [];
  if (key === 'device') return study.device ? descriptionFlags(key, study.device) : [];
  if (key === 'concurrent' && study.concurrent) return ['--concurrent'];
  if (key === 'fidelity') return ['--fidelity', `${study.fidelity}`];
  if (key === 'maxMissRate' && study.maxMissRate !== undefined)
    return ['--max-miss-rate', exactPercent(study.maxMissRate)];
  if (key === 'durationS') return ['--duration', `${study.durationS}s`];
  if (key === 'machine' || key === 'deadline') return descriptionFlags(key, study[key]);
  if (key === 'input') return ['--input', study.input as string];
  if (key === 'policies' && !study.policies.join('').includes(',')) return ['--policy', study.policies.join(',')];
  return setting([key], study[key]);
}

/** A deadline that came from a file is named after it, and has to be given as that file again. */
function writtenDeadline({ name, basis, factor = 1 }: Deadline): string {
  return !builtInNames('deadline').includes(name) && factor === 1 && looksLikeDuration(basis) ? basis : name;
}

function replayArguments(config: ReplayConfig): string[] {
  const { replay, workloads, policies, concurrent, deadline, maxMissRate } = config;
  const { file, moreFiles = [], ...flags } = replay;
  const { late, bufferFrames: buffer } = deadline;
  const ofEach = (textOf: (own: Deadline, name: string) => string | undefined): string | undefined => {
    const texts = workloads.map((workload) => textOf(workload.deadline ?? deadline, workload.name));
    return new Set(texts).size > 1 ? texts.join(',') : texts[0];
  };
  const given = {
    ...flags,
    deadline: ofEach((own, name) => {
      const fixedS = fixedDeadlineOf(config, name);
      return fixedS === undefined ? writtenDeadline(own) : `${fixedS}s`;
    }),
    late,
    buffer,
    period: ofEach(({ period }) => period),
    policy: policies.join(','),
    maxMissRate: maxMissRate === undefined ? undefined : exactPercent(maxMissRate),
  };
  const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
  return [
    'replay',
    file,
    ...moreFiles,
    ...(concurrent ? ['--concurrent'] : []),
    ...Object.entries(given).flatMap(([key, value]) =>
      [value ?? []].flat().flatMap((one) => [flagOf(key), String(one)]),
    ),
  ];
}

export function repeatArguments(config: Study | ReplayConfig): string[] {
  if (isReplay(config)) return replayArguments(config);
  // Stored and fresh results must agree, and only fresh ones have undefined values.
  const plain = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value));
  const study = plain(config);
  const builtIn = builtInNames('study').includes(study.name) ? plain(resolveStudy({ study: study.name })) : undefined;
  // Flags cannot remove a setting, except by replacing one of the `REPLACED_WHOLE` keys whole.
  const canStartFromIt =
    builtIn &&
    changesBetween(builtIn, study).every(
      ({ path, after }) => after !== undefined || (path.length > 1 && REPLACED_WHOLE.includes(path[0])),
    );
  const { machine, deadline } = plain(resolveStudy(study.device && { deadline: DEVICE_DEADLINE }));
  const policies = study.device ? devicePoliciesOf(study.device) : STUDY_DEFAULTS.policies;
  const start = canStartFromIt ? builtIn : { ...STUDY_DEFAULTS, policies, machine, deadline };
  const keys = new Set(changesBetween(start, study).map(({ path }) => path[0] as keyof Study));
  // A deadline from a flag would drop the study's fixed ones.
  if (keys.has('deadline') && study.fixedDeadlines) keys.add('fixedDeadlines');
  const ordered = (Object.keys(study) as (keyof Study)[]).filter((key) => keys.has(key));
  return ['run', ...(canStartFromIt ? [study.name] : []), ...ordered.flatMap((key) => flagsFor(key, study))];
}

/** Joins the words into a command line, quoted for a POSIX shell. */
export function commandLine(words: readonly string[]): string {
  return ['framewatt', ...words.map(shellWord)].join(' ');
}
