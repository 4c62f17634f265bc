import { sum } from 'd3-array';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { inNs, inUs, logBench, TWO_CLUSTERS, table, WORK_MS } from '../support/logs.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { outcomeOf } = logBench(folder.path);
const FRAMES = table('frame,time_ms', (ms, at) => `${at},${ms}`);
const TOTAL = sum(WORK_MS).toFixed(3);
const MEAN = (sum(WORK_MS) / WORK_MS.length).toFixed(4);
const CYCLES = { measuredAt: undefined };

describe('headings', () => {
  test.each([
    [table('frame,Mcycles', (ms, at) => `${at},${ms}`), CYCLES],
    [table('frame,Mcycles\n-,-', (ms, at) => `${at},${ms}`), CYCLES],
    [table('cycles (thousands)', inUs), CYCLES],
    [table('type;decode kcycles', (ms) => `P;${inUs(ms)}`), CYCLES],
    [table('frame,work\n#,Mcycles', (ms, at) => `${at},${ms}`), CYCLES],
    [table('frame,cycles\n,x1000', (ms, at) => `${at},${inUs(ms)}`), CYCLES],
    [table('work (millions)', (ms) => ms), { ...CYCLES, unit: 'cycles' }],
    [table('duration (100 ns)', (ms) => 10 * inUs(ms)), {}],
    [table('type,took\n-,[µs]', (ms) => `P,${inUs(ms)}`), { column: 'took' }],
    [table('time,clock\nms,MHz', (ms) => `${2 * ms},500`), CYCLES],
    [table('cycle_time_ms', (ms) => ms), {}],
    [table('ms/frame', (ms) => ms), {}],
    [table('instructions,items,kb/s,draw_ms', (ms, at) => `${9 - (at % 4)},7,${5 - (at % 2)},${ms}`), {}],
  ])('%#: the unit and its scale are read, with no doubt', (contents, request) => {
    expect(outcomeOf(contents, request)).toMatchObject({ ms: WORK_MS, said: '' });
  });
});

describe('rows that are no frames', () => {
  const layers = (ms, at) =>
    ['Main', 'Popup'].map((layer) => `${inNs(at * 16)},${inNs(ms)},${70 + at},${70 + at},${layer}`);

  test.each([
    ['a sum with no label', `${FRAMES},${TOTAL}\n`, /^Line 14: time_ms is the sum/],
    ['a sum with a number', `${FRAMES}12,${TOTAL}\n`, /^Line 14: time_ms is the sum/],
    ['a sum in another language', `${table('type,time_ms', (ms) => `P,${ms}`)}Summe,${TOTAL}\n`, /^Line 14/],
    ['a sum in one column', `${table('time_ms', (ms) => ms)}${TOTAL}\n${MEAN}\n`, /^Line 14/],
    ['a sum at the top', FRAMES.replace('\n', `\n,${TOTAL}\n`), /^Line 2/],
    ['a mean and a greatest', `${FRAMES},${MEAN}\n,6.509\n`, /^Line 14: .* the mean/],
    ['a sum with no clock', `${table('time_ms,clock_mhz', (ms) => `${ms},1000`)}${TOTAL},\n`, /^Line 14/],
    ['a row for each layer', table('ts,dur,name,surface_frame_token,layer_name', layers), /^Line 3: .* layer_name/],
    [
      'each row twice',
      table('frame,time_ms', (ms, at) => [`${at},${ms}`, `${at},${ms}`]),
      /^Line 3: frame is the same as on line 2/,
    ],
    ['dumps that overlap', FRAMES.replace('\n8,', '\n6,4.001\n7,2.308\n8,'), /^Line 10: .* 2 rows/],
    ['an end that was never written', `${FRAMES}12,600000000000\n`, /^Line 14: time_ms comes to 19 years/],
  ])('%s is left out, with a warning', (_, contents, warning) => {
    const { ms, said } = outcomeOf(contents);
    expect(ms).toEqual(WORK_MS);
    expect(said).toMatch(warning);
  });

  test('the subtotals of several runs are left out', () => {
    const run = `${WORK_MS.join('\n')}\n${TOTAL}\n`;
    expect(outcomeOf(`time_ms\n${run}${run}`).ms).toEqual([...WORK_MS, ...WORK_MS]);
  });

  test("frames on several of Perfetto's tracks are one stream, if each has a token", () => {
    const rows = table('ts,dur,track_id,surface_frame_token', (ms, at) => `${at},${inNs(ms)},${at % 5 ? 3 : 4},${at}`);
    expect(outcomeOf(rows).ms).toEqual(WORK_MS);
  });

  test('--frames counts the frames, and not the rows', () => {
    const twice = table('frame,time_ms', (ms, at) => [`${at},${ms}`, `${at},${ms}`]);
    expect(outcomeOf(twice, { frames: 5 }).ms).toEqual(WORK_MS.slice(0, 5));
  });

  test.each([
    ['a round last frame', 'time_ms\n1\n1\n1\n1\n4\n', 5, /^Line 6: .* remove the row if it is their sum/],
    ['a second run', FRAMES + FRAMES, 24, /^Line 15: frame is the same as on line 2/],
    ['slices of a frame', table('frame,time_ms', (ms, at) => `${at >> 1},${ms}`), 12, /^Line 3: .* add up/],
    ['a pause', `${FRAMES}12,4294.967\n`, 13, /^Line 14: .* 1,700 times a typical/],
  ])('%s stays, with a warning', (_, contents, frames, warning) => {
    const { ms, said } = outcomeOf(contents);
    expect(ms).toHaveLength(frames);
    expect(said).toMatch(warning);
  });

  test('ordinary frames all stay, and their sum never does', () => {
    const times = fc.uniqueArray(fc.integer({ min: 1000, max: 7000 }), { minLength: 9, maxLength: 40 });
    fc.assert(
      fc.property(times, fc.boolean(), (us, hasSum) => {
        const rows = table('frame,time_us', (one, at) => `${at},${one}`, us);
        expect(outcomeOf(hasSum ? `${rows},${sum(us)}\n` : rows).ms).toEqual(us.map((one) => one / 1000));
      }),
      { seed: 3, numRuns: 25 },
    );
  });
});

describe('values out of scale', () => {
  test('a deadline that means none becomes the typical one', () => {
    const { replay, said } = outcomeOf(
      table('time_ms,deadline_ns', (ms, at) => `${ms},${at === 3 ? 2n ** 63n : 16e6}`),
    );
    expect([...replay.log.deadlinesS]).toEqual(WORK_MS.map(() => 0.016));
    expect(said).toMatch(/^Line 5: deadline_ns comes to 292 years/);
  });

  test.each([
    [table('time_ms', inNs), { unit: 'ms' }, true, 'a.csv:2: time_ms comes to 41.5 minutes'],
    [table('time_ms', inNs), { deadline: 'tight' }, true, '--unit ns'],
    [table('time_ms', inUs), { unit: 'ms' }, false, 'may be wrong'],
    [table('time_ms', (ms) => ms), { deadline: '16us' }, false, 'check the deadline'],
    [
      table('time_ms,clock_mhz', (ms, at) => `${ms},${at === 5 ? 4294967 : 900}`),
      {},
      true,
      'a.csv:7: in clock_mhz, 4.29 THz',
    ],
    [table('time_s,draw_ms', (ms, at) => `${at},${ms}`), {}, false, 'a row each 1.00 s'],
    [FRAMES, { measuredAt: '1.5GHz' }, false, '1.50 GHz, above the top clock of opp, 1.00 GHz'],
    [table('time_ms,clock_mhz', (ms, at) => `${ms},${at ? 900 : 1200}`), CYCLES, false, '1.20 GHz, above the top'],
    [FRAMES, { device: TWO_CLUSTERS, measuredOn: 'little', measuredAt: '2GHz' }, false, "duo's cluster little"],
  ])('%#: %j with %j', (contents, request, isRefused, words) => {
    const outcome = outcomeOf(contents, request);
    expect(outcome.said).toContain(words);
    expect(outcome.isRefused ?? false).toBe(isRefused);
  });

  test('slow frames with a deadline to match, and a rounded clock, get no warning', () => {
    expect(
      outcomeOf(
        table('time_s', (ms) => 200 * ms),
        { deadline: '2000s', measuredAt: '1.01GHz' },
      ).said,
    ).toBe('');
  });
});

describe('rows that say where they ran', () => {
  const onDevice = { device: TWO_CLUSTERS, measuredAt: undefined };
  const ranOn = (name, little, big) => `time_ms,clock_mhz,${name}\n8,1000,${little}\n4,500,${big}\n`;

  test.each([
    ['cpu', 1, 2],
    ['cpu', '1.0', '2.0'],
    ['cpu_id', 'CPU0', 'CPU2'],
    ['cluster', 0, 1],
    ['cluster', 'policy0', 'policy2'],
    ['cluster', 'LITTLE', 'big'],
    ['core', 'A55', 'Cortex-A76'],
    ['core_type', 'E', 'P'],
  ])('%s %s and %s each have the cycles of their own cluster', (...column) => {
    // 8 million cycles of a little core are 4 million of the big one.
    expect(outcomeOf(ranOn(...column), onDevice)).toMatchObject({ ms: [4, 2], said: '' });
    expect(outcomeOf(ranOn(...column), { ...onDevice, measuredOn: 'little' }).ms).toEqual([8, 4]);
  });

  test('a CPU that the device lacks is named, and the column is not used', () => {
    expect(outcomeOf(ranOn('cpu', 0, 7), onDevice)).toMatchObject({
      ms: [8, 2],
      said: expect.stringContaining('Line 3: cpu is "7", and duo has little (CPU 0, 1) and big (CPU 2)'),
    });
  });
});
