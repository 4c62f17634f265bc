import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { renderHtml, renderMarkdown, renderTerminal, resolveStudy } from '../../dist/index.js';
import { withUnit } from '../../dist/report/format.js';
import { renderJson } from '../../dist/report/json.js';

const fixture = (name) => new URL(`../fixtures/format-1/${name}`, import.meta.url);
const storedText = readFileSync(fixture('results.json'), 'utf8');
const stored = JSON.parse(storedText);
const RENDERERS = [renderTerminal, renderMarkdown, renderHtml];

test('stored results of format 1 are written back unchanged, and their configuration still resolves', () => {
  expect(renderJson(stored)).toBe(storedText);
  const { workloads, policies, machine, deadline } = stored.config;
  expect(resolveStudy({ workloads, policies, machine, deadline })).toMatchObject({
    workloads,
    policies,
    machine,
    deadline,
  });
});

test.each(RENDERERS)('%o says that the input was generated', (render) => {
  expect(render(stored)).toContain('generated speech (seed 1)');
});

test('the ranking averages over workloads, each with the same weight', () => {
  const results = structuredClone(stored);
  // Workload by workload: base, inter+intra+dvs, oracle+dvs.
  const joules = [1000, 500, 400, 1, 0.3, 0.2];
  for (const [index, { summary }] of results.runs.entries()) {
    Object.assign(summary, {
      energyJ: joules[index],
      oracleGap: joules[index] / joules[index < 3 ? 2 : 5] - 1,
      misses: index % 3 === 1 ? 1 : 0,
    });
  }
  expect(renderMarkdown(results)).toContain(
    [
      '| oracle+dvs | 70.0% | 0 of 6 | 0.0% |',
      '| inter+intra+dvs | 60.0% | 2 of 6 | +37.5% |',
      '| base | 0.0% | 0 of 6 | +275.0% |',
    ].join('\n'),
  );
});

test("users' names stay text", () => {
  const name = '</pre><script>x</script> | *b* [a](http://x)\n\u001b[2J';
  const results = JSON.parse(
    storedText.replaceAll('"gsm-dec"', JSON.stringify(name)).replaceAll('"r10k"', JSON.stringify(name)),
  );
  expect(renderHtml(results)).not.toContain('<script>');
  expect(renderHtml(results)).toContain('&#60;script&#62;');
  expect(renderMarkdown(results)).toContain(
    '## &lt;/pre&gt;&lt;script&gt;x&lt;/script&gt; \\| \\*b\\* \\[a\\](http\\://x)  \\[2J\n',
  );
  expect(renderTerminal(results)).not.toContain('\u001b');
});

test('quantities have three digits and a prefix', () => {
  const texts = [0, 0.01234, 999.6e6, 5e-5, 3].map((value) => withUnit(value, 'J'));
  expect(texts).toEqual(['0 J', '12.3 mJ', '1.00 GJ', '50.0 µJ', '3.00 J']);
});
