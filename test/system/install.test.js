import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packagePath } from '../../dist/base/package-path.js';
import { MAIN } from '../support/cli.js';
import { codeBlocks } from '../support/docs.js';
import { cacheDirectory, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const repository = join(folder.path, 'repository');
const INSTALL_TIMEOUT_MS = 900_000;

/** Without what `npm run` exports about this project, as in a user's shell. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
);
const run = async (cwd, command, ...args) =>
  (
    await promisify(execFile)(command, args, {
      cwd,
      env: { ...env, FRAMEWATT_CACHE_DIR: cacheDirectory, DENO_NO_UPDATE_CHECK: '1' },
    })
  ).stdout;

const STUDY =
  'run --workload gsm-enc,h263-dec --frames 3 --policy base,inter+intra+dvs,oracle+dvs,forecast,schedutil,./by-size.mjs+./thrifty-alus.ts'.split(
    ' ',
  );
const P6_STUDY = 'run --workload mp3-dec,rotate-4k --frames 1 --machine p6 --policy runahead,dual-turbo'.split(' ');

const GALS_STUDY = 'run --workload gsm-enc --frames 2 --machine gals-critical'.split(' ');

const DEVICE_STUDY =
  'run --device pixel6 --workload gsm-dec --frames 20 --policy performance,eas+schedutil,forecast,oracle+dvs'.split(
    ' ',
  );

/** A user's project with the files of the docs, in which the command has run a study. Returns what it wrote. */
async function outputsIn(name, command, study = STUDY) {
  const project = join(folder.path, name);
  mkdirSync(project, { recursive: true });
  for (const { file, text } of [...codeBlocks('own-policies'), ...codeBlocks('library')])
    if (file) writeFileSync(join(project, file), text);
  await run(project, ...command, ...study, '--rerun');
  return ['results.json', 'report.html', 'energy.svg'].map((file) =>
    readFileSync(join(project, 'framewatt-results', file), 'utf8'),
  );
}

async function installed(name, specifier) {
  const project = join(folder.path, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', specifier);
  return project;
}

let expected;

beforeAll(async () => {
  expected = await outputsIn('checkout', [process.execPath, MAIN]);
  // A copy of the working tree, so that packing builds nothing under the other tests, and uncommitted work is tested.
  const files = (
    await run(packagePath(''), 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  ).split('\0');
  for (const file of files.filter((one) => one !== '' && existsSync(packagePath(one))))
    cpSync(packagePath(file), join(repository, file));
  await run(repository, 'git', 'init', '--quiet');
  await run(repository, 'git', 'add', '--all');
  await run(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '--quiet',
    '--message=Copy',
  );
});

test('npm start sets a clone up, and from npm pack, the command, a device study under Node and Deno, the library, its types and the schemas work', {
  timeout: INSTALL_TIMEOUT_MS,
}, async () => {
  // The copy has neither packages nor a build, so npm start has to make both.
  const job = '--workload gsm-dec --frames 2 --policy base,dvs'.split(' ');
  expect(await run(repository, 'npm', 'start', '--silent', '--', ...job)).toMatch(/^Framewatt: .*^Use /ms);
  const tarball = (await run(repository, 'npm', 'pack', '--silent')).trim().split('\n').at(-1);
  const project = await installed('packed', join(repository, tarball));
  expect(await outputsIn('packed', ['node_modules/.bin/framewatt'])).toEqual(expected);
  const onDeno = [
    packagePath('node_modules/.bin/deno'),
    'run',
    '--allow-all',
    'node_modules/framewatt/dist/cli/main.js',
  ];
  expect(await outputsIn('packed', onDeno, DEVICE_STUDY)).toEqual(
    await outputsIn('packed', ['node_modules/.bin/framewatt'], DEVICE_STUDY),
  );
  expect(await run(project, process.execPath, 'check.mjs')).toContain('Regression in 2 runs');
  const types = ['--typeRoots', packagePath('node_modules/@types'), '--types', 'node'];
  const options = '--noEmit --strict --allowJs --checkJs --skipLibCheck --module nodenext'.split(' ');
  expect(
    await run(project, packagePath('node_modules/.bin/tsc'), ...options, ...types, 'check.mjs', 'thrifty-alus.ts'),
  ).toBe('');
  expect(await run(project, process.execPath, '-p', "require('framewatt/schemas/study.schema.json').title")).toBe(
    'Framewatt study\n',
  );
  expect(await run(repository, 'tar', 'tzf', tarball)).not.toMatch(/ffmpeg-core|package\/(src|test)\//);
});

test('from a git URL, the command works', { timeout: INSTALL_TIMEOUT_MS }, async () => {
  await installed('cloned', `git+${pathToFileURL(repository)}`);
  expect(await outputsIn('cloned', ['node_modules/.bin/framewatt'])).toEqual(expected);
});

test('Deno writes the same bytes as Node', async () => {
  const deno = [packagePath('node_modules/.bin/deno'), 'run', '--allow-all', MAIN];
  expect(await outputsIn('deno', deno)).toEqual(expected);
  for (const study of [P6_STUDY, GALS_STUDY])
    expect(await outputsIn('deno', deno, study)).toEqual(await outputsIn('checkout', [process.execPath, MAIN], study));
});
