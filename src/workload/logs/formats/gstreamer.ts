/** GStreamer's debug log, with the records of its latency tracer or of GstShark's proctime. */

import { bisectRight, greatest, group, sum } from 'd3-array';
import { type Row, sheetOfRows } from '../../../base/csv/sheet.js';
import type { TextFile } from '../../../base/csv/text-file.js';
import { InputError } from '../../../base/errors.js';
import { plural } from '../../../base/format.js';
import { requireHeap } from '../../../base/heap.js';
import type { LogFormat } from '../log-format.js';

/** Colors are on by default, and their codes stand between the fields. */
const DEBUG_LINE = /\d+:\d\d:\d\d\.\d{9}\s.*\s0x[\da-f]+\s.*\b(TRACE|DEBUG|LOG|INFO|FIXME|WARN|ERROR) |\bGST_TRACER\b/;
const RECORD =
  /(?:element-latency|proctime), (?:element-id=\S+ )?element=\(string\)"?(.*?)"?, (?:src=\(string\)"?(.*?)"?, )?time=\(\w+\)([\d:.]+)(?:, ts=\(guint64\)(\d+))?;/;
const CODEC = /^(?!.*(code(bin|base)|parse|pay)).*(dec|enc)/;
/** A buffer waits in these for another thread. */
const QUEUE = /queue|jitterbuffer/;
const HEAP_BYTES_A_LINE = 1200;
const CAPTURE = "GST_TRACERS='latency(flags=element)' GST_DEBUG=GST_TRACER:7 GST_DEBUG_FILE=log";

/** A buffer's way through an element. proctime does not say when it left. */
interface Passage {
  readonly element: string;
  readonly pad: string;
  readonly timeNs: number;
  readonly leftNs: number;
  readonly line: number;
}

interface Timed extends Passage {
  /** Whether its time was worked out from the records of the elements before and after. */
  readonly isDerived?: boolean;
  /** Whether it spans several inputs, and no later element shows how many buffers left meanwhile. */
  readonly mayHideFrames?: boolean;
  readonly isUnknown?: boolean;
}

const padOf = ({ element, pad }: Passage): string => `${element}\n${pad}`;
const enteredNs = ({ leftNs, timeNs }: Passage): number => leftNs - timeNs;

function passagesIn({ path, text }: TextFile): Passage[] {
  const lines = text.split('\n');
  requireHeap(HEAP_BYTES_A_LINE * lines.length, `the rows of ${path}`, 'shorten it');
  return lines.flatMap((line, index) => {
    const [, element, pad = '', time, left] = (line.includes('element=') && RECORD.exec(line)) || [];
    if (time === undefined) return [];
    const seconds = (clock: string): number => clock.split(':').reduce((total, part) => 60 * total + Number(part), 0);
    const timeNs = time.includes(':') ? Math.round(1e9 * seconds(time)) : Number(time);
    return { element, pad, timeNs, leftNs: Number(left), line: index + 1 };
  });
}

/**
 * A decoder that reorders frames gives one back during a later buffer's call. Its record then spans several calls and
 * the waits between them, or is missing. But a buffer enters an element at the very nanosecond at which it leaves the
 * one before. So the records of the neighbors give every call: from the last input to each output.
 */
function callsOf(own: readonly Passage[], inputs: readonly Passage[], onward: readonly Passage[]): Timed[] {
  const inputsNs = inputs.map(({ leftNs }) => leftNs).sort((a, b) => a - b);
  const outputs = new Map<number, Passage>();
  for (const next of onward)
    outputs.set(enteredNs(next), { ...own[0], timeNs: Number.NaN, leftNs: enteredNs(next), line: next.line });
  for (const passage of own) outputs.set(passage.leftNs, passage);
  const inOrder = [...outputs.values()].sort((a, b) => a.leftNs - b.leftNs);
  return inOrder.map((passage, at) => {
    const earlierNs = inOrder[at - 1]?.leftNs ?? Number.NEGATIVE_INFINITY;
    const inputNs = inputsNs[bisectRight(inputsNs, passage.leftNs) - 1];
    const mayHideFrames = onward.length === 0 && at > 0 && inputNs > enteredNs(passage);
    if (enteredNs(passage) >= earlierNs) return { ...passage, mayHideFrames };
    return inputNs >= earlierNs
      ? { ...passage, timeNs: passage.leftNs - inputNs, isDerived: true, mayHideFrames }
      : { ...passage, timeNs: passage.timeNs || 0, isUnknown: true };
  });
}

function timedIn(passages: readonly Passage[]): Timed[] {
  const pads = group(passages, padOf);
  const padsByExit = new Map(passages.flatMap((one) => (one.leftNs > 0 ? [[one.leftNs, padOf(one)] as const] : [])));
  const feeders = new Map<string, string | undefined>();
  for (const one of passages) feeders.set(padOf(one), feeders.get(padOf(one)) ?? padsByExit.get(enteredNs(one)));
  const fed = group(pads.keys(), (pad) => feeders.get(pad));
  return [...pads].flatMap(([pad, own]) => {
    const inputs = pads.get(feeders.get(pad) ?? '');
    if (!inputs || QUEUE.test(own[0].element)) return own;
    return callsOf(own, inputs, pads.get(fed.get(pad)?.[0] ?? '') ?? []);
  });
}

/** The codec that took longest, or else the element that did. A queue's time is waiting. */
function likeliestElement(timed: readonly Timed[]): string {
  const elements = [...group(timed, ({ element }) => element)];
  const tiers = [
    elements.filter(([name]) => CODEC.test(name) && !QUEUE.test(name)),
    elements.filter(([name]) => !QUEUE.test(name)),
    elements,
  ];
  const candidates = tiers.find(({ length }) => length > 0) ?? [];
  const totalNs = ([, own]: [string, Timed[]]): number => sum(own, (one) => (one.isUnknown ? 0 : one.timeNs));
  return greatest(candidates, totalNs)?.[0] ?? '';
}

/** An element that holds frames back cannot be timed without the records of both its neighbors. */
function heldBackDoubt(own: readonly Timed[]): string | false {
  const overlaps = own.some(
    (one, at) => !one.isUnknown && at > 0 && own[at - 1].pad === one.pad && enteredNs(one) < own[at - 1].leftNs,
  );
  const isIncomplete = own.some(({ mayHideFrames }) => mayHideFrames);
  const fault = overlaps ? "its times include waiting and other frames' work" : 'some of its frames may have no record';
  return (
    (overlaps || isIncomplete) &&
    `${own[0].element} held several buffers at once, so ${fault}. Log all elements, with identity before and after it.`
  );
}

export const gstreamer: LogFormat = {
  name: 'GStreamer',
  open(file) {
    const { path, head } = file;
    const first = head
      .map((line) => line.slice(0, 1000))
      .findIndex((line) => RECORD.test(line) || DEBUG_LINE.test(line));
    if (first < 0) return undefined;
    const timed = timedIn(passagesIn(file));
    if (timed.length === 0)
      throw new InputError(
        `${path}:${first + 1}: this log of GStreamer times no element, and a whole pipeline's latency is not its work; log again with ${CAPTURE}`,
      );
    const rows = timed.map(
      ({ element, pad, timeNs, isUnknown, line }): Row => ({
        fields: [element, pad, `${timeNs}`, isUnknown ? 'no' : 'yes'],
        line,
      }),
    );
    const [element, pad] = ['element', 'src'].map((name, index) => ({ name, index }));
    const likeliest = likeliestElement(timed);
    const elements = group(timed, (one) => one.element);
    const derived = (elements.get(likeliest) ?? []).filter(({ isDerived }) => isDerived).length;
    return {
      sheet: sheetOfRows(file, ['element', 'src', 'time', 'timed'], rows),
      work: { name: 'time', index: 2 },
      unit: 'ns',
      isUnitCertain: true,
      preferred: { column: element, value: likeliest },
      streams: [element, pad],
      notes: [
        elements.size === 1 && `Its one element is ${likeliest}.`,
        derived > 0 &&
          `${likeliest} holds frames back, so the records of its neighbors gave the times of ${plural(derived, 'frame')}.`,
      ],
      whyLeftOut: (fields) =>
        fields[3] === 'no' ? 'of buffers that left with no new input, as at the end' : undefined,
      doubts: (_, [[chosen = ''] = []]) =>
        QUEUE.test(chosen)
          ? [`A buffer's time in ${chosen} is waiting, and not work.`]
          : [
              `A buffer's time in ${chosen} is its work only if that runs on one thread of the processor, as under max-threads=1, and not in hardware.`,
              heldBackDoubt(elements.get(chosen) ?? []),
            ],
    };
  },
};
