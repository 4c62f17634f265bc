import type { Results } from '../study/results.js';

function render(value: unknown, key: string, indent: string): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const lines = Array.isArray(value)
    ? value.map((item) => (key === 'frames' ? JSON.stringify(item) : render(item, '', inner)))
    : Object.entries(value)
        .filter(([, item]) => item !== undefined)
        .map(([name, item]) => `${JSON.stringify(name)}: ${render(item, name, inner)}`);
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return lines.length === 0 ? open + close : `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
}

/** Indented JSON with each frame on one line, which keeps the file small and its diffs readable. */
export function renderJson(results: Results): string {
  return `${render(results, '', '')}\n`;
}
