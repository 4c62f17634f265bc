import { expect, test } from 'vitest';
import { oracleNote } from '../../dist/report/content/oracle-note.js';
import { withOracleGaps } from '../../dist/results/summary.js';
import { resultsOf } from '../support/results.js';

/** Results with a workload for each list of `[policy, joules, misses]`. */
function measured(...lists) {
  const all = lists.map((standings, at) => {
    const results = resultsOf(...standings);
    const { oracle, runs } = withOracleGaps(results.runs.map((run) => ({ ...run, workload: `w${at}` })));
    return { ...results, workloads: [{ ...results.workloads[0], name: `w${at}`, oracle }], runs };
  });
  return { ...all[0], workloads: all.flatMap(({ workloads }) => workloads), runs: all.flatMap(({ runs }) => runs) };
}
const gapsOf = ({ runs }) => runs.map(({ summary }) => summary.oracleGap);
const oracle = ['oracle+dvs', 2, 3];

test('a policy that is cheaper only by missing more leaves the gap standing, and so does an ideal one', () => {
  const results = measured([oracle, ['base', 4, 3], ['dvs', 1, 4], ['ideal-level', 1, 0]]);
  expect([gapsOf(results), oracleNote(results)]).toEqual([[0, 1, -0.5, -0.5], 'The gap is measured from oracle+dvs.']);
});

test.each([
  [['base', 4, 2], 'it misses 3 frames and base misses 2'],
  [['./mine.mjs', 1.5, 3], './mine.mjs spends 1.50 J against 2.00 J, 25.0% less, and both miss 3 frames'],
])('there is no gap beside %j, and the note says why', (real, reason) => {
  const results = measured([oracle, ['dvs', 1, 9], real]);
  expect([results.workloads[0].oracle, ...gapsOf(results)]).toEqual(Array(4).fill(undefined));
  expect(oracleNote(results)).toBe(`There is no oracle gap: oracle+dvs is not a bound, as ${reason}.`);
});

test('each workload is checked by itself', () => {
  const results = measured([oracle, ['base', 4, 3]], [oracle, ['base', 4, 0]]);
  expect(gapsOf(results)).toEqual([0, 1, undefined, undefined]);
  expect(oracleNote(results)).toMatch(
    /^The gap is measured from oracle\+dvs, on 1 of 2 workloads. There is no oracle gap on w1: /,
  );
});

test('streams that ran together are checked on their sums', () => {
  const { runs } = resultsOf(['yds', 1, 2], ['yds', 1, 0], ['base', 1, 1], ['base', 5, 1]);
  expect(gapsOf(withOracleGaps(runs))).toEqual([0, 0, 2, 2]);
});
