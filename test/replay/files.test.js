import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { afterAll, describe, expect, test } from 'vitest';
import { InputError } from '../../dist/index.js';
import { readOppTable } from '../../dist/machine/tables/operating-points.js';
import { readFrameLog } from '../../dist/workload/logs/frame-log.js';
import { replayBench } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { saved } = replayBench(folder.path);
const logOf = (contents, options) => readFrameLog(saved('frames.csv', contents), { measuredAt: '1GHz', ...options });
const cyclesOf = (contents, options) => [...logOf(contents, options).cycles];
const pointsOf = (contents, options) => readOppTable(saved('opp.csv', contents), options).table.clock.points;

describe('frames', () => {
  const CLEAN = 'type,time_us,bytes,stall_us\né,1200.5,30500,200\nP,980,1200,0\n';

  test('a time has its stall in it, and the rest becomes cycles', () => {
    expect(logOf(CLEAN)).toEqual({
      types: ['é', 'P'],
      cycles: Float64Array.of(1_000_500, 980_000),
      memoryS: Float64Array.of(200e-6, 0),
      bytes: Float64Array.of(30_500, 1200),
      reading:
        "A frame's work is the column time_us, in us; its type is type; its size is bytes; its memory stall is stall_us. No row was left out.",
      warnings: [],
    });
  });

  test.each([
    ['with a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['as UTF-16 with tabs', iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true })],
    ['as big-endian UTF-16', iconv.encode(CLEAN, 'utf-16be')],
    [
      'by a German Excel',
      iconv.encode('sep=;\nType; Time (µs) ;Bytes;Stall [µs]\né;1.200,5;30.500;200\nP;980;1.200;0\n', 'windows-1252'),
    ],
    ['by a French one', 'type;time_us;bytes;stall_us\né;1\u202f200,5;30\u00a0500;200\nP;980;1 200;0\n'],
    ['with quoted thousands', '"type","timeUs","bytes","memory stall (us)"\né,"1,200.5","30,500",200\nP,980,"1,200",0'],
    ['with titles and blank rows', `Board 7, "run 2\ncycles\n,,,\n${CLEAN.replaceAll('\n', '\n,,,\n\n')}`],
    [
      'twice over, in other units',
      'TYPE,Time (ms),bytes,stall\né,1.2005,30500,0.2 ms\nTYPE,Time (ms),bytes,stall\nP,9.8e-1,1200,\n',
    ],
  ])('saved %s, they are the same', (_, contents) => {
    expect(logOf(contents)).toEqual({ ...logOf(CLEAN), reading: expect.stringContaining('No row was left out') });
  });

  test('any times survive any local way of writing them', () => {
    const style = fc.constantFrom(
      ['en-US', '\t'],
      ['de-DE', ';'],
      ['fr-FR', ';'],
      ['de-CH', ';'],
      ['en-IN', '\t'],
      ['de-DE', '\t'],
    );
    fc.assert(
      fc.property(
        fc.array(fc.integer({ min: 1, max: 2e8 }), { minLength: 1, maxLength: 4 }),
        style,
        (hundredths, [locale, delimiter]) => {
          const format = new Intl.NumberFormat(locale, { minimumFractionDigits: 2 });
          const rows = hundredths.map((value) => `P${delimiter}${format.format(value / 100)}\n`);
          expect(cyclesOf(`type${delimiter}time_us\n${rows.join('')}`)).toEqual(hundredths.map((value) => value * 10));
        },
      ),
      { seed: 1 },
    );
  });

  test.each([
    ['time_ms\n16,667\n8,125\n', {}, [16_667_000, 8_125_000]],
    ['type;time_ms\nP;16.667\n', {}, [16_667_000]],
    ['type;cycles\nP;950\nP;1.200\n', {}, [950, 1200]],
    ['type\ttime_us\nP\t1,200\n', { decimal: '.' }, [1_200_000]],
    ['cycles,time_ms\n5,1\n', { measuredAt: undefined }, [5]],
    ['pts,Decode Latency\n0,2\n', { column: 'decode latency', unit: 'ms' }, [2e6]],
    [
      'core,gpu_us\nbig,2\nlittle,3\nbig,4\nbig,5\n',
      { column: 'gpu_us', where: ['core=big'], frames: 2 },
      [2000, 4000],
    ],
  ])('%j with %j is read as meant', (contents, options, cycles) => {
    expect(cyclesOf(contents, options)).toEqual(cycles);
  });

  test.each([
    ['title\n\ncycles\n5\n\n-3\n', {}, 'frames.csv:6: cycles is "-3", which is negative'],
    ['type,cycles\n"a\nb",5\nP,fast\n', {}, 'frames.csv:4: cycles is "fast", which is not a number'],
    ['cycles\nInfinity\n', {}, ':2: cycles is "Infinity", which is not a number'],
    ['cycles\n1e400\n', {}, 'too large'],
    ['type,cycles\nP,\n', {}, ':2: cycles is empty'],
    ['type\ttime_us\nP\t980\nP\t1,200\n', {}, ':3: time_us is "1,200", which could be a decimal or thousands'],
    ['type;time_ms\nP;1,5\nP;2.5\n', {}, ':3: time_ms is "2.5", but other cells have "," as their decimal mark'],
    ['type,time_ms\nP,1,5\n', {}, ':2: the row has 3 values and the header 2'],
    ['type,cycles\nP,5\nTotal,5\nP,6\n', {}, ':3: "Total" marks a row of totals'],
    ['cycles,type\n500,P\n50', {}, ':3: the file ends in the middle of a row'],
    ['type,cycles\nP,1\n"P,2\n', {}, ':3: a quote is misplaced'],
    ['time\n16\n', {}, ':1: "time" has no unit'],
    ['time_ms\n16\n', { measuredAt: undefined }, 'as in --measured-at 1.8GHz'],
    ['time_ms\n16\n', { measuredAt: '1800' }, 'must be a frequency with its unit'],
    ['cycles,time_ms\n5,1\n', {}, 'both "cycles" and "time_ms" could be meant'],
    ['time_ms,stall_ms\n1,2\n', {}, ':2: the stall is longer than the frame'],
    ['cycles,stalls\n5,1\n', {}, 'with no unit'],
    ['cycles,work\n5,1\n', { column: 'wrk' }, 'did you mean "work"'],
    ['a,b\n1,2\n', {}, ':1: no header names a column of cycles'],
    ['cycles\n', {}, 'no frames follow the header'],
    ['cycles\n0\n', {}, 'no row is a frame. Left out: 1 row of zeros'],
    ['cycles,bytes\n0,9\n', {}, 'no work in any frame'],
  ])('%j with %j gets a message', (contents, options, message) => {
    expect(() => logOf(contents, options)).toThrow(InputError);
    expect(() => logOf(contents, options)).toThrow(message);
  });
});

describe('operating points', () => {
  const POINTS = [
    { frequencyMhz: 600, powerW: 0.1205, idleW: 0.01, switchUs: 50 },
    { frequencyMhz: 1200, powerW: 1.25, idleW: 0.01, switchUs: 50 },
  ];

  test.each([
    'frequency_mhz,power_mw,idle_power_mw,switch_latency_us\n600,120.5,10,50\n1200,1250,10,50\n',
    'Cortex\n Frequency (GHz) ;Voltage (V);Power (W);Idle (mW);Transition latency (ms)\n1,2;1,1;1,25;10;0,05\n0,6;0,9;0,1205;;\n',
    'freqKHz\tpowerUW\tidle_uw\tlatency_ns\n1,200,000\t1,250,000\t10,000\t50,000\n600,000\t120,500\t10,000\t50,000\n600000\t120500\t10000\t50000',
    'frequency,power,idle power,switch time\n600 MHz,120.5 mW,10mW,50 µs\n1.2GHz,1.25 W,10mW,50us\n',
    'MHz;power_mw;idle_mw;switch_us\n600;120,5;10;50\n1.200;1.250;10;50\n',
  ])('%j is the same table', (contents) => {
    expect(pointsOf(contents)).toEqual(POINTS);
  });

  test('idle power and latency are 0 unless the table or a flag gives them', () => {
    const table = 'frequency_mhz,power_mw\n600,120.5\n1200,1250\n';
    expect(pointsOf(table)[0]).toMatchObject({ idleW: 0, switchUs: 0 });
    expect(pointsOf(table, { idlePower: '10mW', switchLatency: '0.05ms' })).toEqual(POINTS);
  });

  test.each([
    ['frequency,power_mw\n600,100\n', ':2: frequency is "600", with no unit'],
    ['frequency_mhz,voltage_v\n600,1\n', 'no column of power'],
    ['frequency_mhz,power_mw\n600,100\n600,120\n', ':3: 600 MHz has other values at'],
    ['frequency_mhz,power_mw\n600,-1\n', ':2: power_mw is "-1", which is negative'],
    ['frequency_mhz,power_mw\n0,100\n', ':2: 0 MHz is not between'],
    ['frequency_mhz,power_mw\n1800000,100\n', 'check it and its unit'],
    ['frequency_mhz,power_mw,idle_w\n600,100,10\n', ':2: the idle power (10 W) is above'],
    ['frequency_mhz,power_mw,idle_mw\n600,100,1\n700,200,\n800,300,2\n', ':3: idle_mw is empty, and differs'],
  ])('%j gets a message', (contents, message) => {
    expect(() => pointsOf(contents)).toThrow(message);
  });

  function energyModel(name, files) {
    for (const [path, value] of Object.entries(files)) {
      mkdirSync(dirname(join(folder.path, name, path)), { recursive: true });
      saved(join(name, path), `${value}\n`);
    }
    return join(folder.path, name);
  }
  const state = (path, khz, power) => ({
    [`${path}:${khz}/frequency`]: khz,
    [`${path}:${khz}/power`]: power,
    [`${path}:${khz}/cost`]: 1,
  });

  test.each([
    ['new', { 'cpu0/flags': '0x3', ...state('cpu0/ps', 1_200_000, 60_000), ...state('cpu0/ps', 600_000, 20_000) }, 0],
    [
      'milliwatts',
      { 'cpu0/units': 'milliWatts', ...state('cpu0/ps', 1_200_000, 60), ...state('cpu0/ps', 600_000, 20) },
      0,
    ],
    ['5.19', { 'cpu0/flags': '0x1', ...state('cpu0/ps', 1_200_000, 60), ...state('cpu0/ps', 600_000, 20) }, 1],
    ['oldest', { ...state('pd0/cs', 1_200_000, 60), ...state('pd0/cs', 600_000, 20) }, 1],
    [
      'abstract',
      { 'cpu0/flags': '0x4', ...state('cpu0/ps', 1_200_000, 60_000), ...state('cpu0/ps', 600_000, 20_000) },
      1,
    ],
  ])("Linux's energy model is read in its own units: %s", (name, files, warningCount) => {
    const { table, warnings } = readOppTable(energyModel(name, files));
    expect(table.clock.points).toMatchObject([
      { frequencyMhz: 600, powerW: 0.02 },
      { frequencyMhz: 1200, powerW: 0.06 },
    ]);
    expect(warnings).toHaveLength(warningCount);
  });

  test('several domains are a device, and one of them is a table', () => {
    const path = energyModel('two', { ...state('cpu0/ps', 600_000, 90_000), ...state('cpu4/ps', 900_000, 300_000) });
    expect(readOppTable(path).device.clusters).toMatchObject([
      { name: 'little', points: [{ frequencyMhz: 600, activeW: 0.09 }] },
      { name: 'big', points: [{ frequencyMhz: 900, activeW: 0.3 }] },
    ]);
    expect(readOppTable(join(path, 'cpu4')).table.clock.points).toMatchObject([{ frequencyMhz: 900, powerW: 0.3 }]);
  });
});
