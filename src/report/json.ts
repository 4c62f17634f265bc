import type { Results } from '../study/results.js';

/** Indented JSON with each frame on one line, which keeps the file small and its diffs readable. */
export function renderJson(results: Results): string {
  const indented = (value: unknown, indent: string): string =>
    JSON.stringify(value, null, 2).replaceAll('\n', `\n${indent}`);
  /** An object's text, with one more key, whose value is a list of items that are already text. */
  const withList = (object: object, key: string, items: readonly string[], indent: string): string => {
    const opened = indented(object, indent).replace(/\n *}$/, '');
    return `${opened},\n${indent}  "${key}": [\n${items.map((item) => `${indent}    ${item}`).join(',\n')}\n${indent}  ]\n${indent}}`;
  };
  const { runs, ...head } = results;
  const runTexts = runs.map(({ frames, ...run }) =>
    withList(
      run,
      'frames',
      frames.map((frame) => JSON.stringify(frame)),
      '    ',
    ),
  );
  return `${withList(head, 'runs', runTexts, '')}\n`;
}
