/** Tables of no known tool whose columns show that they are not frames' work. */

import { isSummaryLabel } from '../../../base/csv/cells.js';
import { squashed, unitIn } from '../../../base/csv/headings.js';
import type { Sheet } from '../../../base/csv/sheet.js';
import { listed } from '../../../base/format.js';
import { type Column, columnsOf, isRising, type Sample, valuesIn } from '../columns.js';
import { isFrameNumber } from '../plausibility/repeats.js';
import { CAPTURE, HOLDS, type OtherFile } from './kinds.js';

type Content = 'power' | 'clock' | 'sample' | 'size' | 'wait' | 'count';

/** `renderAvgMs` becomes `render avg ms`. */
const wordsOf = (name: string): string =>
  name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\d%°]+/gu, ' ')
    .trim();

const STATISTIC =
  /\b(avg|average|mean|median|min|minimum|max|maximum|std|stddev|stdev|percentile|p\d\d+|\d\d?th)\b|\d ?% ?(low|min|ile)?/;
const WORDS: readonly (readonly [Content, RegExp])[] = [
  ['power', /\b(power|watts?|current|voltage|volts?|amps?|energy|joules?|[mu]?j|m?wh|mah|vbus|vbat|ibat)\b/],
  [
    'sample',
    /%|°|\b(fps|framerate|frame rate|usage|util|utili[sz]ation|pct|percent|temp|temperature|rpm|rss|battery|(cpu|gpu|dsp)\d* load)\b/,
  ],
  ['clock', /\b(freq|frequency|[kmg] ?hz)\b/],
  [
    'size',
    /\b(pts|dts|pkt|size|bytes|bits|bitrate|[kmg]i?b|kbps|qp|psnr|ssim|vmaf|width|height|key frame|duration time)\b/,
  ],
  ['wait', /\b(wait|waiting|sleep|idle|slack|jitter|lateness|rtt|ping|gpu)\b/],
  ['count', /^(count|frames|frame count|occurrences)$/],
];

/** What a column holds, if its name shows that it is not a processor's time or cycles. */
export function contentOf(name: string): Content | undefined {
  const words = wordsOf(name);
  // A lone letter is as often a label, as in run_a.
  const isElectric = (['power', 'current', 'voltage'] as const).some(
    (dimension) => (unitIn(name, dimension)?.length ?? 0) > (/[([]/.test(name) ? 0 : 1),
  );
  const isWork =
    /\b(cycles|(cpu|busy|decode|encode|render|frame) (time|[mun]s))\b/.test(words) && !/gpu|wait|%/.test(words);
  return isWork ? undefined : isElectric ? 'power' : WORDS.find(([, pattern]) => pattern.test(words))?.[0];
}

/** Whether a column of times is only the timer's own step. */
function isTimerStep(sample: Sample, work: Column): boolean {
  const values = valuesIn(sample, work);
  const isSteady = values.every((value) => Math.abs(value - values[0]) <= 0.02 * values[0]);
  return (
    /interval|elapsed|sampl|delta|^dt/.test(squashed(work.name)) || isRising(values) || (values.length > 5 && isSteady)
  );
}

/** `work` is the column that would be taken for the work, if any would. */
export function otherTableOf(sheet: Sheet, sample: Sample, work: Column | undefined): OtherFile | undefined {
  const numeric = columnsOf(sheet).filter((column) => valuesIn(sample, column).length > 0);
  const holding = (content: Content): Column[] => numeric.filter(({ name }) => contentOf(name) === content);
  const by = (what: string, columns: readonly Column[], instead: string = CAPTURE.any): OtherFile => ({
    what: `${what} (${listed(columns.slice(0, 3).map(({ name }) => name))})`,
    instead,
  });
  const hasFrames = sheet.names.some(
    (name) =>
      (isFrameNumber(name) && /frame|pic/i.test(name) && !/count/i.test(name)) ||
      /^(frame|pict)?type$/.test(squashed(name)),
  );
  const isStatistic = ({ name }: Column): boolean => STATISTIC.test(wordsOf(name));

  if (sample.length > 1 && sample.filter(([label]) => isSummaryLabel(label)).length > Math.max(1, sample.length / 3))
    return { what: `${HOLDS.summary}, with a row for each statistic`, instead: CAPTURE.any };
  const statistics = numeric.filter(isStatistic);
  const isSummary = !hasFrames && statistics.length > (sample.length > 3 ? 1 : 0);
  if (isSummary && holding('power').length < statistics.length && (!work || isStatistic(work) || sample.length === 1))
    return by(HOLDS.summary, statistics);
  const [power, clock] = [holding('power'), holding('clock')];
  const isTimed = sheet.names.some(
    (name) => /time|date|elapsed|^ts?\b/i.test(name) && !/switch|transition/i.test(name),
  );
  if (power.length > 0 && clock.length > 0 && !isTimed && (!work || /switch|transition|^latency/i.test(work.name)))
    return by('a table of operating points', [...clock, ...power], `${CAPTURE.any}. This table goes after --opp`);
  if (work && (hasFrames || !isTimerStep(sample, work))) return undefined;

  const rising = numeric.filter((column) => isRising(valuesIn(sample, column)));
  // A column that nothing explains may be the work, under a name of the user's own.
  const isOpen = numeric.some(
    (column) =>
      column.index !== work?.index &&
      !contentOf(column.name) &&
      !rising.includes(column) &&
      !isFrameNumber(column.name) &&
      !/time|date|stamp|^(cpu|core|cluster)$/i.test(column.name),
  );
  if (isOpen && hasFrames) return undefined;
  const hasTime = sheet.names.some((name) => /time|date|elapsed|^ts?$|sec/i.test(name) || unitIn(name, 'time'));
  if (power.length > 0 && !hasFrames) return by("a power meter's log", power, CAPTURE.meter);
  if (work && holding('sample').length === 0) return undefined;
  const sampled = [...holding('sample'), ...clock, ...power];
  if (sampled.length > 0 && !(isOpen && !hasTime))
    return by(hasFrames ? 'a table of rates and loads' : `a log of ${HOLDS.samples}`, sampled);
  if (isOpen) return undefined;
  if (holding('count').length > 0) return by('a histogram, or frames counted in intervals', holding('count'));
  if (holding('wait').length > 0) return by(`a table of ${HOLDS.waits} or of the GPU`, holding('wait'));
  return holding('size').length > 0 ? by(`a table of ${HOLDS.sizes}`, holding('size'), CAPTURE.codec) : undefined;
}
