import { loadLayers } from '../config/catalog.js';
import { flagLayer, innerLayer, isSettings, type Layer } from '../config/layer.js';
import { MEASURES, type Measure, ThresholdsSchema } from '../config/thresholds.js';
import { validate } from '../config/validate.js';
import { withPlace } from '../errors.js';
import { type ComparisonFormat, compareResults, readResults, renderComparison, writeComparison } from '../index.js';
import { ExitStatus } from './exit-status.js';
import { announce } from './written.js';

export interface CompareFlags extends Partial<Record<`max${Capitalize<Measure>}`, string>> {
  readonly study?: string;
  readonly format: ComparisonFormat;
  readonly out?: string;
}

/** Only the thresholds are read, so the study's other files need not be at hand. */
function studyLayers(study: string): Layer[] {
  return withPlace('--study', () => loadLayers('study', study)).flatMap((layer) =>
    isSettings(layer.settings.thresholds) ? [innerLayer(layer, ['thresholds'], layer.settings.thresholds)] : [],
  );
}

function flagLayers(flags: CompareFlags): Layer[] {
  return MEASURES.flatMap((measure) => {
    const text = flags[`max${measure[0].toUpperCase()}${measure.slice(1)}` as `max${Capitalize<Measure>}`];
    return text === undefined
      ? []
      : [flagLayer(`--max-${measure}`, { [measure]: /^\d+$/.test(text) ? Number(text) : text })];
  });
}

export async function compare(baselineFile: string, resultsFile: string, flags: CompareFlags): Promise<void> {
  const { study, format, out } = flags;
  const thresholds = validate(
    'thresholds',
    [...(study ? studyLayers(study) : []), ...flagLayers(flags)],
    ThresholdsSchema,
  );
  const comparison = compareResults(await readResults(baselineFile), await readResults(resultsFile), thresholds);
  process.stdout.write(withPlace('--format', () => renderComparison(comparison, format)));
  if (out !== undefined) announce(writeComparison(comparison, out));
  if (comparison.hasRegression) process.exitCode = ExitStatus.Regression;
}
