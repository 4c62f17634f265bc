/** What `perf stat -I` prints, as text, under -x or under -j: a line for each event in each interval. */

import { looksLikeNumber, numberIn } from '../../../base/csv/cell.js';
import { fieldsIn, type Row, sheetOfRows } from '../../../base/csv/sheet.js';
import { InputError } from '../../../base/errors.js';
import { requireHeap } from '../../../base/heap.js';
import type { Column } from '../columns.js';
import type { LogFormat } from '../log-format.js';
import { countIn } from './counts.js';
import { CYCLES, hybridOf, type Reading } from './perf-hybrid.js';

const HEAP_BYTES_A_LINE = 1500;
const CLOCK = /^(task|cpu)-clock(:\w+)?$/;
const COUNT = /^(<not (counted|supported)>|\d[\d.,'’\u202f\u00a0]*)$/;
/** Text gives the percentage at the end, unless it is 100. */
const PERCENTAGE = /\( *(\d+[.,]\d+)%\)\s*$/;

function jsonReading(line: string): Reading | undefined {
  const valueAt = (key: string): string => new RegExp(`"${key}" *: *"?([^",}]*)`).exec(line)?.[1] ?? '';
  const [target = ''] = ['cpu', 'core', 'thread'].map(valueAt).filter((value) => value !== '');
  const [endS, event] = [Number.parseFloat(valueAt('interval')), valueAt('event')];
  const [share, runNs] = [Number(valueAt('pcnt-running') || 100) / 100, Number(valueAt('event-runtime'))];
  return endS > 0
    ? { endS, target, count: valueAt('counter-value'), unit: valueAt('unit'), event, share, runNs }
    : undefined;
}

/** After the event, -x gives the counter's running time and its percentage, which a decimal comma may split. */
function runningIn(fields: readonly string[], text: string): Pick<Reading, 'share' | 'runNs'> {
  const [time = '', whole = PERCENTAGE.exec(text)?.[1] ?? '100', next] = fields.filter(looksLikeNumber);
  const percentage = /^\d+$/.test(whole) && /^\d\d$/.test(next ?? '') ? `${whole}.${next}` : whole;
  return { share: Math.min(numberIn(percentage) / 100, 1), runNs: countIn(time) };
}

function readingIn(line: string): Reading | undefined {
  if (line.startsWith('{')) return jsonReading(line);
  const [, end, separator, rest] = /^[\s"]*(\d+\.\d{9})"?([,;|\t ])(.*)$/.exec(line) ?? [];
  if (end === undefined) return undefined;
  const fields = separator === ' ' ? (rest.split('#')[0].match(/<[^>]*>|[^ ]+/g) ?? []) : fieldsIn(rest, separator);
  const at = fields.findIndex((_, next) => COUNT.test(fields[next]) && !COUNT.test(fields[next + 1] ?? ''));
  if (at < 0) return undefined;
  const hasUnit = separator !== ' ' || /^(msec|ns)$/.test(fields[at + 1]);
  const [unit, event = ''] = hasUnit ? fields.slice(at + 1) : ['', fields[at + 1]];
  const { share, runNs } = runningIn(fields.slice(at + 2), rest);
  return {
    endS: Number(end),
    target: at > 0 ? fields[0] : '',
    count: fields[at],
    unit,
    event,
    share,
    runNs,
  };
}

export const perfStat: LogFormat = {
  name: 'perf stat',
  open(file) {
    const isPerf = (line: string): boolean => /\p{L}{4}/u.test(readingIn(line)?.event ?? '');
    const first = file.head.findIndex(isPerf);
    // perf writes no header, so a table that has one only looks like its output.
    const hasHeader = /^[^#\d]*\p{L}[,;\t]\s*"?\p{L}[^\d]*$/u.test(file.head[first - 1] ?? '');
    if (first < 0 || hasHeader) return undefined;
    const lines = file.text.split('\n');
    requireHeap(HEAP_BYTES_A_LINE * lines.length, `the rows of ${file.path}`, 'shorten it');
    const readings = lines.flatMap((text, index) => {
      const reading = readingIn(text);
      return reading && reading.count !== '<not supported>' ? [{ ...reading, line: index + 1 }] : [];
    });
    const [kind] = [CYCLES, CLOCK].filter((pattern) =>
      readings.some(({ event, count }) => pattern.test(event) && /^\d/.test(count)),
    );
    if (!kind)
      throw new InputError(
        `${file.path}:1: perf counted neither cycles nor task-clock; run it again with -e cycles,task-clock`,
      );
    const endsS = [0, ...new Set(readings.map(({ endS }) => endS))];
    const lengthsS = new Map(endsS.slice(1).map((endS, at) => [endS, endS - endsS[at]]));
    const hasEvent = (name: string): boolean => readings.some(({ event }) => event.startsWith(name));
    const cycles = readings.filter(({ event }) => kind === CYCLES && CYCLES.test(event));
    const hybrid = hybridOf(cycles, hasEvent('cpu-clock') && !hasEvent('task-clock'));
    const rows = readings.map((reading): Row => {
      const { endS, target, count, event, line } = reading;
      const part = hybrid?.parts.get(reading);
      // An interval in which the program slept is not counted.
      const fields = [
        event,
        target,
        count.startsWith('<') ? '0' : `${part?.cycles ?? count}`,
        (lengthsS.get(endS) as number).toFixed(9),
      ];
      return { fields: hybrid ? [...fields, part?.counter ?? event, part?.pmu ?? '', `${endS}`] : fields, line };
    });
    const { unit } = readings.find(({ event }) => kind.test(event)) as Reading;
    const name = kind === CYCLES ? 'cycles' : 'task-clock';
    const names = ['event', 'cpu', name, 'interval_s', ...(hybrid ? ['counter', 'pmu', 'end'] : [])];
    const columnOf = (own: string): Column => ({ name: own, index: names.indexOf(own) });
    const hasKinds = hybrid && [...hybrid.parts.values()].every(({ pmu }) => pmu !== '');
    return {
      sheet: sheetOfRows(file, names, rows),
      work: columnOf(name),
      unit: unit === 'msec' ? 'ms' : 'ns',
      period: columnOf('interval_s'),
      ranOn: hasKinds ? columnOf('pmu') : undefined,
      partOf: hybrid && columnOf('end'),
      streams: [hybrid ? 'counter' : 'event', 'cpu'].map(columnOf),
      notes: [hybrid?.note],
      whyLeftOut: ([event]) => (kind.test(event) ? undefined : 'of other events'),
      doubts: () => [
        'perf stat counts on a timer, so each of its intervals is replayed as a frame. That suits governors, but a miss is not a late frame.',
        hybrid?.doubt,
      ],
    };
  },
};
