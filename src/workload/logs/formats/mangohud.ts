import { sampleOf } from '../../../base/csv/cells.js';
import { withUnit } from '../../../base/format.js';
import { columnLike, isZero, medianOf, sheetWith, stepsOf, valuesIn } from '../columns.js';
import { isOnTimer, OVERSTATED } from '../doubts.js';
import type { LogFormat } from '../log-format.js';

export const mangoHud: LogFormat = {
  name: 'MangoHud',
  open(file) {
    const sheet = sheetWith(file, /^fps$/, /^frametime$/);
    if (!sheet) return undefined;
    const [rate, interval, elapsedNs] = [/^fps$/, /^frametime$/, /^elapsed$/].map((name) => columnLike(sheet, name));
    // Old logs are in microseconds, which shows against their frame rate.
    const sample = sampleOf(sheet);
    const [usualRate, usualInterval] = [rate, interval].map((column) =>
      medianOf(valuesIn(sample, column).filter((value) => value > 0)),
    );
    const [unit, scale] = usualRate * usualInterval > 1e5 ? ['us', 1e-6] : ['ms', 1e-3];
    return {
      sheet,
      work: interval,
      unit,
      whyLeftOut: (fields, work) => (isZero(fields[work.index]) ? `with 0 for ${work.name}` : undefined),
      doubts(work, frames) {
        const stepsS = stepsOf(valuesIn(frames, elapsedNs)).map((step) => step / 1e9);
        const framesS = valuesIn(frames, interval).map((time) => time * scale);
        return [
          isOnTimer(stepsS, framesS) &&
            `MangoHud's elapsed shows a row each ${withUnit(medianOf(stepsS), 's')}, so these are samples on a timer, and not every frame. Log again with log_interval=0.`,
          work.index === interval?.index &&
            `MangoHud's frametime includes waiting for the GPU and the display. ${OVERSTATED}`,
        ];
      },
    };
  },
};
