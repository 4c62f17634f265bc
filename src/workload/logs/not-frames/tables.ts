/** Tables of no known tool whose columns show that they are not frames' work. */

import { isSummaryLabel } from '../../../base/csv/cells.js';
import { squashed, unitIn } from '../../../base/csv/headings.js';
import type { Sheet } from '../../../base/csv/sheet.js';
import { listed } from '../../../base/format.js';
import { type Column, columnsOf, isRising, LEAST_RISING_ROWS, type Sample, valuesIn } from '../columns.js';
import { arrivalStepS, LEAST_TIMER_S } from '../doubts.js';
import { isFrameNumber } from '../plausibility/repeats.js';
import { unitInName } from '../work-unit.js';
import { CAPTURE, HOLDS, type OtherFile } from './kinds.js';

type Content = 'power' | 'clock' | 'sample' | 'size' | 'wait' | 'count';

/** `renderAvgMs` becomes `render avg ms`. */
const wordsOf = (name: string): string =>
  name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\d%°]+/gu, ' ')
    .trim();

const FRAME_LABEL = /^(frame|picture|pic)(no|nr|num|number|id|idx|index)?$|^(frame|pict)?type$/;
const TIMESTAMP = /time|date|stamp|elapsed|^ts?\b|^sec/i;
/** Meters sample faster than this, and even blocks of audio come slower. */
const LEAST_FRAME_STEP_S = 3e-4;
const MOST_LISTED = 3;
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
  const found = isElectric ? 'power' : WORDS.find(([, pattern]) => pattern.test(words))?.[0];
  // A time or a count of cycles may be named after what took it, as in cpu_usage_ms.
  const isNamedWork = unitInName(name) !== undefined || /\b(cpu|busy|decode|encode|render|frame) time\b/.test(words);
  return isNamedWork && found !== 'wait' && !/%|\b[pd]ts\b/.test(words) ? undefined : found;
}

/** What a table's names and first rows show. */
class Survey {
  readonly numeric: readonly Column[];
  readonly rising: readonly Column[];
  /** Whether a column numbers the frames or gives their type. */
  readonly hasFrames: boolean;
  readonly hasTimestamp: boolean;
  readonly stepS: number | undefined;

  constructor(
    readonly sheet: Sheet,
    readonly sample: Sample,
  ) {
    this.numeric = columnsOf(sheet).filter((column) => valuesIn(sample, column).length > 0);
    this.rising = this.numeric.filter((column) => isRising(valuesIn(sample, column)));
    this.hasFrames = sheet.names.some((name) => FRAME_LABEL.test(squashed(name)));
    this.hasTimestamp = sheet.names.some((name) => TIMESTAMP.test(name) && !/switch|transition/i.test(name));
    this.stepS = arrivalStepS(sheet, sample);
  }

  holding(...contents: readonly Content[]): Column[] {
    return contents.flatMap((content) => this.numeric.filter(({ name }) => contentOf(name) === content));
  }

  /** The columns that nothing explains. One may be the work, under a name of the user's own. */
  get unexplained(): Column[] {
    const isLabel = (name: string): boolean =>
      isFrameNumber(name) || TIMESTAMP.test(name) || /^(cpu|core|cluster)$/i.test(name);
    return this.numeric.filter(
      (column) => !contentOf(column.name) && !this.rising.includes(column) && !isLabel(column.name),
    );
  }

  /** Whether a column of times is only the timer's own reading, or its step. */
  isTimer(work: Column): boolean {
    const values = valuesIn(this.sample, work);
    const isWithin = (share: number): boolean =>
      values.every((value) => Math.abs(value - values[0]) <= share * values[0]);
    if (values.length < LEAST_RISING_ROWS) return false;
    return (
      isRising(values) || (/interval|sampl/i.test(work.name) ? isWithin(0.2) : isWithin(0) && this.stepS !== undefined)
    );
  }
}

function shownBy(what: string, columns: readonly Column[], instead: string = CAPTURE.any): OtherFile | undefined {
  const names = listed(columns.slice(0, MOST_LISTED).map(({ name }) => name));
  return columns.length > 0 ? { what: `${what} (${names})`, instead } : undefined;
}

function summaryIn(survey: Survey, work: Column | undefined): OtherFile | undefined {
  const { sample, numeric, hasFrames } = survey;
  if (sample.filter(([label]) => isSummaryLabel(label)).length > Math.max(1, sample.length / 3))
    return { what: `${HOLDS.summary}, with a row for each statistic`, instead: CAPTURE.any };
  const isStatistic = ({ name }: Column): boolean =>
    STATISTIC.test(wordsOf(name)) || (sample.length === 1 && /total/i.test(name));
  if (hasFrames || (work && !isStatistic(work) && sample.length > 1)) return undefined;
  const statistics = numeric.filter(isStatistic);
  const counts = survey.holding('count').filter((column) => valuesIn(sample, column).some((count) => count > 1));
  const isSummary =
    statistics.length > survey.holding('power').length && (statistics.length + counts.length > 1 || sample.length <= 3);
  return isSummary ? shownBy(HOLDS.summary, [...statistics, ...counts]) : undefined;
}

function operatingPointsIn(survey: Survey, work: Column | undefined): OtherFile | undefined {
  const hasBoth = survey.holding('power').length > 0 && survey.holding('clock').length > 0;
  if (!hasBoth || survey.hasTimestamp || (work && !/switch|transition|^latency/i.test(work.name))) return undefined;
  return shownBy(
    'a table of operating points',
    survey.holding('clock', 'power'),
    `${CAPTURE.any}. This table goes after --opp`,
  );
}

const meterIn = (survey: Survey): OtherFile | undefined =>
  survey.hasFrames ? undefined : shownBy("a power meter's log", survey.holding('power'), CAPTURE.meter);
const histogramIn = (survey: Survey): OtherFile | undefined =>
  shownBy('a histogram, or frames counted in intervals', survey.holding('count'));
const SAMPLES = `a log of ${HOLDS.samples}`;

/** For a table in which no name is that of the work. */
function kindWithoutWork(survey: Survey): OtherFile | undefined {
  const { hasFrames, hasTimestamp, stepS, unexplained, numeric, rising } = survey;
  const sampled = survey.holding('sample', 'clock', 'power');
  const comesAsFrames = stepS !== undefined && stepS >= LEAST_FRAME_STEP_S && stepS < LEAST_TIMER_S;
  if (unexplained.length > 0 && (hasFrames || (comesAsFrames && !meterIn(survey)))) return undefined;
  const readings = numeric.filter((column) => !rising.includes(column));
  const isTimed =
    !hasFrames &&
    (stepS === undefined ? hasTimestamp && unexplained.some(({ name }) => /^value$/i.test(name)) : !comesAsFrames);
  if (unexplained.length > 0 && !hasTimestamp && !isTimed) return meterIn(survey);
  return (
    meterIn(survey) ??
    shownBy(hasFrames ? 'a table of rates and loads' : SAMPLES, sampled) ??
    (unexplained.length > 0
      ? undefined
      : (histogramIn(survey) ??
        shownBy(`a table of ${HOLDS.waits} or of the GPU`, survey.holding('wait')) ??
        shownBy(`a table of ${HOLDS.sizes}`, survey.holding('size'), CAPTURE.codec))) ??
    (isTimed ? shownBy(SAMPLES, readings) : undefined)
  );
}

/** `work` is the column that would be taken for the work, if any would. */
export function otherTableOf(sheet: Sheet, sample: Sample, work: Column | undefined): OtherFile | undefined {
  const survey = new Survey(sheet, sample);
  const kind = summaryIn(survey, work) ?? operatingPointsIn(survey, work);
  if (kind || !work) return kind ?? kindWithoutWork(survey);
  if (survey.hasFrames || !survey.isTimer(work)) return undefined;
  const isBucket = survey.rising.some(({ index }) => index === work.index);
  return meterIn(survey) ?? shownBy(SAMPLES, survey.holding('sample')) ?? (isBucket ? histogramIn(survey) : undefined);
}
