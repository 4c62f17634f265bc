import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { InputError, resolveStudy } from '../../dist/index.js';
import { parseAddress, withoutPasswords } from '../../dist/study/queue/address.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const saved = (name, text) => {
  writeFileSync(join(folder.path, name), text);
  return join(folder.path, name);
};
const sweep = (name, points) => ({ name, vary: ['seed'], values: Array.from({ length: points }, (_, seed) => seed) });
const withSweeps = (...sweeps) => ({ set: [`sweeps=${JSON.stringify(sweeps)}`] });
const keys = Array.from({ length: 10_010 }, (_, key) => `"k${key}": 1`);
/** Each line holds the one before it `width` times. */
const laughs = (leaf, width = 9, lines = 9) =>
  `a0: &a0 ${leaf}\n${Array.from({ length: lines }, (_, at) => `a${at + 1}: &a${at + 1} [${Array(width).fill(`*a${at}`)}]\n`).join('')}`;
const sparse = saved('large.wasm', '');
truncateSync(sparse, 2 ** 30 + 1);

test.each([
  ['frames', { frames: 1_000_001 }, 'at most 1000000'],
  ['frames in all', { workloads: ['gsm-enc', 'gsm-dec'], frames: 1_000_000 }, 'has 20,000,000 frames in all its runs'],
  ['points', withSweeps(sweep('a', 1001)), 'has 1001 items; give at most 1000'],
  ['runs', withSweeps(sweep('a', 1000), sweep('b', 1000), sweep('c', 1000)), 'has 120,040 runs'],
  ['raw media', { workloads: ['mpeg2-dec-1080p'], frames: 100_000 }, 'over the limit of 64 GiB of raw media'],
  [
    'a module',
    { workloads: [{ name: 'a', kind: 'wasm', module: sparse, frameFunction: 'f', frames: 1, period: '1s' }] },
    'over the limit of 1 GiB',
  ],
  ['a trace', { workloads: [saved('a.champsim', 'x')], frameInstructions: 1e9 }, 'give --frames 4 or fewer'],
  [
    'nesting in JSON',
    { study: saved('deep.json', `{"a":${'['.repeat(500_000)}`) },
    'deep.json:1: settings nest over 32 deep',
  ],
  [
    'nesting in YAML',
    { study: saved('deep.yaml', `a:\n${'- '.repeat(100)}1`) },
    'deep.yaml:2: settings nest over 32 deep',
  ],
  ['aliases to an empty list', { study: saved('empty.yaml', laughs('[]')) }, 'its aliases expand to over 1 MiB'],
  ['aliases to an empty object', { study: saved('object.yaml', laughs('{}')) }, 'its aliases expand to over 1 MiB'],
  [
    'aliases to text',
    { study: saved('text.yaml', `a: &a ${'x'.repeat(20_000)}\nb: [${Array(60).fill('*a')}]`) },
    'text.yaml:2: its aliases expand',
  ],
  [
    'aliases',
    { study: saved('many.yaml', `a: &a []\nb: [${Array(1001).fill('*a')}]`) },
    'many.yaml:2: there are over 1,000 aliases',
  ],
  ['nesting by aliases', { study: saved('chain.yaml', laughs('[]', 1, 40)) }, 'settings nest over 32 deep'],
  ['an alias in itself', { study: saved('loop.yaml', 'a: &a [*a]') }, 'loop.yaml:1: the alias *a contains itself'],
  ['keys in YAML', { study: saved('keys.yaml', keys.join('\n')) }, 'an object has over 10,000 keys'],
  ['keys in JSON', { study: saved('keys.json', `{${keys}}`) }, 'an object has over 10,000 keys'],
  ['nesting in a flag', { set: [`seed=${'['.repeat(33)}${']'.repeat(33)}`] }, 'nests over 32 deep'],
])('past the limit on %s, a study is refused before it runs', (_, request, message) => {
  expect(() => resolveStudy(request)).toThrow(InputError);
  expect(() => resolveStudy(request)).toThrow(message);
});

test("a queue's password is decoded for Redis and kept out of every message", () => {
  expect(parseAddress('rediss://me:p%40ss@[::1]:7000/2')).toEqual({
    label: 'rediss://[::1]:7000/2',
    options: { host: '::1', port: 7000, db: 2, username: 'me', password: 'p@ss', tls: {} },
  });
  for (const text of ['redis://:se/cret@localhost', 'http://:secret@localhost', 'redis://localhost?password=secret'])
    expect(() => parseAddress(text)).toThrow(/^(?!.*cret)--queue is not a Redis address/);
  expect(withoutPasswords("unknown option '--queu=redis://:s@e/c@localhost'")).toBe(
    "unknown option '--queu=redis://:***@localhost'",
  );
});
