import { describe, expect, test } from 'vitest';
import { numberIn } from '../../dist/base/csv/cell.js';
import { readColumns } from '../../dist/base/csv/cells.js';
import { quantityColumn, readNumbers } from '../../dist/base/csv/numbers.js';
import { scaleIn } from '../../dist/base/csv/scale-words.js';
import { findAnySheet, findSheet } from '../../dist/base/csv/sheet.js';
import { implausibility, PLAUSIBLE } from '../../dist/base/plausible.js';
import { parseLongDurationS } from '../../dist/base/settings/quantity.js';

const fileOf = (text) => ({ path: 'a.csv', text, head: text.split('\n') });

describe('scale words', () => {
  test.each([
    [3, ['kcycles', 'Kcycles', 'kilocycles', 'cycles_k', 'cycles (thousands)', 'cycles (x1000)', 'cycles/1000']],
    [3, ["cycles ('000)", 'cycles (000s)', 'cycles [×1,000]', 'Cycles (in thousands)', 'cycles_x1000']],
    [6, ['Mcycles', 'mcycles', 'MCycles', 'cpuMCycles', 'decode_Mcyc', 'mega-cycles', 'cycles (M)', 'cyclesM']],
    [6, ['Millions of cycles', 'cycles [1e6]', 'cycles (×10⁶)', 'cycles (10^6)', 'Zyklen (Mio.)', 'M cycles']],
    [9, ['Gcycles', 'cycles (billions)', 'cycles_bn']],
    [2, ['time (100 ns)', 'duration_100ns', 'Frequency [100 kHz]']],
    [-1, ['time (0.1 ms)']],
    [0, ['cycles', 'mcycle', 'sm_cycles', 'arm_cycles', 'clock_cycles', 'p100_ms', 'power_1000_mhz', 'time_ms']],
    [0, ['max10_ms', 'x1_mhz', '0.1% Min FPS', 'CoreMarks/MHz', 'column', 'cycles_max', 'Power (1800 MHz)']],
  ])('ten to the %i: %j', (powerOfTen, headings) => {
    expect(headings.filter((heading) => scaleIn(heading).powerOfTen !== powerOfTen)).toEqual([]);
  });
});

describe('a row of units', () => {
  const lastColumnOf = (sheet, wanted) => {
    const index = sheet.names.length - 1;
    return [...readNumbers([quantityColumn(readColumns(sheet, [index]).get(index), wanted)])[0]];
  };

  test.each([
    'type,time\n-,us\nI,4000\nP,2000\n',
    'type,time_ms\n,ms\nI,4\nP,2\n',
    'Title\n\nframe;time\n#;[µs]\n0;4000\n1;2000\nframe;time\n#;[µs]\n',
    'frame  time\n(-)  (100ns)\n0  40000\n1  20000\n',
    'frame,time\nUnits,seconds\n0,0.004\n1,0.002\n',
  ])('%j is 4 and 2 ms', (text) => {
    const isHeader = (names) => names.some((name) => name.startsWith('time'));
    expect(lastColumnOf(findSheet(fileOf(text), isHeader), 'ms')).toEqual([4, 2]);
    expect(lastColumnOf(findAnySheet(fileOf(text)), 'ms')).toEqual([4, 2]);
  });

  test('must agree with the name above it', () => {
    expect(() => findAnySheet(fileOf('type,time_ms\n,us\nI,4\n'))).toThrow('a.csv:2: "time_ms" has the unit "us"');
  });

  test.each(['type,time_ms\nS,4\nP,2\n', 'type,time\nI,100 ms\nP,2 ms\n', 'time\n10 ms\n2 ms\n'])(
    'the first frame of %j is none',
    (text) => {
      expect(
        lastColumnOf(
          findSheet(fileOf(text), (names) => /^time/.test(names.at(-1))),
          'ms',
        ),
      ).toHaveLength(2);
    },
  );
});

test.each([
  ['1,200,000', 1_200_000],
  ['1.200,5', 1200.5],
  ['−4,5 ms', -4.5],
  ['="12"', 12],
  ['1.2.3', Number.NaN],
  ['4 apples', Number.NaN],
])('the cell %s is %d', (text, value) => {
  expect(numberIn(text)).toBe(value);
});

test('an impossible value is named, with the unit that would fit', () => {
  expect(implausibility(1.8e9, PLAUSIBLE.clock, 'MHz')).toBeUndefined();
  expect(implausibility(1.8e12, PLAUSIBLE.clock, 'MHz')).toMatch(/^1.80 THz is not a .* fits kHz, not MHz$/);
  expect(implausibility(6e8, PLAUSIBLE.frameWork)).toMatch(/^19 years is not one frame's work/);
});

test.each([
  ['10h', 36_000],
  ['1.5 hours', 5400],
  ['1h30min', 5400],
  ['2m30s', 150],
  ['600min', 36_000],
  ['500ms', 0.5],
  ['10', undefined],
  ['h', undefined],
])('the duration %s is %d s', (text, durationS) => {
  expect(parseLongDurationS(text)).toBe(durationS);
});
