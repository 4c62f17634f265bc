import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { parseDurationS } from '../../dist/base/settings/quantity.js';
import { InputError, listBuiltIns, resolveStudy } from '../../dist/index.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

function saved(name, contents) {
  const path = join(folder.path, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
  return path;
}

function refusal(request) {
  try {
    resolveStudy(request);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error('the request was accepted');
}

test('every built-in resolves, and is called what it is listed as', () => {
  const names = (topic) => listBuiltIns(topic).map(({ name }) => name);
  expect(resolveStudy({ workloads: names('workloads') }).workloads.map(({ name }) => name)).toEqual(names('workloads'));
  for (const study of names('studies')) expect(resolveStudy({ study }).name).toBe(study);
  for (const machine of names('machines')) expect(resolveStudy({ machine }).machine.name).toBe(machine);
  for (const deadline of names('deadlines')) expect(resolveStudy({ deadline }).deadline.name).toBe(deadline);
});

test("a module's driver and input start from its manifest's folder", () => {
  const [module, driver, input] = ['a.wasm', 'a.mjs', 'a.bin'].map((name) => saved(`codec/${name}`, 'x'));
  const text = 'kind: wasm\nmodule: a.wasm\ndriver: a.mjs\ninput: a.bin\nframes: 1\nperiod: 1ms\n';
  const [workload] = resolveStudy({ workloads: [saved('codec/a.yaml', text)] }).workloads;
  expect(workload).toMatchObject({ module, driver, input });
});

test("a study's paths start from its own folder, and a file takes its own name", () => {
  saved('lab/parts/small.yaml', 'extends: r10k\nwindow:\n  entries: 64\n');
  const input = saved('lab/talk.wav', 'x');
  const study = resolveStudy({
    study: saved('lab/mine.yaml', 'workloads: [gsm-dec]\nmachine: parts/small.yaml\ninput: talk.wav\n'),
  });
  expect(study).toMatchObject({
    name: 'mine',
    input,
    machine: { name: 'small', window: { entries: 64, segmentEntries: 8 } },
  });
});

test('flags replace the study, and --set comes last', () => {
  const study = resolveStudy({
    study: 'quick',
    workloads: ['h263-enc', 'h263-dec'],
    frames: 7,
    deadline: '16.7ms',
    set: [
      'workloads.h263-dec.frames=9',
      'workload.encoder.gop=4',
      'machine.clock.points.5.voltageV=2',
      'deadline.factor=2',
      'seed=5',
    ],
  });
  expect(study.workloads.map(({ frames, encoder }) => [frames, encoder.gop])).toEqual([
    [7, 4],
    [9, 4],
  ]);
  expect(study.machine.clock.points.slice(4).map(({ voltageV }) => voltageV)).toEqual([1.6, 2]);
  expect(study).toMatchObject({ seed: 5, deadline: { name: '16.7ms', basis: '16.7ms', factor: 2 } });
  expect(resolveStudy().machine.clock.points[5].voltageV).toBe(1.8);
});

test('a resolved study is a study file that resolves to itself', () => {
  const study = resolveStudy({ set: ['machine.units.alus=4'] });
  expect(resolveStudy({ study: saved('again.json', JSON.stringify(study, null, '\t')) })).toEqual(study);
});

test.each([
  ['with a byte-order mark and CRLF', (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
  ['as UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['as big-endian UTF-16 with no mark', (text) => Buffer.from(text, 'utf16le').swap16()],
])('a file saved %s reads the same', (_, encode) => {
  const deadline = saved('encoded.json', encode('{\n  "name": "café",\n  "basis": "50µs"\n}\n'));
  expect(resolveStudy({ deadline }).deadline).toEqual({ name: 'café', basis: '50µs' });
});

test('the order of keys makes no difference', () => {
  const text = (deadline) => JSON.stringify(resolveStudy({ deadline }));
  expect(text({ basis: 'period', name: 'a' })).toBe(text({ name: 'a', basis: 'period' }));
});

test('JSON may have comments and trailing commas, and errors keep their lines', () => {
  const text =
    '// mine\n{\n  /* two\n  lines */ "name": "a // b",\n  "basis": "30 fps", // why\n  "factor": FACTOR,\n}\n';
  const deadline = saved('commented.jsonc', text.replace('FACTOR', 2));
  expect(resolveStudy({ deadline }).deadline).toEqual({ name: 'a // b', basis: '30 fps', factor: 2 });
  expect(() => resolveStudy({ deadline: saved('commented.json', text.replace('FACTOR', 0)) })).toThrow(
    'commented.json:6: factor',
  );
});

test('µs saved in a Windows code page is read, and so is a number in quotes', () => {
  const deadline = saved('windows.yaml', Buffer.from('basis: 50 µs\r\nfactor: "1.5"\r\n', 'latin1'));
  expect(resolveStudy({ deadline }).deadline).toMatchObject({ basis: '50 µs', factor: 1.5 });
});

test('a setting whose name has a unit takes any unit of that kind', () => {
  const set = [
    'machine.clock.points.5.frequencyMhz=1.2GHz',
    'machine.clock.points.5.voltageV=1850 mV',
    'machine.memory.latencyNs=0.05 µs',
    'machine.power.idleW=250mW',
    'workloads.h263-dec.video.framesPerSecond=29.97fps',
    'workloads.mp3-dec.audio.sampleRateHz=44.1kHz',
  ];
  const { machine, workloads } = resolveStudy({ workloads: ['h263-dec', 'mp3-dec'], set });
  expect(machine.clock.points[5]).toEqual({ frequencyMhz: 1200, voltageV: 1.85 });
  expect([machine.memory.latencyNs, machine.power.idleW]).toEqual([50, 0.25]);
  expect([workloads[0].video.framesPerSecond, workloads[1].audio.sampleRateHz]).toEqual([29.97, 44_100]);
});

test.each([
  ['machine.memory.latencyNs=1GHz', 'must be a number of ns, or have a unit of that kind'],
  ['deadline=16', 'a duration with its unit'],
  ['deadline.basis=16', 'a duration with its unit'],
  ['thresholds.energy=1', 'is 1 but must be written like 0.5%'],
])('%s could mean two things, and is refused', (setting, message) => {
  expect(() => resolveStudy({ set: [setting] })).toThrow(message);
});

test('durations', () => {
  expect(['50us', '50 µs', '50μs', '50 USEC', '40fps', '2 kHz'].map(parseDurationS)).toEqual([
    50e-6, 50e-6, 50e-6, 50e-6, 0.025, 0.0005,
  ]);
  expect(['16.7ms', '50 us', '.5s', '1e3ns', '16.7', '1min'].map(parseDurationS)).toEqual([
    0.0167,
    50e-6,
    0.5,
    1e-6,
    undefined,
    undefined,
  ]);
});

describe('bad input is refused with its place and the fix', () => {
  test.each([
    [{ workloads: ['gsm-dce'] }, '--workload: unknown workload "gsm-dce"; did you mean "gsm-dec"?'],
    [{ study: 'quik' }, 'did you mean "quick"?'],
    [{ machine: 'r1Ok' }, 'did you mean "r10k"?'],
    [{ deadline: 'verytight' }, 'did you mean "very-tight"?'],
    [{ policies: ['base', 'dsv'] }, '--policy: in "dsv": unknown policy part "dsv"; did you mean "dvs"?'],
    [{ policies: [] }, 'must not be empty'],
    [{ policies: ['dvs', 'dvs'] }, 'has "dvs" twice'],
    [{ workloads: ['gsm-dec', 'gsm-dec'] }, 'has "gsm-dec" twice'],
    [{ deadline: '0ms' }, 'must be more than zero'],
    [{ deadline: '0' }, 'must be more than zero'],
    [{ deadline: '-5ms' }, 'must be more than zero'],
    [{ deadline: '16.7' }, 'write a number and s, ms, us, ns or fps'],
    [{ deadline: '16,7ms' }, 'as in 16.7ms'],
    [{ frames: 1e7 }, '--frames: frames is 10000000 but must be at most 1000000'],
    [{ input: 'absent.wav' }, '--input: absent.wav does not exist'],
    [{ input: '.' }, 'is a folder'],
    [{ machine: './absent.json' }, 'absent.json does not exist'],
    [{ set: ['machine.window.entires=64'] }, /^--set machine.window.entires=64: .*did you mean "entries"/],
    [{ set: ['machine.l2.latency=9'] }, 'did you mean "latencyNs"'],
    [{ set: ['window.entries=64'] }, 'did you mean "machine.window.entries"'],
    [{ set: ['machin.x=1'] }, 'did you mean "machine"'],
    [{ set: ['workloads.gsm.frames=1'] }, 'unknown workload "gsm"'],
    [{ set: ['machine.__proto__.polluted=1'] }, 'unknown key "__proto__"'],
    [{ set: ['frames'] }, 'write PATH=VALUE'],
    [{ set: ['workloads.gsm-dec=1'] }, 'name a setting inside it'],
    [{ set: ['deadline.factor=0'] }, 'factor is 0 but must be more than 0'],
    [{ set: ['machine.units.alus=0'] }, 'units.alus is 0 but must be at least 1'],
    [{ set: ['machine.units.alus=six'] }, 'is "six" but must be a whole number'],
    [{ set: ['machine.window.entries=100'] }, 'a multiple of window.segmentEntries (8)'],
    [{ set: ['machine.window.entries=8'] }, 'less than the 2 segments of 8'],
    [{ set: ['machine.l1d.ways=3'] }, /with --set machine.l1d.ways=3.*sets are a power of two/],
    [{ set: ['machine.l2.sizeKiB=16'] }, 'make L2 the larger'],
    [{ set: ['machine.clock.points.5.voltageV=1'] }, 'must not fall as the frequency rises'],
    [{ set: ['machine.clock.scaling=discreet'] }, 'did you mean "discrete"'],
    [{ set: ['machine.latencyCycles.float=1000', 'machine.window.entries=2048'] }, 'shorten its latencies'],
    [{ workloads: ['h263-enc'], set: ['workload.video.width=177'] }, 'make it even'],
    [{ workloads: ['gsm-enc'], set: ['workload.decoder.guest=ldcelp-decoder'] }, 'cannot read what the encoder makes'],
    [{ workloads: ['phases'], set: ['workload.kind=wsam'] }, 'did you mean "wasm"'],
    [{ workloads: ['phases'], set: ['workload.period=20'] }, 'such as 20ms'],
    [{ workloads: ['phases'], set: ['workload.module=absent.wasm'] }, 'absent.wasm does not exist'],
    [{ workloads: ['phases'], set: ['workload.files=["absent.raw"]'] }, 'absent.raw does not exist'],
    [{ workloads: ['phases'], set: ['workload.files={"../up":"a"}'] }, 'not a name inside'],
    [{ workloads: ['phases'], set: ['workload.files=["/a/x","/b/x"]'] }, 'clashes with another file'],
    [{ workloads: ['gsm-enc'], set: ['workload.audio.channels=2'] }, 'channels 1'],
    [{ workloads: ['mp3-dec'], set: ['workload.decoder.ffmpeg=-version'] }, 'must be a plain name'],
  ])('%j', (request, message) => {
    expect(refusal(request)).toMatch(message);
  });

  test.each([
    ['extends: r10k\nl1d:\n  ways: 4\n  sizeKB: 32\n', /bad.yaml:4: l1d.sizeKB .*did you mean "sizeKiB"/],
    ['name: bare\n', /bad.yaml: core is missing; add it/],
    ['{ "extends": "r10k",\n  "lineBytes": 64 "name": "x" }', /bad.yaml:2: .*correct the JSON or YAML/],
    ['extends: r10k\nlineBytes: 64\nlineBytes: 32\n', /bad.yaml:3: .*unique/],
    ['\nextends: r11k\n', /bad.yaml:2: unknown machine "r11k"/],
    ['extends: bad.yaml\n', 'goes round in a circle'],
    ['core: &loop\n  again: *loop\n', 'correct its aliases'],
    ['- r10k\n', 'holds no settings'],
    ['', 'is empty'],
    [Buffer.from('extends: r10k\nname: caf\xe9\n', 'latin1'), /bad.yaml:2: .*save the file as UTF-8/],
  ])('a machine file of %j', (contents, message) => {
    expect(refusal({ machine: saved('bad.yaml', contents) })).toMatch(message);
  });

  test('settings written in place are found in the study file', () => {
    const study = saved('inline.yaml', 'workloads:\n  - gsm-dec\n  - extends: mp3-dec\n    frames: 0\n');
    expect(refusal({ study })).toMatch(/inline.yaml:4: frames is 0 but must be at least 1/);
  });
});

test('the ROB and the LSQ may be called so, and results keep the first names', () => {
  const machineOf = (request) => resolveStudy(request).machine;
  const set = [
    'machine.window.robEntries=64',
    'machine.core.lsqEntries=16',
    'machine.levels.tables.kora.0.robEntries=256',
  ];
  const asBefore = set.map((one) =>
    one.replace('window.robEntries', 'window.entries').replace('lsq', 'memoryQueue').replace('rob', 'window'),
  );
  expect(JSON.stringify(machineOf({ machine: 'p6', set }))).toBe(
    JSON.stringify(machineOf({ machine: 'p6', set: asBefore })),
  );
  expect(machineOf({ set: set.slice(0, 2) })).toMatchObject({
    window: { entries: 64 },
    core: { memoryQueueEntries: 16 },
  });
  expect(() => machineOf({ machine: { extends: 'r10k', window: { entries: 32, robEntries: 64 } } })).toThrow(
    'are one setting',
  );
});
