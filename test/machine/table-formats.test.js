import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { cellsIn } from '../../dist/machine/tables/dts.js';
import { playAll, times } from '../support/devices.js';
import { array, cpuNode, item, oppNode, profile, tableBench, tree } from '../support/tables.js';

const { saved, read, followed, remove } = tableBench();
afterAll(remove);
/** Each cluster's name and count, and its top point. */
const topsOf = ({ device }) =>
  device.clusters.map(({ name, count, points }) => [name, count, points.at(-1).frequencyMhz, points.at(-1).activeW]);

describe('a power profile', () => {
  const readAt4V = (...items) => read(profile(...items), { batteryVoltage: '4V' });
  const curve = (number, topMhz, topMa) =>
    array(`cpu.core_speeds.cluster${number}`, 500_000, 1000 * topMhz) +
    array(`cpu.core_power.cluster${number}`, 15, topMa);

  it('may number its clusters by their first CPU', () => {
    const curves = [curve(0, 1800, 50), curve(2, 2400, 200), curve(10, 3000, 500)];
    expect(topsOf(readAt4V(array('cpu.clusters.cores', 2, 8, 2), ...curves))).toEqual([
      ['little', 2, 1800, 0.2],
      ['mid', 8, 2400, 0.8],
      ['big', 2, 3000, 2],
    ]);
    const uncounted = readAt4V(...curves);
    expect(topsOf(uncounted).map(([, count]) => count)).toEqual([2, 8, undefined]);
    expect(uncounted.warnings.at(-1)).toContain('The count of cores in big is unknown');
  });

  it('names the cluster that draws the most big, wherever it stands and whatever its clock', () => {
    expect(topsOf(readAt4V(array('cpu.clusters.cores', 2, 6), curve(0, 1800, 300), curve(1, 2000, 90)))).toEqual([
      ['big', 2, 1800, 1.2],
      ['little', 6, 2000, 0.36],
    ]);
  });

  it("charges a cluster's own current once, and only while one of its cores runs", async () => {
    const shared = [
      item('cpu.active', 5),
      item('cpu.cluster_power.cluster0', 20),
      '<item name="cpu.cluster_power.cluster1"/>',
    ];
    const { device } = readAt4V(array('cpu.clusters.cores', 2, 2), ...shared, curve(0, 1000, 50), curve(1, 2000, 200));
    const runs = await playAll(device, 'pin:cluster=little', times(10, 4), times(10, 4));
    // For 40 ms two cores draw 0.2 W each, and the cluster 0.1 W.
    expect(runs[0].summary.energyJ + runs[1].summary.energyJ).toBeCloseTo(0.04 * 0.5, 9);
    expect(readAt4V(...shared, curve(0, 1000, 50)).table.clock.points[1]).toMatchObject({
      powerW: expect.closeTo(0.3, 9),
      idleW: 0,
    });
  });

  const STEPS = [
    item('cpu.scaling_policy_power.policy6', 10),
    array('cpu.scaling_step_power.policy0', 20, 50),
    array('cpu.scaling_step_power.policy6', 200, 100, 300),
  ];

  it('in the newest form takes its frequencies from the file that its refusal asks for', () => {
    const lines = [
      '0/scaling_available_frequencies:500000 1800000 ',
      '6/scaling_boost_frequencies:3000000',
      '6/scaling_available_frequencies:2400000 900000 ',
    ];
    saved('frequencies.txt', lines.map((line) => `/sys/devices/system/cpu/cpufreq/policy${line}\r\n`).join(''));
    const { clusters } = followed(profile(...STEPS)).device;
    // The refusal proposes 3.8 V.
    expect(clusters).toMatchObject([
      {
        name: 'little',
        count: 6,
        points: [
          { frequencyMhz: 500, activeW: 0.076 },
          { frequencyMhz: 1800, activeW: 0.19 },
        ],
      },
      {
        name: 'big',
        points: [
          [900, 0.38],
          [2400, 0.76],
          [3000, 1.14],
        ].map(([frequencyMhz, activeW]) => ({ frequencyMhz, activeW, sharedW: 0.038 })),
      },
    ]);
    const frequencies = saved('short.txt', '500000 1800000\n900000 2400000\n');
    expect(() => read(profile(...STEPS), { frequencies })).toThrow(
      'has 2 values and cpu.scaling_step_power.policy6 has 3',
    );
  });

  it('or else from its older arrays or its comments, with a warning', () => {
    const steps = array('cpu.scaling_step_power.policy0', 20, 50);
    const commented = steps
      .replace('20</value>', '$& <!-- 500 MHz CPU speed -->')
      .replace('50</value>', '$&<!-- 1.8GHz -->');
    for (const [items, source] of [
      [[steps, curve(0, 1800, 99)], 'cpu.core_speeds'],
      [[commented], 'comments'],
    ]) {
      const table = readAt4V(...items);
      expect([topsOf(table), table.warnings]).toEqual([
        [['cpu', undefined, 1800, 0.2]],
        [expect.stringContaining(source)],
      ]);
    }
  });

  it("is refused as Android's template before any flag is asked for", () => {
    for (const [speeds, currents] of [
      [[400_000], [100]],
      [
        [600_000, 900_000],
        [0.1, 0.1],
      ],
    ])
      expect(() =>
        read(profile(array('cpu.speeds.cluster0', ...speeds), array('cpu.active.cluster0', ...currents))),
      ).toThrow('placeholder template');
    const sample = readAt4V(array('cpu.speeds', 300_000, 1_000_000, 2_000_000), array('cpu.active', 10, 20, 30));
    expect(sample.warnings).toEqual([expect.stringContaining('probably a placeholder')]);
  });

  it('warns of a cluster that is counted and has no arrays', () => {
    expect(readAt4V(array('cpu.clusters.cores', 4, 4), curve(0, 1800, 50)).warnings).toEqual([
      expect.stringContaining('counts 2 clusters'),
    ]);
  });
});

describe('a device tree', () => {
  const OPPS = [
    oppNode(500, '<800000 800000 1000000>'),
    oppNode(1000, '<1000000>'),
    oppNode(1500, '<1200000 1150000 1300000>'),
  ];
  const table = (label, opps = OPPS) => `${label}: ${label} { opp-shared; ${opps.join('\n')} };`;
  const a53 = (address, rest = '') =>
    cpuNode(address, 'a53', `operating-points-v2 = <&small>; dynamic-power-coefficient = <100>; ${rest}`);
  const clocksOf = ({ device }) => device.clusters[0].points.map(({ frequencyMhz }) => frequencyMhz);

  it.each([
    ['', 800, 1100, [500, 1000]],
    ['', 800, 1150, [500, 1000, 1500]],
    ['', 1050, 1400, [1500]],
    ['compatible = "regulator-fixed";', 1000, 1000, [500, 1000]],
    ['compatible = "pwm-regulator";', 800, 1250, [500, 1000]],
    ['states = <900000 0>, <1200000 1>;', 900, 1200, [500, 1500]],
  ])('keeps the points that a regulator {%s} of %d to %d mV can supply', (kind, leastMv, mostMv, clocks) => {
    const regulator = `vdd: vdd { ${kind} regulator-min-microvolt = <${leastMv}000>; regulator-max-microvolt = <${mostMv}000>; };`;
    const found = read(tree([a53(0, 'cpu-supply = <&vdd>;')], table('small'), regulator));
    expect(clocksOf(found)).toEqual(clocks);
    expect(found.warnings.some((warning) => warning.includes('cannot supply'))).toBe(clocks.length < 3);
  });

  it.each([String.raw`"\0\f5"`, String.raw`"", "\f5"`, '[00 0c 35 00]', '<0xc3500>'])('reads %s as 800000', (value) => {
    expect(topsOf(read(tree([a53(0)], table('small', [oppNode(500, value)]))))).toEqual([['cpu', 1, 500, 0.032]]);
  });

  it('reads any cells that end in a zero byte from a string', () => {
    const written = (byte) =>
      byte === 0
        ? '\\0'
        : byte < 32 || byte > 126
          ? `\\x${byte.toString(16).padStart(2, '0')}`
          : String.fromCharCode(byte).replace(/["\\]/, '\\$&');
    const property = fc.property(fc.array(fc.nat(2 ** 24 - 1), { minLength: 1, maxLength: 3 }), (cells) => {
      const numbers = cells.map((cell, at) => (at === cells.length - 1 ? cell & ~0xff : cell));
      const bytes = numbers.flatMap((number) => [24, 16, 8, 0].map((shift) => (number >> shift) & 0xff));
      expect(cellsIn(`"${bytes.slice(0, -1).map(written).join('')}"`).map(Number)).toEqual(numbers);
    });
    fc.assert(property, { seed: 3 });
  });

  it('with no coefficient is read with those that its refusal gives', () => {
    const cpus = [
      [0, 'a53', 'small'],
      [1, 'a53', 'small'],
      [100, 'a72', 'large'],
    ].map(([address, core, label]) => cpuNode(address, core, `operating-points-v2 = <&${label}>;`));
    const contents = tree(cpus, table('small'), table('large'));
    // 100 and 436 µW for each MHz and square volt, at 1500 MHz and 1.2 V.
    expect(topsOf(followed(contents))).toEqual([
      ['little', 2, 1500, 0.216],
      ['big', 1, 1500, 0.94176],
    ]);
    expect(followed(contents).device.clusters[0].energyModel).toBeUndefined();
    expect(() => read(contents, { powerCoefficient: '1,2,3' })).toThrow('the table has 2 clusters');
  });

  it.each([
    [
      tree([cpuNode(0, 'a53', 'operating-points-v2 = <&t>;')], 't: t { o { opp-hz = /bits/ 64 <500000000>; }; };'),
      'firmware sets the voltage',
    ],
    [tree([cpuNode(0, 'a53', '')]), 'firmware has the table'],
    [tree([a53(0)], table('small', [oppNode(500, '<800>')])), /:6: .* fits mV, not uV; write it in µV/],
    [tree([a53(0)], table('small', [oppNode(500, '"8000000"')])), 'not a plain number'],
  ])('is refused where no flag would help: %#', (contents, message) => {
    expect(() => read(contents)).toThrow(message);
  });

  it("gives the kernel's energy model, and the idle states of a CPU's power domain", () => {
    const nodes = [
      'pd: pd { domain-idle-states = <&nap &nap>; };',
      'nap: nap { entry-latency-us = <70>; exit-latency-us = <160>; wakeup-latency-us = <200>; min-residency-us = <2000>; };',
    ];
    const [cluster] = read(
      tree([a53(0, 'power-domains = <&pd>;')], table('small', [oppNode(1000, '<712500>')]), ...nodes),
    ).device.clusters;
    // The kernel takes 712 mV.
    expect(cluster).toMatchObject({
      points: [{ activeW: 0.0507656 }],
      energyModel: [{ frequencyMhz: 1000, activeW: 0.050694 }],
      idleStates: [{ name: 'nap', entryUs: 70, exitUs: 160, wakeupUs: 200, residencyUs: 2000 }],
    });
  });

  it('counts CPUs that share the table of their first, and sorts those that dtc has shuffled', () => {
    const first = cpuNode(0, 'a9', 'operating-points = <1000000 1000000>; dynamic-power-coefficient = <100>;');
    expect(topsOf(read(tree([first, cpuNode(1, 'a9', '')])))).toEqual([['cpu', 2, 1000, 0.1]]);
    const a72 = (address) =>
      cpuNode(address, 'a72', 'operating-points-v2 = <&large>; dynamic-power-coefficient = <400>;');
    const { clusters } = read(tree([a72(101), a53(1), a72(100), a53(0)], table('small'), table('large'))).device;
    expect(clusters.map(({ name, count, cpus }) => [name, count, cpus])).toEqual([
      ['little', 2, undefined],
      ['big', 2, undefined],
    ]);
  });
});

describe('an energy model', () => {
  const FOLDER = '/sys/kernel/debug/energy_model';
  const states = (domain, microwatts) =>
    `${FOLDER}/${domain}/ps:900000/frequency:900000\n${FOLDER}/${domain}/ps:900000/power:${microwatts}\n`;
  const BOTH = states('cpu0', 90_000) + states('cpu1', 400_000);

  it.each([
    `$ cat ${FOLDER}/cpu0/cpus\n0,3-5\n${BOTH}# cat ${FOLDER}/cpu1/cpus\n1-2\n`,
    `${BOTH}$ adb shell "cat ${FOLDER}/cpu*/cpus"\n0,3-5\n1-2\n$ \n`,
    `${BOTH}$ sudo cat cpu0/cpus cpu1/cpus\n0,3-5\n1-2\n`,
  ])('takes its CPUs from what cat printed: %#', (contents) => {
    expect(read(contents).device.clusters).toMatchObject([
      { count: 4, cpus: [0, 3, 4, 5], energyModel: [{ frequencyMhz: 900, activeW: 0.09 }] },
      { count: 2, cpus: [1, 2] },
    ]);
  });

  it('pairs the lists that cat printed of its states', () => {
    const { table } = read('# cat cpu0/ps:*/frequency\n1200000\n600000\n# cat cpu0/ps:*/power\n300000\n90000\n');
    expect(table.clock.points).toMatchObject([
      { frequencyMhz: 600, powerW: 0.09 },
      { frequencyMhz: 1200, powerW: 0.3 },
    ]);
  });

  it('says which counts are unknown', () => {
    const found = read(states('cpu0', 90_000) + states('cpu6', 400_000));
    expect([topsOf(found)[0][1], found.warnings.at(-1)]).toEqual([
      6,
      expect.stringContaining('cores in big is unknown'),
    ]);
  });
});
