import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { parseDurationS } from '../../dist/base/settings/quantity.js';
import { resolveReplay, runReplay } from '../../dist/index.js';
import { repeatArguments } from '../../dist/report/content/repeat-command.js';
import { readFrameLog } from '../../dist/workload/logs/frame-log.js';
import { each, megacycles, replayBench, TABLE } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { saved, replay, runOf } = replayBench(folder.path);
/** At 1 GHz a millisecond is a million cycles. */
const logOf = (contents, options) => readFrameLog(saved('log.txt', contents), { measuredAt: '1GHz', ...options });
const millisecondsOf = (contents, options) => [...logOf(contents, options).cycles].map((cycles) => cycles / 1e6);
const lines = (count, lineOf) => Array.from({ length: count }, (_, at) => `${lineOf(at)}\n`).join('');
const warningsOf = (contents, options) => logOf(contents, options).warnings.join('\n');

function messageOf(contents, options) {
  try {
    logOf(contents, options);
  } catch (error) {
    expect(error.name).toBe('InputError');
    return error.message;
  }
  throw new Error('the log was accepted');
}

/** The sets of options that a message offers after "as in". */
function suggestionsIn(message) {
  return message
    .split('as in ')[1]
    .split(' or ')
    .map((flags) => {
      const options = { where: [] };
      for (const [, flag, quoted, plain] of flags.matchAll(/--(\w+) (?:'([^']*)'|(\S+))/g)) {
        if (flag === 'where') options.where.push(quoted ?? plain);
        else options[flag] = quoted ?? plain;
      }
      return options;
    });
}

const PRESENTMON = 'Application,ProcessID,SwapChainAddress,FrameType,MsBetweenPresents,MsCPUBusy,MsCPUWait\n';
const bench = (step, real, user = real) => `bench: ${user} user 0 sys ${real} real ${step} 0.0 \n`;
const GFX = 'Flags,FrameTimelineVsyncId,IntendedVsync,FrameDeadline,FrameCompleted,\n';
const gfxRow = (flags, startMs, endMs) => `${flags},7,${startMs}000000,${startMs + 11}000000,${endMs}000000,\n`;

describe("tools' logs", () => {
  test.each([
    [
      'PresentMon',
      `${PRESENTMON}a.exe,1,0x1,Application,20,NA,NA\na.exe,1,0x1,AMD AFMF,10,3,0\na.exe,1,0x1,Application,20,6,14\na.exe,1,0x1,Application,0,0.0,0\n`,
      [6],
      '1 row with NA for MsCPUBusy, 1 row of frames that the driver generated and 1 row with 0 for MsCPUBusy',
    ],
    [
      'CapFrameX',
      JSON.stringify({
        Runs: [[7, 8], [5]].map((times) => ({
          CaptureData: { MsBetweenPresents: times, CpuActive: times.map(() => 0) },
        })),
      }),
      [7, 8, 5],
      'MsBetweenPresents, in ms',
    ],
    ['CapFrameX', '{"Runs":[{"CaptureData":{"MsBetweenPresents":[9,9],"CpuActive":[2,3]}}]}', [2, 3], 'CpuActive'],
    ['MangoHud', 'os,cpu\nLinux,A\nfps,frametime,elapsed\n0,0,1\n50,20000,2\n40,25000,3\n', [20, 25], 'in us'],
    ['MangoHud', 'fps,frametime,cpu_mhz\n50,20,500\n40,25,2000\n', [10, 50], 'its clock is cpu_mhz'],
    [
      'FFmpeg',
      // The first packet gives no picture, audio comes between, and the last call only drains the decoder.
      [
        ['decode_video', 7000],
        ['decode_audio', 50],
        ['decode_video', 3000],
        ['decode_video', 10],
        ['encode_video', 9],
        ['encode_video', 4],
        ['decode_video', 2000],
        ['decode_video', 20],
        ['encode_video', 9],
        ['encode_video', 4],
        ['decode_video', 3],
      ]
        .map((call) => bench(...call))
        .join(''),
      [7, 3.01, 2.02],
      '2 rows whose step is not decode_video:0.0',
    ],
    ['FFmpeg', [5000, 5, 6000, 6].map((real) => bench('decode_video', real)).join(''), [5.005, 6.006], 'in us'],
    [
      'FFmpeg',
      [
        ['decode_video', 9],
        ['decode_video', 1],
        ['encode_video', 1000],
        ['decode_video', 9],
        ['decode_video', 1],
        ['flush_video', 6000],
        ['flush_video', 4000],
        ['flush_video', 10],
      ]
        .map((call) => bench(...call))
        .join(''),
      [7, 4.01],
      'not encode_video:0.0',
    ],
    ['dav1d', '3000000\n1500000\n20000\n', [3, 1.5, 0.02], 'in ns'],
    [
      'x264',
      ['1.000', '1.004', '1.007']
        .map(
          (stamp, at) =>
            `${stamp} x264 [debug]: frame=   ${at} QP=21.00 NAL=2 Slice:P Poc:0   I:3  P:0 SKIP:0 size=40 bytes\n`,
        )
        .join(''),
      [4, 3],
      'its type is type; its size is bytes',
    ],
    [
      'x265',
      'Encode Order, Type, POC, Bits, Total CTU time (ms),Stall Time (ms), Total frame time (ms)\n0, I-SLICE, 0, 800, 8.0, 3.0, 30.0\n1, P-SLICE, 1, 80, 2.0, 5.0, 9.0\n\nSummary\nCommand, FPS\n" --csv a, b", 7.5\n',
      [8, 2],
      'its size is Bits. Left out: 3 rows of a summary',
    ],
    [
      'gfxinfo',
      `Window: a/.Main\n---PROFILEDATA---\n${GFX}${gfxRow(1, 100, 190)}${gfxRow(0, 200, 205)}---PROFILEDATA---\nView hierarchy:\n---PROFILEDATA---\n${GFX}${gfxRow(0, 200, 205)}${gfxRow(0, 211, 218)}0,7,222000000,233000000,9223372036854775807,\n`,
      [5, 7],
      'Left out: 1 row with Flags set, which Android counts as outliers, 1 row that an earlier dump has and 1 row of frames that had not ended',
    ],
    [
      'Perfetto',
      '"ts","dur","name"\n1,2000000,"draw 7"\n2,3000000,"draw 8"\n3,-1,"draw 9"\n',
      [2, 3],
      '1 row of slices that had not ended',
    ],
    [
      'Perfetto',
      'ts\tdur\tthread_dur\n1\t9000000\t2000000\n2\t9000000\t1000000\n3\t9000000\tNULL\n',
      [2, 1],
      'thread_dur, in ns',
    ],
    [
      'rt-app',
      '# Policy : SCHED_FIFO priority : 10\n#idx  perf  run  period  start  end  rel_st  slack c_duration  c_period  wu_lat\n   0  90  2500  9990  10  20  1  7000  2500  10000  60\n   0  90  2600  9990  20  30  2  -70  2500  10000  60\n',
      [2.5, 2.6],
      'run, in us; its period is c_period',
    ],
    [
      'perf stat',
      '# started on a day\n\n  0.010000000,3000000,,cycles:u,9,100.00,,\n  0.010000000,77,,instructions:u,9,100.00,,\n  0.020000000,<not counted>,,cycles:u,0,100.00,,\n  0.030000000,1000000,,cycles:u,9,100.00,,\n',
      [3, 0, 1],
      '1 row of other events',
    ],
    [
      'perf stat',
      '#  time  counts unit events\n  0.010000000   3,000,000      cpu_core/cycles/   # 1.0 GHz\n  0.020000000   1,500,000      cpu_core/cycles/\n',
      [3, 1.5],
      'a count of cycles',
    ],
    [
      'perf stat',
      '  0.010000000   4.25 msec task-clock  # 0.4 CPUs utilized\n  0.010000000  <not supported>  cycles\n',
      [4.25],
      'task-clock, in ms',
    ],
    [
      'perf stat',
      '{"interval" : 0.010, "counter-value" : "2000000.000000", "unit" : "", "event" : "cycles"}\n',
      [2],
      'cycles',
    ],
  ])('%s is read with no flags (%#)', (tool, contents, milliseconds, reading) => {
    const log = logOf(contents);
    expect([...log.cycles].map((cycles) => cycles / 1e6)).toEqual(milliseconds);
    expect(log.reading).toContain(`This is a log of ${tool}.`);
    expect(log.reading).toContain(reading);
    expect(log.memoryS).toBeUndefined();
  });

  test.each([
    [
      'x264 [info]: profile High\nx264 [debug]: frame=   0 QP=21.00 NAL=3 Slice:I Poc:0 I:3 P:0 SKIP:0 size=40 bytes\n',
      'x264 logs no time',
    ],
    ['Encode Order, Type, POC, Bits\n0, I-SLICE, 0, 800\n', '--csv-log-level 2'],
    ['{"Runs":[{"CaptureData":{"MsBetweenPresents":[1,', 'damaged or cut off'],
    ['  0.010000000,77,,instructions,9,100.00,,\n', '-e cycles'],
  ])('%j gets a message that says what to log', (contents, message) => {
    expect(messageOf(contents)).toContain(message);
  });
});

describe('plain tables', () => {
  const wobble = (at) => 4 + (at % 3);

  test.each([
    [
      'a rising time beside the work',
      `time_s,paint_ms\n${lines(4, (at) => `0.0${at + 1},${wobble(at)}`)}`,
      {},
      [4, 5, 6, 4],
    ],
    ['spaces', 'frame  Time (ms)  type\n0  4.5  I\n1  2  P\n', {}, [4.5, 2]],
    ['a commented header', '# frame time_ms\n0 4.5\n1 2\n', {}, [4.5, 2]],
    ['seconds after a name that ends in n', 'duration_s\n0.004\n0.002\n', {}, [4, 2]],
    ['no header', '4.5\n2\n', { unit: 'ms' }, [4.5, 2]],
    ['no header and a counter', lines(6, (at) => `${at}\t${wobble(at)}`), { unit: 'ms' }, [4, 5, 6, 4, 5, 6]],
    ['a column by number', 'I 3 900\nP 7 100\n', { column: '2', unit: 'ms' }, [3, 7]],
    ['a difference by number', '10,13\n20,27\n', { column: '2-1', unit: 'ms' }, [3, 7]],
    ['a start and an end', 'start_ns,end_ns\n1700000000000000001,1700000000003000001\n', {}, [3]],
    ['a difference of names with dashes', 'in-at,out-at\n1.5,4\n', { column: 'out-at - in-at', unit: 'ms' }, [2.5]],
    ['totals', 'type,time_ms\nP,4\nP,2\n\nAverage,3\nmax,4\n', {}, [4, 2]],
    ['a closing sentence', 'time_ms\n4\n2\nDecoded 2 frames in 6 ms\n', {}, [4, 2]],
    ['a row of zeros', 'frame,time_ms,bytes\n7,0,0\n8,4,10\n', {}, [4]],
    ['Markdown', '| type | time_ms |\n|---|---:|\n| P | 4 |\n', {}, [4]],
    ['a clock for each frame', 'time_ms,cpu_khz\n4,500000\n4,2000000\n', {}, [2, 8]],
    ['a clock that is ignored', 'time_ms,cpu_khz\n4,500000\n', { ignore: ['cpu_khz'] }, [4]],
    ['a frame rate, which is no clock', 'time_ms,freq_hz\n4,60\n', {}, [4]],
  ])('with %s', (_, contents, options, milliseconds) => {
    expect(millisecondsOf(contents, options)).toEqual(milliseconds);
  });

  test('a timestamp is never taken, wherever it stands and whatever the work is', () => {
    const times = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 5, maxLength: 30 }).map((own) => [10, ...own]);
    fc.assert(
      fc.property(times, fc.boolean(), fc.constantFrom('time_s', 'time_ms', 't_us'), (work, isFirst, name) => {
        const row = (...fields) => (isFirst ? fields : fields.toReversed()).join(',');
        const rows = lines(work.length, (at) => row(20 * at + work[at], work[at]));
        expect(millisecondsOf(`${row(name, 'draw_ms')}\n${rows}`)).toEqual(work);
      }),
      { seed: 2, numRuns: 40 },
    );
    expect(messageOf(`time_ms\n${lines(9, (at) => 17 * at + 17)}`)).toContain('"time_ms" only rises');
  });

  test.each([
    [`${PRESENTMON}${lines(3, () => 'a.exe,1,0x1,Application,16.7,16.5,0.2')}`, {}, 'is 99% of the interval'],
    ['Application,MsBetweenPresents\na.exe,16.6\n', {}, 'includes waiting'],
    [`fps,frametime,elapsed\n${lines(4, (at) => `125,8,${(at + 1) * 5e7}`)}`, {}, /a row each 50.0 ms.*log_interval=0/],
    [`t_s,fps,frame_time_ms\n${lines(9, (at) => `${at + 1},100,${wobble(at)}`)}`, {}, 'samples on a timer'],
    [`time_ms\n${lines(9, (at) => [16.6, 16.7, 16.7][at % 3])}`, {}, '60 Hz display'],
    [
      `stamp_ms,time_ms\n${lines(10, (at) => `${5 * at + [0, 0, 1][at % 3]},${[4, 5, 6][at % 3]}`)}`,
      {},
      'fills all the time',
    ],
    [`cycles\n${lines(9, (at) => at + 1)}`, { measuredAt: undefined }, 'only rises'],
    ['time_ms,gpu_stall_ms\n4,1\n', {}, 'gpu_stall_ms was left out'],
    ['time_ms,big_freq\n4,1800\n', {}, 'big_freq was left out'],
    ['time_ms,deadline\n4,16\n', {}, 'deadline was left out'],
    ['time_ms,cluster\n4,big\n9,little\n', {}, 'cluster big and little'],
    [bench('decode_video', 1000, 4000) + bench('decode_video', 5), {}, '-threads 1'],
  ])('%j with %j gets a warning', (contents, options, warning) => {
    expect(warningsOf(contents, options)).toMatch(warning);
  });

  test.each([
    `${PRESENTMON}a.exe,1,0x1,Application,16.7,4,12.7\n`,
    `time_s,render_ms,type\n${lines(12, (at) => `${(0.02 * at).toFixed(2)},${wobble(at)},P`)}`,
  ])('%j gets none', (contents) => {
    expect(warningsOf(contents)).toBe('');
  });

  test('a MangoHud log of every frame is not taken for samples', () => {
    expect(warningsOf(`fps,frametime,elapsed\n${lines(4, (at) => `125,8,${(at + 1) * 8e6}`)}`)).not.toContain('timer');
  });

  test.each([
    [
      `${PRESENTMON}${lines(3, () => 'dwm.exe,9,0xB,Application,16,1,15')}my game.exe,1,0x0,Application,9,1,8\n${lines(2, () => 'my game.exe,1,0xA,Application,9,3,6')}`,
      [[3, 3]],
    ],
    [`frame,thread,time_ms\n0,ui,1\n0,render,2\n1,ui,3\n1,render,4\n`, [[1, 3]]],
    [`frame,who,time_ms\n0,a,1\n0,b,2\n1,a,3\n1,b,4\n`, [[1, 3]]],
    ['ts,dur,name\n1,2000000,draw 1\n1,1000000,input\n2,3000000,draw 2\n', [[2, 3]]],
    ['  0.010000000,CPU0,1000000,,cycles,9,100.00,,\n  0.010000000,CPU1,2000000,,cycles,9,100.00,,\n', [[1]]],
    ['Time (ms),Time (ms)\n1,2\n', [[1], [2]]],
    ['layout_ms,paint_us,gpu_ms\n1,2000,3\n', [[1], [2]]],
    [`frame,load\n${lines(6, (at) => `${at},${wobble(at)}`)}`, [[4, 5, 6, 4, 5, 6]]],
  ])('all that the message about %j suggests works', (contents, expected) => {
    expect(suggestionsIn(messageOf(contents)).map((options) => millisecondsOf(contents, options))).toEqual(expected);
  });

  test('any column can be the hint: numbers as a size, and words as a type', () => {
    const table = 'cycles,voices,load,scene\n5,4,0.25,menu\n9,32,0.5,race\n';
    expect([...logOf(table, { hint: 'voices' }).bytes]).toEqual([4, 32]);
    expect([...logOf(table, { hint: 'load' }).bytes]).toEqual([2.5, 5]);
    expect(logOf(table, { hint: 'scene' }).types).toEqual(['menu', 'race']);
  });
});

describe('replays', () => {
  const OWN = 'cycles,deadline_ms\n4000000,16\n4000000,8\n4000000,3\n';
  const onDevice = {
    opp: undefined,
    device: {
      name: 'one',
      clusters: [
        {
          name: 'cpu',
          points: [250, 500, 750, 1000].map((frequencyMhz) => ({
            frequencyMhz,
            activeW: 0.4 * (frequencyMhz / 1000) ** 2,
          })),
        },
      ],
    },
  };

  test.each([
    ['oracle+dvs', {}],
    ['yds', {}],
    ['oracle+dvs', onDevice],
  ])('%s meets the deadline of each frame at the lowest clock (%#)', async (policy, request) => {
    const run = await runOf(policy, OWN, { deadline: '20ms', ...request });
    expect(each(run, 'deadlineS', 1e3)).toEqual([16, 8, 3]);
    expect(each(run, 'frequencyHz', 1e-6).map(Math.round)).toEqual([250, 500, 1000]);
    expect(run.frames.map(({ missed }) => missed)).toEqual([false, false, true]);
  });

  test('frames arrive their own deadlines apart, unless a period or a deadline is given', async () => {
    const table = 'frequency_mhz,power_mw,idle_mw\n1000,1000,1000\n';
    const energyOf = async (request) => each(await runOf('performance', OWN, { table, ...request }), 'energyJ', 1e3);
    expect(await energyOf({ deadline: undefined })).toEqual([16, 8, 4]);
    expect(await energyOf({ deadline: '20ms' })).toEqual([20, 20, 20]);
  });

  test('the 1% and 0.1% lows are the mean rates of the slowest frames, capped by the period', async () => {
    const frames = megacycles([50, 30, ...new Array(198).fill(1)]);
    const { summary } = await runOf('performance', frames);
    expect(summary.lowFrameRatesHz).toEqual({
      percent: expect.closeTo(1 / 0.04, 9),
      permille: expect.closeTo(1 / 0.05, 9),
    });
    expect((await runOf('performance', megacycles([1]))).summary.lowFrameRatesHz.percent).toBeCloseTo(100, 9);
  });

  test('several logs are several workloads, each as it is alone', async () => {
    const logs = [megacycles([2, 4]), megacycles([9])];
    const request = { opp: saved('opp.csv', TABLE), deadline: '10ms', policies: ['performance', 'yds'] };
    const both = await runReplay(
      resolveReplay({ file: saved('a.csv', logs[0]), moreFiles: [saved('a.txt', logs[1])], ...request }),
    );
    expect(both.workloads.map(({ name, input }) => [name, input.name])).toEqual([
      ['a', 'a.csv'],
      ['a-2', 'a.txt'],
    ]);
    const alone = [...(await replay(logs[0], request)).runs, ...(await replay(logs[1], request)).runs];
    expect(both.runs.map(({ summary }) => summary)).toEqual(alone.map(({ summary }) => summary));
    expect(repeatArguments(both.config).slice(0, 3)).toEqual(['replay', 'a.csv', 'a.txt']);
  });

  test.each(['96/48000', '96 / 48kHz', '1/500s', '2/1ms', '1000/2fps'])(
    'a deadline of %s is 2 ms',
    async (deadline) => {
      expect(parseDurationS(deadline)).toBeCloseTo(0.002, 12);
      expect(
        (await replay(megacycles([1]), { deadline, policies: ['performance'] })).workloads[0].deadlineS,
      ).toBeCloseTo(0.002, 12);
    },
  );

  test.each(['96/0', '0/48000', '96/48kW'])('a deadline of %s is refused', (deadline) => {
    expect(() => replay(megacycles([1]), { deadline })).toThrow(/deadline|duration/);
  });
});
