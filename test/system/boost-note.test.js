import { expect, test } from 'vitest';
import { renderHtml, renderMarkdown, renderTerminal, resolveStudy } from '../../dist/index.js';
import { renderSummary } from '../../dist/report/summary.js';
import { runStudy } from '../support/studies.js';

const REQUEST = { workloads: ['pointer-chase'], policies: ['base', 'clock-boost'], machine: 'p6', frames: 1 };
const boosted = (...set) => runStudy(resolveStudy({ ...REQUEST, set }), { jobs: 1, cache: false });
const ipcsOf = ({ runs }) => runs.map(({ summary }) => summary.ipc);

test('every report says why IPC falls under a boost clock', async () => {
  const results = await boosted();
  const [base, boost] = ipcsOf(results);
  // A chain of misses takes the same time at any clock.
  expect(boost / base).toBeCloseTo(3 / 3.9, 1);
  for (const render of [renderSummary, renderTerminal, renderMarkdown, renderHtml]) {
    const text = render(results).replace(/\s+/g, ' ');
    expect(text).toContain(`from ${base.toPrecision(3)} to ${boost.toPrecision(3)}`);
    expect(text).toContain('100 ns are 300 cycles at 3.00 GHz, but 390 cycles at 3.90 GHz');
  }
});

test('memory is the cause, since with an instant memory IPC does not fall', async () => {
  const [base, boost] = ipcsOf(await boosted('machine.memory.latencyNs=0.01', 'machine.memory.bytesPerNs=1000'));
  expect(boost / base).toBeCloseTo(1, 2);
});
