/** What a message proposes is taken out of its text, done, and held against the right value. */

import { afterAll, describe, expect, test } from 'vitest';
import { inNs, inUs, logBench, TWO_CLUSTERS, table, WORK_MS } from '../support/logs.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { outcomeOf } = logBench(folder.path);
const FLAG = String.raw`--(column|unit|where|ignore|decimal|measured-at|deadline|period) (?:'([^']*)'|([^\s']+?))(?=[.,;]?(?:\s|$))`;
const NO_CLOCK = { measuredAt: undefined };
const doubled = WORK_MS.map((ms) => 2 * ms);

/** Each run of flags in a message, added to the request. */
function proposalsIn(message, request) {
  const runs = message.matchAll(new RegExp(`(?<=(?:as in|give|add|write|or) )(?:${FLAG} ?)+`, 'g'));
  return [...runs].map(([run]) => {
    const proposal = { ...request };
    for (const [, flag, quoted, plain] of run.matchAll(new RegExp(FLAG, 'g'))) {
      const [key, value] = [flag.replace('-at', 'At'), quoted ?? plain];
      const kept = message.includes('in its place') ? [] : (proposal[key] ?? []);
      proposal[key] = key === 'where' || key === 'ignore' ? [...kept, value] : value;
    }
    return proposal;
  });
}

const slices = (names) =>
  table('ts,dur,name', (ms, at) => names(at).map((name, own) => `${inNs(16 * at)},${inNs(ms * (own + 1))},${name}`));

describe('the flags that a message proposes', () => {
  test.each([
    ['ns as ms', table('time_ms', inNs), {}],
    ['us as ms', table('time_ms', inUs), {}],
    ['ms as s', table('time_s', (ms) => ms), {}],
    ['ms as us', table('time_us', (ms) => ms), {}],
    ['s as ms', table('time_ms', (ms) => `${ms}e-3`), {}],
    ['a wrong --unit', table('time', inUs), { unit: 'ns' }],
    ["ms in Perfetto's dur", table('ts,dur', (ms, at) => `${at},${ms}`), {}],
    ["us in PresentMon's column", table('Application,MsCPUBusy', (ms) => `a.exe,${inUs(ms)}`), {}],
    ['millions as cycles', table('cycles', (ms) => ms.toFixed(4)), NO_CLOCK],
    ['thousands as cycles', table('cycles', inUs), NO_CLOCK],
    ['cycles as millions', table('mcycles', inNs), NO_CLOCK],
    ['no unit, in ms', table('time', (ms) => ms), {}],
    ['no unit, in us', table('duration', inUs), {}],
    ['no unit, in s', table('time', (ms) => `${ms}e-3`), {}],
    ['no header', table('', inUs), {}],
    ['an unknown name', table('frame,cpu,bytes,took', (ms, at) => `${at},3,${900 - (at % 5)},${inUs(ms)}`), {}],
    ['an unknown name beside a timestamp', table('time_s,fps,cost', (ms, at) => `${at / 50},50,${ms}`), {}],
    ['two works', table('a_ms,b_us', (ms) => `${ms},${2 * inUs(ms)}`), {}, [WORK_MS, doubled]],
    ['two types', table('type,pict_type,time_ms', (ms) => `a,b,${ms}`), {}, [WORK_MS, WORK_MS]],
    ['kHz as MHz', table('time_ms,clock_mhz', (ms) => `${2 * ms},500000`), NO_CLOCK],
    ['MHz as kHz', table('time_ms,clock_khz', (ms) => `${2 * ms},500`), {}],
    ['a clock with no unit', table('time_ms', (ms) => ms), { measuredAt: '1000' }],
    ['a clock in too large a unit', table('time_ms', (ms) => ms), { measuredAt: '1000GHz' }],
    ['a clock in too small a unit', table('time_ms', (ms) => ms), { measuredAt: '1MHz' }],
    ['a clock that overrules the flag', table('time_ms,clock_mhz', (ms) => `${ms},500`), {}],
    ['two threads', table('frame,thread,time_ms', (ms, at) => [`${at},ui,${ms}`, `${at},gl,1`]), {}],
    [
      'two layers',
      table('ts,dur,surface_frame_token,layer_name', (ms, at) => [
        `${at},${inNs(ms)},${at},TX - a#0`,
        `${at},900000,${at},b`,
      ]),
      {},
    ],
    ['names that start alike', slices((at) => [`draw ${at}`, 'draw text']), {}],
    ['a value that no row has', table('app,time_ms', (ms) => [`Game.exe,${ms}`, 'dwm.exe,1']), { where: ['app=game'] }],
    [
      'a decimal or thousands',
      'type\ttime_us\nP\t980\nP\t1,200\n',
      {},
      [
        [0.98, 1.2],
        [0.98, 0.0012],
      ],
    ],
    [
      'CPUs of another device',
      table('time_ms,cpu', (ms, at) => `${ms},${at % 3}`),
      { device: TWO_CLUSTERS, measuredOn: 'big' },
    ],
    [
      'the unit of one log of two',
      [table('time_ms', (ms) => ms), table('time_ms', inNs)],
      {},
      [[...WORK_MS, ...WORK_MS]],
    ],
    [
      'the stream of one log of two',
      [table('thread,time_ms', (ms) => [`ui,${ms}`, 'gl,1']), table('time_ms', (ms) => ms)],
      {},
      [[...WORK_MS, ...WORK_MS]],
    ],
  ])('for %s give the right work', (_, contents, request, expected = [WORK_MS]) => {
    const { said } = outcomeOf(contents, request);
    const outcomes = proposalsIn(said, request).map((proposal) => outcomeOf(contents, proposal));
    expect(
      outcomes.map((outcome) => outcome.ms ?? outcome.said),
      said,
    ).toEqual(expected);
    for (const outcome of outcomes) expect(proposalsIn(outcome.said, {})).toEqual([]);
  });

  const stamped = (stepMs) => table('start_ms,draw_ms', (ms, at) => `${stepMs * at},${ms}`);

  test.each([
    ['no deadline', stamped(40), { deadline: undefined }, ['40ms']],
    ['no deadlines', [stamped(40), stamped(21.33)], { deadline: undefined }, ['40ms', '21.33ms']],
    ['one deadline of two', [stamped(40), stamped(20)], { deadline: '30fps,' }, ['30fps', '20ms']],
    ['deadlines in us as ms', table('time_ms,deadline_ms', (ms) => `${ms},16667`), {}, ['16667us']],
    ['deadlines in ms as us', table('time_ms,deadline_us', (ms) => `${ms},16.7`), {}, ['16.7ms']],
  ])('for %s give the right deadline', (_, contents, request, expected) => {
    const [proposal] = proposalsIn(outcomeOf(contents, request).said, request);
    const { replay, said } = outcomeOf(contents, proposal);
    const { workloads, deadline } = replay.config;
    expect(workloads.map((own) => (own.deadline ?? deadline).basis)).toEqual(expected);
    expect([said, replay.log.deadlinesS]).toEqual(['', undefined]);
  });
});

test.each([
  ['time', table('time', inUs), {}],
  ['clock_mhz', table('time_ms,clock_mhz', (ms, at) => (at % 2 ? `${2 * ms},500000` : `${ms},1000000`)), NO_CLOCK],
  ['big_freq', table('time_ms,big_freq', (ms) => `${2 * ms},500000`), {}],
])('the name that a message proposes for %s gives the right work', (name, contents, request) => {
  const [, proposed] = /call it (\w+)/.exec(outcomeOf(contents, request).said);
  expect(outcomeOf(contents.replace(name, proposed), request).ms).toEqual(WORK_MS);
});

describe("a file that is not frames' work", () => {
  const timed = (header, rowOf) => table(header, (ms, at) => `${at},${rowOf(ms, at)}`);
  const METER = timed('Time (s),Current (mA),Power (mW)', (ms) => `${ms},${4 * ms}`);

  test.each([
    ["a power meter's log", METER],
    ["a power meter's log", timed('timestamp,interval_ms,watts', (ms) => `100,${ms}`)],
    ["a power meter's log", timed('t,I,U\ns,mA,V', (ms) => `${ms},3.9`)],
    ["a power meter's log", timed('sample,energy_uj', (_, at) => 900 * at)],
    ['a table of operating points', 'frequency_mhz,power_mw,switch_latency_us\n600,100,50\n900,300,50\n'],
    ['a summary', 'name,avg_ms,p95_ms,max_ms\nmenu,4,6,9\nrace,8,12,30\n'],
    ['a summary', 'Application,Avg FPS,1% FPS\na.exe,61,40\n'],
    ['a summary', ',time_ms\ncount,600\nmean,4.1\nstd,1\nmin,2\n50%,4\nmax,9\n'],
    ['a histogram', timed('frame_time_ms,count', inUs)],
    ['samples on a timer', timed('time_s,cpu_usage,fps,temp', (ms) => `${ms},60,41`)],
    ['samples on a timer', table('FPS', (ms) => 50 + ms)],
    ['samples on a timer', table('time,cpu,mem', (ms, at) => `10:00:${10 + at},${ms},40`)],
    ['samples on a timer', timed('elapsed_s,cpu0,cpu1', (ms) => `${ms},3`)],
    ['samples on a timer', timed('Timestamp,Value', (ms) => ms)],
    ['a summary', 'frames,total_time_s,fps\n600,10.2,58.8\n'],
    ['a summary', timed('second,frames,avg_frame_ms', (ms) => `60,${ms}`)],
    ['times of waiting', timed('frame,wait_ms', (ms) => ms)],
    ['sizes and timestamps', timed('pts_time,pkt_size,pict_type', (ms) => `${inUs(ms)},P`)],
    ["MangoHud's _summary", '0.1% Min FPS,1% Min FPS,Average FPS\n20,30,60\n'],
    ['MSI Afterburner', '00, 01-01-2025 10:00:00, Hardware monitoring log v1.6\n80, 01-01-2025 10:00:01,55.0,16.2\n'],
    ['HWiNFO', 'Date,Time,"Core Clock [MHz]","Frame Time [ms]"\n1.1.2025,10:00:00.1,4000,16.1\n'],
    ['FRAPS', 'Frames, Time (ms), Min, Max, Avg\n600, 10000, 50, 70, 60.0\n'],
    [
      'pw-top',
      'S   ID  QUANT   RATE    WAIT    BUSY   W/Q   B/Q  ERR FORMAT  NAME\nR   40   256  48000  9.0us 80.1us  0.00  0.02    0  x\n',
    ],
    ['SurfaceFlinger --latency', '8333333\n0\t0\t0\n71000000000000\t71000016000000\t71000004000000\n'],
    ['gfxinfo without framestats', 'Stats since: 1ns\nTotal frames rendered: 90\nJanky frames: 3 (3.33%)\n'],
    ['top', 'top - 10:00:00 up 1 day,  1 user\n'],
    ['pidstat', '10:00:00  UID  PID  %usr %system  %guest\n10:00:01  0  9  4.00  1.00  0.00\n'],
    ['perf stat without -I', " Performance counter stats for 'a':\n\n  9,000,000  cycles\n"],
    ['ffprobe', 'frame,video,0,1,0,0.000000\nframe,video,0,0,512,0.040000\n'],
    ["the kernel's events", '# tracer: nop\n'],
  ])('is named as %s, with what to capture and no flag (%#)', (what, contents) => {
    const { isRefused, said } = outcomeOf(contents);
    expect([isRefused, said]).toEqual([true, expect.stringContaining(what)]);
    expect(said).toContain("and not each frame's work; capture ");
    expect(proposalsIn(said, {})).toEqual([]);
  });

  test.each([
    ['{"frames": [{"ms": 4}]}', 'this is JSON'],
    ['\0\0\0\x18ftypmp42\0\0\0\0mp42', 'this is not text'],
  ])('%j is no table', (contents, words) => {
    expect(outcomeOf(contents).said).toContain(words);
  });

  test('is read under --column, with a warning', () => {
    const { ms, said } = outcomeOf(METER, { column: '2', unit: 'ms' });
    expect([ms, said]).toEqual([WORK_MS, expect.stringContaining("a power meter's log")]);
  });

  test.each([
    timed('frame,time_ms,power_mw,fps', (ms) => `${ms},900,60`),
    timed('frame,median_ms,avg_qp,max_qp', (ms) => `${ms},20,30`),
    table('cpu_usage_ms,fps', (ms) => `${ms},60`),
    table('total_ms,frames', (ms) => `${ms},256`),
    table('decode_ms,energy_mj,temp', (ms) => `${ms},${2 * ms},40`),
  ])('frames with such columns beside their work are still frames (%#)', (contents) => {
    expect(outcomeOf(contents)).toMatchObject({ ms: WORK_MS, said: '' });
  });
});
