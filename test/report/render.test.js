import { parse } from 'csv-parse/sync';
import MarkdownIt from 'markdown-it';
import { describe, expect, test } from 'vitest';
import { withUnit } from '../../dist/base/format.js';
import { renderCharts, renderCsv, renderHtml, renderMarkdown, renderTerminal, resolveStudy } from '../../dist/index.js';
import { resultsJson } from '../../dist/report/json.js';
import { HOSTILE_NAME, resultsNamed, resultsOf, storedResults, storedText } from '../support/results.js';

const stored = storedResults();
const RENDERERS = [renderTerminal, renderMarkdown, renderHtml];

test('stored results of format 1 are written back unchanged, and their configuration still resolves', () => {
  expect([...resultsJson(stored)].join('')).toBe(storedText);
  const { workloads, policies, machine, deadline } = stored.config;
  expect(resolveStudy({ workloads, policies, machine, deadline })).toMatchObject({
    workloads,
    policies,
    machine,
    deadline,
  });
});

test.each(RENDERERS)('%o says that the input was generated, and when a run is too short', (render) => {
  expect(render(stored)).toContain('generated speech (seed 1)');
  expect(render(stored)).toContain('Too short to mean much: gsm-dec (3 frames) and h263-dec (3 frames)');
  expect(render(resultsOf(['base', 1]))).not.toContain('Too short');
});

test('the ranking averages over workloads, each with the same weight', () => {
  const results = storedResults();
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
      '| oracle+dvs (oracle) | 70.0% | 0 of 6 | 0.0% |',
      '| inter+intra+dvs \\* | 60.0% | 2 of 6 | +37.5% |',
      '| base | 0.0% | 0 of 6 | +275.0% |',
    ].join('\n'),
  );
});

test('Markdown refers to exactly the charts that are written beside it', () => {
  const results = resultsNamed('plain');
  const linked = [...renderMarkdown(results).matchAll(/^!\[.*\]\((.*)\)$/gm)].map(([, file]) => file);
  expect(linked).toEqual(Object.keys(renderCharts(results)));
  expect(linked).toEqual(
    expect.arrayContaining(['energy.svg', 'pareto.svg', 'oracle-gap.svg', 'slack.svg', 'sweep-1-energy.svg']),
  );
});

test('the CSV files hold the numbers of the results', () => {
  const [runs, frames] = ['runs', 'frames'].map((rows) =>
    parse(renderCsv(stored, rows), { columns: true, cast: true }),
  );
  const {
    summary,
    frames: [, frame],
  } = stored.runs[4];
  expect([runs.length, frames.length]).toEqual([6, 18]);
  const names = { workload: 'h263-dec', policy: 'inter+intra+dvs' };
  expect(runs[4]).toMatchObject({
    ...names,
    energyJ: summary.energyJ,
    'energyByUnitJ.clock': summary.energyByUnitJ.clock,
  });
  expect(frames[13]).toMatchObject({
    ...names,
    frame: 1,
    type: 'P',
    timeS: frame.timeS,
    'configuration.alus': frame.configuration.alus,
  });
});

describe("users' names stay text", () => {
  const results = resultsNamed(HOSTILE_NAME);
  const shown = HOSTILE_NAME.replace('\n\u001b', '  ');

  test('in Markdown', () => {
    const tokens = new MarkdownIt({ html: true, linkify: true }).parse(renderMarkdown(results), {});
    const inline = tokens.flatMap(({ children }) => children ?? []);
    expect(new Set(inline.map(({ type }) => type))).toEqual(
      new Set(['text', 'softbreak', 'strong_open', 'strong_close', 'image']),
    );
    for (const { content } of tokens.filter(({ type }) => type === 'html_block'))
      expect(content).not.toContain('script');
    const cells = tokens
      .filter((_, index) => tokens[index - 1]?.type === 'td_open')
      .map(({ children }) => children[0]?.content);
    expect(cells).toContain(shown);
  });

  test('in HTML, SVG and the terminal', () => {
    for (const text of [renderHtml(results), ...Object.values(renderCharts(results))])
      expect(text).not.toContain('<script>');
    for (const render of RENDERERS) expect(render(results)).not.toContain('\u001b');
  });

  test('in CSV, where no cell starts a formula', () => {
    const [frame] = parse(renderCsv(results, 'frames'), { columns: true });
    const [run] = parse(renderCsv(results, 'runs'), { columns: true });
    expect([frame.workload, run.machine]).toEqual([`'${shown}`, `'${shown}`]);
  });
});

test('quantities have three digits and a prefix', () => {
  const texts = [0, 0.01234, 999.6e6, 5e-5, 3].map((value) => withUnit(value, 'J'));
  expect(texts).toEqual(['0 J', '12.3 mJ', '1.00 GJ', '50.0 µJ', '3.00 J']);
});
