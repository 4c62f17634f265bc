import fc from 'fast-check';
import { expect, test } from 'vitest';
import { interpret, moduleText, randomFunctions } from '../support/structured-program.js';
import { producersOf, traceCall } from '../support/wasm.js';

const ARGUMENTS = [1, 2];
const NUM_RUNS = 200;

/** Lists operations with their origins. `nameOf` gives the name by which later ones refer to each. */
function listing(nameOf) {
  const lines = [];
  const note = (kind, origins, address = '') => {
    const line = `${kind} ${address} from ${[...new Set(origins)].sort()}`;
    return nameOf(line, lines.push(line));
  };
  return { lines, note };
}

/** Moves are ALU operations, and a comparison may be part of its branch, so origins pass through the ALU. */
function noteLowered(ops, note) {
  const registers = new Map();
  for (const { kind, sources, destination, address } of ops) {
    const origins = [...new Set(sources.flatMap((register) => registers.get(register) ?? []))];
    const result = kind === 'intAlu' ? origins : [note(kind, origins, kind === 'load' ? address : undefined)];
    if (destination) registers.set(destination, result);
  }
}

test.each([
  ['in program order', false],
  ['when scheduled', true],
])('random structured programs have the dependences that an interpreter finds, %s', (_, isScheduled) => {
  const property = fc.property(fc.noBias(fc.noShrink(fc.nat())), (seed) => {
    const functions = randomFunctions(seed);
    // Scheduling changes an operation's place, so there it is known by what it computes.
    const names = new Map();
    const byContent = (line) => names.get(line) ?? names.set(line, names.size).get(line);
    const nameOf = isScheduled ? byContent : (_line, place) => place;
    const [expected, lowered] = [listing(nameOf), listing(nameOf)];
    const values = interpret(functions, ARGUMENTS, expected.note);
    fc.pre(values !== undefined);
    const { ops, result } = traceCall(moduleText(functions), ARGUMENTS, {}, undefined, isScheduled);
    expect([result ?? []].flat()).toEqual(values);
    noteLowered(ops, lowered.note);
    const inOrder = ({ lines }) => (isScheduled ? lines.toSorted() : lines);
    expect(inOrder(lowered)).toEqual(inOrder(expected));
  });
  fc.assert(property, { seed: isScheduled ? 2 : 1, numRuns: NUM_RUNS });
});

const f = (body) => `(func (export "f") (param i32 i32) (result i32) ${body})`;

test('a local that waits on the stack is saved before an `if` that may set it', () => {
  const { kinds, ops } = traceCall(
    f(`(local.set 0 (i32.clz (local.get 0)))
      (i32.mul (local.get 0) (if (i32.eqz (local.get 1)) (then (local.set 0 (i32.const 5)))) (i32.const 3))`),
    [1, 1],
  );
  expect(kinds).toBe('intAlu intAlu branch intMultiply return');
  expect(producersOf(ops)).toEqual([[], [0], [], [1], []]);
});

test('a branch out of the function moves its result and returns only if it is taken', () => {
  const body = f('(drop (br_if 0 (i32.mul (local.get 1) (local.get 1)) (local.get 1))) (i32.clz (local.get 0))');
  const untaken = traceCall(body, [1, 0]);
  expect(untaken.kinds).toBe('intMultiply branch intAlu return');
  expect(producersOf(untaken.ops)).toEqual([[], [], [], []]);
  const { kinds, ops } = traceCall(body, [1, 1]);
  expect(kinds).toBe('intMultiply branch intAlu return');
  expect(producersOf(ops)).toEqual([[], [], [0], []]);
  expect(ops[1].address).toBe(ops[2].codeAddress);
  expect(ops[2].codeAddress).toBe(untaken.ops[3].codeAddress + 4);
});

test('a local is zeroed only if some path reads it before it is written', () => {
  const kindsWith = (otherwise) =>
    traceCall(
      f(`(local i32) (if (local.get 0) (then (local.set 2 (i32.mul (local.get 0) (local.get 1)))) (else ${otherwise}))
        (i32.mul (local.get 2) (local.get 2))`),
      [1, 1],
    ).kinds;
  expect(kindsWith('(local.set 2 (local.get 1))')).toBe('branch intMultiply jump intMultiply return');
  expect(kindsWith('nop')).toBe('intAlu branch intMultiply jump intMultiply return');
});
