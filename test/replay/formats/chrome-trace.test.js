import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { logBench, optionsIn } from '../../support/tool-logs.js';
import { scratchFolder } from '../../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { read, refusalOf, proposedWorkMs } = logBench(folder.path);

/** Times are in milliseconds. The thread waits for one more than it runs. */
const slice = (name, atMs, runMs, rest) => ({
  name,
  ph: 'X',
  pid: 1,
  tid: 2,
  ts: 1e3 * atMs,
  dur: 1e3 * (runMs + 1),
  tdur: 1e3 * runMs,
  ...rest,
});
const frames = (name, timesMs, rest) => timesMs.map((runMs, at) => slice(name, 20 * at + 1, runMs, rest));
const json = (...events) => JSON.stringify({ traceEvents: events.flat() });
const WORK = [4, 2, 3];
const EVENTS = frames('FireAnimationFrame', WORK);
const LINES = EVENTS.map((event) => `${JSON.stringify(event)},\n`).join('');

describe('the forms of a file', () => {
  test.each([
    ['an object', json(EVENTS)],
    ['a list', JSON.stringify(EVENTS, null, 2)],
    ['a list with no end', `[\n${LINES}`],
    ['a list that starts with an empty object', `[{},${LINES}{}]`],
    ['other keys first', JSON.stringify({ a: [{ ph: 'X' }], b: { traceEvents: [] }, traceEvents: EVENTS, c: EVENTS })],
    ['gzip', gzipSync(json(EVENTS))],
    ['UTF-16', Buffer.from(`\ufeff${json(EVENTS)}`, 'utf16le')],
    ['events out of order', json(EVENTS.toReversed())],
    ["Python's NaN", `[${LINES.replaceAll('}', ',"args":{"loss":NaN}}')}`],
    ['numbers in quotes', json(EVENTS).replace(/:(\d+)/g, ':"$1"')],
  ])('%s', (_, contents) => {
    const log = read(contents);
    expect(log.workMs).toEqual(WORK);
    expect(log.warned).not.toContain('cut off');
  });

  test.each([
    ['a list', `[${LINES}{"name":"Fire`],
    ['an object', `{"traceEvents":[${LINES}`],
    ['gzip', gzipSync(`{"traceEvents":[${LINES}{"name":"${'x'.repeat(99)}"}]}`, { level: 0 }).subarray(0, -50)],
  ])('%s that is cut off gives its whole events, with a warning', (_, contents) => {
    expect(read(contents)).toMatchObject({ workMs: WORK, warned: expect.stringContaining('cut off') });
  });

  test('any text in an event is passed over, wherever the pieces of the file end', () => {
    const text = fc.string({ unit: fc.constantFrom(...'{}[]"\\,\né😀'), minLength: 20, maxLength: 40 });
    fc.assert(
      fc.property(text, fc.integer({ min: 65_380, max: 65_520 }), (note, padding) => {
        const traceEvents = EVENTS.map((event) => ({ args: { note }, ...event }));
        expect(read(JSON.stringify({ pad: ' '.repeat(padding), traceEvents })).workMs).toEqual(WORK);
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  test.each([
    [`[\n${LINES}{"ph":X},\n`, 'log', 'log:5: this event is not JSON'],
    ['{"traceEvents":[]}', 'log', 'no slice'],
    [Buffer.from([0x0a, 0x20, 0, 1]), 'a.pftrace', 'traceconv json'],
    [Buffer.from([0x1f, 0x8b, 9, 9, 9]), 'log', 'damaged gzip'],
  ])('a fault is named (%#)', (contents, name, message) => {
    expect(refusalOf(contents, {}, name)).toContain(message);
  });
});

describe('slices', () => {
  const mark = (ph, atMs, threadMs, rest) => ({ ph, pid: 1, tid: 2, ts: 1e3 * atMs, tts: 1e3 * threadMs, ...rest });

  test('an end closes the last beginning on its own thread', () => {
    const log = read(
      json(
        mark('E', 0, 0),
        mark('B', 1, 1, { name: 'frame' }),
        mark('B', 2, 2, { name: 'layout' }),
        mark('B', 2, 50, { name: 'raster', tid: 3 }),
        mark('E', 3, 3),
        mark('E', 9, 5),
        mark('E', 10, 57, { tid: 3 }),
        slice('frame', 20, 2),
        mark('B', 40, 8, { name: 'frame' }),
      ),
    );
    expect(log.workMs).toEqual([4, 2]);
    expect(log.reading).toContain('1 slice had not ended');
  });

  test('wall time stands in for thread time, with a warning', () => {
    expect(read(json(EVENTS), { column: 'dur' }).workMs).toEqual([5, 3, 4]);
    const without = read(json(frames('tick', WORK, { tdur: undefined })));
    expect(without).toMatchObject({ workMs: [5, 3, 4], warned: expect.stringContaining('slept') });
    const mixed = read(json(EVENTS.with(1, { ...EVENTS[1], tdur: undefined })));
    expect(mixed).toMatchObject({ workMs: [4, 3, 3], warned: expect.stringContaining('1 slice had no tdur') });
  });

  test('a slice inside one of its own name does not count again', () => {
    expect(read(json(slice('tick', 2, 1), frames('tick', WORK))).workMs).toEqual(WORK);
  });

  test('performance.measure gives slices', () => {
    const measure = (ph, atMs) => mark(ph, atMs, 0, { name: 'step', cat: 'blink.user_timing', id2: { local: '0x1' } });
    const trace = json(EVENTS, measure('b', 1), measure('e', 7), measure('b', 21), measure('e', 26));
    expect(read(trace, { where: ['name=step'] }).workMs).toEqual([6, 5]);
  });
});

describe('which slices are frames', () => {
  const tasks = [0, 20, 40].map((atMs, at) => slice('RunTask', atMs, WORK[at] + 5));

  test("Chrome's whole frame comes before its script, whose warning offers the tasks around it", () => {
    expect(read(json(EVENTS, frames('ProxyMain::BeginMainFrame', [7, 5, 6]), tasks)).workMs).toEqual([7, 5, 6]);
    const trace = json(EVENTS, tasks, slice('RunTask', 15, 1));
    const log = read(trace);
    expect(log.workMs).toEqual(WORK);
    expect(read(trace, optionsIn(log.warned)[0]).workMs).toEqual([9, 7, 8]);
  });

  test('callbacks are one frame if they were asked for before it began, or ran in one task', () => {
    const args = (id) => ({ args: { data: { frame: 'A', id } } });
    const request = (id, atMs) => slice('RequestAnimationFrame', atMs, 0, { ph: 'I', ...args(id) });
    const fire = (id, atMs, runMs) => slice('FireAnimationFrame', atMs, runMs, args(id));
    const callbacks = [fire(1, 1, 2), fire(2, 4, 1), fire(3, 6, 4)];
    expect(read(json(request(1, 0), request(2, 0), request(3, 2), callbacks)).workMs).toEqual([3, 4]);
    expect(read(json(callbacks, slice('RunTask', 0, 5), slice('RunTask', 6, 5))).workMs).toEqual([3, 4]);
    expect(read(json(callbacks)).workMs).toEqual([2, 1, 4]);
  });

  test.each([{ pid: 9 }, { tid: 9 }])('the busiest thread is taken, and the flags for %j work', (other) => {
    const name = { ph: 'M', name: 'thread_name', pid: 1, tid: 2, args: { name: 'Main' } };
    const trace = json(frames('FireAnimationFrame', [1, 2], other), EVENTS, name);
    const log = read(trace);
    expect(log.workMs).toEqual(WORK);
    expect(log.reading).toContain('process 1, thread 2 (Main)');
    expect(read(trace, optionsIn(log.warned)[0]).workMs).toEqual([1, 2]);
    expect(read(trace, { where: ['thread=Main'] }).warned).not.toContain('threads');
  });

  test('unknown names are refused with flags for each, and numbered ones are one kind', () => {
    const numbered = WORK.map((runMs, at) => slice(`step ${at}`, 20 * at, runMs));
    const trace = json(numbered, frames('step physics', [1, 2]), slice('load', 100, 90));
    expect(proposedWorkMs(trace)).toEqual([WORK, [1, 2], [90]]);
    expect(refusalOf(trace, { where: ['name=stop'] })).toContain('no slice of this trace has name=stop');
  });
});
