import { afterAll, describe, expect, it } from 'vitest';
import { readOppTable } from '../../dist/machine/tables/operating-points.js';
import { resolveReplay } from '../../dist/study/request/resolve-replay.js';
import { array, profile, tableBench } from '../support/tables.js';

const { saved, read, followed, remove } = tableBench();
afterAll(remove);
const pairsOf = ({ table }) => table.clock.points.map(({ frequencyMhz, powerW }) => [frequencyMhz, powerW]);
const RIGHT = [
  [600, 0.12],
  [1800, 0.9],
];

describe('a CSV table', () => {
  it.each([
    'frequency,power\nGHz,W\n0.6,0.12\n1.8,0.9\n',
    'Frequency (100 MHz),Power (x1000 uW)\n6,120\n18,900\n',
    'Clock (millions of Hz);Power\n;[mW]\n600;120\n1800;900\n',
  ])('reads the scale and the units of %j', (contents) => {
    expect([pairsOf(read(contents)), read(contents).warnings]).toEqual([RIGHT, []]);
  });

  // The header that the message asks for is tried, and has to give the right table.
  it.each([
    ['frequency_mhz,power_mw\n600000,120\n1800000,900\n', 'mhz', ':2: 600000 MHz is not between'],
    ['frequency_mhz,power_mw\n0.6,120\n1.8,900\n', 'mhz', ':3: the top clock is only 1.80 MHz'],
    ['frequency_khz,power_mw\n600,120\n1800,900\n', 'khz', ':3: the top clock is only 1.80 MHz'],
    ['frequency_hz,power_mw\n600000,120\n1800000,900\n', 'hz', ':3: the top clock is only'],
    ['frequency_mhz,power_w\n600,120\n1800,900\n', 'w', ':3: this point draws 900 W at 1800 MHz'],
    ['frequency_mhz,power_mw\n600,0.12\n1800,0.9\n', 'mw', ':3: this point draws 0.0009 W'],
    ['frequency_mhz,power_mw\n600,120000\n1800,900000\n', 'mw', ':3: this point draws 900 W'],
    ['frequency_mhz,power_w\n600,120000\n1800,900000\n', 'w', ':2: this point draws 120000 W'],
  ])('names the unit that %j is in', (contents, wrong, start) => {
    let message;
    try {
      [message] = read(contents).warnings;
    } catch (error) {
      ({ message } = error);
    }
    expect(message).toContain(start);
    const [, unit] = /if that is (\w+), say so in the header/.exec(message);
    expect(pairsOf(read(contents.replace(`_${wrong}`, `_${unit}`)))).toEqual(RIGHT);
  });

  it.each([
    ['600,100\n1.2,300\n1800,900', ':3: 1.20 MHz is far below the other clocks'],
    ['600,100\n12000,300\n1800,900', ':3: 12.0 GHz is faster than any processor'],
    [
      '600,100\n1200,0.3\n1800,900',
      ':3: this point draws 0.0003 W at 1200 MHz, which no core does; check it and its unit.',
    ],
    ['600,100\n1200,100', ':3: every clock has the same power'],
    ['600,900\n1200,300\n1800,100', ':4: the power falls at every step'],
    ['600,100\n1200,90\n1700,900', ':3: the power at 1200 MHz, 0.09 W, is below that of a slower point'],
    ['600,100\n1200,300\n1800,400', ':4: this point is the sum of those above it'],
  ])('warns of the rows %j', (rows, warning) => {
    expect(read(`mhz,power_mw\n${rows}\n`).warnings).toEqual([expect.stringContaining(`table.txt${warning}`)]);
  });

  it('leaves out a last row that is the sum or the mean of the others, unless power is proportional to the clock', () => {
    const { warnings, ...rest } = read('mhz,power_mw\n5000,100\n6000,300\n4000,90\n15000,490\n');
    expect([pairsOf(rest).length, warnings]).toEqual([3, [expect.stringContaining(':5: this row is the sum')]]);
    expect(pairsOf(read('mhz,power_mw\n600,100\n900,200\n1800,900\n1100,400\n')).map(([mhz]) => mhz)).toEqual([
      600, 900, 1800,
    ]);
    const linear = read('mhz,power_mw\n200,20\n400,40\n600,60\n1200,120\n');
    expect([pairsOf(linear).length, linear.warnings]).toEqual([4, []]);
  });

  it("names a meter's samples as that", () => {
    const rows = Array.from({ length: 20 }, (_, at) => `${at},${at < 10 ? 600 : 1200},${100 + ((at * 7) % 5)}`);
    expect(() => read(`time_s,freq_mhz,power_mw\n${rows.join('\n')}\n`)).toThrow('these look like samples');
  });

  it('holds a latency to its unit', () => {
    expect(read('mhz,power_mw,latency_us\n600,100,40000\n').warnings[0]).toContain(
      ':2: a change of clock takes 40.0 ms',
    );
    expect(() => read('mhz,power_mw,latency_ms\n600,100,40000\n')).toThrow(':2: 40.0 s is not the latency');
  });

  it.each([
    [
      'cpus\n"1,2",900,400\n"0,3-5",900,100',
      [
        ['little', 4, [0, 3, 4, 5]],
        ['big', 2, [1, 2]],
      ],
    ],
    [
      'cpu\n0,900,100\n1,900,100\n2,900,400\n3,900,400\n4,900,400',
      [
        ['little', 2, undefined],
        ['big', 3, undefined],
      ],
    ],
    [
      'policy\n0,900,400\n2,900,100',
      [
        ['big', 2, undefined],
        ['little', undefined, undefined],
      ],
    ],
    [
      'cluster,cores\n0,6,900,100\n1,2,900,400',
      [
        ['little', 6, undefined],
        ['big', 2, undefined],
      ],
    ],
  ])('finds the cores of each cluster in %j', (contents, expected) => {
    const { device, warnings } = read(`${contents.replace('\n', ',mhz,power_mw\n')}\n`);
    expect(device.clusters.map(({ name, count, cpus }) => [name, count, cpus])).toEqual(expected);
    expect(warnings.some((warning) => warning.includes('count of cores'))).toBe(expected.some(([, count]) => !count));
  });

  it('counts CPU 0, which freqbench keeps for itself', () => {
    expect(read('CPU,mhz,power_mw\n1,900,100\n2,900,400\n').device.clusters[0].count).toBe(2);
  });

  it('takes a name in any case as one cluster, and warns of a row that is left alone', () => {
    const contents = (label) => `cluster,mhz,power_mw\nGold,600,100\n${label},900,200\nGold+,600,300\nGold+,900,500\n`;
    expect(read(contents('GOLD.')).device.clusters.map(({ points }) => points.length)).toEqual([2, 2]);
    expect(read(contents('Glod')).warnings[0]).toContain(':2: this row is a cluster of its own');
  });

  it('finds powers from voltages, with the flag that its refusal gives', () => {
    const contents = 'mhz,voltage_mv\n600,800\n1800,1000\n';
    const { table } = followed(contents);
    // 300 µW for each MHz and square volt.
    expect(table.clock.points.map(({ powerW }) => powerW)).toEqual([
      expect.closeTo(0.1152, 9),
      expect.closeTo(0.54, 9),
    ]);
    expect(() => read(contents.replace('_mv', '_v'), { powerCoefficient: '300' })).toThrow(/:2: .* fits mV, not v/);
    expect(() => read('mhz,power_mw\n600,100\n', { powerCoefficient: '300' })).toThrow('leave it out');
  });

  it("is held to one core's power where it is a device", () => {
    const path = saved('table.txt', 'mhz,power_w\n600,40\n');
    expect(() => readOppTable(path, {}, true)).toThrow(':2: this point draws 40 W at 600 MHz, which no core does');
  });
});

describe('the same check', () => {
  it("holds a profile's speeds to kilohertz", () => {
    const { warnings } = read(profile(array('cpu.speeds', 600, 1800), array('cpu.active', 30, 200)), {
      batteryVoltage: '4V',
    });
    expect(warnings).toEqual([expect.stringContaining("fits MHz, but a profile's speeds are in kHz")]);
  });

  const warningsOf = (contents) =>
    resolveReplay({
      file: saved('f.csv', 'cycles\n1000000\n'),
      deadline: '10ms',
      measuredOn: 'big',
      device: saved('d.yaml', contents),
    }).warnings.filter((warning) => /^\w+\.(yaml|csv):/.test(warning));

  it.each([
    [
      'clusters:\n- name: big\n  points:\n  - { frequencyMhz: 1.8, activeW: 0.5 }',
      'd.yaml:4: the top clock is only 1.80 MHz; unless it is that slow, write gigahertz as 1.8GHz',
    ],
    [
      'extends: pixel6\nclusters:\n  big:\n    points: [{ frequencyMhz: 1800, activeW: 0.9mW }]',
      'd.yaml:4: this point draws 0.0009 W',
    ],
    ['extends: rk3399\nclusters: { big: { switchUs: 40000 } }', 'd.yaml:2: a change of clock takes 40.0 ms'],
    ['extends: rk3399\nclusters: { big: { capacity: 1024 } }', 'd.yaml:2: this capacity is over 30 times'],
  ])('reads the device file %j', (contents, warning) => {
    expect(warningsOf(contents)).toEqual([expect.stringContaining(warning)]);
  });

  it('gives the unit for one slip among the points of a device file', () => {
    const points = ['30mW', 90, '200mW'].map((power, at) => `{ frequencyMhz: ${600 * (at + 1)}, activeW: ${power} }`);
    expect(() => warningsOf(`clusters: [{ name: big, points: [${points}] }]`)).toThrow('write milliwatts as 90mW');
  });

  it('leaves the noise in a built-in table alone, and passes on the doubts about a table that a file extends', () => {
    expect(warningsOf('extends: snapdragon865')).toEqual([]);
    saved('flat.csv', 'cluster,mhz,power_mw\nbig,600,100\nbig,900,100\n');
    expect(warningsOf('extends: flat.csv')).toEqual([
      expect.stringContaining('flat.csv:3: every clock has the same power'),
    ]);
  });
});
