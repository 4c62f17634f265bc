/** The select logic of Reddy, Reddy and Kumar, bit by bit. A count is four wires, one-hot, and all low from four up. */

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { machineWith } from '../../support/core.js';
import { add, miss, op, watch } from '../../support/issue.js';

const ENTRIES = 32;
const GROUP = 8;
const ZERO = [1, 0, 0, 0];

/** The first shifter: each ready entry moves the count one wire along. Gives L for each entry, and T. */
function firstShifter(ready) {
  const rows = [ZERO];
  for (const isReady of ready) {
    const above = rows.at(-1);
    rows.push(above.map((wire, column) => (wire & (isReady ^ 1)) | ((above[column - 1] ?? 0) & isReady)));
  }
  return { local: rows.slice(0, GROUP), total: rows[GROUP] };
}

/** Both the issue-count logic and the second shifter: one count shifted by the other. */
const sum = (a, b) => a.map((_, column) => a.reduce((wire, bit, shift) => wire | (bit & (b[column - shift] ?? 0)), 0));

function select(readyEntries) {
  const ready = Array.from({ length: ENTRIES }, (_, entry) => Number(readyEntries.includes(entry)));
  const [a, b, c, d] = [0, 1, 2, 3].map((group) => firstShifter(ready.slice(group * GROUP, (group + 1) * GROUP)));
  const ofAB = sum(a.total, b.total);
  // The paper's equation 2 adds T of group b, where it means a.
  const above = [ZERO, a.total, ofAB, sum(ofAB, c.total)];
  const global = [a, b, c, d].flatMap(({ local }, group) => local.map((count) => sum(above[group], count)));
  const granted = [...ready.keys()].filter((entry) => ready[entry] & global[entry].reduce((any, wire) => any | wire));
  return { totals: [a.total, b.total], global, granted };
}

/** The entries that the simulated queue grants when just these become ready together. */
function simulatedGrants(readyEntries) {
  const machine = machineWith({ latencyCycles: { intDivide: 50 } });
  const waiting = Array.from({ length: ENTRIES }, (_, entry) => add(3, readyEntries.includes(entry) ? 1 : 2));
  const { issued, woken } = watch('static-select', [op('intDivide', 1), miss(2), ...waiting], machine);
  return [...waiting.keys()].filter((entry) => issued[entry + 2] === woken[0]);
}

test("of the paper's ready entries 1, 2, 8, 11 and 27, the first four are granted", () => {
  const ready = [1, 2, 8, 11, 27];
  const { totals, global, granted } = select(ready);
  expect(totals.map((wires) => wires.join(''))).toEqual(['0010', '0010']);
  expect(ready.map((entry) => global[entry].join(''))).toEqual(['1000', '0100', '0010', '0001', '0000']);
  expect(granted).toEqual([1, 2, 8, 11]);
  expect(simulatedGrants(ready)).toEqual(granted);
});

const readySets = fc.uniqueArray(fc.nat(ENTRIES - 1), { maxLength: ENTRIES }).map((set) => set.sort((a, b) => a - b));

test('the circuit grants the four oldest of any ready entries', () => {
  const property = fc.property(readySets, (ready) => void expect(select(ready).granted).toEqual(ready.slice(0, 4)));
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('the simulated queue grants what the circuit does', () => {
  const property = fc.property(
    readySets,
    (ready) => void expect(simulatedGrants(ready)).toEqual(select(ready).granted),
  );
  fc.assert(property, { seed: 2, numRuns: 20 });
});
