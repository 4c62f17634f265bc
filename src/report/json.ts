import type { Results } from '../study/results.js';
import { inBatches } from './batches.js';

function* pieces(value: unknown, key: string, indent: string): Generator<string> {
  if (typeof value !== 'object' || value === null) {
    yield JSON.stringify(value);
    return;
  }
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const entries = isList ? value.entries() : Object.entries(value).filter(([, item]) => item !== undefined);
  const isOneLineEach = key === 'trace' || (isList && key === 'frames');
  const [open, close] = isList ? '[]' : '{}';
  let separator = open;
  for (const [name, item] of entries) {
    const start = `${separator}\n${inner}${isList ? '' : `${JSON.stringify(name)}: `}`;
    yield isOneLineEach ? start + JSON.stringify(item) : start;
    if (!isOneLineEach) yield* pieces(item, String(name), inner);
    separator = ',';
  }
  yield separator === open ? open + close : `\n${indent}${close}`;
}

/** Indented JSON with each frame on one line, which keeps the file small and its diffs readable. */
export function* resultsJson(results: Results): Generator<string> {
  yield* inBatches(pieces(results, '', ''));
  yield '\n';
}
