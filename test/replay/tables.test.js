import { afterAll, expect, test } from 'vitest';
import { readSettingsFile } from '../../dist/base/settings/settings-file.js';
import { deviceFileOf, resolveReplay, resolveStudy } from '../../dist/index.js';
import { readOppTable } from '../../dist/machine/tables/operating-points.js';
import { megacycles, replayBench } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { saved, resolved, runOf } = replayBench(folder.path);
const read = (contents, options) => readOppTable(saved('table.txt', contents), options);
const pointsOf = (...pairs) => pairs.map(([frequencyMhz, activeW]) => ({ frequencyMhz, activeW }));

const FREQBENCH = `CPU,Frequency (kHz),CoreMarks (iter/s),CoreMarks/MHz,Power (mW),Energy (J)
6,800000,6400,8.0,200,9
6,1600000,12800,8.0,700,9
1,300000,600,2.0,-3.5,9
1,800000,1600,2.0,30,9
1,1600000,3200,2.0,100,9
`;
const state = (domain, khz, microwatts, performance) =>
  Object.entries({ frequency: khz, power: microwatts, cost: 1, performance }).map(([name, value]) => [
    `${domain}/ps:${khz}/${name}`,
    value,
  ]);
const ENERGY_MODEL = [
  ...state('cpu6', 1_600_000, 700_000, 1024),
  ...state('cpu6', 800_000, 200_000, 512),
  ...state('cpu0', 800_000, 30_000, 128),
  ...state('cpu0', 1_600_000, 100_000, 256),
  ...state('fb000000.gpu', 900_000, 2_000_000, 0),
  ...[
    ['cpu0/cpus', '0-5'],
    ['cpu6/cpus', '6'],
    ['cpu0/flags', '0x1'],
  ],
];
const cpu = (number, table, dmips) =>
  `cpu@${number} { device_type = "cpu"; capacity-dmips-mhz = <${dmips}>; operating-points-v2 = <${table}>; };`;
const opp = (megahertz, rest) => `opp-${megahertz} { opp-hz = /bits/ 64 <${megahertz}000000>; ${rest} };`;
const DEVICE_TREE = `// a { comment
#include <dt-bindings/clock/some.h>
/ {
  #address-cells = <1>;
  model = "a; {board";
  cpus { ${[0, 1, 2, 3, 4, 5].map((number) => cpu(number, '&small', 256)).join('\n')} last: ${cpu(6, '0x12', 1024)} };
  small: table-0 { ${opp(800, 'opp-microwatt = <30000>;')} ${opp(1600, 'opp-microwatt = <100000>;')} ${opp(1800, 'status = "disabled";')} };
  table-1 { phandle = <0x12>; opp-a { opp-hz = <0x00 0x2faf0800>; opp-microvolt = <1000000 900000 1100000>; }; /* ; */
    ${opp(1600, 'opp-microwatt = <700000>;')} gone: ${opp(2000, '')} };
};
&last { dynamic-power-coefficient = <250>; };
/delete-node/ &gone;
`;
const array = (name, ...values) =>
  `<array name="${name}">${values.map((value) => `<value>${value}</value> <!-- a note -->`).join('')}</array>`;
const PROFILE = `<!-- a licence --><?xml version="1.0"?>
<device name="Android">
${array('cpu.clusters.cores', 6, 1)}
${array('cpu.core_speeds.cluster0', 800_000, 1_600_000)}${array('cpu.core_power.cluster0', 7.5, 25)}
${array('cpu.core_speeds.cluster1', 800_000, 1_600_000)}${array('cpu.core_power.cluster1', 50, 175)}
</device>`;

test.each([
  ['freqbench', FREQBENCH, 0.25, '1 operating point whose power is zero or less', 'cores in big is unknown'],
  [
    'grep of an energy model',
    ENERGY_MODEL.map(([path, value]) => `./${path}:${value}\n`).join(''),
    0.25,
    'fb000000.gpu',
  ],
  [
    'tail of one',
    ENERGY_MODEL.map(([path, value]) => `==> /d/energy_model/${path} <==\n${value}\n\n`).join(''),
    0.25,
    'gpu',
  ],
  ['a device tree', DEVICE_TREE, 0.25, 'come from a formula'],
  ['a power profile', PROFILE, 1, 'all are taken as equal'],
])('%s gives the same two clusters, and a device file that replays alike', (_, contents, capacity, ...doubts) => {
  const options = { batteryVoltage: '4V' };
  const { device, table, warnings } = read(contents, options);
  expect(device.clusters).toMatchObject([
    { name: 'little', count: 6, capacity, points: pointsOf([800, 0.03], [1600, 0.1]) },
    { name: 'big', capacity: 1, points: pointsOf([800, 0.2], [1600, 0.7]) },
  ]);
  expect([table, warnings]).toEqual([undefined, doubts.map((doubt) => expect.stringContaining(doubt))]);
  const path = saved('table.txt', contents);
  const machineOf = (request) =>
    resolveReplay({ file: saved('f.csv', megacycles([1])), deadline: '10ms', ...request }).config.machine;
  expect(machineOf({ opp: path, ...options })).toEqual(device);
  expect(machineOf({ device: path, ...options })).toEqual(device);
  expect(machineOf({ device: saved('kept.yaml', deviceFileOf(path, options)) })).toEqual(device);
});

test('a frame takes four times the cycles on a cluster with a quarter of the CoreMarks', async () => {
  const energyOn = async (cluster) =>
    (await runOf(`pin:cluster=${cluster}`, megacycles([1.6]), { table: FREQBENCH })).summary.energyJ;
  expect(await energyOn('big')).toBeCloseTo(0.7 * 1e-3, 12);
  expect(await energyOn('little')).toBeCloseTo(0.1 * 4e-3, 12);
});

test('a device file can extend a table, to give its clusters their cores for a run', () => {
  saved('results.csv', FREQBENCH);
  const device = saved(
    'phone.yaml',
    'extends: results.csv\nclusters: { little: { core: cortex-a55 }, big: { core: cortex-a76 } }\n',
  );
  expect(resolveStudy({ workloads: ['gsm-dec'], device }).device).toMatchObject({
    description: expect.stringContaining('1 operating point'),
    clusters: [{ core: 'cortex-a55', points: pointsOf([800, 0.03], [1600, 0.1]) }, { core: 'cortex-a76' }],
  });
});

test.each([
  ['500,40\n1100,90\n700,150\n1400,450\n', [2, 2]],
  ['500,40\n1100,90\n500,150\n1100,450\n', [2, 2]],
  ['500,40\n1100,90\n700,60\n1400,450\n', [4]],
  ['500,40\n1100,90\n500,40\n1100,90\n', [2]],
])('with no column for them, the rows %j are clusters of %j points', (rows, counts) => {
  expect(read(`mhz,power_mw\n${rows}`).device.clusters.map(({ points }) => points.length)).toEqual(counts);
});

test('a power is preferred to a current', () => {
  expect(read('mhz,current_ma,power_mw\n500,10,40\n').table.clock.points[0].powerW).toBe(0.04);
});

test("a table's own names for its clusters are kept, also from merged cells", () => {
  const { clusters } = read('cluster,mhz,power_mw\nA55,800,30\n,1600,100\nA76,800,200\n').device;
  expect(clusters.map(({ name, points }) => [name, points.length])).toEqual([
    ['A55', 2],
    ['A76', 1],
  ]);
});

test.each([
  'Frequency (MHz),Current (mA)\n500,25\n',
  `<device>${array('cpu.speeds', 500_000)}${array('cpu.active', 25)}</device>`,
  `<device>${array('cpu.speeds.cluster0', 500_000)}${array('cpu.active.cluster0', 25)}</device>`,
])('%j needs the voltage of the battery', (contents) => {
  expect(() => read(contents)).toThrow('--battery-voltage 3.8V');
  expect(read(contents, { batteryVoltage: '4000mV' }).table.clock.points).toMatchObject([
    { frequencyMhz: 500, powerW: 0.1 },
  ]);
});

test.each([
  ['mhz,power_mw\n800,30\n800,200\n', 'add a column called cluster'],
  [FREQBENCH.replace(/,[\d.-]+,9$/gm, ',0,9'), 'measured no power'],
  [`\n${cpu(0, '&elsewhere', 1)}`, ':2: the operating points of &elsewhere are not in this file'],
  [`${cpu(0, '&t', 1)} t: t { ${opp(800, 'opp-microvolt = <1>;')} };`, 'no dynamic-power-coefficient'],
  [`${cpu(0, '&t', 1)} t: t { ${opp(800, 'opp-microwatt = <SOME>;')} };`, 'SOME, which is not a plain number'],
  ['cpu@0 {\n operating-points = <1 2>;', ':1: this node is never closed'],
  [
    `<device>\n${array('cpu.speeds', 1, 2)}${array('cpu.active', 1)}</device>`,
    ':2: cpu.speeds has 2 values and cpu.active has 1',
  ],
  ['<device>\n<item></device>', ':2: Missing end tag'],
  ['cpu0/ps:500/frequency:500\n', 'has no power'],
])('%j gets a message', (contents, message) => {
  expect(() => resolved(megacycles([1]), { table: contents, batteryVoltage: '4V' })).toThrow(message);
});

test.each([
  ['```yaml\nname: a\n```\n', 'a.yaml:1: this is the fence of a Markdown block'],
  ['Here it is:\n\n```\n{ "name": "a" }\n```\n', 'a.yaml:3: this is the fence'],
  ['name:\u00a0a\n', 'a.yaml:1: this line has a no-break space'],
  ['thermal:\n\u00a0\u00a0ambientC: 3\n', 'a.yaml:2: this line has a no-break space'],
  ['name: a\nclusters:\n  -\u00a0name: b\n', 'a.yaml:3: this line has a no-break space'],
])('the settings %j get a message that names what was pasted with them', (contents, message) => {
  expect(() => readSettingsFile(saved('a.yaml', contents))).toThrow(message);
});

test('a no-break space inside a value is kept', () => {
  expect(readSettingsFile(saved('a.yaml', 'basis: 16\u00a0ms\n')).settings).toEqual({ basis: '16\u00a0ms' });
});
